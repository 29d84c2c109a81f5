"""What the algorithms see: nodes 0..n-1 and arcs 0..m-1, already checked."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

IdArray: TypeAlias = NDArray[np.int32]
FloatArray: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
# The reference returns lists where its twin returns arrays.
Ids: TypeAlias = Sequence[int] | NDArray[np.integer]
Floats: TypeAlias = Sequence[float] | FloatArray

# Kernels count in 32 bits, and hold an undirected edge twice.
MAX_SIZE = 2**30 - 1


def id_array(ids: Ids | NDArray[np.integer]) -> IdArray:
    return np.ascontiguousarray(ids, dtype=np.int32)


def mask_of(ids: Ids, size: int) -> Mask:
    mask = np.zeros(size, dtype=np.bool_)
    mask[id_array(ids)] = True
    return mask


def positions_in(order: Ids) -> IdArray:
    """Invert a permutation."""
    position = np.empty(len(order), dtype=np.int32)
    position[id_array(order)] = np.arange(len(order), dtype=np.int32)
    return position


@dataclass(frozen=True, eq=False)
class Digraph:
    """Kernels read the arrays; the reference reads the lists, which are made on first use."""

    node_count: int
    tails: IdArray
    heads: IdArray
    weights: FloatArray | None = None
    directed: bool = True

    @classmethod
    def of(
        cls, node_count: int, arcs: Sequence[tuple[int, int]], weights: Floats | None = None
    ) -> Digraph:
        tails, heads = np.array(arcs, dtype=np.int32).reshape(-1, 2).T
        values = None if weights is None else np.ascontiguousarray(weights, dtype=np.float64)
        return cls(node_count, id_array(tails), id_array(heads), values)

    @property
    def arc_count(self) -> int:
        return len(self.tails)

    @property
    def nodes(self) -> range:
        return range(self.node_count)

    @cached_property
    def tail(self) -> list[int]:
        return self.tails.tolist()

    @cached_property
    def head(self) -> list[int]:
        return self.heads.tolist()

    @cached_property
    def weight(self) -> list[float]:
        return self.weights_or_ones().tolist()

    @cached_property
    def arcs(self) -> list[tuple[int, int]]:
        return list(zip(self.tail, self.head, strict=True))

    def arcs_out_of(self, node: int) -> list[int]:
        return self._outgoing[node]

    def arcs_into(self, node: int) -> list[int]:
        return self._incoming[node]

    def successors(self, node: int) -> list[int]:
        return [self.head[arc] for arc in self._outgoing[node]]

    def predecessors(self, node: int) -> list[int]:
        return [self.tail[arc] for arc in self._incoming[node]]

    def out_degree(self, node: int) -> int:
        return len(self._outgoing[node])

    def in_degree(self, node: int) -> int:
        return len(self._incoming[node])

    def weights_or_ones(self) -> FloatArray:
        return np.ones(self.arc_count) if self.weights is None else self.weights

    def weight_of(self, arcs: Mask | IdArray) -> float:
        if self.weights is None:
            return float(len(self.tails[arcs]))
        return float(self.weights[arcs].sum())

    def loops(self) -> Mask:
        return self.tails == self.heads

    def backward_arcs(self, order: Ids) -> Mask:
        """The arcs that do not point forward in `order`, loops included."""
        position = positions_in(order)
        return position.take(self.tails) >= position.take(self.heads)

    def reversed(self) -> Digraph:
        return Digraph(self.node_count, self.heads, self.tails, self.weights, self.directed)

    def unweighted(self) -> Digraph:
        return Digraph(self.node_count, self.tails, self.heads, None, self.directed)

    def both_ways(self) -> Digraph:
        """Undirected edge e as the arcs 2e and 2e + 1. A directed graph stays as it is."""
        if self.directed:
            return self
        ends = np.column_stack([self.tails, self.heads])
        weights = None if self.weights is None else np.repeat(self.weights, 2)
        return Digraph(self.node_count, ends.flatten(), ends[:, ::-1].flatten(), weights)

    def as_walked(self) -> Digraph:
        """An undirected edge leads both ways, and an undirected loop one way, as in networkx."""
        if self.directed:
            return self
        arcs = self.both_ways()
        return arcs.with_arcs(~arcs.loops() | (np.arange(arcs.arc_count) % 2 == 0))

    def renumbered(self, number: IdArray, node_count: int) -> Digraph:
        return Digraph(node_count, number.take(self.tails), number.take(self.heads), self.weights)

    def with_arcs(self, arcs: Mask | Ids) -> Digraph:
        """All the nodes, and only these arcs."""
        chosen = arcs if isinstance(arcs, np.ndarray) else id_array(arcs)
        weights = None if self.weights is None else self.weights[chosen]
        tails, heads = self.tails[chosen], self.heads[chosen]
        return Digraph(self.node_count, tails, heads, weights, self.directed)

    def without_loops(self) -> Digraph:
        loops = self.loops()
        return self.with_arcs(~loops) if loops.any() else self

    def subgraph(self, arcs: Mask | Ids) -> Digraph:
        """These arcs and the nodes that they touch, renumbered in the same order."""
        part = self.with_arcs(arcs)
        nodes, ends = renumber(np.concatenate([part.tails, part.heads]))
        tails, heads = ends[: part.arc_count], ends[part.arc_count :]
        return Digraph(len(nodes), tails, heads, part.weights, self.directed)

    @cached_property
    def _outgoing(self) -> list[list[int]]:
        return self._group_arcs_by(self.tail)

    @cached_property
    def _incoming(self) -> list[list[int]]:
        return self._group_arcs_by(self.head)

    def _group_arcs_by(self, ends: list[int]) -> list[list[int]]:
        groups: list[list[int]] = [[] for _ in self.nodes]
        for arc, node in enumerate(ends):
            groups[node].append(arc)
        return groups


def renumber(values: NDArray[np.integer]) -> tuple[NDArray[np.integer], IdArray]:
    """The distinct values in ascending order, and each value's place among them."""
    if values.size and values.min() >= 0 and (top := int(values.max())) < 2 * values.size:
        # Small values index a table, which spares the sort.
        present = np.zeros(top + 1, dtype=np.bool_)
        present[values] = True
        distinct = np.flatnonzero(present)
        if len(distinct) == top + 1:
            return distinct, values.astype(np.int32)
        return distinct, (np.cumsum(present, dtype=np.int32) - np.int32(1))[values]
    distinct, places = np.unique(values, return_inverse=True)
    return distinct, places.astype(np.int32).reshape(values.shape)


def distinct_pairs(first: IdArray, second: IdArray) -> tuple[IdArray, IdArray]:
    """Where each distinct pair first appears, ascending, and each pair's place among those."""
    keys = first.astype(np.int64) << 32 | second
    _, firsts, group = np.unique(keys, return_index=True, return_inverse=True)
    by_appearance = np.argsort(firsts)
    return id_array(firsts[by_appearance]), positions_in(id_array(by_appearance))[group]


def groups_of(group: IdArray, members: IdArray) -> list[IdArray]:
    """Split `members` by their group numbers, ascending. Empty groups are left out."""
    by_group = np.argsort(group, kind="stable")
    starts = np.flatnonzero(np.diff(group[by_group])) + 1
    return np.split(members[by_group], starts) if len(members) else []
