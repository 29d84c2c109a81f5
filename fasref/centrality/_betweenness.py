"""Betweenness of nodes and arcs (Brandes, "A faster algorithm for betweenness centrality")."""

from .._digraph import Digraph, IdArray
from .._options import Run
from ._distances import distances_from
from ._settings import LENGTH_TOLERANCE


def brandes(graph: Digraph, sources: IdArray, run: Run) -> tuple[list[float], list[float]]:
    """Sum the shares of shortest paths from `sources` at each node and arc. O(m log n) a source."""
    arcs = graph.both_ways()
    node_score = [0.0] * arcs.node_count
    arc_score = [0.0] * arcs.arc_count
    for done, source in enumerate(sources.tolist()):
        last_arcs = last_arcs_of_shortest_paths(arcs, source)
        # Python's integers do not overflow, however many paths there are.
        paths = {source: 1}
        for node, incoming in last_arcs.items():
            paths[node] = sum(paths[arcs.tail[arc]] for arc in incoming)

        dependency = dict.fromkeys(paths, 0.0)
        for node, incoming in reversed(last_arcs.items()):
            for arc in incoming:
                share = paths[arcs.tail[arc]] / paths[node] * (1 + dependency[node])
                arc_score[arc] += share
                dependency[arcs.tail[arc]] += share
            node_score[node] += dependency[node]
        run.report(done, len(sources))

    if graph.directed:
        return node_score, arc_score
    # An undirected pair was met from both of its ends.
    there_and_back = zip(arc_score[::2], arc_score[1::2], strict=True)
    return [score / 2 for score in node_score], [sum(both) / 2 for both in there_and_back]


def last_arcs_of_shortest_paths(graph: Digraph, source: int) -> dict[int, list[int]]:
    """For each other node that `source` reaches, nearest first, the arcs that end such a path."""
    distance = distances_from(graph, source)
    # An arc counts only if its tail came first, or a tiny length could close a cycle of ties.
    rank = {node: place for place, node in enumerate(distance)}
    return {
        node: [
            arc
            for arc in graph.arcs_into(node)
            if rank.get(tail := graph.tail[arc], len(rank)) < rank[node]
            and distance[tail] + graph.weight[arc] <= distance[node] * (1 + LENGTH_TOLERANCE)
        ]
        for node in distance
        if node != source
    }
