"""The hot loops of the lower bound: find short cycles, and pack them into the weights."""

import heapq
import math

from fasref.core._budget import PLAIN_STEP, Budget
from fasref.core._cycles import Cycles
from fasref.core._digraph import Digraph, FloatArray, IdArray


def short_cycles(
    graph: Digraph,
    prices: FloatArray,
    through: IdArray,
    surcharge: float,
    reach: float,
    budget: Budget,
) -> Cycles:
    """For each arc of `through`, its cheapest cycle, if that costs less than 1.

    An arc costs its price plus `surcharge`, which favours few arcs. Each cycle found is raised to
    the price 1, so that the next ones look elsewhere. A search gives up after `reach` steps.
    """
    length: list[float] = (prices + surcharge).tolist()
    cycles = []
    for arc in through.tolist():
        if budget.used == 1:
            break
        ends, search = (graph.head[arc], graph.tail[arc]), budget.part(PLAIN_STEP * reach)
        if path := _path(graph, length, *ends, 1 - length[arc], search):
            cycles.append([arc, *path])
            rise = (1 - sum(length[member] for member in cycles[-1])) / len(cycles[-1])
            for member in cycles[-1]:
                length[member] += rise
    return Cycles.of(cycles)


def _path(
    graph: Digraph, length: list[float], source: int, target: int, limit: float, budget: Budget
) -> list[int]:
    """The arcs of a shortest path, if it is shorter than `limit` (Dijkstra)."""
    distance, arrival, waiting = {source: 0.0}, {}, [(0.0, source)]
    scanned = 0
    while waiting and waiting[0][1] != target and PLAIN_STEP * scanned < budget.steps:
        reached_at, node = heapq.heappop(waiting)
        if reached_at == distance[node]:
            scanned += graph.out_degree(node)
            for arc in graph.arcs_out_of(node):
                head = graph.head[arc]
                if reached_at + length[arc] < distance.get(head, limit):
                    distance[head], arrival[head] = reached_at + length[arc], arc
                    heapq.heappush(waiting, (distance[head], head))
    budget.spend(PLAIN_STEP * scanned / 4)
    path = []
    while target in arrival:
        path.append(arrival[target])
        target = graph.tail[path[-1]]
    return path


def augmented_lagrangian(
    graph: Digraph,
    cycles: Cycles,
    amounts: FloatArray,
    prices: FloatArray,
    penalty: float,
    sweeps: int,
    budget: Budget,
) -> None:
    """Move `amounts` towards the largest packing and `prices` towards the cheapest cover.

    This is the augmented Lagrangian method. An arc's price grows with its overload, and a cycle's
    amount grows while its arcs cost less than 1 together.
    """
    members = cycles.lists()
    slope = [penalty / weight for weight in graph.weight]
    price, amount = prices.tolist(), amounts.tolist()
    load = cycles.load(amounts, graph.arc_count).tolist()

    def asked(arc: int) -> float:
        return max(0.0, price[arc] + slope[arc] * load[arc] - penalty)

    for _ in range(sweeps):
        for cycle, arcs in enumerate(members):
            wanted = (1 - sum(map(asked, arcs))) / math.fsum(slope[arc] for arc in arcs)
            change = max(wanted, -amount[cycle])
            amount[cycle] += change
            for arc in arcs:
                load[arc] += change
        price = [asked(arc) for arc in range(graph.arc_count)]
        budget.spend(PLAIN_STEP * (len(cycles.arcs) + graph.arc_count) / 4)
        if budget.used == 1:
            break
    prices[:], amounts[:] = price, amount
