"""An opened file: its text, or the table of a workbook or a Parquet file."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import NamedTuple

from fasref.core._kernels import Kernels
from fasref.core._options import Progress, Report, running
from fasref.tables._delimiters import DELIMITER_NAMES, splitter_for
from fasref.tables._errors import FormatError
from fasref.tables._options import Options
from fasref.tables._splitter import split_table
from fasref.tables._table import Table
from fasref.tables._titles import trimmed, without_footer, without_rules

from ._limits import unpacked_limit
from ._source import Source, content_of, is_sheet
from ._text import WESTERN, decoded

# Characters below which a table is split sooner than the kernels would load.
_SHORT_TEXT = 20_000
# Characters from which reading lasts long enough for a bar.
_LONG_TEXT = 5_000_000


class Reader(NamedTuple):
    """What reading needs of its caller. No field changes the result."""

    kernels: Callable[[], Kernels]
    progress: Progress = None


class Content:
    def __init__(self, path: Source, options: Options, reader: Reader) -> None:
        self.reader, self.text = reader, ""
        # How the text or the table was got, and the doubts about that.
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self.typed: Table | None = None
        content = content_of(path)
        if isinstance(content, bytes) and is_sheet(content):
            self.typed = _typed_table(content, options, reader, self.notes)
            return
        self.text, encoding = decoded(content, options.encoding)
        self.notes += [encoding] * (encoding != "UTF-8")
        if encoding == WESTERN and options.encoding is None:
            self.warnings.append(
                f"not UTF-8, so read as {WESTERN}; if names look wrong, pass encoding= (--encoding)"
            )

    @contextmanager
    def reporting(self) -> Iterator[Report]:
        progress = self.reader.progress
        is_needless = progress is True and len(self.text) < _LONG_TEXT
        with running(None, None if is_needless else progress, "reading") as run:
            yield run.report

    def table(self, options: Options, report: Report) -> Table:
        """The text is let go, since it may be as large as all that is made of it."""
        if self.typed is not None:
            return trimmed(self.typed, options)
        text, size, self.text = without_footer(self.text), len(self.text), ""
        unruled = None if options.delimiter else without_rules(text)
        splitter = splitter_for(unruled or text, "|" if unruled else options.delimiter)
        split = split_table if len(text) < _SHORT_TEXT else self.reader.kernels().split_table
        table = split(splitter, report)
        table.delimiter, table.comments = splitter.delimiter, splitter.comments
        mark = DELIMITER_NAMES.get(splitter.delimiter, repr(splitter.delimiter))
        table.notes.append("between drawn rules" if unruled else f"split at {mark}")
        table.notes += ["the count of rows at the end skipped"] * (len(text) < size)
        return trimmed(table, options)


def _typed_table(data: bytes, options: Options, reader: Reader, notes: list[str]) -> Table:
    is_parquet = data.startswith(b"PAR1")
    module, extra = ("pyarrow.parquet", "parquet") if is_parquet else ("openpyxl", "excel")
    try:
        library = import_module(module)
    except ImportError:
        package = module.partition(".")[0]
        raise FormatError(
            f"this file needs {package}: run `pip install {package}`, or add the extra [{extra}]"
        ) from None
    from ._parquet import parquet_table
    from ._workbook import workbook_table

    limit = unpacked_limit(len(data))
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles that we do not read
            if not is_parquet:
                return workbook_table(library, data, options.sheet, limit, notes)
            notes.append("from Parquet")
            return parquet_table(library, data, limit, reader.kernels())
    except (FormatError, MemoryError):
        raise
    except Exception as error:  # each library has its own errors for damaged data
        raise FormatError(f"the file is damaged or cut short: {error}") from None
