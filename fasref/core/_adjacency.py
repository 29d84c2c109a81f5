"""The questions that pseudocode asks of a graph, by node label and arc id."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from .inputs._parts import Parts


class Adjacency:
    """The lists behind these methods are made on first use, in O(n + m).

    In an undirected graph an edge leads out of both of its ends, and into both.
    """

    _parts: Parts

    @cached_property
    def arc_ids(self) -> tuple[int, ...]:
        """The ids of the arcs, ascending. A subgraph's are those of the whole graph."""
        own = self._parts.arc_ids
        return tuple(range(len(self._parts.tails)) if own is None else own.tolist())

    def ends(self, arc: int) -> tuple[Any, Any]:
        """The (tail, head) of the arc with this id, also in a subgraph or after `without`."""
        return self._ends[arc]

    def tail(self, arc: int) -> Any:
        """The node that the arc with this id leaves."""
        return self._ends[arc][0]

    def head(self, arc: int) -> Any:
        """The node that the arc with this id enters."""
        return self._ends[arc][1]

    def other_end(self, arc: int, node: Any) -> Any:
        """The end of the arc that is not `node`, unless the arc is a loop."""
        tail, head = self._ends[arc]
        return head if node == tail else tail

    def arcs_out_of(self, node: Any) -> tuple[int, ...]:
        """The ids of the arcs that leave the node, ascending."""
        return self._outgoing[node]

    def arcs_into(self, node: Any) -> tuple[int, ...]:
        """The ids of the arcs that enter the node, ascending."""
        return self._incoming[node]

    def successors(self, node: Any) -> list[Any]:
        """The other end of each arc that leaves the node."""
        return [self.other_end(arc, node) for arc in self._outgoing[node]]

    def predecessors(self, node: Any) -> list[Any]:
        """The other end of each arc that enters the node."""
        return [self.other_end(arc, node) for arc in self._incoming[node]]

    def out_degree(self, node: Any) -> int:
        """The number of arcs that leave the node."""
        return len(self._outgoing[node])

    def in_degree(self, node: Any) -> int:
        """The number of arcs that enter the node."""
        return len(self._incoming[node])

    def has_arc(self, tail: Any, head: Any) -> bool:
        """Whether some arc leads from `tail` to `head`."""
        return (tail, head) in self._pairs

    @cached_property
    def _ends(self) -> dict[int, tuple[Any, Any]]:
        parts = self._parts
        ends = zip(parts.labels.take(parts.tails), parts.labels.take(parts.heads), strict=True)
        return dict(zip(self.arc_ids, ends, strict=True))

    @cached_property
    def _pairs(self) -> set[tuple[Any, Any]]:
        return {(node, other) for node in self._outgoing for other in self.successors(node)}

    @cached_property
    def _outgoing(self) -> dict[Any, tuple[int, ...]]:
        return self._arcs_by_end(0)

    @cached_property
    def _incoming(self) -> dict[Any, tuple[int, ...]]:
        return self._arcs_by_end(1)

    def _arcs_by_end(self, end: int) -> dict[Any, tuple[int, ...]]:
        groups: dict[Any, list[int]] = {node: [] for node in self._parts.labels.all}
        for arc, ends in self._ends.items():
            groups[ends[end]].append(arc)
            if not self._parts.directed and ends[0] != ends[1]:
                groups[ends[1 - end]].append(arc)
        return {node: tuple(arcs) for node, arcs in groups.items()}
