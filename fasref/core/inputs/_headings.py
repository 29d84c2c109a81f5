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
    neuron1/neuron2 prept/postpt bodyidpre/bodyidpost sendingcell/receivingcell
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
    after successors children parents references upstream downstream
""".split()  # noqa: SIM905
_ATTRIBUTE_WORDS = """
    weight weights cost count value score type kind label name time timestamp date year length
    syncount synapses edgeweight distance capacity sign rating color colour key interaction relation
    occurrencestatus individualcount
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


def is_list_word(name: str) -> bool:
    return word_of(name) in _LIST_WORDS


def is_weight_word(name: str) -> bool:
    """Beyond the plain names: `Edge Weight`, `weight_kg`, `syn_count`, `n_synapses`."""
    words = re.split(r"[\W_]+|(?<=[a-z])(?=[A-Z])", name[:60])
    is_of_an_end = bool({word.casefold() for word in words} & {*TAIL_WORDS, *HEAD_WORDS, "node"})
    is_synapses = re.fullmatch(r"(?:n|num)?syn(?:apse)?s?(?:count)?", word_of(name))
    return not is_of_an_end and bool(is_synapses or "weight" in map(str.casefold, words))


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
