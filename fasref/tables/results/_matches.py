"""A table with a match in each row: which columns are the sides, and who won."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import compress
from math import nan
from typing import Any

import numpy as np

from fasref.tables._errors import FormatError, some_of
from fasref.tables._options import Options
from fasref.tables._pool import Codes, Numbers
from fasref.tables._table import Table, listed
from fasref.tables._vocabulary import MISSING, SPREADSHEET_ERRORS

from ._headings import (
    WINNING,
    Pair,
    is_draw,
    is_tally,
    pairs_in,
    score_pairs,
    side_pairs,
    side_rank,
    verdicts,
)
from ._outcomes import Matches, counts_of, numbers_under
from ._verdicts import DRAWN, NO, UNPLAYED, YES, is_partly_understood, leads_by

SETTLE = (
    "name the sides with columns= (--columns A,B), and then either their scores= (--scores A,B) or "
    "the winner= (--winner COLUMN, or --winner first if the first side always won). For "
    "ballots, pass format= (--format ballots, judges, ranks or ratings), and their columns="
)


def matches_in(table: Table, options: Options) -> Matches:
    sides = _sides(table, options)
    table.used += sides.columns
    names, first, second = _numbered(table, sides)
    scores = _scores(table, sides, options)
    # Beside a result, wins are a season's record.
    if scores and is_tally(scores) and options.scores is None and verdicts(table, scores):
        scores = None
    if scores and is_tally(scores) and options.winner is None:
        ahead, behind, drawn = _tallies(table, scores)
    else:
        lead = _leads(table, sides, scores, options)
        ahead, behind, drawn = (
            np.where(np.isnan(lead), nan, lead == value) for value in (1, -1, 0)
        )
    counts, is_played = counts_of(table, options.weight), ~np.isnan(ahead + behind)
    for column in [c for c in table.columns if c.words[-1:] == ["status"]]:
        is_played &= ~column.by_row(text in UNPLAYED for text in column.texts)
        table.used.append(column)
    if absent := [n for n, name in enumerate(names) if _is_nobody(name)]:
        is_bye = is_played & (np.isin(first, absent) | np.isin(second, absent))
        is_played &= ~is_bye
        if is_bye.any():
            table.warnings.append(
                f"{some_of([names[n] for n in absent])} is taken for no one, as in a bye, so "
                f"{is_bye.sum():,} rows count as unplayed, the first at "
                f"{table.place_of(int(is_bye.argmax()))}"
            )
    for is_wrong, fault in (
        ((first < 0) | (second < 0), "a side has no name"),
        (first == second, "a side plays against itself"),
    ):
        if len(rows := np.flatnonzero(is_wrong & is_played)):
            raise FormatError(f"{table.place_of(int(rows[0]))}: {fault}")
    first, second, counts = first[is_played], second[is_played], counts[is_played]
    # A fixture may name a placeholder, such as "Winner of group A".
    is_seen = np.bincount(np.append(first, second), minlength=len(names)) > 0
    number = is_seen.cumsum(dtype=np.int32) - 1
    first, second = number[first], number[second]
    wins = np.append(ahead[is_played] * counts, behind[is_played] * counts)
    return Matches(
        [*compress(names, is_seen)],
        (np.append(first, second), np.append(second, first), wins),
        (first, second, drawn[is_played] * counts),
        int(np.count_nonzero(~is_played)),
    )


def _is_nobody(name: Any) -> bool:
    is_open = (
        str(name).casefold().strip("()[]- ") in ("bye", "freilos", "spielfrei", "tbd", "tba")
        and name != "Bye"
    )
    return is_open or name in MISSING or name in SPREADSHEET_ERRORS or name in ("-", "–", "—")


def _two(table: Table, wanted: Sequence[str | int], what: str) -> Pair:
    if isinstance(wanted, str) or len(wanted) != 2:
        raise ValueError(f"{what} must name two columns, not {wanted!r}")
    columns = table.column(wanted[0]), table.column(wanted[1])
    known = (pair for pair in pairs_in(table) if pair.columns == columns)
    return next(known, Pair(columns, ("first", "second"), frozenset()))


def _sides(table: Table, options: Options) -> Pair:
    if options.columns is not None:
        return _two(table, options.columns, "columns")
    found = side_pairs(table)
    if len(table.columns) == 2 and not found:
        return _two(table, (1, 2), "columns")
    if not found or any(
        side_rank(other) == side_rank(found[0])
        and other.columns != found[0].columns
        and (other.marks in WINNING) == (found[0].marks in WINNING)
        for other in found[1:]
    ):
        raise FormatError(f"cannot tell which of {listed(table.columns)} are the sides; {SETTLE}")
    return found[0]


def _numbered(table: Table, sides: Pair) -> tuple[list[Any], Codes, Codes]:
    """The names, and each row's two by number; -1 stands for an empty cell."""
    values = [value for column in sides.columns for value in column.values]
    names = [name for name in dict.fromkeys(values) if name is not None and name == name != ""]
    number = {name: place for place, name in enumerate(names)}
    first, second = (c.by_row(np.int32(number.get(v, -1)) for v in c.values) for c in sides.columns)
    return names, first, second


