"""Ballots: as Python's own lists, or in one of four shapes of table."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np

from fasref.core._comparisons import Comparisons, of_ballots
from fasref.core._errors import FormatError
from fasref.core._labels import as_list, number_labels

from ._columns import Choices, Column, Sheet, listed, number_in

_ORDINALS = "first second third fourth fifth sixth seventh eighth ninth tenth".split()  # noqa: SIM905
_PLACES = {"choice", "rank", "ranking", "pref", "preference", "place", "position", "pos", "pick"}
_SUFFIXES = {"st", "nd", "rd", "th", "wahl", "platz", "your"}
_JUDGES = {"voter", "judge", "ballot", "respondent", "reviewer", "rater", "expert", "user", "race"}
_ASIDES = _JUDGES | {"id", "name", "timestamp", "date", "time", "email", "event", "count", "weight"}
_SKIPPED = ("", "undervote", "overvote", "skipped", "blank")


def ballots_of(ballots: Iterable[Any], counts: Iterable[Any] | None) -> Comparisons:
    if isinstance(ballots, str | bytes | Mapping) or not isinstance(ballots, Iterable):
        raise TypeError(
            f"ballots must be a list of orders, not a {type(ballots).__name__}; give how often "
            "each was cast as counts=, and open a file with read_results(path)"
        )
    rows = as_list(ballots) if isinstance(ballots, np.ndarray) else list(ballots)
    times = [1] * len(rows) if counts is None else list(counts)
    if len(times) != len(rows):
        raise ValueError(f"{len(rows):,} ballots need as many counts, not {len(times):,}")
    orders = []
    for place, (ballot, count) in enumerate(zip(rows, times, strict=True)):
        if not isinstance(count, Real) or not 0 <= float(count) < math.inf:
            raise ValueError(
                f"ballot {place} has the count {count!r}; it must be finite and not negative"
            )
        if isinstance(ballot, str | bytes | set | frozenset | Mapping) or not isinstance(
            ballot, Iterable
        ):
            raise TypeError(f"ballot {place} is {ballot!r}; expected a list of items, best first")
        entries = as_list(ballot) if isinstance(ballot, np.ndarray) else ballot
        orders.append([[*e] if isinstance(e, set | frozenset | list) else [e] for e in entries])
        items = [item for tie in orders[-1] for item in tie]
        if len(number_labels(items)[0]) < len(items):
            raise ValueError(f"ballot {place} names {max(items, key=items.count)!r} more than once")
    return of_ballots(orders, [float(count) for count in times])


def shape_of(sheet: Sheet) -> str | None:
    """The shape of a table of ballots, if it plainly is one."""
    if (
        len(_choice_columns(sheet)) > 1
        and len(_choice_columns(sheet)) + (len(sheet.columns) > 2) > 1
    ):
        return "ballots"
    if _long_columns(sheet):
        return "places"
    judges = [c for c in sheet.columns if {*c.words} & _JUDGES and not c.is_numeric]
    if len(judges) > 1 and all(c.by_row(map(bool, c.texts)).sum() <= len(c.values) for c in judges):
        return "judges"
    items = _item_columns(sheet)
    are_named = sheet.has_header and all(number_in(c.heading) is None for c in items)
    if are_named and len(items) > 1 and len(sheet):
        try:
            cells = np.column_stack([Sheet([c], sheet.place_of).numbers(c) for c in items])
        except FormatError:
            return None
        is_in_place = np.sort(cells, axis=1) == np.arange(1, len(items) + 1)
        return (
            "ranks" if (is_in_place.sum(axis=1) == (~np.isnan(cells)).sum(axis=1)).all() else None
        )
    return None


def ballots_in(sheet: Sheet, shape: str, choices: Choices) -> Comparisons:
    if shape == "places":
        orders = _by_places(sheet)
    elif shape == "judges":
        columns = [c for c in sheet.columns if not c.is_numeric]
        sheet.used += columns
        sheet.notes.append(f"a ballot in each of {listed(columns)}, best first")
        orders = _without_repeats(sheet, [_names(column) for column in columns])
    elif shape == "ballots":
        columns = _choice_columns(sheet) or [c for c in sheet.columns if not _is_aside(c)]
        sheet.used += columns
        sheet.notes.append(f"a ballot in each row, in the order {listed(columns)}")
        orders = _without_repeats(sheet, zip(*map(_names, columns), strict=True))
    else:
        columns, sign = _item_columns(sheet), 1 if shape == "ranks" else -1
        sheet.notes.append(
            f"a ballot in each row, with the {'lowest' if sign > 0 else 'highest'} number best"
        )
        rows = zip(*((sign * sheet.numbers(column)).tolist() for column in columns), strict=True)
        orders = [_by_number(zip(row, (c.heading for c in columns), strict=True)) for row in rows]
    if not sheet.used:
        raise FormatError(f"none of {listed(sheet.columns)} holds {shape}")
    is_by_row = shape not in ("places", "judges")
    counts = sheet.counts(choices.weight).tolist() if is_by_row else [1.0] * len(orders)
    return of_ballots(orders, counts)


def _place_in(column: Column) -> int | None:
    """2 for `2nd choice`, `rank_2` and `Second`."""
    words = [word for word in column.words if word not in _PLACES | _SUFFIXES]
    if len(words) == 1 and words[0] in _ORDINALS:
        return _ORDINALS.index(words[0]) + 1
    return int(words[0]) if len(words) == 1 and words[0].isdecimal() else None


def _choice_columns(sheet: Sheet) -> list[Column]:
    found = sorted((c for c in sheet.columns if _place_in(c)), key=lambda c: _place_in(c) or 0)
    if [_place_in(column) for column in found] != list(range(1, len(found) + 1)):
        return []
    # Bare numbers over numbers are items, and `first, second, winner` is a match.
    is_bare = all(len(column.words) == 1 for column in found)
    is_doubtful = any(c.is_numeric and c.words[0].isdecimal() for c in found) or (
        len(found) == 2 < len(sheet.columns)
    )
    return [] if not sheet.has_header or (is_bare and is_doubtful) else found


def _is_aside(column: Column) -> bool:
    return column.heading == "" or bool(column.words and {*column.words} <= _ASIDES)


def _item_columns(sheet: Sheet) -> list[Column]:
    return [column for column in sheet.columns if column.is_numeric and not _is_aside(column)]


def _long_columns(sheet: Sheet) -> tuple[Column, Column, Column] | None:
    """Who judges, what is judged, and its place."""
    places = [c for c in sheet.columns if c.words and {*c.words} <= _PLACES and c.is_numeric]
    judges = [c for c in sheet.columns if {*c.words} & {*_JUDGES, "event"}]
    items = [c for c in sheet.columns if c not in places + judges]
    is_long = len(places) == len(judges) == len(items) == 1
    return (judges[0], items[0], places[0]) if is_long else None


def _by_places(sheet: Sheet) -> list[list[list[Any]]]:
    if not (columns := _long_columns(sheet)):
        raise FormatError("expected three columns, such as voter, item and rank")
    judge, item, place = columns
    entries: defaultdict[Any, dict[Any, float]] = defaultdict(dict)
    rows = zip(
        _names(judge), _names(item), sheet.numbers(place, ("dnf", "dns", "dsq")), strict=True
    )
    for row, (who, what, number) in enumerate(rows):
        if who is None or what is None or what in entries[who]:
            raise FormatError(f"{sheet.place_of(row)}: a name is missing, or is placed twice")
        entries[who][what] = number
    sheet.used += columns
    sheet.notes.append(
        f"a ballot for each {judge.heading!r}, with the lowest {place.heading!r} best"
    )
    return [_by_number((n, name) for name, n in places.items()) for places in entries.values()]


def _by_number(entries: Iterable[tuple[float, Any]]) -> list[list[Any]]:
    ties = defaultdict(list)
    for number, item in entries:
        if number == number:
            ties[number].append(item)
    return [ties[number] for number in sorted(ties)]


def _names(column: Column) -> list[Any]:
    # "None" and "NA" may be candidates only if they are spelt like names.
    names = [
        None
        if value is None or value != value or str(value).casefold() in (*_SKIPPED, "na", "n/a", "-")
        else value
        for value in column.values
    ]
    return [names[number] for number in column.ids.tolist()]


def _without_repeats(sheet: Sheet, rows: Iterable[Sequence[Any]]) -> list[list[list[Any]]]:
    orders, repeats = [], 0
    for row in rows:
        names = [name for name in row if name is not None]
        orders.append([[name] for name in dict.fromkeys(names)])
        repeats += len(orders[-1]) < len(names)
    if repeats:
        sheet.warnings.append(f"{repeats:,} ballots name an item twice; its first place counts")
    return orders
