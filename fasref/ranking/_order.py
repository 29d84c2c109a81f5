"""From comparisons to an order: the solver's cut, with its ties broken by strength."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fasref.core._comparisons import Comparisons, resampled
from fasref.core._cuts import Cut, topological_like
from fasref.core._digraph import Digraph, FloatArray, IdArray, groups_of, id_array, positions_in
from fasref.core._kernels import Kernels
from fasref.core._options import Run

from ._best_orders import MOST_WORK, Search, cost_of
from ._leads import Leads, leads_of
from ._strength import strengths
from ._ties import nearest_to

# The share of the resamples that an interval leaves out at each end.
_TAIL = 0.025
# The share of a time limit after which the strengths are taken as they stand.
_STRENGTH_SHARE = 0.4
_MOST_SEARCHED_ANEW = 18

# Gets the graph of wins, the number of its arcs once opposite ones cancel, and an order to beat.
Solve = Callable[[Digraph, int, IdArray], Cut]


class Ordered(NamedTuple):
    order: IdArray
    strength: FloatArray
    cut: Cut


def ordered(
    kernels: Kernels,
    data: Comparisons,
    solve: Solve,
    deadline: float,
    rng: np.random.Generator | None = None,
) -> Ordered:
    """Equal strengths go by name. With `rng` they go by chance, so that a bootstrap shows them."""
    now = time.monotonic()
    wins, strength = (
        data._wins(),
        strengths(kernels, data, now + _STRENGTH_SHARE * (deadline - now)),
    )
    names = np.arange(wins.node_count) if rng is None else rng.permutation(wins.node_count)
    strongest = id_array(np.lexsort((names, -strength)))
    leads = leads_of(kernels, wins)
    cut = solve(wins, leads.arcs.arc_count, strongest)
    found = cut.order if leads.fit_floats else _exactly_best(kernels, leads, cut.order)
    order = topological_like(kernels, leads.respected_by(found), strongest)
    order = nearest_to(strength, leads, order, deadline)
    # The solver's proof is about its own order, and holds for ours only if that costs no more.
    return Ordered(order if leads.cost_of(order) <= leads.cost_of(found) else found, strength, cut)


def _exactly_best(kernels: Kernels, leads: Leads, order: IdArray) -> IdArray:
    """Floats may hide a light upset beside heavy ones, so small components are searched anew."""
    component = id_array(kernels.component_numbers(leads.arcs))
    place, search = positions_in(order), Search(MOST_WORK)
    items = np.flatnonzero(np.bincount(component)[component] > 1).astype(np.int32)
    for own in sorted(groups_of(component[items], items), key=len):
        if len(own) <= _MOST_SEARCHED_ANEW and search.can_take(len(own)):
            matrix = leads.matrix(own)
            cost = cost_of(matrix, place[own])
            if (found := search.best_orders(matrix, cost)) and found.cost < cost:
                place[own[found.one]] = np.sort(place[own])
    tails, heads = leads.arcs.tails, leads.arcs.heads
    is_kept = (component[tails] != component[heads]) | (place[tails] < place[heads])
    return topological_like(kernels, leads.arcs.with_arcs(is_kept), order)


def bootstrap_places(
    kernels: Kernels,
    data: Comparisons,
    solve: Solve,
    count: int,
    deadline: float,
    rng: np.random.Generator,
    run: Run,
) -> list[IdArray]:
    """The items' places in each of `count` resamples, or in as many as there is time for."""
    places: list[IdArray] = []
    started = time.monotonic()
    for done in range(count):
        run.report(done, count)
        now = time.monotonic()
        if now + (now - started) / max(done, 1) > deadline:
            break
        order = ordered(kernels, resampled(data, rng), solve, deadline, rng).order
        # One that the clock has cut short would make the intervals too wide.
        if time.monotonic() < deadline:
            places.append(positions_in(order))
    return places


def middle_of(places: list[IdArray]) -> tuple[IdArray, IdArray]:
    """Each item's best and worst place in the middle 95% of the resamples."""
    best = np.quantile(places, _TAIL, axis=0, method="lower")
    worst = np.quantile(places, 1 - _TAIL, axis=0, method="higher")
    return best.astype(np.int32), worst.astype(np.int32)


def groups_that_met(kernels: Kernels, data: Comparisons) -> IdArray:
    """Each item's group. No result or draw links two groups."""
    first, second = (id_array(np.append(data._won[side], data._drawn[side])) for side in (0, 1))
    meetings = Digraph(len(data.items), first, second, directed=False)
    return id_array(kernels.component_numbers(meetings.both_ways()))
