"""The two ways to a bound and a proof: by cycles on sparse graphs, by triangles on dense ones."""

from __future__ import annotations

from collections.abc import Callable

from fasref.core._budget import Budget

from ._branching import Tree
from ._incumbent import Incumbent
from ._ordering_tree import OrderingTree
from ._packing import Packing

# All these values are empirical.
# Branching is tried if the gap is within this share of the cost, or this many typical cut arcs.
_PROMISING_SHARE, _PROMISING_ARCS = 0.02, 4
# A proof is near if the gap is within this share and this many typical cut arcs, or more of them
# where the LP is small.
_NEAR_SHARE, _NEAR_ARCS, _NEAR_ARCS_IF_SMALL, _SMALL_ARCS = 0.0125, 4, 10, 10_000
_STEPS_PER_CUBED_ARC = 1.5
# HiGHS is tried whatever the gap if the packing has so few cycles.
_FEW_CYCLES = 200
# With fewer steps than this, the main search needs nearly all of them.
ROOMY_STEPS_PER_ARC = 2000
# The packing's share of a pass. A heavy arc takes several cycles to fill, so weights raise it.
_PACKING, _LONG_CYCLES_PACKING, _MOST_WEIGHT_FACTOR = 0.12, 0.6, 3
# The bound gets no more than this share of a time limit, unless it has a thread of its own.
_MOST_TIME = 0.6
# Triangles do better than cycles on graphs with so many arcs a node that are dense, or else large.
_TRIANGLES_DEGREE, _BANDED_DEGREE, _BANDED_FILL = 8, 32, 1 / 40
# Coordinate steps cannot tell a cost of more units than this from one less.
_MOST_UNITS = 1e8
# A near proof by triangles takes a third of these steps, or else minutes.
_MOST_TRIANGLE_STEPS = 4e9


def prover_for(best: Incumbent) -> CycleProver:
    degree = best.graph.arc_count / best.graph.node_count
    is_banded = degree >= _BANDED_DEGREE and best.fills(_BANDED_FILL)
    has_triangles = is_banded or (degree >= _TRIANGLES_DEGREE and best.is_dense)
    return TriangleProver(best) if has_triangles else CycleProver(best)


class CycleProver:
    """Packs cycles, and then branches on the LP that HiGHS solves."""

    needs_good_order = False

    def __init__(self, best: Incumbent) -> None:
        self.best, self.packing = best, Packing(best)
        self.tree: Tree | None = None

    @property
    def is_defeated(self) -> bool:
        return self.tree is not None and self.tree.is_defeated

    @property
    def is_gaining(self) -> bool:
        return self.tree is None and not self.packing.has_stalled

    @property
    def patience(self) -> float:
        """The steps that a near proof may take. A small LP that needs more is a hard one."""
        return _STEPS_PER_CUBED_ARC * self.best.graph.arc_count**3

    def is_promising(self) -> bool:
        at_root = self.tree is None or not self.tree.splits
        if at_root and 0 < len(self.packing.in_use()) <= _FEW_CYCLES:
            return True
        return self._gap() <= max(_PROMISING_SHARE, _PROMISING_ARCS / len(self.best.cut))

    def is_near(self) -> bool:
        best = self.best
        arcs = _NEAR_ARCS_IF_SMALL if best.graph.arc_count < _SMALL_ARCS else _NEAR_ARCS
        return self._gap() <= min(_NEAR_SHARE, arcs / len(best.cut))

    def bound(self, budget: Budget) -> None:
        """Raise the bound without branching, with a share of the pass."""
        best, graph = self.best, self.best.graph
        share = _PACKING
        if budget.steps > ROOMY_STEPS_PER_ARC * graph.arc_count:
            best.round_lp(self.packing.prices, budget)
            # Where cycles are long, moves of single nodes gain little, and prices lead further.
            if best.has_long_cycles:
                share = _LONG_CYCLES_PACKING
            else:
                share *= min(best.cost / len(best.cut) / best.lightest, _MOST_WEIGHT_FACTOR) ** 2
        self.packing.grow(budget.part(share * budget.steps, min(share, _MOST_TIME)))

    def branch(self, budget: Budget, is_worthwhile: Callable[[], bool]) -> None:
        while not (self.best.proven or self.is_defeated) and budget.used < 1 and is_worthwhile():
            if self.tree is None:
                self.tree = Tree(self.best, self.packing.in_use())
            self.tree.step(budget)

    def _gap(self) -> float:
        return 1 - self.best.bound / self.best.cost


class TriangleProver(CycleProver):
    """Branches on the ordering LP. Where its digits do not suffice, HiGHS takes over."""

    needs_good_order = True
    ordering: OrderingTree | None = None

    @property
    def is_gaining(self) -> bool:
        return self.ordering is None or not (self.ordering.splits or self.ordering.has_converged)

    @property
    def patience(self) -> float:
        return _MOST_TRIANGLE_STEPS

    def is_near(self) -> bool:
        return self._gap() <= _NEAR_SHARE / 2

    def bound(self, budget: Budget) -> None:
        if self.best.proven or not budget.seconds_left:
            return
        part = budget.part(budget.steps, _MOST_TIME)
        tree = self.ordering = self.ordering or OrderingTree(self.best)
        is_first = not tree.history
        while not self.best.proven and part.used < 1 and self.is_gaining:
            if is_first and tree.has_stalled:
                break
            tree.tighten(part)

    def branch(self, budget: Budget, is_worthwhile: Callable[[], bool]) -> None:
        best, tree = self.best, self.ordering
        if tree is None:
            return
        while best.is_exact and best.cost < _MOST_UNITS and not tree.is_defeated:
            if best.proven or budget.used == 1 or not is_worthwhile():
                return
            (tree.split if tree.has_stalled else tree.tighten)(budget)
        super().branch(budget, is_worthwhile)
