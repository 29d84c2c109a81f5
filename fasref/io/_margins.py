"""What stands around a matrix: its labels, and the columns and rows that are not its entries."""

from __future__ import annotations

import re
from itertools import pairwise

from fasref.core.inputs._headings import is_counter_word, is_heading_word, word_of

from ._cells import Row
from ._reading import Options
from ._table import ambiguous
from ._text import shown
from ._values import is_plain_number, looks_numeric

MARKS = {"": "0", "-": "0", "false": "0", "true": "1", "no": "0", "yes": "1", "x": "1"}
MARKS |= {"absent": "0", "present": "1", "+": "1", "✓": "1"}
_is_total = re.compile(
    r"(?:row|col|column|grand)?(?:totals?|sums?|summe|gesamt)(?:count|abundance)?|richness"
    r"|mean|average|median"
).fullmatch
_METADATA = """
    lat latitude lon long lng longitude elevation altitude area depth ph temperature salinity year
    month date distance easting northing temp moisture humidity rainfall precipitation slope aspect
""".split()  # noqa: SIM905


def is_entry(cell: str) -> bool:
    return bool(looks_numeric(cell.strip())) or cell.lower() in (*MARKS, "na", "nan")


def is_numbered_header(top: list[str], below: list[list[str]]) -> bool:
    """A corner and then years, or the rising numbers of plots."""
    if (
        len(top) < 3
        or looks_numeric(top[0])
        or not all(c.isdecimal() and len(c) < 9 for c in top[1:])
    ):
        return False
    numbers = [int(cell) for cell in top[1:]]
    are_years = all(1800 <= number <= 2200 for number in numbers) and len({*numbers}) == len(
        numbers
    )
    rise = all(a < b for a, b in pairwise(numbers)) and numbers[0] > 0
    is_binary = all(MARKS.get(c.lower(), c) in "01" for cells in below for c in cells[1:])
    return are_years or (rise and (is_heading_word(top[0]) or is_binary))


def has_labels(rows: list[Row], options: Options) -> tuple[bool, bool]:
    """Whether the first row and the first column hold labels."""
    top, last = rows[0].cells, rows[-1].cells
    has_names = not all(looks_numeric(row.cells[0]) or not row.cells[0] for row in rows[1:])
    has_header = options.header
    if has_header is None:
        is_cornered = not top[0] or len(top) == len(last) - 1
        has_header = len(rows) > 1 and (is_cornered or not all(map(is_entry, top[has_names:])))
        has_header |= has_names and top[1:] == [row.cells[0] for row in rows[1:]]
        has_header |= is_numbered_header(top, [row.cells for row in rows[1:]])
        if not has_header and has_names and options.bipartite and _rises(top[1:]):
            doubt = "could number the columns, or hold counts"
            raise ambiguous(rows[0].line, doubt, "header=True or False (--header, --no-header)")
    if has_header and not has_names:
        is_square_with_corner = not options.bipartite and len(top) == len(rows)
        is_counted = len({row.cells[0] for row in rows}) == len(rows)
        is_corner = is_heading_word(top[0]) or is_counter_word(top[0]) or word_of(top[0]) == "year"
        has_names = (
            not top[0]
            or len(top) < len(last)
            or is_square_with_corner
            or (
                options.bipartite and is_counted and (is_corner or len(rows) > 3) and top[0] != "V1"
            )
        )
    return has_header, has_names


def _rises(cells: list[str]) -> bool:
    are_numbers = len(cells) > 2 and all(cell.isdecimal() and len(cell) < 9 for cell in cells)
    return are_numbers and all(0 < int(a) < int(b) for a, b in pairwise(cells))


