"""What the words in a table mean: its headings, and the cells that stand for no value."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any
from unicodedata import normalize

from ._errors import FormatError, some_of

# Headings of the two ends. Those of the first group are hardly ever the names of two nodes.
_TECHNICAL_PAIRS = """
    source/target source/destination source/dest source/dst src/dst src/dest src/tgt src/trg
    src/target from/to tail/head winner/loser origin/destination origin/dest
"""
_PAIRS = f"""{_TECHNICAL_PAIRS} parent/child
    pre/post presynaptic/postsynaptic sender/receiver sender/recipient caller/callee
    importer/imported predecessor/successor before/after citing/cited start/end quelle/ziel
    von/nach node1/node2 vertex1/vertex2 v1/v2 id1/id2 nodea/nodeb row/column row/col
    neuron1/neuron2 prept/postpt bodyidpre/bodyidpost sendingcell/receivingcell
    dominant/subordinate
"""
# Names that real nodes have too, so they count only if the rows below do not use them.
_NOUN_WORDS = """
    actor author comic customer dependency dependent dependson disease drug event film follower
    followee following gene group hero host island item module movie mutation package paper
    parasite patient person plant player pollinator predator prey prerequisite product protein
    requires sample sink site species tag task team user imports plot otu taxon taxa station quadrat
    locality location scientific
"""
# Headings and keys under which a node lists its successors.
_LIST_WORDS = """
    dependson depends dependencies dependency deps requires requirements prerequisites prerequisite
    prereqs prereq predecessors predecessor needs blockedby blocks imports includes uses calls
    after successors children parents references upstream downstream require
    downstreamtask upstreamtask
"""
_ATTRIBUTE_WORDS = """
    weight weights cost count value score type kind label name time timestamp date year length
    syncount synapses edgeweight distance capacity sign rating color colour key interaction relation
    occurrencestatus individualcount
"""
_ENDS = [tuple(pair.split("/")) for pair in _PAIRS.split()]
_LISTS = frozenset(_LIST_WORDS.split())
_NOUNS, _ATTRIBUTES = frozenset(_NOUN_WORDS.split()), frozenset(_ATTRIBUTE_WORDS.split())
TAIL_WORDS = ("source", "src", "from", "tail", "winner")
HEAD_WORDS = ("target", "dst", "to", "head", "loser")
COUNT_WORDS = ("weight", "count", "abundance", "presence", "present", "value")
_SUFFIX = re.compile(r"(?<=.)(node|vertex|neuron|root|team|player|name|index|idx|id)+s?$")
_PREFIX = re.compile(r"^(node|vertex|id)(?=[a-z]{2})")
_POSITION = re.compile(r"(?<=...)[12ab]$")
# The column in which our own tables list nodes without arcs.
ISOLATED = "isolated_node"


ORDINALS = "first second third fourth fifth sixth seventh eighth ninth tenth".split()  # noqa: SIM905

# What programs write for a missing value, and what a spreadsheet shows for a failed formula.
MISSING = frozenset(["NULL", "\\N", "N/A", "n/a", "<NA>", "NaN", "nan", "None", "(null)", "?"])
SPREADSHEET_ERRORS = frozenset(
    ["#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!", "#SPILL!", "#CALC!"]
)
# These others may be real names too: NA is Namibia, and many a program has a module `null`.
PLACEHOLDERS = MISSING | SPREADSHEET_ERRORS | {"NA", "null", "none", "nil", "-", "–", "—"}
# In lower case, what leaves a score or a choice blank.
BLANKS = frozenset({"", "*", "tbd", *(word.casefold() for word in PLACEHOLDERS)}) - {"nil"}

# What a matrix may hold in place of a number, in lower case.
MARKS = dict.fromkeys(["", "-", "false", "no", "absent"], "0")
MARKS |= dict.fromkeys(["true", "yes", "x", "present", "+", "✓"], "1")
# A presence table also has initials, and the cover classes of Braun-Blanquet.
PRESENCE_MARKS = MARKS | {
    "ja": "1",
    "nein": "0",
    "n": "0",
    ".": "0",
    "y": "1",
    "r": "1",
    "2a": "2",
    "2b": "2",
    "2m": "2",
}


def word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


def words_of(heading: str) -> list[str]:
    """`HomeTeam`, `home_team` and `team1` have two each."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])", " ", heading[:200])
    return re.findall(r"\d+|[^\W\d_]+", spaced.casefold())


