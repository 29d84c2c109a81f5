"""All best orders of a few items at once, by a search over the sets that such an order starts with.

An order is a path from the empty set to the full one that adds an item at each step. The step costs
the leads over that item of all that come later. Going forwards finds the cheapest way to each set,
and going backwards keeps the steps that lie on a cheapest path.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fasref.core._digraph import IdArray, Mask, id_array

# A set is an integer with a bit for each item.
MOST_ITEMS = 62
# Pairs of a set and an item that one search may look at. It is always enough for 20 items.
MOST_WORK = 20 * 2**20
# What each size of set costs in calls of NumPy, in the same unit.
_WORK_PER_LAYER = 2000

Sets = NDArray[np.int64]


class BestOrders(NamedTuple):
    """Places count from 0."""

    cost: int
    one: IdArray
    best: IdArray
    worst: IdArray
    # Entry (i, j) tells that i comes before j in every one of them.
    precedes: Mask


class _Steps(NamedTuple):
    """The cheapest ways into the sets of one size. Sets are numbered within their size."""

    sets: Sets
    source: NDArray[np.intp]
    item: NDArray[np.intp]
    target: NDArray[np.intp]


class Search:
    """Searches that share one allowance of work."""

    def __init__(self, work: float) -> None:
        self.work_left = work

    def can_take(self, item_count: int) -> bool:
        return item_count <= MOST_ITEMS and self.work_left > 0

    def best_orders(self, leads: NDArray[Any], known_cost: int) -> BestOrders | None:
        """`known_cost` is that of any order. None if the search grows too large."""
        n, work = len(leads), 0
        over, under = _Sums(leads), _Sums(leads.T)
        bits = 1 << np.arange(n, dtype=np.int64)
        sets, costs, layers = np.zeros(1, np.int64), np.zeros(1, leads.dtype), []
        for size in range(n):
            work += n * len(sets)
            # Layers grow up to the middle one, so a search that will fail shows it early.
            if work + n * len(sets) * max(n - 2 * size, 0) > MOST_WORK:
                return None
            self.work_left -= n * len(sets) + _WORK_PER_LAYER
            rest = ~sets & bits.sum()
            upsets, wins = over.of(rest), under.of(rest)
            # In a best order, no item gains by moving to the very end or to the very start.
            is_sound = (wins >= upsets) & (over.totals - upsets >= under.totals - wins)
            reached = costs[:, None] + upsets
            source, item = np.nonzero(
                is_sound & (rest[:, None] & bits > 0) & (reached <= known_cost)
            )
            steps, costs = _cheapest(sets[source] | bits[item], reached[source, item], source, item)
            layers.append(steps)
            sets = steps.sets
        return _traced(layers, int(costs[0]))


class _Sums:
    """The sum of any set of a matrix's rows, from a table for each eight of them."""

    def __init__(self, matrix: NDArray[Any]) -> None:
        self.totals, self.tables = matrix.sum(axis=0), []
        for start in range(0, len(matrix), 8):
            table = np.zeros((1, len(matrix)), matrix.dtype)
            for row in matrix[start : start + 8]:
                table = np.concatenate([table, table + row])
            self.tables.append(table)

    def of(self, sets: Sets) -> Any:
        return sum(table[sets >> 8 * byte & 255] for byte, table in enumerate(self.tables))


def _cheapest(
    sets: Sets, costs: NDArray[Any], source: NDArray[np.intp], item: NDArray[np.intp]
) -> tuple[_Steps, NDArray[Any]]:
    """Of the steps into each set, those that cost least, and that cost."""
    by_set = np.argsort(sets)
    sets, costs = sets[by_set], costs[by_set]
    is_first = np.append(True, sets[1:] != sets[:-1])
    least, target = np.minimum.reduceat(costs, np.flatnonzero(is_first)), is_first.cumsum() - 1
    is_kept = costs == least[target]
    kept = by_set[is_kept]
    return _Steps(sets[is_first], source[kept], item[kept], target[is_kept]), least


def _traced(layers: list[_Steps], cost: int) -> BestOrders:
    """Walk back from the full set."""
    n = len(layers)
    one, best, worst = np.zeros(n, np.int32), np.full(n, n, np.int32), np.zeros(n, np.int32)
    always_before = np.full(n, -1, np.int64)
    alive, chosen = np.zeros(1, np.intp), 0
    for place, steps in reversed([*enumerate(layers)]):
        is_used = np.isin(steps.target, alive, kind="table")
        items = steps.item[is_used]
        best[items], worst[items] = place, np.maximum(worst[items], place)
        np.bitwise_and.at(always_before, items, steps.sets[steps.target[is_used]])
        alive = steps.source[is_used]
        ways = np.flatnonzero(steps.target == chosen)
        way = ways[steps.item[ways].argmax()]
        one[place], chosen = steps.item[way], steps.source[way]
    precedes = (always_before >> np.arange(n)[:, None] & 1 > 0) & ~np.eye(n, dtype=np.bool_)
    return BestOrders(cost, id_array(one), best, worst, precedes)


def cost_of(leads: NDArray[Any], places: IdArray) -> int:
    return int(leads[places[:, None] > places].sum())