def without_extras(
    names: list[str], body: list[Row], skip: int, options: Options, warnings: list[str]
) -> tuple[list[str], list[Row]]:
    """Leave out totals and, beside presences, columns that describe the rows."""
    row_names = {row.cells[0] for row in body}
    totals = [row for row in body if skip and _is_total(word_of(row.cells[0]))]
    # pandas calls its margins "All", as a species might be.
    if skip and body and body[-1].cells[0] == "All" and _sums_up([r.cells for r in body]):
        totals.append(body[-1])
    # In a graph, only a last row can be told from a node that is called "total" or "sum".
    if not options.bipartite:
        totals = [row for row in totals if row is body[-1] and _sums_up([r.cells for r in body])]
    body = [row for row in body if not any(row is total for total in totals)]
    columns = [
        [row.cells[at] if at < len(row.cells) else "" for row in body]
        for at in range(skip, skip + len(names))
    ]
    is_node = row_names - {row.cells[0] for row in totals}
    extra = {
        at for at, name in enumerate(names) if _is_total(word_of(name)) and name not in is_node
    }
    if names[-1] == "All" and "All" not in is_node and _sums_up([["", *c] for c in columns]):
        extra.add(len(names) - 1)
    if options.bipartite:
        extra |= _describing(names, columns, extra)
    gone = [f"the row {shown(row.cells[0])}" for row in totals]
    gone += [f"the column {shown(names[at])}" for at in sorted(extra)]
    if gone:
        warnings.append(f"left out, as totals or descriptions: {', '.join(gone)}")
    elif options.bipartite and skip:
        for what, lines in ("column", columns), ("row", [row.cells[skip:] for row in body]):
            if len(lines) > 2 and len(lines[0]) > 2 and _sums_up([["", *line] for line in lines]):
                warnings.append(f"the last {what} is the sum of the others; call it Total if it is")
    kept = [
        row._replace(cells=[cell for at, cell in enumerate(row.cells, -skip) if at not in extra])
        for row in body
    ]
    return [name for at, name in enumerate(names) if at not in extra], kept


def _sums_up(lines: list[list[str]]) -> bool:
    """Whether the last line is the sum of the others, after their names."""
    values = [[float(c) if is_plain_number(c) else 0 for c in line[1:]] for line in lines]
    sums = [sum(column) for column in zip(*values[:-1], strict=False)]
    return max(sums, default=0) > 1 and all(
        abs(a - b) <= 1e-9 * b for a, b in zip(sums, values[-1], strict=False)
    )


def _kind_of(cells: list[str]) -> str:
    """Among counts, a column of measurements or of yes and no describes the rows."""
    if cells and all(cell.lower() in ("yes", "no", "true", "false") for cell in cells):
        return "answers"
    fractions = sum(float(cell) % 1 != 0 for cell in cells if is_plain_number(cell))
    return "fractions" if 2 * fractions > len(cells) else "whole"


def _describing(names: list[str], columns: list[list[str]], totals: set[int]) -> set[int]:
    def share(cells: list[str], test: object) -> float:
        filled = [cell for cell in cells if cell]
        return sum(bool(test(cell)) for cell in filled) / max(len(filled), 1)  # type: ignore[operator]

    def is_binary(cell: str) -> bool:
        return MARKS.get(cell.lower(), cell) in ("0", "1", "0.0", "1.0")

    found = set()
    binary = [not any(cells) or share(cells, is_binary) == 1 for cells in columns]
    are_presences = sum(binary) >= max(2, 2 * (len(names) - len(totals)) / 3)
    kinds = [_kind_of(cells) for cells in columns]
    for at, (name, cells) in enumerate(zip(names, columns, strict=True)):
        is_text = any(cells) and share(cells, is_entry) < 0.5
        is_measure = re.split(r"[\W_]", name.casefold())[0] in _METADATA
        # Among zeros and ones, a column that has neither measures something else.
        is_other = are_presences and len(cells) > 2 and not any(map(is_binary, cells))
        is_odd = kinds[at] != "whole" and kinds.count("whole") >= max(3, 3 * len(kinds) / 5)
        if is_text or is_odd or (not binary[at] and (is_measure or is_other)):
            found.add(at)
    return found
