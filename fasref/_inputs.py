"""Take apart each kind of graph that users hold."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._digraph import IdArray, id_array
from ._labels import Labels, check_size, in_stable_order, number_array, number_labels
from ._matrices import cells_of, is_matrix

# One column per attribute; None marks a node or arc that lacks it.
Columns = dict[Any, Sequence[Any] | NDArray[Any]]


@dataclass(frozen=True, eq=False)
class Parts:
    """Everything that a Graph holds."""

    labels: Labels
    tails: IdArray
    heads: IdArray
    directed: bool = True
    arc_columns: Columns = field(default_factory=dict)
    node_columns: Columns = field(default_factory=dict)
    graph_attributes: dict[Any, Any] = field(default_factory=dict)
    keys: Sequence[Any] | None = None
    # The input's own arc ids, ascending, if they have gaps: rustworkx's do after a removal.
    arc_ids: IdArray | None = None


def is_instance(value: object, module: str, *names: str) -> bool:
    """isinstance without the import: nobody holds an object of a module that is not loaded."""
    loaded = sys.modules.get(module)
    return loaded is not None and isinstance(value, tuple(getattr(loaded, n) for n in names))


def parts_of(data: Any) -> Parts:
    if is_matrix(data):
        return _from_matrix(data)
    if isinstance(data, Mapping):
        return _from_mapping(data)
    if isinstance(data, str | bytes | os.PathLike):
        raise TypeError(f"{data!r} is not a graph; open a file with read_graph(path)")
    if isinstance(data, Iterable):
        return from_tuples(data)
    raise TypeError(
        f"cannot use {type(data).__name__} as a graph: pass a Graph, a networkx graph, "
        "an iterable of arcs, a mapping of successors or a square matrix"
    )


def columns_of(records: Sequence[Mapping[Any, Any]]) -> Columns:
    names = dict.fromkeys(name for record in records for name in record)
    return {name: [record.get(name) for record in records] for name in names}


def parts_from_ends(labels: Labels, ends: IdArray, **rest: Any) -> Parts:
    """`ends` lists tail, head, tail, head, ..."""
    check_size(ends.size // 2, "arcs")
    pairs = ends.reshape(-1, 2)
    return Parts(labels, id_array(pairs[:, 0]), id_array(pairs[:, 1]), **rest)


def from_array(edges: NDArray[Any], nodes: Labels | None) -> Parts:
    if edges.size == 0:
        edges = np.empty((0, 2), dtype=np.int64)
    if edges.ndim != 2 or edges.shape[1] != 2:
        raise ValueError(
            f"edges must have the shape (arcs, 2), not {edges.shape}; pass weights as weights="
        )
    check_size(len(edges), "arcs")
    if nodes is None:
        return parts_from_ends(*number_array(edges))
    return parts_from_ends(nodes, nodes.find(edges, "edges"))


def from_tuples(arcs: Iterable[Any], nodes: Labels | None = None) -> Parts:
    ends: list[Any] = []
    records: dict[int, Mapping[Any, Any]] = {}
    for place, arc in enumerate(in_stable_order(arcs)):
        if type(arc) is not tuple:
            arc = _as_tuple(arc, place)
        if len(arc) == 2:
            ends += arc
        elif len(arc) == 3:
            ends += arc[:2]
            records[place] = arc[2] if isinstance(arc[2], dict) else {"weight": arc[2]}
        else:
            raise ValueError(f"arc {place} is {arc!r}; expected (u, v) or (u, v, weight)")
    columns = columns_of([records.get(a, {}) for a in range(len(ends) // 2)]) if records else {}
    if nodes is None:
        return parts_from_ends(*number_labels(ends), arc_columns=columns)
    return parts_from_ends(nodes, nodes.ids_of(ends, "edges"), arc_columns=columns)


def _as_tuple(arc: Any, place: int) -> tuple[Any, ...]:
    if isinstance(arc, str | bytes | set | frozenset | Mapping) or not isinstance(arc, Iterable):
        raise TypeError(f"arc {place} is {arc!r}; expected (u, v) or (u, v, weight)")
    return tuple(arc.tolist() if isinstance(arc, np.ndarray) else arc)


def _from_mapping(successors: Mapping[Any, Any]) -> Parts:
    mentions: list[Any] = []
    arcs: list[tuple[Any, ...]] = []
    for tail, heads in successors.items():
        if isinstance(heads, str | bytes) or not isinstance(heads, Iterable):
            raise TypeError(
                f"the successors of {tail!r} are {heads!r}; "
                "expected a list, a set or {successor: weight}"
            )
        if isinstance(heads, Mapping):
            outgoing: list[tuple[Any, ...]] = [(tail, *item) for item in heads.items()]
        else:
            outgoing = [(tail, head) for head in in_stable_order(heads)]
        mentions += [tail, *(arc[1] for arc in outgoing)]
        arcs += outgoing
    return from_tuples(arcs, number_labels(mentions)[0])


def _from_matrix(matrix: Any) -> Parts:
    shape = matrix.shape
    if len(shape) != 2 or shape[0] != shape[1]:
        raise ValueError(
            f"an array is read as an adjacency matrix, so it must be square, not {shape}; "
            "for an array of edges use Graph.from_edges(edges)"
        )
    labels = Labels(range(shape[0]))
    if is_instance(matrix, "pandas", "DataFrame"):
        labels, matrix = _aligned(matrix)
    rows, columns, values = cells_of(matrix)
    weights: Columns = {} if values.dtype == np.bool_ else {"weight": values}
    return Parts(labels, rows, columns, arc_columns=weights)


def _aligned(frame: Any) -> tuple[Labels, Any]:
    """Put a DataFrame's columns in the order of its rows."""
    labels = Labels.distinct(frame.index.tolist(), "the index")
    columns = Labels.distinct(frame.columns.tolist(), "the header")
    # read_csv gives integer row labels and the same labels as text in the header.
    place = {str(label): column for column, label in enumerate(columns.all)} | columns.index
    order = [place.get(label, place.get(str(label))) for label in labels.all]
    if None in order:
        raise ValueError(
            f"row {labels[order.index(None)]!r} has no column: an adjacency matrix needs the same "
            "labels on both sides; for a table of edges use Graph.from_edges(edges)"
        )
    return labels, frame.iloc[:, order]
