"""The calls that look for the smallest feedback arc set."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from fasref.core._budget import Budget
from fasref.core._cuts import Cut, find_cycle
from fasref.core._digraph import Mask
from fasref.core._errors import CycleError
from fasref.core._graph import Attribute, GraphLike
from fasref.core._labels import as_list, is_integer
from fasref.core._options import Progress, Seed, real, running, seed_word
from fasref.results import FeedbackArcSet
from fasref.solver._cut import cut_if_small, search_seconds, searched_cut
from fasref.solver._solve import Goal

from ._problem import Problem, without_loops
from ._topic import Topic


class Solver(Topic):
    def feedback_arc_set(
        self,
        graph: GraphLike,
        *,
        weight: Attribute = "weight",
        keep: Iterable[Any] = (),
        ignore_loops: bool = False,
        initial_order: Iterable[Any] | None = None,
        effort: float = 1.0,
        time_limit: float | None = None,
        seed: Seed = 0,
        threads: int | None = None,
        progress: Progress = None,
    ) -> FeedbackArcSet:
        """The cheapest feedback arc set that bounded work finds, with a proof or a lower bound.

        The work is near-linear in the arcs and counted in steps, so the answer repeats. A proof
        ends the search at once.

        Parameters
        ----------
        graph : graph-like
            Anything that `Graph` takes.
        weight : hashable or None
            The arc attribute that is the cost of cutting an arc: finite, not negative, and 1 where
            missing. None counts arcs.
        keep : iterable
            Arcs that must not be cut, by id or as `(tail, head)`.
        ignore_loops : bool
            Leave self-loops out of the graph, in place of cutting them.
        initial_order : iterable or None
            An order of all nodes to start from. The result is at least as good.
        effort : float
            A factor on the default work.
        time_limit : float or None
            Search for this many seconds, or until there is a proof.
        seed : int, numpy.random.Generator or None
            Fixes the random choices, at any thread count. None draws anew.
        threads : int or None
            By default the usable CPUs, or `OMP_NUM_THREADS` if fewer. Without a time limit it
            changes no result.
        progress : bool, callable or None
            True for a bar, or a function that gets `(done, total)`.

        Returns
        -------
        FeedbackArcSet
            A minimal cut.

        Raises
        ------
        CycleError
            The arcs to keep form a cycle.
        ValueError
            The graph is undirected, or a weight or an option is out of range.

        References
        ----------
        Baharev, Schichl, Neumaier and Achterberg, *An Exact Method for the Minimum Feedback Arc Set
        Problem*.

        Examples
        --------
        >>> result = feedback_arc_set([("a", "b"), ("b", "c"), ("c", "a")])
        >>> result.arcs, result.order, result.optimal
        ([('c', 'a')], ['a', 'b', 'c'], True)
        """
        goal = Goal(real("effort", effort), False, seed_word(seed))
        problem = Problem(self._kernels, without_loops(graph) if ignore_loops else graph, weight)
        return solved(problem, goal, keep, initial_order, time_limit, threads, progress)

    def exact_fas(
        self,
        graph: GraphLike,
        *,
        weight: Attribute = "weight",
        keep: Iterable[Any] = (),
        ignore_loops: bool = False,
        time_limit: float | None = None,
        threads: int | None = None,
        progress: Progress = None,
    ) -> FeedbackArcSet:
        """A minimum feedback arc set, proven. This can take exponential time.

        Parameters
        ----------
        graph : graph-like
            Anything that `Graph` takes.
        weight : hashable or None
            The arc attribute that is the cost of cutting an arc: finite, not negative, and 1 where
            missing. None counts arcs.
        keep : iterable
            Arcs that must not be cut, by id or as `(tail, head)`.
        ignore_loops : bool
            Leave self-loops out of the graph, in place of cutting them.
        time_limit : float or None
            Give up the proof after this many seconds.
        threads : int or None
            By default the usable CPUs, or `OMP_NUM_THREADS` if fewer. Without a time limit it
            changes no result.
        progress : bool, callable or None
            True for a bar, or a function that gets `(done, total)`.

        Returns
        -------
        FeedbackArcSet
            A minimum cut. If time or the precision of floats ran out, the best so far, with
            `optimal` false.

        Raises
        ------
        CycleError
            The arcs to keep form a cycle.
        ValueError
            The graph is undirected, or a weight or an option is out of range.

        References
        ----------
        Baharev, Schichl, Neumaier and Achterberg, *An Exact Method for the Minimum Feedback Arc Set
        Problem*.

        Examples
        --------
        >>> exact_fas([("a", "b", 3), ("b", "a", 2)]).arcs
        [('b', 'a')]
        """
        problem = Problem(self._kernels, without_loops(graph) if ignore_loops else graph, weight)
        return solved(
            problem, Goal(1.0, True, seed_word(0)), keep, None, time_limit, threads, progress
        )


def solved(
    problem: Problem,
    goal: Goal,
    keep: Iterable[Any],
    initial_order: Iterable[Any] | None,
    time_limit: float | None,
    threads: int | None,
    progress: Progress,
    on_start: Callable[[Budget], object] = lambda budget: None,
) -> FeedbackArcSet:
    """`on_start` gets the budget, with which the command ends the search at Ctrl-C."""
    kernels, graph = problem.kernels, problem.with_loops
    seconds = math.inf if time_limit is None else real("time_limit", time_limit)
    is_free = initial_order is None and isinstance(keep, tuple | list) and not keep
    if is_free and goal.effort and seconds and (cut := cut_if_small(kernels, graph)):
        if threads is not None or progress is not None:
            with running(threads, progress, "searching"):
                pass  # This checks the two options, and reports the end.
        return wrapped(problem, cut)
    start = None if initial_order is None else problem.node_order(initial_order)
    with running(threads, progress, "searching") as run:
        budget = Budget(math.inf, run, search_seconds(graph, seconds))
        on_start(budget)
        cut = searched_cut(kernels, graph, goal, budget, _checked_keep(problem, keep), start)
    return wrapped(problem, cut)


def as_cut(result: FeedbackArcSet) -> Cut:
    """For the topics that use the solver, and know nothing of result types."""
    return Cut(result._cut, result._order, result.cost, result.lower_bound, result.optimal)


def wrapped(problem: Problem, cut: Cut) -> FeedbackArcSet:
    figures = cut.cost, cut.lower_bound, cut.optimal
    return FeedbackArcSet(*figures, problem.graph, cut.arcs, cut.order, problem.kernels)


def _checked_keep(problem: Problem, keep: Iterable[Any]) -> Mask | None:
    if not (is_kept := _kept_arcs(problem, keep)).any():
        return None
    if len(cycle := find_cycle(problem.kernels, problem.with_loops.with_arcs(is_kept))):
        labels = problem.graph._parts.labels.take(cycle)
        raise CycleError("the arcs to keep form the cycle", labels)
    return is_kept


def _kept_arcs(problem: Problem, keep: Iterable[Any]) -> Mask:
    """(tail, head) stands for all parallel arcs, and (tail, head, key) for one."""
    if isinstance(keep, str | bytes) or not isinstance(keep, Iterable):
        raise TypeError(f"keep must be a collection of arcs, not {keep!r}")
    entries = as_list(keep) if isinstance(keep, np.ndarray) else list(keep)
    ids = [entry for entry in entries if is_integer(entry)]
    if named := [entry for entry in entries if not is_integer(entry)]:
        arcs_named = defaultdict(list)
        all_ids = problem.graph._arc_ids(np.arange(problem.graph.arc_count, dtype=np.int32))
        for arc_id, arc in zip(all_ids, problem.graph.arcs, strict=True):
            for name in {arc, arc[:2]}:
                arcs_named[name].append(arc_id)
        keyed = problem.graph._parts.keys is not None
        for entry in named:
            name = tuple(entry) if isinstance(entry, tuple | list) else ()
            if len(name) == 3 and not keyed:
                name = name[:2]  # as in the input, where the third is the weight
            if name not in arcs_named:
                raise ValueError(f"keep holds {entry!r}, which is not an arc of the graph")
            ids += arcs_named[name]
    return problem.arc_mask(ids, "keep")
