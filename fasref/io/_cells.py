"""Split a table's text into rows of cells."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from fasref.core._errors import FormatError
from fasref.core.inputs._headings import is_list_word, named_ends

from ._text import LINE, line_breaks, numbered_lines, shown
from ._values import looks_numeric

SAMPLE_ROWS = 200
SPACES = " "
# A spreadsheet would run a cell that starts so; writers put an apostrophe first.
FORMULA = re.compile(r"'*[=+\-@\t\r]")
# The line under the header of a Markdown table.
_is_rule = re.compile(r"(?::?-{3,}:?)?").fullmatch
_EXCEL_HINT = re.compile(r'"?sep=(.)"?[\r\n]')
_QUOTED = re.compile(r'"((?:[^"]++|"")*+)"')
# networkx ends each line with the attributes as a Python dictionary.
_DICTIONARY = re.compile(r"(\S+)\s+(\S+)\s+(\{.*\})")


class Quoted(str):
    """A cell that stood in quotes, so it is neither a comment nor a repeated header."""


class Row(NamedTuple):
    line: int
    offset: int
    cells: list[str]


class Splitter:
    """Yields the rows that hold something, and keeps the comments that it passes."""

    def __init__(self, text: str, delimiter: str, marks: tuple[str, ...]) -> None:
        self.text, self.delimiter, self.marks = text, delimiter, marks
        self.comments: list[Row] = []
        gap = r"[ \t]+" if delimiter == SPACES else re.escape(delimiter)
        self._padding = re.compile(" *" if delimiter == "\t" else r"[ \t]*")
        self._bare = re.compile(rf"(?:(?!{gap})[^\r\n])*")
        self._ending = re.compile(rf"[ \t]*(?:\r\n?|\n|\Z)|({' *' * (delimiter != SPACES)}{gap})")

    def __iter__(self) -> Iterator[Row]:
        text, offset, line = self.text, 0, 1
        cells: list[str]
        self.comments = []
        while offset < len(text) and (match := LINE.match(text, offset)):
            content, end, breaks = match[1], match.end(), 1
            if content.lstrip().startswith(self.marks) or (line == 1 and _EXCEL_HINT.match(text)):
                self.comments.append(Row(line, offset, [content.strip()]))
                cells = []
            elif '"' in content and not self._has_dictionary(content):
                cells, end = self._with_quotes(offset, line)
                breaks = line_breaks(text, offset, end)
            else:
                cells = self.split(content)
                if self.delimiter == SPACES and "#" in cells:
                    self.comments.append(Row(line, offset, cells[cells.index("#") :]))
                    cells = cells[: cells.index("#")]
                elif cells[1:] and "---" in content and all(map(_is_rule, cells)):
                    cells = []
            if any(cells):
                yield Row(line, offset, _unguarded(cells) if "'" in text[offset:end] else cells)
            offset, line = end, line + breaks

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
                if not (quoted := _QUOTED.match(text, place)):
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


def filled_width(cells: list[str]) -> int:
    width = len(cells)
    while width and not cells[width - 1]:
        width -= 1
    return width


def splitter_for(text: str, delimiter: str | None, *, ragged: bool = False) -> Splitter:
    marks = comment_marks(text)
    if delimiter is None and (declared := _EXCEL_HINT.match(text)):
        delimiter = declared[1]
    if delimiter is not None:
        return Splitter(text, delimiter, marks)
    # Of equally good delimiters the first wins, being the least likely inside a name.
    candidates = [Splitter(text, mark, marks) for mark in ("\t", ";", ",", "|", SPACES)]
    if ragged:
        bare = _QUOTED.sub("", "\n".join(line for _, line in numbered_lines(text[:100_000], marks)))
        return next((found for found in candidates if found.delimiter in bare), candidates[-1])
    return max(candidates, key=_fit)


def comment_marks(text: str) -> tuple[str, ...]:
    """How comments start. If names such as #tag, %1 or //lib:net occur, a space must follow."""
    start, marks = text[:100_000], list[str]()
    for mark in "#", "%", "//":
        # Such names show in a later column too, where no comment starts.
        later = r"^[ \t]*+(?![#%]\s|##|%%|//\s)[^\s,;][^\r\n]{0,300}?"
        later += rf"(?:[,;\t|>] ?|(?<![^\S ] ) ){mark}[\w:]"
        is_label = mark == "//" and re.search(r"^[ \t]*+//[\w./-]*+:[\w.]", start, re.MULTILINE)
        is_name = mark in start and (
            is_label or re.search(later, start.replace("\r", "\n"), re.MULTILINE)
        )
        marks += [f"{mark} ", f"{mark}\t", mark + mark[0]] if is_name else [mark]
    return tuple(marks)


def _fit(splitter: Splitter) -> tuple[bool, bool, float]:
    rows: list[list[str]] = []
    # Another delimiter may explain stray quotes; if none does, the error comes again.
    with suppress(FormatError):
        rows.extend(row.cells for row in islice(splitter, SAMPLE_ROWS))
    # Half a pair of quotes in a cell means that the mark stood inside a quoted name.
    split = [cells for cells in rows if len(cells) > 1 and not any(map(_is_torn, cells))]
    if not split or (splitter.delimiter == "," and _are_decimal_commas(rows)):
        return False, False, 0.0
    # Under such a heading a list may run on, so that the rows are uneven.
    if (
        splitter.delimiter != SPACES
        and is_list_word(rows[0][-1])
        and _is_header(rows[0], len(rows[0]))
    ):
        return True, True, 2.0
    width, count = Counter(map(len, split)).most_common(1)[0]
    share = count / len(rows)
    is_named = share >= 0.5 and any(_is_header(cells, width) for cells in split[:10])
    if splitter.delimiter != SPACES:
        return is_named, len(split) >= len(rows) / 2, share
    if all(cells[-1].startswith("{") for cells in rows):
        return True, True, 1.0
    # Titles and names have spaces too, so another mark needs only half of the rows.
    return is_named and "\t" not in splitter.text[:1000], False, min(share, 0.49)


def _is_torn(cell: str) -> bool:
    is_split_at_edge = cell.endswith('"') and cell.count('"') == 1 and not cell[-2:-1].isdigit()
    return is_split_at_edge and not isinstance(cell, Quoted)


def _is_header(cells: list[str], width: int) -> bool:
    is_whole = not any(mark in cell for cell in cells for mark in ",;\t|")
    return (
        len(cells) == width
        and is_whole
        and bool(named_ends(cells) or any(map(is_list_word, cells[1:])))
    )


def _are_decimal_commas(rows: list[list[str]]) -> bool:
    """As in `a b 0,5`, which the comma would split into `a b 0` and `5`."""
    lines = [",".join(cells).split() for cells in rows if len(cells) > 1]
    return all(
        len(words) == 3 and "," not in words[0] + words[1] and looks_numeric(words[2])
        for words in lines
    )
