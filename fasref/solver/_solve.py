"""Reduce the graph, share the work among the components that are left, and collect the order."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fasref.core._budget import Budget
from fasref.core._digraph import Digraph, IdArray, id_array, positions_in
from fasref.core._kernels import Kernels

from ._component import Component
from ._incumbent import Incumbent
from ._reduction import reduce

# Up to here, the 2ⁿ subsets of dynamic programming cost less than setting up a search.
_MAX_TINY_NODES = 12
# A default call takes about a second on 40,000 arcs, and then 200 steps an arc: a few sweeps.
_STEPS_PER_ROOT_OF_ARCS, _STEPS_FOR_MID_SIZE, _FEWEST_STEPS_PER_ARC = 5e6, 1e9, 200.0
# Each pass takes this many times the last one's steps, counted from at least a millisecond's.
_FEWEST_STEPS = 1e6
_GROWTH_PER_PASS, _GROWTH_PER_PROOF_PASS = 6, 2


@dataclass(frozen=True)
class Goal:
    effort: float = 1.0
    exact: bool = False
    seed: int = 0


@dataclass(frozen=True)
class Solution:
    order: IdArray
    bound: float
    proven: bool


def default_steps(arcs: int) -> float:
    """Small graphs get more steps per arc, because there the optimum is within reach."""
    return max(
        min(_STEPS_PER_ROOT_OF_ARCS * math.sqrt(arcs), _STEPS_FOR_MID_SIZE),
        _FEWEST_STEPS_PER_ARC * arcs,
    )


def solve(kernels: Kernels, graph: Digraph, goal: Goal, budget: Budget) -> Solution:
    """Order a graph without loops. `budget` brings the time limit, and gets its steps here."""
    rest, bound, lift = reduce(kernels, graph)
    nodes, starts = _by_component_size(kernels, rest)
    rest = rest.renumbered(positions_in(nodes), rest.node_count)
    tiny_count = np.count_nonzero(np.diff(starts) <= _MAX_TINY_NODES)
    tiny = rest.with_arcs(rest.tails < starts[tiny_count])
    order = np.arange(rest.node_count, dtype=np.int32)
    order[: starts[tiny_count]] = kernels.best_orders(
        tiny, starts[: tiny_count + 1], budget.run.quietly()
    )
    bound += tiny.weight_of(tiny.backward_arcs(order))

    starts, rng = starts[tiny_count:], np.random.default_rng(goal.seed)
    components = [Incumbent(kernels, part, rng) for part in _parts(rest, starts)]
    del rest
    _improve([Component(best) for best in components], goal, budget)
    for component, start in zip(components, starts.tolist(), strict=False):
        order[start : start + len(component.order)] = start + component.order
    bound += math.fsum(part.bound * part.unit for part in components)
    return Solution(lift(nodes[order]), bound, all(part.proven for part in components))


def _improve(components: list[Component], goal: Goal, budget: Budget) -> None:
    """One pass, or with a time limit ever longer ones. Small components leave time to large."""
    timed = budget.seconds < math.inf
    steps = goal.effort * default_steps(sum(part.best.graph.arc_count for part in components))
    budget.steps = math.inf if timed else max(steps, 1)
    while (
        unproven := [part for part in components if not part.is_finished]
    ) and budget.seconds_left:
        arcs = arcs_left = sum(part.best.graph.arc_count for part in unproven)
        seconds_before = budget.seconds_left
        for part in unproven:
            size = part.best.graph.arc_count
            part.improve(budget.part(steps * size / arcs, size / arcs_left), goal.exact)
            arcs_left -= size
        if not timed and not goal.exact:
            return
        left = budget.seconds_left
        growth = _GROWTH_PER_PROOF_PASS if goal.exact else _growth(seconds_before - left, left)
        steps = growth * max(steps, _FEWEST_STEPS)


def _growth(seconds_taken: float, seconds_left: float) -> float:
    """One long search beats two short ones, so a pass takes all the time if little would remain."""
    fits = seconds_left / max(seconds_taken, 1e-9)
    return fits if _GROWTH_PER_PASS < fits < _GROWTH_PER_PASS**2 else _GROWTH_PER_PASS


def _by_component_size(kernels: Kernels, graph: Digraph) -> tuple[IdArray, IdArray]:
    """The nodes grouped by component, smallest first, and where each group starts and ends."""
    component = id_array(kernels.component_numbers(graph))
    sizes = np.bincount(component)
    nodes = id_array(np.lexsort((component, sizes[component])))
    return nodes, id_array(np.cumsum([0, *np.sort(sizes)]))


def _parts(graph: Digraph, starts: IdArray) -> Iterator[Digraph]:
    by_tail = id_array(np.argsort(graph.tails, kind="stable"))
    first_arcs = np.searchsorted(graph.tails[by_tail], starts).tolist()
    for (start, end), (first, last) in zip(
        pairwise(starts.tolist()), pairwise(first_arcs), strict=True
    ):
        part = graph.with_arcs(by_tail[first:last])
        yield Digraph(end - start, part.tails - start, part.heads - start, part.weights)
