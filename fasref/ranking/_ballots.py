"""Ballots as Python's own lists."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np

from fasref.core._comparisons import Comparisons, of_ballots
from fasref.core._labels import as_list, number_labels


def ballots_of(ballots: Iterable[Any], counts: Iterable[Any] | None) -> Comparisons:
    if isinstance(ballots, str | bytes | Mapping) or not isinstance(ballots, Iterable):
        raise TypeError(
            f"ballots must be a list of orders, not a {type(ballots).__name__}; give how often "
            "each was cast as counts=, and open a file with read_results(path)"
        )
    rows = as_list(ballots) if isinstance(ballots, np.ndarray) else list(ballots)
    times = [1] * len(rows) if counts is None else list(counts)
    if len(times) != len(rows):
        raise ValueError(f"{len(rows):,} ballots need as many counts, not {len(times):,}")
    for place, count in enumerate(times):
        if not isinstance(count, Real) or not 0 <= float(count) < math.inf:
            raise ValueError(
                f"ballot {place} has the count {count!r}; it must be finite and not negative"
            )
    return of_ballots(map(_ties_in, rows, range(len(rows))), [float(count) for count in times])


def _ties_in(ballot: Any, place: int) -> list[list[Any]]:
    is_unordered = isinstance(ballot, str | bytes | set | frozenset | Mapping)
    if is_unordered or not isinstance(ballot, Iterable):
        raise TypeError(f"ballot {place} is {ballot!r}; expected a list of items, best first")
    entries = as_list(ballot) if isinstance(ballot, np.ndarray) else ballot
    ties = [[*entry] if isinstance(entry, set | frozenset | list) else [entry] for entry in entries]
    items = [item for tie in ties for item in tie]
    if len(number_labels(items)[0]) < len(items):
        raise ValueError(f"ballot {place} names {max(items, key=items.count)!r} more than once")
    return ties
