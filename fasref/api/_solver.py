"""The calls that look for the smallest feedback arc set."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np

from fasref.core._budget import Budget
from fasref.core._digraph import Digraph, IdArray, Mask, id_array, positions_in
from fasref.core._errors import CycleError
from fasref.core._graph import Attribute, GraphLike
from fasref.core._kernels import Kernels
from fasref.core._labels import as_list, is_integer
from fasref.core._options import Progress, Run, Seed, real, running, seed_word
from fasref.results import FeedbackArcSet
from fasref.solver._orders import by_first_appearance, respecting_kept, topological_like
from fasref.solver._solve import SMALL_STEPS, Goal, Standing, is_small, solve
from fasref.solver._weights import EXACT_BELOW, TOLERANCE, in_common_unit

from ._problem import Problem, find_cycle, minimal_subset, without_loops
from ._topic import Topic

# A time limit leaves this much, but at most half, for making the set minimal.
_FINISH_SECONDS_PER_ARC = 5e-7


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
            All nodes, in an order than which the result is never worse.
        effort : float
            A factor on the default work.
        time_limit : float or None
            Search for this many seconds, or until there is a proof.
        seed : int, numpy.random.Generator or None
            Fixes the random choices, at any thread count. None draws anew.
        threads : int or None
            By default the usable CPUs, or `OMP_NUM_THREADS` if fewer. It changes no result.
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
            By default the usable CPUs, or `OMP_NUM_THREADS` if fewer. It changes no result.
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
    kernels, with_loops = problem.kernels, problem.with_loops
    seconds = math.inf if time_limit is None else real("time_limit", time_limit)
    seconds -= min(seconds / 2, _FINISH_SECONDS_PER_ARC * with_loops.arc_count)
    is_free = initial_order is None and isinstance(keep, tuple | list) and not keep
    if is_free and goal.effort and seconds and (result := _solved_if_small(problem)) is not None:
        if threads is not None or progress is not None:
            with running(threads, progress, "searching"):
                pass
        return result
    ranking = problem.node_order(initial_order)
    with running(threads, progress, "searching") as run:
        budget = Budget(math.inf, run, seconds)
        on_start(budget)
        scaled, unit, integral = in_common_unit(problem.loop_free)
        graph = _with_kept_arcs(problem, scaled, keep)
        preferred = by_first_appearance(graph) if initial_order is None else ranking
        preferred = respecting_kept(kernels, graph, preferred)
        # Numbered by preference, every stage breaks its ties the right way.
        graph = graph.renumbered(positions_in(preferred), graph.node_count)
        solution = solve(kernels, graph, goal, budget, partial(_show, run, problem, unit))
        order = preferred[_unless_no_better(kernels, graph, solution.order)]
        del graph
        is_cut = minimal_subset(kernels, with_loops, with_loops.backward_arcs(order), run.quietly())
    order = topological_like(kernels, with_loops.with_arcs(~is_cut), ranking)
    loops = with_loops.loops()
    cost = scaled.weight_of(is_cut[~loops])
    is_exact = integral and cost < EXACT_BELOW
    # Only exact totals may be compared: in others, a heavy component hides a light one's gap.
    if solution.proven or (is_exact and solution.bound >= cost):
        return problem.result(is_cut, order, None, optimal=True)
    bound = solution.bound * unit + with_loops.weight_of(loops)
    if not (is_exact and unit == 1 and bound < EXACT_BELOW and bound.is_integer()):
        bound *= 1 - TOLERANCE
    return problem.result(is_cut, order, bound, optimal=False)


def _solved_if_small(problem: Problem) -> FeedbackArcSet | None:
    graph = problem.with_loops
    if not is_small(graph) or (found := problem.kernels.small_cut(graph, SMALL_STEPS)) is None:
        return None
    cost = graph.weight_of(found[0])
    return FeedbackArcSet(cost, cost, True, problem.graph, *found, problem.kernels)


def _show(run: Run, problem: Problem, unit: float, standing: Standing) -> None:
    graph = problem.with_loops
    loops = cache(lambda: graph.weight_of(graph.loops()))
    run.show(
        lambda: "cut {:,.10g}, bound {:,.10g}".format(*(loops() + unit * x for x in standing()))
    )


def _with_kept_arcs(problem: Problem, loop_free: Digraph, keep: Iterable[Any]) -> Digraph:
    """The graph with infinite weights on the arcs to keep."""
    if not (kept := _kept_arcs(problem, keep)).any():
        return loop_free
    if len(cycle := find_cycle(problem.kernels, problem.with_loops.with_arcs(kept))):
        labels = problem.graph._parts.labels.take(cycle)
        raise CycleError("the arcs to keep form the cycle", labels)
    kept = kept[~problem.with_loops.loops()]
    return replace(loop_free, weights=np.where(kept, np.inf, loop_free.weights_or_ones()))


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


def _unless_no_better(kernels: Kernels, graph: Digraph, order: IdArray) -> IdArray:
    """Go back to the preferred order, 0..n-1, in each component where `order` gains nothing."""
    component = id_array(kernels.component_numbers(graph))
    of_arc = component[graph.tails]
    inner = of_arc == component[graph.heads]

    def costs(backward: Mask) -> Any:
        cut = inner & backward
        counts = np.bincount(of_arc[cut], minlength=graph.node_count)
        if graph.weights is None:
            return counts
        # Unlike bincount, reduceat adds in pairs, so that a long sum does not drift.
        weights, sums = graph.weights[cut][np.argsort(of_arc[cut], kind="stable")], counts * 0.0
        sums[counts > 0] = np.add.reduceat(weights, (np.cumsum(counts) - counts)[counts > 0])
        return sums

    # Arcs that both orders cut are left out, lest a heavy one drown the difference.
    found, preferred = graph.backward_arcs(order), graph.tails > graph.heads
    gains = costs(found & ~preferred) < costs(preferred & ~found)
    rank = np.where(gains[component], positions_in(order), np.arange(graph.node_count))
    return id_array(np.lexsort((rank, component)))
