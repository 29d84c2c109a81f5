"""Turn a table of text, JSON records or chess games into columns."""

from __future__ import annotations

import json
import re
from collections.abc import Sequence
from itertools import islice
from typing import Any

from fasref.core._errors import FormatError
from fasref.core.inputs._headings import is_heading_word
from fasref.ranking._ballots import shape_of
from fasref.ranking._columns import Choices, Column, Sheet, number_in
from fasref.ranking._headings import pairs_in

from ._cells import FORMULA, SPACES, Row, filled_width
from ._spans import columns_in
from ._table import Table
from ._text import as_seen, line_at, shown

PGN_TAG = re.compile(r'^\[(\w+) "((?:[^"\\]|\\.)*)"\]', re.MULTILINE)


def sheet_of_table(table: Table, header: bool | None, choices: Choices) -> Sheet:
    if not table.sample:
        raise FormatError("there are no results: the file has no rows")
    top = table.sample[0]
    has_header = _has_header(table, choices) if header is None else header
    width = max(filled_width(row.cells) for row in table.sample[: 1 if has_header else None])
    # R writes row names without a heading.
    headings = top.cells[:width] if has_header else [f"column {n}" for n in range(1, width + 1)]
    if (
        has_header
        and table.sample[1:]
        and all(filled_width(r.cells) > width for r in table.sample[1:])
    ):
        headings = ["", *headings] if table.sample[1].cells[0] == "1" else headings

    def rows() -> Any:
        body = (row for row in table.splitter if row.line >= top.line + has_header)
        return (row for row in body if not has_header or row.cells != top.cells)

    cells = None if table.is_whole else _cells_at_once(table, has_header, len(headings))
    cells = cells or _cells_by_row(list(rows()), len(headings), has_header)
    columns = [Column(name, column, _clean) for name, column in zip(headings, cells, strict=True)]
    notes = ["a table", *table.notes, *["no header"] * (not has_header)]
    return Sheet(columns, lambda n: f"line {next(islice(rows(), n, None)).line}", has_header, notes)


def _clean(cell: str) -> str:
    cell = cell.strip()
    cell = cell[1:] if cell[:1] == "'" and FORMULA.match(cell, 1) else cell
    return str(cell) if cell.isascii() else as_seen(cell).strip()


def _has_header(table: Table, choices: Choices) -> bool:
    top, *below = (row.cells for row in table.sample)
    given = [*(choices.columns or ()), *(choices.scores or ()), choices.winner]
    if any(name in top and not str(name).isdecimal() for name in given):
        return True
    cells = [
        [row[n] if n < len(row) else "" for row in below if row != top] for n in range(len(top))
    ]
    sheet = Sheet([Column(name, column) for name, column in zip(top, cells, strict=True)], str)
    # A heading that is a name below may still head a column of verdicts, as "left" does.
    is_reused = any(
        top[n] in column and not {*column} <= {*top, "tie", "draw"}
        for column in cells for n in range(len(top)) if top[n] and number_in(top[n]) is None
    ) and not any(pair.stem or len(pair.marks[0]) > 2 for pair in pairs_in(sheet))  # fmt: skip
    is_known = any(
        len(c.heading) > 1 or len(top) > 2 for pair in pairs_in(sheet) for c in pair.columns
    )
    is_known = is_known or shape_of(sheet) is not None or sum(map(is_heading_word, top)) > 1
    is_over_numbers = any(
        c.cells and any(c.texts) and c.is_numeric and c.heading and number_in(c.heading) is None
        for c in sheet.columns
    )
    # `Team 1, Team 2` may be the first match.
    recurs = any(top[0] in column or top[-1] in column for column in cells[:2]) and len(top) == 2
    return is_over_numbers or (
        is_known and not is_reused and not (recurs and top[0].casefold() != "winner")
    )


def _cells_by_row(rows: list[Row], width: int, has_header: bool) -> list[Sequence[str]]:
    for line, _, cells in rows:
        if filled_width(cells) > width:
            raise FormatError(
                f"line {line}: expected {width} fields, found {shown(cells)}; put a name that "
                "holds the delimiter in quotes"
            )
    return [[row.cells[n] if n < len(row.cells) else "" for row in rows] for n in range(width)]


def _cells_at_once(table: Table, has_header: bool, width: int) -> Sequence[Sequence[str]] | None:
    """For a long table with even rows, one header and no comments."""
    splitter, top = table.splitter, table.sample[0]
    body, mark = splitter.text[table.sample[has_header].offset :], splitter.delimiter
    body = (body.replace("\r\n", "\n") if "\r" in body else body).rstrip("\n") + "\n"
    heading = splitter.text[top.offset : table.sample[1].offset].strip()
    doubts = ["\r", *[heading] * has_header, *["\t", "  ", " \n", "\n ", " #"] * (mark == SPACES)]
    if len(mark.encode()) > 1 or any(doubt in body for doubt in doubts):
        return None
    comments = [re.escape(start) for start in splitter.marks if start[0] in body]
    if comments and re.search(rf"\n[ \t]*(?:{'|'.join(comments)})", body):
        return None
    return columns_in(body, mark, width)


def sheet_of_games(text: str) -> Sheet:
    games: list[dict[str, Any]] = []
    for tag in PGN_TAG.finditer(text):
        if not games or tag[1] in games[-1]:
            games.append({"at": tag.start()})
        games[-1][tag[1]] = re.sub(r"\\(.)", r"\1", tag[2])
    columns = [
        Column(key, [game.get(key, "") for game in games], _clean)
        for key in ("White", "Black", "Result")
    ]
    return Sheet(columns, lambda n: f"line {line_at(text, games[n]['at'])}", notes=["PGN"])


def sheet_of_records(data: Any) -> Sheet | None:
    """From a list of objects, which may be the one list in an object."""
    lists = (
        [value for value in data.values() if isinstance(value, list)]
        if isinstance(data, dict)
        else [data]
    )
    if (
        len(lists) != 1
        or not isinstance(lists[0], list)
        or not all(isinstance(r, dict) for r in lists[0])
    ):
        return None
    records = lists[0]

    def cell(value: Any) -> str:
        return "" if value is None else value if isinstance(value, str) else json.dumps(value)

    keys = dict.fromkeys(key for record in records for key in record)
    columns = [Column(key, [cell(record.get(key)) for record in records], _clean) for key in keys]
    return Sheet(columns, lambda n: f"record {n + 1}", notes=["JSON records"]) if keys else None
