"""The simple heuristics that Geladaris et al. name in their introduction."""

from collections import defaultdict, deque

from .._digraph import Digraph, IdArray


def berger_shor_order(graph: Digraph, visits: IdArray) -> list[int]:
    """Visit each node, keep the heavier of its two sides, and remove it. O(n + m)."""
    removed: set[int] = set()
    left: deque[int] = deque()
    right: deque[int] = deque()
    for node in visits.tolist():
        outgoing = incoming = 0.0
        for arc in graph.arcs_out_of(node):
            if graph.head[arc] not in removed:
                outgoing += graph.weight[arc]
        for arc in graph.arcs_into(node):
            if graph.tail[arc] not in removed:
                incoming += graph.weight[arc]
        if outgoing >= incoming:
            left.append(node)
        else:
            right.appendleft(node)
        removed.add(node)
    return [*left, *right]


def dfs_order(graph: Digraph) -> list[int]:
    """Reverse postorder, in which exactly the search's back arcs point backward. O(n + m)."""
    seen: set[int] = set()
    finished: list[int] = []
    for root in graph.nodes:
        if root in seen:
            continue
        seen.add(root)
        path = [(root, iter(graph.successors(root)))]
        while path:
            node, untried = path[-1]
            successor = next((head for head in untried if head not in seen), None)
            if successor is None:
                finished.append(node)
                path.pop()
            else:
                seen.add(successor)
                path.append((successor, iter(graph.successors(successor))))
    return finished[::-1]


def kwiksort_order(graph: Digraph, pivots: IdArray) -> list[int]:
    """Quicksort in which arcs are the comparisons (Ailon et al.). O(n + m).

    A group is the stretch [start, end) of the final order that its nodes will fill. A pivot
    sends its predecessors in the group to the left and its successors to the right, as two new
    groups. Nodes that it cannot compare stay in between, to be sorted by later pivots.
    """
    order = [0] * graph.node_count
    group_of: list[list[int] | None] = [[0, graph.node_count]] * graph.node_count
    for pivot in pivots.tolist():
        group, group_of[pivot] = group_of[pivot], None
        assert group is not None, "each node is a pivot once"
        pull: defaultdict[int, float] = defaultdict(float)
        for arc in graph.arcs_out_of(pivot):
            pull[graph.head[arc]] += graph.weight[arc]
        for arc in graph.arcs_into(pivot):
            pull[graph.tail[arc]] -= graph.weight[arc]
        left = [node for node in pull if group_of[node] is group and pull[node] < 0]
        right = [node for node in pull if group_of[node] is group and pull[node] > 0]

        start, end = group
        order[start + len(left)] = pivot
        group[:] = start + len(left) + 1, end - len(right)
        for side, stretch in (left, [start, start + len(left)]), (right, [end - len(right), end]):
            for node in side:
                group_of[node] = stretch
    return order
