"""Between a kernel's arguments and the textbook's."""

from collections.abc import Generator
from itertools import count
from typing import Any, TypeVar

from fasref.core._digraph import Digraph
from fasref.core._graph import Graph
from fasref.core._labels import Labels
from fasref.core._options import Run
from fasref.core.inputs._parts import Parts

_Result = TypeVar("_Result")


def as_graph(graph: Digraph) -> Graph:
    """Its nodes are labelled by their numbers, and its weights are left behind."""
    return Graph(Parts(Labels(graph.nodes), graph.tails, graph.heads, graph.directed))


def reported(
    steps: Generator[Any, None, _Result], run: Run, total: int, limit: Exception | None = None
) -> _Result:
    """Run an algorithm to its end with progress. `limit` is raised if `total` steps won't do."""
    for done in count():
        try:
            next(steps)
        except StopIteration as end:
            return end.value
        if limit is not None and done == total:
            raise limit
        run.report(done, max(total, 1))
    raise AssertionError("count() has no end")
