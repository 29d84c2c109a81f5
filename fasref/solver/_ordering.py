"""The bound for dense graphs: the LP of the linear ordering problem, solved with no LP solver.

Each two nodes stand one way round or the other, so every triangle of nodes has a cut arc. Odd
ladders of triangles give further rows. The kernels only suggest triangles and duals; the rows are
derived here, and any duals at all give a true bound.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fasref.core._budget import Budget
from fasref.core._cycles import Cycles
from fasref.core._digraph import FloatArray, IdArray, id_array, positions_in
from fasref.core._pairs import Pairs

from ._certificate import EPSILON
from ._incumbent import Incumbent

# A pair turns by this share of its reduced cost over its weight, where a share of the mean weight
# is added to each. These values are empirical.
_SLOPE, _LEAST_WEIGHT, _STEPS_PER_ROUND = 0.5, 0.2, 10
# What the array work around a round costs.
_ROUND_STEPS, _ROUND_STEPS_PER_ENTRY = 300_000, 45


class State(NamedTuple):
    turned: FloatArray
    rows: Cycles
    demands: FloatArray
    duals: FloatArray


class OrderingLP:
    """Its nodes are numbered along the order that was the best when it was made."""

    def __init__(self, best: Incumbent) -> None:
        self.best, self.nodes, n = best, best.order, best.graph.node_count
        # Any order that cuts an arc of this weight is worse than one we know.
        self.prohibitive = 2 * best.cost
        position = positions_in(self.nodes)
        tails, heads = position[best.graph.tails], position[best.graph.heads]
        weights = np.minimum(best.weights, self.prohibitive)
        self.weights = np.bincount(tails * n + heads, weights, n * n).reshape(n, n)
        self.least_weight = _LEAST_WEIGHT * float(weights[weights < self.prohibitive].mean())
        self.pairs, self.costs = Pairs(n), np.zeros(0)
        self.rows, self.demands, self.duals = Cycles.of([]), np.zeros(0), np.zeros(0)
        self.kept: tuple[int, ...] = ()
        self.pairs.arcs(tails[tails > heads], heads[tails > heads])
        self._price_new_pairs()

    def state(self) -> State:
        return State(self.pairs.turned.copy(), self.rows, self.demands, self.duals.copy())

    def restore(self, state: State, kept: tuple[int, ...]) -> None:
        """Go on from `state`, with these arcs of the pairs too dear to cut."""
        self.rows, self.demands, self.duals = state.rows, state.demands, state.duals.copy()
        self.pairs.turned = np.pad(state.turned, (0, len(self.pairs) - len(state.turned)))
        self.kept, self.costs = kept, np.zeros(0)
        self._price_new_pairs()
        for arc in kept:
            self.costs[arc], self.pairs.turned[arc // 2] = self.prohibitive, arc % 2
        self.pairs.refresh()

    def add_ladders(self, budget: Budget) -> None:
        sizes, found = self.best.kernels.odd_ladders(self.pairs, self._seed(), budget)
        if len(sizes):
            ladders = Cycles(3 * id_array(sizes), self._arcs_of(id_array(found)))
            self._add(*halved(ladders, self.pairs))

    def advance(self, pace: float, budget: Budget) -> None:
        """Add violated triangles, move towards the optimum, and drop the rows without a dual."""
        kernels, pairs = self.best.kernels, self.pairs
        arcs = self._arcs_of(id_array(kernels.violated_triangles(pairs, self._seed(), budget)))
        self._add(Cycles(np.full(len(arcs) // 3, 3, np.int32), arcs), np.ones(len(arcs) // 3))
        slopes = pace * _SLOPE / (self.costs[::2] + self.costs[1::2] + self.least_weight)
        kernels.proximal_steps(
            pairs, self.costs, slopes, self.rows, self.demands, self.duals, _STEPS_PER_ROUND, budget
        )
        stays = self.duals > 0
        self.rows, self.demands = self.rows.only(stays), self.demands[stays]
        self.duals = self.duals[stays]
        pairs.refresh()
        budget.spend(_ROUND_STEPS + _ROUND_STEPS_PER_ENTRY * (len(self.rows.arcs) + len(pairs)))

    def bound(self) -> float:
        """An order pays each row's dual, and for each pair at least the lesser reduced cost."""
        loads = self.rows.load(self.duals, len(self.costs))
        reduced = self.costs - loads
        least, paid = np.minimum(reduced[::2], reduced[1::2]), (self.duals * self.demands).sum()
        roundings = len(self.rows.arcs) + len(self.costs) + 4
        doubt = roundings * EPSILON * (paid + loads.sum() + np.abs(least).sum())
        return float(np.nan_to_num(paid + least.sum() - doubt, posinf=0, neginf=0))

    def rounded(self) -> IdArray:
        """The nodes by how many stand before them."""
        pairs, n = self.pairs, len(self.nodes)
        later, earlier = (np.bincount(end, pairs.turned, n) for end in (pairs.first, pairs.second))
        return self.nodes[np.argsort(np.arange(n) + later - earlier, kind="stable")]

    def _seed(self) -> int:
        return int(self.best.rng.integers(2**63))

    def _arcs_of(self, corners: IdArray) -> IdArray:
        tails = corners.reshape(-1, 3)
        heads = np.roll(tails, -1, axis=1)
        if np.any(tails == heads):
            raise AssertionError("a triangle needs three nodes")
        arcs = self.pairs.arcs(corners, heads.reshape(-1))
        self._price_new_pairs()
        return arcs

    def _price_new_pairs(self) -> None:
        known = len(self.costs) // 2
        first, second = self.pairs.first[known:], self.pairs.second[known:]
        new = np.column_stack([self.weights[first, second], self.weights[second, first]])
        self.costs = np.append(self.costs, new)

    def _add(self, rows: Cycles, demands: FloatArray) -> None:
        new = rows.are_new_to(self.rows)
        self.rows, self.demands = self.rows + rows.only(new), np.append(self.demands, demands[new])
        self.duals = np.append(self.duals, np.zeros(np.count_nonzero(new)))


def halved(ladders: Cycles, pairs: Pairs) -> tuple[Cycles, FloatArray]:
    """Half the sum of each ladder's triangles, with its demand rounded up: a {0, ½}-cut.

    Of a pair's two arcs exactly one is cut, so they cancel against 1 of the demand. An arc that
    is left an odd number of times is added once more, or cancelled by its opposite.
    """
    ladder = np.repeat(np.arange(len(ladders)), ladders.sizes)
    cells, cell = np.unique(ladder << 32 | ladders.arcs >> 1, return_inverse=True)
    back = np.bincount(cell, ladders.arcs & 1).astype(np.int64)
    forth, owner = np.bincount(cell) - back, cells >> 32
    arcs, times = id_array(2 * (cells & 2**32 - 1) + (back > forth)), np.abs(forth - back)
    cancels = (times % 2 == 1) & (pairs.shares(arcs) > 0.5)
    needed = ladders.sizes // 3 - np.bincount(owner, np.minimum(forth, back) + cancels)
    times = (times + 1) // 2 - cancels
    rows = Cycles(id_array(np.bincount(owner, times)), np.repeat(arcs, times))
    useful = (rows.sizes > 0) & (needed > 0) & (needed % 2 == 1)
    return rows.only(useful), (needed[useful] + 1) / 2
