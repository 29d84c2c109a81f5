"""Which columns of an edge list hold the ends of the edges."""

from __future__ import annotations

import itertools
import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from fasref.tables._errors import FormatError, ambiguous, shown
from fasref.tables._header import has_header
from fasref.tables._names import items_in
from fasref.tables._numbers import is_entry, is_presence, looks_numeric
from fasref.tables._options import Options
from fasref.tables._pool import Codes
from fasref.tables._splitter import SPACES, Splitter
from fasref.tables._table import SAMPLE_ROWS, Row, Table, column_number, filled_width
from fasref.tables._vocabulary import (
    is_attribute_word,
    is_counter_word,
    is_list_word,
    is_results_header,
    named_ends,
    qualified_ends,
    weight_name,
)

from ._lists import without_lag

ADJACENCY_OPTION = "format='adjacency' (--format adjacency)"
_COLUMNS_OPTION = "columns= (--columns TAIL,HEAD)"


@dataclass(frozen=True)
class ColumnRoles:
    """`names` has one name for each column."""

    names: list[str]
    tail: int
    head: int
    is_named: bool
    # Whether a head's cell lists any number of names.
    has_lists: bool
    # As in `a b` beside `b c 2.5`.
    has_optional_weights: bool


def roles_of(table: Table, options: Options) -> tuple[ColumnRoles, Table]:
    """The roles, and the rows below the header."""
    is_headed = has_header(table, options)
    body, line = table.below_header() if is_headed else table, int(table.lines[0])
    found = _header_names(table.sample[0], body) if is_headed else _commented_names(table)
    is_optional = not is_headed and options.columns is None and _has_optional_weights(body)
    width = table.width if options.columns else filled_width(table.sample[0].cells)
    given = _with_one_list(found) if found else [""] * max(width, 2 + is_optional)
    uses = Counter(given)
    names = [name if name and uses[name] == 1 else f"column{n}" for n, name in enumerate(given, 1)]
    if options.columns is not None:
        tail, head = (column_number(wanted, names) for wanted in options.columns)
        if tail == head:
            raise FormatError(f"tails and heads cannot both come from the column {names[tail]!r}")
    elif is_results_header(given) and not options.bipartite:
        raise FormatError(
            f"line {line} heads results, where the first side need not have won; read them "
            f"with `fasref rank` or read_results, or name the ends with {_COLUMNS_OPTION}"
        )
    else:
        ends = named_ends(given) or _task_ends(given, body) or qualified_ends(given)
        tail, head = ends or _unnamed_ends(given, body, line, bool(found), options)
    may_list = options.format is None and bool(options.columns or not named_ends(given))
    has_lists = may_list and is_list_word(given[head])
    return ColumnRoles(names, tail, head, bool(found), has_lists, is_optional), body


def _has_optional_weights(body: Table) -> bool:
    """Among numbered nodes, a third number might be a successor."""
    if body.width != 3 or body.widths.min() != 2 or not body.holds(2, looks_numeric):
        return False
    return not any(map(looks_numeric, body.pool.cells(body.pool.used(body.codes[:, :2]))))


def _with_one_list(names: list[str]) -> list[str]:
    """Last columns `dependency 1`, `dependency 2` are one list that runs on."""
    stems = [re.sub(r"[\W_]*\d+$", "", name) for name in names]
    first = stems.index(stems[-1])
    is_run = 0 < first < len(names) - 1 and len({*stems[first:]}) == 1
    return [*names[:first], stems[-1]] if is_run and is_list_word(stems[-1]) else names


def _task_ends(names: list[str], body: Table) -> tuple[int, int] | None:
    """A column such as depends_on, and the one whose names it uses most."""
    lists = [n for n, name in enumerate(names) if is_list_word(name)]
    if len(lists) != 1:
        return None
    head = lists[0]
    cells = {*body.cells_in(head)}
    items = [without_lag(item) for cell in cells for item in items_in(cell)]
    listed = {word for item in items for word in (item, *item.split())}

    def uses(n: int) -> int:
        return len(listed.intersection(body.cells_in(n)))

    others = [n for n, name in enumerate(names) if n != head and name]
    tail = max(others, key=uses, default=None)
    return None if tail is None or (len(others) > 1 and listed and not uses(tail)) else (tail, head)


