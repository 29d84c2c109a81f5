"""A feedback arc set, with what can be asked of it."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from fasref.core._digraph import Digraph, IdArray, Ids, mask_of
from fasref.core._display import HTML_ROWS, html_table, preview, short_number
from fasref.core._graph import Graph
from fasref.core._hints import Axes, NetworkxDiGraph
from fasref.core._kernels import Kernels
from fasref.core._options import integer
from fasref.core._stored import Stored

from . import _upward

_SHOWN = 5


@dataclass(frozen=True, eq=False, repr=False)
class FeedbackArcSet(Stored):
    """Arcs whose removal leaves no cycle, with an order of the nodes that proves it.

    Attributes
    ----------
    cost : float
        The total weight of the arcs, self-loops included.
    lower_bound : float
        No feedback arc set costs less.
    optimal : bool
        True only if this one is proven to be cheapest.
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
        """A shortest cycle that a cut arc closes with kept arcs.

        Parameters
        ----------
        arc_id : int
            One of `arc_ids`.

        Returns
        -------
        list
            The nodes, starting with the arc's tail and head; the last leads back to the first. It
            is empty if the arc closes no cycle, which a minimal set rules out.

        Raises
        ------
        ValueError
            The arc is not in the set.
        """
        arc = int(self._graph._positions([integer("arc_id", arc_id)], "arc_id")[0])
        if self._is_kept[arc]:
            raise ValueError(f"{self._graph._describe(arc)} is not in the feedback arc set")
        graph = self._graph._digraph()
        tail, head = int(graph.tails[arc]), int(graph.heads[arc])
        path = self._shortest_path(head, tail)
        return self._graph._parts.labels.take(np.roll(path, 1))

    def to_dag(self, reverse: bool = False) -> NetworkxDiGraph:
        """The acyclic rest.

        Parameters
        ----------
        reverse : bool
            Let the cut arcs stay and point forward in `order`. Only loops go.

        Returns
        -------
        networkx.DiGraph
            With the input's attributes; a multigraph if there are parallel arcs.
        """
        return self._dag(reverse).to_networkx()

    def _dag(self, reverse: bool) -> Graph:
        if not reverse:
            return self._graph._edited(np.flatnonzero(self._is_kept))
        graph = self._graph._digraph()
        backward = np.flatnonzero(graph.backward_arcs(self._order))
        return self._graph._edited(np.flatnonzero(~graph.loops()), flip=backward)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw each tangle in layers with the cut marked, or a large one's matrix in `order`.

        Parameters
        ----------
        ax : matplotlib.axes.Axes or None
            Where to draw. By default in a new figure.

        Returns
        -------
        matplotlib.axes.Axes
            Those drawn on.
        """
        return _upward.plots.draw_cut(self, ax)

    def to_html(self, path: str | os.PathLike[str] | None = None) -> str:
        """A page that needs no network: the tangles, and the cut arcs with their cycles.

        Parameters
        ----------
        path : path or None
            A file to write it to.

        Returns
        -------
        str
            The page.

        Raises
        ------
        OSError
            The file cannot be written.
        """
        return _upward.report.page_of(self, path)

    @cached_property
    def _rest(self) -> Digraph:
        return self._graph._digraph().with_arcs(self._is_kept)

    @cached_property
    def _shortest_path(self) -> Callable[[int, int], Ids]:
        return self._kernels.path_finder(self._rest)

    @cached_property
    def _is_kept(self) -> Any:
        return ~mask_of(self._cut, self._graph.arc_count)

    def _state(self) -> dict[str, Any]:
        return super()._state() | {"_kernels": self._kernels.PACKAGE}

    @classmethod
    def _attributes(cls, state: dict[str, Any]) -> dict[str, Any]:
        return state | {"_kernels": _upward.kernels_of(state["_kernels"])}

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
