"""König's Theorem 4.1: Edge PageRank is simplified PageRank on the line graph."""

from fractions import Fraction

from .._digraph import Digraph
from ._line_graph import line_digraph
from ._settings import Sides
from ._simplified import arc_step, node_step


def theorem_sides(graph: Digraph, iterations: int) -> Sides:
    """Yield both sides after each iteration, in exact fractions."""
    line_graph = line_digraph(graph)
    on_arcs = [Fraction(1, graph.arc_count)] * graph.arc_count
    on_line_graph = [Fraction(1, line_graph.node_count)] * line_graph.node_count
    for _ in range(iterations):
        on_arcs = arc_step(graph, on_arcs)
        on_line_graph = node_step(line_graph, on_line_graph)
        yield on_arcs, on_line_graph
