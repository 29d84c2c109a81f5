"""Reduce the graph, share the work among the components that are left, and collect the order."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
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
# What the kernel for small graphs has room for. Its steps take about what the other stages need
# to get started: some milliseconds.
_MAX_SMALL_NODES, _MAX_SMALL_ARCS, _MAX_SMALL_WEIGHT, SMALL_STEPS = 128, 512, 2**40, 50_000
# A default call takes about a second on 40,000 arcs, and then 200 steps an arc: a few sweeps.
_STEPS_PER_ROOT_OF_ARCS, _STEPS_FOR_MID_SIZE, _FEWEST_STEPS_PER_ARC = 5e6, 1e9, 200.0
# Each pass takes this many times the last one's steps, counted from at least a millisecond's.
_FEWEST_STEPS = 1e6
_GROWTH_PER_PASS, _GROWTH_PER_PROOF_PASS = 6, 2
# The last pass gets more steps than seem to fit, so that the clock ends it.
_SPARE_STEPS = 3
# Proofs that seem near get this many steps in the end: some five seconds.
_FINISH_STEPS, _SMALL_ARCS = 6e9, 20_000
_MINOR_SHARE, _STEPS_FOR_MINOR = 0.05, 0.15
# No machine does the default's work faster. A shorter time limit is shared among the stages.
_LEAST_SECONDS_PER_STEP, _LEAST_SECONDS_PER_ARC = 5e-10, 5e-7


# Tells the cost and the bound so far.
Standing = Callable[[], tuple[float, float]]


@dataclass(frozen=True)
class Goal:
    effort: float = 1.0
    exact: bool = False
    seed: int = 0
    # A factor on the steps for a proof that seems near.
    patience: float = 1.0


@dataclass(frozen=True)
class Solution:
    order: IdArray
    bound: float
    proven: bool


def is_small(graph: Digraph) -> bool:
    if graph.node_count > _MAX_SMALL_NODES or graph.arc_count > _MAX_SMALL_ARCS:
        return False
    if (weights := graph.weights) is None:
        return True
    return bool(
        np.all((weights > 0) & (weights <= _MAX_SMALL_WEIGHT) & (weights == weights.round()))
    )


def default_steps(arcs: int) -> float:
    """Small graphs get more steps per arc, because there the optimum is within reach."""
    return max(
        min(_STEPS_PER_ROOT_OF_ARCS * math.sqrt(arcs), _STEPS_FOR_MID_SIZE),
        _FEWEST_STEPS_PER_ARC * arcs,
    )


def solve(
    kernels: Kernels,
    graph: Digraph,
    goal: Goal,
    budget: Budget,
    watch: Callable[[Standing], object],
) -> Solution:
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
    parts = list(_parts(rest, starts))
    # This is the peak of memory, so each copy of the arcs goes as soon as it can.
    del rest
    components = [Incumbent(kernels, part, rng) for part in parts]
    del parts
    watch(lambda: (bound + sum(part.cost * part.unit for part in components),
                   bound + sum(part.bound * part.unit for part in components)))  # fmt: skip
    # A graph that is small itself has had this try.
    for best in components if not is_small(graph) else ():
        if is_small(best.graph) and budget.seconds_left:
            best.try_small(SMALL_STEPS)
    _improve([Component(best) for best in components], goal, budget)
    for component, start in zip(components, starts.tolist(), strict=False):
        order[start : start + len(component.order)] = start + component.order
    total = bound + math.fsum(part.bound * part.unit for part in components)
    return Solution(lift(nodes[order]), total, all(part.proven for part in components))


def _improve(components: list[Component], goal: Goal, budget: Budget) -> None:
    """The default's work comes first and as it is, so that more can only add to it."""
    timed = budget.seconds < math.inf
    arcs = sum(part.best.graph.arc_count for part in components)
    usual = default_steps(arcs)
    steps = min(goal.effort, 1) * usual
    budget.steps = math.inf if timed else max(goal.effort * usual, 1)
    started, first = budget.seconds_left, budget.part(math.inf)
    first.is_patient = started > _LEAST_SECONDS_PER_STEP * steps + _LEAST_SECONDS_PER_ARC * arcs
    for component, part in _shared(components, steps, first):
        component.improve(part)
    # Beside a large component, a small one's share is too little for a population.
    small = [part for part in components if part.best.graph.arc_count < _MINOR_SHARE * arcs]
    for component, part in _shared(small, _STEPS_FOR_MINOR * steps, first):
        component.improve(part)
    _finish(components, goal.patience * min(goal.effort, 1), first)
    if goal.effort > 1 and not timed:
        steps = (goal.effort - 1) * usual
        for component, part in _shared(components, steps, budget):
            component.improve(part)
        _finish(components, goal.patience * (goal.effort - 1), budget)
    while (timed or goal.exact) and budget.seconds_left:
        if all(component.is_finished for component in components):
            return
        left = budget.seconds_left
        growth = _GROWTH_PER_PROOF_PASS if goal.exact else _growth(started - left, left)
        steps, started = growth * max(steps, _FEWEST_STEPS), left
        for component, part in _shared(components, steps, budget):
            (component.improve_in_lanes if timed else component.improve)(part, goal.exact)


def _shared(
    components: list[Component], steps: float, budget: Budget
) -> Iterator[tuple[Component, Budget]]:
    """Share a pass by size. Small components come first, and leave their time to large ones."""
    unproven = [part for part in components if not part.is_finished]
    arcs = arcs_left = sum(part.best.graph.arc_count for part in unproven)
    for part in unproven:
        size = part.best.graph.arc_count
        if budget.seconds_left:
            yield part, budget.part(steps * size / arcs, size / arcs_left)
        arcs_left -= size


def _finish(components: list[Component], effort: float, budget: Budget) -> None:
    """Go on while a proof for the whole graph is within reach."""
    unproven = [part for part in components if not part.is_finished]
    small = {part for part in unproven if part.best.graph.arc_count < _SMALL_ARCS}
    if not effort or not all(part.prover.is_near() for part in unproven if part not in small):
        return
    budget = budget.part(_FINISH_STEPS * effort)
    for part in unproven:
        # Among many components, a small one's share of the pass may not even start a proof.
        if part in small and len(components) > 1 and not part.prover.is_near():
            part.improve(budget.part(effort * default_steps(part.best.graph.arc_count) / 4))
        part.finish(budget.part(min(budget.steps - budget.spent, effort * part.prover.patience)))
        if not part.best.proven or budget.used == 1:
            return


def _growth(seconds_taken: float, seconds_left: float) -> float:
    """One long search beats two short ones, so a pass takes all the time if little would remain."""
    fits = seconds_left / max(seconds_taken, 1e-9)
    return _SPARE_STEPS * fits if fits < _GROWTH_PER_PASS**2 else _GROWTH_PER_PASS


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
