"""Remove central arcs until no cycle is left (Geladaris et al., Algorithm 5; König, chapter 3)."""

import math
from collections import defaultdict
from collections.abc import Callable

import numpy as np

from .._digraph import Digraph
from .._options import Run
from .._ties import highest
from ..centrality._betweenness import brandes
from ..centrality._closeness import closeness_scores
from ..centrality._line_graph import line_digraph
from ..centrality._simplified import arc_scores, node_scores
from ..centrality._traversal import component_numbers
from ._settings import Removal


def pagerank_cut(graph: Digraph, removal: Removal, run: Run) -> list[int]:
    """Score arcs by Edge PageRank. O(k(n + m)) a round."""
    return remove_central_arcs(
        graph, lambda part: arc_scores(part, removal.iteration, run.quietly()), removal, run
    )


def line_graph_cut(graph: Digraph, measure: str, removal: Removal, run: Run) -> list[int]:
    """Score arcs by a centrality of the line graph's nodes."""

    def centrality(part: Digraph) -> list[float]:
        line_graph = line_digraph(part)
        if measure == "pagerank":
            return node_scores(line_graph, removal.iteration, run.quietly())
        sources = np.arange(part.arc_count, dtype=np.int32)
        if measure == "closeness":
            return closeness_scores(line_graph, sources, run.quietly())
        # One more keeps the ranking, and lets weights decide among arcs that lie on no path.
        return [1 + score for score in brandes(line_graph, sources, run.quietly())[0]]

    return remove_central_arcs(graph, centrality, removal, run)


def remove_central_arcs(
    graph: Digraph, centrality: Callable[[Digraph], list[float]], removal: Removal, run: Run
) -> list[int]:
    """Take from each part that has a cycle the arc with the most centrality for its weight."""
    cut: list[int] = []
    parts = cyclic_parts(graph, list(range(graph.arc_count)), removal.scc)
    while parts:
        arcs = parts.pop()
        part = graph.subgraph(arcs)
        scores = centrality(part)
        if removal.two_way:
            scores = [a * b for a, b in zip(scores, centrality(part.reversed()), strict=True)]
        scores = [s / w if w else math.inf for s, w in zip(scores, part.weight, strict=True)]
        chosen = {arcs[place] for place in highest(scores, removal.batch_size(len(arcs)))}
        cut += chosen
        parts += cyclic_parts(graph, [arc for arc in arcs if arc not in chosen], removal.scc)
        run.report(len(cut), graph.arc_count)
    return cut


def cyclic_parts(graph: Digraph, arcs: list[int], scc: bool) -> list[list[int]]:
    """The arcs of each strong component or, without `scc`, all arcs if they hold a cycle."""
    part = graph.subgraph(arcs)
    component = component_numbers(part)
    inside = defaultdict(list)
    for arc, (tail, head) in zip(arcs, part.arcs, strict=True):
        if component[tail] == component[head]:
            inside[component[tail]].append(arc)
    return list(inside.values()) if scc or not inside else [arcs]
