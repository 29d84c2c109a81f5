"""Tell what separates a table's cells, and how its comments start."""

from __future__ import annotations

import re
from collections import Counter
from contextlib import suppress
from itertools import islice

from ._errors import FormatError
from ._lines import LINE, numbered_lines
from ._numbers import looks_numeric
from ._pool import Quoted
from ._splitter import EXCEL_HINT, QUOTED, SPACES, Splitter
from ._table import SAMPLE_ROWS
from ._vocabulary import is_list_word, named_ends

DELIMITER_NAMES = {SPACES: "spaces", "\t": "tabs", ",": "commas", ";": "semicolons"}


def splitter_for(text: str, delimiter: str | None, *, ragged: bool = False) -> Splitter:
    marks = comment_marks(text)
    if delimiter is None and (declared := EXCEL_HINT.match(text)):
        delimiter = declared[1]
    if delimiter is not None:
        return Splitter(text, delimiter, marks)
    # Of equally good delimiters the first wins, being the least likely inside a name.
    start = _first_lines(text)
    candidates = [Splitter(start, mark, marks) for mark in ("\t", ";", ",", "|", SPACES)]
    if ragged:
        bare = QUOTED.sub("", "\n".join(line for _, line in numbered_lines(text[:100_000], marks)))
        best = next((found for found in candidates if found.delimiter in bare), candidates[-1])
    else:
        best = max(candidates, key=_fit)
    return Splitter(text, best.delimiter, marks)


def _first_lines(text: str) -> str:
    """Enough to tell the delimiter by, however wide the table or long the comments above it."""
    ends = (line.end() for line in LINE.finditer(text) if line[1].strip()[:1] not in "#%")
    fifth = max(islice(ends, 5), default=0)
    if len(text) < fifth + 30_000:
        return text
    return text[
        : max(fifth, text.rfind("\n", 0, fifth + 30_000), text.rfind("\r", 0, fifth + 30_000))
    ]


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
    if splitter.delimiter != SPACES and splitter.delimiter not in splitter.text:
        return False, False, 0.0
    rows: list[list[str]] = []
    # Another delimiter may explain stray quotes; if none does, the error comes again.
    with suppress(FormatError):
        rows.extend(row.cells for row in islice(splitter.rows(), SAMPLE_ROWS))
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
    is_whole = not any(mark in "".join(cells) for mark in ",;\t|")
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
