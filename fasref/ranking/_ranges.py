"""Each item's best and worst place among the orders with the fewest upsets.

Two bounds close in on each range. From inside: every topological order of the leads that our order
respects is as good. From outside: some pairs stand the same way in every best order. Where the two
meet, the range is known. The other items are split into parts that can be ordered independently,
and a small part is searched. What is still open then gets the places that a random walk finds.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fasref.core._cuts import topological_like
from fasref.core._digraph import Digraph, IdArray, Mask, groups_of, id_array, mask_of, positions_in
from fasref.core._kernels import Kernels

from ._best_orders import MOST_WORK, BestOrders, Search, cost_of
from ._leads import Leads
from ._ties import MOST_MOVED_ITEMS, Moves

# Counting descendants takes the nodes times the arcs. This many take about a second.
_MOST_COUNTING = 10**11
# The walk makes so many moves in all, in at most so many passes over the items.
_WALK_MOVES, _MOST_WALK_PASSES = 4000, 20


class Ranges(NamedTuple):
    """By item, in places from 0."""

    best: IdArray
    worst: IdArray
    is_exact: bool


class _Part(NamedTuple):
    """Items whose order among themselves is independent of all others."""

    items: IdArray
    # The leads among them, and the fewest and the most other items that can come before one.
    arcs: IdArray
    fewest_before: int
    most_before: int


def ranges_of(kernels: Kernels, leads: Leads, order: IdArray, is_optimal: bool) -> Ranges:
    # From here on an item's number is its place, so our order is 0, 1, 2 and so on.
    place = positions_in(order)
    found = _Finder(kernels, Leads(leads.arcs.renumbered(place, len(order)), leads.amounts))
    if is_optimal and found.can_count:
        found.settle()
    if found.is_open.any() and len(order) <= MOST_MOVED_ITEMS:
        found.walk()
    return Ranges(found.best[place], found.worst[place], not found.is_open.any())


class _Finder:
    def __init__(self, kernels: Kernels, leads: Leads) -> None:
        self.kernels, self.leads, self.n = kernels, leads, leads.arcs.node_count
        self.items = np.arange(self.n, dtype=np.int32)
        self.can_count = self.n * (self.n + leads.arcs.arc_count) <= _MOST_COUNTING
        self.best, self.worst = self.items.copy(), self.items.copy()
        self.is_open: Mask = np.ones(self.n, dtype=np.bool_)
        self._search = Search(2 * MOST_WORK)
        self._searched: dict[bytes, BestOrders | None] = {}
        self._widen(self.items)

    def _widen(self, order: IdArray) -> None:
        """Take in all topological orders of what this order respects, or else two extreme ones."""
        dag, place = self.leads.respected_by(order), positions_in(order)
        if self.can_count:
            best, worst = self._limits(dag.renumbered(place, self.n))
            best, worst = best[place], worst[place]
        else:
            best = positions_in(topological_like(self.kernels, dag, order[::-1]))
            worst = self.n - 1 - positions_in(topological_like(self.kernels, dag.reversed(), order))
        self.best = np.minimum.reduce([self.best, best, worst])
        self.worst = np.maximum.reduce([self.worst, best, worst])

    def _limits(self, dag: Digraph) -> tuple[IdArray, IdArray]:
        """In a topological order, a node follows its ancestors and precedes its descendants."""
        mirrored = dag.reversed().renumbered(self.items[::-1], self.n)
        ancestors = id_array(self.kernels.descendant_counts(mirrored))[::-1]
        return ancestors, self.n - 1 - id_array(self.kernels.descendant_counts(dag))

    def settle(self) -> None:
        """Close the ranges that can be proven. Our order must be a best one."""
        fixed = self._fixed_pairs()
        if (fixed.tails > fixed.heads).any():
            return
        earliest, latest = self._limits(fixed)
        self.is_open = (self.best != earliest) | (self.worst != latest)
        # A node's descendants less its ancestors, apart from a constant.
        balance = -(earliest.astype(np.int64) + latest)
        waiting = [_Part(self.items, np.arange(self.leads.arcs.arc_count, dtype=np.int32), 0, 0)]
        while waiting:
            part = waiting.pop()
            if len(smaller := self._in_series(part, balance) or self._side_by_side(part)) > 1:
                waiting += [own for own in smaller if self.is_open[own.items].any()]
            elif self.is_open[part.items].any() and (found := self._best_orders(part.items)):
                self.best[part.items] = part.fewest_before + found.best
                self.worst[part.items] = part.most_before + found.worst
                self.is_open[part.items] = False

    def _fixed_pairs(self) -> Digraph:
        """No best order upsets a lead that lies on no cycle. Small components tell more."""
        arcs = self.leads.arcs
        component = id_array(self.kernels.component_numbers(arcs))
        is_between = component[arcs.tails] != component[arcs.heads]
        tails, heads = [arcs.tails[is_between]], [arcs.heads[is_between]]
        on_cycles = self.items[mask_of(arcs.tails[~is_between], self.n)]
        for items in sorted(groups_of(component[on_cycles], on_cycles), key=len):
            if found := self._best_orders(items):
                first, second = np.nonzero(found.precedes)
                tails.append(items[first])
                heads.append(items[second])
        return Digraph(self.n, np.concatenate(tails), np.concatenate(heads))

    def _best_orders(self, items: IdArray) -> BestOrders | None:
        """None too if ours is not among them, as a proof to within a tolerance allows."""
        if (key := items.tobytes()) not in self._searched and self._search.can_take(len(items)):
            matrix = self.leads.matrix(items)
            found = self._search.best_orders(matrix, cost := cost_of(matrix, items))
            self._searched[key] = found if found and found.cost == cost else None
        return self._searched.get(key)

    def _in_series(self, part: _Part, balance: np.ndarray) -> list[_Part]:
        """Split where each of the first k items precedes all others, which makes k(n − k) pairs.

        Summing the balance over the first k counts the fixed pairs that leave them.
        """
        size, own = len(part.items), balance[part.items]
        counts = np.arange(1, size + 1)
        is_end = (own - own.sum() // max(size, 1)).cumsum() == counts * (size - counts)
        if is_end.sum() < 2:
            return []
        group = id_array(is_end.cumsum() - is_end)
        return [
            _Part(items, arcs, part.fewest_before + start, part.most_before + start)
            for items, arcs, start in self._groups(part, group)
        ]

    def _side_by_side(self, part: _Part) -> list[_Part]:
        """Split into groups that no lead links. Any number of the others may come first."""
        links = Digraph(len(part.items), *self._ends_in(part), directed=False)
        group = id_array(self.kernels.component_numbers(links.both_ways()))
        most_before = part.most_before + len(part.items)
        return [
            _Part(items, arcs, part.fewest_before, most_before - len(items))
            for items, arcs, _ in self._groups(part, group)
        ]

    def _ends_in(self, part: _Part) -> tuple[IdArray, IdArray]:
        tails, heads = self.leads.arcs.tails[part.arcs], self.leads.arcs.heads[part.arcs]
        return id_array(part.items.searchsorted(tails)), id_array(part.items.searchsorted(heads))

    def _groups(self, part: _Part, group: IdArray) -> Iterator[tuple[IdArray, IdArray, int]]:
        """Each group's items and inner arcs, and how many items the groups before it have."""
        tails, heads = self._ends_in(part)
        inner = np.flatnonzero(group[tails] == group[heads])
        inner = inner[np.argsort(group[tails[inner]], kind="stable")]
        items, sizes = part.items[np.argsort(group, kind="stable")], np.bincount(group)
        starts = np.append(0, sizes.cumsum()).tolist()
        first_arcs = group[tails[inner]].searchsorted(np.arange(len(starts))).tolist()
        for (start, end), (first, last) in zip(pairwise(starts), pairwise(first_arcs), strict=True):
            yield items[start:end], part.arcs[inner[first:last]], start

    def walk(self) -> None:
        """Note each place to which an item could move for free, and move it to one of them."""
        moves, rng = Moves(self.leads, self.items), np.random.default_rng(0)
        for done in range(min(_WALK_MOVES // self.n + 1, _MOST_WALK_PASSES)):
            for item in rng.permutation(self.n).tolist():
                gaps, own = np.flatnonzero(moves.free_gaps(item)), moves.place[item]
                self.best[item] = min(self.best[item], gaps[0])
                self.worst[item] = max(self.worst[item], gaps[-1] - 1, own)
                # The first pass stays at our order, so that all its neighbours are seen.
                if done:
                    moves.move(item, gaps[rng.integers(len(gaps))])
            if done:
                self._widen(moves.order)
