"""The hot loops of the reduction rules."""

from collections import defaultdict
from math import fsum

from fasref.core._digraph import Digraph


def net_arcs(graph: Digraph) -> tuple[Digraph, float]:
    """Merge parallel arcs and cancel opposite ones. Also returns what every order pays. O(m)."""
    between: defaultdict[tuple[int, int], list[list[float]]] = defaultdict(lambda: [[], []])
    for (tail, head), weight in zip(graph.arcs, graph.weight, strict=True):
        between[min(tail, head), max(tail, head)][tail > head].append(weight)
    arcs, weights, paid = [], [], []
    for (low, high), directions in between.items():
        up, down = map(fsum, directions)
        paid.append(min(up, down))
        if up != down:
            arcs.append((low, high) if up > down else (high, low))
            weights.append(abs(up - down))
    return Digraph.of(graph.node_count, arcs, weights), fsum(paid)


def leaders(graph: Digraph) -> tuple[list[int], list[int]]:
    """Each node's leader, and how many arcs it is behind it. O(n + m).

    If a node's only in-arc outweighs its out-arcs, some best order has the node right behind
    that arc's tail. Such arcs form trees, whose roots are the leaders. Where they form a ring,
    its lowest node leads.
    """
    follows = {}
    for node in graph.nodes:
        if graph.in_degree(node) == 1:
            (arc,) = graph.arcs_into(node)
            if graph.weight[arc] >= fsum(graph.weight[out] for out in graph.arcs_out_of(node)):
                follows[node] = graph.tail[arc]

    walk_of: dict[int, int] = {}
    for start in graph.nodes:
        node, walk = start, []
        while node in follows and node not in walk_of:
            walk_of[node] = start
            walk.append(node)
            node = follows[node]
        if walk_of.get(node) == start and walk:
            del follows[min(walk[walk.index(node) :])]

    leader, depth = list(graph.nodes), [0] * graph.node_count
    reached = [node for node in graph.nodes if node not in follows]
    for node in reached:
        for successor in graph.successors(node):
            if successor in follows:
                leader[successor], depth[successor] = leader[node], depth[node] + 1
                reached.append(successor)
    return leader, depth
