"""SortFAS of Brandenburg and Hanauer (Geladaris et al., Algorithm 2)."""

from collections import defaultdict

from .._digraph import Digraph, IdArray
from .._options import Run


def sort_order(graph: Digraph, initial_order: IdArray, passes: int, run: Run) -> list[int]:
    """Insert each node at the leftmost best place to its left. O(n²) a pass."""
    order: list[int] = initial_order.tolist()
    for done in range(passes):
        before = order.copy()
        for position, v in enumerate(before):
            change = cost_of_passing(graph, v)
            value, minimum, location = 0.0, 0.0, position
            for j in reversed(range(position)):
                value += change.get(order[j], 0.0)
                if value <= minimum:
                    minimum, location = value, j
            order.insert(location, order.pop(position))
            run.report(done * graph.node_count + position, passes * graph.node_count)
        if order == before:
            break
    return order


def cost_of_passing(graph: Digraph, v: int) -> dict[int, float]:
    """For each neighbour w, what it costs to move v from the right of w to its left."""
    to: defaultdict[int, float] = defaultdict(float)
    back: defaultdict[int, float] = defaultdict(float)
    for arc in graph.arcs_out_of(v):
        to[graph.head[arc]] += graph.weight[arc]
    for arc in graph.arcs_into(v):
        back[graph.tail[arc]] += graph.weight[arc]
    # The paper's "else if" counts only (v, w) when (w, v) weighs the same.
    return {w: -to[w] if to[w] == back[w] else back[w] - to[w] for w in [*to, *back]}
