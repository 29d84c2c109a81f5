"""A table as codes, and its columns."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._errors import FormatError, shown, some_of
from ._numbers import number_in
from ._pool import Codes, Pool, Quoted, joined, looked_up, pool_of
from ._vocabulary import BLANKS, as_seen, words_of

# The rules decide on the first rows: this many, or fewer if they hold more cells than this.
SAMPLE_ROWS = 200
_SAMPLE_CELLS = 10_000
# Short rows are padded to the longest. Beyond this many cells, that may only double the size.
_MOST_PADDED_CELLS = 50_000_000


class Row(NamedTuple):
    line: int
    cells: list[str]


@dataclass(eq=False)
class Table:
    """`codes` has a line for each row that holds something, padded with empty cells."""

    pool: Pool
    codes: Codes
    # For each row, its number of cells and where it starts in the file.
    widths: Codes
    lines: Codes
    # What a number in `lines` counts, and what separated the cells if they came from text.
    unit: str = "line"
    delimiter: str | None = None
    comments: list[Row] = field(default_factory=list)
    # Whether the source itself says that the first row is a header, as Parquet does.
    says_header: bool | None = None
    # A first line of two numbers that may count the nodes and the edges.
    counts: Row | None = None
    # Set once the header is taken off.
    headings: list[str] | None = None
    # How it was read, the doubts about that, and the columns that were used.
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    used: list[Column] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.codes)

    @property
    def width(self) -> int:
        return self.codes.shape[1]

    @cached_property
    def sample(self) -> list[Row]:
        count = max(min(SAMPLE_ROWS, _SAMPLE_CELLS // max(self.width, 1)), 5)
        return [self.row(row) for row in range(min(count, len(self)))]

    def row(self, row: int) -> Row:
        return Row(int(self.lines[row]), self.pool.cells(self.codes[row, : self.widths[row]]))

    def place_of(self, row: int) -> str:
        return f"{self.unit} {self.lines[row]}"

    def codes_in(self, column: int) -> Codes:
        return self.codes[:, column] if column < self.width else np.zeros(len(self), np.int32)

    def cells_in(self, column: int) -> list[str]:
        return self.pool.cells(self.codes_in(column))

    def holds(self, column: int, test: Callable[[str], object]) -> bool:
        """Whether each filled cell of the column is a plain number, or passes the test."""
        codes = self.pool.used(self.codes_in(column))
        words = codes[np.isnan(self.pool.numbers[codes]) & (codes > 0)]
        return all(all(map(test, self.pool.cells(part))) for part in (words[:20], words[20:]))

    def rows_beyond(self, width: int) -> NDArray[np.intp]:
        """The rows that have a filled cell after so many."""
        return np.flatnonzero(self.codes[:, width:].any(axis=1))

    def only(self, rows: Any) -> Table:
        """Takes a slice, a mask or a list of places. Notes and warnings stay shared."""
        return replace(
            self, codes=self.codes[rows], widths=self.widths[rows], lines=self.lines[rows]
        )

    def with_columns(self, columns: Sequence[int]) -> Table:
        widths = np.searchsorted(np.sort(columns), self.widths).astype(np.int32)
        return replace(self, codes=self.codes[:, columns], widths=widths)

    def with_first_row(self, line: int, cells: list[str]) -> Table:
        """For a header that stood in a comment, or that has changed."""
        pool, added = self.pool, pool_of(cells, np.zeros(len(cells), dtype=np.bool_))
        codes = np.pad(self.codes, ((1, 0), (0, max(len(cells) - self.width, 0))))
        codes[0, : len(cells)] = [len(pool) + n if cell else 0 for n, cell in enumerate(cells)]
        widths, lines = np.insert(self.widths, 0, len(cells)), np.insert(self.lines, 0, line)
        return replace(self, pool=joined([pool, added]), codes=codes, widths=widths, lines=lines)

    def below_header(self) -> Table:
        """Without the first row, and without its copies, which joined files have."""
        body = self.only(slice(1, None))
        same = np.flatnonzero(body.codes[:, 0] == self.codes[0, 0])
        same = same[(body.codes[same] == self.codes[0]).all(axis=1)]
        # A row of numbers may equal a header of numbers by chance.
        if not len(same) or not np.isnan(self.pool.numbers[self.codes[0, 1:]]).any():
            return body
        self.notes.append(f"the header again on {body.place_of(same[0])} skipped")
        return body.only(np.delete(np.arange(len(body)), same))

    def says(self, pattern: str) -> bool:
        """Whether a comment above the table matches, as SNAP's and KONECT's do."""
        return any(re.match(pattern, row.cells[0], re.IGNORECASE) for row in self.preamble)

    @property
    def preamble(self) -> list[Row]:
        return [row for row in self.comments if not len(self) or row.line < self.lines[0]]

    @cached_property
    def columns(self) -> list[Column]:
        headings = self.headings or [f"column {n}" for n in range(1, self.width + 1)]
        return [Column(name, self.pool, self.codes_in(n)) for n, name in enumerate(headings)]

    def column(self, wanted: str | int) -> Column:
        return self.columns[column_number(wanted, [column.heading for column in self.columns])]

    def fault(self, column: Column, value: int, what: str) -> FormatError:
        place = self.place_of(int(np.argmax(column.ids == value)))
        return FormatError(
            f"{place}: {shown(str(column.values[value]))} in {column.heading!r} {what}"
        )


@dataclass(eq=False)
class Column:
    """Each distinct value is looked at once, however long the column is."""

    heading: str
    pool: Pool
    codes: Codes

    @cached_property
    def _numbered(self) -> tuple[list[Any], Codes]:
        used, number = self.pool.used(self.codes), dict[Any, int]()
        numbers = [number.setdefault(_clean(cell), len(number)) for cell in self.pool.take(used)]
        return list(number), self.pool.places(used, self.codes, numbers)

    @property
    def values(self) -> list[Any]:
        return self._numbered[0]

    @property
    def ids(self) -> Codes:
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
        spread = np.unique(self.codes[:: len(self.codes) // 300 + 1])
        texts = {_text_of(cell) for cell in self.pool.take(spread)} - {""}
        return 2 * sum(number_in(text) is not None for text in texts) >= len(texts)

    def by_row(self, meanings: Iterable[Any]) -> NDArray[Any]:
        return looked_up(np.array(list(meanings)), self.ids)


def table_of_rows(rows: Iterable[Row]) -> Table:
    """Number the cells with a dictionary. `fasref_fast.tables` does the same while it splits."""
    code_of: dict[tuple[str, bool], int] = {("", False): 0}
    codes, widths, lines = list[int](), list[int](), list[int]()
    for line, cells in rows:
        for cell in cells:
            key = str(cell), isinstance(cell, Quoted) and cell != ""
            codes.append(code_of.setdefault(key, len(code_of)))
        widths.append(len(cells))
        lines.append(line)
    pool = pool_of([text for text, _ in code_of], np.array([quoted for _, quoted in code_of]))
    return padded(pool, *(np.array(part, dtype=np.int32) for part in (codes, widths, lines)))


def padded(pool: Pool, codes: Codes, widths: Codes, lines: Codes) -> Table:
    """From the cells of all rows, one after another."""
    width = int(widths.max(initial=0))
    if len(codes) == width * len(widths):
        return Table(pool, codes.reshape(len(widths), width), widths, lines)
    if width * len(widths) > max(_MOST_PADDED_CELLS, 2 * len(codes)):
        raise FormatError(
            f"line {lines[widths.argmax()]} has {width:,} fields, far more than the others; if "
            "each line lists a node's successors, pass format='adjacency' (--format adjacency)"
        )
    grid = np.zeros((len(widths), width), dtype=np.int32)
    grid[np.arange(width, dtype=np.int32) < widths[:, None]] = codes
    return Table(pool, grid, widths, lines)


def filled_width(cells: list[str]) -> int:
    width = len(cells)
    while width and not cells[width - 1]:
        width -= 1
    return width


def column_number(wanted: str | int, names: list[str]) -> int:
    """From a name in any case, or from a position that counts from 1."""
    folded = [name.casefold() for name in names]
    if wanted in names:
        return names.index(str(wanted))
    if isinstance(wanted, str) and wanted.casefold() in folded:
        return folded.index(wanted.casefold())
    if str(wanted) in map(str, range(1, len(names) + 1)):
        return int(wanted) - 1
    raise FormatError(
        f"there is no column {wanted!r}; give a position from 1 to {len(names)}, "
        f"or one of {some_of(names)}"
    )


def listed(columns: Sequence[Column]) -> str:
    return some_of([column.heading for column in columns])


def _clean(cell: Any) -> Any:
    return as_seen(cell).strip() if isinstance(cell, str) else cell


def _text_of(value: Any) -> str:
    """In lower case, with "" for any blank and "2" for 2.0."""
    text = str(value).strip().casefold()
    return "" if text in BLANKS else re.sub(r"^(-?\d+)\.0$", r"\1", text)
