"""Hagemann's thesis on parallel Global Curveball for massive bipartite graphs.

It has no pseudocode, so each function names its section. A vector is a list of a node's
neighbours. As in section 4.1, `u` is the larger of two vectors and `v` the smaller. The thesis
sorts node numbers, so labels must be of one kind that sorts, such as integers or text.
"""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Collection, Generator, Iterable
from heapq import merge
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from fasref.core._graph import Graph
from fasref.core._random import Stream, mix

from ._common import Node
from ._inputs import any_graph

__all__ = [
    "Neighbours", "Trade", "common_neighbourhood", "curveball", "degree_sequence",
    "disjoint_neighbourhood", "distribution", "global_trade", "is_bipartition", "naive",
    "neighbourhood", "permutation", "search_set", "search_sort", "search_uset", "set_search",
    "sort_search", "sort_sort", "trade", "uset_search", "vectors_of",
]

_Vector: TypeAlias = list[Node]


@any_graph
def is_bipartition(graph: Graph, partition: Collection[Node]) -> bool:
    """Definition 2.2: each edge has one end in `partition`, and one outside."""
    return all((u in partition) != (v in partition) for u, v, *_ in graph.arcs)


@any_graph
def neighbourhood(graph: Graph, u: Node) -> set[Node]:
    """Definition 2.3: N(u)."""
    return {*graph.successors(u), *graph.predecessors(u)}


@any_graph
def common_neighbourhood(graph: Graph, u: Node, v: Node) -> set[Node]:
    """Definition 2.4: N_c(u, v)."""
    return neighbourhood(graph, u) & neighbourhood(graph, v)


@any_graph
def disjoint_neighbourhood(graph: Graph, u: Node, v: Node) -> set[Node]:
    """Definition 2.4: N_d(u, v)."""
    return neighbourhood(graph, u) ^ neighbourhood(graph, v)


@any_graph
def degree_sequence(graph: Graph) -> tuple[int, ...]:
    """Definitions 2.5 and 2.6."""
    return tuple(len(neighbourhood(graph, v)) for v in graph.nodes)


def _sorted(nodes: Iterable[Node]) -> _Vector:
    """A vector that is in order already, as under the thesis's invariant, is not sorted again."""
    if not _is_sorted(vector := list(nodes)):
        vector.sort()
        if not _is_sorted(vector):  # sets, say, are only partly ordered
            raise TypeError("the labels have no total order; number the nodes")
    return vector


def _is_sorted(vector: _Vector) -> bool:
    return all(a <= b for a, b in pairwise(vector))


def _merged_runs(vector: _Vector) -> _Vector:
    """A search in sorted vectors lists what only one holds and then the rest, each in order."""
    cuts = [i for i in range(1, len(vector)) if vector[i] < vector[i - 1]]
    return list(merge(*(vector[i:j] for i, j in pairwise([0, *cuts, len(vector)]))))


@any_graph
def vectors_of(graph: Graph, partition: Iterable[Node]) -> dict[Node, _Vector]:
    """Section 2.3: a sorted vector for each node of the partition."""
    return {v: _sorted(neighbourhood(graph, v)) for v in partition}


class Neighbours(NamedTuple):
    """What section 3.1 finds: the vectors c and d."""

    common: _Vector
    disjoint: _Vector


def _search(held: _Vector, probes: _Vector, holds: Callable[[Node], bool]) -> Neighbours:
    """Look each of `probes` up in `held`. What is not common is disjoint."""
    c, d = _Vector(), _Vector()
    for x in probes:
        if holds(x):
            c.append(x)
        else:
            d.append(x)
    is_common = set(c)
    return Neighbours(c, d + [x for x in held if x not in is_common])


def naive(u: _Vector, v: _Vector) -> Neighbours:
    """A linear search of `v` for each element of `u`. `O(|u| · |v|)`."""
    return _search(v, u, lambda x: any(x == y for y in v))


def sort_sort(u: _Vector, v: _Vector) -> Neighbours:
    """SortSort: sort both, and walk them side by side. `O(|u| log |u| + |v| log |v|)`."""
    u, v, c, d = _sorted(u), _sorted(v), _Vector(), _Vector()
    i = j = 0
    while i < len(u) and j < len(v):
        if u[i] == v[j]:
            c.append(u[i])
            i, j = i + 1, j + 1
        elif v[j] < u[i]:
            d.append(v[j])
            j += 1
        else:
            d.append(u[i])
            i += 1
    return Neighbours(c, d + u[i:] + v[j:])


def sort_search(u: _Vector, v: _Vector) -> Neighbours:
    """SortSearch: sort the larger, and search it by bisection for each element of the smaller."""
    u = _sorted(u)
    return _search(u, v, lambda x: (i := bisect_left(u, x)) < len(u) and u[i] == x)


def search_sort(u: _Vector, v: _Vector) -> Neighbours:
    """SearchSort: sort the smaller."""
    return sort_search(v, u)


