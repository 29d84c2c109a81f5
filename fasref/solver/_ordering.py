"""The triangle LP, which bounds dense graphs and needs no LP solver. docs/solver.md states it.

We act as if every two nodes had an arc each way, of weight 0 where the graph has none. An order
cuts exactly one arc of each such pair, and at least one of each directed triangle. Those triangles
are the LP's rows, with the further rows that odd ladders of them imply.

The kernels only suggest triangles and duals. The rows are derived here, and any duals that are not
negative give a true bound, so a fault in a kernel can weaken the bound but not falsify it.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fasref.core._budget import Budget
from fasref.core._cycles import Cycles
from fasref.core._digraph import FloatArray, IdArray, id_array, positions_in
from fasref.core._pairs import Pairs

from . import _tuning as tuning
from ._certificate import EPSILON
from ._incumbent import Incumbent


class State(NamedTuple):
    """A copy of all that the LP changes, from which a branch or a dive starts."""

    turned: FloatArray
    rows: Cycles
    demands: FloatArray
    duals: FloatArray


class OrderingLP:
    """The LP's rows so far, and the current guess at its solution and its duals.

    Nodes are numbered along the order that was the best when the LP was made. `pairs` lists only
    the pairs that this order cuts or that some row holds; each other pair can stay as it is, at no
    cost. `costs` has the weights of the listed pairs' arcs. Row r is a list of such arcs, of which
    an order must cut at least `demands[r]`.
    """

    def __init__(self, best: Incumbent) -> None:
        self.best, self.nodes, n = best, best.order, best.graph.node_count
        # Any order that cuts an arc of this weight is worse than one we know.
        self.prohibitive = 2 * best.cost
        position = positions_in(self.nodes)
        tails, heads = position[best.graph.tails], position[best.graph.heads]
        weights = np.minimum(best.weights, self.prohibitive)
        self.weights = np.bincount(tails * n + heads, weights, n * n).reshape(n, n)
        self.least_weight = tuning.LEAST_PAIR_WEIGHT * float(
            weights[weights < self.prohibitive].mean()
        )
        self.pairs, self.costs = Pairs(n), np.zeros(0)
        self.rows, self.demands, self.duals = Cycles.of([]), np.zeros(0), np.zeros(0)
        self.kept: tuple[int, ...] = ()
        self.pairs.arcs(tails[tails > heads], heads[tails > heads])
        self._price_new_pairs()

    def state(self) -> State:
        return State(self.pairs.turned.copy(), self.rows, self.demands, self.duals.copy())

    def restore(self, state: State, kept: tuple[int, ...]) -> None:
        """Go on from `state`, in the branch that keeps these arcs.

        A kept arc gets a prohibitive weight. That changes the cost of no order in the branch, so
        the bound holds for them, and it drives the LP away from all other orders.
        """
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

    def advance(self, step_factor: float, budget: Budget) -> None:
        """Add violated triangles, move towards the optimum, and drop the rows without a dual."""
        kernels, pairs = self.best.kernels, self.pairs
        arcs = self._arcs_of(id_array(kernels.violated_triangles(pairs, self._seed(), budget)))
        self._add(Cycles(np.full(len(arcs) // 3, 3, np.int32), arcs), np.ones(len(arcs) // 3))
        slopes = (
            step_factor
            * tuning.STEP_SIZE
            / (self.costs[::2] + self.costs[1::2] + self.least_weight)
        )
        kernels.proximal_steps(
            pairs,
            self.costs,
            slopes,
            self.rows,
            self.demands,
            self.duals,
            tuning.PROXIMAL_STEPS_PER_ROUND,
            budget,
        )
        stays = self.duals > 0
        self.rows, self.demands = self.rows.only(stays), self.demands[stays]
        self.duals = self.duals[stays]
        pairs.refresh()
        budget.spend(
            tuning.TRIANGLE_ROUND_STEPS
            + tuning.TRIANGLE_STEPS_PER_ENTRY * (len(self.rows.arcs) + len(pairs))
        )

    def bound(self) -> float:
        """The lower bound that the current duals prove, by weak duality.

        An arc's reduced cost is its weight less the duals of the rows that hold it. So an order
        costs the reduced costs of the arcs that it cuts, plus each row's dual for every arc that it
        cuts there. The first part is at least the lesser reduced cost of each pair, and the second
        at least each dual times its demand. `doubt` exceeds all that rounding can have added.
        """
        loads = self.rows.load(self.duals, len(self.costs))
        reduced = self.costs - loads
        least, paid = np.minimum(reduced[::2], reduced[1::2]), (self.duals * self.demands).sum()
        roundings = len(self.rows.arcs) + len(self.costs) + 4
        doubt = roundings * EPSILON * (paid + loads.sum() + np.abs(least).sum())
        return float(np.nan_to_num(paid + least.sum() - doubt, posinf=0, neginf=0))

    def rounded(self) -> IdArray:
        """An order near the solution: the nodes by how many others stand before them there."""
        pairs, n = self.pairs, len(self.nodes)
        later, earlier = (np.bincount(end, pairs.turned, n) for end in (pairs.first, pairs.second))
        return self.nodes[np.argsort(np.arange(n) + later - earlier, kind="stable")]

    def _seed(self) -> int:
        return int(self.best.rng.integers(2**63))

    def _arcs_of(self, corners: IdArray) -> IdArray:
        """The arcs of these triangles, which the kernels give as three corners each."""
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
    """A new row from each ladder: half the sum of its triangles, with the demand rounded up.

    The sum of k triangles demands k cut arcs. We make every arc's count in it even, by steps that
    hold for all orders, and halve it. The left side is then a whole number, so an odd demand may
    be rounded up, and that is the gain. This is a zero-half cut, true for any triangles at all.
    """
    # One cell for each ladder and each pair in it, with how often it holds the pair's two arcs.
    ladder = np.repeat(np.arange(len(ladders)), ladders.sizes)
    cells, cell = np.unique(ladder << 32 | ladders.arcs >> 1, return_inverse=True)
    back = np.bincount(cell, ladders.arcs & 1).astype(np.int64)
    forth, owner = np.bincount(cell) - back, cells >> 32
    # An order cuts exactly one of a pair's two arcs, so the two cancel against 1 of the demand.
    arcs, times = id_array(2 * (cells & 2**32 - 1) + (back > forth)), np.abs(forth - back)
    # An odd count becomes even by adding the arc once more, or by adding its opposite, which then
    # cancels. We add the one that the LP cuts less, so that the row stays violated.
    cancels = (times % 2 == 1) & (pairs.shares(arcs) > 0.5)
    needed = ladders.sizes // 3 - np.bincount(owner, np.minimum(forth, back) + cancels)
    times = (times + 1) // 2 - cancels
    rows = Cycles(id_array(np.bincount(owner, times)), np.repeat(arcs, times))
    useful = (rows.sizes > 0) & (needed > 0) & (needed % 2 == 1)
    return rows.only(useful), (needed[useful] + 1) / 2
