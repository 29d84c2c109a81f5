"""Which columns of a table hold the ballots."""

from __future__ import annotations

import re
from collections import Counter, defaultdict

import numpy as np

from fasref.tables._errors import FormatError, some_of
from fasref.tables._pool import Numbers
from fasref.tables._table import Column, Table, listed
from fasref.tables._vocabulary import ORDINALS

from ._headings import side_pairs

PLACES = {"choice", "rank", "ranking", "pref", "preference", "place", "position", "pos", "pick"}
_SUFFIXES = {"st", "nd", "rd", "th", "wahl", "platz", "your"}
JUDGES = {"voter", "judge", "ballot", "respondent", "reviewer", "rater", "expert", "user", "race"}
_ASIDES = JUDGES | {"id", "name", "timestamp", "date", "time", "email", "event", "count", "weight"}
POINTS = {"points", "score", "rating", "pts"}
NAME_THEM = "columns= (--columns A,B,C) names the columns of the ballot"


def list_column(table: Table) -> Column | None:
    """The one column whose cells are whole ballots, such as `tea;cocoa;milk;`."""
    found = [
        column
        for column in table.columns
        if (cells := [str(cell) for cell in column.pool.take(column.codes[:50]) if cell])
        and all(
            len(re.findall(r"[^;>\s][^;>]*", cell[:5000])) > 1 and "<" not in cell for cell in cells
        )
    ]
    return found[0] if len(found) == 1 and not side_pairs(table) else None


def _place_in(column: Column) -> tuple[tuple[str, ...], int] | None:
    """The question, if there is one, and the place: ("mayor",) and 2 for `Mayor 2nd choice`."""
    words = [word for word in column.words if word not in PLACES | _SUFFIXES]
    places = [
        n
        for n, word in enumerate(words)
        if word in ORDINALS or (word.isdecimal() and len(word) < 5)
    ]
    # Beside a question, a number is a place only if the heading says so.
    if not places or (len(words) > 1 and (column.is_numeric or not PLACES & {*column.words})):
        return None
    word = words.pop(places[-1])
    return tuple(words), int(word) if word.isdecimal() else ORDINALS.index(word) + 1


def choice_columns(table: Table) -> list[Column]:
    questions = defaultdict(list)
    for column in table.columns:
        if found_place := _place_in(column):
            questions[found_place[0]].append((found_place[1], column))
    runs = [sorted(run, key=lambda entry: entry[0]) for run in questions.values()]
    runs = [
        run for run in runs if len(run) > 1 and [n for n, _ in run] == [*range(1, len(run) + 1)]
    ]
    if len(runs) > 1:
        raise FormatError(
            f"{listed([run[0][1] for run in runs])} each start a ballot; pass format='ballots' "
            f"(--format ballots), and {NAME_THEM}"
        )
    found = [column for run in runs for _, column in run]
    # Bare numbers over numbers are items, and `first, second, winner` is a match.
    is_bare = all(len(column.words) == 1 for column in found)
    is_doubtful = any(c.is_numeric and c.words[0].isdecimal() for c in found) or (
        len(found) == 2 < len(table.columns)
    )
    is_match = any(c.is_numeric for c in found) and any(
        not pair.columns[0].is_numeric for pair in side_pairs(table)
    )
    if not table.headings or is_match or (is_bare and is_doubtful):
        return []
    return found + [c for c in table.columns if found and {*c.words} - PLACES == {"last"}]


def is_aside(column: Column) -> bool:
    return column.heading == "" or bool(column.words and {*column.words} <= _ASIDES)


def long_columns(table: Table) -> tuple[Column, Column, Column] | None:
    """Who judges, what is judged, and its place or else its points."""
    numbers = [c for c in table.columns if c.words and c.is_numeric]
    places = [c for c in numbers if {*c.words} <= PLACES] or [
        c for c in numbers if {*c.words} <= POINTS
    ]
    judges = [c for c in table.columns if {*c.words} & {*JUDGES, "event", "game", "match"}]
    others = [c for c in table.columns if c not in places + judges]
    items = others if len(others) == 1 else [c for c in others if not (c.is_numeric or is_aside(c))]
    is_long = len(places) == len(judges) == len(items) == 1
    return (judges[0], items[0], places[0]) if is_long else None


def columns_of_candidates(table: Table) -> list[Column]:
    """Candidates turn up in several columns. Dates, addresses and precincts keep to their own."""
    columns = [column for column in table.columns if not is_aside(column)]
    uses = Counter(text for column in columns for text in {*column.texts} - {""})
    apart = [c for c in columns if any(c.texts) and all(uses[text] < 2 for text in c.texts)]
    if len(columns) - len(apart) < 2:
        return columns
    # One value throughout may be everyone's favourite.
    others = [
        c
        for c in apart
        if len(c.values) > 1 and (table.headings or len(c.values) == len(table) > 3)
    ]
    doubtful = [c for c in apart if c not in others and table.headings]
    for found, how in (others, "left out"), (doubtful, "read as choices"):
        if found:
            table.warnings.append(
                f"{listed(found)} share no value with the others, and are {how}; {NAME_THEM}"
            )
    return [column for column in columns if column not in others]


def item_names(headings: list[str]) -> list[str]:
    """A form repeats its question, as in `Rank these [tea]` or `Rank these - tea`."""
    if len({heading.rpartition(" - ")[0] or None for heading in headings} - {None}) == 1:
        headings = [heading.rpartition(" - ")[2] for heading in headings]
    items = [re.sub(r"^.*\[(.+)\]$", r"\1", heading) for heading in headings]
    if len({*items}) < len(items):
        raise FormatError(f"these columns name an item twice: {some_of(headings)}; {NAME_THEM}")
    return items


def are_ranks(cells: Numbers) -> bool:
    """Whether each row holds 1, 2, 3 and so on, with gaps for the rest."""
    is_in_place = np.sort(cells, axis=1) == np.arange(1, cells.shape[1] + 1)
    return bool((is_in_place.sum(axis=1) == (~np.isnan(cells)).sum(axis=1)).all())


def ranked_run(cells: Numbers) -> slice:
    """A survey's ranks stand side by side, among numbers such as the seconds that it took."""
    width = cells.shape[1]
    is_rank = ~((cells > width) | (cells < 1)).any(axis=0)
    if is_rank.all() or width > 200:
        return slice(None)
    for size in range(int(is_rank.sum()), 1, -1):
        runs = [slice(n, n + size) for n in range(width - size + 1) if is_rank[n : n + size].all()]
        if runs := [run for run in runs if are_ranks(cells[:20, run]) and are_ranks(cells[:, run])]:
            if len(runs) > 1:
                raise FormatError(f"several groups of columns could hold the ranks; {NAME_THEM}")
            return runs[0] if np.nansum(cells[:, runs[0]]) > len(cells) else slice(None)
    return slice(None)
