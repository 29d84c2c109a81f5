"""Closeness (König, section 3.1.2)."""

from .._digraph import Digraph, IdArray
from .._options import Run
from ._distances import distances_from


def closeness_scores(graph: Digraph, targets: IdArray, run: Run) -> list[float]:
    """One over the mean distance to the reachable targets, times their share. O(m log n) each.

    König's 1 / Σ distance would favour nodes that reach little, so we scale as Wasserman and
    Faust do. On a strongly connected graph the two differ by the constant n - 1.
    """
    against_the_arcs = graph.both_ways().reversed()
    others = [len(targets)] * graph.node_count
    reached = [0] * graph.node_count
    total = [0.0] * graph.node_count
    for done, target in enumerate(targets.tolist()):
        others[target] -= 1
        for node, distance in distances_from(against_the_arcs, target).items():
            reached[node] += node != target
            total[node] += distance
        run.report(done, len(targets))
    return [
        reached[v] / total[v] * (reached[v] / others[v]) if reached[v] else 0.0 for v in graph.nodes
    ]
