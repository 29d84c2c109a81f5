"""A table of text: find where it starts, and whether it is a matrix or lists edges."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import islice

from fasref.core._errors import FormatError
from fasref.core.inputs._headings import is_attribute_word, is_list_word, named_ends

from ._cells import SAMPLE_ROWS, SPACES, Row, Splitter, filled_width, splitter_for
from ._reading import Options
from ._values import is_plain_integer, looks_numeric

_DELIMITER_NAMES = {
    SPACES: "spaces",
    "\t": "tabs",
    ",": "commas",
    ";": "semicolons",
}


@dataclass
class Table:
    splitter: Splitter
    # The first rows, from the header on if there is one.
    sample: list[Row]
    is_whole: bool
    notes: list[str]
    # A first line of two numbers that may count the nodes and the edges.
    counts: Row | None = None
    preamble: list[str] = field(default_factory=list)

    def rows(self) -> list[Row]:
        if self.is_whole:
            return self.sample
        return self.sample[:1] + [row for row in self.splitter if row.line > self.sample[0].line]

    def says(self, pattern: str) -> bool:
        """Whether a comment above the table matches, as SNAP's and KONECT's do."""
        return any(re.match(pattern, comment, re.IGNORECASE) for comment in self.preamble)


def table_in(text: str, options: Options) -> Table:
    splitter = splitter_for(text, options.delimiter)
    sample = list(islice(splitter, SAMPLE_ROWS))
    mark = _DELIMITER_NAMES.get(splitter.delimiter, repr(splitter.delimiter))
    table = Table(splitter, sample, len(sample) < SAMPLE_ROWS, [f"split at {mark}"])
    if not sample:
        return table
    table.preamble = [row.cells[0] for row in splitter.comments if row.line < sample[0].line]
    if titles := _title_count(sample, options):
        table.notes.append(f"title on line {sample[0].line} skipped")
        del sample[:titles]
    elif options.header is None and (header := _commented_header(table)):
        sample.insert(0, header)
    first, rest = sample[0].cells, sample[1:]
    is_pair = len(first) == 2 and all(map(is_plain_integer, first))
    if options.header and len(first) == 1 and rest and is_plain_integer(first[0]):
        sample[0] = sample[0]._replace(cells=[""] * len(rest[0].cells))
    if is_pair and options.header is None and rest and all(len(row.cells) > 2 for row in rest):
        table.counts = sample.pop(0)
    return table


def _commented_header(table: Table) -> Row | None:
    """An OTU table starts its header with #, as in `#OTU ID`, above rows of a name and numbers."""
    first, splitter = table.sample[0], table.splitter
    if not table.preamble or splitter.delimiter == SPACES or len(first.cells) < 3:
        return None
    comment = splitter.comments[len(table.preamble) - 1]
    names = splitter.split(comment.cells[0].lstrip("#% "))
    is_matrix = looks_numeric(first.cells[1]) and (
        not looks_numeric(first.cells[0]) or "OTU" in names[0]
    )
    fits = len(names) == len(first.cells) and not named_ends(names)
    return comment._replace(cells=names) if is_matrix and fits else None


def _title_count(sample: list[Row], options: Options) -> int:
    """The rows above the header or the data."""
    for place, row in enumerate(sample[:20]):
        is_header = (
            named_ends(row.cells)
            or any(map(is_list_word, row.cells[1:]))
            or (options.columns and set(options.columns) <= set(row.cells))
        )
        if (
            is_header
            and _could_be_titles(sample[:place], row)
            and (named_ends(row.cells) or len(row.cells) == len(sample[-1].cells))
        ):
            return place
    widths = Counter(filled_width(row.cells) for row in sample[len(sample) // 2 :])
    [(usual, _)] = widths.most_common(1)
    count = 0
    while count < len(sample) - 1 and _is_title(sample[count], sample[count + 1 :], usual):
        count += 1
    return count


def _could_be_titles(above: list[Row], header: Row) -> bool:
    """Rows of the header's own shape are more likely edges, unless a blank line follows them."""
    if not above or (above[-1].line + 1 < header.line and len(above) < 3):
        return True
    return all(
        filled_width(row.cells) != filled_width(header.cells) or row.cells[0].endswith(":")
        for row in above
    )


def _is_title(row: Row, below: list[Row], usual: int) -> bool:
    cells = [cell for cell in row.cells if cell]
    if usual < 2 or all(map(looks_numeric, cells)) or not row.cells[0]:
        return False
    # A title does not name a node.
    if any(cells[0] in other.cells[:2] for other in below):
        return False
    width, following = filled_width(row.cells), below[0].cells
    if width == 1:
        is_over_numbers = all(looks_numeric(other.cells[0]) for other in below[-3:])
        is_over_header = not following[0] or any(map(is_attribute_word, following))
        is_prose = " " in cells[0] and not any(" " in other.cells[0] for other in below[-3:])
        return is_over_numbers or is_over_header or is_prose or below[0].line > row.line + 1
    # With spaces as the delimiter, a title has any number of cells.
    is_over_numbers = all(all(map(looks_numeric, other.cells[:2])) for other in below[-3:])
    if not is_over_numbers or any(map(looks_numeric, cells[:1])):
        return False
    return len(below[-1].cells) not in (width, len(row.cells)) and width != usual - 1


def ambiguous(line: int, doubt: str, options: str) -> FormatError:
    return FormatError(f"line {line} {doubt}; settle it with {options}")
