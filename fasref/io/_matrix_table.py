"""A table that is a matrix, with or without labels."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from fasref.core._digraph import id_array
from fasref.core._errors import FormatError
from fasref.core._labels import Labels
from fasref.core.inputs._headings import (
    is_attribute_word,
    is_heading_word,
    is_list_word,
    named_ends,
    word_of,
)
from fasref.core.inputs._parts import Columns, Parts

from ._cells import Row, filled_width
from ._margins import MARKS, has_labels, is_entry, is_numbered_header, without_extras
from ._reading import Options, Reading, settle_weight
from ._table import Table, ambiguous
from ._text import shown
from ._values import looks_numeric, numbers_in, typed_names

# What strikes out the diagonal of a cross table.
_CROSSES = ("x", "xx", "xxx", "×", "*", "\\", "/", "–", "—", "--", "---", "■", "#")
# mothur puts the row's name between two columns that are the same in every row.
_MOTHUR = ["label", "Group", "numOtus"]
_is_r_name = re.compile(r"[VX]\d+").fullmatch


def is_matrix(table: Table, options: Options) -> bool:
    if not table.sample or options.columns:
        return False
    top, *below = (row.cells for row in table.sample[:30])
    if top[:3] == _MOTHUR or _lacks_row_names(table, options):
        return True
    names = [row.cells[0] for row in table.sample[1:]]
    is_mirrored = len(names) > 1 and names[: len(top) - 1] == top[1 : len(names) + 1]
    if (
        (named_ends(top) or any(map(is_list_word, top)))
        and top[0]
        and not (is_mirrored and len(top) > 2)
    ):
        return False
    if named_ends(top) and not is_mirrored and not all(map(_is_r_name, top[1:])):
        return False
    if options.bipartite and _has_described_rows(top, below, names):
        return True
    if all(looks_numeric(cell) for cells in (top, *below) for cell in cells if cell) and top[0]:
        return _is_bare_matrix(table, options)
    # One stray word among many numbers is a bad cell, and is reported as such.
    entries = [is_entry(c) or c.lower() in _CROSSES for cells in below for c in cells[1:50]]
    if len(below) < 1 or sum(entries) < 0.8 * len(entries) or not entries:
        return False
    if looks_numeric(top[0]) and len(top) == len(below[0]):
        return False
    if (
        all(name in top or _mangled(name) in top or word_of(name) == "total" for name in names)
        and len(set(names)) == len(names) > 1
        and len(top) > 2 - (len(below[0]) > len(top))
    ):
        return True
    if any(map(is_attribute_word, top[1:])) and len(top) < 5:
        return False
    is_binary = all(cell.lower() in ("0", "1", *MARKS) for cells in below for cell in cells[1:])
    if options.bipartite and len(top) > 2:
        is_long = is_heading_word(top[1]) or len(set(names)) < len(names)
        return not top[0] or (
            not is_long
            and (
                is_binary
                or len(top) > 3
                or is_numbered_header(top, below)
                or not looks_numeric(top[1])
            )
        )
    return not top[0] and len(top) > 3


def _lacks_row_names(table: Table, options: Options) -> bool:
    """R's write.csv with row.names=FALSE: a header, and below it nothing but entries."""
    top, *below = (row.cells for row in table.sample)
    if (
        len(top) < 3
        or not below
        or not all(top)
        or 3 * sum(map(bool, map(looks_numeric, top))) >= len(top)
    ):
        return False
    if not all(len(cells) == len(top) and all(map(is_entry, cells)) for cells in below):
        return False
    is_generic = all(map(_is_r_name, top))
    if not is_generic and (named_ends(top) or any(map(is_attribute_word, top))):
        return False
    is_binary = all(cell in ("0", "1") for cells in below for cell in cells)
    if options.bipartite:
        return is_binary or (is_generic and len(top) > 3)
    is_square = len(below) == len(top) if table.is_whole else len(top) >= len(below)
    has_no_loops = all(cells[n] in ("0", "NA") for n, cells in enumerate(below[: len(top)]))
    return (is_binary and len(below) > 2) or (is_square and (len(top) > 3 or has_no_loops))


