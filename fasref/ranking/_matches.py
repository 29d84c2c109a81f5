"""A table with a match in each row: which columns are the sides, and who won."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import compress
from math import nan
from typing import Any

import numpy as np

from fasref.core._comparisons import Comparisons, of_results
from fasref.core._digraph import FloatArray, IdArray, id_array
from fasref.core._errors import FormatError

from ._columns import Choices, Sheet, listed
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
from ._verdicts import DRAWN, NO, UNPLAYED, YES, is_partly_understood, leads_by

SETTLE = (
    "name the sides with columns= (--columns A,B), and then either their scores= (--scores A,B) or "
    "the winner= (--winner COLUMN, or --winner first if the first side always won). For "
    "ballots, pass format= (--format ballots, judges, ranks or ratings)"
)


def matches_in(sheet: Sheet, choices: Choices) -> Comparisons:
    sides = _sides(sheet, choices)
    sheet.used += sides.columns
    names, first, second = _numbered(sheet, sides)
    scores = _scores(sheet, sides, choices)
    # Beside a result, wins are a season's record.
    if scores and is_tally(scores) and choices.scores is None and verdicts(sheet, scores):
        scores = None
    if scores and is_tally(scores) and choices.winner is None:
        ahead, behind, drawn = _tallies(sheet, scores)
    else:
        lead = _leads(sheet, sides, scores, choices)
        ahead, behind, drawn = (
            np.where(np.isnan(lead), nan, lead == value) for value in (1, -1, 0)
        )
    counts, is_played = sheet.counts(choices.weight), ~np.isnan(ahead + behind)
    for column in [c for c in sheet.columns if c.words[-1:] == ["status"]]:
        is_played &= ~column.by_row(text in UNPLAYED for text in column.texts)
        sheet.used.append(column)
    for is_wrong, fault in (
        ((first < 0) | (second < 0), "a side has no name"),
        (first == second, "a side plays against itself"),
    ):
        if len(rows := np.flatnonzero(is_wrong & is_played)):
            raise FormatError(f"{sheet.place_of(int(rows[0]))}: {fault}")
    first, second, counts = first[is_played], second[is_played], counts[is_played]
    # A fixture may name a placeholder, such as "Winner of group A".
    is_seen = np.bincount(np.append(first, second), minlength=len(names)) > 0
    number = id_array(is_seen.cumsum() - 1)
    first, second = number[first], number[second]
    wins = np.append(ahead[is_played] * counts, behind[is_played] * counts)
    return of_results(
        [*compress(names, is_seen)],
        (np.append(first, second), np.append(second, first), wins),
        (first, second, drawn[is_played] * counts),
        int(np.count_nonzero(~is_played)),
    )


def _two(sheet: Sheet, wanted: Sequence[str | int], what: str) -> Pair:
    if isinstance(wanted, str) or len(wanted) != 2:
        raise ValueError(f"{what} must name two columns, not {wanted!r}")
    columns = sheet.column(wanted[0]), sheet.column(wanted[1])
    known = (pair for pair in pairs_in(sheet) if pair.columns == columns)
    return next(known, Pair(columns, ("first", "second"), frozenset()))


def _sides(sheet: Sheet, choices: Choices) -> Pair:
    if choices.columns is not None:
        return _two(sheet, choices.columns, "columns")
    found = side_pairs(sheet)
    if len(sheet.columns) == 2 and not found:
        return _two(sheet, (1, 2), "columns")
    if not found or any(
        side_rank(other) == side_rank(found[0])
        and other.columns != found[0].columns
        and (other.marks in WINNING) == (found[0].marks in WINNING)
        for other in found[1:]
    ):
        raise FormatError(f"cannot tell which of {listed(sheet.columns)} are the sides; {SETTLE}")
    return found[0]


def _numbered(sheet: Sheet, sides: Pair) -> tuple[list[Any], IdArray, IdArray]:
    """The names, and each row's two by number; -1 stands for an empty cell."""
    values = [value for column in sides.columns for value in column.values]
    names = [name for name in dict.fromkeys(values) if name is not None and name == name != ""]
    number = {name: place for place, name in enumerate(names)}
    first, second = (id_array(c.by_row(number.get(v, -1) for v in c.values)) for c in sides.columns)
    return names, first, second


def _scores(sheet: Sheet, sides: Pair, choices: Choices) -> Pair | None:
    if choices.scores is not None:
        return _two(sheet, choices.scores, "scores")
    found = score_pairs(sheet, sides) if choices.winner is None else []
    if len(found) > 1:
        columns = [column for pair in found for column in pair.columns]
        raise FormatError(f"any of {listed(columns)} could decide; pass scores= (--scores A,B)")
    return found[0] if found else None


