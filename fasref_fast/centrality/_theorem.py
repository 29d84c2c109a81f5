"""König's Theorem 4.1 on the tuned kernels, in floats."""

from fasref._digraph import Digraph
from fasref._options import Run
from fasref.centrality._settings import Iteration, Sides

from ._line_graph import line_digraph
from ._simplified import arc_scores, node_scores


def theorem_sides(graph: Digraph, iterations: int) -> Sides:
    line_graph = line_digraph(graph)
    for count in range(1, iterations + 1):
        iteration = Iteration(count)
        yield arc_scores(graph, iteration, Run()), node_scores(line_graph, iteration, Run())
