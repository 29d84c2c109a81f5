"""What the headings of a table of results mean. A dialect is a word in these tables."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from fasref.tables._table import Column, Table
from fasref.tables._vocabulary import word_set

# The words that tell the two sides' columns apart. In the first row, the first side has won.
_WINNING = """winner/loser winning/losing won/lost win/lose w/l better/worse chosen/rejected
    preferred/other victor/defeated sieger/verlierer gewinner/verlierer gagnant/perdant
    ganador/perdedor vincitore/perdente winnaar/verliezer source/target from/to
    dominant/subordinate"""
_NEUTRAL = """home/away home/visitor home/visiting home/road host/guest heim/gast h/a white/black
    weiss/schwarz left/right a/b 1/2 one/two first/second red/blue r/b radiant/dire x/y p/q
    team/opponent player/opponent team/opp tm/opp for/against fthg/ftag hg/ag gf/ga pf/pa
    /opponent /opp"""
WINNING = [tuple(pair.split("/")) for pair in _WINNING.split()]
_MARKS = WINNING + [tuple(pair.split("/")) for pair in _NEUTRAL.split()]

# What else the headings of a pair say.
_NAMES = word_set("name team player model item id tie neutral side club option candidate fighter p")
_SCORES = word_set("score scores goals goal points pts runs sets games tore punkte total final ft")
_TALLIES = word_set("wins win winner won votes")
_PARTIAL = word_set("ht half halftime period quarter expected xg penalty pen rank elo")
_WHOLE = word_set("full time ft scored match game n num by is")
_VERDICTS = word_set(
    """winner result res outcome ftr score ft ergebnis sieger won win wins choice chosen preferred
    preference selected vote victor loser final wl"""
)
_DRAWS = ("draw", "drawn", "is draw", "tie", "tied", "is tie", "draws", "ties", "winner tie")


class Pair(NamedTuple):
    """Two columns whose headings differ in `marks`, and share `stem`."""

    columns: tuple[Column, Column]
    marks: tuple[str, ...]
    stem: frozenset[str]


def pairs_in(table: Table) -> Iterator[Pair]:
    for marks in _MARKS:
        for first in (c for c in table.columns if marks[0] in ("", *c.words)):
            stem = _without(first.words, marks[0])
            for second in (c for c in table.columns if marks[1] in c.words and c is not first):
                if stem == _without(second.words, marks[1]):
                    yield Pair((first, second), marks, frozenset(stem))


def _without(words: list[str], mark: str) -> list[str]:
    return sorted(words[: (at := words.index(mark))] + words[at + 1 :] if mark else words)


def side_pairs(table: Table) -> list[Pair]:
    """The pairs that could name the sides, likeliest first. Names are better than numbers."""
    found = [
        pair
        for pair in pairs_in(table)
        if not pair.stem & (_SCORES | _TALLIES | _PARTIAL) and not _is_score(pair)
        if pair.stem <= _NAMES or not any(c.is_numeric for c in pair.columns)
    ]
    return sorted(found, key=side_rank)


def side_rank(pair: Pair) -> tuple[bool, bool, bool]:
    return not pair.stem <= _NAMES, pair.columns[0].is_numeric, "id" in pair.stem


def _is_score(pair: Pair) -> bool:
    return pair.marks[0] in ("fthg", "hg", "gf", "pf")


def score_pairs(table: Table, sides: Pair) -> list[Pair]:
    """Each in the order of the sides."""
    found = {
        frozenset(pair.columns): pair
        for pair in pairs_in(table)
        if pair.stem & (_SCORES | _TALLIES) or _is_score(pair)
        if pair.stem <= _SCORES | _TALLIES | _NAMES | _WHOLE
        if _fit(pair.marks, sides.marks) and all(column.is_numeric for column in pair.columns)
    }
    # As in `Visitor, PTS, Home, PTS`.
    alike = [c for c in table.columns if c.words and {*c.words[:1]} <= _SCORES and c.is_numeric]
    if not found and len(alike) == 2 and alike[0].words == [w for w in alike[1].words if w != "1"]:
        is_turned = table.columns.index(sides.columns[0]) > table.columns.index(sides.columns[1])
        return [Pair((alike[is_turned], alike[not is_turned]), sides.marks, frozenset())]
    return list(found.values())


def _fit(marks: tuple[str, ...], sides: tuple[str, ...]) -> bool:
    """Whether both mean the same side by their first word. `score1` beside `home` may not."""
    if marks == sides or (marks in WINNING and sides in WINNING):
        return True
    kin = (
        {"home", "host", "heim", "h", "fthg", "hg"},
        {"team", "player", "tm", "for", "gf", "pf", ""},
    )
    return any({marks[0], sides[0]} <= words for words in kin)


def is_tally(pair: Pair) -> bool:
    """Whether these numbers count each side's wins, and are not the score of one match."""
    return bool(pair.stem & _TALLIES) and not pair.stem & _SCORES


def verdicts(table: Table, scores: Pair | None = None) -> list[Column]:
    """The unused columns that could say who won."""
    beside = {"final", *_WHOLE, *_NAMES, *(mark for marks in _MARKS for mark in marks)}
    found = [
        c
        for c in table.columns
        if c not in table.used and c not in (scores.columns if scores else ())
        if ({*c.words} & _VERDICTS or c.words[:2] == ["w", "l"]) and not is_draw(c)
        if {*c.words} <= _VERDICTS | beside
        if not (
            {"score", "wins", "ft", "final"} & {*c.words}
            and c.is_numeric
            and any(c in p.columns for p in pairs_in(table))
        )
    ]
    # A score may be written from the winner's side, so a plain word goes first.
    return sorted(found, key=lambda column: "score" in column.words)


def is_draw(column: Column) -> bool:
    return " ".join(column.words) in _DRAWS
