"""Algorithm 1 of Karch and Kersting, which is Girvan and Newman's."""

import math

from .._digraph import Digraph, FloatArray, id_array
from .._options import Run
from .._random import branch
from .._ties import highest, lowest_tie
from ..centrality._betweenness import brandes
from ..centrality._traversal import component_numbers
from ._settings import Plan


def removal_rounds(graph: Digraph, strengths: FloatArray, plan: Plan, run: Run) -> list[int]:
    """The round, from 1, in which each edge goes, or 0 if it stays. O(nm) a round."""
    round_of = [0] * graph.arc_count
    score: dict[int, float] = {}
    changed = set(graph.nodes)
    for number in range(1, graph.arc_count + 1):
        edges = [edge for edge in range(graph.arc_count) if not round_of[edge]]
        rest = graph.with_arcs(edges)
        clusters = components(rest)
        allowed = plan.max_removals - (graph.arc_count - len(edges))
        if not edges or allowed <= 0 or len(clusters) >= plan.max_clusters:
            break
        for cluster in clusters:
            if cluster & changed:
                seed = branch(plan.seed, number)
                sources = sorted(cluster, key=lambda node: branch(seed, node))[: plan.samples]
                betweenness = brandes(rest, id_array(sources), run.quietly())[1]
                for edge, value in zip(edges, betweenness, strict=True):
                    if graph.tail[edge] in cluster:
                        value *= len(cluster) / len(sources)
                        strength = float(strengths[edge])
                        score[edge] = value / strength if strength else math.inf

        scores = [score[edge] for edge in edges]
        count = min(plan.batch, len(edges))
        if plan.all_ties:
            floor = lowest_tie(sorted(scores)[-count])
            count = sum(value >= floor for value in scores)
        chosen = [edges[place] for place in highest(scores, min(count, allowed))]
        for edge in chosen:
            round_of[edge] = number
        changed = {node for edge in chosen for node in graph.arcs[edge]}
        run.report(graph.arc_count - len(edges), graph.arc_count)
    return round_of


def components(graph: Digraph) -> list[set[int]]:
    clusters: dict[int, set[int]] = {}
    for node, number in enumerate(component_numbers(graph.both_ways())):
        clusters.setdefault(number, set()).add(node)
    return list(clusters.values())
