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

from ._digraph import Digraph, IdArray, id_array, mask_of, renumber
from ._display import plain_number, short_number
from ._graph import Graph
from ._labels import in_stable_order
from ._stored import Stored

# Ballots are turned into pairs, and each pair takes some dozen bytes.
_MOST_BALLOT_PAIRS = 10**9
_PAIRS_PER_MERGE = 200_000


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

    @property
    def decided(self) -> float:
        """The number of comparisons with a winner."""
        return plain_number(float(self._won[2].sum()))

    @property
    def draws(self) -> float:
        """The number of draws, or of pairs that a ballot ties."""
        return plain_number(float(self._drawn[2].sum()))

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
    first, second, counts = drawn or _merged([])
    first, second = number[first], number[second]
    return Comparisons(
        items,
        unplayed,
        _merged([(number[won[0]], number[won[1]], won[2])]),
        _merged([(np.minimum(first, second), np.maximum(first, second), counts)]),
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
    step = _PAIRS_PER_MERGE // grid.items.shape[1] + 1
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
    return Comparisons(items, 0, *_pairs_of(ballots, [count for *_, count in ballots]), ballots)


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
        return Comparisons(data.items, 0, *_pairs_of(data._ballots, counts.tolist()))
    won, drawn = np.split(counts, [len(data._won[2])])
    tallies = _merged([(*data._won[:2], won)]), _merged([(*data._drawn[:2], drawn)])
    return Comparisons(data.items, 0, *tallies)


def _sorted(names: Sequence[Any]) -> tuple[tuple[Any, ...], IdArray]:
    items = tuple(in_stable_order(set(names)))
    if any(isinstance(item, frozenset) for item in items):  # sets are only partly ordered
        items = tuple(sorted(items, key=repr))
    number = {item: place for place, item in enumerate(items)}
    return items, id_array([number[name] for name in names])


def _merged(tallies: list[Tally]) -> Tally:
    """Each pair once, ascending. Fractions are added in ascending order too."""
    empty = id_array([]), id_array([]), np.zeros(0)
    first, second, counts = (np.concatenate(part) for part in zip(empty, *tallies, strict=True))
    n = int(max(first.max(initial=0), second.max(initial=0))) + 1
    keys = first.astype(np.int64) * n + second
    if np.any(counts != np.floor(counts)):
        ascending = np.argsort(counts)
        keys, counts = keys[ascending], counts[ascending]
    pairs, pair = renumber(keys)
    totals = np.bincount(pair, counts, len(pairs)).astype(np.float64)
    first, second = np.divmod(pairs[totals > 0], n)
    return id_array(first), id_array(second), totals[totals > 0]


def _pairs_of(ballots: Sequence[Any], counts: Sequence[float]) -> tuple[Tally, Tally]:
    by_length: dict[int, list[Any]] = {}
    for (items, levels, _), times in zip(ballots, counts, strict=True):
        by_length.setdefault(len(items), []).append((items, levels, times))
    tallies: list[list[Tally]] = [[], []]
    waiting = 0
    for length, group in by_length.items():
        parts = zip(zip(*group, strict=True), (np.int32, np.int32, np.float64), strict=True)
        items, levels, weights = (np.array(part, dtype=kind) for part, kind in parts)
        count, are_whole = int(items.max(initial=0)) + 1, not np.any(weights % 1)
        for gap in range(1, length):
            is_tie = levels[:, gap:] == levels[:, :-gap]
            if 10 * count**2 <= is_tie.size and are_whole:
                # Few items: count all pairs at once, in a matrix for wins and one for ties.
                cells = (items[:, :-gap] + is_tie * count) * count + items[:, gap:]
                sums = np.bincount(cells.ravel(), np.repeat(weights, length - gap), 2 * count**2)
                for tally, matrix in zip(tallies, sums.reshape(2, count, count), strict=True):
                    first, second = map(id_array, np.nonzero(matrix))
                    tally.append((first, second, matrix[first, second].astype(np.float64)))
                continue
            for tally, chosen in zip(tallies, (~is_tie, is_tie), strict=True):
                its_weights = weights[np.nonzero(chosen)[0]]
                tally.append((items[:, :-gap][chosen], items[:, gap:][chosen], its_weights))
            if (waiting := waiting + is_tie.size) > _PAIRS_PER_MERGE + len(tallies[0][0][0]):
                tallies, waiting = [[_merged(tally)] for tally in tallies], 0
    return _merged(tallies[0]), _merged(tallies[1])
