"""Strong components, topological order and shortest paths, all without recursion."""

import heapq
from collections import deque

from .._digraph import Digraph


def component_numbers(graph: Digraph) -> list[int]:
    """Number the strong components so that no arc leads to a lower number (Tarjan). O(n + m)."""
    index: dict[int, int] = {}
    lowest: dict[int, int] = {}
    unfinished: list[int] = []
    finished_as: dict[int, int] = {}
    count = 0
    # Components finish last to first, so starting at the end keeps unrelated nodes in order.
    for root in reversed(graph.nodes):
        path = [] if root in index else [(root, iter(graph.successors(root)))]
        while path:
            node, untried = path[-1]
            if node not in index:
                index[node] = lowest[node] = len(index)
                unfinished.append(node)
            for successor in untried:
                if successor not in index:
                    path.append((successor, iter(graph.successors(successor))))
                    break
                if successor not in finished_as:
                    lowest[node] = min(lowest[node], index[successor])
            else:
                path.pop()
                if lowest[node] == index[node]:
                    while node not in finished_as:
                        finished_as[unfinished.pop()] = count
                    count += 1
                else:
                    parent = path[-1][0]
                    lowest[parent] = min(lowest[parent], lowest[node])
    return [count - 1 - finished_as[node] for node in graph.nodes]


def topological_order(graph: Digraph) -> list[int]:
    """Take the lowest source again and again (Kahn). A cycle leaves nodes out. O(m + n log n)."""
    waiting_for = [graph.in_degree(node) for node in graph.nodes]
    sources = [node for node in graph.nodes if waiting_for[node] == 0]
    order = []
    while sources:
        node = heapq.heappop(sources)
        order.append(node)
        for successor in graph.successors(node):
            waiting_for[successor] -= 1
            if waiting_for[successor] == 0:
                heapq.heappush(sources, successor)
    return order


def shortest_path(graph: Digraph, source: int, target: int) -> list[int]:
    """The nodes of a path with the fewest arcs, or nothing if there is none. O(n + m)."""
    parent = {source: source}
    queue = deque([source])
    while queue and target not in parent:
        node = queue.popleft()
        for successor in graph.successors(node):
            if successor not in parent:
                parent[successor] = node
                queue.append(successor)
    if target not in parent:
        return []
    path = [target]
    while path[-1] != source:
        path.append(parent[path[-1]])
    return path[::-1]


def search_depths(graph: Digraph) -> list[int]:
    """Each node's depth in a breadth-first forest. O(n + m)."""
    depth: dict[int, int] = {}
    for root in graph.nodes:
        queue = deque([] if root in depth else [root])
        depth.setdefault(root, 0)
        while queue:
            node = queue.popleft()
            for successor in graph.successors(node):
                if successor not in depth:
                    depth[successor] = depth[node] + 1
                    queue.append(successor)
    return [depth[node] for node in graph.nodes]
