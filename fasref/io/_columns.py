"""Decide whether an edge list has a header, and which columns hold the ends of the edges."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass

from fasref.core._errors import FormatError
from fasref.core.inputs._headings import (
    is_attribute_word,
    is_counter_word,
    is_heading_word,
    is_list_word,
    is_results_header,
    named_ends,
    word_of,
)

from ._cells import SPACES, Row, filled_width
from ._lists import without_lag
from ._margins import is_entry
from ._names import items_in
from ._reading import Options, weight_name
from ._table import Table, ambiguous
from ._text import shown
from ._values import looks_numeric

_HEADER_OPTIONS = "header=True or False (--header, --no-header)"
ADJACENCY_OPTION = "format='adjacency' (--format adjacency)"
_COLUMNS_OPTION = "columns= (--columns TAIL,HEAD)"


@dataclass(frozen=True)
class ColumnRoles:
    """`names` has one name for each column. `header` is the row to leave out, if any."""

    names: list[str]
    tail: int
    head: int
    is_named: bool
    header: Row | None
    # Whether a head's cell lists any number of names.
    has_lists: bool = False


def layout_of(table: Table, rows: list[Row], options: Options) -> ColumnRoles:
    header = rows[0] if _has_header(rows, options) else None
    body = rows[1:] if header else rows
    width = len(body[0].cells) if body else 2
    names = _header_names(header, body, table) if header else _commented_names(table, width)
    names = names and _with_one_list(names)
    is_named = names is not None
    if names is None:
        width = (
            filled_width(body[0].cells)
            if options.columns is None
            else max(len(r.cells) for r in body)
        )
        names = [""] * max(width, 2)
    given = names
    uses = Counter(names)
    names = [name if name and uses[name] == 1 else f"column{n}" for n, name in enumerate(names, 1)]
    if options.columns is not None:
        tail, head = (column_number(wanted, names) for wanted in options.columns)
        if tail == head:
            raise FormatError(f"tails and heads cannot both come from the column {names[tail]!r}")
    elif is_results_header(given) and not options.bipartite:
        raise FormatError(
            f"line {rows[0].line} heads results, where the first side need not have won; read them "
            f"with `fasref rank` or read_results, or name the ends with {_COLUMNS_OPTION}"
        )
    else:
        ends = named_ends(given) or _task_ends(given, body)
        tail, head = ends or _unnamed_ends(given, body, rows[0].line, is_named)
    has_lists = (
        is_list_word(given[head])
        and options.format is None
        and (options.columns or not named_ends(given))
    )
    return ColumnRoles(names, tail, head, is_named, header, bool(has_lists))


def _with_one_list(names: list[str]) -> list[str]:
    """Last columns `dependency 1`, `dependency 2` are one list that runs on."""
    stems = [re.sub(r"[\W_]*\d+$", "", name) for name in names]
    first = stems.index(stems[-1])
    is_run = 0 < first < len(names) - 1 and len({*stems[first:]}) == 1
    return [*names[:first], stems[-1]] if is_run and is_list_word(stems[-1]) else names


def _task_ends(names: list[str], body: list[Row]) -> tuple[int, int] | None:
    """A column such as depends_on, and the one whose names it uses most."""
    lists = [n for n, name in enumerate(names) if is_list_word(name)]
    if len(lists) != 1:
        return None
    head = lists[0]
    cells = [row.cells[head] for row in body if row.cells[head:]]
    items = [without_lag(item) for cell in cells for item in items_in(cell)]
    listed = {word for item in items for word in (item, *item.split())}

    def uses(n: int) -> int:
        return len(listed & {row.cells[n] for row in body if row.cells[n:]})

    others = [n for n, name in enumerate(names) if n != head and name]
    tail = max(others, key=uses, default=None)
    return None if tail is None or (len(others) > 1 and listed and not uses(tail)) else (tail, head)


def column_number(wanted: str | int, names: list[str]) -> int:
    """From a name or from a position that counts from 1."""
    folded = [name.casefold() for name in names]
    if wanted in names:
        return names.index(str(wanted))
    if str(wanted).casefold() in folded:
        return folded.index(str(wanted).casefold())
    if str(wanted) in map(str, range(1, len(names) + 1)):
        return int(wanted) - 1
    raise FormatError(
        f"there is no column {wanted!r}; give a position from 1 to {len(names)}, "
        f"or one of {', '.join(map(shown, names[:20]))}"
    )


def _has_header(rows: list[Row], options: Options) -> bool:
    if options.header is not None:
        return options.header
    first, body = rows[0].cells, [row.cells for row in rows[1:] if row.cells != rows[0].cells]
    if options.columns and any(isinstance(c, str) and not c.isdigit() for c in options.columns):
        return True
    below = {cell for cells in body for cell in cells}
    if ends := named_ends(first):
        is_reused = any(first[end] in below for end in ends)
        return not is_reused or word_of(first[ends[1]]) in ("target", "to", "loser")
    if (
        any(is_list_word(cell) and cell not in below for cell in first[1:])
        and first[0] not in below
    ):
        return True
    if len(first) > 2 and not first[0]:
        return True
    is_value = is_entry if options.bipartite else looks_numeric
    numeric = [
        n
        for n in range(len(first))
        if body
        and all((is_value if n > 1 else looks_numeric)(c[n]) for c in body if c[n:] and c[n])
        and any(c[n:] and c[n] for c in body)
    ]
    words = [n for n in numeric if first[n] and not is_value(first[n])]
    if words and (len(words) == len(numeric) or not any(map(looks_numeric, first))):
        # A word above numbers may as well be a bad weight on the first line.
        is_edge = (
            words[0] > 1 and not is_attribute_word(first[words[0]]) and bool(below & set(first[:2]))
        )
        return not is_edge and (len(body) > 1 or words[0] > 0 or len(words) > 1)
    if below & set(first[:2]) or any(map(looks_numeric, first)):
        return False
    known = sum(map(is_heading_word, first[:2])) + any(map(is_attribute_word, first[2:]))
    if known >= 2:
        return True
    if (known == 1 and len(body) > 1) or _is_the_only_lone_edge(body):
        doubt = f"({shown(first[0])}, ...) could be a header or an edge"
        raise ambiguous(rows[0].line, doubt, _HEADER_OPTIONS)
    return False


def _is_the_only_lone_edge(body: list[list[str]]) -> bool:
    """The first row shares no node with the others. Does each of the others share one?"""
    uses = Counter(cell for cells in body for cell in cells[:2])
    return len(body) >= 10 and all(max(uses[cell] for cell in cells[:2]) > 1 for cells in body)


def _header_names(header: Row, body: list[Row], table: Table) -> list[str]:
    names = header.cells[: filled_width(header.cells)]
    widths = {filled_width(row.cells) for row in body}
    # R writes row names without a heading.
    is_counted = [row.cells[0] for row in body[:3]] == ["1", "2", "3"][: len(body)]
    if widths == {len(names) + 1} and is_counted and named_ends(names):
        return ["", *names]
    if table.splitter.delimiter == SPACES and widths and max(widths) < len(names):
        # `Source Node  ID` is one heading.
        joined: list[str] = []
        for name in names:
            if joined and name.casefold() in ("node", "id", "name", "vertex"):
                joined[-1] += " " + name
            else:
                joined.append(name)
        return joined
    return names + [""] * (2 - len(names))


def _commented_names(table: Table, width: int) -> list[str] | None:
    """SNAP names the columns in the last comment."""
    if not table.preamble:
        return None
    names = table.splitter.split(table.preamble[-1].lstrip("#%/ "))
    return names if len(names) == width and named_ends(names) else None


def _unnamed_ends(names: list[str], body: list[Row], line: int, is_named: bool) -> tuple[int, int]:
    if len(names) == 2:
        if weight := weight_name(names, "auto"):
            raise ambiguous(line, f"has one column beside {weight!r}, not two", _COLUMNS_OPTION)
        return 0, 1
    columns = [
        [row.cells[n] for row in body if row.cells[n:] and row.cells[n]] for n in range(len(names))
    ]
    if is_named:
        free = [n for n, name in enumerate(names) if not is_attribute_word(name)]
        if len(free) > 2 and is_counter_word(names[free[0]]):
            del free[0]
        if len(free) >= 2 and all(is_entry(cell) for n in free[2:] for cell in columns[n]):
            return free[0], free[1]
        raise ambiguous(
            line, f"does not tell which of {shown(names)} are the ends", _COLUMNS_OPTION
        )
    first, second, third = map(set, columns[:3])
    # As in `a > b`, `1 beats 2`, or triples of subject, relation and object.
    is_sign = bool(third) and not any(char.isalnum() for cell in second for char in cell)
    is_word_between = all(map(looks_numeric, first)) and not any(map(looks_numeric, second))
    recur = first & third and (is_word_between or not all(map(looks_numeric, third)))
    if (is_sign or recur) and not first & second:
        raise ambiguous(line, "seems to have its nodes in columns 1 and 3", _COLUMNS_OPTION)
    if second & third and not first & second and not all(map(looks_numeric, third)):
        raise ambiguous(line, "seems to have its nodes in columns 2 and 3", _COLUMNS_OPTION)
    nodes = first | second
    for row in body:
        if any(cell in nodes and not looks_numeric(cell) for cell in row.cells[2:]):
            options = f"{ADJACENCY_OPTION} if it lists successors, or {_COLUMNS_OPTION}"
            raise ambiguous(row.line, "names a node after its first two", options)
    return 0, 1
