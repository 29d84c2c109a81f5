"""PageRank, closeness, betweenness, and the structure of a graph's cycles."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fasref.core._digraph import FloatArray, id_array, mask_of
from fasref.core._graph import Attribute, Graph, GraphLike
from fasref.core._kernels import Kernels
from fasref.core._labels import Labels
from fasref.core._options import (
    Progress,
    Seed,
    choice,
    generator,
    integer,
    real,
    running,
    seed_word,
)
from fasref.core._settings import Convergence, Surfer
from fasref.core.inputs._frames import as_frame, cells_in, index_of
from fasref.core.inputs._matrices import is_matrix
from fasref.results import Scores

from ._topic import Topic

_ITERATIONS_WITHOUT_TELEPORTS = 10_000
_MOST_ITERATIONS = 1_000_000


class Centrality(Topic):
    def pagerank(
        self,
        graph: GraphLike,
        *,
        weight: Attribute = "weight",
        damping: float = 0.85,
        tolerance: float = 1e-10,
        max_iterations: int | None = None,
        personalization: Mapping[Any, float] | ArrayLike | None = None,
        threads: int | None = None,
        progress: Progress = None,
    ) -> Scores:
        """The share of time that a random surfer spends at each node. O(n + m) an iteration.

        Every step from a dead end is a jump.

        Parameters
        ----------
        graph : graph-like
            Anything that `Graph` takes.
        weight : hashable or None
            The arc attribute that is a strength: finite, not negative, and 1 where missing. None
            ignores it.
        damping : float
            The probability of following an arc, from 0 to 1.
        tolerance : float
            The largest L1 error. At `damping=1` it bounds only the last step's change.
        max_iterations : int or None
            The most steps of power iteration. By default twice what the damping needs, up to a
            million, and 10,000 without teleports.
        personalization : mapping, array or None
            How likely each node is as the end of a jump. By default all are alike.
        threads : int or None
            By default the usable CPUs, or `OMP_NUM_THREADS` if fewer. It changes no result.
        progress : bool, callable or None
            True for a bar, or a function that gets `(done, total)`.

        Returns
        -------
        Scores
            By node. They add up to 1.

        Raises
        ------
        ConvergenceError
            `max_iterations` steps did not reach the tolerance.
        ValueError
            An attribute or an option is out of range.

        See Also
        --------
        fasref.textbook.lecture.general_pagerank

        References
        ----------
        The lecture on PageRank in *Datenstrukturen, Algorithmen und Programmierung 2*,
        AllgemeinerPagerank.

        Examples
        --------
        >>> pagerank([(1, 2)], personalization={2: 1}).array.tolist()
        [0.0, 1.0]
        """
        graph = Graph(graph)
        surfer = surfer_for(graph, damping, personalization)
        convergence = _convergence(tolerance, max_iterations, surfer.damping)
        with running(threads, progress, "PageRank") as run:
            arcs = graph._digraph(graph._weights(weight))
            return Scores(
                graph,
                self._kernels.stationary_scores(arcs, surfer, surfer.teleport, convergence, run),
            )

    def power_iteration(
        self,
        matrix: Any,
        *,
        tolerance: float = 1e-10,
        max_iterations: int | None = None,
        start: Mapping[Any, float] | ArrayLike | None = None,
        threads: int | None = None,
        progress: Progress = None,
    ) -> Scores:
        """Repeat r = M·r until r stops changing.

        Parameters
        ----------
        matrix : array, sparse matrix or data frame
            M[i, j] is the chance of a step from j to i, so each column adds up to 1.
        tolerance : float
            Stop at this L1 change.
        max_iterations : int or None
            The most steps. By default 10,000.
        start : mapping, array or None
            The first r, up to a factor. By default equal scores.
        threads : int or None
            By default the usable CPUs, or `OMP_NUM_THREADS` if fewer. It changes no result.
        progress : bool, callable or None
            True for a bar, or a function that gets `(done, total)`.

        Returns
        -------
        Scores
            By row. They add up to 1.

        Raises
        ------
        ConvergenceError
            `max_iterations` steps did not reach the tolerance.
        ValueError
            A column does not add up to 1, or an option is out of range.

        See Also
        --------
        fasref.textbook.lecture.power_iteration

        References
        ----------
        The lecture on PageRank in *Datenstrukturen, Algorithmen und Programmierung 2*,
        PowerIteration.

        Examples
        --------
        >>> power_iteration([[0.5, 0.5, 0], [0.5, 0, 1], [0, 0.5, 0]]).array.round(6).tolist()
        [0.4, 0.4, 0.2]
        """
        if (frame := as_frame(matrix)) is not None:
            cells = cells_in(frame)
            graph = Graph(cells if index_of(frame) is None else matrix)
        else:
            cells = matrix if is_matrix(matrix) else np.asarray(matrix)
            graph = Graph(cells)
        steps = graph._digraph(graph._weights("weight")).reversed()
        sums = np.bincount(steps.tails, steps.weights_or_ones(), graph.node_count)
        slack = 1e-6 if cells.dtype.itemsize < 8 else 1e-9
        if len(wrong := np.flatnonzero(np.abs(sums - 1) > slack)):
            raise ValueError(
                f"column {graph.nodes[wrong[0]]!r} adds up to {sums[wrong[0]]:.10g}, not 1. "
                "Transpose a matrix whose rows add up to 1, "
                "and use pagerank for a graph with dead ends"
            )
        first = _distribution(graph._parts.labels, start, "start")
        convergence = _convergence(tolerance, max_iterations, 1.0)
        with running(threads, progress, "power iteration") as run:
            return Scores(graph, self._kernels.power_scores(steps, first, convergence, run))

    def random_surfer(
        self,
        graph: GraphLike,
        *,
        steps: int = 1_000_000,
        damping: float = 0.85,
        weight: Attribute = "weight",
        personalization: Mapping[Any, float] | ArrayLike | None = None,
        seed: Seed = None,
        progress: Progress = None,
    ) -> Scores:
        """Estimate PageRank by one walk from the first node. O(m + steps · log n).

        Parameters
        ----------
        graph : graph-like
            Anything that `Graph` takes.
        steps : int
            The length of the walk.
        damping : float
            The probability of following an arc, from 0 to 1.
        weight : hashable or None
            The arc attribute that is a strength: finite, not negative, and 1 where missing. None
            ignores it.
        personalization : mapping, array or None
            How likely each node is as the end of a jump. By default all are alike.
        seed : int, numpy.random.Generator or None
            Fixes the random choices, at any thread count. None draws anew.
        progress : bool, callable or None
            True for a bar, or a function that gets `(done, total)`.

        Returns
        -------
        Scores
            The share of the steps that ended at each node.

        Raises
        ------
        ValueError
            An attribute or an option is out of range.

        See Also
        --------
        fasref.textbook.lecture.random_surfer

        References
        ----------
        The lecture on PageRank in *Datenstrukturen, Algorithmen und Programmierung 2*.

        Examples
        --------
        >>> random_surfer([(0, 1), (1, 0)], steps=10, damping=1).array.tolist()
        [0.5, 0.5]
        """
        graph, steps = Graph(graph), integer("steps", steps, 1, 2**53)
        surfer = surfer_for(graph, damping, personalization)
        arcs = graph._digraph(graph._weights(weight)).as_walked()
        if not graph.node_count:
            return Scores(graph, [])
        with running(1, progress, "surfing") as run:
            return Scores(
                graph, self._kernels.visit_shares(arcs, surfer, steps, seed_word(seed), run)
            )

    def closeness(
        self,
        graph: GraphLike,
        *,
        direction: str = "out",
        length: Attribute = None,
        samples: int | None = None,
        seed: Seed = 0,
        threads: int | None = None,
        progress: Progress = None,
    ) -> Scores:
        """One over the mean distance to the nodes that a node reaches, times their share.

        It takes O(nm), and with lengths a factor of log n more.

        Parameters
        ----------
        graph : graph-like
            Anything that `Graph` takes.
        direction : {"out", "in"}
            The distances from a node, or to it, as networkx takes them.
        length : hashable or None
            The arc attribute that is a distance: finite and positive. None counts arcs.
        samples : int or None
            Only this many random nodes count as the others (Eppstein and Wang).
        seed : int, numpy.random.Generator or None
            Fixes the random choices, at any thread count. None draws anew.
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
            An attribute or an option is out of range.

        See Also
        --------
        fasref.textbook.koenig.closeness

        References
        ----------
        König, *Heuristische Berechnung von Feedback-Arc-Sets mittels Zentralitätsmaßen*, bachelor's
        thesis, University of Passau, 2023, section 3.1.2.

        Examples
        --------
        >>> dict(closeness([("a", "b"), ("b", "c")]))
        {'a': 0.6666666666666666, 'b': 0.5, 'c': 0.0}
        """
        graph = Graph(graph)
        arcs = graph._digraph(graph._lengths(length))
        if choice("direction", direction, ("out", "in")) == "in":
            arcs = arcs.reversed()
        targets = _sources(graph.node_count, samples, seed)
        with running(threads, progress, "closeness") as run:
            return Scores(graph, self._kernels.closeness_scores(arcs, targets, run))

    def betweenness(
        self,
        graph: GraphLike,
        *,
        normalized: bool = False,
        length: Attribute = None,
        samples: int | None = None,
        seed: Seed = 0,
        threads: int | None = None,
        progress: Progress = None,
    ) -> Scores:
        """The shares of shortest paths that pass through each node.

        It takes O(nm), and with lengths a factor of log n more. Undirected pairs count once. A
        sample of two sources or more is unbiased.

        Parameters
        ----------
        graph : graph-like
            Anything that `Graph` takes.
        normalized : bool
            Divide by the number of pairs.
        length : hashable or None
            The arc attribute that is a distance: finite and positive. None counts arcs.
        samples : int or None
            Estimate from this many random sources.
        seed : int, numpy.random.Generator or None
            Fixes the random choices, at any thread count. None draws anew.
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
            An attribute or an option is out of range.

        See Also
        --------
        fasref.textbook.cited.brandes

        References
        ----------
        Brandes, *A Faster Algorithm for Betweenness Centrality*, Journal of Mathematical Sociology
        25(2), 2001.

        Examples
        --------
        >>> dict(betweenness([("a", "b"), ("b", "c")]))
        {'a': 0.0, 'b': 1.0, 'c': 0.0}
        """
        return _brandes(
            self._kernels, graph, False, normalized, length, samples, seed, threads, progress
        )

    def edge_betweenness(
        self,
        graph: GraphLike,
        *,
        normalized: bool = False,
        length: Attribute = None,
        samples: int | None = None,
        seed: Seed = 0,
        threads: int | None = None,
        progress: Progress = None,
    ) -> Scores:
        """The shares of shortest paths that use each arc or edge, as in `betweenness`.

        Parallel ones share the paths, and loops get 0.

        Parameters
        ----------
        graph : graph-like
            Anything that `Graph` takes.
        normalized : bool
            Divide by the number of pairs.
        length : hashable or None
            The arc attribute that is a distance: finite and positive. None counts arcs.
        samples : int or None
            Estimate from this many random sources.
        seed : int, numpy.random.Generator or None
            Fixes the random choices, at any thread count. None draws anew.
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
            An attribute or an option is out of range.

        See Also
        --------
        fasref.textbook.karch_kersting.edge_betweenness

        References
        ----------
        Karch and Kersting, *Praktikum zur Clusterung von Graphen*, project report, 2007, Definition
        5; Brandes, *A Faster Algorithm for Betweenness Centrality*, Journal of Mathematical
        Sociology 25(2), 2001.

        Examples
        --------
        >>> dict(edge_betweenness([("a", "b"), ("b", "c")]))
        {('a', 'b'): 2.0, ('b', 'c'): 2.0}
        """
        return _brandes(
            self._kernels, graph, True, normalized, length, samples, seed, threads, progress
        )

    def strongly_connected_components(self, graph: GraphLike) -> list[set[Any]]:
        """The strong components, or an undirected graph's components. O(n + m).

        Parameters
        ----------
        graph : graph-like
            Anything that `Graph` takes.

        Returns
        -------
        list of set
            Their nodes, such that no arc leads to an earlier set.

        Raises
        ------
        TypeError
            The input is no graph.

        See Also
        --------
        fasref.textbook.cited.strong_components

        References
        ----------
        Tarjan, *Depth-First Search and Linear Graph Algorithms*.

        Examples
        --------
        >>> strongly_connected_components([(2, 0), (0, 1), (1, 0)])
        [{2}, {0, 1}]
        """
        graph = Graph(graph)
        component = id_array(self._kernels.component_numbers(graph._digraph()))
        nodes = graph._parts.labels.take(np.argsort(component, kind="stable"))
        ends = np.bincount(component).cumsum().tolist()
        return [set(nodes[first:end]) for first, end in pairwise([0, *ends])]

    def period(self, graph: GraphLike) -> int:
        """The greatest common divisor of the lengths of all cycles. O(n + m).

        A strongly connected graph is aperiodic just if this is 1. Any other graph has a period for
        each strong component, and this is their common divisor. `textbook.lecture.is_aperiodic`
        asks more there, as the lecture does: that every single node has the period 1.

        Parameters
        ----------
        graph : graph-like
            Anything that `Graph` takes.

        Returns
        -------
        int
            The period, or 0 without a cycle.

        Raises
        ------
        TypeError
            The input is no graph.

        See Also
        --------
        fasref.textbook.lecture.periods

        References
        ----------
        The lecture on PageRank in *Datenstrukturen, Algorithmen und Programmierung 2*, Satz 43.

        Examples
        --------
        >>> period([(0, 1), (1, 2), (2, 0)])
        3
        """
        return self._kernels.period(Graph(graph)._digraph().both_ways())


def _sources(node_count: int, samples: int | None, seed: Seed) -> Any:
    if samples is None or integer("samples", samples, 1) >= node_count:
        return np.arange(node_count, dtype=np.int32)
    return id_array(np.sort(generator(seed).choice(node_count, samples, replace=False)))


def _brandes(
    kernels: Kernels,
    data: GraphLike,
    of_arcs: bool,
    normalized: bool,
    length: Attribute,
    samples: int | None,
    seed: Seed,
    threads: int | None,
    progress: Progress,
) -> Scores:
    graph = Graph(data)
    sources = _sources(graph.node_count, samples, seed)
    with running(threads, progress, "betweenness") as run:
        scores = kernels.brandes(graph._digraph(graph._lengths(length)), sources, run)[of_arcs]
    ends = graph.node_count if of_arcs else graph.node_count - 1
    # No path through a node starts there, so each node goes by the sources other than itself.
    tried = len(sources) - (0 if of_arcs else mask_of(sources, graph.node_count))
    values = np.asarray(scores) * (ends / np.maximum(tried, 1))
    if normalized and ends > 1:
        # Rounding may pass 1 by a hair.
        values = np.minimum(values / (ends * (ends - 1) / (1 if graph.directed else 2)), 1)
    return Scores(graph, values, of_arcs=of_arcs)


def surfer_for(graph: Graph, damping: float, personalization: Any) -> Surfer:
    teleport = _distribution(graph._parts.labels, personalization, "personalization")
    return Surfer(real("damping", damping, most=1), teleport)


def _distribution(nodes: Labels, amounts: Any, name: str) -> FloatArray:
    if amounts is None:
        return np.full(len(nodes), 1 / max(len(nodes), 1))
    if hasattr(amounts, "items"):
        amounts, values = dict(amounts.items()), np.zeros(len(nodes))
        values[nodes.ids_of(amounts, name)] = list(amounts.values())
    else:
        values = np.ma.array(amounts, dtype=np.float64, copy=True).filled(np.nan)
    if values.shape != (len(nodes),):
        raise ValueError(f"{name} needs a value for each of {len(nodes)} nodes, not {values.shape}")
    if len(wrong := np.flatnonzero(~(np.isfinite(values) & (values >= 0)))):
        raise ValueError(
            f"{name} gives {values[wrong[0]]} to {nodes[int(wrong[0])]!r}; "
            "values must be finite and not negative"
        )
    if not values.any():
        raise ValueError(f"{name} must give more than 0 to some node")
    values /= values.max()
    return values / values.sum()


def _convergence(tolerance: float, max_iterations: int | None, damping: float) -> Convergence:
    tolerance = real("tolerance", tolerance, positive=True)
    if max_iterations is not None:
        return Convergence(tolerance, integer("max_iterations", max_iterations, 1))
    if damping == 1:
        return Convergence(tolerance, _ITERATIONS_WITHOUT_TELEPORTS)
    # Twice as many leave room for rounding.
    needed = Convergence(tolerance, 0).steps_needed(damping)
    return Convergence(tolerance, int(min(2 * needed, _MOST_ITERATIONS)))
