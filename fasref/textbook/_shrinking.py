"""The graph that GreedyFAS takes apart, with what makes each of its lines cheap."""

import math
from collections import deque

from fasref.core._graph import Graph
from fasref.core._ties import lowest_tie

from ._common import Node, Number, Weight


class Shrinking:
    """Sinks and sources queue up as they arise. A tournament tree finds the largest δ.

    The paper's buckets give O(n + m), but only for unit weights. The tree adds a factor of log n.
    """

    def __init__(self, graph: Graph, weight: Weight) -> None:
        self._graph, self._weight = graph, weight
        self._place = {node: place for place, node in enumerate(graph.nodes)}
        self._out_degree = {node: graph.out_degree(node) for node in graph.nodes}
        self._in_degree = {node: graph.in_degree(node) for node in graph.nodes}
        self._sinks = deque(node for node in graph.nodes if not graph.out_degree(node))
        self._sources = deque(node for node in graph.nodes if not graph.in_degree(node))
        # Cell i holds the larger of cells 2i and 2i + 1, and the leaves hold each node's δ.
        self._first_leaf = 1 << graph.node_count.bit_length()
        self._tree: list[Number] = [-math.inf] * (2 * self._first_leaf)
        delta = dict.fromkeys(graph.nodes, 0)
        for arc in graph.arc_ids:
            delta[graph.tail(arc)] += weight(arc)
            delta[graph.head(arc)] -= weight(arc)
        for node, value in delta.items():
            self._set_delta(node, value)

    def __bool__(self) -> bool:
        return bool(self._place)

    def has_sink(self) -> bool:
        return self._has_waiting(self._sinks)

    def has_source(self) -> bool:
        return self._has_waiting(self._sources)

    def sink(self) -> Node:
        return self._sinks[0]

    def source(self) -> Node:
        return self._sources[0]

    def delta(self, node: Node) -> Number:
        return self._tree[self._first_leaf + self._place[node]]

    def maximum(self) -> Node:
        """The first node that ties with the largest δ."""
        floor, cell = min(lowest_tie(self._tree[1]), self._tree[1]), 1
        while cell < self._first_leaf:
            cell = 2 * cell if self._tree[2 * cell] >= floor else 2 * cell + 1
        return self._graph.nodes[cell - self._first_leaf]

    def remove(self, node: Node) -> None:
        self._set_delta(node, -math.inf)
        del self._place[node]
        for arc in self._graph.arcs_out_of(node):
            if (head := self._graph.head(arc)) in self._place:
                self._set_delta(head, self.delta(head) + self._weight(arc))
                self._in_degree[head] -= 1
                if not self._in_degree[head]:
                    self._sources.append(head)
        for arc in self._graph.arcs_into(node):
            if (tail := self._graph.tail(arc)) in self._place:
                self._set_delta(tail, self.delta(tail) - self._weight(arc))
                self._out_degree[tail] -= 1
                if not self._out_degree[tail]:
                    self._sinks.append(tail)

    def _has_waiting(self, queue: deque[Node]) -> bool:
        while queue and queue[0] not in self._place:
            queue.popleft()
        return bool(queue)

    def _set_delta(self, node: Node, value: Number) -> None:
        cell = self._first_leaf + self._place[node]
        while cell and self._tree[cell] != value:
            self._tree[cell] = value
            value, cell = max(value, self._tree[cell ^ 1]), cell // 2
