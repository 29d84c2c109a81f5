"""What the functions return."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from ._digraph import Digraph, FloatArray, Floats, IdArray, mask_of
from ._display import HTML_ROWS, html_table, preview, short_number
from ._kernels import Kernels
from ._options import whole
from .graph import Graph

if TYPE_CHECKING:
    import networkx as nx
    from matplotlib.axes import Axes

_SHOWN = 5


@dataclass(frozen=True, eq=False, repr=False)
class FeedbackArcSet:
    """Arcs whose removal leaves no cycle, with an order of the nodes that proves it.

    `cost` is their total weight, self-loops included. No feedback arc set costs less than
    `lower_bound`, and `optimal` is true only if this one is proven to be cheapest.
    """

    cost: float
    lower_bound: float
    optimal: bool
    _graph: Graph
    _cut: IdArray
    _order: IdArray
    _kernels: Kernels

    @cached_property
    def arcs(self) -> list[tuple[Any, ...]]:
        """The cut arcs in the input's labels, with keys for a networkx multigraph."""
        return self._graph._arc_labels(self._cut)

    @cached_property
    def arc_ids(self) -> list[int]:
        """The positions of the cut arcs in the input, ascending."""
        return self._graph._arc_ids(self._cut)

    @cached_property
    def order(self) -> list[Any]:
        """All nodes, such that every kept arc points forward."""
        return self._graph._parts.labels.take(self._order)

    def cycle(self, arc_id: int) -> list[Any]:
        """The nodes of a shortest cycle that this cut arc closes with kept arcs.

        The list starts with the arc's tail and head, and the last node leads back to the
        first. It is empty if the arc closes no cycle, which a minimal set rules out.
        """
        arc = int(self._graph._positions([whole("arc_id", arc_id)], "arc_id")[0])
        if self._is_kept[arc]:
            raise ValueError(f"{self._graph._describe(arc)} is not in the feedback arc set")
        graph = self._graph._digraph()
        tail, head = int(graph.tails[arc]), int(graph.heads[arc])
        path = self._kernels.shortest_path(self._rest, head, tail)
        return self._graph._parts.labels.take(np.roll(path, 1))

    def to_dag(self, reverse: bool = False) -> nx.DiGraph:
        """The acyclic rest as a networkx graph, with the input's attributes.

        With `reverse`, the cut arcs stay and point forward in `order`; only loops go.
        """
        return self._dag(reverse).to_networkx()

    def _dag(self, reverse: bool) -> Graph:
        if not reverse:
            return self._graph._edited(np.flatnonzero(self._is_kept))
        graph = self._graph._digraph()
        backward = np.flatnonzero(graph.backward_arcs(self._order))
        return self._graph._edited(np.flatnonzero(~graph.loops()), flip=backward)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the graph in layers with the cut marked, or a large one's reordered matrix."""
        from .plots import _fas

        return _fas.draw(self, ax)

    @cached_property
    def _rest(self) -> Digraph:
        return self._graph._digraph().with_arcs(self._is_kept)

    @cached_property
    def _is_kept(self) -> Any:
        return ~mask_of(self._cut, self._graph.arc_count)

    def __len__(self) -> int:
        return len(self._cut)

    def _summary(self) -> str:
        proof = "optimal" if self.optimal else f"lower bound {short_number(self.lower_bound)}"
        return (
            f"{len(self):,} of {self._graph.arc_count:,} arcs, "
            f"cost {short_number(self.cost)}, {proof}"
        )

    def __repr__(self) -> str:
        shown = [f"{a[0]!r} -> {a[1]!r}" for a in self._graph._arc_labels(self._cut[:_SHOWN])]
        return f"<FeedbackArcSet: {self._summary()}: [{preview(shown, len(self))}]>"

    def _repr_html_(self) -> str:
        rows = [arc[:2] for arc in self._graph._arc_labels(self._cut[:HTML_ROWS])]
        return html_table(f"Cut {self._summary()}", ("tail", "head"), rows, len(self))


class Scores(Mapping[Any, float]):
    """A read-only mapping from node or arc to score. `array` has them in node or arc order.

    Parallel arcs of a networkx multigraph keep their keys. Other parallel arcs get the keys
    0, 1, ... that networkx would give them, so that no score hides another.
    """

    def __init__(self, graph: Graph, values: Floats, *, of_arcs: bool = False) -> None:
        self._graph, self._of_arcs = graph, of_arcs
        self._values = np.asarray(values, dtype=np.float64)

    @property
    def array(self) -> FloatArray:
        view = self._values.view()
        view.flags.writeable = False
        return view

    def top(self, count: int = 10) -> list[tuple[Any, float]]:
        """The highest scores as (label, score), best first."""
        best = np.argsort(-self._values, kind="stable")[: whole("count", count)]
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
class TheoremReport:
    """Whether Edge PageRank equalled PageRank on the line graph after every iteration.

    If not, `arc`, `arc_id` and `iteration` give the first difference.
    """

    holds: bool
    max_difference: float
    arc: tuple[Any, ...] | None = None
    arc_id: int | None = None
    iteration: int | None = None

    def __bool__(self) -> bool:
        return self.holds