@lru_cache(maxsize=20_000)
def word_of(name: str) -> str:
    """`Source Node  ID` and `source_id` are both "source"."""
    return _PREFIX.sub("", _SUFFIX.sub("", "".join(words_of(name[:60]))))


def named_ends(names: Sequence[str]) -> tuple[int, int] | None:
    """The columns of tails and heads, if the names say so."""
    for words in ([name.casefold() for name in names], [word_of(name) for name in names]):
        present = {*words}
        for tail, head in _ENDS:
            if tail in present and head in present:
                return words.index(tail), words.index(head)
    return None


def qualified_ends(names: Sequence[str]) -> tuple[int, int] | None:
    """As `named_ends`, for two headings that differ in that word alone, such as `Source URL`."""
    words = [words_of(name) if re.fullmatch(r"[\w -]+", name) else [] for name in names[:50]]
    for tail, head in _ENDS:
        for first in (own for own in words if tail in own and not _ATTRIBUTES & {*own}):
            if (second := [head if word == tail else word for word in first]) in words:
                return words.index(first), words.index(second)
    return None


def are_technical(tail: str, head: str) -> bool:
    return f"{word_of(tail)}/{word_of(head)}" in _TECHNICAL_PAIRS.split()


def is_attribute_word(name: str) -> bool:
    return word_of(name) in _ATTRIBUTES


def is_heading_word(name: str) -> bool:
    word = word_of(name)
    forms = {word, word.removesuffix("s"), _POSITION.sub("", word)}
    return bool(forms & _NOUNS) or any(word in pair for pair in _ENDS if word[-1:].isalpha())


def is_list_word(name: str) -> bool:
    return word_of(name) in _LISTS


def is_weight_word(name: str) -> bool:
    """Beyond the plain names: `Edge Weight`, `weight_kg`, `syn_count`, `n_synapses`."""
    words = words_of(name)
    is_of_an_end = bool({*words} & {*TAIL_WORDS, *HEAD_WORDS, "node"})
    is_synapses = re.fullmatch(r"(?:n|num)?syn(?:apse)?s?(?:count)?", word_of(name))
    return not is_of_an_end and bool(is_synapses or "weight" in words)


def weight_name(names: Sequence[Any], wanted: str | int | None) -> str | None:
    """The attribute that `wanted` means, whatever its case."""
    if wanted is None or wanted in names:
        return wanted if wanted is None else str(wanted)
    folded = {str(name).strip().casefold(): name for name in reversed(names)}
    if wanted == "auto":
        likely = [name for name in names if is_weight_word(str(name))]
        only = likely[0] if len(likely) == 1 else None
        plain = ("weight", "weights", "cost", "count")
        return next((folded[name] for name in plain if name in folded), only)
    if str(wanted).casefold() not in folded:
        known = some_of(names) or "none"
        raise FormatError(f"no attribute of the arcs is called {wanted!r} (there are: {known})")
    return folded[str(wanted).casefold()]


def is_results_header(names: Sequence[str]) -> bool:
    """Whether other columns say who won, so that the first side need not be the winner."""
    words = [word_of(name) for name in names]
    if "winner" in words and "loser" in words:
        return any(word in ("draw", "drawn", "tie", "tied") for word in words)
    scores = sum(bool(re.search("score|goals|points|^pts|^ft[ha]g$", word)) for word in words)
    has_sides = {"home", "away"} <= {*words} or {"white", "black"} <= {*words}
    is_decided = scores > 1 or bool({"winner", "result", "outcome", "ftr"} & {*words})
    return len(names) > 2 and (has_sides or (is_decided and not named_ends(names)))


def is_counter_word(name: str) -> bool:
    """The row numbers that pandas, R and databases put first."""
    return word_of(name) in ("", "id", "index", "unnamed0", "edge", "nr", "no")


def as_seen(name: str) -> str:
    """Without no-break spaces, and with each accent joined to its letter."""
    return normalize("NFC", name).replace("\xa0", " ").replace("\u202f", " ")
