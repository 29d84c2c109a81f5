"""Closeness (König, section 3.1.2)."""

from .._digraph import Digraph
from .._options import Run
from ._distances import distances_from


def closeness_scores(graph: Digraph, run: Run) -> list[float]:
    """One over the mean distance to the reachable nodes, times their share. O(nm log n).

    König's 1 / Σ distance would favour nodes that reach little, so we scale as Wasserman and
    Faust do. On a strongly connected graph the two differ by the constant n - 1.
    """
    graph = graph.both_ways()
    scores = []
    for node in graph.nodes:
        distance = distances_from(graph, node)
        others = len(distance) - 1
        total = sum(distance.values())
        scores.append(others / total * others / (graph.node_count - 1) if others else 0.0)
        run.report(node, graph.node_count)
    return scores
