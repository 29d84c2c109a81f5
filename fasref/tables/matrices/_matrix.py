"""Read a table that is a matrix, with or without labels."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from fasref.tables._cell_numbers import numbers_by_code
from fasref.tables._errors import FormatError, shown, some_of
from fasref.tables._links import Links
from fasref.tables._numbers import typed_names
from fasref.tables._options import Options
from fasref.tables._pool import Codes, Numbers, looked_up
from fasref.tables._table import Table
from fasref.tables._vocabulary import MARKS, PRESENCE_MARKS

from ._extras import MISSING_VALUE, ZERO, Lines, descriptions_among, kinds_by_code, totals_among
from ._labels import check_distinct, column_names_of, has_labels, nodes_of_columns
from ._shape import CROSSES


@dataclass
class Entries:
    """The cells of a matrix without its labels, and what each code comes to."""

    rows: Table
    row_names: list[str] | None
    column_names: list[str] | None
    values: Numbers
    kinds: NDArray[np.uint8]


def read_matrix(table: Table, options: Options) -> Links:
    if not len(table):
        raise FormatError("there is no matrix: the file has no rows")
    entries = _entries(table, options)
    if entries.column_names:
        _drop_extras(entries, options)
    body, row_names, column_names = entries.rows, entries.row_names, entries.column_names
    if row_names:
        check_distinct(row_names, body.lines.tolist(), "row")
    if column_names:
        check_distinct(column_names, [int(table.lines[0])] * body.width, "column")
    tails, heads, values = _filled_cells(entries, options)

    height, width = body.codes.shape
    if options.bipartite:
        is_mirrored = row_names == column_names or not (row_names and column_names)
        if height == width > 2 and is_mirrored and (row_names or not (tails == heads).any()):
            table.warnings.append(
                "this square matrix may be a graph's adjacency matrix, whose samples would get "
                "loops here; for a graph use --model graph (model='graph')"
            )
        names = typed_names(row_names or range(height)) + typed_names(column_names or range(width))
        heads += height
    else:
        names = typed_names(row_names or column_names or range(width))
        nodes = nodes_of_columns(row_names, column_names, height, width)
        heads = looked_up(np.array(nodes, dtype=np.int32), heads)
    kind = "a labelled matrix" if row_names or column_names else "a matrix"
    notes = [kind, *table.notes, *["arcs from row to column"] * (not options.bipartite)]
    links = Links(names, tails, heads, notes, lambda arc: body.place_of(int(tails[arc])))
    links.row_count = height if options.bipartite else None
    if options.weight is not None and (values != 1).any():
        links.attributes, links.weight = {"weight": values}, "weight"
    return links


def _entries(table: Table, options: Options) -> Entries:
    is_headed, has_names = has_labels(table, options)
    body, skip = table.below_header() if is_headed else table, int(has_names)
    column_names = column_names_of(table, skip) if is_headed else None
    if not len(body):
        raise FormatError("there is no matrix: the file has no rows below its header")
    end = skip + (len(column_names) if column_names else int(body.widths[0]) - skip)
    if len(wrong := np.union1d(body.rows_beyond(end), np.flatnonzero(body.widths < end))):
        place, found = body.place_of(int(wrong[0])), body.widths[wrong[0]] - skip
        raise FormatError(f"{place}: expected {end - skip} entries, found {found}")
    row_names = body.pool.take(body.codes_in(0)) if has_names else None
    body = replace(body, codes=body.codes[:, skip:end], headings=table.sample[0].cells)
    if not options.bipartite:
        body = _without_crosses(body, row_names, column_names)
    # Dates and labels may look like numbers of another style, so the marks are settled later.
    marks = PRESENCE_MARKS if options.bipartite else MARKS
    values = numbers_by_code(body, body.codes, marks, None, roughly=True)
    kinds = kinds_by_code(body.pool, values, body.pool.used(body.codes))
    return Entries(body, row_names, column_names, values, kinds)


def _without_crosses(body: Table, rows: list[str] | None, columns: list[str] | None) -> Table:
    """If every row is crossed out against itself, the crosses are no loops."""
    place = {name: at for at, name in enumerate(columns or ())}
    own = [place.get(name, at) for at, name in enumerate(rows)] if rows else range(len(body))
    if max(own) >= body.width:
        return body
    diagonal = np.arange(len(body)), np.array(own)
    if not all(
        cell.lower() in CROSSES for cell in body.pool.cells(np.unique(body.codes[diagonal]))
    ):
        return body
    body.notes.append("the crossed-out diagonal left out")
    codes = body.codes.copy()
    codes[diagonal] = 0
    return replace(body, codes=codes)


def _drop_extras(entries: Entries, options: Options) -> None:
    """Leave out totals and, beside presences, what describes the sites or the species."""
    body, gone = entries.rows, list[str]()
    names = {"row": entries.row_names or [], "column": entries.column_names or []}
    for name in {*options.skip, *options.keep}.difference(*names.values(), body.headings or ()):
        raise FormatError(f"no row or column is called {shown(name)}")
    kinds = looked_up(entries.kinds, body.codes)

    # Totals go first, since they would spoil what the other lines look like.
    steps = [("row", False), ("column", options.bipartite), *[("row", True)] * options.bipartite]
    for what, with_descriptions in steps:
        codes, its_kinds = (body.codes, kinds) if what == "row" else (body.codes.T, kinds.T)
        if not names[what]:
            continue
        lines = Lines(what, names[what], codes, its_kinds, entries.values, body.pool)
        found = totals_among(lines, names["row"] if what == "column" else ())
        if what == "row" and not options.bipartite:
            # In a graph, only a last row can be told from a node that is called "total" or "sum".
            found = {n for n in found if n == len(codes) - 1 and lines.last_is_sum}
        if with_descriptions:
            doubts: list[str] = []
            found |= descriptions_among(lines, found, doubts)
            if (
                not gone
                and not found
                and min(codes.shape) > 2
                and names["row"]
                and lines.last_is_sum
            ):
                doubts.append(f"the last {what} is the sum of the others; call it Total if it is")
            body.warnings += [] if {*options.skip, *options.keep} & {*names[what]} else doubts
        found = {n for n in found if names[what][n] not in options.keep}
        gone += [
            f"the {what} {shown(names[what][n])}"
            for n in sorted(found)
            if names[what][n] not in options.skip
        ]
        found |= {n for n, name in enumerate(names[what]) if name in options.skip}
        if found:
            kept = [n for n in range(len(codes)) if n not in found]
            if not kept:
                raise FormatError(
                    f"no {what} of this matrix holds entries; keep= (--keep NAME) names one"
                )
            names[what] = [names[what][n] for n in kept]
            body = body.only(kept) if what == "row" else replace(body, codes=body.codes[:, kept])
            kinds = kinds[kept] if what == "row" else kinds[:, kept]
    if gone:
        way_back = "; keep= (--keep NAME) keeps one" * options.bipartite
        body.warnings.append(f"left out, as totals or descriptions: {', '.join(gone)}{way_back}")
    if options.skip:
        body.notes.append(f"{some_of(options.skip)} skipped")
    entries.rows, entries.row_names, entries.column_names = (
        body,
        names["row"] or None,
        names["column"],
    )


def _filled_cells(entries: Entries, options: Options) -> tuple[Codes, Codes, Numbers]:
    """The rows, columns and values of the cells that are not 0."""
    body = entries.rows
    places = np.flatnonzero(is_filled := looked_up(entries.kinds > ZERO, body.codes))
    rows = np.repeat(np.arange(len(body), dtype=np.int32), np.count_nonzero(is_filled, axis=1))
    columns = (places - rows * np.int64(body.width)).astype(np.int32)
    codes = body.codes[rows, columns]
    marks = PRESENCE_MARKS if options.bipartite else MARKS
    values = looked_up(numbers_by_code(body, body.codes, marks, options.decimal), codes)
    is_missing = looked_up(entries.kinds == MISSING_VALUE, codes)
    is_absent = is_missing & (options.binarize or options.weight is None)
    is_absent |= is_missing & (rows == columns) & (not options.bipartite)
    if len(wrong := np.flatnonzero(np.isnan(values) & ~is_absent)):
        row, column = int(rows[wrong[0]]), int(columns[wrong[0]])
        name = f" of the row {shown(entries.row_names[row])}" if entries.row_names else ""
        hint = "--binarize (binarize=True)" if options.bipartite else "--unweighted (weight=None)"
        raise FormatError(
            f"{body.place_of(row)}: entry {column + 1}{name} is "
            f"{shown(body.pool.cells(codes[wrong[:1]])[0])}, not a number"
            + f"; {hint} would count it as 0"
            * bool(is_missing[wrong[0]])
        )
    if options.bipartite and len(wrong := np.flatnonzero(values < 0)):
        place = body.place_of(int(rows[wrong[0]]))
        raise FormatError(
            f"{place}: the entry {values[wrong[0]]:g} is negative; write NA if it is missing"
        )
    if is_absent.any():
        return rows[~is_absent], columns[~is_absent], values[~is_absent]
    return rows, columns, values
