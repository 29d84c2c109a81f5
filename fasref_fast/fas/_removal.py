"""Remove central arcs until no cycle is left.

Must agree with `fasref.textbook.koenig.centrality_fas`.
PageRankFAS on edges has its own kernel. The other variants exist to be compared with it, so
they do what the thesis says: each round builds a line graph and scores it from scratch.
"""

from collections.abc import Callable

import numpy as np

from fasref.core._digraph import Digraph, FloatArray, IdArray, groups_of, id_array
from fasref.core._options import Run
from fasref.core._settings import Removal
from fasref.core._ties import TOLERANCE

from ..centrality._betweenness import brandes
from ..centrality._closeness import closeness_scores
from ..centrality._line_graph import line_digraph
from ..centrality._simplified import arc_scores, node_scores
from ..centrality._traversal import component_numbers
from ._edge_pagerank import cut_components


def pagerank_cut(graph: Digraph, removal: Removal, run: Run) -> IdArray:
    if removal.scc:
        return cut_components(graph, removal, run)
    return remove_central_arcs(
        graph, lambda part: arc_scores(part, removal.iteration, run.quietly()), removal, run
    )


def line_graph_cut(graph: Digraph, measure: str, removal: Removal, run: Run) -> IdArray:
    def centrality(part: Digraph) -> FloatArray:
        if part.arc_count == part.node_count and removal.scc:
            return np.ones(part.arc_count)  # A ring's arcs all score alike.
        line_graph = line_digraph(part)
        if measure == "pagerank":
            return node_scores(line_graph, removal.iteration, run.quietly())
        sources = np.arange(part.arc_count, dtype=np.int32)
        if measure == "closeness":
            return closeness_scores(line_graph, sources, run.quietly())
        return 1 + brandes(line_graph, sources, run.quietly())[0]

    return remove_central_arcs(graph, centrality, removal, run)


def remove_central_arcs(
    graph: Digraph, centrality: Callable[[Digraph], FloatArray], removal: Removal, run: Run
) -> IdArray:
    cut: list[int] = []
    parts = cyclic_parts(graph, np.arange(graph.arc_count, dtype=np.int32), removal.scc)
    while parts:
        arcs = parts.pop()
        part = graph.subgraph(arcs)
        scores = centrality(part)
        if removal.two_way:
            scores = scores * centrality(part.reversed())
        if part.weights is not None:
            with np.errstate(all="ignore"):
                scores = np.where(part.weights > 0, scores / part.weights, np.inf)
        chosen = highest(scores, removal.batch_size(len(arcs)))
        cut += arcs[chosen].tolist()
        parts += cyclic_parts(graph, np.delete(arcs, chosen), removal.scc)
        run.report(len(cut), graph.arc_count)
    return id_array(cut)


def highest(scores: FloatArray, count: int) -> IdArray:
    """The rule of fasref.core._ties.highest, for scores that are not negative."""
    last = np.partition(scores, -count)[-count]
    candidates = np.flatnonzero(scores >= last * (1 - TOLERANCE))
    is_tied = scores[candidates] * (1 - TOLERANCE) <= last
    return id_array(candidates[np.argsort(is_tied, kind="stable")[:count]])


def cyclic_parts(graph: Digraph, arcs: IdArray, scc: bool) -> list[IdArray]:
    part = graph.subgraph(arcs)
    component = component_numbers(part)
    inside = component[part.tails] == component[part.heads]
    if scc:
        return groups_of(component[part.tails[inside]], arcs[inside])
    return [arcs] if inside.any() else []