def set_search(u: _Vector, v: _Vector) -> Neighbours:
    """SetSearch: put the larger into a binary search tree, as `std::set` is."""
    root: list = []

    def find(x: Node) -> list:
        # A tree is [key, left, right], or empty. Scrambled keys keep it balanced.
        tree, key = root, (mix(hash(x) % 2**64), x)
        while tree and tree[0] != key:
            tree = tree[1] if key < tree[0] else tree[2]
        return tree

    for x in u:
        find(x).extend([(mix(hash(x) % 2**64), x), [], []])
    return _search(u, v, lambda x: bool(find(x)))


def search_set(u: _Vector, v: _Vector) -> Neighbours:
    """SearchSet: put the smaller into the tree."""
    return set_search(v, u)


def uset_search(u: _Vector, v: _Vector) -> Neighbours:
    """USetSearch: put the larger into a hash table, as `std::unordered_set` is."""
    return _search(u, v, set(u).__contains__)


def search_uset(u: _Vector, v: _Vector) -> Neighbours:
    """SearchUSet: put the smaller into the hash table."""
    return uset_search(v, u)


def permutation(d: _Vector, n_v: int, random: Stream) -> tuple[_Vector, _Vector]:
    """Permutation (section 3.2): shuffle `d`, but only until the smaller has its `n_v`."""
    d = d.copy()
    for i in range(n_v):
        j = i + random.below(len(d) - i)
        d[i], d[j] = d[j], d[i]
    return d[n_v:], d[:n_v]


def distribution(d: _Vector, n_v: int, random: Stream) -> tuple[_Vector, _Vector]:
    """Distribution (section 3.2): each element goes to `v` with probability n_v / (n_u + n_v).

    The thesis stops drawing once a vector is full. From there on the probability is 0 or 1.
    """
    for_u, for_v, n_u = _Vector(), _Vector(), len(d) - n_v
    for x in d:
        if random.below(n_u + n_v) < n_v:
            for_v.append(x)
            n_v -= 1
        else:
            for_u.append(x)
            n_u -= 1
    return for_u, for_v


def trade(
    u: _Vector, v: _Vector, random: Stream,
    search: Callable[[_Vector, _Vector], Neighbours] = sort_sort,
    deal: Callable[[_Vector, int, Stream], tuple[_Vector, _Vector]] = permutation,
    presorted: bool = False,
) -> tuple[_Vector, _Vector]:
    """A Curveball trade (section 2.4): both keep what is common, and the rest is dealt anew.

    With `presorted` the vectors are sorted before and after, which is the thesis's invariant.
    Distribution deals in order, so merging is enough to keep it. Any other deal needs a sort.
    """
    if len(u) < len(v):
        return trade(v, u, random, search, deal, presorted)[::-1]
    c, d = search(u, v)
    if presorted:
        d = _merged_runs(d)
    if len(v) > len(c):
        for_u, for_v = deal(d, len(v) - len(c), random)
    else:  # All of v is common, so there is nothing to draw.
        for_u, for_v = d, []
    if presorted and deal is not distribution:
        for_u, for_v = sorted(for_u), sorted(for_v)
    if presorted:
        return list(merge(c, for_u)), list(merge(c, for_v))
    return c + for_u, c + for_v


class Trade(NamedTuple):
    """The two `nodes` that have traded, with their vectors `before` and `after`."""

    nodes: tuple[Node, Node]
    before: tuple[_Vector, _Vector]
    after: tuple[_Vector, _Vector]


_Trader: TypeAlias = Callable[[_Vector, _Vector, Stream], tuple[_Vector, _Vector]]


def curveball(
    vectors: dict[Node, _Vector], trades: int, random: Stream, trade: _Trader = trade
) -> Generator[Trade, None, dict[Node, _Vector]]:
    """Curveball (section 2.4): each trade is between two different nodes, drawn at random."""
    vectors, partition = dict(vectors), list(vectors)
    for _ in range(trades):
        i, j = random.below(len(partition)), random.below(len(partition) - 1)
        if j >= i:  # j was drawn from the others, so it steps over i.
            j += 1
        a, b = partition[i], partition[j]
        before = vectors[a], vectors[b]
        vectors[a], vectors[b] = after = trade(*before, random)
        yield Trade((a, b), before, after)
    return vectors


def global_trade(
    vectors: dict[Node, _Vector], random: Stream, trade: _Trader = trade
) -> Generator[Trade, None, dict[Node, _Vector]]:
    """A global trade (section 2.4): shuffle the partition, and let its nodes trade in pairs.

    Of an odd number, one sits out. No two trades share a vector, so they could run at once.
    """
    vectors, partition = dict(vectors), list(vectors)
    for i in range(len(partition)):
        j = random.below(i + 1)
        partition[i], partition[j] = partition[j], partition[i]
    for a, b in zip(partition[::2], partition[1::2], strict=False):
        before = vectors[a], vectors[b]
        vectors[a], vectors[b] = after = trade(*before, random)
        yield Trade((a, b), before, after)
    return vectors
