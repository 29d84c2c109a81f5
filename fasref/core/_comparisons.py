"""Who beat whom how often, in a form that does not depend on the order of the input."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Any

import numpy as np

from fasref.tables._options import Options
from fasref.tables._table import Table
from fasref.tables.results._outcomes import Ballots, Grid, Matches, Order, Tally
from fasref.tables.results._shapes import outcomes_in

from ._digraph import Digraph, IdArray, id_array, mask_of
from ._display import counted, plain_number, short_number
from ._graph import Graph
from ._labels import in_stable_order
from ._options import choice
from ._stored import Stored
from ._tallies import PAIRS_PER_MERGE, merged, pairs_of, pairs_with_unlisted

UNLISTED = ("ignore", "last")
# Ballots are turned into pairs, and each pair takes some dozen bytes.
_MOST_BALLOT_PAIRS = 10**9
_MOST_ITEMS_ALL_COMPARED = 10_000


@dataclass(frozen=True, eq=False, repr=False)
class Comparisons(Stored):
    """Results or ballots as `read_results` returns them, for `rank`.

    Attributes
    ----------
    items : tuple
        Every name, sorted.
    unplayed : int
        The rows that had no result.
    """

    items: tuple[Any, ...]
    unplayed: int
    _won: Tally
    _drawn: Tally
    # Each distinct ballot as plain tuples, with its count.
    _ballots: tuple[tuple[tuple[int, ...], tuple[int, ...], float], ...] = ()
    _are_unlisted_last: bool = False

    @property
    def decided(self) -> float:
        """The number of comparisons with a winner."""
        return plain_number(float(self._won[2].sum()))

    @property
    def draws(self) -> float:
        """The number of draws, or of pairs that a ballot ties."""
        return plain_number(float(self._drawn[2].sum()))

    def _partial_ballots(self) -> str | None:
        """How many ballots leave items out, and what that means."""
        count = sum(count for listed, _, count in self._ballots if len(listed) < len(self.items))
        if not count:
            return None
        ballots = f"{counted(count, 'ballot')} leave{'s' * (count == 1)} items out"
        if self._are_unlisted_last:
            return f"{ballots}, which rank last there"
        return f'{ballots}, which go uncompared there unless unlisted="last" (--unlisted last)'

    def _wins(self) -> Digraph:
        return Digraph(len(self.items), *self._won)

    def __repr__(self) -> str:
        return (
            f"<Comparisons: {len(self.items):,} items, {short_number(self.decided)} decided, "
            f"{short_number(self.draws)} draws, {self.unplayed:,} unplayed>"
        )


def of_results(names: Sequence[Any], won: Tally, drawn: Tally | None, unplayed: int) -> Comparisons:
    """The tallies number the items by their place in `names`."""
    items, number = _sorted(names)
    first, second, counts = drawn or merged([])
    first, second = number[first], number[second]
    return Comparisons(
        items,
        unplayed,
        merged([(number[won[0]], number[won[1]], won[2])]),
        merged([(np.minimum(first, second), np.maximum(first, second), counts)]),
    )


def of_table(table: Table, options: Options) -> Comparisons:
    found = outcomes_in(table, options)
    if isinstance(found, Matches):
        return of_results(*found)
    return of_ballots(*found) if isinstance(found, Ballots) else _of_grid(found)


def of_graph(graph: Graph, weight: Any) -> Comparisons:
    """An arc leads from the winner to the loser."""
    if not graph.directed:
        raise ValueError("an undirected graph does not say who won")
    arcs = graph._digraph(graph._weights(weight))
    if (loops := arcs.loops() & (arcs.weights_or_ones() > 0)).any():
        raise ValueError(f"{graph._describe(int(loops.argmax()))} has a side play against itself")
    return of_results(graph.nodes, (arcs.tails, arcs.heads, arcs.weights_or_ones()), None, 0)


def of_ballots(
    orders: Iterable[Order], counts: Iterable[float] | None = None, names: Sequence[Any] = ()
) -> Comparisons:
    """Each order lists groups of tied items. An item that it leaves out is not compared.

    `counts` is read only after all the orders.
    """
    # Items are numbered as they come, and again once all are known and can be sorted.
    seen: defaultdict[Any, int] = defaultdict(itertools.count().__next__)
    # Most ballots have the same levels, and share one tuple of them.
    known_levels: dict[tuple[int, ...], tuple[int, ...]] = {}
    cast: list[Any] = []
    for order in orders:
        levels = tuple([level for level, tie in enumerate(filter(None, order)) for _ in tie])
        listed = tuple([seen[item] for tie in order for item in tie])
        cast.append((listed, known_levels.setdefault(levels, levels)))
    items, renumbered = _sorted([*seen, *names])
    number = renumbered.tolist()

    def in_order(listed: tuple[int, ...], levels: tuple[int, ...]) -> tuple[int, ...]:
        numbers = map(number.__getitem__, listed)
        if not levels or levels[-1] == len(levels) - 1:
            return tuple(numbers)
        return tuple(item for _, item in sorted(zip(levels, numbers, strict=True)))

    for place, count in enumerate([1.0] * len(cast) if counts is None else counts):
        cast[place] = in_order(*cast[place][:2]), cast[place][1], count
    return _of_cast(items, cast)


def _of_grid(grid: Grid) -> Comparisons:
    is_used = mask_of(grid.items[~np.isnan(grid.places)], len(grid.names))
    items, used_numbers = _sorted([*compress(grid.names, is_used)])
    number = np.zeros(len(grid.names) + 1, dtype=np.int32)
    number[:-1][is_used] = used_numbers
    known_levels: dict[tuple[int, ...], tuple[int, ...]] = {}
    cast = []
    step = PAIRS_PER_MERGE // grid.items.shape[1] + 1
    for rows in (slice(start, start + step) for start in range(0, len(grid.items), step)):
        numbers, places = number[grid.items[rows]], grid.places[rows]
        best_first = np.lexsort((numbers, places))
        numbers = np.take_along_axis(numbers, best_first, axis=1)
        places = np.take_along_axis(places, best_first, axis=1)
        levels = (np.diff(places, prepend=places[:, :1]) > 0).cumsum(axis=1)
        parts = numbers, levels, np.count_nonzero(~np.isnan(places), axis=1), grid.counts[rows]
        for listed, its_levels, size, count in zip(*(a.tolist() for a in parts), strict=True):
            own = tuple(its_levels[:size])
            cast.append((tuple(listed[:size]), known_levels.setdefault(own, own), count))
    return _of_cast(items, cast)


def _of_cast(items: tuple[Any, ...], cast: list[Any]) -> Comparisons:
    """From each ballot's items by number, their levels, and its count."""
    cast.sort()
    ballots = tuple(
        (listed, levels, float(sum(count for *_, count in same)))
        for (listed, levels), same in itertools.groupby(cast, key=lambda entry: entry[:2])
    )
    cast.clear()
    if (pairs := sum(len(ballot[0]) ** 2 for ballot in ballots) // 2) > _MOST_BALLOT_PAIRS:
        raise ValueError(
            f"the ballots compare {pairs:,} pairs: the limit is {_MOST_BALLOT_PAIRS:,}"
        )
    return Comparisons(
        items, 0, *pairs_of(ballots, [count for *_, count in ballots], len(items)), ballots
    )


def with_unlisted(data: Comparisons, rule: str) -> Comparisons:
    """With "last", each ballot ends in a tie of all the items that it leaves out."""
    if choice("unlisted", rule, UNLISTED) == "ignore" or data._are_unlisted_last or not data.items:
        return data
    if not data._ballots:
        raise ValueError('unlisted="last" (--unlisted last) is for ballots, and these are results')
    if len(data.items) > _MOST_ITEMS_ALL_COMPARED:
        raise ValueError(
            f"ranking the unlisted last compares all pairs of {len(data.items):,} items: "
            f"the limit is {_MOST_ITEMS_ALL_COMPARED:,} items"
        )
    counts = [count for *_, count in data._ballots]
    tallies = pairs_with_unlisted(data._ballots, counts, len(data.items))
    return Comparisons(data.items, data.unplayed, *tallies, data._ballots, True)


def resampled(data: Comparisons, rng: np.random.Generator) -> Comparisons:
    """As many results or ballots, drawn from these with replacement."""
    by_ballot = np.array([count for *_, count in data._ballots])
    counts = by_ballot if data._ballots else np.append(data._won[2], data._drawn[2])
    if np.any(counts % 1) or counts.sum() >= 2**53:
        raise ValueError("a bootstrap draws whole results, so it needs whole counts below 2**53")
    if not counts.any():
        return data
    counts = rng.multinomial(int(counts.sum()), counts / counts.sum()).astype(np.float64)
    if data._ballots:
        tally = pairs_with_unlisted if data._are_unlisted_last else pairs_of
        return Comparisons(data.items, 0, *tally(data._ballots, counts.tolist(), len(data.items)))
    won, drawn = np.split(counts, [len(data._won[2])])
    tallies = merged([(*data._won[:2], won)]), merged([(*data._drawn[:2], drawn)])
    return Comparisons(data.items, 0, *tallies)


def _sorted(names: Sequence[Any]) -> tuple[tuple[Any, ...], IdArray]:
    items = tuple(in_stable_order(set(names)))
    if any(isinstance(item, frozenset) for item in items):  # sets are only partly ordered
        items = tuple(sorted(items, key=repr))
    number = {item: place for place, item in enumerate(items)}
    return items, id_array([number[name] for name in names])
