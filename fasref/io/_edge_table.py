"""A table with one edge in each row."""

from __future__ import annotations

import ast
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np

from fasref.core._digraph import id_array
from fasref.core._errors import FormatError
from fasref.core._labels import Labels
from fasref.core.inputs._headings import ISOLATED
from fasref.core.inputs._parts import Columns, Parts, columns_of, from_array, parts_from_ends

from ._cells import SPACES, Quoted, Row, filled_width
from ._columns import ADJACENCY_OPTION, ColumnRoles, layout_of
from ._edge_weights import settle_columns
from ._lists import one_row_each
from ._names import lists_among, marks_belong_to_names, misread
from ._numeric_rows import numeric_columns
from ._reading import Options, Reading, at_lines
from ._table import Table, ambiguous
from ._text import as_seen, shown
from ._values import is_plain_integer, looks_numeric, numbered_names
from ._write_table import NEEDS_QUOTES


def read_edges(table: Table, options: Options) -> Reading:
    if not table.sample:
        return Reading(
            Parts(Labels([]), id_array([]), id_array([])), ["an edge list without edges"]
        )
    found = None if table.is_whole else _read_numbers(table, options)
    reading, layout = found or _read_cells(table, options)
    reading.is_edge_list = True
    if layout.is_named:
        reading.end_names = layout.names[layout.tail], layout.names[layout.head]
    _drop_counts(reading, table, layout, options)
    settle_columns(reading, table, layout, options)
    ends = " to ".join(shown(layout.names[end]) for end in (layout.tail, layout.head))
    is_plain = not layout.is_named and (layout.tail, layout.head) == (0, 1)
    reading.notes[:0] = [
        "an edge list",
        *table.notes,
        "no header, from column 1 to 2" if is_plain else f"from {ends}",
    ]
    if table.says(r"%\s*(sym|bip)\b|#\s*undirected graph"):
        reading.parts = replace(reading.parts, directed=False)
    if table.says(r"%\s*bip\b") and not options.bipartite:
        raise FormatError(
            "line 1: this graph is bipartite and numbers each side from 1; "
            "read it with read_bipartite or `fasref curveball`"
        )
    _follow_gephi_types(reading, options)
    return reading


def _read_numbers(table: Table, options: Options) -> tuple[Reading, ColumnRoles] | None:
    last = table.sample[-1].cells
    if options.decimal == "," or not all(looks_numeric(cell) for cell in last):
        return None
    layout = layout_of(table, table.sample, options)
    first, splitter = table.sample[layout.header is not None], table.splitter
    ends = layout.tail, layout.head
    found = numeric_columns(
        splitter.text[first.offset :], splitter.delimiter, len(layout.names), ends
    )
    if found is None:
        return None
    columns: Columns = {layout.names[n]: column for n, column in found[1].items()}

    def place_of(arc: int) -> str:
        rows = (row for row in splitter if row.line >= first.line)
        return f"line {next(islice(rows, arc, None)).line}"

    return Reading(replace(from_array(found[0], None), arc_columns=columns), [], place_of), layout


def _read_cells(table: Table, options: Options) -> tuple[Reading, ColumnRoles]:
    rows, notes = table.rows(), list[str]()
    layout = layout_of(table, rows, options)
    if header := layout.header:
        rows = [row for row in rows[1:] if not _repeats(row, header)]
    elif options.columns is None and _has_optional_weights(rows):
        layout = replace(layout, names=["column1", "column2", "column3"])
    isolated = []
    if ISOLATED in layout.names:
        at = layout.names.index(ISOLATED)
        isolated = [row.cells[at] for row in rows if row.cells[at:] and row.cells[at]]
        rows = [row for row in rows if any(row.cells[:at]) or any(row.cells[at + 1 :])]
    if layout.has_lists:
        rows, isolated = one_row_each(rows, layout.tail, layout.head, len(layout.names), notes)
    _check_rows(rows, layout, table, options)
    warnings = [] if options.format else _check_names(rows, layout, set(isolated))
    mentions = [row.cells[end] for row in rows for end in (layout.tail, layout.head)]
    if not table.splitter.text.isascii():
        mentions = _spelt_alike(mentions, notes)
    labels, ids = numbered_names(mentions + isolated)
    columns: Columns = {
        name: [row.cells[n] if n < len(row.cells) else "" for row in rows]
        for n, name in enumerate(layout.names)
        if n not in (layout.tail, layout.head) and name != ISOLATED
    }
    if list(columns) == ["column3"] and all(cell.startswith("{") for cell in columns["column3"]):
        columns = columns_of([_dictionary(row) for row in rows])
        layout = replace(layout, is_named=True)
    if inner := [
        row for row in table.splitter.comments if rows and _may_be_data(row, rows[0], table)
    ]:
        notes.append(f"{len(inner):,} comments among the rows, the first on line {inner[0].line}")
    parts = parts_from_ends(labels, ids[: len(mentions)], arc_columns=columns)
    return Reading(parts, notes, at_lines([row.line for row in rows]), warnings=warnings), layout


