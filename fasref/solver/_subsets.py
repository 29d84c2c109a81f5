"""The best order of tiny components, by dynamic programming (Lawler)."""

from itertools import pairwise

from fasref.core._digraph import Digraph, IdArray
from fasref.core._options import Run


def best_orders(graph: Digraph, starts: IdArray, run: Run) -> list[int]:
    """Order each component, the nodes from one of `starts` to the next. O(2^k m) for k nodes."""
    order = []
    for start, end in pairwise(starts.tolist()):
        order += _best_order(graph, range(start, end))
    return order


def _best_order(graph: Digraph, nodes: range) -> list[int]:
    bit = {node: 1 << place for place, node in enumerate(nodes)}
    # For each set of nodes: the least cost of ordering it, and the node that then comes last.
    cost, last = [0.0], [-1]

    def cost_ending_in(node: int, subset: int) -> float:
        backward = (arc for arc in graph.arcs_out_of(node) if subset & bit[graph.head[arc]])
        return cost[subset ^ bit[node]] + sum(graph.weight[arc] for arc in backward)

    for subset in range(1, 2 ** len(nodes)):
        costs = {node: cost_ending_in(node, subset) for node in nodes[::-1] if subset & bit[node]}
        last.append(min(costs, key=costs.__getitem__))
        cost.append(costs[last[-1]])

    order = []
    subset = len(cost) - 1
    while subset:
        order.append(last[subset])
        subset ^= bit[last[subset]]
    return order[::-1]
