"""A table with a row and a column for each item, whose cells hold wins, chess points or scores."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from fasref.tables._errors import FormatError
from fasref.tables._numbers import number_in
from fasref.tables._table import Column, Table

from ._headings import side_pairs
from ._outcomes import Matches, Tally
from ._verdicts import lead_in

_CROSSES = ("", "x", "xx", "xxx", "×", "\\", "/", "--", "---", "■", "#", ".")
_MARGINS = ("total", "totals", "all", "sum")
_LOSERS = {"loser", "losers", "lost", "losing", "defeated"}


def opponents_in(table: Table) -> tuple[Column, dict[Column, Any]] | None:
    """The column of names, and each opponent's column with its name, if it is such a table."""
    if not table.headings or not 1 < len(table) <= 2 * len(table.columns) + 2:
        return None
    if any(
        not pair.columns[0].is_numeric and not pair.columns[0].heading.isdecimal()
        for pair in side_pairs(table)
    ):
        return None
    for names in sorted(table.columns[:3], key=lambda column: column.is_numeric):
        if len(names.values) < len(table):
            continue
        others = [
            c for c in table.columns if c is not names and c.heading.casefold() not in _MARGINS
        ]
        by_name = {str(name).casefold(): name for name in names.values}
        shared = [c for c in others if c.heading.casefold() in by_name]
        is_corner = names is table.columns[0] and not (
            names.is_numeric and len(shared) < len(table)
        )
        if (
            is_corner
            and 2 * len(shared) >= max(len(others), 1)
            and all(map(_holds_results, shared))
        ):
            # Whoever never lost may lack a column, and whoever never won a row.
            is_square = len(shared) >= len({*by_name} - {*_MARGINS}) and names.heading not in (
                "winner",
                "loser",
            )
            return names, {
                c: by_name.get(c.heading.casefold(), c.heading)
                for c in (shared if is_square else others)
            }
        numbered = [c for c in others if c.heading.isdecimal()]
        if not names.is_numeric and [int(c.heading) for c in numbered] == [
            *range(1, len(table) + 1)
        ]:
            is_crossed = all(
                c.texts[c.ids[row]] in (*_CROSSES, "0") for row, c in enumerate(numbered)
            )
            if is_crossed:
                return names, {c: names.values[names.ids[row]] for row, c in enumerate(numbered)}
    return None


def _holds_results(column: Column) -> bool:
    return all(
        t in _CROSSES or _points(t) is not None or lead_in(t) is not None for t in column.texts
    )


def _points(text: str) -> float | None:
    return number_in(
        {"+": "1", "=": "½"}.get(text, text[:-1] + ".5" if text[1:].endswith("½") else text)
    )


def cross_table_in(table: Table, names: Column, opponents: dict[Column, Any]) -> Matches:
    rows = [names.values[number] for number in names.ids.tolist()]
    items = [
        *dict.fromkeys(
            [*(n for n in rows if str(n).casefold() not in _MARGINS), *opponents.values()]
        )
    ]
    number, drawn = {item: n for n, item in enumerate(items)}, []
    won: dict[tuple[int, ...], float] = {}
    is_by_loser = bool(names.words[:1] and names.words[0] in _LOSERS)
    for column, opponent in opponents.items():
        for row, (name, value) in enumerate(zip(rows, column.ids.tolist(), strict=True)):
            text = column.texts[value]
            if name not in number or text in _CROSSES or (points := _points(text)) == 0:
                continue
            if name == opponent:
                raise FormatError(f"{table.place_of(row)}: {name!r} has a result against itself")
            pair = (number[name], number[opponent])[:: -1 if is_by_loser else 1]
            lead = 1 if points is not None else lead_in(text)
            if lead is None or (points or 0) < 0:
                raise table.fault(column, value, "is neither a number of wins nor a score")
            if lead == 0:
                drawn.append((*pair, 1.0))
            elif lead == lead:
                pair = pair[:: int(lead)]
                won[pair] = won.get(pair, 0) + (points or 1.0)
    # Half a point on both sides is a draw.
    for first, second in [
        p for p in won if p[0] < p[1] and won[p] % 1 == 0.5 == won.get(p[::-1], 0) % 1
    ]:
        won[first, second], won[second, first] = won[first, second] - 0.5, won[second, first] - 0.5
        drawn.append((first, second, 1.0))
    table.used += [names, *opponents]
    table.notes.append(
        f"a cross table, with the {'column' if is_by_loser else 'row'}'s result in each cell"
    )
    return Matches(items, _tally([(*pair, n) for pair, n in won.items()]), _tally(drawn), 0)


def _tally(results: Sequence[Sequence[float]]) -> Tally:
    first, second, counts = np.reshape(results, (-1, 3)).T
    return first.astype(np.int32), second.astype(np.int32), counts
