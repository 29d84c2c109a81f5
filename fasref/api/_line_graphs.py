"""The line graph, the two simplified PageRanks, and the theorem that links them."""

from __future__ import annotations

import numpy as np

from fasref.core._graph import Graph, GraphLike
from fasref.core._labels import LaterLabels
from fasref.core._options import Progress, integer, running
from fasref.core._settings import Iteration
from fasref.core._ties import TOLERANCE
from fasref.core.inputs._parts import Parts
from fasref.results import Scores, TheoremReport

from ._problem import directed_graph
from ._topic import Topic


class LineGraphs(Topic):
    def line_graph(self, graph: GraphLike) -> Graph:
        """The line digraph, which has an arc for each path of two arcs: Σ in·out in all.

        Parameters
        ----------
        graph : graph-like
            Anything that `Graph` takes.

        Returns
        -------
        Graph
            Its node i is the graph's arc i.

        Raises
        ------
        LineGraphTooLargeError
            The line graph would not fit in memory.
        ValueError
            The graph is undirected.

        See Also
        --------
        fasref.textbook.geladaris.line_digraph

        References
        ----------
        Geladaris, Lionakis and Tollis, *Effective Computation of a Feedback Arc Set Using
        PageRank*, Journal of Graph Algorithms and Applications 27(8), 2023, Algorithm 3.

        Examples
        --------
        >>> line_graph([("a", "b"), ("b", "c")]).arcs
        ((('a', 'b'), ('b', 'c')),)
        """
        graph = directed_graph(graph, "a line digraph")
        lines = self._kernels.line_digraph(graph._digraph())
        labels = LaterLabels(graph.arc_count, graph._distinct_arc_labels)
        return Graph(Parts(labels, lines.tails, lines.heads))

    def simplified_pagerank(
        self,
        graph: GraphLike,
        *,
        iterations: int = 5,
        threads: int | None = None,
        progress: Progress = None,
    ) -> Scores:
        """PageRank without teleports or weights. O(iterations · (n + m)).

        Score that reaches a node without successors is dropped.

        Parameters
        ----------
        graph : graph-like
            Anything that `Graph` takes.
        iterations : int
            The number of steps from equal scores.
        threads : int or None
            By default the usable CPUs, or `OMP_NUM_THREADS` if fewer. It changes no result.
        progress : bool, callable or None
            True for a bar, or a function that gets `(done, total)`.

        Returns
        -------
        Scores
            By node.

        Raises
        ------
        ValueError
            The graph is undirected, or an option is out of range.

        See Also
        --------
        fasref.textbook.koenig.simplified_pagerank

        References
        ----------
        König, *Heuristische Berechnung von Feedback-Arc-Sets mittels Zentralitätsmaßen*, bachelor's
        thesis, University of Passau, 2023, Algorithm 3.1.

        Examples
        --------
        >>> dict(simplified_pagerank([("a", "b"), ("b", "b")], iterations=1))
        {'a': 0.0, 'b': 1.0}
        """
        graph = directed_graph(graph, "simplified PageRank")
        iteration = Iteration(integer("iterations", iterations))
        with running(threads, progress, "PageRank") as run:
            return Scores(graph, self._kernels.node_scores(graph._digraph(), iteration, run))

    def edge_pagerank(
        self,
        graph: GraphLike,
        *,
        iterations: int = 5,
        threads: int | None = None,
        progress: Progress = None,
    ) -> Scores:
        """Score arcs as PageRank scores the line graph's nodes, without building it.

        An iteration takes O(n + m) in `fasref_fast`, and O(Σ in·out) in the reference.

        Parameters
        ----------
        graph : graph-like
            Anything that `Graph` takes.
        iterations : int
            The number of steps from equal scores.
        threads : int or None
            By default the usable CPUs, or `OMP_NUM_THREADS` if fewer. It changes no result.
        progress : bool, callable or None
            True for a bar, or a function that gets `(done, total)`.

        Returns
        -------
        Scores
            By arc.

        Raises
        ------
        ValueError
            The graph is undirected, or an option is out of range.

        See Also
        --------
        fasref.textbook.koenig.edge_pagerank

        References
        ----------
        König, *Heuristische Berechnung von Feedback-Arc-Sets mittels Zentralitätsmaßen*, bachelor's
        thesis, University of Passau, 2023, Algorithm 4.1.

        Examples
        --------
        >>> dict(edge_pagerank([("c", "d"), ("d", "c")]))
        {('c', 'd'): 0.5, ('d', 'c'): 0.5}
        """
        graph = directed_graph(graph, "Edge PageRank")
        iteration = Iteration(integer("iterations", iterations))
        with running(threads, progress, "Edge PageRank") as run:
            return Scores(
                graph, self._kernels.arc_scores(graph._digraph(), iteration, run), of_arcs=True
            )

    def check_theorem_4_1(self, graph: GraphLike, *, iterations: int = 5) -> TheoremReport:
        """Compare Edge PageRank with PageRank on the real line graph, after every iteration.

        The reference compares exact fractions. `fasref_fast` compares the kernel of `pagerank_fas`,
        to a relative 1e-9.

        Parameters
        ----------
        graph : graph-like
            Anything that `Graph` takes.
        iterations : int
            The number of steps from equal scores.

        Returns
        -------
        TheoremReport
            True if the two agree.

        Raises
        ------
        LineGraphTooLargeError
            The line graph would not fit in memory.
        ValueError
            The graph is undirected, or an option is out of range.

        See Also
        --------
        fasref.textbook.koenig.theorem_4_1

        References
        ----------
        König, *Heuristische Berechnung von Feedback-Arc-Sets mittels Zentralitätsmaßen*, bachelor's
        thesis, University of Passau, 2023, Theorem 4.1.

        Examples
        --------
        >>> check_theorem_4_1([(0, 1), (1, 0), (1, 1), (1, 2)]).holds
        True
        """
        graph = directed_graph(graph, "Theorem 4.1")
        iterations = integer("iterations", iterations)
        sides = (
            self._kernels.theorem_sides(graph._digraph(), iterations)
            if graph.arc_count
            else iter(())
        )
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
