"""What the papers use and only cite: Tarjan, Kahn, Dijkstra and Brandes."""

from __future__ import annotations

import heapq
from collections import deque
from collections.abc import Generator, Iterable
from typing import NamedTuple

from fasref.core._graph import Graph
from fasref.core._settings import LENGTH_TOLERANCE

from ._common import Node, Number, Scores, Weight
from ._inputs import any_graph
from ._steps import ArcScores

__all__ = [
    "Dependencies", "brandes", "distances", "shortest_path", "strong_components",
    "strong_subgraphs", "topological_order",
]


@any_graph
def strong_components(graph: Graph) -> list[list[Node]]:
    """The strong components, such that no arc leads to an earlier one (Tarjan). O(n + m).

    In an undirected graph they are the components. `path` stands in for the recursion.
    """
    index: dict[Node, int] = {}
    lowest: dict[Node, int] = {}
    stack: list[Node] = []
    finished: set[Node] = set()
    components = []
    # Components finish last to first, so starting at the end keeps unrelated nodes in order.
    for root in reversed(graph.nodes):
        path = [] if root in index else [(root, iter(graph.successors(root)))]
        while path:
            v, untried = path[-1]
            if v not in index:
                index[v] = lowest[v] = len(index)
                stack.append(v)
            for w in untried:
                if w not in index:
                    path.append((w, iter(graph.successors(w))))
                    break
                if w not in finished:
                    lowest[v] = min(lowest[v], index[w])
            else:
                path.pop()
                if lowest[v] == index[v]:
                    component = [stack.pop()]
                    while component[-1] != v:
                        component.append(stack.pop())
                    finished.update(component)
                    components.append(component[::-1])
                else:
                    parent = path[-1][0]
                    lowest[parent] = min(lowest[parent], lowest[v])
    return components[::-1]


@any_graph
def strong_subgraphs(graph: Graph) -> list[Graph]:
    """Each strong component that has a cycle, as a graph. None is left of an acyclic graph."""
    components = strong_components(graph)
    number = {v: number for number, component in enumerate(components) for v in component}
    inside: list[list[int]] = [[] for _ in components]
    for arc in graph.arc_ids:
        if number[graph.tail(arc)] == number[graph.head(arc)]:
            inside[number[graph.tail(arc)]].append(arc)
    return [graph.subgraph(arcs) for arcs in inside if arcs]


@any_graph
def topological_order(graph: Graph) -> list[Node]:
    """Take the first source again and again (Kahn). A cycle leaves nodes out. O(m + n log n)."""
    place = {v: place for place, v in enumerate(graph.nodes)}
    waiting_for = {v: graph.in_degree(v) for v in graph.nodes}
    sources = [place[v] for v in graph.nodes if not waiting_for[v]]
    order = []
    while sources:
        order.append(graph.nodes[heapq.heappop(sources)])
        for w in graph.successors(order[-1]):
            waiting_for[w] -= 1
            if not waiting_for[w]:
                heapq.heappush(sources, place[w])
    return order


@any_graph
def shortest_path(graph: Graph, s: Node, t: Node) -> list[Node]:
    """The nodes of a path with the fewest arcs, or none. Breadth-first search, O(n + m)."""
    parent, queue = {s: s}, deque([s])
    while queue and t not in parent:
        v = queue.popleft()
        for w in graph.successors(v):
            if w not in parent:
                parent[w] = v
                queue.append(w)
    path = [t] if t in parent else []
    while path and path[-1] != s:
        path.append(parent[path[-1]])
    return path[::-1]


@any_graph
def distances(graph: Graph, s: Node, length: Weight | None = None) -> dict[Node, Number]:
    """The nodes that `s` reaches, nearest first.

    Breadth-first search in O(n + m), or with a `length` for each arc Dijkstra's, in O(m log n).
    """
    if length is None:
        distance, queue = {s: 0}, deque([s])
        while queue:
            v = queue.popleft()
            for w in graph.successors(v):
                if w not in distance:
                    distance[w] = distance[v] + 1
                    queue.append(w)
        return distance
    place = {v: place for place, v in enumerate(graph.nodes)}
    distance, heap = {}, [(0, place[s])]
    while heap:
        reached_at, first = heapq.heappop(heap)
        if (v := graph.nodes[first]) not in distance:
            distance[v] = reached_at
            for arc in graph.arcs_out_of(v):
                heapq.heappush(heap, (reached_at + length(arc), place[graph.other_end(arc, v)]))
    return distance


class Dependencies(NamedTuple):
    """For one source: the number of shortest paths to each node, and each node's dependency."""

    source: Node
    paths: dict[Node, int]
    dependency: Scores


@any_graph
def brandes(
    graph: Graph, sources: Iterable[Node] | None = None, length: Weight | None = None,
    one: Number = 1.0,
) -> Generator[Dependencies, None, tuple[Scores, Scores]]:
    """The betweenness of the nodes and of the arcs, summed over ordered pairs. O(nm).

    Brandes, "A faster algorithm for betweenness centrality". Each step is one source.
    """
    of_nodes = dict.fromkeys(graph.nodes, 0 * one)
    of_arcs = dict.fromkeys(graph.arc_ids, 0 * one)
    for s in graph.nodes if sources is None else sources:
        last_arcs = _last_arcs_of_shortest_paths(graph, s, length)
        sigma = {s: 1}
        for w, arcs in last_arcs.items():
            sigma[w] = sum(sigma[v] for _, v in arcs)
        delta = dict.fromkeys(sigma, 0 * one)
        for w, arcs in reversed(last_arcs.items()):
            for arc, v in arcs:
                # Path counts are integers of any size, so they are divided before a float is met.
                ratio = sigma[v] / sigma[w] if isinstance(one, float) else one * sigma[v] / sigma[w]
                of_arcs[arc] += ratio * (1 + delta[w])
                delta[v] += ratio * (1 + delta[w])
            of_nodes[w] += delta[w]
        yield Dependencies(s, sigma, delta)
    return of_nodes, ArcScores(graph, of_arcs)


def _last_arcs_of_shortest_paths(
    graph: Graph, s: Node, length: Weight | None
) -> dict[Node, list[tuple[int, Node]]]:
    """For each other node that `s` reaches, nearest first: the arcs that end one, with tails."""
    d = distances(graph, s, length)
    rank = {v: rank for rank, v in enumerate(d)}

    def is_last(arc: int, v: Node, w: Node) -> bool:
        # An arc counts only if its tail came first, or a tiny length could close a cycle of ties.
        if rank.get(v, len(rank)) >= rank[w]:
            return False
        through_v = d[v] + (length(arc) if length else 1)
        return through_v <= (d[w] * (1 + LENGTH_TOLERANCE) if isinstance(d[w], float) else d[w])

    return {
        w: [(arc, v) for arc in graph.arcs_into(w) if is_last(arc, v := graph.other_end(arc, w), w)]
        for w in d if w != s
    }
