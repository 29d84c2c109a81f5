"""König, *Heuristische Berechnung von Feedback-Arc-Sets mittels Zentralitätsmaßen*."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable
from fractions import Fraction
from typing import NamedTuple

from fasref.core._graph import Graph
from fasref.core._ties import lowest_tie

from ._common import Choice, Node, Number, Scores, Weight, highest, result_of
from ._inputs import any_graph, directed
from ._steps import ArcIds, ArcScores
from .cited import brandes, distances, strong_subgraphs
from .geladaris import Removal, line_digraph, sort_fas

__all__ = [
    "EXAMPLE", "Comparison", "Sides", "betweenness", "centrality_fas", "closeness", "damping",
    "dynamic", "edge_pagerank", "on_line_graph", "simplified_pagerank", "sort_fas_star",
    "theorem_4_1", "whole_graph",
]

#: The graph of Figure 2.1.
EXAMPLE = Graph.from_edges(map(tuple, ["ab", "ac", "bc", "bd", "ce", "ed", "dc"]), nodes="abcde")


@directed
def sort_fas_star(
    graph: Graph, passes: int = 5, arrangement: Iterable[Node] | None = None,
    arc: Callable[[Node, Node], Number] | None = None,
) -> Generator[list[Node], None, list[Node]]:
    """SortFAS* (section 2.2): SortFAS, again on its own result. Each step is a pass."""
    a = list(graph.nodes if arrangement is None else arrangement)
    for _ in range(passes):
        a = result_of(sort_fas(graph, a, arc))
        yield a
    return a


def _undamped(scores: Scores) -> Scores:
    return scores


@any_graph
def simplified_pagerank(
    graph: Graph, k: int = 5, one: Number = 1.0, damp: Callable[[Scores], Scores] = _undamped
) -> Generator[Scores, None, Scores]:
    """Algorithm 3.1. The steps are the first scores and each iteration's. O(k(n + m)).

    The text lets a node without successors keep its score. The pseudocode drops it, as we do.
    """
    c = dict.fromkeys(graph.nodes, one / (graph.node_count or 1))         # 1, 2
    yield c
    for _ in range(k):                                                    # 3
        c_new = dict.fromkeys(graph.nodes, 0 * one)                       # 7
        for v in graph.nodes:                                             # 4
            for w in graph.predecessors(v):                               # 5
                c_new[v] += c[w] / graph.out_degree(w)
        c = damp(c_new)                                                   # 6
        yield c
    return c                                                              # 8


@directed
def edge_pagerank(
    graph: Graph, k: int = 5, one: Number = 1.0, damp: Callable[[Scores], Scores] = _undamped
) -> Generator[Scores, None, Scores]:
    """Algorithm 4.1, by arc id. The steps are as in Algorithm 3.1. O(k Σ in·out).

    The strong component comes as the whole `graph`, so line 5 is always true. Lines 7 and 8 are
    printed inside the loop over the edges, but the proof needs them behind it.
    """
    c = dict.fromkeys(graph.arc_ids, one / (graph.arc_count or 1))        # 1, 2
    yield ArcScores(graph, c)
    for _ in range(k):                                                    # 3
        c_new = dict.fromkeys(graph.arc_ids, 0 * one)                     # 8
        for e in graph.arc_ids:                                           # 4
            for a in graph.arcs_into(graph.tail(e)):                      # 6
                c_new[e] += c[a] / graph.out_degree(graph.head(a))
        c = damp(c_new)                                                   # 7
        yield ArcScores(graph, c)
    return ArcScores(graph, c)                                            # 9


class Sides(NamedTuple):
    """The two sides of Theorem 4.1, each by arc id."""

    on_arcs: Scores
    on_line_graph: Scores


class Comparison(NamedTuple):
    """Both sides after the last iteration, and whether the theorem `holds` after every one."""

    on_arcs: Scores
    on_line_graph: Scores
    holds: bool


@directed
def theorem_4_1(graph: Graph, k: int = 5) -> Generator[Sides, None, Comparison]:
    """Edge PageRank equals PageRank in the line graph. The steps are both sides, in fractions.

    One side never sees a line graph. The other sees only the one that Algorithm 3 has built.

    >>> result_of(theorem_4_1([("a", "b"), ("b", "a"), ("b", "b")])).holds
    True
    """
    on_arcs = edge_pagerank(graph, k, Fraction(1))
    on_line_graph = simplified_pagerank(line_digraph(graph), k, Fraction(1))
    holds = True
    for left, right in zip(on_arcs, on_line_graph, strict=True):
        holds = holds and left == right
        yield (sides := Sides(left, ArcScores(graph, right)))
    return Comparison(*sides, holds)


def dynamic(steps: Iterable[Scores], threshold: Number) -> Scores:
    """Section 4.3: follow a PageRank for as long as its highest score grows by the threshold.

    The thesis calls one threshold both 0.01 and 1%, so we take it to be relative.
    """
    steps = iter(steps)
    scores = next(steps)
    for new in steps:
        has_grown = lowest_tie(max(new.values())) > max(scores.values()) * (1 + threshold)
        scores = new
        if not has_grown:
            break
    return scores


def damping(factor: Number) -> Callable[[Scores], Scores]:
    """Section 4.4, as `damp`: each keeps this share of its score, and all share the rest."""
    return lambda c: {v: factor * c[v] + (1 - factor) / len(c) for v in c}


@any_graph
def closeness(
    graph: Graph, targets: Iterable[Node] | None = None, length: Weight | None = None,
    scale: Callable[[Node, int], Number] = lambda v, reached: 1, one: Number = 1.0,
) -> Generator[Node, None, Scores]:
    """Section 3.1.2: one over the sum of the distances to all others. A step is one target.

    The thesis assumes a strongly connected graph. Elsewhere we sum over the nodes that `v`
    reaches, and `scale` may make up for how many they are.
    """
    backward = graph.reversed()
    total, reached = dict.fromkeys(graph.nodes, 0), dict.fromkeys(graph.nodes, 0)
    for w in graph.nodes if targets is None else targets:
        for v, distance in distances(backward, w, length).items():
            total[v] += distance
            reached[v] += v != w
        yield w
    return {v: one * scale(v, reached[v]) / total[v] if reached[v] else 0 for v in graph.nodes}


@any_graph
def betweenness(graph: Graph, one: Number = 1.0) -> Scores:
    """Section 3.1.3: Σ σ_st(v) / σ_st over all s ≠ v ≠ t, by Brandes's algorithm. O(nm)."""
    return result_of(brandes(graph, one=one))[0]


def on_line_graph(centrality: Callable[[Graph], Scores]) -> Callable[[Graph], Scores]:
    """Step 2 of chapter 3, as `score`: an arc scores what its node in the line graph does."""
    return lambda graph: centrality(line_digraph(graph))


@any_graph
def whole_graph(graph: Graph) -> list[Graph]:
    """As `reduce`, for the heuristics without "SCC": the graph itself, while it has a cycle."""
    return [graph] if strong_subgraphs(graph) else []


@directed
def centrality_fas(
    graph: Graph, score: Callable[[Graph], Scores] = lambda part: result_of(edge_pagerank(part)),
    reduce: Callable[[Graph], list[Graph]] = strong_subgraphs, choose: Choice = highest,
) -> Generator[Removal, None, list[int]]:
    """The three steps of chapter 3, for any centrality. The default is SCCEdgePRItFAS."""
    fas: list[int] = []
    while parts := reduce(graph):                                         # 1
        for part in parts:
            scores = score(part)                                          # 2
            arcs = choose(scores)                                         # 3
            fas += arcs
            yield Removal(ArcScores(part, scores), ArcIds(part, arcs))
        graph = graph.without(fas)
    return fas
