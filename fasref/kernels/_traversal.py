"""Strong components, topological order, paths and the period."""

import math

from fasref.core._digraph import Digraph
from fasref.textbook import cited, lecture

from ._bridge import as_graph


def component_numbers(graph: Digraph) -> list[int]:
    components = cited.strong_components(as_graph(graph))
    number = {node: number for number, component in enumerate(components) for node in component}
    return [number[node] for node in graph.nodes]


def topological_order(graph: Digraph) -> list[int]:
    return cited.topological_order(as_graph(graph))


def shortest_path(graph: Digraph, source: int, target: int) -> list[int]:
    return cited.shortest_path(as_graph(graph), source, target)


def period(graph: Digraph) -> int:
    return math.gcd(*lecture.periods(as_graph(graph)).values())
