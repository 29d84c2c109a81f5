"""The door of the textbook: decorators that turn a function's first argument into a `Graph`.

So each function takes what the rest of the library takes, and its body stays as printed.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeAlias, TypeVar

from fasref.core._graph import Graph, GraphLike
from fasref.core._simple_graph import states_direction
from fasref.core._warn import warn

_Result = TypeVar("_Result")
_Function: TypeAlias = Callable[..., _Result]


def _converting(
    function: _Function[_Result], convert: Callable[[Any], Graph]
) -> _Function[_Result]:
    @wraps(function)
    def with_graph(graph: GraphLike, *arguments: Any, **options: Any) -> _Result:
        return function(convert(graph), *arguments, **options)

    return with_graph


def _as_given(data: GraphLike) -> Graph:
    # A Graph is kept, and with it the lists that it has already made.
    return data if isinstance(data, Graph) else Graph(data)


def _as_edges(data: GraphLike) -> Graph:
    """Pairs, mappings and matrices have no direction of their own, so they are read as edges."""
    graph = _as_given(data)
    if states_direction(data):
        return graph
    # A mapping or a matrix lists each edge at both of its ends.
    if all(graph.has_arc(head, tail) for tail, head, *_ in graph.arcs):
        place = {node: place for place, node in enumerate(graph.nodes)}
        graph = graph.without(
            e for e in graph.arc_ids if place[graph.tail(e)] > place[graph.head(e)]
        )
    return Graph(graph, directed=False)


def any_graph(function: _Function[_Result]) -> _Function[_Result]:
    """The function is defined with directions and without. Pairs are arcs."""
    return _converting(function, _as_given)


def pairs_as_edges(function: _Function[_Result]) -> _Function[_Result]:
    """The function is defined with directions and without. Pairs are edges."""
    return _converting(function, _as_edges)


def directed(function: _Function[_Result]) -> _Function[_Result]:
    """The function needs directions, and refuses a graph that has none."""

    def convert(data: GraphLike) -> Graph:
        if not (graph := _as_given(data)).directed:
            raise ValueError(
                f"{function.__name__} needs a directed graph, but this one is undirected; "
                "Graph(graph, directed=True) reads each edge as an arc in the direction listed"
            )
        return graph

    return _converting(function, convert)


def undirected(function: _Function[_Result]) -> _Function[_Result]:
    """The function knows only edges. It ignores the directions of a graph, and says so."""

    def convert(data: GraphLike) -> Graph:
        if not (graph := _as_edges(data)).directed:
            return graph
        warn(
            f"{function.__name__} is for undirected graphs, so each arc of this directed one "
            "counts as an edge; pass Graph(graph, directed=False) if that is meant"
        )
        return Graph(graph, directed=False)

    return _converting(function, convert)
