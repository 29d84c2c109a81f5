"""A dict and a list of arc ids that know their graph, so that a step can print arcs by their ends.

They are equal to the plain dict and list, and are pickled as those.
"""

from collections.abc import Iterable, Mapping
from typing import Any

from fasref.core._graph import Graph

from ._common import Number


class ArcScores(dict[int, Number]):
    """Prints as `{#0 ('a', 'b'): 0.5}`, where 0 is the key."""

    def __init__(self, graph: Graph, scores: Mapping[int, Number]) -> None:
        super().__init__(scores)
        self.graph = graph

    def __repr__(self) -> str:
        entries = (f"{_named(self.graph, arc)}: {score!r}" for arc, score in self.items())
        return f"{{{', '.join(entries)}}}"

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


class ArcIds(list[int]):
    """Prints as the plain list. A step shows it through `by_ends`."""

    def __init__(self, graph: Graph, arcs: Iterable[int]) -> None:
        super().__init__(arcs)
        self.graph = graph

    def __reduce__(self) -> tuple[Any, ...]:
        return list, (list(self),)


def by_ends(arcs: list[int]) -> str:
    if not isinstance(arcs, ArcIds):
        return repr(arcs)
    return f"[{', '.join(_named(arcs.graph, arc) for arc in arcs)}]"


def _named(graph: Graph, arc: int) -> str:
    # A caller may have added a key of their own.
    return f"#{arc} {graph.ends(arc)!r}" if arc in graph._ends else repr(arc)