def _header_names(header: Row, table: Table) -> list[str]:
    body = table.sample
    names = header.cells[: filled_width(header.cells)]
    widths = {filled_width(row.cells) for row in body}
    # R writes row names without a heading.
    is_counted = [row.cells[0] for row in body[:3]] == ["1", "2", "3"][: len(body)]
    if widths == {len(names) + 1} and is_counted and named_ends(names):
        return ["", *names]
    if table.delimiter == SPACES and widths and max(widths) < len(names):
        # `Source Node  ID` is one heading.
        joined: list[str] = []
        for name in names:
            if joined and name.casefold() in ("node", "id", "name", "vertex"):
                joined[-1] += " " + name
            else:
                joined.append(name)
        return joined
    return names + [""] * (2 - len(names))


def _commented_names(table: Table) -> list[str] | None:
    """SNAP names the columns in the last comment."""
    if not table.preamble:
        return None
    splitter = Splitter("", table.delimiter or SPACES, ())
    names = splitter.split(table.preamble[-1].cells[0].lstrip("#%/ "))
    return names if len(names) == table.widths[0] and named_ends(names) else None


def _unnamed_ends(
    names: list[str], body: Table, line: int, is_named: bool, options: Options
) -> tuple[int, int]:
    if len(names) == 2:
        if weight := weight_name(names, "auto"):
            raise ambiguous(line, f"has one column beside {weight!r}, not two", _COLUMNS_OPTION)
        return 0, 1
    if not is_named:
        _refuse_other_ends(body, line, options)
        return 0, 1
    free = [n for n, name in enumerate(names) if not is_attribute_word(name)]
    rest = free[len(free) > 2 and is_counter_word(names[free[0]]) :]
    if not options.bipartite and (pair := _referring_pair(names, body, free, rest[:2])):
        doubt = f"could have {shown(names[pair[0]])} and {shown(names[pair[1]])} as the ends"
        raise ambiguous(line, doubt, _COLUMNS_OPTION)
    free = rest
    is_value = is_presence if options.bipartite else is_entry
    if len(free) >= 2 and all(body.holds(n, is_value) for n in free[2:]):
        return free[0], free[1]
    raise ambiguous(line, f"does not tell which of {shown(names)} are the ends", _COLUMNS_OPTION)


def _referring_pair(
    names: list[str], body: Table, free: list[int], ends: list[int]
) -> tuple[int, int] | None:
    """In a table of nodes one column refers to another, as in `id, name, parent`.

    That casts doubt on the likely `ends` if those two share no value.
    """
    first_rows = body.only(slice(SAMPLE_ROWS))
    values = {n: {*first_rows.cells_in(n)} - {""} for n in free[:20] if names[n]}
    if len(ends) < 2 or not values.get(ends[0], set()).isdisjoint(values.get(ends[1], ())):
        return None
    for key, other in itertools.permutations(values, 2):
        is_key = len(values[key]) == len(first_rows) > 1 and len({key, other} & {*ends}) < 2
        if (
            is_key
            and values[other]
            and values[other] <= values[key]
            and {key, other} & {*ends, free[0]}
        ):
            return key, other
    return None


def _meet(some: Codes, others: Codes) -> bool:
    return bool(np.isin(some, others, kind="table").any())


def _refuse_other_ends(body: Table, line: int, options: Options) -> None:
    """Without a header the ends are the first two columns, unless the values speak against it."""
    pool = body.pool
    first, second, third = (np.setdiff1d(pool.used(body.codes_in(n)), 0, True) for n in range(3))
    is_numeric = [body.holds(n, looks_numeric) for n in range(3)]

    if not _meet(first, second):
        # As in `a > b`, `1 beats 2`, triples of subject, relation and object, and `plot 3 oak`.
        between = [row.cells[1] for row in body.sample if row.cells[1:]]
        is_sign = len(third) and not any(char.isalnum() for cell in between for char in cell)
        is_word = is_numeric[0] and not any(map(looks_numeric, between))
        is_count = options.bipartite and is_numeric[1] and not body.holds(2, is_presence)
        if is_sign or is_count or (_meet(first, third) and (is_word or not is_numeric[2])):
            raise ambiguous(line, "seems to have its nodes in columns 1 and 3", _COLUMNS_OPTION)
        if _meet(second, third) and not is_numeric[2]:
            raise ambiguous(line, "seems to have its nodes in columns 2 and 3", _COLUMNS_OPTION)
    later = pool.used(body.codes[:, 2:])
    later = later[
        np.isin(later, np.append(first, second), kind="table") & np.isnan(pool.numbers[later])
    ]
    if nodes := [
        code for code, cell in zip(later, pool.cells(later), strict=True) if not looks_numeric(cell)
    ]:
        row = np.isin(body.codes[:, 2:], nodes).any(axis=1).argmax()
        ways = f"{ADJACENCY_OPTION} if it lists successors, or {_COLUMNS_OPTION}"
        raise ambiguous(int(body.lines[row]), "names a node after its first two", ways)
