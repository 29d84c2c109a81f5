"""Trim a table to its header and its rows: titles, rules, empty columns and comments."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import replace

from ._errors import shown
from ._numbers import is_plain_integer, looks_numeric
from ._options import Options
from ._splitter import SPACES, Splitter
from ._table import Row, Table, filled_width
from ._vocabulary import is_attribute_word, is_list_word, named_ends

# A line that a database's shell draws, and the count of rows that it prints at the end.
_RULE = re.compile(
    r"^[ \t]*+(?:[|+]?[-=]++\+[-=+|]++|[\u2500-\u257f]{5,})[ \t]*+\r?$", re.MULTILINE
)
_FOOTER = re.compile(
    r"^\(?\d+ rows?(?:\)| in set.*| affected\)| selected\.)\s*(?:Time: .*\s*)?\Z", re.MULTILINE
)


def without_footer(text: str) -> str:
    found = _FOOTER.search(text, max(len(text) - 200, 0))
    return text[: found.start()] if found else text


def without_rules(text: str) -> str | None:
    """A ruled table as cells between bars, on the same lines. None if the text is no such table."""
    if not _RULE.search(text, 0, 2000):
        return None
    above, *boxes = _RULE.split(text)
    if not above.strip() and len(boxes) > 2:
        # Below its headings, the first box may have a line of types.
        heading, _, rest = boxes[0].lstrip("\r\n").partition("\n")
        boxes[0] = "\n" + heading + "\n" * (1 + rest.count("\n"))
    return re.sub("[│┃║]", "|", "".join([above, *boxes]))


def trimmed(table: Table, options: Options) -> Table:
    if not len(table):
        return table
    if table.says_header is None and (titles := _title_count(table.sample, options)):
        table.notes.append(f"title on line {table.lines[0]} skipped")
        table = table.only(slice(titles, None))
    elif options.header is None and (header := _commented_header(table)):
        table = table.with_first_row(*header)
    table = _without_sizes(table, options)
    _account_for_comments(table)
    # Positions that the user gives count the file's own columns.
    if any(str(column).isdecimal() for column in options.columns or ()):
        return table
    empty = 0
    while empty < table.width - 1 and not table.codes[0, empty] and not table.codes[:, empty].any():
        empty += 1
    if not empty:
        return table
    table.notes.append("empty columns at the left skipped")
    return replace(table, codes=table.codes[:, empty:], widths=table.widths - empty)


def _without_sizes(table: Table, options: Options) -> Table:
    """A first line may give the size of what follows."""
    (line, first), *rest = table.sample
    if not rest or not all(map(is_plain_integer, first)):
        return table
    if options.header and len(first) == 1:
        return table.only(slice(1, None)).with_first_row(line, [""] * len(rest[0].cells))
    if options.header is None and len(first) == 2 and all(len(row.cells) > 2 for row in rest):
        table.notes.append(f"counts on line {line} skipped")
        return replace(table.only(slice(1, None)), counts=Row(line, first))
    return table


def _account_for_comments(table: Table) -> None:
    """Count those among the rows, and warn of any that would fit as a row, as `#1 Ann,Bo` does."""
    splitter = Splitter("", table.delimiter or SPACES, ())
    inner = [row for row in table.comments if row.line >= table.lines[0]]
    names = {cell for row in table.sample for cell in row.cells}
    fitting = [
        row
        for row in table.comments
        if len(cells := splitter.split(row.cells[0])) == table.widths[-1] > 1
        if not named_ends(cells)
        # After `# `, it takes a name that the table has to tell a row from prose.
        if cells[0].lstrip("#%/")[:1].strip() or (table.delimiter != SPACES and names & {*cells})
    ]
    if inner:
        table.notes.append(
            f"{len(inner):,} comments among the rows, the first on line {inner[0].line}"
        )
    if fitting:
        table.warnings.append(
            f"{len(fitting):,} lines were skipped as comments, but look like rows, such as line "
            f"{fitting[0].line}, {shown(fitting[0].cells[0])}; put its first name in quotes to "
            "keep it"
        )


def _commented_header(table: Table) -> Row | None:
    """An OTU table starts its header with #, as in `#OTU ID`, above rows of a name and numbers."""
    first = table.sample[0].cells
    if not table.preamble or table.delimiter in (None, SPACES) or len(first) < 3:
        return None
    comment = table.preamble[-1]
    names = [name.strip() for name in comment.cells[0].lstrip("#% ").split(table.delimiter)]
    is_matrix = looks_numeric(first[1]) and (not looks_numeric(first[0]) or "OTU" in names[0])
    if not is_matrix or len(names) != len(first) or named_ends(names):
        return None
    table.comments.remove(comment)
    return Row(comment.line, names)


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
