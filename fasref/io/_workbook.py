"""A sheet of an Excel workbook as a table."""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any
from xml.parsers import expat

from fasref.core._errors import FormatError
from fasref.tables._errors import shown, some_of
from fasref.tables._pool import Quoted
from fasref.tables._table import Row, Table, table_of_rows
from fasref.tables._typed import text_of_cell
from fasref.tables._vocabulary import PLACEHOLDERS

from ._limits import MAX_DEPTH, check_unpacked
from ._reading import chosen

# A cell with a formula: its attributes, the tag of its value if it has one, and that value.
_FORMULA = re.compile(
    rb"<(?:\w+:)?c ([^>]*+)><(?:\w+:)?f\b(?:[^>]*/>|[^>]*+>[^<]*+</[\w:]++>)"
    rb"(<(?:\w+:)?v\b[^>]*+>([^<]*+))?"
)
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]++\d++:[A-Z]++\d++)"')


def workbook_table(
    openpyxl: Any, data: bytes, sheet: str | int | None, limit: int, notes: list[str]
) -> Table:
    _check_workbook(data, limit)
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)

    def rows_of(page: Any) -> Iterator[tuple[Any, ...]]:
        page.reset_dimensions()  # which some programs get wrong
        return page.iter_rows(values_only=True)

    names = [page.title for page in book.worksheets]
    filled = [page.title for page in book.worksheets if any(row for row in rows_of(page))]
    title = filled[0] if sheet is None and len(filled) == 1 else chosen(sheet, names, "sheet")
    others = f", not {some_of([name for name in filled if name != title])}" * (filled != [title])
    notes.append(f"from the sheet {shown(title)}{others}")
    with book[title]._get_source() as source:
        xml = source.read()
    settings = zipfile.ZipFile(io.BytesIO(data)).read("xl/workbook.xml")
    _refuse_formulas_without_values(xml, bool(re.search(rb'fullCalcOnLoad="(?:1|true)"', settings)))

    # By line, the filled cells by column, both from 1.
    rows: dict[int, dict[int, str]] = {}
    size = 0
    for line, row in enumerate(rows_of(book[title]), 1):
        check_unpacked(size := size + len(row) + 1, limit)
        if cells := {
            at: _cell(value) for at, value in enumerate(row, 1) if value not in (None, "")
        }:
            rows[line] = cells
    ranges = [openpyxl.utils.range_boundaries(found.decode()) for found in _MERGED.findall(xml)]
    check_unpacked(sum((x2 - x1 + 1) * (y2 - y1 + 1) for x1, y1, x2, y2 in ranges), limit)
    if merged := _fill_merged(rows, ranges):
        notes.append(f"{merged:,} merged cells repeated")
    first = min(map(min, rows.values()), default=1)
    columns = range(first, max(map(max, rows.values()), default=0) + 1)
    check_unpacked(len(rows) * len(columns), limit)
    return table_of_rows(
        Row(line, [row.get(at, "") for at in columns]) for line, row in rows.items()
    )


def _cell(value: Any) -> str:
    """A cell was never split, so no delimiter or comment can hide in its text."""
    text = text_of_cell(value)
    return Quoted(text) if isinstance(value, str) and text not in PLACEHOLDERS else text


def _refuse_formulas_without_values(xml: bytes, is_stale: bool) -> None:
    """A program that cannot compute writes no value, or 0 and a note to compute on loading."""
    for attributes, tag, value in _FORMULA.findall(xml):
        is_empty_text = tag and b't="str"' in attributes
        if (not value and not is_empty_text) or (is_stale and value == b"0"):
            cell = re.search(r'r="(\w+)"', attributes.decode())
            raise FormatError(
                f"the formula in {cell[1] if cell else 'a cell'} has no value yet; open and save "
                "the workbook in a spreadsheet program"
            )


def _fill_merged(rows: dict[int, dict[int, str]], ranges: list[tuple[int, int, int, int]]) -> int:
    """A merged cell's value holds in all its rows and columns. One alone in its row is a title."""
    count = 0
    for left, top, right, bottom in ranges:
        if left in rows.get(top, ()) and (len(rows[top]) > 1 or left == right):
            count += 1
            for line in rows.keys() & range(top, bottom + 1):
                rows[line].update(dict.fromkeys(range(left, right + 1), rows[top][left]))
    return count


def _check_workbook(data: bytes, limit: int) -> None:
    """Our limits for archives and XML, before a library that has none gets the file."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    # zipfile unpacks no more than a member declares.
    check_unpacked(sum(member.file_size for member in archive.infolist()), limit)
    for name in archive.namelist():
        if name.endswith((".xml", ".rels")):
            _check_xml(archive.read(name), name)


def _check_xml(content: bytes, name: str) -> None:
    depth = 0

    def nest(step: int) -> None:
        nonlocal depth
        if (depth := depth + step) > MAX_DEPTH:
            raise FormatError(f"{name} is nested more than {MAX_DEPTH} levels deep")

    def refuse_entity(entity: str, *_: Any) -> None:
        raise FormatError(f"{name}: the entity {shown(entity)} is refused")

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = lambda *_: nest(1), lambda _: nest(-1)
    parser.EntityDeclHandler = refuse_entity
    parser.Parse(content, True)
