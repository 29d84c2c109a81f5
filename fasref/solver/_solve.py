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

from . import _tuning as tuning
from ._component import Component
from ._incumbent import Incumbent
from ._reduction import reduce

# What the kernel for small graphs has room for, in its bit sets, its arrays and its integers.
_MAX_SMALL_NODES = 128
_MAX_SMALL_ARCS = 512
_MAX_SMALL_WEIGHT = 2**40

# The share of the progress bar that the default pass fills, where a proof is to follow.
_FIRST_PASS_SHARE = 0.1

# Tells the cost and the bound so far.
Standing = Callable[[], tuple[float, float]]


@dataclass(frozen=True)
class Goal:
    """`effort` scales the default's steps, and `exact` goes on until there is a proof."""

    effort: float = 1.0
    exact: bool = False
    seed: int = 0
    # A factor on the steps for a proof that seems near.
    patience: float = 1.0
    # Whether a time limit buys more work, or only ends it.
    fills_time: bool = True


@dataclass(frozen=True)
class Solution:
    order: IdArray
    bound: float
    proven: bool


def is_small(graph: Digraph) -> bool:
    """Whether the kernel for small graphs can take it."""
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
        min(tuning.STEPS_PER_ROOT_OF_ARCS * math.sqrt(arcs), tuning.STEPS_FOR_MID_SIZE),
        tuning.FEWEST_STEPS_PER_ARC * arcs,
    )


def solve(
    kernels: Kernels,
    graph: Digraph,
    goal: Goal,
    budget: Budget,
    watch: Callable[[Standing], object],
) -> Solution:
    """Order a graph without loops.

    `budget` brings the time limit, and gets its steps here. `watch` is handed a function that tells
    the cost and the bound so far, for a progress bar.
    """
    rest, settled, lift = reduce(kernels, graph)
    # From here on the nodes of a component have consecutive numbers, smallest component first.
    nodes, starts = _by_component_size(kernels, rest)
    rest = rest.renumbered(positions_in(nodes), rest.node_count)
    order = np.arange(rest.node_count, dtype=np.int32)

    tiny_count = np.count_nonzero(np.diff(starts) <= tuning.MAX_TINY_NODES)
    tiny = rest.with_arcs(rest.tails < starts[tiny_count])
    order[: starts[tiny_count]] = kernels.best_orders(
        tiny, starts[: tiny_count + 1], budget.run.quietly()
    )
    # What the reductions and the tiny components cost is known exactly.
    settled += tiny.weight_of(tiny.backward_arcs(order))

    starts, rng = starts[tiny_count:], np.random.default_rng(goal.seed)
    parts = list(_parts(rest, starts))
    # This is the peak of memory, so each copy of the arcs goes as soon as it can.
    del rest
    incumbents = [Incumbent(kernels, part, rng) for part in parts]
    del parts

    def standing() -> tuple[float, float]:
        cost = math.fsum(best.cost * best.unit for best in incumbents)
        return settled + cost, settled + math.fsum(best.bound * best.unit for best in incumbents)

    watch(standing)
    # A small graph has usually been through that kernel already, in `cut_if_small`. If it has not,
    # the passes prove it instead.
    if not is_small(graph):
        for best in incumbents:
            if is_small(best.graph) and budget.seconds_left:
                best.try_small(tuning.SMALL_STEPS)
    _run_passes([Component(best) for best in incumbents], goal, budget)
    for best, start in zip(incumbents, starts.tolist(), strict=False):
        order[start : start + len(best.order)] = start + best.order
    return Solution(lift(nodes[order]), standing()[1], all(best.proven for best in incumbents))


def _run_passes(components: list[Component], goal: Goal, budget: Budget) -> None:
    """Run the default pass first, unchanged, so that more effort or time never gives a worse cut.

    More effort then buys one further pass. A time limit or `exact` buys ever longer ones.
    """
    is_timed = budget.seconds < math.inf and goal.fills_time
    usual = default_steps(sum(component.best.graph.arc_count for component in components))
    budget.steps = math.inf if is_timed else max(goal.effort * usual, 1)
    steps, seconds_before = min(goal.effort, 1) * usual, budget.seconds_left
    is_open_ended = goal.exact and not is_timed
    if is_open_ended:
        budget.share_done = lambda: _FIRST_PASS_SHARE * budget.used
    _default_pass(components, steps, goal.patience * min(goal.effort, 1), budget.part(math.inf))

    if goal.effort > 1 and not is_timed:
        steps = (goal.effort - 1) * usual
        for component, part in _shared(components, steps, budget):
            component.improve(part)
        _finish(components, goal.patience * (goal.effort - 1), budget)

    if is_open_ended:
        budget.share_done = _gap_closed([part.best for part in components if not part.is_finished])
    while (is_timed or goal.exact) and budget.seconds_left:
        if all(component.is_finished for component in components):
            return
        left = budget.seconds_left
        growth = (
            tuning.GROWTH_PER_PROOF_PASS if goal.exact else _growth(seconds_before - left, left)
        )
        steps, seconds_before = growth * max(steps, tuning.FEWEST_STEPS_PER_PASS), left
        for component, part in _shared(components, steps, budget):
            if is_timed:
                component.improve_on_two_threads(part, goal.exact)
            else:
                component.improve(part, goal.exact)


