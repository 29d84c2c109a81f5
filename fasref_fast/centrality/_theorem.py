"""Both sides of Theorem 4.1 in floats. Agrees with `fasref.textbook.koenig.theorem_4_1`.

One side is the kernel that `pagerank_fas` runs, which never sees a line graph. The other
builds the line graph, and scores its nodes. The two share no code.
"""

from fasref.core._digraph import Digraph
from fasref.core._options import Run
from fasref.core._settings import Iteration, Sides
from fasref_fast.fas._edge_pagerank import scores_after_each_iteration

from ._line_graph import line_digraph
from ._simplified import node_scores


def theorem_sides(graph: Digraph, iterations: int) -> Sides:
    line_graph, on_line_graph = line_digraph(graph), None
    for on_arcs in scores_after_each_iteration(graph, Iteration(iterations)):
        on_line_graph = node_scores(line_graph, Iteration(1), Run(), on_line_graph)
        yield on_arcs / graph.arc_count, on_line_graph
