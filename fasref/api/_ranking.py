"""Rank items from results or from ballots."""

from __future__ import annotations

import math
import os
import time
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from fasref.core._comparisons import Comparisons, of_graph, of_table, resampled, with_unlisted
from fasref.core._cuts import Cut
from fasref.core._digraph import Digraph, IdArray, id_array
from fasref.core._graph import Graph
from fasref.core._kernels import Kernels
from fasref.core._options import Progress, Seed, integer, real, running, seed_word
from fasref.core._warn import warn
from fasref.core.inputs._frames import as_frame, index_of, table_of_frame
from fasref.ranking._ballots import ballots_of
from fasref.ranking._order import bootstrap_places, groups_that_met, middle_of, ordered
from fasref.results import Ranking
from fasref.solver import _tuning as tuning
from fasref.solver._solve import Goal, default_steps
from fasref.tables._options import Options

from ._problem import Problem, numbered_graph
from ._solver import as_cut, solved
from ._topic import Topic

# Shares of a time limit. What the search leaves is for choosing among equally good orders.
_SHARE_BEFORE_BOOTSTRAP = 0.5
_SHARE_OF_SEARCH = 0.95
# The stages beside the search may run this much longer, so that a tiny limit spoils no small job.
_GRACE_SECONDS = 0.3
# What the solver needs with no search at all. With less time left, the strengths give the order.
_SOLVER_SECONDS_PER_ARC = 4e-7


class Rankings(Topic):
    def rank(
        self,
        results: Any,
        bootstrap: int = 0,
        time_limit: float | None = None,
        *,
        unlisted: str = "ignore",
        seed: Seed = 0,
        threads: int | None = None,
        progress: Progress = None,
    ) -> Ranking:
        """The order with the fewest upsets. Among equally good ones, strength decides.

        The order of the results makes no difference.

        Parameters
        ----------
        results : pairs, graph-like, data frame or Comparisons
            `(winner, loser)` or `(winner, loser, count)` tuples, a graph with such arcs, a table
            of results, or what `read_results` returns.
        bootstrap : int
            Rank this many resamples of the results, to give each rank an interval.
        time_limit : float or None
            Search until there is a proof, but let the whole call take this many seconds at most.
        unlisted : {"ignore", "last"}
            Whether a ballot says nothing about the items that it leaves out, or ranks them last
            as a tie, as in an election.
        seed : int, numpy.random.Generator or None
            Fixes the random choices, at any thread count. None draws anew.
        threads : int or None
            By default the usable CPUs, or `OMP_NUM_THREADS` if fewer. It changes no result.
        progress : bool, callable or None
            True for a bar, or a function that gets `(done, total)`.

        Returns
        -------
        Ranking
            The order, with a proof or a lower bound.

        Raises
        ------
        ValueError
            Who won is in doubt, an item plays itself, or an option is out of range.

        References
        ----------
        Slater, *Inconsistencies in a Schedule of Paired Comparisons*. Bradley and Terry, *Rank
        Analysis of Incomplete Block Designs*.

        Examples
        --------
        >>> ranking = rank([("ann", "bob")] * 2 + [("bob", "cat")] * 2 + [("cat", "ann")])
        >>> ranking.order, ranking.upsets
        (['ann', 'bob', 'cat'], [('cat', 'ann')])
        """
        clock = _Clock(time_limit)
        data = with_unlisted(_comparisons(results), unlisted)
        return _ranked(self._kernels, data, bootstrap, clock, seed, threads, progress)

    def kemeny(
        self,
        ballots: Any,
        counts: Iterable[float] | None = None,
        bootstrap: int = 0,
        time_limit: float | None = None,
        *,
        unlisted: str = "ignore",
        seed: Seed = 0,
        threads: int | None = None,
        progress: Progress = None,
    ) -> Ranking:
        """The order that disagrees with the ballots on the fewest pairs.

        Parameters
        ----------
        ballots : iterable of orders, data frame or Comparisons
            Each lists items, best first, and may hold sets of tied items.
        counts : iterable of float or None
            How often each ballot was cast.
        bootstrap : int
            Rank this many resamples of the ballots, to give each rank an interval.
        time_limit : float or None
            Search until there is a proof, but let the whole call take this many seconds at most.
        unlisted : {"ignore", "last"}
            Whether a ballot says nothing about the items that it leaves out, or ranks them last
            as a tie, as in an election.
        seed : int, numpy.random.Generator or None
            Fixes the random choices, at any thread count. None draws anew.
        threads : int or None
            By default the usable CPUs, or `OMP_NUM_THREADS` if fewer. It changes no result.
        progress : bool, callable or None
            True for a bar, or a function that gets `(done, total)`.

        Returns
        -------
        Ranking
            The order, with a proof or a lower bound.

        Raises
        ------
        ValueError
            A ballot names an item twice, or a count or an option is out of range.

        References
        ----------
        Kemeny, *Mathematics without Numbers*.

        Examples
        --------
        >>> kemeny([["tea", {"cocoa", "milk"}], ["milk", "cocoa", "tea"]], counts=[3, 2]).order
        ['tea', 'milk', 'cocoa']
        """
        clock = _Clock(time_limit)
        if not isinstance(ballots, Comparisons) and as_frame(ballots) is None:
            data = ballots_of(ballots, counts)
        elif counts is None:
            data = _comparisons(ballots)
        else:
            raise ValueError("counts= is for a list of ballots; give a table a column called count")
        data = with_unlisted(data, unlisted)
        return _ranked(self._kernels, data, bootstrap, clock, seed, threads, progress)