def _check_names(rows: list[Row], layout: ColumnRoles, declared: set[str]) -> list[str]:
    """Refuse a cell that holds more than a name. One that we could have written gets a warning."""
    tails, heads = (
        {row.cells[end]: row for row in reversed(rows)} for end in (layout.tail, layout.head)
    )
    is_ours, warnings = layout.names[:2] == ["source", "target"], []
    as_it_is = "format='edges' (--format edges) takes each cell as one name"
    # A table of lists has about one row for each node.
    is_chance = len(rows) > 2 * len(tails) and marks_belong_to_names(tails, heads)
    for names, others in (heads, tails), (tails, heads):
        for name, is_sure in lists_among(names, others):
            if name not in declared:
                way = (
                    ADJACENCY_OPTION
                    if names is heads and layout.head == 1 == len(layout.names) - 1
                    else "a row for each"
                )
                doubt = f"line {names[name].line}: {shown(name)} looks like a list of nodes"
                if not is_chance and (is_sure or not is_ours):
                    raise FormatError(f"{doubt}, which needs {way}; {as_it_is}")
                warnings.append(f"{doubt}, but is read as one")
    bare = [{name for name in names if not isinstance(name, Quoted)} for names in (tails, heads)]
    for name, what in misread(*(dict.fromkeys(sorted(names)) for names in bare)):
        doubt = f"line {(heads.get(name) or tails[name]).line}: {shown(name)} looks like {what}"
        if not is_ours or NEEDS_QUOTES.search(name):
            raise FormatError(f"{doubt}; leave only the name in the cell, or else {as_it_is}")
        warnings.append(f"{doubt}, but is read as one name")
    return warnings[:3]


def _may_be_data(comment: Row, first: Row, table: Table) -> bool:
    is_row = len(table.splitter.split(comment.cells[0])) == len(first.cells)
    return comment.line >= first.line or (
        is_row and not comment.cells[0].lstrip("#%/").startswith(" ")
    )


def _spelt_alike(mentions: list[str], notes: list[str]) -> list[str]:
    """Give names that no eye tells apart their first spelling, unless they stand in quotes."""
    first: dict[str, str] = {}
    bare = dict.fromkeys(name for name in mentions if not isinstance(name, Quoted))
    spelling = {name: first.setdefault(as_seen(name), name) for name in bare}
    if len(first) == len(spelling):
        return mentions
    notes.append(f"{len(spelling) - len(first):,} names joined to others that look the same")
    return [name if isinstance(name, Quoted) else spelling[name] for name in mentions]


def _repeats(row: Row, header: Row) -> bool:
    """Joined files have their header several times."""
    same_quotes = isinstance(row.cells[0], Quoted) == isinstance(header.cells[0], Quoted)
    return row.cells == header.cells and same_quotes


def _has_optional_weights(rows: list[Row]) -> bool:
    """`a b` beside `b c 2.5`. Among numbered nodes, a third number might be a successor."""
    return (
        any(len(row.cells) == 3 for row in rows)
        and all(
            len(row.cells) == 2
            or (len(row.cells) == 3 and (not row.cells[2] or looks_numeric(row.cells[2])))
            for row in rows
        )
        and not any(looks_numeric(cell) for row in rows for cell in row.cells[:2])
    )