def _tallies(sheet: Sheet, scores: Pair) -> tuple[FloatArray, FloatArray, FloatArray]:
    ahead, behind = (sheet.numbers(column, UNPLAYED) for column in scores.columns)
    draws = [sheet.numbers(column) for column in sheet.columns if is_draw(column)]
    drawn = np.nan_to_num(draws[0]) if draws else np.zeros(len(sheet))
    if len(rows := np.flatnonzero((ahead < 0) | (behind < 0) | (drawn < 0))):
        raise FormatError(f"{sheet.place_of(int(rows[0]))}: a number of wins is negative")
    sheet.notes.append(f"each side's wins from {listed(scores.columns)}")
    return np.where(ahead + behind + drawn == 0, nan, ahead), behind, drawn


def _leads(sheet: Sheet, sides: Pair, scores: Pair | None, choices: Choices) -> FloatArray:
    sheet.notes.append(f"between {listed(sides.columns)}")
    by_score = None
    if scores:
        ahead, behind = (sheet.numbers(column, UNPLAYED) for column in scores.columns)
        if len(rows := np.flatnonzero(np.isnan(ahead) != np.isnan(behind))):
            raise FormatError(f"{sheet.place_of(int(rows[0]))}: only one side has a score")
        by_score = np.sign(ahead - behind) * (-1 if choices.lower_wins else 1)
        if np.array_equal((ahead < 0) | (behind < 0), is_open := (ahead == -1) & (behind == -1)):
            by_score[is_open] = nan
    stated = _stated(sheet, sides, choices, is_needed=by_score is None)
    if scores and by_score is not None:
        better = "lower" if choices.lower_wins else "higher"
        sheet.notes.append(f"the {better} of {listed(scores.columns)} wins")
        if stated is None:
            return by_score
        if len(rows := np.flatnonzero((by_score != 0) & (np.abs(stated - by_score) > 0))):
            raise FormatError(
                f"{sheet.place_of(int(rows[0]))}: the scores contradict the stated winner; follow "
                "one with scores= (--scores A,B) or winner= (--winner COLUMN, or first)"
            )
        # A shoot-out may decide a level match, but a heading alone does not.
        is_by_heading = sides.marks in WINNING
        return np.where(np.isnan(stated) | (is_by_heading & (by_score == 0)), by_score, stated)
    assert stated is not None
    return stated


def _stated(sheet: Sheet, sides: Pair, choices: Choices, is_needed: bool) -> FloatArray | None:
    """The leads by anything but a pair of scores."""
    if choices.winner is None and choices.scores is not None:
        return None
    if choices.winner not in (None, "first", "second"):
        return leads_by(sheet.column(choices.winner or ""), sheet, sides, choices)
    is_arc = sides.marks[0] in ("source", "from")
    if choices.winner is None and (sides.marks not in WINNING or (is_arc and verdicts(sheet))):
        doubts = []
        for column in verdicts(sheet):
            try:
                return leads_by(column, sheet, sides, choices)
            except FormatError as doubt:
                if is_partly_understood(column):
                    raise
                doubts.append(doubt)
        if not is_needed:
            return None
        if doubts or sheet.has_header or len(sheet.columns) > 2:
            raise next(
                iter(doubts),
                FormatError(f"nothing in {listed(sheet.columns)} says who won; {SETTLE}"),
            )
        sheet.warnings.append("there is no header, so the first of each two names is the winner")
    lead = np.full(len(sheet), -1.0 if choices.winner == "second" else 1.0)
    sheet.notes.append(f"{sides.columns[choices.winner == 'second'].heading!r} won")
    for column in [c for c in sheet.columns if is_draw(c) and c not in sheet.used]:
        if odd := [n for n, text in enumerate(column.texts) if text not in ("", *YES, *NO)]:
            raise sheet.fault(column, odd[0], "is neither true nor false")
        lead[column.by_row(text in YES for text in column.texts)] = 0
        sheet.used.append(column)
    for column in verdicts(sheet) if choices.winner is None else ():
        for meaning, test in (0, DRAWN.fullmatch), (nan, UNPLAYED.__contains__):
            if (rows := column.by_row(bool(test(text)) for text in column.texts)).any():
                lead[rows] = meaning
                sheet.used.append(column)
    lead[np.logical_and(*(c.by_row(v in ("", None) for v in c.values) for c in sides.columns))] = (
        nan
    )
    return lead
