"""The solver's front door: from any graph, with loops and arcs to keep, to a minimal cut.

`_solve` orders a graph without loops. This module prepares that graph, turns the order into a cut,
and decides what may be claimed about it.
"""

from __future__ import annotations

from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np

from fasref.core._budget import Budget
from fasref.core._cuts import Cut, minimal_subset, topological_like
from fasref.core._digraph import Digraph, IdArray, Mask, id_array, positions_in
from fasref.core._kernels import Kernels
from fasref.core._options import Run
from fasref.core._units import EXACT_BELOW, in_common_unit

from . import _tuning as tuning
from ._orders import by_first_appearance, respecting_kept
from ._solve import Goal, Standing, is_small, solve
from ._weights import TOLERANCE


def search_seconds(graph: Digraph, time_limit: float) -> float:
    """The part of a time limit that the search may use. The rest makes the cut minimal."""
    return time_limit - min(time_limit / 2, tuning.FINISH_SECONDS_PER_ARC * graph.arc_count)


def cut_if_small(kernels: Kernels, graph: Digraph) -> Cut | None:
    """A proven minimum in one call of a kernel, if the graph is small and easy enough."""
    if not is_small(graph) or (found := kernels.small_cut(graph, tuning.SMALL_STEPS)) is None:
        return None
    cost = graph.weight_of(found[0])
    return Cut(*found, cost, cost, True)


def searched_cut(
    kernels: Kernels,
    whole: Digraph,
    goal: Goal,
    budget: Budget,
    is_kept: Mask | None = None,
    initial_order: IdArray | None = None,
) -> Cut:
    """Run all stages. The arcs to keep have no cycle, and the result is no worse than the order."""
    scaled, unit, integral = in_common_unit(whole.without_loops())
    graph = scaled
    if is_kept is not None:
        weights = np.where(is_kept[~whole.loops()], np.inf, scaled.weights_or_ones())
        graph = replace(scaled, weights=weights)
    preferred = by_first_appearance(graph) if initial_order is None else initial_order
    preferred = respecting_kept(kernels, graph, preferred)
    # The stages break ties by the lowest node number, so we number the nodes by preference.
    graph = graph.renumbered(positions_in(preferred), graph.node_count)
    solution = solve(kernels, graph, goal, budget, partial(_show, budget.run, whole, unit))
    order = preferred[_unless_no_better(kernels, graph, solution.order)]
    del graph
    is_cut = minimal_subset(kernels, whole, whole.backward_arcs(order), budget.run.quietly())
    if initial_order is None:
        initial_order = np.arange(whole.node_count, dtype=np.int32)
    order = topological_like(kernels, whole.with_arcs(~is_cut), initial_order)

    arcs, loops = id_array(np.flatnonzero(is_cut)), whole.loops()
    cost, scaled_cost = whole.weight_of(arcs), scaled.weight_of(is_cut[~loops])
    is_exact = integral and scaled_cost < EXACT_BELOW
    # Totals may be compared only if they are exact. In a rounded sum, a heavy component would
    # hide the gap of a light one.
    if solution.proven or (is_exact and solution.bound >= scaled_cost):
        return Cut(arcs, order, cost, cost, True)
    bound = solution.bound * unit + whole.weight_of(loops)
    if not (is_exact and unit == 1 and bound < EXACT_BELOW and bound.is_integer()):
        bound *= 1 - TOLERANCE
    return Cut(arcs, order, cost, min(bound, cost), False)


def _show(run: Run, whole: Digraph, unit: float, standing: Standing) -> None:
    """Let the progress bar show the cut and the bound, in the user's weights."""
    loops = cache(lambda: whole.weight_of(whole.loops()))
    run.show(
        lambda: "cut {:,.10g}, bound {:,.10g}".format(*(loops() + unit * x for x in standing()))
    )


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
