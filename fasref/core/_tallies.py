"""Count how often each item beat or tied with each other one."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fasref.tables.results._outcomes import Tally

from ._digraph import id_array, renumber

PAIRS_PER_MERGE = 200_000
_LONG_BALLOT = 200


def merged(tallies: list[Tally]) -> Tally:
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


def pairs_of(ballots: Sequence[Any], counts: Sequence[float], count: int) -> tuple[Tally, Tally]:
    by_length: dict[int, list[Any]] = {}
    long_ones: list[Any] = []
    for (items, levels, _), times in zip(ballots, counts, strict=True):
        is_long = len(items) >= max(_LONG_BALLOT, count / 4) and not times % 1 and times < 2**32
        (long_ones if is_long else by_length.setdefault(len(items), [])).append(
            (items, levels, times)
        )
    if long_ones and not by_length:
        return _pairs_in_matrices(long_ones, count)
    tallies: list[list[Tally]] = [[], []]
    if long_ones:
        tallies = [[tally] for tally in _pairs_in_matrices(long_ones, count)]
    waiting = 0
    for length, group in by_length.items():
        parts = zip(zip(*group, strict=True), (np.int32, np.int32, np.float64), strict=True)
        items, levels, weights = (np.array(part, dtype=kind) for part, kind in parts)
        are_whole = not np.any(weights % 1)
        for gap in range(1, length):
            is_tie = levels[:, gap:] == levels[:, :-gap]
            if 10 * count**2 <= is_tie.size and are_whole:
                # Few items: count all pairs at once, in a matrix for wins and one for ties.
                cells = (items[:, :-gap] + is_tie * count) * count + items[:, gap:]
                sums = np.bincount(cells.ravel(), np.repeat(weights, length - gap), 2 * count**2)
                for tally, matrix in zip(tallies, sums.reshape(2, count, count), strict=True):
                    tally.append(_tally_of(matrix))
                continue
            for tally, chosen in zip(tallies, (~is_tie, is_tie), strict=True):
                its_weights = weights[np.nonzero(chosen)[0]]
                tally.append((items[:, :-gap][chosen], items[:, gap:][chosen], its_weights))
            if (waiting := waiting + is_tie.size) > PAIRS_PER_MERGE + len(tallies[0][0][0]):
                tallies, waiting = [[merged(tally)] for tally in tallies], 0
    return merged(tallies[0]), merged(tallies[1])


def _pairs_in_matrices(ballots: list[Any], count: int) -> tuple[Tally, Tally]:
    """A ballot that lists a good part of the items is quickest to compare on all pairs at once."""
    won, drawn = np.zeros(
        (2, count, count), np.min_scalar_type(int(sum(own[2] for own in ballots)))
    )
    for items, levels, times in ballots:
        level = np.full(count, np.nan, np.float32)
        level[list(items)] = levels
        weight = won.dtype.type(int(times))
        won += (level[:, None] < level) * weight
        if levels[-1] < len(levels) - 1:
            drawn += (level[:, None] == level) * weight
    return _tally_of(won), _tally_of(np.triu(drawn, 1))


def pairs_with_unlisted(
    ballots: Sequence[Any], counts: Sequence[float], count: int
) -> tuple[Tally, Tally]:
    """From how often each item and each pair is listed, so that no ballot need be written out."""

    def tables(weights: Sequence[float]) -> tuple[Any, Any, Any, Any]:
        won, drawn = np.zeros((2, count, count))
        for matrix, (first, second, times) in zip(
            (won, drawn), pairs_of(ballots, weights, count), strict=True
        ):
            matrix[first, second] = times
        items = id_array([item for listed, *_ in ballots for item in listed])
        listed = np.bincount(items, np.repeat(weights, [len(own[0]) for own in ballots]), count)
        only_first = listed[:, None] - (won + won.T + drawn + drawn.T)
        return won, drawn, only_first, sum(weights) - listed - only_first

    won, drawn, only_first, neither = tables(counts)
    if any(weight % 1 for weight in counts):
        # Differences of fractions leave crumbs where there should be nothing.
        *_, is_only_first, is_neither = tables([float(weight > 0) for weight in counts])
        only_first[is_only_first == 0], neither[is_neither == 0] = 0, 0
    np.fill_diagonal(only_first, 0)
    return _tally_of(won + only_first), _tally_of(drawn + np.triu(neither, 1))


def _tally_of(matrix: Any) -> Tally:
    is_filled, numbers = matrix > 0, np.arange(len(matrix), dtype=np.int32)
    second = np.broadcast_to(numbers, matrix.shape)[is_filled]
    return numbers.repeat(is_filled.sum(axis=1)), second, matrix[is_filled].astype(np.float64)
