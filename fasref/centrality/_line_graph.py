"""The line digraph (Geladaris et al., Algorithm 3)."""

from .._digraph import Digraph
from ._settings import check_line_graph_fits

_BYTES_PER_ARC = 300


def line_digraph(graph: Digraph) -> Digraph:
    """A node for each arc, and an arc for each path of two arcs. O(m + Σ in·out).

    The paper finds the same pairs by a recursive search, which misses whatever its start
    node does not reach.
    """
    check_line_graph_fits(graph, _BYTES_PER_ARC)
    paths = [
        (first, second)
        for first, (_tail, head) in enumerate(graph.arcs)
        for second in graph.arcs_out_of(head)
    ]
    return Digraph.of(graph.arc_count, paths)
