"""A table with a match in each row: which columns are the sides, and who won."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import compress
from math import nan
from typing import Any

import numpy as np

from fasref.core._comparisons import Comparisons, of_results
from fasref.core._digraph import FloatArray, IdArray, id_array
from fasref.core._errors import FormatError

from ._columns import Choices, Column, Sheet, listed, number_in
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

# A row's lead is 1 if its first side won, -1 if the second did, 0 for a draw, and NaN if unplayed.
_DRAWN = re.compile(r"draw|drawn|tie|tied|tie \(.*\)|d|t|x|=|both|equal|remis|unentschieden")
_UNPLAYED = frozenset(
    """postponed cancelled canceled abandoned unplayed scheduled void pending bye nr tba v vs p pp
    p-p""".split()  # noqa: SIM905
) | {"no result", "not played", "no contest"}
_SCORE = re.compile(
    r"(\d+(?:\.5)?|½|1/2) ?[-–—:] ?(\d+(?:\.5)?|½|1/2)(?: ?\([^()]*\)| a\.?e\.?t\.?| ot)?"
)
_YES, _NO = ("1", "true", "yes", "y", "t", "x"), ("0", "false", "no", "n", "f")
_FIRST_OR_SECOND = {"w": 1, "win": 1, "won": 1, "l": -1, "loss": -1, "lose": -1, "lost": -1}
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
    if scores and is_tally(scores) and choices.winner is None:
        ahead, behind, drawn = _tallies(sheet, scores)
    else:
        lead = _leads(sheet, sides, scores, choices)
        ahead, behind, drawn = (
            np.where(np.isnan(lead), nan, lead == value) for value in (1, -1, 0)
        )
    counts, is_played = sheet.counts(choices.weight), ~np.isnan(ahead + behind)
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
    ahead, behind = (sheet.numbers(column, _UNPLAYED) for column in scores.columns)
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
        ahead, behind = (sheet.numbers(column, _UNPLAYED) for column in scores.columns)
        if len(rows := np.flatnonzero(np.isnan(ahead) != np.isnan(behind))):
            raise FormatError(f"{sheet.place_of(int(rows[0]))}: only one side has a score")
        by_score = np.sign(ahead - behind) * (-1 if choices.lower_wins else 1)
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
        return _verdicts(sheet, sheet.column(choices.winner or ""), sides, choices)
    if choices.winner is None and sides.marks not in WINNING:
        doubts = []
        for column in verdicts(sheet):
            try:
                return _verdicts(sheet, column, sides, choices)
            except FormatError as doubt:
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
        if odd := [n for n, text in enumerate(column.texts) if text not in ("", *_YES, *_NO)]:
            raise sheet.fault(column, odd[0], "is neither true nor false")
        lead[column.by_row(text in _YES for text in column.texts)] = 0
        sheet.used.append(column)
    for column in verdicts(sheet) if choices.winner is None else ():
        for meaning, test in (0, _DRAWN.fullmatch), (nan, _UNPLAYED.__contains__):
            if (rows := column.by_row(bool(test(text)) for text in column.texts)).any():
                lead[rows] = meaning
                sheet.used.append(column)
    lead[np.logical_and(*(c.by_row(v in ("", None) for v in c.values) for c in sides.columns))] = (
        nan
    )
    return lead


def _verdicts(sheet: Sheet, column: Column, sides: Pair, choices: Choices) -> FloatArray:
    """A cell may name the winner, name its column, or hold a score."""
    place = {text: number for number, text in enumerate(column.texts) if text}
    own = column.by_row(place.get(text, -2) for text in column.texts)
    first, second = (
        side.by_row(place.get(t, -1) for t in side.texts) == own for side in sides.columns
    )
    words = _words_for(column, sides, choices)
    meanings = [words.get(text, _meaning(text, choices.lower_wins)) for text in column.texts]
    is_known = column.by_row(meaning is not None for meaning in meanings)
    by_word = column.by_row(nan if meaning is None else meaning for meaning in meanings)
    # Where a cell names neither side, names that equal a word such as "a" or "1" are a coincidence.
    is_named = (first != second) & (
        (first | second | np.isnan(by_word) | (by_word == 0)).all() or ~is_known
    )
    if len(rows := np.flatnonzero(~is_known & ~is_named)):
        hint = "first_won= (--first-won VALUE) names the value for the first side's win"
        raise sheet.fault(column, int(column.ids[rows[0]]), f"does not say who won; {hint}")
    sheet.used.append(column)
    sheet.notes.append(f"the winner from {column.heading!r}")
    return np.where(is_named, np.where(first, 1.0, -1.0), by_word)


def _meaning(text: str, lower_wins: bool) -> float | None:
    if not text or text in _UNPLAYED:
        return nan
    if score := _SCORE.fullmatch(text):
        ahead, behind = (number_in(number) or 0 for number in score.groups())
        return float(np.sign(ahead - behind)) * (-1 if lower_wins else 1)
    return 0 if _DRAWN.fullmatch(text) else None


def _words_for(column: Column, sides: Pair, choices: Choices) -> dict[str, float]:
    """What this column's own vocabulary means. 0 and 1 alone could count the sides, or say no."""
    texts = {text for text in column.texts if text and text not in _UNPLAYED}
    if choices.first_won is not None:
        value = str(choices.first_won).casefold()
        others = {t for t in texts - {value, "0.5"} if not _DRAWN.fullmatch(t)}
        return {value: 1, "0.5": 0} | dict.fromkeys(others if len(others) == 1 else (), -1)
    if about := [
        lead for lead, mark in zip((1, -1), sides.marks, strict=True) if mark in column.words
    ]:
        # As in `home_win`. Without a draw's own value, a no is the other side's win.
        return dict.fromkeys(_YES, about[0]) | dict.fromkeys(_NO, -about[0]) | {"0.5": 0}
    words: dict[str, float] = {}
    for lead, side, mark in zip((1, -1), sides.columns, sides.marks, strict=True):
        names = [side.heading.casefold(), " ".join(side.words), mark, mark[:1]]
        endings = ("", " win", " wins", "_win", " won", "_wins", "_team")
        words |= {name + ending: lead for name in names for ending in endings if name}
    if sides.marks[1] in ("opponent", "opp"):
        words |= _FIRST_OR_SECOND | ({"1": 1, "0": -1} if "winner" not in column.words else {})
    else:
        # "l" may be a loss and "w" a win, rather than "left" and "white".
        words = {} if {"w", "l"} <= texts else words
    if texts & {"0.5", "½", "1/2"}:
        return words | {"1": 1, "0": -1, "0.5": 0, "½": 0, "1/2": 0}
    if "2" in texts and "1" in texts:
        return words | {"1": 1, "2": -1} | ({"0": 0} if sides.marks[0] in ("1", "home") else {})
    return words
