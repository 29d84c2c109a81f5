"""Simulated annealing on the order, for sparse graphs."""

import math
from itertools import pairwise
from random import Random

from fasref.core._budget import PLAIN_STEP, Budget, Cooling
from fasref.core._digraph import Digraph, IdArray


def annealed_order(
    graph: Digraph, order: IdArray, cooling: Cooling, seed: int, budget: Budget
) -> list[int]:
    """Move one node after the other, ever more greedily. O(Σ degree²) a sweep."""
    random = Random(seed)
    nodes: list[int] = order.tolist()
    while budget.used < 1:
        temperature = cooling.at(budget.used)
        place = {node: float(rank) for rank, node in enumerate(nodes)}
        for node in graph.nodes:
            _move(graph, place, node, temperature, random)
            budget.spend(PLAIN_STEP * (graph.in_degree(node) + graph.out_degree(node)))
        nodes.sort(key=place.__getitem__)
    return nodes


def _move(
    graph: Digraph, place: dict[int, float], node: int, temperature: float, random: Random
) -> None:
    """Choose among the gaps between the node's neighbours by Boltzmann weight, not by width."""
    after = [(place[graph.head[arc]], graph.weight[arc]) for arc in graph.arcs_out_of(node)]
    before = [(place[graph.tail[arc]], graph.weight[arc]) for arc in graph.arcs_into(node)]
    gaps = list(pairwise(sorted({-1.0, float(graph.node_count), *dict(after + before)})))
    costs = [
        sum(weight for at, weight in after if at <= left)
        + sum(weight for at, weight in before if at > left)
        for left, _ in gaps
    ]
    least = min(costs)
    chances = [math.exp((least - cost) / temperature) for cost in costs]
    [(left, right)] = random.choices(gaps, chances)
    if left < (chosen := random.uniform(left, right)) < right:
        place[node] = chosen