def _gap_closed(incumbents: list[Incumbent]) -> Callable[[], float]:
    """Nobody knows how many steps a proof will take, so its progress is the gap that has closed."""

    def gap() -> float:
        return math.fsum((best.cost - best.bound) * best.unit for best in incumbents)

    first_gap = gap() or 1
    return lambda: 1 - (1 - _FIRST_PASS_SHARE) * gap() / first_gap


def _default_pass(
    components: list[Component], steps: float, patience: float, budget: Budget
) -> None:
    arcs = sum(component.best.graph.arc_count for component in components)
    least_seconds = tuning.LEAST_SECONDS_PER_STEP * steps + tuning.LEAST_SECONDS_PER_ARC * arcs
    budget.steps_decide = budget.seconds_left > least_seconds
    for component, part in _shared(components, steps, budget):
        component.improve(part)
    # Beside a large component, a small one's share is too little for a population of orders.
    minor = [c for c in components if c.best.graph.arc_count < tuning.MINOR_SHARE * arcs]
    for component, part in _shared(minor, tuning.STEPS_FOR_MINOR * steps, budget):
        component.improve(part)
    _finish(components, patience, budget)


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
    """Go on branching while a proof for the whole graph is near.

    That needs a proof of every component, so we stop at the first one that fails.
    """
    unproven = [part for part in components if not part.is_finished]
    small = {part for part in unproven if part.best.graph.arc_count < tuning.SMALL_COMPONENT_ARCS}
    if not effort or not all(part.prover.is_near() for part in unproven if part not in small):
        return
    budget = budget.part(tuning.FINISH_STEPS * effort)
    for part in unproven:
        # Among many components, a small one's share of the pass may not even start a proof.
        if part in small and len(components) > 1 and not part.prover.is_near():
            own_steps = effort * default_steps(part.best.graph.arc_count)
            part.improve(budget.part(tuning.SMALL_COMPONENT_EFFORT * own_steps))
        allowed = effort * part.prover.steps_for_near_proof
        part.finish(budget.part(min(budget.steps - budget.spent, allowed)))
        if not part.best.proven or budget.used == 1:
            return


def _growth(seconds_taken: float, seconds_left: float) -> float:
    """The factor from the last pass's steps to the next one's.

    One long search beats two short ones. So if two more passes would not fit into the time that is
    left, the next pass takes all of it.
    """
    passes_that_fit = seconds_left / max(seconds_taken, 1e-9)
    if passes_that_fit < tuning.GROWTH_PER_PASS**2:
        return tuning.SPARE_STEPS * passes_that_fit
    return tuning.GROWTH_PER_PASS


def _by_component_size(kernels: Kernels, graph: Digraph) -> tuple[IdArray, IdArray]:
    """The nodes grouped by component, smallest first, and where each group starts and ends."""
    component = id_array(kernels.component_numbers(graph))
    sizes = np.bincount(component)
    nodes = id_array(np.lexsort((component, sizes[component])))
    return nodes, id_array(np.cumsum([0, *np.sort(sizes)]))


def _parts(graph: Digraph, starts: IdArray) -> Iterator[Digraph]:
    """The component from each of `starts` to the next, with its nodes numbered from 0."""
    by_tail = id_array(np.argsort(graph.tails, kind="stable"))
    first_arcs = np.searchsorted(graph.tails[by_tail], starts).tolist()
    for (start, end), (first, last) in zip(
        pairwise(starts.tolist()), pairwise(first_arcs), strict=True
    ):
        part = graph.with_arcs(by_tail[first:last])
        yield Digraph(end - start, part.tails - start, part.heads - start, part.weights)
