"""Whether a table's first row names its columns. The first rule that has an answer decides."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ._errors import HEADER_OPTIONS, ambiguous, shown
from ._numbers import is_presence, looks_numeric
from ._options import Options
from ._pool import looked_up
from ._table import Table
from ._vocabulary import (
    are_technical,
    is_attribute_word,
    is_heading_word,
    is_list_word,
    named_ends,
    qualified_ends,
    word_of,
    word_set,
    words_of,
)

# Words that say what kind of thing a column holds, as in `table_name` or `page url`.
_KINDS = word_set("name names id url uri key code path file title label number")
# What a row's names may be told apart by: underscores, spaces, capitals, digits, paths, script.
_TRAITS = [
    re.compile(trait).search for trait in ("_", " ", "^[A-Z]", r"\d", r"[./:@]", r"[^\0-\u024f]")
]
# So many rows, each of which meets another, make it unlikely that the first meets none by chance.
_MANY_ROWS = 10


@dataclass
class FirstRow:
    table: Table
    options: Options
    # Whether the reader knows these headings, or None if it has no opinion.
    is_known: bool | None

    @cached_property
    def cells(self) -> list[str]:
        return self.table.sample[0].cells

    @cached_property
    def body(self) -> Table:
        return replace(self.table, notes=[]).below_header()

    @cached_property
    def _sampled(self) -> set[str]:
        return {cell for row in self.body.sample for cell in row.cells}

    def recurs(self, column: int) -> bool:
        """Whether this cell of the first row stands anywhere below."""
        if column >= len(self.cells):
            return False
        code = self.table.codes[0, column]
        return self.cells[column] in self._sampled or bool((self.body.codes == code).any())

    def doubt(self) -> str:
        return f"({shown(self.cells[0])}, ...) could be a header or an edge"

    def warn(self, reading: str) -> None:
        self.table.warnings.append(
            f"{self.table.place_of(0)} {self.doubt()}, and is read as {reading}; "
            f"settle it with {HEADER_OPTIONS}"
        )


def has_header(table: Table, options: Options, is_known: bool | None = None) -> bool:
    first = FirstRow(table, options, is_known)
    verdicts = (rule(first) for rule in RULES)
    return next((verdict for verdict in verdicts if verdict is not None), False)


def stated(first: FirstRow) -> bool | None:
    """The user says so, or names one of its cells as a column. Or else the source says so."""
    options = first.options
    if options.header is not None:
        return options.header
    named = [*(options.columns or ()), *(options.scores or ())]
    named += [cell for cell in first.cells if cell == options.winner]
    if any(isinstance(name, str) and not name.isdigit() for name in named):
        return True
    return first.table.says_header


def known_to_the_reader(first: FirstRow) -> bool | None:
    return first.is_known


def names_the_ends(first: FirstRow) -> bool | None:
    """As `source, target` does. Nodes may be called `start` and `end`, but then they recur."""
    if not (ends := named_ends(first.cells)):
        return None
    recurring = sum(map(first.recurs, ends))
    if not recurring or word_of(first.cells[ends[1]]) in ("target", "to", "loser"):
        return True
    is_header = recurring == 1 and are_technical(*(first.cells[end] for end in ends))
    if recurring == 1:
        first.warn("a header" if is_header else "an edge")
    return is_header


def names_a_list(first: FirstRow) -> bool | None:
    """As `task, depends on` does."""
    lists = [n for n, cell in enumerate(first.cells) if n and is_list_word(cell)]
    return (not all(map(first.recurs, lists)) and not first.recurs(0)) or None


def has_an_empty_corner(first: FirstRow) -> bool | None:
    return (len(first.cells) > 2 and not first.cells[0]) or None


def counts_the_columns(first: FirstRow) -> bool | None:
    """pandas heads columns that have no names with 0, 1 and so on."""
    below = [cell for row in first.body.sample for cell in row.cells[:2]]
    is_counted = first.cells == [*map(str, range(len(first.cells)))]
    return (is_counted and bool(below) and not any(map(looks_numeric, below))) or None


def has_words_above_numbers(first: FirstRow) -> bool | None:
    cells, body = first.cells, first.body
    is_value = is_presence if first.options.bipartite else looks_numeric
    numeric = [
        n
        for n in range(len(cells))
        if body.codes_in(n).any()
        and all(
            (is_value if n > 1 else looks_numeric)(c[n]) for _, c in body.sample if c[n:] and c[n]
        )
        and body.holds(n, is_value if n > 1 else looks_numeric)
    ]
    words = [n for n in numeric if cells[n] and not is_value(cells[n])]
    if not words or (len(words) < len(numeric) and any(map(looks_numeric, cells))):
        return None
    # A word above numbers may as well be a bad weight on the first line.
    if words[0] > 1 and not is_attribute_word(cells[words[0]]) and any(map(first.recurs, (0, 1))):
        return False
    return len(body) > 1 or words[0] > 0 or len(words) > 1


def has_values_that_recur(first: FirstRow) -> bool | None:
    is_data = any(map(looks_numeric, first.cells)) or first.recurs(0) or first.recurs(1)
    return False if is_data else None


def has_the_words_of_headings(first: FirstRow) -> bool | None:
    """As `plant, pollinator` and `Source URL, Target URL` have, unless the rows have them too."""
    cells, below = first.cells, [row.cells for row in first.body.sample]
    if qualified_ends(cells) and not any(map(qualified_ends, below[:20])):
        return True

    def name_kinds(cells: list[str]) -> int:
        return sum(
            bool(_KINDS.intersection(words_of(cell)[-1:])) for cell in cells[:2] if "." not in cell
        )

    # `site2` is no heading above `site3`.
    stems = {cell.rstrip("0123456789") for row in below for cell in row[:2]}
    known = sum(is_heading_word(c) and c.rstrip("0123456789") not in stems for c in cells[:2])
    known += any(map(is_attribute_word, cells[2:]))
    kinds = name_kinds(cells) if not any(map(name_kinds, below)) else 0
    if known >= 2 or kinds == 2:
        return True
    is_bare_header = not below and len(cells) > 2 and first.options.bipartite
    if ((known or kinds) and len(below) > 1) or (is_bare_header and not is_presence(cells[2])):
        raise ambiguous(first.table.sample[0].line, first.doubt(), HEADER_OPTIONS)
    return None


def stands_apart(first: FirstRow) -> bool | None:
    """It shares no node with another row, while all others do, or it looks unlike them."""
    names, ends = first.cells[:2], first.body.codes[:, :2]
    if len(ends) < 2 or len(names) < 2:
        return None
    is_lone = bool((looked_up(np.bincount(ends.ravel()), ends) > 1).any(axis=1).all())
    below = [cell for row in first.body.sample for cell in row.cells[:2]]
    is_unlike = any(
        {bool(trait(name)) for name in names}.isdisjoint(bool(trait(cell)) for cell in below)
        for trait in _TRAITS
    )
    if is_lone and (is_unlike or len(ends) >= _MANY_ROWS):
        raise ambiguous(first.table.sample[0].line, first.doubt(), HEADER_OPTIONS)
    # In a table of presences, a rare species at a poor site is nothing odd.
    is_lone &= min(map(len, names)) > 2 and not first.options.bipartite
    if is_lone or (is_unlike and len(ends) > 2):
        first.warn("an edge")
    return None


RULES: list[Callable[[FirstRow], bool | None]] = [
    stated,
    known_to_the_reader,
    names_the_ends,
    names_a_list,
    has_an_empty_corner,
    counts_the_columns,
    has_words_above_numbers,
    has_values_that_recur,
    has_the_words_of_headings,
    stands_apart,
]
