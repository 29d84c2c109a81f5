"""Strong components, topological order, paths and the period."""

import math
from collections.abc import Callable
from functools import partial

from fasref.core._digraph import Digraph
from fasref.textbook import cited, lecture

from ._bridge import as_graph


def component_numbers(graph: Digraph) -> list[int]:
    components = cited.strong_components(as_graph(graph))
    number = {node: number for number, component in enumerate(components) for node in component}
    return [number[node] for node in graph.nodes]


def topological_order(graph: Digraph) -> list[int]:
    return cited.topological_order(as_graph(graph))


def path_finder(graph: Digraph) -> Callable[[int, int], list[int]]:
    return partial(cited.shortest_path, as_graph(graph))


def descendant_counts(dag: Digraph) -> list[int]:
    """Every arc leads to a higher number. A set of nodes is an integer with a bit for each."""
    reached = [0] * dag.node_count
    for node in reversed(dag.nodes):
        for successor in dag.successors(node):
            reached[node] |= (reached[successor] | 1) << (successor - node)
    return [nodes.bit_count() for nodes in reached]


def period(graph: Digraph) -> int:
    return math.gcd(*lecture.periods(as_graph(graph)).values())
