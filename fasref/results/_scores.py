"""Scores by node or arc, and the report on Theorem 4.1."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fasref.core._digraph import FloatArray, Floats
from fasref.core._display import HTML_ROWS, html_table, preview
from fasref.core._graph import Graph
from fasref.core._options import integer
from fasref.core._stored import Stored

_SHOWN = 5


class Scores(Mapping[Any, float], Stored):
    """A read-only mapping from node or arc to score. `array` has them in node or arc order.

    Parallel arcs of a networkx multigraph keep their keys. Other parallel arcs get the keys
    0, 1, ... that networkx would give them, so that no score hides another.
    """

    def __init__(self, graph: Graph, values: Floats, *, of_arcs: bool = False) -> None:
        self._graph, self._of_arcs = graph, of_arcs
        self._values = np.asarray(values, dtype=np.float64)

    @property
    def array(self) -> FloatArray:
        """The scores in node or arc order, read-only."""
        view = self._values.view()
        view.flags.writeable = False
        return view

    def top(self, count: int = 10) -> list[tuple[Any, float]]:
        """The highest scores.

        Parameters
        ----------
        count : int
            How many.

        Returns
        -------
        list of tuple
            (label, score), best first.
        """
        best = np.argsort(-self._values, kind="stable")[: integer("count", count)]
        graph = self._graph
        labels = graph._arc_labels(best) if self._of_arcs else graph._parts.labels.take(best)
        return list(zip(labels, self._values[best].tolist(), strict=True))

    @cached_property
    def _index(self) -> dict[Any, int]:
        if not self._of_arcs:
            return self._graph._parts.labels.index
        return {label: arc for arc, label in enumerate(self._graph._distinct_arc_labels())}

    def __getitem__(self, label: Any) -> float:
        either_way = self._of_arcs and not self._graph.directed and isinstance(label, tuple)
        if either_way and label not in self._index:
            label = (*label[1::-1], *label[2:])
        return float(self._values[self._index[label]])

    def __iter__(self) -> Iterator[Any]:
        return iter(self._index)

    def _state(self) -> dict[str, Any]:
        return {"_graph": self._graph, "_of_arcs": self._of_arcs, "_values": self._values}

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        shown = [f"{label!r}: {score:.4g}" for label, score in self.top(_SHOWN)]
        kind = "arcs" if self._of_arcs else "nodes"
        return f"<Scores of {len(self):,} {kind}, highest first: {preview(shown, len(self))}>"

    def _repr_html_(self) -> str:
        rows = [(label, f"{score:.6g}") for label, score in self.top(HTML_ROWS)]
        header = "arc" if self._of_arcs else "node", "score"
        return html_table("The highest scores", header, rows, len(self))


@dataclass(frozen=True)
class TheoremReport(Stored):
    """Whether Edge PageRank equalled PageRank on the line graph after every iteration.

    Attributes
    ----------
    holds : bool
        The verdict, which is also the report's truth value.
    max_difference : float
        The largest difference of any score.
    arc : tuple or None
        The arc of the first difference.
    arc_id : int or None
        Its id.
    iteration : int or None
        Its iteration, from 1.
    """

    holds: bool
    max_difference: float
    arc: tuple[Any, ...] | None = None
    arc_id: int | None = None
    iteration: int | None = None

    def __bool__(self) -> bool:
        return self.holds