def _check_rows(rows: list[Row], layout: ColumnRoles, table: Table, options: Options) -> None:
    width, needed = len(layout.names), max(layout.tail, layout.head) + 1
    is_spaced = table.splitter.delimiter == SPACES
    may_be_short = (
        layout.is_named or options.columns or (width == 3 and _has_optional_weights(rows))
    )
    for line, _, cells in rows:
        if len(cells) < needed or not (cells[layout.tail] and cells[layout.head]):
            advice = (
                "complete the row or remove it"
                if layout.is_named and width > 2
                else f"if each line lists a node's successors, pass {ADJACENCY_OPTION}"
            )
            raise FormatError(
                f"line {line}: an edge needs two nodes, found {shown(cells)}; {advice}"
            )
        if len(cells) != width and (
            filled_width(cells) > width or (len(cells) < width and not may_be_short)
        ):
            mark = "spaces" if is_spaced else repr(table.splitter.delimiter)
            raise FormatError(
                f"line {line}: expected {width} fields as on line {table.sample[0].line}, found "
                f"{shown(cells)}; put names with {mark} in quotes, "
                f"choose the ends with columns= (--columns), or pass {ADJACENCY_OPTION} if each "
                "line lists a node's successors"
            )


def _dictionary(row: Row) -> dict[Any, Any]:
    try:
        record = ast.literal_eval(row.cells[2])
    except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        record = None
    if not isinstance(record, dict):
        raise FormatError(f"line {row.line}: {shown(row.cells[2])} is not a plain dictionary")
    return record


def _drop_counts(reading: Reading, table: Table, layout: ColumnRoles, options: Options) -> None:
    """Contest and benchmark files start with the numbers of nodes and edges."""
    parts = reading.parts
    if table.counts:
        nodes, edges = map(int, table.counts.cells)
        if edges != len(parts.tails) or nodes < len(parts.labels):
            doubt = "has fewer fields than the others, and does not count them either"
            raise ambiguous(table.counts.line, doubt, "a full row, or header=True to skip it")
        reading.notes.append(f"counts on line {table.counts.line} skipped")
        return
    first = table.sample[0]
    if (
        options.header is not None
        or layout.is_named
        or len(layout.names) > 2
        or len(parts.tails) < 4
    ):
        return
    if (
        not all(map(is_plain_integer, first.cells[:2]))
        or int(first.cells[1]) != len(parts.tails) - 1
    ):
        return
    nodes, edges = map(int, first.cells[:2])
    top = parts.labels[int(max(parts.tails[1:].max(), parts.heads[1:].max()))]
    if not isinstance(top, int) or nodes not in (top, top + 1):
        return
    if edges <= top + 1:
        doubt = "could be an edge, or the numbers of nodes and edges"
        raise ambiguous(first.line, doubt, "header=True or False (--header, --no-header)")
    ends = np.column_stack([parts.tails[1:], parts.heads[1:]])
    reading.parts = from_array(np.asarray(parts.labels.all)[ends], None)
    reading.notes.append(f"counts on line {first.line} skipped")


def _follow_gephi_types(reading: Reading, options: Options) -> None:
    """Gephi says in a column called Type whether each edge is directed."""
    parts = reading.parts
    name = next((name for name in parts.arc_columns if name in ("type", "Type", "TYPE")), None)
    kinds = [] if name is None else [str(kind).casefold() for kind in parts.arc_columns[name]]
    if "undirected" not in kinds or not set(kinds) <= {"directed", "undirected"}:
        return
    columns = {key: column for key, column in parts.arc_columns.items() if key != name}
    if "directed" not in kinds or options.directed is False:
        reading.parts = replace(parts, directed=False, arc_columns=columns)
        return
    again = np.flatnonzero((np.array(kinds) == "undirected") & (parts.tails != parts.heads))
    arcs = [*range(len(kinds)), *again.tolist()]
    reading.parts = replace(
        parts,
        tails=np.concatenate([parts.tails, parts.heads[again]]),
        heads=np.concatenate([parts.heads, parts.tails[again]]),
        arc_columns={key: [column[arc] for arc in arcs] for key, column in columns.items()},
    )
    reading.notes.append(f"{len(again):,} undirected edges as two arcs each")
