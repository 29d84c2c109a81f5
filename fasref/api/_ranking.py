"""Rank items from results or from ballots."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from fasref.core._comparisons import Comparisons, of_graph, of_table, resampled
from fasref.core._cuts import Cut
from fasref.core._digraph import Digraph, IdArray
from fasref.core._graph import Graph
from fasref.core._kernels import Kernels
from fasref.core._options import Progress, Seed, integer, running, seed_word
from fasref.core._warn import warn
from fasref.core.inputs._frames import as_frame, index_of, table_of_frame
from fasref.ranking._ballots import ballots_of
from fasref.ranking._order import bootstrap_places, groups_that_met, ordered
from fasref.results import Ranking
from fasref.solver import _tuning as tuning
from fasref.solver._solve import Goal, default_steps
from fasref.tables._options import Options

from ._problem import Problem, numbered_graph
from ._solver import as_cut, solved
from ._topic import Topic


class Rankings(Topic):
    def rank(
        self,
        results: Any,
        bootstrap: int = 0,
        time_limit: float | None = None,
        *,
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
            Search for this many seconds, or until there is a proof. The bootstrap comes on top.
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
        data = _comparisons(results)
        return _ranked(self._kernels, data, bootstrap, time_limit, seed, threads, progress)

    def kemeny(
        self,
        ballots: Any,
        counts: Iterable[float] | None = None,
        bootstrap: int = 0,
        time_limit: float | None = None,
        *,
        seed: Seed = 0,
        threads: int | None = None,
        progress: Progress = None,
    ) -> Ranking:
        """The order that disagrees with the ballots on the fewest pairs.

        Parameters
        ----------
        ballots : iterable of orders, data frame or Comparisons
            Each lists items, best first, and may hold sets of tied items. It says nothing about
            those that it leaves out.
        counts : iterable of float or None
            How often each ballot was cast.
        bootstrap : int
            Rank this many resamples of the ballots, to give each rank an interval.
        time_limit : float or None
            Search for this many seconds, or until there is a proof. The bootstrap comes on top.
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
        if not isinstance(ballots, Comparisons) and as_frame(ballots) is None:
            data = ballots_of(ballots, counts)
        elif counts is None:
            data = _comparisons(ballots)
        else:
            raise ValueError("counts= is for a list of ballots; give a table a column called count")
        return _ranked(self._kernels, data, bootstrap, time_limit, seed, threads, progress)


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


def _ranked(
    kernels: Kernels,
    data: Comparisons,
    bootstrap: int,
    time_limit: float | None,
    seed: Seed,
    threads: int | None,
    progress: Progress,
) -> Ranking:
    bootstrap = integer("bootstrap", bootstrap)
    goal = Goal(seed=seed_word(seed), patience=tuning.RANKING_PATIENCE)
    rng = np.random.default_rng(goal.seed)
    if bootstrap:
        resampled(data, rng)  # This fails before the search if the results cannot be resampled.
    solve = partial(_solve, kernels, goal, time_limit, threads, None if bootstrap else progress)
    order, strength, cut = ordered(kernels, data, solve)
    intervals = None
    if bootstrap:
        hasty = replace(goal, effort=tuning.RESAMPLE_EFFORT, patience=0)
        solve = partial(_solve, kernels, hasty, None, threads, None)
        with running(threads, progress, "bootstrap") as run:
            low, high = bootstrap_places(kernels, data, solve, bootstrap, rng, run)
        intervals = {
            data.items[item]: (min(int(low[item]), place) + 1, max(int(high[item]), place) + 1)
            for place, item in enumerate(order.tolist())
        }
    wins = data._wins()
    cost = wins.weight_of(wins.backward_arcs(order))
    is_optimal = cut.optimal or cost <= cut.lower_bound
    bound, groups = cost if is_optimal else cut.lower_bound, groups_that_met(kernels, data)
    return Ranking(cost, bound, is_optimal, intervals, data, order, strength, groups)


def _solve(
    kernels: Kernels,
    goal: Goal,
    time_limit: float | None,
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
    return as_cut(solved(problem, goal, (), start.tolist(), time_limit, threads, progress))
