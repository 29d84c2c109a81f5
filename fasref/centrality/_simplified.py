"""Simplified PageRank on nodes and on arcs (König, Algorithms 3.1 and 4.1).

As in the pseudocode, score that reaches a dead end is dropped.
"""

from collections.abc import Callable
from fractions import Fraction
from itertools import count
from typing import TypeVar

from .._digraph import Digraph
from .._options import Run
from .._ties import lowest_tie
from ._settings import Iteration

Number = TypeVar("Number", float, Fraction)


def node_step(graph: Digraph, score: list[Number]) -> list[Number]:
    """Each node shares its score among its successors (Algorithm 3.1, line 5). O(n + m)."""
    zero = 0 * score[0]
    return [
        sum((score[w] / graph.out_degree(w) for w in graph.predecessors(v)), zero)
        for v in graph.nodes
    ]


def arc_step(graph: Digraph, score: list[Number]) -> list[Number]:
    """Each arc shares its score among the arcs that follow it (Algorithm 4.1, line 6). O(n + m)."""
    zero = 0 * score[0]
    arriving = [sum((score[arc] for arc in graph.arcs_into(v)), zero) for v in graph.nodes]
    return [arriving[tail] / graph.out_degree(tail) for tail, _head in graph.arcs]


def node_scores(graph: Digraph, iteration: Iteration, run: Run) -> list[float]:
    return iterate(lambda score: node_step(graph, score), graph.node_count, iteration, run)


def arc_scores(graph: Digraph, iteration: Iteration, run: Run) -> list[float]:
    return iterate(lambda score: arc_step(graph, score), graph.arc_count, iteration, run)


def iterate(
    step: Callable[[list[float]], list[float]], size: int, iteration: Iteration, run: Run
) -> list[float]:
    """Step from equal scores, with the damping of section 4.4 and the threshold of 4.3."""
    if size == 0:
        return []
    damping, threshold = iteration.damping, iteration.threshold
    score = [1 / size] * size
    for done in range(iteration.count) if threshold is None else count():
        previous_maximum = max(score)
        score = [damping * share + (1 - damping) / size for share in step(score)]
        if threshold is None:
            run.report(done, iteration.count)
        elif lowest_tie(max(score)) <= previous_maximum * (1 + threshold):
            break
    return score
