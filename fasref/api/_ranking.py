"""Rank items from results or from ballots."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from fasref.core._comparisons import Comparisons, resampled
from fasref.core._digraph import Digraph, FloatArray, IdArray, id_array, positions_in
from fasref.core._graph import Graph
from fasref.core._kernels import Kernels
from fasref.core._labels import Labels
from fasref.core._options import Progress, Seed, integer, running, seed_word
from fasref.core._warn import warn
from fasref.core.inputs._frames import as_frame, index_of
from fasref.core.inputs._parts import Parts
from fasref.ranking._ballots import ballots_of
from fasref.ranking._columns import Choices
from fasref.ranking._strength import strengths
from fasref.ranking._tables import comparisons_in, comparisons_of, sheet_of
from fasref.ranking._ties import nearest_to
from fasref.results import FeedbackArcSet, Ranking
from fasref.solver._orders import topological_like
from fasref.solver._solve import Goal, default_steps

from ._problem import Problem
from ._solver import solved
from ._topic import Topic

# A ranking is waited for, so the search aims at a second, and a proof that is merely near gets half
# of one. A resample only has to show how ranks vary.
_STEPS, _PATIENCE, _RESAMPLE_EFFORT = 4e8, 0.1, 0.05
_TAIL = 0.025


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
        return comparisons_of(Graph(results), "weight")
    if not len(frame):
        return comparisons_of(Graph(), None)
    data = comparisons_in(sheet := sheet_of(frame), Choices())
    for message in sheet.warnings:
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
    bootstrap, goal = (
        integer("bootstrap", bootstrap),
        Goal(seed=seed_word(seed), patience=_PATIENCE),
    )
    rng, n = np.random.default_rng(goal.seed), len(data.items)
    if bootstrap:
        resampled(data, rng)  # says before the search if it cannot be done
    shown = None if bootstrap else progress
    cut, order, strength = _ordered(kernels, data, goal, time_limit, threads, shown)
    intervals = None
    if bootstrap:
        places, hasty = [], replace(goal, effort=_RESAMPLE_EFFORT, patience=0)
        with running(threads, progress, "bootstrap") as run:
            for done in range(bootstrap):
                run.report(done, bootstrap)
                sample = resampled(data, rng)
                places.append(
                    positions_in(_ordered(kernels, sample, hasty, None, threads, None, rng)[1])
                )
        low = np.quantile(places, _TAIL, axis=0, method="lower")
        high = np.quantile(places, 1 - _TAIL, axis=0, method="higher")
        intervals = {
            data.items[item]: (min(int(low[item]), place) + 1, max(int(high[item]), place) + 1)
            for place, item in enumerate(order.tolist())
        }
    wins = data._wins()
    cost = wins.weight_of(wins.backward_arcs(order))
    is_optimal = cut.optimal or cost <= cut.lower_bound
    ends = (np.append(data._won[side], data._drawn[side]) for side in (0, 1))
    group = id_array(kernels.component_numbers(Digraph(n, *ends, directed=False).both_ways()))  # type: ignore[misc, arg-type]
    bound = cost if is_optimal else cut.lower_bound
    return Ranking(cost, bound, is_optimal, intervals, data, order, strength, group)


def _ordered(
    kernels: Kernels,
    data: Comparisons,
    goal: Goal,
    time_limit: float | None,
    threads: int | None,
    progress: Progress,
    rng: np.random.Generator | None = None,
) -> tuple[FeedbackArcSet, IdArray, FloatArray]:
    """Equal strengths go by name. With `rng` they go by chance, so that a bootstrap shows them."""
    wins, strength = data._wins(), strengths(data)
    names = np.arange(wins.node_count) if rng is None else rng.permutation(wins.node_count)
    strongest = id_array(np.lexsort((names, -strength)))
    parts = Parts(Labels(wins.nodes), wins.tails, wins.heads, arc_columns={"weight": data._won[2]})
    problem = Problem(kernels, Graph(parts), "weight")
    net_wins = kernels.net_arcs(wins)[0]
    usual = default_steps(net_wins.arc_count)
    goal = replace(goal, effort=goal.effort * min(max(_STEPS / max(usual, 1), 0.5), 1))
    cut = solved(problem, goal, (), strongest.tolist(), time_limit, threads, progress)
    order = topological_like(
        kernels, net_wins.with_arcs(~net_wins.backward_arcs(cut._order)), strongest
    )
    return cut, nearest_to(strength, net_wins, order), strength
