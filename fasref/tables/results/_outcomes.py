"""What a table of results comes to, and the numbers in its columns."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from math import nan
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from fasref.tables._numbers import number_in
from fasref.tables._pool import Codes, Numbers
from fasref.tables._table import Column, Table
from fasref.tables._vocabulary import word_set

# The numbers of two items, and how often; pair by pair.
Tally: TypeAlias = tuple[Codes, Codes, Numbers]
# Groups of tied items, best first.
Order: TypeAlias = Sequence[Sequence[Any]]

_COUNTS = word_set("count counts weight n times frequency freq votes voters wins")


class Matches(NamedTuple):
    """The tallies number the items by their place in `names`."""

    names: Sequence[Any]
    won: Tally
    drawn: Tally | None
    unplayed: int


class Grid(NamedTuple):
    """A ballot in each row. `items` are places in `names`, and the lowest of `places` is best."""

    names: Sequence[Any]
    items: Codes
    # NaN leaves the item out.
    places: Numbers
    counts: Numbers


class Ballots(NamedTuple):
    """`orders` may be an iterator, so that all ballots need never be in memory as lists."""

    orders: Iterable[Order]
    counts: Sequence[float] | None = None


def numbers_under(table: Table, column: Column, unknown: Iterable[str] = ()) -> Numbers:
    """NaN for a blank, and for these words."""
    numbers = [number_in(text) if text and text not in unknown else nan for text in column.texts]
    if None in numbers:
        raise table.fault(column, numbers.index(None), "is not a plain number")
    table.used.append(column)
    return column.by_row(numbers).astype(np.float64)


def counts_of(table: Table, wanted: str | int | None, hints: Collection[str] = ()) -> Numbers:
    """How often each row happened. A heading with one of `hints` will do too."""
    free = [column for column in table.columns if column not in table.used]
    known = [c for c in free if " ".join(c.words) in _COUNTS or {*c.words} & {*hints}]
    if wanted is None or (wanted == "auto" and not known):
        return np.ones(len(table))
    column = known[0] if wanted == "auto" else table.column(wanted)
    counts = numbers_under(table, column)
    if len(wrong := np.flatnonzero(~(counts >= 0))):
        hint = "is no count; weight=None (--unweighted) counts each row once"
        raise table.fault(column, int(column.ids[wrong[0]]), hint)
    table.notes.append(f"each row as often as {column.heading!r} says")
    return counts
