"""A quick bound for large graphs of high degree: give each cut arc a way back of its own.

A cut arc and a path of forward arcs from its head to its tail make a cycle. We take the cut arcs
one by one, and send as much of each one's weight along shortest such paths as their arcs have left.
That is a packing of cycles. With many arcs a node there is nearly always a way, and the packing
comes close to the cut in a fraction of the time that an LP needs.
"""

from collections.abc import Iterator

import numpy as np

from fasref.core._budget import PLAIN_STEP, Budget
from fasref.core._cycles import Cycles
from fasref.core._digraph import Digraph, FloatArray, IdArray


def routed_cycles(graph: Digraph, through: IdArray, budget: Budget) -> tuple[Cycles, FloatArray]:
    """Nodes are numbered along the order, and `through` lists the arcs that point backward.

    A set of nodes is an integer with a bit for each.
    """
    left, arc_of = list(graph.weight), {ends: arc for arc, ends in enumerate(graph.arcs)}
    ahead = [0] * graph.node_count
    for tail, head in graph.arcs:
        ahead[tail] |= (tail < head) << head
    cycles, amounts = [], []
    for arc in through.tolist():
        tail, head = graph.arcs[arc]
        while left[arc] > 0 and budget.used < 1 and (path := _way(ahead, head, tail, budget)):
            cycles.append([arc, *(arc_of[ends] for ends in path)])
            amounts.append(min(left[member] for member in cycles[-1]))
            for member in cycles[-1]:
                left[member] -= amounts[-1]
                if not left[member] and member != arc:
                    ahead[graph.tail[member]] ^= 1 << graph.head[member]
    return Cycles.of(cycles), np.array(amounts, dtype=np.float64)


def _way(ahead: list[int], source: int, target: int, budget: Budget) -> list[tuple[int, int]]:
    """The arcs of a shortest path, from its end. No node behind the target can lead to it."""
    parent, unseen, queue = {}, (1 << target + 1) - 1, [source]
    for node in queue:
        for new in _members(ahead[node] & unseen):
            parent[new] = node
            queue.append(new)
            if new == target or ahead[new] >> target & 1:
                parent.setdefault(target, new)
                break
        unseen &= ~ahead[node]
        if target in parent:
            break
    budget.spend(PLAIN_STEP * len(queue))
    path = []
    while target in parent:
        path.append((parent[target], target))
        target = parent[target]
    return path


def _members(nodes: int) -> Iterator[int]:
    while nodes:
        yield (nodes & -nodes).bit_length() - 1
        nodes &= nodes - 1
