"""Karch and Kersting, *Praktikum zur Clusterung von Graphen*.

Its graphs are undirected, so pairs are read as edges here.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Generator, Iterable
from fractions import Fraction
from itertools import permutations
from typing import NamedTuple, TypeAlias

from fasref.core._graph import Graph
from fasref.core._ties import lowest_tie

from ._common import Choice, Node, Number, Scores, Weight, result_of, unweighted
from ._inputs import pairs_as_edges, undirected
from ._steps import ArcIds, ArcScores, by_ends
from .cited import brandes, distances, strong_components

__all__ = [
    "Round", "all_maximal", "betweenness_by_definition", "cluster_by_recomputing",
    "cluster_by_sorting", "edge_betweenness", "induced_clustering", "intercluster_edges",
    "intracluster_edges", "is_clustering", "is_walk", "modularity", "shortest_paths",
]

_Clustering: TypeAlias = list[set[Node]]


@pairs_as_edges
def is_walk(graph: Graph, edges: Iterable[int], s: Node, t: Node) -> bool:
    """Definition 1: the edges lead from s to t. Their number is the walk's length."""
    for e in edges:
        if e not in graph.arcs_out_of(s):
            return False
        s = graph.other_end(e, s)
    return s == t


@pairs_as_edges
def shortest_paths(graph: Graph, s: Node, t: Node) -> list[list[int]]:
    """Definition 2: all walks of least length from s to t, which may be exponentially many."""
    d = distances(graph, s)
    ends: list[tuple[Node, list[int]]] = [(t, [])] if t in d else []
    for step in reversed(range(d.get(t, 0))):
        ends = [
            (u, [e, *rest]) for v, rest in ends for e in graph.arcs_into(v)
            if d.get(u := graph.other_end(e, v)) == step
        ]
    return [path for _, path in ends]


@pairs_as_edges
def is_clustering(graph: Graph, clusters: Collection[set[Node]]) -> bool:
    """Definition 3: a partition of the nodes."""
    members = [v for cluster in clusters for v in cluster]
    return all(clusters) and len(members) == graph.node_count and set(members) == set(graph.nodes)


@pairs_as_edges
def intracluster_edges(graph: Graph, clusters: Iterable[set[Node]]) -> list[int]:
    """Definition 4: the edges inside a cluster."""
    number = {v: number for number, cluster in enumerate(clusters) for v in cluster}
    return [e for e in graph.arc_ids if number[graph.tail(e)] == number[graph.head(e)]]


@pairs_as_edges
def intercluster_edges(graph: Graph, clusters: Iterable[set[Node]]) -> list[int]:
    """Definition 4: the edges between two clusters."""
    return sorted(set(graph.arc_ids) - set(intracluster_edges(graph, clusters)))


@pairs_as_edges
def betweenness_by_definition(graph: Graph) -> Scores:
    """Definition 5: Σ σ(s, t | e) / σ(s, t), with every path listed. Each pair counts twice."""
    c = dict.fromkeys(graph.arc_ids, Fraction(0))
    for s, t in permutations(graph.nodes, 2):
        paths = shortest_paths(graph, s, t)
        for path in paths:
            for e in path:
                c[e] += Fraction(1, len(paths))
    return ArcScores(graph, c)


@pairs_as_edges
def edge_betweenness(graph: Graph, one: Number = 1.0) -> Scores:
    """Definition 5 in O(nm), by Brandes's algorithm."""
    return result_of(brandes(graph, one=one))[1]


@undirected
def induced_clustering(graph: Graph) -> _Clustering:
    """The components, as clusters."""
    return [set(component) for component in strong_components(graph)]


@pairs_as_edges
def modularity(
    graph: Graph, clusters: _Clustering, weight: Weight = unweighted, resolution: Number = 1
) -> Number:
    """The report's wert(c): the share of the edges inside clusters, less what chance would give.

    It cites Brandes et al. for this. In a directed graph we take Leicht and Newman's form.
    """
    number = {v: number for number, cluster in enumerate(clusters) for v in cluster}
    m = sum(map(weight, graph.arc_ids))
    out, into = [Fraction(0)] * len(clusters), [Fraction(0)] * len(clusters)
    for e in graph.arc_ids:
        out[number[graph.tail(e)]] += weight(e)
        into[number[graph.head(e)]] += weight(e)
    if not m:
        return 0
    if not graph.directed:
        out = into = [(a + b) / 2 for a, b in zip(out, into, strict=True)]
    inside = sum(map(weight, intracluster_edges(graph, clusters)), Fraction(0))
    return inside / m - resolution * sum(a / m * (b / m) for a, b in zip(out, into, strict=True))


def all_maximal(c: Scores) -> list[int]:
    """The edges whose betweenness is b_max, or differs from it only by rounding."""
    b_max = max(c.values())
    return [e for e in c if c[e] >= lowest_tie(b_max)]


class Round(NamedTuple):
    """The edges that a round has `removed`, the `clusters` that are left, and their `value`."""

    removed: list[int]
    clusters: _Clustering
    value: Number

    def __repr__(self) -> str:
        removed = by_ends(self.removed)
        return f"Round(removed={removed}, clusters={self.clusters!r}, value={self.value!r})"


@undirected
def cluster_by_recomputing(
    graph: Graph, betweenness: Callable[[Graph], Scores] = edge_betweenness,
    choose: Choice = all_maximal, value: Callable[[Graph, _Clustering], Number] = modularity,
) -> Generator[Round, None, _Clustering]:
    """Algorithmus 1, which is Girvan and Newman's: the best clustering. O(nm²).

    Line 6 is printed with G for G′, and line 11 with <, by which no clustering would be taken.
    Line 1 is printed with −∞, so the report never scores the graph's own components, and would
    break two separate triangles into single nodes. We start from the value of those components.
    """
    best = induced_clustering(graph)
    best_value = value(graph, best)                                       # 1
    rest = graph                                                          # 2
    while rest.arc_count:                                                 # 3
        c_b = betweenness(rest)                                           # 4
        b = choose(c_b)                                                   # 5, 6
        rest = rest.without(b)                                            # 8
        c = induced_clustering(rest)                                      # 9
        if (c_value := value(graph, c)) > best_value:                     # 11
            best, best_value = c, c_value                                 # 12, 13
        yield Round(ArcIds(graph, b), c, c_value)
    return best


@undirected
def cluster_by_sorting(
    graph: Graph, betweenness: Callable[[Graph], Scores] = edge_betweenness,
    choose: Choice = all_maximal, value: Callable[[Graph, _Clustering], Number] = modularity,
) -> Generator[Round, None, _Clustering]:
    """Algorithmus 2, with a single betweenness: the best clustering.

    Lines 1 and 12 are printed with the faults of lines 1 and 11 in Algorithmus 1, and are mended
    alike: the graph's own components are scored too, and the higher value wins.

    The report counts O(n) for a round, and so O(nm) in all. Finding the components takes O(n + m).
    """
    best = induced_clustering(graph)
    best_value = value(graph, best)                                       # 1
    rest = graph                                                          # 2
    c_b = betweenness(graph)                                              # 3
    ranked = sorted(c_b, key=c_b.__getitem__, reverse=True)               # 4
    while rest.arc_count:                                                 # 5
        left = set(rest.arc_ids)
        b = choose({e: c_b[e] for e in ranked if e in left})              # 6, 7
        rest = rest.without(b)                                            # 9
        c = induced_clustering(rest)                                      # 10
        if (c_value := value(graph, c)) > best_value:                     # 12
            best, best_value = c, c_value                                 # 13, 14
        yield Round(ArcIds(graph, b), c, c_value)
    return best
