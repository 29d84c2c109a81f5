"""Which column of an edge list is the weight, and what the cells of the other columns mean."""

from __future__ import annotations

import ast
from typing import Any

import numpy as np

from fasref.tables._cell_numbers import numbers_by_code
from fasref.tables._errors import FormatError, ambiguous, not_a_weight, shown
from fasref.tables._numbers import is_presence, looks_numeric, typed_value
from fasref.tables._options import Options
from fasref.tables._pool import Codes, Numbers, Pool, looked_up
from fasref.tables._table import SAMPLE_ROWS, Row, Table, column_number
from fasref.tables._vocabulary import ISOLATED, PRESENCE_MARKS, weight_name

from ._ends import ColumnRoles

_WEIGHT_OPTIONS = "weight=3 or None (--weight 3, --unweighted)"


def attributes_of(
    body: Table, roles: ColumnRoles, options: Options
) -> tuple[dict[Any, Any], str | None]:
    """The columns beside the ends, typed, and the name of the one that weighs the arcs."""
    places = {
        name: n
        for n, name in enumerate(roles.names)
        if n not in (roles.tail, roles.head) and name != ISOLATED
    }
    if list(places) == ["column3"] and all(c[2:] and c[2][:1] == "{" for _, c in body.sample):
        records = [_dictionary(body.row(row)) for row in range(len(body))]
        keys = dict.fromkeys(key for record in records for key in record)
        columns = {key: [record.get(key) for record in records] for key in keys}
        return columns, weight_name(list(columns), options.weight)

    weight = _weight_column(body, roles, places, options)
    columns = {
        name: _weights(body, n, options) if name == weight else _typed(body.pool, body.codes_in(n))
        for name, n in places.items()
    }
    is_guess = options.weight == "auto" and not roles.is_named
    if is_guess and weight and _are_times(np.asarray(columns[weight], dtype=float), body):
        body.notes.append("column 3 taken as timestamps")
        return columns, None
    return columns, weight


def _weight_column(
    body: Table, roles: ColumnRoles, places: dict[str, int], options: Options
) -> str | None:
    if options.weight is None or options.weight in places:
        return weight_name(list(places), options.weight)
    if options.weight != "auto":
        name = roles.names[column_number(options.weight, roles.names)]
        if name not in places:
            raise FormatError(f"the column {name!r} holds nodes, so it cannot be the weight")
        return name
    if roles.is_named:
        found = weight_name(list(places), "auto")
    else:
        is_third = "column3" in places and not body.says(r"%\s*\w+\s+unweighted")
        found = "column3" if is_third and _is_mostly_numeric(body.pool, body.codes_in(2)) else None
        places = dict([*places.items()][:1])
    return found or (_presence_column(body, places) if options.bipartite else None)


def _presence_column(body: Table, places: dict[str, int]) -> str | None:
    """In a long table a row may say that a species is absent, under whatever heading."""

    def says_absent(column: int) -> bool:
        if not body.holds(column, is_presence):
            return False
        codes = body.pool.used(body.codes_in(column))
        numbers = body.pool.numbers[codes]
        words = body.pool.cells(codes[np.isnan(numbers) & (codes > 0)])
        return 0 in numbers or any(PRESENCE_MARKS.get(word.lower()) == "0" for word in words)

    names = [name for name, column in places.items() if says_absent(column)]
    if len(names) > 1:
        doubt = f"has several columns that could tell presence from absence: {shown(names)}"
        raise ambiguous(int(body.lines[0]), doubt, "weight= (--weight NAME)")
    return names[0] if names else None


def _is_mostly_numeric(pool: Pool, codes: Codes) -> bool:
    """A few words among numbers are bad weights; a column of words is a type."""
    used = pool.used(codes)
    others = used[np.isnan(pool.numbers[used]) & (used > 0)]
    is_word = np.zeros(len(pool), dtype=np.bool_)
    is_word[others] = [
        not looks_numeric(cell) and cell.lower().lstrip("-") not in ("nan", "inf")
        for cell in pool.cells(others)
    ]
    filled = np.count_nonzero(codes)
    return bool(filled and filled >= 2 * np.count_nonzero(looked_up(is_word, codes)))


def _weights(body: Table, column: int, options: Options) -> Any:
    """An array, or a list with None where some are blank."""
    codes = body.codes_in(column)
    marks = PRESENCE_MARKS if options.bipartite else {}
    marks = marks | {"na": "0", "nan": "0"} if options.binarize else marks
    numbers = numbers_by_code(body, codes, marks, options.decimal)
    values = looked_up(numbers, codes)
    if len(rows := np.flatnonzero(np.isnan(values) & (codes > 0))):
        raise not_a_weight(body.place_of(int(rows[0])), body.pool.cells(codes[rows[:1]])[0])
    is_blank = np.isnan(values)
    return np.where(is_blank, None, values).tolist() if is_blank.any() else values  # type: ignore[call-overload]


def _typed(pool: Pool, codes: Codes) -> Any:
    """Numbers if all filled cells are numbers, else text. Blank cells become None."""
    used = pool.used(codes)
    numbers = pool.numbers[used]
    if len(codes) > SAMPLE_ROWS and (np.abs(numbers) < 2**53).all():
        values = looked_up(pool.numbers, codes)
        return values.astype(np.int64) if pool.is_integer[used].all() else values
    are_numbers = not np.isnan(numbers[used > 0]).any()
    cells = [(typed_value(c) if are_numbers else c) if c else None for c in pool.take(used)]
    return looked_up(np.array(cells, dtype=object), pool.places(used, codes)).tolist()


def _dictionary(row: Row) -> dict[Any, Any]:
    """networkx ends each line with the attributes as Python writes them."""
    try:
        record = ast.literal_eval("".join(row.cells[2:3]))
    except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        record = None
    if not isinstance(record, dict):
        raise FormatError(f"line {row.line}: {shown(row.cells[-1])} is not a plain dictionary")
    return record


def _are_times(values: Numbers, body: Table) -> bool:
    low, high = values.min(), values.max()
    if len(values) > 2 and low >= 1950 and high <= 2050 and not (values % 1).any():
        raise ambiguous(int(body.lines[0]), "could end in a weight or a year", _WEIGHT_OPTIONS)
    if low >= 19500101 and high <= 20501231:
        return bool(((values % 100 <= 31) & (values % 100 > 0) & (values % 10_000 < 1232)).all())
    # Unix time from 1989 to 2039, in seconds or a fraction of them.
    is_in_range = any(6e8 * unit <= low and high <= 2.2e9 * unit for unit in (1, 1e3, 1e6, 1e9))
    return bool(is_in_range and (values % 10 ** np.floor(np.log10(low) - 1)).any())
