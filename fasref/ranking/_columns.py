"""A table of results as columns, whether it comes from a file or a data frame."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fasref.core._digraph import FloatArray, IdArray
from fasref.core._errors import FormatError

# What stands in a cell that has no value.
BLANKS = frozenset(["", "na", "n/a", "nan", "null", "none", "-", "–", "—", "?", "*", "tbd", "<na>"])


@dataclass(frozen=True)
class Choices:
    """What the user has settled: the keywords of `read_results` that concern tables."""

    shape: str | None = None
    columns: Sequence[str | int] | None = None
    scores: Sequence[str | int] | None = None
    winner: str | int | None = None
    first_won: str | None = None
    lower_wins: bool = False
    weight: str | int | None = "auto"


@dataclass(eq=False)
class Column:
    """Each distinct value is looked at once, however long the column is."""

    heading: str
    cells: Sequence[Any]
    clean: Callable[[Any], Any] = lambda cell: cell

    @cached_property
    def _numbered(self) -> tuple[list[Any], IdArray]:
        own = getattr(self.cells, "numbered", None)
        return own() if own else numbered_cells(self.cells)

    @cached_property
    def values(self) -> list[Any]:
        return [self.clean(cell) for cell in self._numbered[0]]

    @property
    def ids(self) -> IdArray:
        """For each row, the place of its cell in `values`."""
        return self._numbered[1]

    @cached_property
    def texts(self) -> list[str]:
        return [*map(_text_of, self.values)]

    @cached_property
    def words(self) -> list[str]:
        return words_of(self.heading)

    @cached_property
    def is_numeric(self) -> bool:
        """Whether most filled cells are numbers, so that a stray word is an error."""
        texts = {_text_of(self.clean(cell)) for cell in self.cells[:: len(self.cells) // 300 + 1]}
        texts -= {""}
        return 2 * sum(number_in(text) is not None for text in texts) >= len(texts)

    def by_row(self, meanings: Iterable[Any]) -> NDArray[Any]:
        return np.array(list(meanings))[self.ids]


@dataclass
class Sheet:
    """`notes` tell how it was read, and `used` which columns were."""

    columns: list[Column]
    place_of: Callable[[int], str]
    has_header: bool = True
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    used: list[Column] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.columns[0].cells) if self.columns else 0

    def column(self, wanted: str | int) -> Column:
        """By heading or by position from 1."""
        by_name = {str(place): column for place, column in enumerate(self.columns, 1)}
        by_name |= {column.heading.casefold(): column for column in self.columns[::-1]}
        if isinstance(wanted, int) and 0 < wanted <= len(self.columns):
            return self.columns[wanted - 1]
        if str(wanted).casefold() not in by_name:
            raise FormatError(f"there is no column {wanted!r} among {listed(self.columns)}")
        return by_name[str(wanted).casefold()]

    def fault(self, column: Column, value: int, what: str) -> FormatError:
        place = self.place_of(int(np.argmax(column.ids == value)))
        return FormatError(
            f"{place}: {str(column.values[value])[:60]!r} in {column.heading!r} {what}"
        )

    def numbers(self, column: Column, unknown: Iterable[str] = ()) -> FloatArray:
        """NaN for a blank, and for these words."""
        numbers = [number_in(t) if t and t not in unknown else math.nan for t in column.texts]
        if None in numbers:
            raise self.fault(column, numbers.index(None), "is not a plain number")
        self.used.append(column)
        return column.by_row(numbers).astype(np.float64)

    def counts(self, wanted: str | int | None, hints: Collection[str] = ()) -> FloatArray:
        """How often each row happened. A heading with one of `hints` will do too."""
        names = (
            "count",
            "counts",
            "weight",
            "n",
            "times",
            "frequency",
            "freq",
            "votes",
            "voters",
            "wins",
        )
        free = [column for column in self.columns if column not in self.used]
        known = [c for c in free if " ".join(c.words) in names or {*c.words} & {*hints}]
        if wanted is None or (wanted == "auto" and not known):
            return np.ones(len(self))
        column = known[0] if wanted == "auto" else self.column(wanted)
        counts = self.numbers(column)
        if len(wrong := np.flatnonzero(~(counts >= 0))):
            hint = "is no count; weight=None (--unweighted) counts each row once"
            raise self.fault(column, int(column.ids[wrong[0]]), hint)
        self.notes.append(f"each row as often as {column.heading!r} says")
        return counts


def numbered_cells(cells: Sequence[Any]) -> tuple[list[Any], IdArray]:
    """The distinct cells, and each cell's place among them."""
    number = dict(zip(dict.fromkeys(cells), count()))
    return list(number), np.fromiter(map(number.__getitem__, cells), np.int32, len(cells))


def _text_of(value: Any) -> str:
    """In lower case, with "" for any blank and "2" for 2.0."""
    text = str(value).strip().casefold()
    return "" if text in BLANKS else re.sub(r"^(-?\d+)\.0$", r"\1", text)


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


def words_of(heading: str) -> list[str]:
    """`HomeTeam`, `home_team` and `team1` have two each."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", heading[:200])
    return re.findall(r"\d+|[^\W\d_]+", spaced.casefold())


def number_in(text: str) -> float | None:
    """`1,234` could be a fraction or thousands, so it is none."""
    text = re.sub(r"^(\d+)(?:st|nd|rd|th)(?: choice| place)?$", r"\1", text)
    text = {"½": "0.5", "1/2": "0.5", "true": "1", "false": "0"}.get(text, text)
    is_number = re.fullmatch(r"[-+]?(?:\d+(?:\.\d*|,\d{1,2})?|\.\d+)(?:e[-+]?\d{1,2})?", text[:50])
    return float(text.replace(",", ".")) if is_number and len(text) < 50 else None


def listed(columns: Sequence[Column]) -> str:
    return ", ".join(repr(column.heading[:40]) for column in columns[:20]) + ", ..." * (
        len(columns) > 20
    )
