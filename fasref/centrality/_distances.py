"""Distances from one node, for closeness and betweenness."""

import heapq

from .._digraph import Digraph


def distances_from(graph: Digraph, source: int) -> dict[int, float]:
    """The reachable nodes, nearest first, with weights as lengths (Dijkstra). O(m log n)."""
    distance: dict[int, float] = {}
    queue = [(0.0, source)]
    while queue:
        length, node = heapq.heappop(queue)
        if node not in distance:
            distance[node] = length
            for arc in graph.arcs_out_of(node):
                if graph.head[arc] not in distance:
                    heapq.heappush(queue, (length + graph.weight[arc], graph.head[arc]))
    return distance
