"""Excel workbooks and Parquet tables. Each becomes CSV text, so that one set of rules reads all."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any
from xml.parsers import expat

from fasref.core._errors import FormatError

from ._limits import MAX_DEPTH, check_unpacked, unpacked_limit
from ._reading import chosen
from ._text import shown
from ._write_table import cell

# A formula that no spreadsheet has computed yet has no value, and would read as a blank.
_WITHOUT_VALUE = re.compile(rb'<c r="(\w+)"[^>]*><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')


def sheet_text(data: bytes, sheet: str | int | None) -> tuple[str, str]:
    """The CSV text, and a note on where it came from."""
    is_parquet = data.startswith(b"PAR1")
    module, extra = ("pyarrow.parquet", "parquet") if is_parquet else ("openpyxl", "excel")
    try:
        library = import_module(module)
    except ImportError:
        package = module.partition(".")[0]
        raise FormatError(
            f"this file needs {package}: run `pip install {package}`, or add the extra [{extra}]"
        ) from None
    limit = unpacked_limit(len(data))
    with _damage_named():
        if is_parquet:
            return _joined(_parquet_lines(library, data, limit), limit), "from Parquet"
        _check_workbook(data, limit)
        return _workbook_text(library, data, sheet, limit)


@contextmanager
def _damage_named() -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles that we do not read
            yield
    except (FormatError, MemoryError):
        raise
    except Exception as error:  # each library has its own errors for damaged data
        raise FormatError(f"the file is damaged or cut short: {error}") from None


def _joined(lines: Iterable[str], limit: int) -> str:
    text = io.StringIO()
    for line in lines:
        text.write(line)
        check_unpacked(text.tell(), limit)
    return text.getvalue()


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


def _workbook_text(
    openpyxl: Any, data: bytes, sheet: str | int | None, limit: int
) -> tuple[str, str]:
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)

    def rows_of(page: Any) -> Iterator[tuple[Any, ...]]:
        page.reset_dimensions()  # which some programs get wrong
        return page.iter_rows(values_only=True)

    names = [page.title for page in book.worksheets]
    filled = [page.title for page in book.worksheets if any(row for row in rows_of(page))]
    title = filled[0] if sheet is None and len(filled) == 1 else chosen(sheet, names, "sheet")
    page = book[title]
    with page._get_source() as source:
        for formula in _WITHOUT_VALUE.finditer(source.read()):
            if b't="str"' not in formula[0]:
                raise FormatError(
                    f"the formula in {formula[1].decode()} has no value yet; open and save the "
                    "workbook in a spreadsheet program"
                )
    rows, width, size = [], 0, 0
    for row in rows_of(page):
        check_unpacked(size := size + len(row) + 1, limit)
        rows.append({at: cell(value, ",") for at, value in enumerate(row) if value is not None})
        width = max(width, max(rows[-1], default=0) + 1)
    first = min((min(row) for row in rows if row), default=0)
    check_unpacked(len(rows) * (width - first), limit)
    lines = (",".join(row.get(at, "") for at in range(first, width)) + "\n" for row in rows)
    others = f", not {', '.join(shown(n) for n in filled if n != title)}" * (filled != [title])
    return _joined(lines, limit), f"from the sheet {shown(title)}{others}"


def _parquet_lines(parquet: Any, data: bytes, limit: int) -> Iterator[str]:
    import pyarrow as pa
    from pyarrow import csv

    file = parquet.ParquetFile(io.BytesIO(data))
    groups = map(file.metadata.row_group, range(file.num_row_groups))
    check_unpacked(sum(group.total_byte_size for group in groups), limit)
    check_unpacked(file.metadata.num_rows * file.metadata.num_columns, limit)
    # pandas stores its index last, and a table has its row names first.
    index = (file.schema_arrow.pandas_metadata or {}).get("index_columns", [])
    names = sorted(file.schema_arrow.names, key=lambda name: name not in index)
    yield ",".join("" if n.startswith("__index_") else cell(n, ",") for n in names) + "\n"
    for batch in file.iter_batches(4096):
        columns = [batch.column(name) for name in names]
        for at, column in enumerate(columns):
            if pa.types.is_nested(column.type):
                columns[at] = pa.array([", ".join(map(str, v or ())) for v in column.to_pylist()])
        options = csv.WriteOptions(include_header=False)
        csv.write_csv(pa.table(columns, names), out := io.BytesIO(), options)
        yield out.getvalue().decode()
