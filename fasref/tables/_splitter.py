"""Split a table's text into rows of cells."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator

from ._errors import FormatError, shown
from ._lines import LINE, line_breaks
from ._pool import Quoted
from ._table import Row, Table, table_of_rows

SPACES = " "
# A spreadsheet would run a cell that starts so; writers put an apostrophe first.
FORMULA = re.compile(r"'*[=+\-@\t\r]")
# The line under the header of a Markdown table.
_is_rule = re.compile(r"(?::?-{3,}:?)?").fullmatch
EXCEL_HINT = re.compile(r'"?sep=(.)"?[\r\n]')
QUOTED = re.compile(r'"((?:[^"]++|"")*+)"')
# networkx ends each line with the attributes as a Python dictionary.
_DICTIONARY = re.compile(r"(\S+)\s+(\S+)\s+(\{.*\})")


class Splitter:
    """Yields the rows that hold something, and keeps the comments that it passes."""

    def __init__(self, text: str, delimiter: str, marks: tuple[str, ...]) -> None:
        self.text, self.delimiter, self.marks = text, delimiter, marks
        self.comments: list[Row] = []
        gap = r"[ \t]+" if delimiter == SPACES else re.escape(delimiter)
        padding = " *" if delimiter == "\t" else r"[ \t]*"
        self._padding = re.compile(padding)
        self._bare = re.compile(rf"(?:(?!{gap})[^\r\n])*")
        self._ending = re.compile(
            rf"{padding}(?:\r\n?|\n|\Z)|({padding * (delimiter != SPACES)}{gap})"
        )

    def rows(self, report: Callable[[int, int], object] | None = None) -> Iterator[Row]:
        offset, line, self.comments = 0, 1, []
        while offset < len(self.text):
            if report and line % 4096 == 0:
                report(offset, len(self.text))
            cells, offset, breaks = self.row_at(offset, line)
            if cells:
                yield Row(line, cells)
            line += breaks

    def row_at(self, offset: int, line: int) -> tuple[list[str], int, int]:
        """The row's cells, or none if it holds nothing; where it ends; and its line breaks."""
        text, match = self.text, LINE.match(self.text, offset)
        assert match is not None
        content, end, breaks, cells = match[1], match.end(), 1, list[str]()
        if content.lstrip().startswith(self.marks) or (line == 1 and EXCEL_HINT.match(text)):
            self.comments.append(Row(line, [content.strip()]))
        elif '"' in content and not self._has_dictionary(content):
            cells, end = self._with_quotes(offset, line)
            breaks = line_breaks(text, offset, end)
        else:
            cells = self.split(content)
            if self.delimiter == SPACES and "#" in cells:
                self.comments.append(Row(line, cells[cells.index("#") :]))
                cells = cells[: cells.index("#")]
            elif cells[1:] and "---" in content and all(map(_is_rule, cells)):
                cells = []
        if not any(cells):
            return [], end, breaks
        return _unguarded(cells) if "'" in text[offset:end] else cells, end, breaks

    def split(self, content: str) -> list[str]:
        if self.delimiter != SPACES:
            return [cell.strip() for cell in content.split(self.delimiter)]
        if match := self._has_dictionary(content):
            return list(match.groups())
        return content.split()

    def _has_dictionary(self, content: str) -> re.Match[str] | None:
        is_possible = self.delimiter == SPACES and content.rstrip().endswith("}")
        return _DICTIONARY.fullmatch(content.strip()) if is_possible else None

    def _with_quotes(self, place: int, line: int) -> tuple[list[str], int]:
        text, cells = self.text, list[str]()
        while True:
            place = _end_of(self._padding, text, place)
            if text.startswith('"', place):
                if not (quoted := QUOTED.match(text, place)):
                    raise FormatError(f"line {line}: a quote that never closes")
                cells.append(Quoted(quoted[1].replace('""', '"')))
                place = quoted.end()
            else:
                start, place = place, _end_of(self._bare, text, place)
                cells.append(text[start:place].strip())
            if not (ending := self._ending.match(text, place)):
                raise FormatError(
                    f"line {line}: {shown(text[place : place + 20])} follows a closing quote; "
                    'write a quote inside a name as ""'
                )
            place = ending.end()
            if not ending[1]:
                return cells, place


def _end_of(pattern: re.Pattern[str], text: str, place: int) -> int:
    return match.end() if (match := pattern.match(text, place)) else place


def _unguarded(cells: list[str]) -> list[str]:
    return [Quoted(c[1:]) if c.startswith("'") and FORMULA.match(c, 1) else c for c in cells]


def split_table(splitter: Splitter, report: Callable[[int, int], object]) -> Table:
    """`report` is told the characters that are done, and their total."""
    return table_of_rows(splitter.rows(report))
