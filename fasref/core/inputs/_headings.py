"""What the words in a table's header mean."""

from __future__ import annotations

import re
from collections.abc import Sequence

_PAIRS = """
    source/target source/destination source/dest source/dst src/dst src/dest src/tgt src/trg
    src/target from/to tail/head winner/loser origin/destination origin/dest parent/child
    pre/post presynaptic/postsynaptic sender/receiver sender/recipient caller/callee
    importer/imported predecessor/successor before/after citing/cited start/end quelle/ziel
    von/nach node1/node2 vertex1/vertex2 v1/v2 id1/id2 nodea/nodeb row/column row/col
"""
# Names that real nodes have too, so they count only if the rows below do not use them.
_NOUN_WORDS = """
    actor author comic customer dependency dependent dependson disease drug event film follower
    followee following gene group hero host island item module movie mutation package paper
    parasite patient person plant player pollinator predator prey prerequisite product protein
    requires sample sink site species tag task team user imports
"""
_ATTRIBUTE_WORDS = """
    weight weights cost count value score type kind label name time timestamp date year length
    distance capacity sign rating color colour key interaction relation
"""
_ENDS = [tuple(pair.split("/")) for pair in _PAIRS.split()]
_NOUNS, _ATTRIBUTES = frozenset(_NOUN_WORDS.split()), frozenset(_ATTRIBUTE_WORDS.split())
TAIL_WORDS = ("source", "src", "from", "tail", "winner")
HEAD_WORDS = ("target", "dst", "to", "head", "loser")
COUNT_WORDS = ("weight", "count", "abundance", "presence", "present", "value")
_SUFFIX = re.compile(r"(?<=.)(node|vertex|neuron|root|team|player|name|index|idx|id)+s?$")
_PREFIX = re.compile(r"^(node|vertex|id)(?=[a-z]{2})")
_POSITION = re.compile(r"(?<=...)[12ab]$")
# The column in which our own tables list nodes without arcs.
ISOLATED = "isolated_node"


def word_of(name: str) -> str:
    """`Source Node  ID` and `source_id` are both "source"."""
    return _PREFIX.sub("", _SUFFIX.sub("", re.sub(r"[\W_]+", "", name.casefold()[:60])))


def named_ends(names: Sequence[str]) -> tuple[int, int] | None:
    """The columns of tails and heads, if the names say so."""
    for words in ([name.casefold() for name in names], [word_of(name) for name in names]):
        for tail, head in _ENDS:
            if tail in words and head in words:
                return words.index(tail), words.index(head)
    return None


def is_attribute_word(name: str) -> bool:
    return word_of(name) in _ATTRIBUTES


def is_heading_word(name: str) -> bool:
    word = word_of(name)
    forms = {word, word.removesuffix("s"), _POSITION.sub("", word)}
    return bool(forms & _NOUNS) or any(word in pair for pair in _ENDS if word[-1:].isalpha())


def is_counter_word(name: str) -> bool:
    """The row numbers that pandas, R and databases put first."""
    return word_of(name) in ("", "id", "index", "unnamed0", "edge", "nr", "no")
