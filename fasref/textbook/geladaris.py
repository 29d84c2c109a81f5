"""Geladaris, Lionakis and Tollis, *Effective Computation of a Feedback Arc Set Using PageRank*.

The paper does not number its lines. We count them from the first below "Input" and "Output".
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from typing import NamedTuple

from fasref.core._graph import Graph

from ._common import Choice, Node, Number, Scores, Weight, highest, result_of, unweighted
from ._inputs import any_graph, directed
from ._shrinking import Shrinking
from ._steps import ArcIds, ArcScores, by_ends
from .cited import strong_subgraphs

__all__ = [
    "Insertion", "Placement", "Removal", "array_fas", "backward_arcs", "berger_shor_fas", "dfs_fas",
    "greedy_fas", "kwiksort_fas", "line_digraph", "pagerank", "pagerank_fas", "simple_fas",
    "sort_fas",
]


@directed
def backward_arcs(graph: Graph, arrangement: Sequence[Node]) -> list[int]:
    """The feedback arc set of a linear arrangement (section 2.1). Loops count as backward."""
    position = {v: position for position, v in enumerate(arrangement)}
    return [e for e in graph.arc_ids if position[graph.tail(e)] >= position[graph.head(e)]]


class Placement(NamedTuple):
    """GreedyFAS has taken `node` as a "sink", a "source" or the "maximum", when it had this δ."""

    node: Node
    role: str
    delta: Number


@directed
def greedy_fas(graph: Graph, weight: Weight = unweighted) -> Generator[Placement, None, list[Node]]:
    """Algorithm 1, GreedyFAS of Eades, Lin and Smyth: a linear arrangement. O(m log n)."""
    g = Shrinking(graph, weight)
    s1, s2 = deque[Node](), deque[Node]()                                 # 1
    while g:                                                              # 2
        while g.has_sink():                                               # 3
            u = g.sink()                                                  # 4
            yield Placement(u, "sink", g.delta(u))
            s2.appendleft(u)                                              # 5
            g.remove(u)                                                   # 6
        while g.has_source():                                             # 7
            u = g.source()                                                # 8
            yield Placement(u, "source", g.delta(u))
            s1.append(u)                                                  # 9
            g.remove(u)                                                   # 10
        if not g:  # The paper overlooks that no node may be left.
            break
        u = g.maximum()                                                   # 11
        yield Placement(u, "maximum", g.delta(u))
        s1.append(u)                                                      # 12
        g.remove(u)                                                       # 13
    return [*s1, *s2]                                                     # 14


@directed
def array_fas(graph: Graph) -> list[Node]:
    """The variant of GreedyFAS that gives all 64 of its values in Tables 1-4. O(n² + m).

    The paper ran Simpson et al.'s implementation, ArrayFAS, and does not describe it. Its values
    come out under two rules. A node counts as a sink or a source only if it is one at the start.
    Of the nodes with the largest δ, the one whose δ changed last is taken.
    """
    sinks = [v for v in graph.nodes if not graph.out_degree(v)]
    sources = [v for v in graph.nodes if graph.out_degree(v) and not graph.in_degree(v)]
    place = {v: place for place, v in enumerate(graph.nodes)}
    # The dict keeps the nodes in the order of their last change.
    delta = {v: graph.out_degree(v) - graph.in_degree(v) for v in graph.nodes}

    def remove(u: Node) -> Node:
        del delta[u]
        for neighbours, change in (graph.successors(u), 1), (graph.predecessors(u), -1):
            for v in sorted(neighbours, key=place.__getitem__):
                if v in delta:
                    delta[v] = delta.pop(v) + change
        return u

    s2 = [remove(u) for u in reversed(sinks)]
    s1 = [remove(u) for u in reversed(sources)]
    while delta:
        s1.append(remove(max(reversed(delta), key=delta.__getitem__)))
    return s1 + s2


class Insertion(NamedTuple):
    """SortFAS has moved `node`, which left this `arrangement`."""

    node: Node
    arrangement: tuple[Node, ...]


@directed
def sort_fas(
    graph: Graph, arrangement: Iterable[Node] | None = None,
    arc: Callable[[Node, Node], Number] | None = None,
) -> Generator[Insertion, None, list[Node]]:
    """Algorithm 2, SortFAS of Brandenburg and Hanauer: a linear arrangement. O(n²).

    `arc(v, w)` is 1 if the arc exists and 0 if not. Because of the "else", a pair of opposite
    arcs counts as a gain, so a pass can make an arrangement worse.
    """
    a, arc = list(graph.nodes if arrangement is None else arrangement), arc or graph.has_arc
    for v in a.copy():                                                    # 1
        val, minimum, loc = 0, 0, a.index(v)                              # 2
        for j in reversed(range(loc)):                                    # 3
            w = a[j]                                                      # 4
            if arc(v, w):                                                 # 5
                val -= arc(v, w)                                          # 6
            elif arc(w, v):                                               # 7
                val += arc(w, v)                                          # 8
            # "In case of a tie the leftmost position is taken", so this is ≤.
            if val <= minimum:                                            # 9
                minimum, loc = val, j                                     # 10
        a.remove(v)
        a.insert(loc, v)                                                  # 11
        yield Insertion(v, tuple(a))
    return a


@directed
def line_digraph(graph: Graph) -> Graph:
    """Algorithm 3: a node for each arc id, and an arc for each path of two arcs. O(m + Σ in·out).

    The paper searches from one random node, which is enough in a strong component. We start from
    every node that is still unvisited. Where the procedure calls itself, it yields the call.
    """
    edges: list[tuple[int, int]] = []                                     # 1
    visited: set[Node] = set()

    def get_line_graph(v: Node, prev: int | None) -> Iterator[Iterator]:  # 5
        visited.add(v)                                                    # 6
        for z in graph.arcs_out_of(v):                                    # 7, 8
            u = graph.head(z)
            if prev is not None:
                edges.append((prev, z))                                   # 9
            if u not in visited:                                          # 10
                yield get_line_graph(u, z)                                # 11
            else:                                                         # 12
                for k in graph.arcs_out_of(u):                            # 13
                    edges.append((z, k))                                  # 14

    for v in graph.nodes:                                                 # 2
        if v not in visited:
            _call(get_line_graph(v, None))                                # 3
    return Graph.from_edges(edges, nodes=graph.arc_ids)                   # 4


def _call(procedure: Iterator[Iterator]) -> None:
    """Run a procedure that yields its recursive calls, on a stack that has no limit."""
    stack = [procedure]
    while stack:
        if (inner := next(stack[-1], None)) is None:
            stack.pop()
        else:
            stack.append(inner)


@any_graph
def pagerank(graph: Graph, k: int = 5, one: Number = 1.0) -> Generator[Scores, None, Scores]:
    """Algorithm 4: PageRank without damping. Each step is an iteration's scores. O(k(n + m)).

    The text lets a node without successors keep its score. The pseudocode drops it, as we do.
    """
    pr = dict.fromkeys(graph.nodes, one / (graph.node_count or 1))        # 1, 2
    for _ in range(k):                                                    # 3
        pr = {
            v: sum((pr[u] / graph.out_degree(u) for u in graph.predecessors(v)), 0 * one)  # 5
            for v in graph.nodes                                          # 4
        }
        yield pr
    return pr                                                             # 6


class Removal(NamedTuple):
    """Among these `scores` by arc id, those of one strong component, `arcs` were the highest."""

    scores: Scores
    arcs: list[int]

    def __repr__(self) -> str:
        return f"Removal(scores={self.scores!r}, arcs={by_ends(self.arcs)})"


@directed
def pagerank_fas(
    graph: Graph, score: Callable[[Graph], Scores] = lambda lines: result_of(pagerank(lines, 5)),
    choose: Choice = highest,
) -> Generator[Removal, None, list[int]]:
    """Algorithm 5, PageRankFAS: the ids of a feedback arc set. O(m + Σ in·out) a round."""
    fas: list[int] = []                                                   # 1
    while components := strong_subgraphs(graph):                          # 2, 3
        for s in components:                                              # 4
            lines = line_digraph(s)                                       # 5-7
            scores = score(lines)                                         # 8
            e = choose(scores)                                            # 9, 10
            fas += e                                                      # 11
            yield Removal(ArcScores(s, scores), ArcIds(s, e))
        graph = graph.without(fas)                                        # 12
    return fas                                                            # 13


# The introduction describes four more heuristics in words. Each returns a linear arrangement.


@directed
def simple_fas(graph: Graph, order: Sequence[Node], weight: Weight = unweighted) -> list[Node]:
    """SimpleFAS: an order or its reverse, whichever cuts less, keeps half the arcs. O(n + m)."""
    both = list(order), list(reversed(order))
    return min(both, key=lambda nodes: sum(map(weight, backward_arcs(graph, nodes))))


@directed
def berger_shor_fas(graph: Graph, order: Iterable[Node], weight: Weight = unweighted) -> list[Node]:
    """Berger and Shor: each node in turn keeps its larger side of arcs, and goes. O(n + m)."""
    left, right, gone = deque[Node](), deque[Node](), set[Node]()
    for v in order:
        outgoing = sum(weight(e) for e in graph.arcs_out_of(v) if graph.head(e) not in gone)
        incoming = sum(weight(e) for e in graph.arcs_into(v) if graph.tail(e) not in gone)
        if outgoing >= incoming:
            left.append(v)
        else:
            right.appendleft(v)
        gone.add(v)
    return [*left, *right]


@directed
def dfs_fas(graph: Graph) -> list[Node]:
    """dfsFAS: in reverse postorder, exactly the search's back edges point backward. O(n + m)."""
    visited, finished = set[Node](), deque[Node]()

    def search(v: Node) -> Iterator[Iterator]:
        visited.add(v)
        for w in graph.successors(v):
            if w not in visited:
                yield search(w)
        finished.appendleft(v)

    for v in graph.nodes:
        if v not in visited:
            _call(search(v))
    return list(finished)


@directed
def kwiksort_fas(
    graph: Graph, pivot_of: Callable[[list[Node]], Node] = lambda nodes: nodes[0],
    arc: Callable[[Node, Node], Number] | None = None,
) -> list[Node]:
    """KwikSortFAS of Ailon, Charikar and Newman: Quicksort, with arcs as comparisons. O(n²).

    They sort tournaments, by random pivots. In other graphs, the nodes that a pivot cannot be
    compared with are sorted by themselves, between it and its successors.
    """
    arrangement, arc = [], arc or graph.has_arc

    def kwiksort(nodes: list[Node]) -> Iterator[Iterator]:
        if nodes:
            pivot = pivot_of(nodes)
            lead = {v: arc(v, pivot) - arc(pivot, v) for v in nodes if v != pivot}
            yield kwiksort([v for v in lead if lead[v] > 0])
            arrangement.append(pivot)
            yield kwiksort([v for v in lead if lead[v] == 0])
            yield kwiksort([v for v in lead if lead[v] < 0])

    _call(kwiksort(list(graph.nodes)))
    return arrangement
