"""GreedyFAS of Eades, Lin and Smyth (Geladaris et al., Algorithm 1)."""

import math
from collections import deque

from .._digraph import Digraph
from .._ties import lowest_tie


def greedy_order(graph: Digraph) -> list[int]:
    """Move sinks right, and sources and then the most source-like node left. O(m log n)."""
    out_degree = [graph.out_degree(node) for node in graph.nodes]
    in_degree = [graph.in_degree(node) for node in graph.nodes]
    delta = [0.0] * graph.node_count
    for (tail, head), weight in zip(graph.arcs, graph.weight, strict=True):
        delta[tail] += weight
        delta[head] -= weight

    remaining = set(graph.nodes)
    by_delta = Tournament(delta)
    sinks = deque(node for node in graph.nodes if out_degree[node] == 0)
    sources = deque(node for node in graph.nodes if in_degree[node] == 0)

    def remove(node: int) -> None:
        remaining.remove(node)
        by_delta[node] = -math.inf
        for arc in graph.arcs_out_of(node):
            if (head := graph.head[arc]) in remaining:
                by_delta[head] += graph.weight[arc]
                in_degree[head] -= 1
                if in_degree[head] == 0:
                    sources.append(head)
        for arc in graph.arcs_into(node):
            if (tail := graph.tail[arc]) in remaining:
                by_delta[tail] -= graph.weight[arc]
                out_degree[tail] -= 1
                if out_degree[tail] == 0:
                    sinks.append(tail)

    s1: deque[int] = deque()
    s2: deque[int] = deque()
    while remaining:
        while sinks:
            if (u := sinks.popleft()) in remaining:
                s2.appendleft(u)
                remove(u)
        while sources:
            if (u := sources.popleft()) in remaining:
                s1.append(u)
                remove(u)
        if remaining:
            u = by_delta.winner()
            s1.append(u)
            remove(u)
    return [*s1, *s2]


class Tournament:
    """Scores under a binary tree of maxima: cell i holds the larger of cells 2i and 2i + 1."""

    def __init__(self, scores: list[float]) -> None:
        self.first_leaf = 1 << len(scores).bit_length()
        padding = self.first_leaf - len(scores)
        self.best = [-math.inf] * self.first_leaf + scores + [-math.inf] * padding
        for cell in reversed(range(1, self.first_leaf)):
            self.best[cell] = max(self.best[2 * cell], self.best[2 * cell + 1])

    def __getitem__(self, item: int) -> float:
        return self.best[self.first_leaf + item]

    def __setitem__(self, item: int, score: float) -> None:
        cell = self.first_leaf + item
        while cell and self.best[cell] != score:
            self.best[cell] = score
            score = max(score, self.best[cell ^ 1])
            cell //= 2

    def winner(self) -> int:
        """The lowest item that ties with the maximum."""
        floor = lowest_tie(self.best[1])
        cell = 1
        while cell < self.first_leaf:
            cell = 2 * cell if self.best[2 * cell] >= floor else 2 * cell + 1
        return cell - self.first_leaf
