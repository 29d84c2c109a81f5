"""From comparisons to an order: the solver's cut, with its ties broken by strength."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fasref.core._comparisons import Comparisons, resampled
from fasref.core._cuts import Cut, topological_like
from fasref.core._digraph import Digraph, FloatArray, IdArray, id_array, positions_in
from fasref.core._kernels import Kernels
from fasref.core._options import Run

from ._strength import strengths
from ._ties import nearest_to

# The share of the resamples that an interval leaves out at each end.
_TAIL = 0.025

# Gets the graph of wins, the number of its arcs once opposite ones cancel, and an order to beat.
Solve = Callable[[Digraph, int, IdArray], Cut]


class Ordered(NamedTuple):
    order: IdArray
    strength: FloatArray
    cut: Cut


def ordered(
    kernels: Kernels, data: Comparisons, solve: Solve, rng: np.random.Generator | None = None
) -> Ordered:
    """Equal strengths go by name. With `rng` they go by chance, so that a bootstrap shows them."""
    wins, strength = data._wins(), strengths(data)
    names = np.arange(wins.node_count) if rng is None else rng.permutation(wins.node_count)
    strongest = id_array(np.lexsort((names, -strength)))
    net_wins = kernels.net_arcs(wins)[0]
    cut = solve(wins, net_wins.arc_count, strongest)
    respected = net_wins.with_arcs(~net_wins.backward_arcs(cut.order))
    order = topological_like(kernels, respected, strongest)
    return Ordered(nearest_to(strength, net_wins, order), strength, cut)


def bootstrap_places(
    kernels: Kernels,
    data: Comparisons,
    solve: Solve,
    count: int,
    rng: np.random.Generator,
    run: Run,
) -> tuple[IdArray, IdArray]:
    """Each item's best and worst place, from 0, in the middle 95% of `count` resamples."""
    places = []
    for done in range(count):
        run.report(done, count)
        places.append(positions_in(ordered(kernels, resampled(data, rng), solve, rng).order))
    best = np.quantile(places, _TAIL, axis=0, method="lower")
    return id_array(best), id_array(np.quantile(places, 1 - _TAIL, axis=0, method="higher"))


def groups_that_met(kernels: Kernels, data: Comparisons) -> IdArray:
    """Each item's group. No result or draw links two groups."""
    first, second = (id_array(np.append(data._won[side], data._drawn[side])) for side in (0, 1))
    meetings = Digraph(len(data.items), first, second, directed=False)
    return id_array(kernels.component_numbers(meetings.both_ways()))
