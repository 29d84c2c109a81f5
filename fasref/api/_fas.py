"""The feedback arc set heuristics of the papers."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import cached_property, partial
from types import MappingProxyType
from typing import Any

from fasref.core._cuts import find_cycle, minimal_subset
from fasref.core._digraph import IdArray, id_array
from fasref.core._errors import CycleError
from fasref.core._graph import Attribute, GraphLike
from fasref.core._options import Progress, Seed, generator, integer, real, running
from fasref.core._settings import Iteration, Removal
from fasref.results import FeedbackArcSet

from ._problem import Problem
from ._topic import Topic


class Heuristics(Topic):
    def greedy_fas(
        self, graph: GraphLike, *, weight: Attribute = "weight", scc: bool = False
    ) -> FeedbackArcSet:
        """GreedyFAS of Eades, Lin and Smyth, in O(m log n).

        Parameters
        ----------
        graph : graph-like
            Anything that `Graph` takes.
        weight : hashable or None
            The arc attribute that is the cost of cutting an arc: finite, not negative, and 1 where
            missing. None counts arcs.
        scc : bool
            Work on each strong component by itself.

        Returns
        -------
        FeedbackArcSet
            The cut, which need not be minimal.

        Raises
        ------
        ValueError
            The graph is undirected, or a weight or an option is out of range.

        See Also
        --------
        fasref.textbook.geladaris.greedy_fas

        References
        ----------
        Geladaris, Lionakis and Tollis, *Effective Computation of a Feedback Arc Set Using
        PageRank*, Journal of Graph Algorithms and Applications 27(8), 2023, Algorithm 1.

        Examples
        --------
        >>> greedy_fas([("a", "b"), ("b", "c"), ("c", "a")]).arcs
        [('c', 'a')]
        """
        return Problem(self._kernels, graph, weight).ordered_by(self._kernels.greedy_order, scc)

    def sort_fas(
        self,
        graph: GraphLike,
        *,
        weight: Attribute = "weight",
        passes: int = 1,
        scc: bool = False,
        initial_order: Iterable[Any] | None = None,
        progress: Progress = None,
    ) -> FeedbackArcSet:
        """SortFAS of Brandenburg and Hanauer: insert each node at its best place to the left.

        A pass takes O(m log n) in `fasref_fast`, and O(n²) in the reference.

        Parameters
        ----------
        graph : graph-like
            Anything that `Graph` takes.
        weight : hashable or None
            The arc attribute that is the cost of cutting an arc: finite, not negative, and 1 where
            missing. None counts arcs.
        passes : int
            How often to sort. With 5 it is König's SortFAS*.
        scc : bool
            Work on each strong component by itself.
        initial_order : iterable or None
            All nodes, in the order to start from. The result can be worse than it.
        progress : bool, callable or None
            True for a bar, or a function that gets `(done, total)`.

        Returns
        -------
        FeedbackArcSet
            The cut, which need not be minimal.

        Raises
        ------
        ValueError
            The graph is undirected, or a weight or an option is out of range.

        See Also
        --------
        fasref.textbook.geladaris.sort_fas
        fasref.textbook.koenig.sort_fas_star

        References
        ----------
        Geladaris, Lionakis and Tollis, *Effective Computation of a Feedback Arc Set Using
        PageRank*, Journal of Graph Algorithms and Applications 27(8), 2023, Algorithm 2.

        Examples
        --------
        >>> sort_fas([(2, 1), (1, 0)]).order
        [2, 1, 0]
        """
        passes = integer("passes", passes, 1)
        problem = Problem(self._kernels, graph, weight)
        start = problem.node_order(initial_order)
        with running(1, progress, "SortFAS") as run:
            return problem.ordered_by(
                lambda part: self._kernels.sort_order(part, start, passes, run), scc
            )

    def pagerank_fas(
        self,
        graph: GraphLike,
        *,
        weight: Attribute = "weight",
        iterations: int = 5,
        threshold: float | None = None,
        damping: float | None = None,
        line_graph: bool = False,
        scc: bool = True,
        two_way: bool = False,
        batch: float | None = None,
        threads: int | None = None,
        progress: Progress = None,
    ) -> FeedbackArcSet:
        """PageRankFAS: remove the arc of highest PageRank, and repeat.

        A round costs O(iterations · m) in `fasref_fast`. On the line graph and in the reference, Σ
        in·out stands for m.

        Parameters
        ----------
        graph : graph-like
            Anything that `Graph` takes.
        weight : hashable or None
            The arc attribute that is the cost of cutting an arc: finite, not negative, and 1 where
            missing. None counts arcs.
        iterations : int
            The number of steps from equal scores.
        threshold : float or None
            In place of `iterations`, go on while the highest score grows by more than this share.
        damping : float or None
            The share of a score that follows the arcs. By default all of it.
        line_graph : bool
            Build the line graph, to the same result.
        scc : bool
            Work on each strong component by itself.
        two_way : bool
            Multiply each score by the arc's score in the reversed graph.
        batch : float or None
            The share of a component's arcs to remove in a round. Follow it with `make_minimal`.
        threads : int or None
            By default the usable CPUs, or `OMP_NUM_THREADS` if fewer. It changes no result.
        progress : bool, callable or None
            True for a bar, or a function that gets `(done, total)`.

        Returns
        -------
        FeedbackArcSet
            The cut, which need not be minimal.

        Raises
        ------
        LineGraphTooLargeError
            The line graph would not fit in memory.
        ValueError
            The graph is undirected, or a weight or an option is out of range.

        See Also
        --------
        fasref.textbook.geladaris.pagerank_fas
        fasref.textbook.koenig.centrality_fas

        References
        ----------
        Geladaris, Lionakis and Tollis, *Effective Computation of a Feedback Arc Set Using
        PageRank*, Journal of Graph Algorithms and Applications 27(8), 2023, Algorithm 5; König,
        *Heuristische Berechnung von Feedback-Arc-Sets mittels Zentralitätsmaßen*, bachelor's
        thesis, University of Passau, 2023, chapter 4.

        Examples
        --------
        >>> pagerank_fas([(0, 1), (1, 2), (2, 0), (2, 1)]).arcs
        [(1, 2)]
        """
        iteration = Iteration(
            integer("iterations", iterations, 1),
            None if threshold is None else real("threshold", threshold),
            1.0 if damping is None else real("damping", damping, most=1),
        )
        share = 0.0 if batch is None else real("batch", batch, most=1, positive=True)
        removal = Removal(bool(scc), iteration, bool(two_way), share)
        problem = Problem(self._kernels, graph, weight)
        with running(threads, progress, "PageRankFAS") as run:
            if line_graph:
                cut = self._kernels.line_graph_cut(problem.loop_free, "pagerank", removal, run)
            else:
                cut = self._kernels.pagerank_cut(problem.loop_free, removal, run)
        return problem.from_loop_free_cut(cut)

    def closeness_fas(
        self,
        graph: GraphLike,
        *,
        weight: Attribute = "weight",
        scc: bool = True,
        threads: int | None = None,
        progress: Progress = None,
    ) -> FeedbackArcSet:
        """Remove the arc of highest closeness in the line graph, and repeat.

        A round costs O(m · Σ in·out), so this is for small graphs.

        Parameters
        ----------
        graph : graph-like
            Anything that `Graph` takes.
        weight : hashable or None
            The arc attribute that is the cost of cutting an arc: finite, not negative, and 1 where
            missing. None counts arcs.
        scc : bool
            Work on each strong component by itself.
        threads : int or None
            By default the usable CPUs, or `OMP_NUM_THREADS` if fewer. It changes no result.
        progress : bool, callable or None
            True for a bar, or a function that gets `(done, total)`.

        Returns
        -------
        FeedbackArcSet
            The cut, which need not be minimal.

        Raises
        ------
        LineGraphTooLargeError
            The line graph would not fit in memory.
        ValueError
            The graph is undirected, or a weight or an option is out of range.

        See Also
        --------
        fasref.textbook.koenig.centrality_fas

        References
        ----------
        König, *Heuristische Berechnung von Feedback-Arc-Sets mittels Zentralitätsmaßen*, bachelor's
        thesis, University of Passau, 2023, chapter 3.

        Examples
        --------
        >>> closeness_fas([(0, 1), (1, 2), (2, 0), (2, 1)]).cost
        1.0
        """
        return _on_line_graph(
            Problem(self._kernels, graph, weight), "closeness", scc, threads, progress
        )

    def betweenness_fas(
        self,
        graph: GraphLike,
        *,
        weight: Attribute = "weight",
        scc: bool = True,
        threads: int | None = None,
        progress: Progress = None,
    ) -> FeedbackArcSet:
        """Remove the arc of highest betweenness in the line graph, and repeat.

        A round costs O(m · Σ in·out), so this is for small graphs.

        Parameters
        ----------
        graph : graph-like
            Anything that `Graph` takes.
        weight : hashable or None
            The arc attribute that is the cost of cutting an arc: finite, not negative, and 1 where
            missing. None counts arcs.
        scc : bool
            Work on each strong component by itself.
        threads : int or None
            By default the usable CPUs, or `OMP_NUM_THREADS` if fewer. It changes no result.
        progress : bool, callable or None
            True for a bar, or a function that gets `(done, total)`.

        Returns
        -------
        FeedbackArcSet
            The cut, which need not be minimal.

        Raises
        ------
        LineGraphTooLargeError
            The line graph would not fit in memory.
        ValueError
            The graph is undirected, or a weight or an option is out of range.

        See Also
        --------
        fasref.textbook.koenig.centrality_fas

        References
        ----------
        König, *Heuristische Berechnung von Feedback-Arc-Sets mittels Zentralitätsmaßen*, bachelor's
        thesis, University of Passau, 2023, chapter 3.

        Examples
        --------
        >>> betweenness_fas([(0, 1), (1, 2), (2, 0), (2, 1)]).arcs
        [(1, 2)]
        """
        return _on_line_graph(
            Problem(self._kernels, graph, weight), "betweenness", scc, threads, progress
        )

    def simple_fas(
        self, graph: GraphLike, *, weight: Attribute = "weight", seed: Seed = 0
    ) -> FeedbackArcSet:
        """The cheaper of a random order and its reverse. O(n + m).

        Parameters
        ----------
        graph : graph-like
            Anything that `Graph` takes.
        weight : hashable or None
            The arc attribute that is the cost of cutting an arc: finite, not negative, and 1 where
            missing. None counts arcs.
        seed : int, numpy.random.Generator or None
            Fixes the random choices, at any thread count. None draws anew.

        Returns
        -------
        FeedbackArcSet
            A cut of at most half the weight, loops aside.

        Raises
        ------
        ValueError
            The graph is undirected, or a weight or an option is out of range.

        See Also
        --------
        fasref.textbook.geladaris.simple_fas

        References
        ----------
        Geladaris, Lionakis and Tollis, *Effective Computation of a Feedback Arc Set Using
        PageRank*, Journal of Graph Algorithms and Applications 27(8), 2023, section 1.

        Examples
        --------
        >>> simple_fas([(0, 1), (1, 2), (2, 0)]).cost
        1.0
        """
        problem = Problem(self._kernels, graph, weight)
        order = _shuffled_nodes(problem, seed)
        return problem.ordered_by(lambda part: self._kernels.simple_order(part, order))

    def berger_shor_fas(
        self, graph: GraphLike, *, weight: Attribute = "weight", seed: Seed = 0
    ) -> FeedbackArcSet:
        """Keep the heavier side of each node, in random order (Berger and Shor). O(n + m).

        Parameters
        ----------
        graph : graph-like
            Anything that `Graph` takes.
        weight : hashable or None
            The arc attribute that is the cost of cutting an arc: finite, not negative, and 1 where
            missing. None counts arcs.
        seed : int, numpy.random.Generator or None
            Fixes the random choices, at any thread count. None draws anew.

        Returns
        -------
        FeedbackArcSet
            The cut, which need not be minimal.

        Raises
        ------
        ValueError
            The graph is undirected, or a weight or an option is out of range.

        See Also
        --------
        fasref.textbook.geladaris.berger_shor_fas

        References
        ----------
        Geladaris, Lionakis and Tollis, *Effective Computation of a Feedback Arc Set Using
        PageRank*, Journal of Graph Algorithms and Applications 27(8), 2023, section 1.

        Examples
        --------
        >>> berger_shor_fas([(0, 1), (1, 2), (2, 0)]).cost
        1.0
        """
        problem = Problem(self._kernels, graph, weight)
        visits = _shuffled_nodes(problem, seed)
        return problem.ordered_by(lambda part: self._kernels.berger_shor_order(part, visits))

    def dfs_fas(self, graph: GraphLike, *, weight: Attribute = "weight") -> FeedbackArcSet:
        """The back arcs of a depth-first search. Weights count only in the cost. O(n + m).

        Parameters
        ----------
        graph : graph-like
            Anything that `Graph` takes.
        weight : hashable or None
            The arc attribute that is the cost of cutting an arc: finite, not negative, and 1 where
            missing. None counts arcs.

        Returns
        -------
        FeedbackArcSet
            The cut, which need not be minimal.

        Raises
        ------
        ValueError
            The graph is undirected, or a weight or an option is out of range.

        See Also
        --------
        fasref.textbook.geladaris.dfs_fas

        References
        ----------
        Geladaris, Lionakis and Tollis, *Effective Computation of a Feedback Arc Set Using
        PageRank*, Journal of Graph Algorithms and Applications 27(8), 2023, section 1.

        Examples
        --------
        >>> dfs_fas([(0, 1), (1, 2), (2, 0)]).arcs
        [(2, 0)]
        """
        return Problem(self._kernels, graph, weight).ordered_by(self._kernels.dfs_order)

    def kwiksort_fas(
        self, graph: GraphLike, *, weight: Attribute = "weight", seed: Seed = 0
    ) -> FeedbackArcSet:
        """Quicksort with random pivots, and arcs as comparisons (Ailon, Charikar and Newman).

        It takes O(n + m) in `fasref_fast`, and up to O(n²) in the reference.

        Parameters
        ----------
        graph : graph-like
            Anything that `Graph` takes.
        weight : hashable or None
            The arc attribute that is the cost of cutting an arc: finite, not negative, and 1 where
            missing. None counts arcs.
        seed : int, numpy.random.Generator or None
            Fixes the random choices, at any thread count. None draws anew.

        Returns
        -------
        FeedbackArcSet
            The cut, which need not be minimal.

        Raises
        ------
        ValueError
            The graph is undirected, or a weight or an option is out of range.

        See Also
        --------
        fasref.textbook.geladaris.kwiksort_fas

        References
        ----------
        Geladaris, Lionakis and Tollis, *Effective Computation of a Feedback Arc Set Using
        PageRank*, Journal of Graph Algorithms and Applications 27(8), 2023, section 1.

        Examples
        --------
        >>> kwiksort_fas([(2, 1), (2, 0), (1, 0)]).order
        [2, 1, 0]
        """
        problem = Problem(self._kernels, graph, weight)
        pivots = _shuffled_nodes(problem, seed)
        return problem.ordered_by(lambda part: self._kernels.kwiksort_order(part, pivots))

    def make_minimal(
        self,
        graph: GraphLike,
        arc_ids: Iterable[int],
        *,
        weight: Attribute = "weight",
        threads: int | None = None,
        progress: Progress = None,
    ) -> FeedbackArcSet:
        """Put back each arc of a feedback arc set that closes no cycle, heaviest first.

        An arc takes O(m) at worst, and usually far less.

        Parameters
        ----------
        graph : graph-like
            Anything that `Graph` takes.
        arc_ids : iterable of int
            A feedback arc set.
        weight : hashable or None
            The arc attribute that is the cost of cutting an arc: finite, not negative, and 1 where
            missing. None counts arcs.
        threads : int or None
            By default the usable CPUs, or `OMP_NUM_THREADS` if fewer. It changes no result.
        progress : bool, callable or None
            True for a bar, or a function that gets `(done, total)`.

        Returns
        -------
        FeedbackArcSet
            A minimal subset of those arcs.

        Raises
        ------
        CycleError
            The arcs are no feedback arc set.
        ValueError
            The graph is undirected, or a weight or an option is out of range.

        References
        ----------
        Marchetti-Spaccamela, Nanni and Rohnert, *Maintaining a Topological Order under Edge
        Insertions*.

        Examples
        --------
        >>> make_minimal([(0, 1), (1, 2), (2, 0)], [0, 1, 2]).arc_ids
        [2]
        """
        problem = Problem(self._kernels, graph, weight)
        is_cut = problem.arc_mask(arc_ids, "arc_ids")
        if len(cycle := find_cycle(self._kernels, problem.with_loops.with_arcs(~is_cut))):
            labels = problem.graph._parts.labels.take(cycle)
            raise CycleError("arc_ids is not a feedback arc set, as it leaves the cycle", labels)
        with running(threads, progress, "putting arcs back") as run:
            return problem.result(minimal_subset(self._kernels, problem.with_loops, is_cut, run))

    def is_feedback_arc_set(self, graph: GraphLike, arc_ids: Iterable[int]) -> bool:
        """Whether the graph has no cycle without these arcs. O(n + m).

        Parameters
        ----------
        graph : graph-like
            Anything that `Graph` takes.
        arc_ids : iterable of int
            The arcs to leave out.

        Returns
        -------
        bool
            True if the rest is acyclic.

        Raises
        ------
        ValueError
            The graph is undirected, or an id names no arc.

        References
        ----------
        Geladaris, Lionakis and Tollis, *Effective Computation of a Feedback Arc Set Using
        PageRank*, Journal of Graph Algorithms and Applications 27(8), 2023, section 1.

        Examples
        --------
        >>> is_feedback_arc_set([(0, 1), (1, 0), (1, 1)], [0])
        False
        """
        problem = Problem(self._kernels, graph, None)
        rest = problem.with_loops.with_arcs(~problem.arc_mask(arc_ids, "arc_ids"))
        return not len(find_cycle(self._kernels, rest))

    @cached_property
    def _heuristics(self) -> Mapping[str, Callable[..., FeedbackArcSet]]:
        """The table `HEURISTICS`."""
        table = {
            "GreedyFAS": partial(self.greedy_fas),
            "SCCGreedyFAS": partial(self.greedy_fas, scc=True),
            "SortFAS": partial(self.sort_fas),
            "SCCSortFAS": partial(self.sort_fas, scc=True),
            "SortFAS*": partial(self.sort_fas, passes=5),
            "SCCSortFAS*": partial(self.sort_fas, passes=5, scc=True),
            "PageRankFAS": partial(self.pagerank_fas),
            "SCCEdgePRItFAS": partial(self.pagerank_fas),
            "SCCEdgePRDyFAS": partial(self.pagerank_fas, threshold=0.01),
            "SCCLGPRItFAS": partial(self.pagerank_fas, line_graph=True),
            "SCCLGPRDampItFAS": partial(self.pagerank_fas, line_graph=True, damping=0.85),
            "LGPRItFAS": partial(self.pagerank_fas, line_graph=True, scc=False),
            "SCCLGClosenessFAS": partial(self.closeness_fas),
            "LGClosenessFAS": partial(self.closeness_fas, scc=False),
            "SCCLGBetweennessFAS": partial(self.betweenness_fas),
            "LGBetweennessFAS": partial(self.betweenness_fas, scc=False),
            "SimpleFAS": partial(self.simple_fas),
            "BergerShorFAS": partial(self.berger_shor_fas),
            "dfsFAS": partial(self.dfs_fas),
            "KwikSortFAS": partial(self.kwiksort_fas),
        }
        return MappingProxyType(table)


def _on_line_graph(
    problem: Problem, measure: str, scc: bool, threads: int | None, progress: Progress
) -> FeedbackArcSet:
    with running(threads, progress, f"{measure} FAS") as run:
        cut = problem.kernels.line_graph_cut(problem.loop_free, measure, Removal(bool(scc)), run)
    return problem.from_loop_free_cut(cut)


def _shuffled_nodes(problem: Problem, seed: Seed) -> IdArray:
    return id_array(generator(seed).permutation(problem.graph.node_count))
