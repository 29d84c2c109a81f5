"""Where a matrix has its labels, and which row each column stands for."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from fasref.tables._errors import HEADER_OPTIONS, FormatError, ambiguous, shown
from fasref.tables._header import has_header
from fasref.tables._numbers import is_entry, is_plain_integer, is_presence, looks_numeric
from fasref.tables._options import Options
from fasref.tables._table import Table, filled_width
from fasref.tables._vocabulary import (
    MARKS,
    is_attribute_word,
    is_counter_word,
    is_heading_word,
    named_ends,
    word_of,
)

# mothur puts the row's name between two columns that are the same in every row.
MOTHUR = ["label", "Group", "numOtus"]


def with_names_first(table: Table, options: Options) -> Table:
    """A presence table may have its names after R's row numbers, or in its last column."""
    if len(table) < 2 or options.columns or options.header is False:
        return table
    top, below = table.sample[0].cells, [row.cells for row in table.sample[1:]]
    if top[:3] == MOTHUR:
        table.notes.append("mothur's columns label and numOtus left out")
        return table.with_columns([1, *range(3, table.width)])
    if (
        not options.bipartite
        or len(table) < 3
        or len(top) < 4
        or len(top) != len(below[0])
        or named_ends(top)
    ):
        return table

    def could_name(n: int) -> bool:
        is_text = not any(is_presence(cells[n]) for cells in below if cells[n:])
        is_named = not any(map(is_presence, top[n : n + 1]))
        return is_named and (is_text or (n == 1 and _is_corner(top[n]))) and _is_distinct(table, n)

    def are_entries(columns: slice) -> bool:
        return all(is_presence(cell) for cells in below[:20] for cell in cells[columns][:50])

    is_counted = not top[0] and all(is_plain_integer(cells[0]) for cells in below)
    if (
        is_counted
        and could_name(1)
        and are_entries(slice(-2, None))
        and not is_attribute_word(top[-1])
    ):
        table.notes.append("the row numbers in column 1 left out")
        return table.with_columns(range(1, table.width))
    last = len(top) - 1
    if not _is_corner(top[0]) and are_entries(slice(last)) and could_name(last):
        table.notes.append(f"names from the last column, {shown(top[last])}")
        return table.with_columns([last, *range(last), *range(last + 1, table.width)])
    return table


def _is_corner(heading: str) -> bool:
    return is_heading_word(heading) or is_counter_word(heading) or word_of(heading) == "year"


def _is_distinct(table: Table, column: int) -> bool:
    return len(np.unique(table.codes_in(column))) == len(table)


def is_numbered_header(top: list[str], below: list[list[str]]) -> bool:
    """A corner and then years, or the rising numbers of plots."""
    if (
        len(top) < 3
        or looks_numeric(top[0])
        or not all(c.isdecimal() and len(c) < 9 for c in top[1:])
    ):
        return False
    numbers = [int(cell) for cell in top[1:]]
    if all(1800 <= number <= 2200 for number in numbers) and len({*numbers}) == len(numbers):
        return True
    is_binary = all(MARKS.get(c.lower(), c) in "01" for cells in below for c in cells[1:])
    return _rises(top[1:]) and (is_heading_word(top[0]) or is_binary)


def has_labels(table: Table, options: Options) -> tuple[bool, bool]:
    """Whether the first row and the first column hold labels."""
    top, last = table.sample[0].cells, table.row(len(table) - 1).cells
    names = table.cells_in(0)[1:]
    is_value = is_presence if options.bipartite else is_entry
    has_names = not all(looks_numeric(name) or not name for name in names)
    is_cornered = not top[0] or len(top) == len(last) - 1
    is_known = (
        (len(table) > 1 and (is_cornered or not all(map(is_value, top[has_names:]))))
        or (has_names and top[1:] == names)
        or is_numbered_header(top, [row.cells for row in table.sample[1:]])
    )
    is_headed = has_header(table, options, is_known)
    is_open = not is_headed and options.header is None
    if is_open and has_names and options.bipartite and len(top) > 3 and _rises(top[1:]):
        raise ambiguous(
            int(table.lines[0]), "could number the columns, or hold counts", HEADER_OPTIONS
        )
    if is_headed and not has_names:
        has_names = (
            not top[0]
            or len(top) < len(last)
            or (_numbers_are_names(table, options) if options.bipartite else len(top) == len(table))
        )
    return is_headed, has_names


def _numbers_are_names(table: Table, options: Options) -> bool:
    """Whether a presence table's first column numbers the sites, or counts a species."""
    heading = table.sample[0].cells[0]
    if heading in options.keep or heading == "V1" or not _is_distinct(table, 0):
        return False
    if _is_corner(heading) or heading in options.skip or len(table) < 4:
        return _is_corner(heading) or heading in options.skip
    numbers = table.pool.numbers[table.codes[1:, 0]]
    largest = np.nan_to_num(table.pool.numbers[table.codes[1:50, 1:]]).max(initial=0)
    if (np.diff(numbers) == 1).all() or numbers.min() > largest or largest <= 1:
        return True
    are_names = bool(numbers.min() > 0)
    if are_names or (np.diff(numbers) > 0).all():
        table.warnings.append(
            f"the column {shown(heading)} could name the rows or hold counts, and is read as "
            f"{'names' if are_names else 'counts'}; settle it with skip= or keep= (--skip NAME, "
            "--keep NAME)"
        )
    return are_names


def _rises(cells: list[str]) -> bool:
    are_numbers = all(cell.isdecimal() and len(cell) < 9 for cell in cells)
    return are_numbers and all(0 < int(a) < int(b) for a, b in pairwise(cells))


def column_names_of(table: Table, skip: int) -> list[str]:
    names = table.sample[0].cells[: filled_width(table.sample[0].cells)]
    # R and files split at spaces leave out the corner.
    lacks_corner = names[0] and 0 < len(table) - 1 == len(table.rows_beyond(len(names)))
    return names if lacks_corner else names[skip:]


def mangled_by_r(name: str) -> str:
    """As R's make.names turns a row's name into a column's."""
    return "X" * (not re.match(r"[^\W\d_]|\.(?!\d)", name)) + re.sub(r"[^\w.]", ".", name)


def check_distinct(names: Sequence[str], lines: Sequence[int], what: str) -> None:
    seen = set()
    for name, line in zip(names, lines, strict=True):
        if not name or name in seen:
            fault = f"a second {what} is called {shown(name)}" if name else f"a {what} has no name"
            raise FormatError(f"line {line}: {fault}")
        seen.add(name)


def nodes_of_columns(
    row_names: list[str] | None, column_names: list[str] | None, height: int, width: int
) -> Sequence[int]:
    other = "read_bipartite and `fasref curveball` take two-sided tables"
    if height != width:
        raise FormatError(f"a graph needs a square matrix, not {height:,} x {width:,}; {other}")
    if not (row_names and column_names):
        return range(width)
    node = {name: place for place, name in enumerate(row_names)}
    folded = {name.casefold(): place for name, place in node.items()}
    if {name.casefold() for name in column_names} == set(folded) and len(folded) == width:
        return [folded[name.casefold()] for name in column_names]
    mangled = {mangled_by_r(name): place for name, place in node.items()}
    if set(column_names) == set(mangled) and len(mangled) == width:
        return [mangled[name] for name in column_names]
    if column_names == [f"V{number}" for number in range(1, width + 1)] and "V1" not in node:
        return range(width)
    for name in column_names:
        if name not in node:
            raise FormatError(f"the column {shown(name)} has no row of that name; {other}")
    return [node[name] for name in column_names]
