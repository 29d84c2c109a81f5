"""Karch and Kersting's algorithms, with strengths and the shortcuts of their section 3.5."""

import math
from collections.abc import Callable, Iterator
from itertools import count

from fasref.core._digraph import Digraph, FloatArray, IdArray
from fasref.core._graph import Graph
from fasref.core._options import Run, generator
from fasref.core._random import branch
from fasref.core._settings import Plan
from fasref.core._ties import lowest_tie
from fasref.textbook import cited, karch_kersting, result_of
from fasref.textbook._common import Scores, highest

from ._bridge import as_graph, reported
from ._centrality import length_of


def removal_rounds(graph: Digraph, strengths: FloatArray, plan: Plan, run: Run) -> list[int]:
    numbers = count(1)
    known: dict[tuple[int, ...], Scores] = {}

    def sampled(cluster: Graph, seed: int) -> Scores:
        sources = sorted(cluster.nodes, key=lambda node: branch(seed, node))[: plan.samples]
        sums = result_of(cited.brandes(cluster, sources, length_of(graph)))[1]
        return {edge: value * cluster.node_count / len(sources) for edge, value in sums.items()}

    def betweenness(rest: Graph) -> Scores:
        """A cluster that has lost no edge keeps its sample."""
        nonlocal known
        seed = branch(plan.seed, next(numbers))
        known = {
            cluster.arc_ids: known.get(cluster.arc_ids) or sampled(cluster, seed)
            for cluster in cited.strong_subgraphs(rest)
        }
        return {edge: value for scores in known.values() for edge, value in scores.items()}

    return _rounds(karch_kersting.cluster_by_recomputing, betweenness, graph, strengths, plan, run)


def sorted_rounds(graph: Digraph, strengths: FloatArray, plan: Plan, run: Run) -> list[int]:
    sources = sorted(generator(plan.seed).permutation(graph.node_count)[: plan.samples].tolist())

    def betweenness(whole: Graph) -> Scores:
        return reported(cited.brandes(whole, sources, length_of(graph)), run, len(sources))[1]

    algorithm = karch_kersting.cluster_by_sorting
    return _rounds(algorithm, betweenness, graph, strengths, plan, run.quietly())


def _rounds(
    algorithm: Callable[..., Iterator[karch_kersting.Round]],
    betweenness: Callable[[Graph], Scores],
    graph: Digraph,
    strengths: FloatArray,
    plan: Plan,
    run: Run,
) -> list[int]:
    whole, strength = as_graph(graph), strengths.tolist()
    round_of, removals = [0] * graph.arc_count, 0

    def choose(scores: Scores) -> list[int]:
        worth = {e: c / strength[e] if strength[e] else math.inf for e, c in scores.items()}
        size = min(plan.batch, len(worth))
        if plan.all_ties:
            floor = lowest_tie(sorted(worth.values())[-size])
            size = sum(value >= floor for value in worth.values())
        return highest(worth, min(size, plan.max_removals - removals))

    # The levels are scored afterwards, with the weights and loops that this graph lacks.
    steps = algorithm(whole, betweenness, choose, lambda graph, clusters: 0)
    clusters = karch_kersting.induced_clustering(whole)
    for number in count(1):
        is_done = removals >= plan.max_removals or len(clusters) >= plan.max_clusters
        if is_done or (step := next(steps, None)) is None:
            break
        for edge in step.removed:
            round_of[edge] = number
        removals, clusters = removals + len(step.removed), step.clusters
        run.report(removals, graph.arc_count)
    return round_of


def modularity(graph: Digraph, cluster_of: IdArray, resolution: float) -> float:
    clusters: list[set[int]] = [set() for _ in range(cluster_of.max(initial=0) + 1)]
    for node, number in enumerate(cluster_of.tolist()):
        clusters[number].add(node)
    weight = graph.weight.__getitem__
    return float(karch_kersting.modularity(as_graph(graph), clusters, weight, resolution))