def _comparisons(results: Any) -> Comparisons:
    if isinstance(results, Comparisons):
        return results
    if isinstance(results, str | bytes | os.PathLike):
        raise TypeError(f"{results!r} holds no results; open a file with read_results(path)")
    frame = as_frame(results)
    index = None if frame is None else index_of(frame)
    is_square = (
        index is not None and len(index) == len(results.columns) and {*index} == {*results.columns}
    )
    if frame is None or (is_square and index.name is None):  # type: ignore[union-attr]
        return of_graph(Graph(results), "weight")
    if not len(frame):
        return of_graph(Graph(), None)
    data = of_table(table := table_of_frame(frame), Options())
    for message in table.warnings:
        warn(message)
    return data


class _Clock:
    """The end of a call, on the clock of `time.monotonic`."""

    def __init__(self, time_limit: float | None) -> None:
        self.start = time.monotonic()
        self.seconds = math.inf if time_limit is None else real("time_limit", time_limit)

    def after(self, share: float) -> float:
        return self.start + share * self.seconds


def _ranked(
    kernels: Kernels,
    data: Comparisons,
    bootstrap: int,
    clock: _Clock,
    seed: Seed,
    threads: int | None,
    progress: Progress,
) -> Ranking:
    bootstrap = integer("bootstrap", bootstrap)
    goal = Goal(seed=seed_word(seed), patience=tuning.RANKING_PATIENCE)
    rng = np.random.default_rng(goal.seed)
    if bootstrap:
        resampled(data, rng)  # This fails before the search if the results cannot be resampled.
    share = _SHARE_BEFORE_BOOTSTRAP if bootstrap else 1
    search_end = clock.after(share * _SHARE_OF_SEARCH)
    solve = partial(_solve, kernels, goal, search_end, threads, None if bootstrap else progress)
    order, strength, cut = ordered(kernels, data, solve, clock.after(share) + _GRACE_SECONDS)
    intervals = None
    if bootstrap:
        hasty = replace(goal, effort=tuning.RESAMPLE_EFFORT, patience=0, fills_time=False)
        end = clock.after(1) + _GRACE_SECONDS
        solve = partial(_solve, kernels, hasty, end, threads, None)
        with running(threads, progress, "bootstrap") as run:
            places = bootstrap_places(kernels, data, solve, bootstrap, end, rng, run)
        if len(places) < bootstrap:
            warn(f"the time limit left room for only {len(places):,} of {bootstrap:,} resamples")
        intervals = _intervals(data, order, places) if places else None
    wins = data._wins()
    cost = wins.weight_of(wins.backward_arcs(order))
    is_optimal = cut.optimal or cost <= cut.lower_bound
    bound, groups = cost if is_optimal else cut.lower_bound, groups_that_met(kernels, data)
    return Ranking(
        cost, bound, is_optimal, intervals, data, order, strength, groups, kernels.PACKAGE
    )


def _intervals(
    data: Comparisons, order: IdArray, places: list[IdArray]
) -> dict[Any, tuple[int, int]]:
    low, high = middle_of(places)
    return {
        data.items[item]: (min(int(low[item]), place) + 1, max(int(high[item]), place) + 1)
        for place, item in enumerate(order.tolist())
    }


def _solve(
    kernels: Kernels,
    goal: Goal,
    deadline: float,
    threads: int | None,
    progress: Progress,
    wins: Digraph,
    net_arcs: int,
    start: IdArray,
) -> Cut:
    """Someone waits for a ranking, so a large one gets as little as half the default's work."""
    share = min(max(tuning.RANKING_STEPS / max(default_steps(net_arcs), 1), 0.5), 1)
    goal = replace(goal, effort=goal.effort * share)
    problem = Problem(kernels, numbered_graph(wins), "weight")
    time_limit = None if deadline == math.inf else max(deadline - time.monotonic(), 0)
    if time_limit is not None and time_limit + _GRACE_SECONDS < _SOLVER_SECONDS_PER_ARC * net_arcs:
        upsets = wins.backward_arcs(start)
        return Cut(id_array(np.flatnonzero(upsets)), start, wins.weight_of(upsets), 0.0, False)
    return as_cut(solved(problem, goal, (), start.tolist(), time_limit, threads, progress))
