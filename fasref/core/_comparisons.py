"""Who beat whom how often, in a form that does not depend on the order of the input."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ._digraph import Digraph, FloatArray, IdArray, id_array, renumber
from ._display import plain_number, short_number
from ._labels import in_stable_order
from ._stored import Stored

# Ballots are turned into pairs, and each pair takes some dozen bytes.
_MOST_BALLOT_PAIRS = 10**9
_PAIRS_PER_MERGE = 4_000_000

# The numbers of two items, and how often; pair by pair.
Tally = tuple[IdArray, IdArray, FloatArray]


class Ballot(NamedTuple):
    """Items by number, best first. Those of the same level are tied."""

    items: tuple[int, ...]
    levels: tuple[int, ...]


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


def of_ballots(
    orders: Sequence[Sequence[Sequence[Any]]], counts: Sequence[float], names: Sequence[Any] = ()
) -> Comparisons:
    """Each order lists groups of tied items. An item that it leaves out is not compared."""
    mentioned = [*dict.fromkeys([*names, *(i for order in orders for tie in order for i in tie)])]
    items = _sorted(mentioned)[0]
    number = {item: place for place, item in enumerate(items)}
    weights: dict[Ballot, list[float]] = {}
    for order, count in zip(orders, counts, strict=True):
        places = sorted(
            (level, number[i]) for level, tie in enumerate(filter(None, order)) for i in tie
        )
        ballot = Ballot(tuple(item for _, item in places), tuple(level for level, _ in places))
        weights.setdefault(ballot, []).append(count)
    ballots = tuple((*ballot, float(sum(sorted(weights[ballot])))) for ballot in sorted(weights))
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
    for (items, levels, _), count in zip(ballots, counts, strict=True):
        by_length.setdefault(len(items), []).append((items, levels, count))
    tallies: list[list[Tally]] = [[], []]
    waiting = 0
    for length, group in by_length.items():
        items, levels, weights = (np.array(part) for part in zip(*group, strict=True))
        for gap in range(1, length):
            is_tie = levels[:, gap:] == levels[:, :-gap]
            for tally, chosen in zip(tallies, (~is_tie, is_tie), strict=True):
                times = weights[np.nonzero(chosen)[0]]
                tally.append((items[:, :-gap][chosen], items[:, gap:][chosen], times))
            if (waiting := waiting + is_tie.size) > _PAIRS_PER_MERGE + len(tallies[0][0][0]):
                tallies, waiting = [[_merged(tally)] for tally in tallies], 0
    return _merged(tallies[0]), _merged(tallies[1])
