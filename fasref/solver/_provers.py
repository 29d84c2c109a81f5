"""The two ways to a lower bound and a proof: the cycle LP, and for dense graphs the triangle LP.

A prover has two stages. `bound` raises the lower bound without branching, which is all that a hard
graph gets. `branch` runs branch and cut, which ends in a proof if it gets enough work. The other
members tell `_component` and `_solve` whether more of either is worth its time.
"""

from __future__ import annotations

from collections.abc import Callable

from fasref.core._budget import Budget

from . import _tuning as tuning
from ._branching import Tree
from ._incumbent import Incumbent
from ._ordering_tree import OrderingTree
from ._packing import Packing


def prover_for(best: Incumbent) -> CycleProver:
    """The triangle LP serves dense graphs, and larger ones that have many arcs a node.

    We call those banded, since their arcs mostly lie near the diagonal of the matrix.
    """
    degree = best.graph.arc_count / best.graph.node_count
    is_banded = degree >= tuning.BANDED_DEGREE and best.fills(tuning.BANDED_FILL)
    is_dense = degree >= tuning.TRIANGLES_DEGREE and best.is_dense
    return TriangleProver(best) if is_banded or is_dense else CycleProver(best)


class CycleProver:
    """Bounds by packing cycles. Then branches on the cycle LP, starting from the packed cycles."""

    needs_good_order = False

    def __init__(self, best: Incumbent) -> None:
        self.best, self.packing = best, Packing(best)
        self.tree: Tree | None = None

    @property
    def has_given_up(self) -> bool:
        """Floats are too coarse for these weights, so no amount of work would give a proof."""
        return self.tree is not None and self.tree.has_given_up

    @property
    def is_gaining(self) -> bool:
        """Another call of `bound` would probably raise the bound."""
        return self.tree is None and not self.packing.has_stalled

    @property
    def steps_for_near_proof(self) -> float:
        return tuning.NEAR_STEPS_PER_CUBED_ARC * self.best.graph.arc_count**3

    def is_promising(self) -> bool:
        """The gap is small enough for branching to get its share of a pass."""
        at_root = self.tree is None or not self.tree.splits
        if at_root and 0 < len(self.packing.in_use()) <= tuning.FEW_CYCLES:
            return True
        few_arcs = tuning.PROMISING_GAP_ARCS / len(self.best.cut)
        return self.best.gap <= max(tuning.PROMISING_GAP, few_arcs)

    def is_near(self) -> bool:
        """The gap is so small that branching may go on after the pass has ended."""
        is_small = self.best.graph.arc_count < tuning.SMALL_LP_ARCS
        arcs = tuning.NEAR_GAP_ARCS_IF_SMALL if is_small else tuning.NEAR_GAP_ARCS
        return self.best.gap <= min(tuning.NEAR_GAP, arcs / len(self.best.cut))

    def bound(self, budget: Budget) -> None:
        """Pack cycles. `budget` is the whole pass's, of which this takes a share."""
        best, share = self.best, tuning.PACKING_SHARE
        if best.can_afford_extras(budget.steps):
            # New cycles are sought through the cut arcs, so the cut should be minimal first.
            best.round_lp(self.packing.prices, budget)
            if best.has_long_cycles:
                share = tuning.LONG_CYCLES_PACKING_SHARE
            else:
                weight_ratio = best.cost / len(best.cut) / best.lightest
                share *= min(weight_ratio, tuning.MOST_WEIGHT_FACTOR) ** 2
        self.packing.grow(budget.part(share * budget.steps, min(share, tuning.MOST_BOUND_TIME)))

    def branch(self, budget: Budget, is_worthwhile: Callable[[], bool]) -> None:
        """Work on the tree, asking before each branch whether to go on. A later call resumes."""
        while not (self.best.proven or self.has_given_up) and budget.used < 1 and is_worthwhile():
            if self.tree is None:
                self.tree = Tree(self.best, self.packing.in_use())
            self.tree.step(budget)


class TriangleProver(CycleProver):
    """Bounds and branches on the triangle LP. The cycle LP is its fallback for the proof."""

    # The LP lists only the pairs that leave the incumbent's order, so a good order keeps it small.
    needs_good_order = True
    ordering: OrderingTree | None = None

    @property
    def is_gaining(self) -> bool:
        return self.ordering is None or not (self.ordering.splits or self.ordering.has_converged)

    @property
    def steps_for_near_proof(self) -> float:
        return tuning.NEAR_TRIANGLE_STEPS

    def is_near(self) -> bool:
        return self.best.gap <= tuning.NEAR_TRIANGLE_GAP

    def bound(self, budget: Budget) -> None:
        """Tighten the root: in the first pass until it stalls, and later until it converges."""
        if self.best.proven or not budget.seconds_left:
            return
        part = budget.part(budget.steps, tuning.MOST_BOUND_TIME)
        tree = self.ordering = self.ordering or OrderingTree(self.best)
        is_first_pass = not tree.history
        while not self.best.proven and part.used < 1 and self.is_gaining:
            if is_first_pass and tree.has_stalled:
                break
            tree.tighten(part)

    def branch(self, budget: Budget, is_worthwhile: Callable[[], bool]) -> None:
        best, tree = self.best, self.ordering
        if tree is None:
            return
        # The triangle LP's bound only approaches the optimum. That is a proof if costs are whole
        # numbers, for then it is enough to come within 1 of the incumbent's.
        while best.is_exact and best.cost < tuning.MOST_TRIANGLE_UNITS and not tree.has_given_up:
            if best.proven or budget.used == 1 or not is_worthwhile():
                return
            if tree.has_stalled:
                tree.split(budget)
            else:
                tree.tighten(budget)
        super().branch(budget, is_worthwhile)
