"""Number the nodes that an edge list names, and check that each is no more than a name."""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from fasref.tables._errors import FormatError, shown
from fasref.tables._names import (
    NEEDS_QUOTES,
    lists_among,
    marked,
    marks_belong_to_names,
    misread,
    placeholders_among,
)
from fasref.tables._numbers import looks_numeric, typed_names
from fasref.tables._options import Options
from fasref.tables._pool import Codes, Flags, Pool, by_appearance, looked_up
from fasref.tables._table import Table
from fasref.tables._vocabulary import PLACEHOLDERS, SPREADSHEET_ERRORS, as_seen, word_of

from ._ends import ADJACENCY_OPTION, ColumnRoles

_AS_IT_IS = "format='edges' (--format edges) takes each cell as one name"


def numbered_nodes(
    body: Table, roles: ColumnRoles, alone: Codes, options: Options
) -> tuple[Any, Codes, Codes]:
    """The names, tails and heads. Integers ascend, and other names go by first appearance."""
    pool, tails, heads = body.pool, body.codes_in(roles.tail), body.codes_in(roles.head)
    names: Any
    if pool.is_integer[tails[:100]].all() and (found := _integers(pool, tails, heads, alone)):
        codes, names, numbers = found
    else:
        codes = by_appearance(len(pool), tails, heads)
        if len(alone):
            codes = np.array([*dict.fromkeys([*codes.tolist(), *alone.tolist()])], dtype=np.int32)
        names = pool.take(codes)
        if options.format is None:
            _check_names(body, roles, codes, names, alone)
        if _are_whole_floats(pool, tails, heads):
            names = [name.removesuffix(".0") for name in names]
            body.notes.append("names such as 1.0 as integers")
        names, numbers = _merged(names, pool.is_quoted[codes], body.notes)
    node_of = np.zeros(len(pool), dtype=np.int32)
    node_of[codes] = numbers
    return names, looked_up(node_of, tails), looked_up(node_of, heads)


def _integers(pool: Pool, *columns: Codes) -> tuple[Codes, Any, Any] | None:
    """The codes, the distinct values, and each code's place among those, if floats hold them."""
    codes = pool.used(*columns)
    values = pool.numbers[codes]
    if not len(codes) or not (pool.is_integer[codes] & (np.abs(values) < 2**53)).all():
        return None
    if (values[1:] > values[:-1]).all():
        return codes, values.astype(np.int64), np.arange(len(codes))
    return codes, *np.unique(values.astype(np.int64), return_inverse=True)


def _are_whole_floats(pool: Pool, *ends: Codes) -> bool:
    """A gap makes pandas write one column of integers as floats."""
    if not len(ends[0]) or sorted(pool.is_integer[end[0]] for end in ends) != [False, True]:
        return False
    integers, floats = map(pool.used, sorted(ends, key=lambda end: not pool.is_integer[end[0]]))
    cells = pool.take(floats)
    return bool(pool.is_integer[integers].all()) and all(re.fullmatch(r"\d+\.0", c) for c in cells)


def _merged(names: list[str], is_quoted: Flags, notes: list[str]) -> tuple[list[Any], Any]:
    """The distinct names, and each one's number. Names that no eye tells apart are one node."""
    if not (joined := "\0".join(names)).isascii() and as_seen(joined) != joined:
        first: dict[str, str] = {}
        spelt = [
            name if quoted else first.setdefault(as_seen(name), name)
            for name, quoted in zip(names, is_quoted.tolist(), strict=True)
        ]
        if joins := len({*names}) - len({*spelt}):
            notes.append(f"{joins:,} names joined to others that look the same")
        names = spelt
    names = typed_names(names)
    are_integers = bool(names) and isinstance(names[0], int)
    if not are_integers and len({*names}) == len(names):
        return names, np.arange(len(names))
    distinct = sorted({*names}) if are_integers else list(dict.fromkeys(names))
    number = {name: place for place, name in enumerate(distinct)}
    return distinct, [number[name] for name in names]


def _check_names(
    body: Table, roles: ColumnRoles, codes: Codes, names: list[str], alone: Codes
) -> None:
    """Refuse a cell that holds more than a name. One that we could have written gets a warning."""
    line, last = body.row(len(body) - 1) if len(body) > 2 else (0, [""])
    if word_of(last[0]) == "total" and names[-2:-1] == last[:1] and looks_numeric(names[-1]):
        body.warnings.append(f"{body.unit} {line} looks like a total, but is read as an edge")
    if not marked(names) and PLACEHOLDERS.isdisjoint(names):
        return
    pool, ends = body.pool, (body.codes_in(roles.tail), body.codes_in(roles.head))
    name_of = np.empty(len(pool), dtype=object)
    name_of[codes] = names
    used = [pool.used(end) for end in ends]
    tails, heads = (dict.fromkeys(name_of[own].tolist()) for own in used)
    bare = [dict.fromkeys(name_of[own[~pool.is_quoted[own]]].tolist()) for own in used]

    def doubt(name: str, what: str) -> str:
        is_name = name_of == name
        row = np.argmax(is_name[ends[0]] | is_name[ends[1]])
        return f"{body.place_of(int(row))}: {shown(name)} looks like {what}"

    for name in sorted(SPREADSHEET_ERRORS & (bare[0].keys() | bare[1].keys())):
        raise FormatError(f"{doubt(name, 'a failed formula')}; mend it, or else {_AS_IT_IS}")
    doubts = [
        (name, "a missing value, but is read as a node; remove its rows, or put it in quotes")
        for name in placeholders_among(*bare)
    ]
    is_ours, declared = roles.names[:2] == ["source", "target"], {*pool.take(alone)}
    # A table of lists has about one row for each node.
    is_chance = len(body) > 2 * len(tails) and marks_belong_to_names(tails, heads)
    for own, others in (heads, tails), (tails, heads):
        for name, is_sure in lists_among(own, others):
            if name in declared:
                continue
            if not is_chance and (is_sure or not is_ours):
                is_last = own is heads and roles.head == 1 == len(roles.names) - 1
                way = ADJACENCY_OPTION if is_last else "a row for each"
                raise FormatError(
                    f"{doubt(name, 'a list of nodes')}, which needs {way}; {_AS_IT_IS}"
                )
            doubts.append((name, "a list of nodes, but is read as one"))
    for name, what in misread(*bare):
        if not is_ours or NEEDS_QUOTES.search(name):
            raise FormatError(
                f"{doubt(name, what)}; leave only the name in the cell, or else {_AS_IT_IS}"
            )
        doubts.append((name, f"{what}, but is read as one name"))
    body.warnings += [doubt(name, what) for name, what in doubts[:3]]