def _has_described_rows(top: list[str], below: list[list[str]], names: list[str]) -> bool:
    """A row for each plot, with text about it beside two or more columns of entries."""
    columns = list(zip(*(cells for cells in below if len(cells) == len(top)), strict=True))[1:]
    entries = [
        name for name, cells in zip(top[1:], columns, strict=False) if all(map(is_entry, cells))
    ]
    species = [name for name in entries if not is_attribute_word(name)]
    is_long = len(top) < 3 or is_heading_word(top[1]) or len(set(names)) < len(names)
    return (
        not is_long
        and len(entries) < len(columns)
        and len(species) > 1
        and not any(map(looks_numeric, top[:2]))
    )


def _mangled(name: str) -> str:
    """As R's make.names turns a row's name into a column's."""
    return "X" * (not re.match(r"[^\W\d_]|\.(?!\d)", name)) + re.sub(r"[^\w.]", ".", name)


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
    notes, warnings = list[str](), list[str]()
    if rows[0].cells[:3] == _MOTHUR:
        rows = [row._replace(cells=row.cells[1:2] + row.cells[3:]) for row in rows]
        notes.append("mothur's columns label and numOtus left out")
    has_header, has_names = has_labels(rows, options)
    body, skip = rows[has_header:], int(has_names)
    column_names = _column_names(rows[0], body, skip) if has_header else None
    if column_names:
        column_names, body = without_extras(column_names, body, skip, options, warnings)
        if not column_names:
            raise FormatError(f"line {rows[0].line}: no column of this matrix holds entries")
    if not options.bipartite:
        body = _without_crosses(body, column_names, skip, notes)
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
        is_mirrored = row_names == column_names or not (row_names and column_names)
        if len(body) == width > 2 and is_mirrored and (row_names or not (tails == heads).any()):
            warnings.append(
                "this square matrix may be a graph's adjacency matrix, whose samples would get "
                "loops here; for a graph use --model graph (model='graph')"
            )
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
        [kind, *table.notes, *notes, *["arcs from row to column"] * (not options.bipartite)],
        lambda arc: f"line {lines[filled[arc]]}",
        len(body) if options.bipartite else None,
        is_matrix=True,
        warnings=warnings,
    )
    settle_weight(reading, "weight" if is_weighted else None, options)
    return reading


def _column_names(header: Row, body: list[Row], skip: int) -> list[str]:
    names = header.cells[: filled_width(header.cells)]
    # R and files split at spaces leave out the corner.
    lacks_corner = bool(names[0] and body) and all(filled_width(r.cells) > len(names) for r in body)
    return names if lacks_corner else names[skip:]


def _without_crosses(
    body: list[Row], names: list[str] | None, skip: int, notes: list[str]
) -> list[Row]:
    """If every row is crossed out against itself, the crosses are no loops."""
    place = {name: at for at, name in enumerate(names or ())} if skip else {}
    own = [skip + place.get(row.cells[0], at) for at, row in enumerate(body)]
    pairs = list(zip(body, own, strict=True))
    if not body or not all(
        at < len(row.cells) and row.cells[at].lower() in _CROSSES for row, at in pairs
    ):
        return body
    notes.append("the crossed-out diagonal left out")
    return [row._replace(cells=[*row.cells[:at], "", *row.cells[at + 1 :]]) for row, at in pairs]


def _entries(
    body: list[Row], skip: int, width: int, options: Options
) -> tuple[list[int], list[int], list[str]]:
    rows, columns, entries = [], [], []
    for row, (line, _, cells) in enumerate(body):
        if not filled_width(cells) <= width + skip <= len(cells):
            raise FormatError(f"line {line}: expected {width} entries, found {len(cells) - skip}")
        for column, cell in enumerate(cells[skip : skip + width]):
            if cell == "0" or (cell := MARKS.get(cell.strip().lower(), cell.strip())) == "0":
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
    mangled = {_mangled(name): place for name, place in node.items()}
    if set(column_names) == set(mangled) and len(mangled) == width:
        return [mangled[name] for name in column_names]
    if column_names == [f"V{number}" for number in range(1, width + 1)] and "V1" not in node:
        return range(width)
    for name in column_names:
        if name not in node:
            raise FormatError(f"the column {shown(name)} has no row of that name; {other}")
    return [node[name] for name in column_names]
