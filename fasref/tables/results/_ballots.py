"""The shapes of a table of ballots."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np

from fasref.tables._errors import FormatError, shown
from fasref.tables._numbers import number_in
from fasref.tables._options import Options
from fasref.tables._pool import Numbers, looked_up
from fasref.tables._table import Column, Table, listed
from fasref.tables._vocabulary import BLANKS

from ._ballot_columns import (
    JUDGES,
    NAME_THEM,
    PLACES,
    POINTS,
    are_ranks,
    choice_columns,
    columns_of_candidates,
    is_aside,
    item_names,
    list_column,
    long_columns,
    ranked_run,
)
from ._outcomes import Ballots, Grid, Order, counts_of, numbers_under

_COUNTS = {"voters", "votes", "count", "counts", "ballots", "respondents", "percent", "share"}
# How an election's or a form's export says that a place on the ballot has no valid choice.
_is_no_choice = re.compile(
    r"(?:under|over)[\W_]?vote[sd]?|skipped(?:[\W_]\w+)?|\(?blank\)?|abstain(?:ed)?|no[\W_](?:answer|choice|selection|vote|preference)"
).fullmatch
_UNFINISHED = ("dnf", "dns", "dsq")


def shape_of(table: Table) -> str | None:
    """The shape of a table of ballots, if it plainly is one."""
    if len(choice_columns(table)) > 1 or list_column(table):
        return "ballots"
    if long_columns(table):
        return "places"
    judges = [c for c in table.columns if {*c.words} & JUDGES and not c.is_numeric]
    if len(judges) > 1 and all(c.by_row(map(bool, c.texts)).sum() <= len(c.values) for c in judges):
        return "judges"
    if not table.headings or not len(table):
        return None
    try:
        items, cells = _grid(replace(table, used=[], warnings=[], notes=[]), [], "ranks")
    except FormatError:
        return None
    # Two columns among others that hold 1 and 2 may as well be scores.
    is_whole = (
        len(items) > 2
        or len(cells) != len(table)
        or sum(c.is_numeric and not is_aside(c) for c in table.columns) == 2
    )
    are_names = all(number_in(str(item)) is None for item in items)
    if any({*c.words} & {*POINTS, "rate", "best", "stars"} for c in table.columns if c.is_numeric):
        return None  # The highest may be the best.
    return "ranks" if are_ranks(cells) and are_names and is_whole else None


def ballots_in(table: Table, shape: str, options: Options) -> Ballots | Grid:
    chosen = [table.column(wanted) for wanted in options.columns or ()]
    texts = [column for column in chosen or table.columns if not column.is_numeric]
    if shape == "places":
        return Ballots(_by_places(table, chosen))
    if shape == "judges" and len(texts) > 1:
        return Ballots(_by_judges(table, texts))
    if shape == "ballots":
        return _by_rows(table, chosen, options)
    (items, cells), sign = _grid(table, chosen, shape), -1 if shape == "ratings" else 1
    if sign > 0 and (cells <= 0).any() and ((cells <= 0).sum(axis=1) != 1).any():
        raise FormatError("some ranks are 0 or less; leave the cell of an unranked item blank")
    table.notes.append(f"ballots as numbers, with the {'lowest' if sign > 0 else 'highest'} best")
    is_by_row = shape != "judges" and len(cells) == len(table)
    counts = counts_of(table, options.weight, _COUNTS) if is_by_row else np.ones(len(cells))
    numbers = np.broadcast_to(np.arange(len(items), dtype=np.int32), cells.shape)
    return Grid(items, numbers, sign * cells, counts)


def _by_rows(table: Table, chosen: list[Column], options: Options) -> Ballots | Grid:
    if len(chosen) < 2 and (column := chosen[0] if chosen else list_column(table)):
        table.used.append(column)
        table.notes.append(f"a ballot in each cell of {column.heading!r}, best first")
        _warn_of_ticks(table, column)
        lists = (re.split("[;>]", str(cell or "")) for cell in _names(table, column))
        orders = _without_repeats(table, ([name.strip() or None for name in row] for row in lists))
        return Ballots(orders, counts_of(table, options.weight, _COUNTS).tolist())
    columns = chosen or choice_columns(table) or columns_of_candidates(table)
    if len(columns) < 2:
        raise FormatError(
            f"expected a column for each choice, found {listed(table.columns)}; {NAME_THEM}"
        )
    table.used += columns
    table.notes.append(f"a ballot in each row, in the order {listed(columns)}")
    number: dict[Any, int] = {None: -1}
    items = np.column_stack(
        [
            c.by_row(
                np.int32(number.setdefault(name, len(number) - 1)) for name in _choices(table, c)
            )
            for c in columns
        ]
    )
    places = np.where(items < 0, np.nan, np.arange(len(columns), dtype=np.float32))
    # Sorting a row by its items brings an item's places together, the first one first.
    by_item = np.argsort(items, axis=1, kind="stable")
    ascending = np.take_along_axis(items, by_item, axis=1)
    rows, before = np.nonzero((ascending[:, 1:] == ascending[:, :-1]) & (ascending[:, 1:] >= 0))
    places[rows, by_item[rows, before + 1]] = np.nan
    _warn_of_repeats(table, len(np.unique(rows)))
    return Grid(list(number)[1:], items, places, counts_of(table, options.weight, _COUNTS))


def _warn_of_ticks(table: Table, column: Column) -> None:
    """A form lists the boxes that were ticked in its own order, so no two such lists disagree."""
    lists = [[name for name in str(cell).split(";") if name] for cell in column.values[:200]]
    pairs = {pair for names in lists for pair in combinations(names[:50], 2)}
    if len({*map(len, lists)}) > 1 and not any(pair[::-1] in pairs for pair in pairs):
        table.warnings.append(
            f"all lists in {column.heading!r} keep one order, as ticked boxes do, but are read as "
            "rankings"
        )


def _by_judges(table: Table, columns: list[Column]) -> Iterator[Order]:
    places = [
        numbers_under(table, c) for c in table.columns if c.is_numeric and PLACES & {*c.words}
    ]
    rows = np.argsort(places[0], kind="stable").tolist() if places else range(len(table))
    table.used += columns
    table.notes.append(f"a ballot in each of {listed(columns)}")
    return _without_repeats(
        table, ([names[row] for row in rows] for names in (_names(table, c) for c in columns))
    )


def _grid(table: Table, chosen: list[Column], shape: str) -> tuple[list[Any], Numbers]:
    """The items, and a row of numbers for each voter. Judges may head the columns instead."""
    judges = [c for c in chosen or table.columns if {*c.words} & JUDGES and c.is_numeric]
    texts = [column for column in table.columns if not column.is_numeric]
    if (
        len(judges) > 1
        and len(texts) == 1
        and len({*_names(table, texts[0])} - {None}) == len(table)
    ):
        table.used += texts
        return _names(table, texts[0]), np.array(
            [numbers_under(table, column) for column in judges]
        )
    columns = chosen or [c for c in table.columns if c.is_numeric and not is_aside(c)]
    if len({column.heading for column in columns}) < max(len(columns), 2):
        raise FormatError(
            f"expected a column of numbers for each item, found {listed(table.columns)}"
        )
    cells = np.column_stack([numbers_under(table, column) for column in columns])
    if not chosen:
        run = ranked_run(cells) if shape == "ranks" else slice(None)
        table.used[-len(columns) :] = columns = columns[run]
        cells = cells[:, run]
        tops = np.nan_to_num(cells).max(axis=0)
        if odd := [
            c
            for c, top in zip(columns, tops, strict=True)
            if top > 5 * max(np.sort(tops)[(len(tops) - 1) // 2], len(tops))
        ]:
            table.warnings.append(
                f"{listed(odd)} are out of scale, but are read as items; {NAME_THEM}"
            )
    return item_names([column.heading for column in columns]), cells


def _by_places(table: Table, chosen: list[Column]) -> list[Order]:
    if not (columns := chosen if len(chosen) == 3 else long_columns(table)):
        raise FormatError(
            "expected headings such as voter, item and rank, or game, team and points"
        )
    judge, item, place = columns
    entries: defaultdict[Any, dict[Any, float]] = defaultdict(dict)
    numbers = numbers_under(table, place, _UNFINISHED)
    if len(unplaced := np.flatnonzero(np.isnan(numbers))):
        table.warnings.append(
            f"{len(unplaced):,} entries have no place, such as "
            f"{place.values[place.ids[unplaced[0]]]!r} at {table.place_of(int(unplaced[0]))}, and "
            "are not compared; give them the last place to count them"
        )
    rows = zip(_names(table, judge), _names(table, item), numbers.tolist(), strict=True)
    for row, (who, what, number) in enumerate(rows):
        if who is None or what is None or what in entries[who]:
            raise FormatError(f"{table.place_of(row)}: a name is missing, or is placed twice")
        entries[who][what] = number
    table.used += columns
    sign, best = (-1, "highest") if {*place.words} <= POINTS else (1, "lowest")
    table.notes.append(f"a ballot for each {judge.heading!r}, the {best} {place.heading!r} best")
    return [
        _by_number((sign * n, name) for name, n in places.items()) for places in entries.values()
    ]


def _by_number(entries: Iterable[tuple[float, Any]]) -> list[list[Any]]:
    ties = defaultdict(list)
    for number, item in entries:
        if number == number:
            ties[number].append(item)
    return [ties[number] for number in sorted(ties)]


def _names(table: Table, column: Column) -> list[Any]:
    names = np.fromiter(_choices(table, column), object, len(column.values))
    return looked_up(names, column.ids).tolist()


def _choices(table: Table, column: Column) -> list[Any]:
    """The column's distinct values, with None for those that name no one."""

    def is_blank(value: Any) -> bool:
        # "None" may be a candidate, as it is spelt like a name.
        text = str(value).casefold()
        return value != value or (text in BLANKS and text != "none") or bool(_is_no_choice(text))

    blanks = [value for value in column.values if is_blank(value)]
    table.notes += [
        note for b in blanks if b and (note := f"{shown(b)} as no choice") not in table.notes
    ]
    return [None if is_blank(value) else value for value in column.values]


def _without_repeats(table: Table, rows: Iterable[Sequence[Any]]) -> Iterator[Order]:
    repeats = 0
    for row in rows:
        names = [name for name in row if name is not None]
        order = [(name,) for name in dict.fromkeys(names)]
        repeats += len(order) < len(names)
        yield order
    _warn_of_repeats(table, repeats)


def _warn_of_repeats(table: Table, repeats: int) -> None:
    if repeats:
        table.warnings.append(f"{repeats:,} ballots name an item twice; its first place counts")
