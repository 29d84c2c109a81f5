"""A column that says who won. A row's lead is 1 or -1 by the winning side, 0 or NaN."""

from __future__ import annotations

import re
from math import nan

import numpy as np

from fasref.tables._numbers import number_in
from fasref.tables._options import Options
from fasref.tables._pool import Numbers
from fasref.tables._table import Column, Table

from ._headings import Pair, pairs_in

DRAWN = re.compile(
    r"draw|drawn|tie|tied|tie \(.*\)|d|t|x|=|equal|same|neither|both(?:[ _]?(?:bad|good))?"
    r"|no preference|remis|unentschieden"
)
UNPLAYED = frozenset(
    """postponed cancelled canceled abandoned unplayed scheduled void pending bye nr tba v vs p pp
    p-p -:- -/-""".split()  # noqa: SIM905
) | {"no result", "not played", "no contest"}
YES, NO = ("1", "true", "yes", "y", "t", "x"), ("0", "false", "no", "n", "f")
_NUMBER = r"(\d+(?:\.5)?|½|1/2)"
_SCORE = re.compile(rf"{_NUMBER} ?[-–—:] ?{_NUMBER}(?: ?\([^()]*\)| a\.?e\.?t\.?| ot)?")
_FORFEIT = re.compile(r"(\+ ?[-/:] ?-)|- ?[-/:] ?\+")
_OWN_RESULT = {"w": 1, "win": 1, "won": 1, "l": -1, "loss": -1, "lose": -1, "lost": -1}
# These sides' result comes first in a cell, wherever their column stands.
_LEADING = ("white", "weiss", "source", "from")


def lead_in(text: str) -> float | None:
    """Of the side that comes first in a cell such as `2:1`, or in sets such as `6-4 3-6 6-1`."""
    if not text or text in UNPLAYED:
        return nan
    if forfeit := _FORFEIT.fullmatch(text):
        return 1 if forfeit[1] else -1
    if score := _SCORE.fullmatch(text):
        ahead, behind = (number_in(number) or 0 for number in score.groups())
        return float(np.sign(ahead - behind))
    sets = [_SCORE.fullmatch(part) for part in re.split(r",? ", text[:200])]
    if len(sets) > 1 and all(sets):
        return float(np.sign(sum(lead_in(part[0]) or 0 for part in sets if part))) or None
    return 0 if DRAWN.fullmatch(text) else None


def leads_by(column: Column, table: Table, sides: Pair, options: Options) -> Numbers:
    """A cell may name the winner, name its column, or hold a score."""
    turned = next((pair for pair in pairs_in(table) if pair.columns == sides.columns[::-1]), None)
    if turned and options.first_won is None:
        return -leads_by(column, table, turned, options)
    words, is_own = _vocabulary(column, sides, options), sides.marks[1] in ("opponent", "opp")
    is_as_written = table.columns.index(sides.columns[0]) < table.columns.index(sides.columns[1])
    sign = 1 if is_as_written or is_own or sides.marks[0] in _LEADING else -1
    sign *= -1 if options.lower_wins else 1

    if sides.marks[0] in ("white", "weiss"):
        words["0-0"] = nan  # In chess, neither player came.

    def meaning(text: str) -> float | None:
        # As in `W 3-1`.
        text = text.split()[0] if is_own and re.match(r"[wldt],? \d", text) else text
        lead = lead_in(text := text.rstrip(","))
        return words.get(text, lead and lead * sign)

    meanings = [*map(meaning, column.texts)]
    is_known = column.by_row(lead is not None for lead in meanings)
    by_word = column.by_row(nan if lead is None else lead for lead in meanings)
    first, second = _named(column, sides)
    # Where a cell names neither side, names that equal a word such as "a" or "1" are a coincidence.
    are_names = (first | second | np.isnan(by_word) | (by_word == 0)).all()
    is_named = (first != second) & (are_names | ~is_known)
    if len(rows := np.flatnonzero(~is_known & ~is_named)):
        hint = "write draw for a draw, and leave it blank if unplayed"
        if len({*column.texts} - {""}) <= 3 and not is_named.any() and options.first_won is None:
            first_side = sides.columns[0].heading
            hint = f"first_won= (--first-won VALUE) names the value for a win of {first_side!r}"
        raise table.fault(column, int(column.ids[rows[0]]), f"does not say who won; {hint}")
    table.used.append(column)
    names_loser = bool({"loser", "lost", "defeated"} & {*column.words})
    table.notes.append(f"the {'loser' if names_loser else 'winner'} from {column.heading!r}")
    return np.where(is_named, np.where(first, 1.0, -1.0), by_word) * (-1 if names_loser else 1)


def is_partly_understood(column: Column) -> bool:
    return any(lead_in(text) in (1, -1) for text in column.texts)


def _named(column: Column, sides: Pair) -> list[np.ndarray]:
    """Whether each row's cell names the first side, and whether the second. One may be "NA"."""

    def names(of: Column) -> list[str]:
        texts = ("" if value is None else str(value).strip().casefold() for value in of.values)
        return [re.sub(r" won by .*", "", text) for text in texts]

    place = {name: number for number, name in enumerate(names(column)) if name}
    own = column.by_row(place.get(name, -2) for name in names(column))
    return [
        side.by_row(place.get(name, -1) for name in names(side)) == own for side in sides.columns
    ]


def _vocabulary(column: Column, sides: Pair, options: Options) -> dict[str, float]:
    """What this column's own words mean. 0 and 1 alone could count the sides, or say no."""
    texts = {text for text in column.texts if text and text not in UNPLAYED}
    marks = ("red", "blue") if sides.marks == ("r", "b") else sides.marks
    words: dict[str, float] = {}
    for lead, side, mark in zip((1, -1), sides.columns, marks, strict=True):
        names = [side.heading.casefold(), " ".join(side.words), mark, mark[:1]]
        endings = ("", " win", " wins", "_win", " won", "_wins", "_team")
        words |= {name + ending: lead for name in names for ending in endings if name}
    if (
        options.first_won is not None
        and (value := str(options.first_won).casefold())
        and (value not in words or value.isdecimal())
    ):
        others = {text for text in texts - {value, "0.5"} if not DRAWN.fullmatch(text)}
        return {value: 1, "0.5": 0} | dict.fromkeys(others if len(others) == 1 else (), -1)
    if options.first_won is not None:
        return {word: lead * words.get(value, 1) for word, lead in words.items()}
    if about := [lead for lead, mark in zip((1, -1), marks, strict=True) if mark in column.words]:
        # As in `home_win`. Without a draw's own value, a no is the other side's win.
        return dict.fromkeys(YES, about[0]) | dict.fromkeys(NO, -about[0]) | {"0.5": 0}
    if marks[1] in ("opponent", "opp", "target", "to"):
        words |= _OWN_RESULT | ({"1": 1, "0": -1} if "winner" not in column.words else {})
    elif {"w", "l"} <= texts:
        return {}  # a win and a loss, rather than "white" or "left"
    if texts & {"0.5", "½", "1/2"}:
        return words | {"1": 1, "0": -1, "0.5": 0, "½": 0, "1/2": 0}
    if {"1", "2"} <= texts and marks[0] != "red":
        return words | {"1": 1, "2": -1} | ({"0": 0} if marks[0] in ("1", "home") else {})
    return words
