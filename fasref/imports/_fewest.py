"""The fewest import statements to remove. One statement may stand for several arcs."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fasref.core._cuts import Cut, find_cycle, minimal_subset
from fasref.core._digraph import Digraph, FloatArray, IdArray, Mask, id_array, mask_of
from fasref.core._errors import CycleError
from fasref.core._graph import Graph
from fasref.core._kernels import Kernels
from fasref.core._options import Run

from ._cures import MANUAL_WORK

# What a statement weighs against each edit that its cure takes.
_STATEMENT_WEIGHT = 1000

# Gets a graph and the ids of the arcs to keep.
Solve = Callable[[Digraph, list[int]], Cut]


@dataclass
class Statements:
    """`number` is each arc's statement, and `is_kept` tells the arcs that must stay."""

    kernels: Kernels
    graph: Graph
    number: IdArray
    is_kept: Mask
    solve: Solve

    @cached_property
    def arcs(self) -> Digraph:
        return self.graph._digraph()

    @cached_property
    def component(self) -> IdArray:
        return id_array(self.kernels.component_numbers(self.arcs))

    @cached_property
    def on_cycles(self) -> Mask:
        return self.component[self.arcs.tails] == self.component[self.arcs.heads]

    @cached_property
    def must_stay(self) -> Mask:
        """All arcs of a statement that has one to keep."""
        is_kept = np.isin(self.number, self.number[self.is_kept])
        if len(cycle := find_cycle(self.kernels, self.arcs.with_arcs(is_kept))):
            raise CycleError(
                "the imports to keep form the cycle", self.graph._parts.labels.take(cycle)
            )
        return is_kept

    def fewest(self) -> Cut:
        """Its cost and bound count statements. Each of its arcs closes a cycle."""
        return self._in_imports(*self._cut(self.on_cycles))

    def as_few(self, fewest: Cut, work: FloatArray) -> Cut:
        """Of the cuts with as few statements, the one whose arcs take the least work."""
        totals = np.bincount(self.number, work * self.on_cycles)[self.number]
        # Where the work is the same, a statement that names only one module is simpler to cure.
        names_several = np.bincount(self.number)[self.number] > 1
        weights = 2 * (_STATEMENT_WEIGHT + np.minimum(totals, MANUAL_WORK)) + names_several
        _, is_cut = self._cut(self.on_cycles, weights)
        is_as_few = len(np.unique(self.number[is_cut])) == fewest.cost
        return self._in_imports(fewest, is_cut) if is_as_few else fewest

    def worsened_by(self, is_new: Mask) -> Cut | None:
        """None if the code needs no more cuts than it would without its new imports.

        Else a cut that has as few old statements as possible, whose new arcs are thus to blame.
        """
        is_new = is_new & self.on_cycles
        if not is_new.any():
            return None
        now, (before, was_cut) = self.fewest(), self._cut(~is_new)
        if now.cost <= before.cost:
            return None
        # The new arcs become statements of their own, all of which one old statement outweighs.
        number = np.where(is_new, self.number + self.number.max() + 1, self.number)
        weights = np.where(is_new, 1.0, 1.0 + np.count_nonzero(is_new))
        free = replace(self, number=number, is_kept=self.is_kept & ~is_new)
        for is_cut in free._cut(np.ones_like(is_new), weights)[1], was_cut | is_new:
            blamed = self._in_imports(now, is_cut)
            if is_new[blamed.arcs].any():
                return blamed._replace(optimal=now.lower_bound > before.cost)
        return None

    def _in_imports(self, found: Cut, is_cut: Mask) -> Cut:
        """The figures of `found`, with a minimal subset of these imports as the arcs."""
        arcs = self.arcs
        is_cut = minimal_subset(self.kernels, arcs, is_cut, Run())
        order = id_array(self.kernels.topological_order(arcs.with_arcs(~is_cut)))
        return found._replace(arcs=id_array(np.flatnonzero(is_cut)), order=order)

    def _cut(self, is_used: Mask, weights: FloatArray | None = None) -> tuple[Cut, Mask]:
        """A statement is an arc to a node of its own, from which kept arcs lead to its targets."""
        arcs, n, is_kept = self.arcs, self.graph.node_count, self.must_stay
        used = np.flatnonzero(is_used)
        _, first, own = np.unique(self.number[used], return_index=True, return_inverse=True)
        first, count = used[first], len(first)
        with_statements = Digraph(
            n + count,
            id_array(np.append(arcs.tails[first], n + own)),
            id_array(np.append(n + np.arange(count), arcs.heads[used])),
            None if weights is None else np.append(weights[first], np.ones(len(used))),
        )
        keep = np.append(np.flatnonzero(is_kept[first]), count + np.arange(len(used)))
        found = self.solve(with_statements, keep.tolist())
        return found, mask_of(used[np.isin(own, found.arcs)], arcs.arc_count)
