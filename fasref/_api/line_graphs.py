"""The line graph, the two simplified PageRanks, and the theorem that links them."""

from __future__ import annotations

import numpy as np

from .._inputs import Parts
from .._kernels import Kernels
from .._labels import Labels
from .._options import Progress, running, whole
from .._ties import TOLERANCE
from ..centrality._settings import Iteration
from ..graph import Graph, GraphLike
from ..results import Scores, TheoremReport
from ._problem import directed_graph


def line_graph(kernels: Kernels, graph: GraphLike) -> Graph:
    """The line digraph (Geladaris et al., Algorithm 3). Its node i is the graph's arc i.

    It has Σ in·out arcs. If they cannot fit in memory, `LineGraphTooLargeError` says so at once.

    >>> line_graph([("a", "b"), ("b", "c")]).arcs
    ((('a', 'b'), ('b', 'c')),)
    """
    graph = directed_graph(graph, "a line digraph")
    lines = kernels.line_digraph(graph._digraph())
    return Graph(Parts(Labels(graph._distinct_arc_labels()), lines.tails, lines.heads))


def simplified_pagerank(
    kernels: Kernels,
    graph: GraphLike,
    *,
    iterations: int = 5,
    threads: int | None = None,
    progress: Progress = None,
) -> Scores:
    """PageRank without teleports or weights (König, Algorithm 3.1). O(iterations · (n + m)).

    Score that reaches a node without successors is dropped.

    >>> dict(simplified_pagerank([("a", "b"), ("b", "b")], iterations=1))
    {'a': 0.0, 'b': 1.0}
    """
    graph = directed_graph(graph, "simplified PageRank")
    iteration = Iteration(whole("iterations", iterations))
    with running(threads, progress, "PageRank") as run:
        return Scores(graph, kernels.node_scores(graph._digraph(), iteration, run))


def edge_pagerank(
    kernels: Kernels,
    graph: GraphLike,
    *,
    iterations: int = 5,
    threads: int | None = None,
    progress: Progress = None,
) -> Scores:
    """Score arcs as PageRank scores the line graph's nodes (König, Algorithm 4.1).

    O(iterations · (n + m)).

    >>> dict(edge_pagerank([("c", "d"), ("d", "c")]))
    {('c', 'd'): 0.5, ('d', 'c'): 0.5}
    """
    graph = directed_graph(graph, "Edge PageRank")
    iteration = Iteration(whole("iterations", iterations))
    with running(threads, progress, "Edge PageRank") as run:
        return Scores(graph, kernels.arc_scores(graph._digraph(), iteration, run), of_arcs=True)


def check_theorem_4_1(kernels: Kernels, graph: GraphLike, *, iterations: int = 5) -> TheoremReport:
    """Compare Edge PageRank with PageRank on the real line graph, after every iteration.

    The reference compares exact fractions; fasref_fast compares floats to a relative 1e-9.

    >>> check_theorem_4_1([(0, 1), (1, 0), (1, 1), (1, 2)]).holds
    True
    """
    graph = directed_graph(graph, "Theorem 4.1")
    iterations = whole("iterations", iterations)
    sides = kernels.theorem_sides(graph._digraph(), iterations) if graph.arc_count else iter(())
    largest, first = 0.0, None
    for iteration, (on_arcs, on_line_graph) in enumerate(sides, start=1):
        expected = np.asarray(on_line_graph)
        difference = np.abs(np.asarray(on_arcs) - expected)
        allowed = 0 if expected.dtype == object else TOLERANCE * expected + 1e-300
        largest = max(largest, float(difference.max()))
        if first is None and len(wrong := np.flatnonzero(~(difference <= allowed))):
            first = int(wrong[0]), iteration
    if first is None:
        return TheoremReport(True, largest)
    return TheoremReport(False, largest, graph._arc_labels(first[:1])[0], *first)
