"""Whether a table is a matrix, or lists edges."""

from __future__ import annotations

import re

from fasref.tables._errors import ambiguous
from fasref.tables._numbers import is_entry, is_presence, looks_numeric
from fasref.tables._options import Options
from fasref.tables._table import SAMPLE_ROWS, Table
from fasref.tables._vocabulary import (
    MARKS,
    PRESENCE_MARKS,
    is_attribute_word,
    is_heading_word,
    is_list_word,
    named_ends,
    word_of,
    words_of,
)

from ._labels import is_numbered_header, mangled_by_r

# What strikes out the diagonal of a cross table.
CROSSES = ("x", "xx", "xxx", "×", "*", "\\", "/", "–", "—", "--", "---", "■", "#")
_is_r_name = re.compile(r"[VX]\d+").fullmatch


def is_matrix(table: Table, options: Options) -> bool:
    if not len(table) or options.columns:
        return False
    top, *below = (row.cells for row in table.sample[:30])
    if _lacks_row_names(table, options):
        return True
    is_value = is_presence if options.bipartite else is_entry
    names = table.only(slice(1, SAMPLE_ROWS)).cells_in(0)
    is_mirrored = len(names) > 1 and names[: len(top) - 1] == top[1 : len(names) + 1]
    if (
        (named_ends(top) or any(map(is_list_word, top)))
        and top[0]
        and not (is_mirrored and len(top) > 2)
    ):
        return False
    if named_ends(top) and not is_mirrored and not all(map(_is_r_name, top[1:])):
        return False
    if options.bipartite and _has_described_rows(top, below, names):
        return True
    if all(looks_numeric(cell) for cells in (top, *below) for cell in cells if cell) and top[0]:
        return _is_bare_matrix(table, options)
    # One stray word among many numbers is a bad cell, and is reported as such.
    entries = [is_value(c) or c.lower() in CROSSES for cells in below for c in cells[1:50]]
    if len(below) < 1 or sum(entries) < 0.8 * len(entries) or not entries:
        return False
    if looks_numeric(top[0]) and len(top) == len(below[0]):
        return False
    headings = {*top}
    if (
        all(
            name in headings or mangled_by_r(name) in headings or word_of(name) == "total"
            for name in names
        )
        and len(set(names)) == len(names) > 1
        and len(top) > 2 - (len(below[0]) > len(top))
    ):
        return True
    if any(map(is_attribute_word, top[1:])) and len(top) < 5:
        return False
    marks = {"0", "1", *(PRESENCE_MARKS if options.bipartite else MARKS)}
    is_binary = all(cell.lower() in marks for cells in below for cell in cells[1:])
    if options.bipartite and len(top) > 2:
        is_long = _heads_an_end(top) or len(set(names)) < len(names)
        return not top[0] or (
            not is_long
            and (
                is_binary
                or len(top) > 3
                or is_numbered_header(top, below)
                or not looks_numeric(top[1])
            )
        )
    return not top[0] and len(top) > 3


def _lacks_row_names(table: Table, options: Options) -> bool:
    """R's write.csv with row.names=FALSE: a header, and below it nothing but entries."""
    top, *below = (row.cells for row in table.sample)
    if (
        len(top) < 3
        or not below
        or not all(top)
        or 3 * sum(map(bool, map(looks_numeric, top))) >= len(top)
    ):
        return False
    if not all(len(cells) == len(top) and all(map(is_entry, cells)) for cells in below):
        return False
    is_generic = all(map(_is_r_name, top))
    if not is_generic and (named_ends(top) or any(map(is_attribute_word, top))):
        return False
    is_binary = all(cell in ("0", "1") for cells in below for cell in cells)
    if options.bipartite:
        return is_binary or (is_generic and len(top) > 3) or _are_counts(top, below)
    is_square = len(table) - 1 == len(top)
    has_no_loops = all(cells[n] in ("0", "NA") for n, cells in enumerate(below[: len(top)]))
    return (is_binary and len(below) > 2) or (is_square and (len(top) > 3 or has_no_loops))


def _heads_an_end(top: list[str]) -> bool:
    """Whether the second heading is that of a long table. `site1` before `site2` is not."""
    if len(top) > 4 and not any(map(is_attribute_word, top[2:])):
        return False
    return is_heading_word(top[1]) and words_of(top[1])[:-1] != (words_of(top[2])[:-1] or None)


def _are_counts(top: list[str], below: list[list[str]]) -> bool:
    """Ids in a list of edges would have headings that say so, or be larger and hardly ever 0."""
    if len(top) < 4 or any(map(is_heading_word, top[:2])):
        return False
    ids, others = (
        [len(c) for cells in below for c in cells[part]] for part in (slice(2), slice(2, None))
    )
    zeros = sum(cell == "0" for cells in below for cell in cells[:2])
    return 10 * zeros > len(below) or max(ids) <= max(others)


def _has_described_rows(top: list[str], below: list[list[str]], names: list[str]) -> bool:
    """A row for each plot, with text about it beside two or more columns of entries."""
    columns = list(zip(*(cells for cells in below if len(cells) == len(top)), strict=True))[1:]
    entries = [
        name for name, cells in zip(top[1:], columns, strict=False) if all(map(is_presence, cells))
    ]
    species = [name for name in entries if not is_attribute_word(name)]
    is_long = len(top) < 3 or _heads_an_end(top) or len(set(names)) < len(names)
    return (
        not is_long
        and len(entries) < len(columns)
        and len(species) > 1
        and not any(map(looks_numeric, top[:2]))
    )


def _is_bare_matrix(table: Table, options: Options) -> bool:
    rows = [row.cells for row in table.sample]
    width = len(rows[0])
    if width < 3 or any(len(cells) != width for cells in rows[:3]):
        return False
    is_binary = all(cell in ("0", "1", "0.0", "1.0") for cells in rows[:30] for cell in cells)
    if options.bipartite:
        return is_binary or width > 4
    if not (len(table) == width or min(width, len(table)) >= SAMPLE_ROWS):
        return False
    if is_binary or width > 4:
        return True
    if all(len(cells) == width and not cells[n].strip("0.") for n, cells in enumerate(rows)):
        doubt = "could start a matrix or a list of edges"
        raise ambiguous(table.sample[0].line, doubt, "format= (--format) matrix or edges")
    return False
