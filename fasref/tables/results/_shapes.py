"""Tell what a table holds, and read it."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from itertools import zip_longest

import numpy as np

from fasref.tables._errors import FormatError, shown
from fasref.tables._header import has_header
from fasref.tables._numbers import number_in
from fasref.tables._options import Options
from fasref.tables._table import SAMPLE_ROWS, Table, filled_width
from fasref.tables._vocabulary import BLANKS

from ._ballots import ballots_in, shape_of
from ._cross_table import cross_table_in, opponents_in
from ._headings import WINNING, pairs_in, side_pairs
from ._matches import matches_in
from ._outcomes import Ballots, Grid, Matches

SHAPES = ("matches", "ballots", "judges", "places", "ranks", "ratings")


def outcomes_in(table: Table, options: Options) -> Matches | Ballots | Grid:
    if not len(table):
        raise FormatError("there are no results: the table has only a header")
    shape = options.format
    if shape is None and options.columns is None and options.scores is None is options.winner:
        if found := opponents_in(table):
            return cross_table_in(table, *found)
        is_plain = any(p.marks in WINNING or p.marks[0] == "home" for p in side_pairs(table))
        shape = None if is_plain else shape_of(table)
        # Two sides whose scores happen to be 1 and 2 are no ballot.
        if shape == "ranks" and any(
            not p.columns[0].is_numeric or p.stem for p in side_pairs(table)
        ):
            shape = None
    return (
        matches_in(table, options)
        if shape in (None, "matches")
        else ballots_in(table, shape, options)
    )


def headed(table: Table, options: Options) -> Table:
    """The rows of results, with the headings taken off."""
    if not len(table):
        raise FormatError("there are no results: the file has no rows")
    top = table.sample[0].cells
    is_headed = has_header(table, options, _knows_headings(table))
    body = table.below_header() if is_headed else table
    if not is_headed:
        table.notes.append("no header")
        filled = np.flatnonzero(table.codes.any(axis=0))
        return replace(body, codes=body.codes[:, : filled[-1] + 1])
    headings = [str(cell) for cell in top[: filled_width(top)]]
    if (
        len(body) > 1
        and not (second := body.sample[0].cells)[0]
        and filled_width(second) > len(headings)
    ):
        # A question heads several columns, and the row below names them.
        headings = [str(own or above) for own, above in zip_longest(second, headings, fillvalue="")]
        body = body.only(slice(1, None))
        table.notes.append("headings from two rows")
    too_long = body.rows_beyond(len(headings))
    if 0 < len(body) == len(too_long) and body.sample[0].cells[0] == "1":
        # R writes row names without a heading.
        headings = ["", *headings]
        too_long = body.rows_beyond(len(headings))
    if len(too_long):
        raise FormatError(
            f"{body.place_of(int(too_long[0]))}: expected {len(headings)} fields, found "
            f"{shown(body.row(int(too_long[0])).cells)}; put a name that holds the delimiter in "
            "quotes"
        )
    return _without_subheadings(replace(body, headings=headings))


def _knows_headings(table: Table) -> bool | None:
    """Whether the first row is a header of results. None leaves it to the general rules."""
    top = table.sample[0].cells
    first_rows = replace(table.only(slice(SAMPLE_ROWS)), notes=[], warnings=[], used=[])
    sample = replace(first_rows.below_header(), headings=top)
    if any(
        any(c.texts) and c.is_numeric and c.heading and number_in(c.heading) is None
        for c in sample.columns
    ):
        return True
    pairs = list(pairs_in(sample))
    # A heading that is a name below may still head a column of verdicts, as "left" does.
    names = {cell for cell in top if cell and number_in(cell) is None}
    is_reused = any(
        names.intersection(c.values) and not {*c.values} <= {*top, "tie", "draw"}
        for c in sample.columns
    )
    if is_reused and not any(pair.stem or len(pair.marks[0]) > 2 for pair in pairs):
        return False
    # `Team 1, Team 2` may be the first match.
    if (
        len(top) == 2
        and top[0].casefold() != "winner"
        and any({*top} & {*c.values} for c in sample.columns)
    ):
        return False
    if any(len(c.heading) > 1 or len(top) > 2 for pair in pairs for c in pair.columns):
        return True
    if (
        len(sample) > 1
        and len(top) > 2
        and not is_reused
        and not any(names.intersection(c.values) for c in sample.columns)
    ):
        # Names that come up once, above names that come up again and again.
        uses = Counter(text for column in sample.columns for text in {*column.texts} - {""})
        if len(names) == len(top) and sum(count > 1 for count in uses.values()) > 1:
            return True
    try:
        return shape_of(sample) is not None or None
    except FormatError:
        return True  # They head ballots, and the doubt is only about which.


def _without_subheadings(table: Table) -> Table:
    """A survey's export has the questions in a second header, and perhaps their ids in a third."""
    rows = [row.cells for row in table.sample]
    count = 0
    while count < 2 and len(rows) > count + 1 and _is_subheading(rows[count], rows[count + 1 :]):
        count += 1
    if not count or len(rows[0]) != len(table.columns):
        return table
    table.notes.append(f"headings from {table.place_of(0)}")
    return replace(table.only(slice(count, None)), headings=[str(cell) for cell in rows[0]])


def _is_subheading(cells: list[str], below: list[list[str]]) -> bool:
    def numbers(cells: list[str]) -> int:
        return sum(number_in(cell.casefold()) is not None for cell in cells)

    is_new = len({*cells} - {"", *(cell for row in below for cell in row)}) == len(cells)
    return (
        is_new
        and not numbers(cells)
        and numbers(below[-1]) > 1
        and not BLANKS & {*map(str.casefold, cells)}
    )
