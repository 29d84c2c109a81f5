"""The fewest import statements to remove. One statement may stand for several arcs."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fasref.core._cuts import Cut, find_cycle, minimal_subset
from fasref.core._digraph import Digraph, FloatArray, IdArray, Mask, id_array, mask_of
from fasref.core._errors import CycleError
from fasref.core._graph import Graph
from fasref.core._kernels import Kernels
from fasref.core._options import Run

# What a statement weighs against each further module that it names.
_STATEMENT_WEIGHT = 100

# Gets a graph and the ids of the arcs to keep.
Solve = Callable[[Digraph, list[int]], Cut]


class Statements(NamedTuple):
    """`number` is each arc's statement, and `is_kept` tells the arcs that must stay."""

    kernels: Kernels
    graph: Graph
    number: IdArray
    is_kept: Mask
    solve: Solve

    def fewest(self) -> Cut:
        """Its cost and bound count statements. Each of its arcs closes a cycle."""
        found, is_cut = self._cut(np.ones(len(self.number), dtype=np.bool_))
        targets = np.bincount(self.number)[self.number].astype(np.float64)
        if found.optimal and np.any(targets[is_cut] > 1):
            # Of as few statements, those that name fewer modules are less work.
            _, simpler = self._cut(np.ones_like(is_cut), _STATEMENT_WEIGHT + targets - 1.0)
            is_cut = simpler if len(np.unique(self.number[simpler])) == found.cost else is_cut
        return self._in_imports(found, is_cut)

    def worsened_by(self, is_new: Mask, now: Cut) -> Cut | None:
        """None if the code needs no more cuts than it would without its new imports.

        Else a cut that has as few old statements as possible, whose new arcs are thus to blame.
        """
        arcs = self.graph._digraph()
        component = id_array(self.kernels.component_numbers(arcs))
        is_new = is_new & (component[arcs.tails] == component[arcs.heads])
        if not is_new.any():
            return None
        before, was_cut = self._cut(~is_new)
        if now.cost <= before.cost:
            return None
        # The new arcs become statements of their own, all of which one old statement outweighs.
        number = np.where(is_new, self.number + self.number.max() + 1, self.number)
        weights = np.where(is_new, 1.0, 1.0 + np.count_nonzero(is_new))
        free = self._replace(number=number, is_kept=self.is_kept & ~is_new)
        for is_cut in free._cut(np.ones_like(is_new), weights)[1], was_cut | is_new:
            blamed = self._in_imports(now, is_cut)
            if is_new[blamed.arcs].any():
                return blamed._replace(optimal=now.lower_bound > before.cost)
        return None

    def _in_imports(self, found: Cut, is_cut: Mask) -> Cut:
        """The figures of `found`, with a minimal subset of these imports as the arcs."""
        arcs = self.graph._digraph()
        is_cut = minimal_subset(self.kernels, arcs, is_cut, Run())
        order = id_array(self.kernels.topological_order(arcs.with_arcs(~is_cut)))
        return found._replace(arcs=id_array(np.flatnonzero(is_cut)), order=order)

    def _cut(self, is_used: Mask, weights: FloatArray | None = None) -> tuple[Cut, Mask]:
        """A statement is an arc to a node of its own, from which kept arcs lead to its targets."""
        arcs, n = self.graph._digraph(), self.graph.node_count
        is_kept = np.isin(self.number, self.number[self.is_kept]) & is_used
        if len(cycle := find_cycle(self.kernels, arcs.with_arcs(is_kept))):
            raise CycleError(
                "the imports to keep form the cycle", self.graph._parts.labels.take(cycle)
            )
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
