"""The immutable graph that every input becomes."""

from __future__ import annotations

import itertools
import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from numbers import Number
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from fasref.core.inputs._libraries import edge_parts, library_parts
from fasref.core.inputs._parts import Columns, Parts, parts_of

from ._adjacency import Adjacency
from ._digraph import Digraph, FloatArray, IdArray, Ids, id_array
from ._hints import NetworkxGraph
from ._labels import Labels, as_list, in_stable_order, is_integer
from ._stored import Stored

# A Graph, a graph of networkx, igraph or rustworkx, an iterable or a DataFrame of arcs,
# a mapping of successors, or a square matrix.
GraphLike: TypeAlias = Any
# The name of an arc attribute, or None for no weights.
Attribute: TypeAlias = Hashable | None


class Graph(Adjacency, Stored):
    """An immutable multigraph with labelled nodes and numbered arcs.

    Every function accepts whatever this constructor accepts. Convert once to spare the conversion
    in each call.

    Parameters
    ----------
    data : graph-like
        A graph of networkx, igraph or rustworkx, arcs as tuples or in a data frame, a mapping of
        successors, or a square matrix. docs/libraries.md has the rules.
    directed : bool or None
        Overrides what the data says.

    Raises
    ------
    TypeError
        The data is none of these.
    ValueError
        The data is malformed or ambiguous.

    Examples
    --------
    >>> graph = Graph({"a": ["b"], "b": ["a", "c"]})
    >>> graph.nodes, graph.arc_count
    (('a', 'b', 'c'), 3)
    """

    def __init__(self, data: GraphLike = (), *, directed: bool | None = None) -> None:
        parts = data._parts if isinstance(data, Graph) else data
        parts = parts if isinstance(parts, Parts) else library_parts(data) or parts_of(data)
        if directed is not None:
            parts = replace(parts, directed=bool(directed))
        self.__dict__["_parts"] = parts

    @classmethod
    def from_edges(
        cls,
        edges: ArrayLike | Iterable[Any],
        weights: ArrayLike | None = None,
        nodes: Iterable[Any] | None = None,
        directed: bool = True,
    ) -> Graph:
        """Build a graph from its edges, with no Python loop over an array of integer ids.

        Parameters
        ----------
        edges : array, data frame or iterable
            One (tail, head) a row.
        weights : array or None
            The attribute "weight", by arc.
        nodes : iterable or None
            Fixes the node order, and may add isolated nodes.
        directed : bool
            Whether the edges have a direction.

        Returns
        -------
        Graph
            With the arcs in the given order.

        Raises
        ------
        ValueError
            An end is missing or no node, or a weight is out of range.

        Examples
        --------
        >>> Graph.from_edges(np.array([[10**12, 7]]), weights=[2.5]).nodes
        (7, 1000000000000)
        """
        labels = None if nodes is None else Labels.distinct(in_stable_order(nodes), "nodes")
        parts = edge_parts(edges, labels)
        if weights is None:
            return cls(parts, directed=directed)
        column = (
            np.ma.array(weights, np.float64).filled(np.nan)
            if np.ma.is_masked(weights)
            else np.array(weights)
        )
        if column.shape != parts.tails.shape:
            raise ValueError(f"{len(parts.tails)} arcs need as many weights, not {column.shape}")
        graph = cls(
            replace(parts, arc_columns=parts.arc_columns | {"weight": column}), directed=directed
        )
        graph._weights("weight")
        return graph

    @property
    def nodes(self) -> tuple[Any, ...]:
        """The labels, in node order."""
        return self._parts.labels.all

    @cached_property
    def arcs(self) -> tuple[tuple[Any, ...], ...]:
        """(tail, head) in the order of `arc_ids`; (tail, head, key) for a networkx multigraph.

        In a subgraph and after `without`, an arc's place here is not its id. `ends` takes an id.
        """
        return tuple(self._arc_labels(np.arange(self.arc_count, dtype=np.int32)))

    @property
    def weights(self) -> FloatArray | None:
        """A copy of the attribute "weight" by arc id, or None if there is none."""
        values = self._numbers("weight", "weight")
        return None if values is None else values.copy()

    @property
    def node_count(self) -> int:
        """The number of nodes."""
        return len(self._parts.labels)

    @property
    def arc_count(self) -> int:
        """The number of arcs, or of undirected edges."""
        return len(self._parts.tails)

    @property
    def directed(self) -> bool:
        """Whether the arcs have a direction."""
        return self._parts.directed

    def subgraph(self, arc_ids: Iterable[int]) -> Graph:
        """These arcs, which keep their ids, and the nodes that they touch."""
        part = self._with_arcs(np.unique(self._positions(arc_ids, "arc_ids")))
        return part._on_nodes(np.union1d(part._parts.tails, part._parts.heads))

    def without(self, arc_ids: Iterable[int]) -> Graph:
        """All the nodes, and all arcs but these. The others keep their ids."""
        return self._with_arcs(np.flatnonzero(~np.isin(self.arc_ids, list(arc_ids))))

    def reversed(self) -> Graph:
        """The same graph with every arc turned around."""
        return Graph(replace(self._parts, tails=self._parts.heads, heads=self._parts.tails))

    def to_networkx(self) -> NetworkxGraph:
        """A networkx graph with all attributes; a multigraph if there are parallel arcs."""
        import networkx as nx

        parts = self._parts
        multi = parts.keys is not None or self._has_parallel_arcs()
        kinds = (nx.DiGraph, nx.MultiDiGraph) if self.directed else (nx.Graph, nx.MultiGraph)
        result = kinds[multi]()
        result.graph.update(parts.graph_attributes)
        result.add_nodes_from(zip(self.nodes, self._node_records(), strict=True))
        for arc, record in zip(self.arcs, self._arc_records(), strict=True):
            # A reversed arc may meet its own key on an opposite arc.
            ends = arc[:2] if len(arc) == 3 and result.has_edge(*arc) else arc
            result.add_edges_from([(*ends, record)])
        return result

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a Graph is immutable")

    def __delattr__(self, name: str) -> None:
        raise AttributeError("a Graph is immutable")

    def _state(self) -> dict[str, Any]:
        return vars(self._parts) | {"labels": self._parts.labels.plain}

    @classmethod
    def _attributes(cls, state: dict[str, Any]) -> dict[str, Any]:
        return {"_parts": replace(Parts(**state), labels=Labels(state["labels"]))}

    def __repr__(self) -> str:
        links = "arcs" if self.directed else "undirected edges"
        return f"<Graph: {self.node_count:,} nodes, {self.arc_count:,} {links}>"

    def _digraph(self, weights: FloatArray | None = None) -> Digraph:
        parts = self._parts
        return Digraph(self.node_count, parts.tails, parts.heads, weights, parts.directed)

    def _weights(self, name: Attribute) -> FloatArray | None:
        """The checked weights; None stands for all ones."""
        return self._checked(name, "weight", np.greater_equal, "finite and not negative")

    def _lengths(self, name: Attribute) -> FloatArray | None:
        """The checked lengths; None stands for all ones."""
        return self._checked(name, "length", np.greater, "finite and positive")

    def _numbers(self, name: Attribute, role: str) -> FloatArray | None:
        columns = self._parts.arc_columns
        if name is None or (name not in columns and (name == role or not self.arc_count)):
            return None
        if name not in columns:
            known = ", ".join(map(repr, columns)) or "none"
            raise ValueError(f"{role}={name!r}: no arc has this attribute (there are: {known})")
        column = columns[name]
        if isinstance(column, np.ndarray) and column.dtype.kind in "biuf":
            return np.require(column, np.float64, ["C_CONTIGUOUS", "ALIGNED"])
        return np.array([self._number(arc, value, role) for arc, value in enumerate(column)])

    def _number(self, arc: int, value: Any, role: str) -> float:
        if value is None:
            return 1.0
        is_real = not isinstance(value, complex | np.complexfloating | np.timedelta64)
        if is_real and isinstance(value, float | int | np.bool_ | Number):
            try:
                return float(value)  # type: ignore[arg-type]
            except OverflowError:
                return math.inf
        raise ValueError(f"{self._describe(arc)} has the {role} {value!r}, which is not a number")

    def _checked(
        self, name: Attribute, role: str, compare: np.ufunc, rule: str
    ) -> FloatArray | None:
        """`compare(value, 0)` must hold. The minimum and the sum tell whether all is well."""
        values = self._numbers(name, role)
        if values is None or not len(values):
            return None
        with np.errstate(over="ignore", invalid="ignore"):
            lowest, has_room = values.min(), np.isfinite(4 * values.sum())
        if not (compare(lowest, 0) and has_room):
            wrong = np.flatnonzero(~(compare(values, 0) & np.isfinite(values)))
            if len(wrong):
                arc = int(wrong[0])
                raise ValueError(
                    f"{self._describe(arc)} has the {role} {values[arc]}; a {role} must be {rule}"
                )
            raise ValueError(f"the {role}s add up to more than a float holds; scale them down")
        return None if lowest == 1 and values.max() == 1 else values

    def _arc_ids(self, arcs: Ids) -> list[int]:
        """The ids by which the user knows the arcs at these positions."""
        own = self._parts.arc_ids
        return (id_array(arcs) if own is None else own[id_array(arcs)]).tolist()

    def _positions(self, arc_ids: Iterable[int], what: str) -> IdArray:
        """The inverse of `_arc_ids`, checked."""
        own = self._parts.arc_ids
        count = self.arc_count if own is None else int(own[-1]) + 1
        if isinstance(arc_ids, np.ndarray) and arc_ids.dtype.kind in "iu" and arc_ids.ndim == 1:
            ids: Any = arc_ids
            wrong = ids[(ids < 0) | (ids >= count)].tolist()
        else:
            ids, wrong = list(arc_ids), []
            are_plain = {*map(type, ids)} == {int} and min(ids) >= 0 and max(ids) < count
            if not are_plain:
                wrong = [arc for arc in ids if not (is_integer(arc) and 0 <= arc < count)]
        if own is not None and not wrong:
            wrong = np.setdiff1d(id_array(ids), own).tolist()
        if wrong:
            raise ValueError(
                f"{what} holds {wrong[0]!r}, which is not an arc id: "
                f"the graph's {self.arc_count:,} arcs are numbered from 0"
            )
        return id_array(ids if own is None else own.searchsorted(ids))

    def _describe(self, arc: int) -> str:
        return f"arc {self._arc_ids([arc])[0]} {self._arc_labels([arc])[0]!r}"

    def _arc_labels(self, arcs: Ids) -> list[tuple[Any, ...]]:
        parts, ids = self._parts, id_array(arcs)
        fields = [parts.labels.take(parts.tails[ids]), parts.labels.take(parts.heads[ids])]
        if parts.keys is not None:
            fields.append([parts.keys[arc] for arc in ids.tolist()])
        return list(zip(*fields, strict=True))

    def _distinct_arc_labels(self) -> Sequence[tuple[Any, ...]]:
        if self._parts.keys is not None or not self._has_parallel_arcs():
            return self.arcs
        keys: defaultdict[Any, Iterator[int]] = defaultdict(itertools.count)
        return [(*arc, next(keys[arc if self.directed else frozenset(arc)])) for arc in self.arcs]

    def _node_records(self) -> list[dict[Any, Any]]:
        return _records(self._parts.node_columns, self.node_count)

    def _arc_records(self) -> list[dict[Any, Any]]:
        return _records(self._parts.arc_columns, self.arc_count)

    def _has_parallel_arcs(self) -> bool:
        tails, heads = self._parts.tails, self._parts.heads
        if not self.directed:
            tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
        pairs = np.sort(tails.astype(np.int64) * self.node_count + heads)
        return bool(np.any(pairs[1:] == pairs[:-1]))

    def _edited(self, keep: Ids, flip: Ids = ()) -> Graph:
        """Only the arcs `keep`, with those in `flip` reversed."""
        parts, keep, flip = self._parts, id_array(keep), id_array(flip)
        tails, heads = parts.tails, parts.heads
        if len(flip):
            tails, heads = tails.copy(), heads.copy()
            tails[flip], heads[flip] = parts.heads[flip], parts.tails[flip]
        columns = {name: _take(column, keep) for name, column in parts.arc_columns.items()}
        keys = None if parts.keys is None else _take(parts.keys, keep)
        parts = replace(parts, tails=tails[keep], heads=heads[keep], arc_columns=columns)
        return Graph(replace(parts, keys=keys, arc_ids=None))

    def _with_arcs(self, arcs: Ids) -> Graph:
        ids = id_array(self._arc_ids(arcs)) if len(arcs) else None
        return Graph(replace(self._edited(arcs)._parts, arc_ids=ids))

    def _on_nodes(self, nodes: IdArray) -> Graph:
        """Only these nodes, ascending, which include the ends of all arcs."""
        parts = self._parts
        tails, heads = (id_array(nodes.searchsorted(ends)) for ends in (parts.tails, parts.heads))
        columns = {name: _take(column, nodes) for name, column in parts.node_columns.items()}
        labels = Labels(parts.labels.take(nodes))
        return Graph(replace(parts, labels=labels, tails=tails, heads=heads, node_columns=columns))


def _take(column: Any, ids: Any) -> Any:
    return column[ids] if isinstance(column, np.ndarray) else [column[i] for i in ids.tolist()]


def _records(columns: Columns, count: int) -> list[dict[Any, Any]]:
    plain: Mapping[Any, Sequence[Any]] = {
        name: as_list(column) if isinstance(column, np.ndarray) else column
        for name, column in columns.items()
    }
    return [
        {name: column[place] for name, column in plain.items() if column[place] is not None}
        for place in range(count)
    ]
