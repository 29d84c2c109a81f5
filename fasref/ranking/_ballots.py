"""Ballots: as Python's own lists, or in one of four shapes of table."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from fasref.core._comparisons import Comparisons, of_ballots
from fasref.core._digraph import FloatArray
from fasref.core._errors import FormatError
from fasref.core._labels import as_list, number_labels

from ._columns import Choices, Column, Sheet, listed, number_in
from ._headings import side_pairs

_ORDINALS = "first second third fourth fifth sixth seventh eighth ninth tenth".split()  # noqa: SIM905
_PLACES = {"choice", "rank", "ranking", "pref", "preference", "place", "position", "pos", "pick"}
_SUFFIXES = {"st", "nd", "rd", "th", "wahl", "platz", "your"}
_JUDGES = {"voter", "judge", "ballot", "respondent", "reviewer", "rater", "expert", "user", "race"}
_ASIDES = _JUDGES | {"id", "name", "timestamp", "date", "time", "email", "event", "count", "weight"}
_COUNTS = {"voters", "votes", "count", "counts", "ballots", "respondents", "percent", "share"}
_POINTS = {"points", "score", "rating", "pts"}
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
    if len(_choice_columns(sheet)) > 1 or _list_column(sheet):
        return "ballots"
    if _long_columns(sheet):
        return "places"
    judges = [c for c in sheet.columns if {*c.words} & _JUDGES and not c.is_numeric]
    if len(judges) > 1 and all(c.by_row(map(bool, c.texts)).sum() <= len(c.values) for c in judges):
        return "judges"
    if not sheet.has_header or not len(sheet):
        return None
    try:
        items, cells = _grid(replace(sheet, used=[]))
    except FormatError:
        return None
    is_in_place = np.sort(cells, axis=1) == np.arange(1, len(items) + 1)
    are_ranks = (is_in_place.sum(axis=1) == (~np.isnan(cells)).sum(axis=1)).all()
    return "ranks" if are_ranks and all(number_in(str(item)) is None for item in items) else None


def ballots_in(sheet: Sheet, shape: str, choices: Choices) -> Comparisons:
    texts = [column for column in sheet.columns if not column.is_numeric]
    if shape == "places":
        orders = _by_places(sheet)
    elif shape == "judges" and len(texts) > 1:
        orders = _by_judges(sheet, texts)
    elif shape == "ballots":
        orders = _by_rows(sheet)
    else:
        (items, cells), sign = _grid(sheet), -1 if shape == "ratings" else 1
        if sign > 0 and (cells <= 0).any() and ((cells <= 0).sum(axis=1) != 1).any():
            raise FormatError("some ranks are 0 or less; leave the cell of an unranked item blank")
        sheet.notes.append(
            f"ballots as numbers, with the {'lowest' if sign > 0 else 'highest'} best"
        )
        orders = [_by_number(zip(row, items, strict=True)) for row in (sign * cells).tolist()]
    is_by_row = shape not in ("places", "judges") and len(orders) == len(sheet)
    counts = sheet.counts(choices.weight, _COUNTS).tolist() if is_by_row else [1.0] * len(orders)
    return of_ballots(orders, counts)


def _by_rows(sheet: Sheet) -> list[list[list[Any]]]:
    if column := _list_column(sheet):
        sheet.used.append(column)
        sheet.notes.append(f"a ballot in each cell of {column.heading!r}, best first")
        lists = (re.split("[;>]", str(cell or "")) for cell in _names(column))
        return _without_repeats(
            sheet, ([name.strip() or None for name in names] for names in lists)
        )
    columns = _choice_columns(sheet) or [c for c in sheet.columns if not _is_aside(c)]
    if len(columns) < 2:
        raise FormatError(f"expected a column for each choice, found {listed(sheet.columns)}")
    sheet.used += columns
    sheet.notes.append(f"a ballot in each row, in the order {listed(columns)}")
    return _without_repeats(sheet, zip(*map(_names, columns), strict=True))


def _by_judges(sheet: Sheet, columns: list[Column]) -> list[list[list[Any]]]:
    places = [sheet.numbers(c) for c in sheet.columns if c.is_numeric and _PLACES & {*c.words}]
    rows = np.argsort(places[0], kind="stable").tolist() if places else range(len(sheet))
    sheet.used += columns
    sheet.notes.append(f"a ballot in each of {listed(columns)}")
    return _without_repeats(sheet, ([names[row] for row in rows] for names in map(_names, columns)))


def _grid(sheet: Sheet) -> tuple[list[Any], FloatArray]:
    """The items, and a row of numbers for each voter. Judges may head the columns instead."""
    judges = [c for c in sheet.columns if {*c.words} & _JUDGES and c.is_numeric]
    texts = [column for column in sheet.columns if not column.is_numeric]
    if len(judges) > 1 and len(texts) == 1 and len({*_names(texts[0])} - {None}) == len(sheet):
        sheet.used += texts
        return _names(texts[0]), np.array([sheet.numbers(column) for column in judges])
    columns = [c for c in sheet.columns if c.is_numeric and not _is_aside(c)]
    # A form repeats its question: `Rank these [tea]`.
    items = [re.sub(r"^.*\[(.+)\]$", r"\1", column.heading) for column in columns]
    if len({*items}) < max(len(items), 2):
        raise FormatError(
            f"expected a column of numbers for each item, found {listed(sheet.columns)}"
        )
    return items, np.column_stack([sheet.numbers(column) for column in columns])


def _list_column(sheet: Sheet) -> Column | None:
    """The one column whose cells are whole ballots, such as `tea;cocoa;milk;`."""
    found = [
        column
        for column in sheet.columns
        if (cells := [str(cell) for cell in column.cells[:50] if cell])
        and all(
            len(re.findall(r"[^;>\s][^;>]*", cell[:5000])) > 1 and "<" not in cell for cell in cells
        )
    ]
    return found[0] if len(found) == 1 and not side_pairs(sheet) else None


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
    is_match = any(c.is_numeric for c in found) and any(
        not pair.columns[0].is_numeric for pair in side_pairs(sheet)
    )
    if not sheet.has_header or is_match or (is_bare and is_doubtful):
        return []
    return found + [c for c in sheet.columns if found and {*c.words} - _PLACES == {"last"}]


def _is_aside(column: Column) -> bool:
    return column.heading == "" or bool(column.words and {*column.words} <= _ASIDES)


def _long_columns(sheet: Sheet) -> tuple[Column, Column, Column] | None:
    """Who judges, what is judged, and its place or else its points."""
    numbers = [c for c in sheet.columns if c.words and c.is_numeric]
    places = [c for c in numbers if {*c.words} <= _PLACES] or [
        c for c in numbers if {*c.words} <= _POINTS
    ]
    judges = [c for c in sheet.columns if {*c.words} & {*_JUDGES, "event", "game", "match"}]
    others = [c for c in sheet.columns if c not in places + judges]
    items = (
        others if len(others) == 1 else [c for c in others if not (c.is_numeric or _is_aside(c))]
    )
    is_long = len(places) == len(judges) == len(items) == 1
    return (judges[0], items[0], places[0]) if is_long else None


def _by_places(sheet: Sheet) -> list[list[list[Any]]]:
    if not (columns := _long_columns(sheet)):
        raise FormatError(
            "expected headings such as voter, item and rank, or game, team and points"
        )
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
    sign, best = (-1, "highest") if {*place.words} <= _POINTS else (1, "lowest")
    sheet.notes.append(f"a ballot for each {judge.heading!r}, the {best} {place.heading!r} best")
    return [
        _by_number((sign * n, name) for name, n in places.items()) for places in entries.values()
    ]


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