def _scores(table: Table, sides: Pair, options: Options) -> Pair | None:
    if options.scores is not None:
        return _two(table, options.scores, "scores")
    found = score_pairs(table, sides) if options.winner is None else []
    if len(found) > 1:
        columns = [column for pair in found for column in pair.columns]
        raise FormatError(f"any of {listed(columns)} could decide; pass scores= (--scores A,B)")
    return found[0] if found else None


def _tallies(table: Table, scores: Pair) -> tuple[Numbers, Numbers, Numbers]:
    ahead, behind = (numbers_under(table, column, UNPLAYED) for column in scores.columns)
    draws = [numbers_under(table, column) for column in table.columns if is_draw(column)]
    drawn = np.nan_to_num(draws[0]) if draws else np.zeros(len(table))
    if len(rows := np.flatnonzero((ahead < 0) | (behind < 0) | (drawn < 0))):
        raise FormatError(f"{table.place_of(int(rows[0]))}: a number of wins is negative")
    table.notes.append(f"each side's wins from {listed(scores.columns)}")
    return np.where(ahead + behind + drawn == 0, nan, ahead), behind, drawn


def _leads(table: Table, sides: Pair, scores: Pair | None, options: Options) -> Numbers:
    table.notes.append(f"between {listed(sides.columns)}")
    by_score = None
    if scores:
        ahead, behind = (numbers_under(table, column, UNPLAYED) for column in scores.columns)
        if len(rows := np.flatnonzero(np.isnan(ahead) != np.isnan(behind))):
            raise FormatError(f"{table.place_of(int(rows[0]))}: only one side has a score")
        by_score = np.sign(ahead - behind) * (-1 if options.lower_wins else 1)
        if np.array_equal((ahead < 0) | (behind < 0), is_open := (ahead == -1) & (behind == -1)):
            by_score[is_open] = nan
    stated = _stated(table, sides, options, is_needed=by_score is None)
    if scores and by_score is not None:
        better = "lower" if options.lower_wins else "higher"
        table.notes.append(f"the {better} of {listed(scores.columns)} wins")
        if stated is None:
            return by_score
        if len(rows := np.flatnonzero((by_score != 0) & (np.abs(stated - by_score) > 0))):
            raise FormatError(
                f"{table.place_of(int(rows[0]))}: the scores contradict the stated winner; follow "
                "one with scores= (--scores A,B) or winner= (--winner COLUMN, or first)"
            )
        # A shoot-out may decide a level match, but a heading alone does not.
        is_by_heading = sides.marks in WINNING
        return np.where(np.isnan(stated) | (is_by_heading & (by_score == 0)), by_score, stated)
    assert stated is not None
    return stated


def _stated(table: Table, sides: Pair, options: Options, is_needed: bool) -> Numbers | None:
    """The leads by anything but a pair of scores."""
    if options.winner is None and options.scores is not None:
        return None
    if options.winner not in (None, "first", "second"):
        return leads_by(table.column(options.winner or ""), table, sides, options)
    is_arc = sides.marks[0] in ("source", "from")
    if options.winner is None and (sides.marks not in WINNING or (is_arc and verdicts(table))):
        doubts = []
        for column in verdicts(table):
            try:
                return leads_by(column, table, sides, options)
            except FormatError as doubt:
                if is_partly_understood(column):
                    raise
                doubts.append(doubt)
        if not is_needed:
            return None
        if doubts or table.headings or len(table.columns) > 2:
            raise next(
                iter(doubts),
                FormatError(f"nothing in {listed(table.columns)} says who won; {SETTLE}"),
            )
        table.warnings.append("there is no header, so the first of each two names is the winner")
    lead = np.full(len(table), -1.0 if options.winner == "second" else 1.0)
    table.notes.append(f"{sides.columns[options.winner == 'second'].heading!r} won")
    for column in [c for c in table.columns if is_draw(c) and c not in table.used]:
        if odd := [n for n, text in enumerate(column.texts) if text not in ("", *YES, *NO)]:
            raise table.fault(column, odd[0], "is neither true nor false")
        lead[column.by_row(text in YES for text in column.texts)] = 0
        table.used.append(column)
    for column in verdicts(table) if options.winner is None else ():
        for meaning, test in (0, DRAWN.fullmatch), (nan, UNPLAYED.__contains__):
            if (rows := column.by_row(bool(test(text)) for text in column.texts)).any():
                lead[rows] = meaning
                table.used.append(column)
    lead[np.logical_and(*(c.by_row(v in ("", None) for v in c.values) for c in sides.columns))] = (
        nan
    )
    return lead
