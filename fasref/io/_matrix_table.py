"""A table that is a matrix, with or without labels."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from fasref.core._digraph import id_array
from fasref.core._errors import FormatError
from fasref.core._labels import Labels
from fasref.core.inputs._headings import is_attribute_word, named_ends
from fasref.core.inputs._parts import Columns, Parts

from ._cells import Row, filled_width
from ._reading import Options, Reading, settle_weight
from ._table import Table, ambiguous
from ._text import shown
from ._values import looks_numeric, numbers_in, typed_names

_MARKS = {"": "0", "-": "0", "false": "0", "true": "1", "no": "0", "yes": "1", "x": "1"}


def _is_entry(cell: str) -> bool:
    return bool(looks_numeric(cell.strip())) or cell.lower() in (*_MARKS, "na", "nan")


def is_matrix(table: Table, options: Options) -> bool:
    if not table.sample or options.columns or named_ends(table.sample[0].cells):
        return False
    top, *below = (row.cells for row in table.sample[:30])
    if all(looks_numeric(cell) for cells in (top, *below) for cell in cells if cell) and top[0]:
        return _is_bare_matrix(table, options)
    # One stray word among many numbers is a bad cell, and is reported as such.
    entries = [_is_entry(cell) for cells in below for cell in cells[1:50]]
    if len(below) < 1 or sum(entries) < 0.8 * len(entries) or not entries:
        return False
    if looks_numeric(top[0]) and len(top) == len(below[0]):
        return False
    names = [row.cells[0] for row in table.sample[1:]]
    if (
        set(names) <= set(top)
        and len(set(names)) == len(names) > 1
        and len(top) > 2 - (len(below[0]) > len(top))
    ):
        return True
    if any(map(is_attribute_word, top[1:])) and len(top) < 5:
        return False
    is_binary = all(cell.lower() in ("0", "1", *_MARKS) for cells in below for cell in cells[1:])
    if options.bipartite and len(top) > 2:
        return is_binary or not top[0] or (len(top) > 4 and len(set(names)) == len(names))
    return not top[0] and len(top) > 3


def _is_bare_matrix(table: Table, options: Options) -> bool:
    rows = [row.cells for row in table.sample]
    width = len(rows[0])
    if width < 3 or any(len(cells) != width for cells in rows[:3]):
        return False
    is_binary = all(cell in ("0", "1", "0.0", "1.0") for cells in rows[:30] for cell in cells)
    if options.bipartite:
        return is_binary or width > 4
    if not (len(rows) == width if table.is_whole else width >= len(rows)):
        return False
    if is_binary or width > 4:
        return True
    if all(len(cells) == width and not cells[n].strip("0.") for n, cells in enumerate(rows)):
        doubt = "could start a matrix or a list of edges"
        raise ambiguous(table.sample[0].line, doubt, "format= (--format) matrix or edges")
    return False


def read_matrix(table: Table, options: Options) -> Reading:
    rows = table.rows()
    if not rows:
        raise FormatError("there is no matrix: the file has no rows")
    has_header, has_names = _margins(rows, options)
    body, skip = rows[has_header:], int(has_names)
    column_names = _column_names(rows[0], body, skip) if has_header else None
    width = len(column_names) if column_names else len(body[0].cells) - skip
    row_ids, column_ids, cells = _entries(body, skip, width, options)
    lines = [body[row].line for row in row_ids]
    values = numbers_in(cells, lines.__getitem__, options.decimal, table.splitter.delimiter == ";")
    filled = np.flatnonzero(values)
    tails, heads = id_array(row_ids)[filled], id_array(column_ids)[filled]
    row_names = [row.cells[0] for row in body] if has_names else None
    if row_names:
        _check_names(row_names, [row.line for row in body], "row")
    if column_names:
        _check_names(column_names, [rows[0].line] * width, "column")
    if options.bipartite:
        sides = (
            typed_names(row_names or range(len(body))),
            typed_names(column_names or range(width)),
        )
        labels, heads = Labels([*sides[0], *sides[1]]), id_array(heads + len(body))
    else:
        labels = Labels(typed_names(row_names or column_names or range(width)))
        heads = id_array(_nodes_of_columns(row_names, column_names, len(body), width))[heads]
    is_weighted = options.weight is not None and bool((values[filled] != 1).any())
    columns: Columns = {"weight": values[filled]} if is_weighted else {}
    kind = "a labelled matrix" if has_header or has_names else "a matrix"
    reading = Reading(
        Parts(labels, tails, heads, True, columns),
        [kind, *table.notes, *["arcs from row to column"] * (not options.bipartite)],
        lambda arc: f"line {lines[filled[arc]]}",
        len(body) if options.bipartite else None,
        is_matrix=True,
    )
    settle_weight(reading, "weight" if is_weighted else None, options)
    return reading


def _margins(rows: list[Row], options: Options) -> tuple[bool, bool]:
    """Whether the first row and the first column hold labels."""
    top, last = rows[0].cells, rows[-1].cells
    has_names = not all(looks_numeric(row.cells[0]) or not row.cells[0] for row in rows[1:])
    has_header = options.header
    if has_header is None:
        is_cornered = not top[0] or len(top) == len(last) - 1
        has_header = len(rows) > 1 and (is_cornered or not all(map(_is_entry, top[has_names:])))
        has_header |= has_names and top[1:] == [row.cells[0] for row in rows[1:]]
    if has_header and not has_names:
        is_square_with_corner = not options.bipartite and len(top) == len(rows)
        is_counted = len({row.cells[0] for row in rows}) == len(rows) > 3
        has_names = (
            not top[0]
            or len(top) < len(last)
            or is_square_with_corner
            or (options.bipartite and is_counted)
        )
    return has_header, has_names


def _column_names(header: Row, body: list[Row], skip: int) -> list[str]:
    names = header.cells[: filled_width(header.cells)]
    # R and files split at spaces leave out the corner.
    lacks_corner = bool(names[0] and body) and all(filled_width(r.cells) > len(names) for r in body)
    return names if lacks_corner else names[skip:]


def _entries(
    body: list[Row], skip: int, width: int, options: Options
) -> tuple[list[int], list[int], list[str]]:
    rows, columns, entries = [], [], []
    for row, (line, _, cells) in enumerate(body):
        if not filled_width(cells) <= width + skip <= len(cells):
            raise FormatError(f"line {line}: expected {width} entries, found {len(cells) - skip}")
        for column, cell in enumerate(cells[skip : skip + width]):
            if cell == "0" or (cell := _MARKS.get(cell.strip().lower(), cell.strip())) == "0":
                continue
            if not looks_numeric(cell):
                is_missing = cell.lower() in ("na", "nan")
                is_diagonal = row == column and not options.bipartite
                if is_missing and (is_diagonal or options.binarize or options.weight is None):
                    continue
                hint = (
                    "--binarize (binarize=True)"
                    if options.bipartite
                    else "--unweighted (weight=None)"
                )
                name = f" of the row {shown(cells[0])}" * skip
                raise FormatError(
                    f"line {line}: entry {column + 1}{name} is {shown(cell)}, not a number"
                    + f"; {hint} would count it as 0" * is_missing
                )
            rows.append(row)
            columns.append(column)
            entries.append(cell)
    return rows, columns, entries


def _check_names(names: Sequence[str], lines: Sequence[int], what: str) -> None:
    seen = set()
    for name, line in zip(names, lines, strict=True):
        if not name or name in seen:
            fault = f"a second {what} is called {shown(name)}" if name else f"a {what} has no name"
            raise FormatError(f"line {line}: {fault}")
        seen.add(name)


def _nodes_of_columns(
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
    for name in column_names:
        if name not in node:
            raise FormatError(f"the column {shown(name)} has no row of that name; {other}")
    return [node[name] for name in column_names]
