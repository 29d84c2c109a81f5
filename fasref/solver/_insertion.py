"""Iterated best insertion, for dense graphs such as rankings."""

from random import Random

from fasref.core._budget import PLAIN_STEP, Budget
from fasref.core._digraph import Digraph, IdArray, id_array

# Enough to leave a local optimum, and few enough to stay near it.
_SHAKEN_NODES = 4


def insertion_order(graph: Digraph, order: IdArray, seed: int, budget: Budget) -> list[int]:
    """Shake the best order, descend again, and keep it unless it is worse. Weights are finite."""
    # What it costs to move u from just before v to just behind it.
    price = [[0.0] * graph.node_count for _ in graph.nodes]
    for (u, v), weight in zip(graph.arcs, graph.weight, strict=True):
        price[u][v] += weight
        price[v][u] -= weight

    def cost(nodes: list[int]) -> float:
        return graph.weight_of(graph.backward_arcs(id_array(nodes)))

    random = Random(seed)
    best = _descend(price, order.tolist(), budget)
    while budget.used < 1:
        shaken = best.copy()
        for node in random.choices(best, k=_SHAKEN_NODES):
            shaken.remove(node)
            shaken.insert(random.randrange(len(best)), node)
        best = min(_descend(price, shaken, budget), best, key=cost)
    return best


def _descend(price: list[list[float]], order: list[int], budget: Budget) -> list[int]:
    """Put each node at its best place, until none moves. O(n²) a pass."""
    moved = True
    while moved and budget.used < 1:
        moved = False
        for node in order.copy():
            old = order.index(node)
            del order[old]
            costs = [0.0]
            for other in order:
                costs.append(costs[-1] + price[node][other])
            new = costs.index(min(costs)) if min(costs) < costs[old] else old
            order.insert(new, node)
            moved |= new != old
        budget.spend(PLAIN_STEP * len(order) ** 2 / 8)
    return order
