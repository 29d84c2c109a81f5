"""Take apart each kind of graph that users hold."""

from __future__ import annotations

import os
import sys
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fasref.core._digraph import IdArray, id_array
from fasref.core._labels import (
    Labels,
    as_list,
    check_size,
    in_stable_order,
    number_array,
    number_labels,
)
from fasref.core._warn import warn

from ._mappings import arcs_in, holds_keyed_arcs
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
    # The input's own arc ids, ascending, if they may have gaps: a subgraph's, or rustworkx's.
    arc_ids: IdArray | None = None


def is_instance(value: object, module: str, *names: str) -> bool:
    """isinstance without the import: nobody holds an object of a module that is not loaded."""
    loaded = sys.modules.get(module)
    return loaded is not None and isinstance(value, tuple(getattr(loaded, n) for n in names))


def parts_of(data: Any) -> Parts:
    if is_matrix(data):
        return from_matrix(data)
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
    names = dict.fromkeys(chain.from_iterable(records))
    return {name: [record.get(name) for record in records] for name in names}


def parts_from_ends(labels: Labels, ends: IdArray, **rest: Any) -> Parts:
    """`ends` lists tail, head, tail, head, ..."""
    check_size(ends.size // 2, "arcs")
    ends = ends.reshape(-1)
    return Parts(labels, id_array(ends[::2]), id_array(ends[1::2]), **rest)


def from_array(edges: NDArray[Any], nodes: Labels | None) -> Parts:
    if edges.size == 0:
        edges = np.empty((0, 2), dtype=np.int64)
    if np.ma.is_masked(edges):
        row = np.argwhere(np.ma.getmaskarray(edges))[0, 0]
        raise ValueError(
            f"row {row} of the edges is masked; numpy.ma.compress_rows drops such rows"
        )
    edges = np.asarray(edges)
    if edges.ndim != 2 or edges.shape[1] != 2:
        raise ValueError(
            f"edges must have the shape (arcs, 2), not {edges.shape}; pass weights as weights="
        )
    check_size(len(edges), "arcs")
    if nodes is None:
        return parts_from_ends(*number_array(edges))
    return parts_from_ends(nodes, nodes.find(edges, "edges"))


def from_tuples(arcs: Iterable[Any], nodes: Labels | None = None) -> Parts:
    refuse_unknown_array(arcs)
    _refuse_nested_matrix(arcs)
    if type(arcs) is list and {*map(type, arcs)} == {tuple} and {*map(len, arcs)} == {2}:
        return _from_ends([*chain.from_iterable(arcs)], {}, nodes)
    ends: list[Any] = []
    records: dict[int, Mapping[Any, Any]] = {}
    for place, arc in enumerate(in_stable_order(arcs)):
        if type(arc) is not tuple:
            arc = _as_tuple(arc, place)
        if len(arc) == 2:
            ends += arc
        elif len(arc) == 3:
            ends += arc[:2]
            records[place] = arc[2] if isinstance(arc[2], Mapping) else {"weight": arc[2]}
        else:
            raise ValueError(
                f"arc {place} is {arc!r}; expected (u, v) or (u, v, weight). "
                "For a matrix, pass a NumPy array"
            )
    columns = columns_of([records.get(a, {}) for a in range(len(ends) // 2)]) if records else {}
    if len(records) * 2 == len(ends) > 2 and _look_like_keys(ends, columns.get("weight")):
        warn(
            "the third items count the parallel arcs from 0, as a multigraph's keys do, but are "
            "read as weights; if they are keys, pass the networkx graph itself"
        )
    return _from_ends(ends, columns, nodes)


def _from_ends(ends: list[Any], columns: Columns, nodes: Labels | None) -> Parts:
    if nodes is None:
        return parts_from_ends(*number_labels(ends), arc_columns=columns)
    return parts_from_ends(nodes, nodes.ids_of(ends, "edges"), arc_columns=columns)


def refuse_unknown_array(data: Any) -> None:
    """A tensor or a series yields rows, but only its owner knows what they mean."""
    is_array = hasattr(data, "__array__") or hasattr(data, "__dlpack__")
    if is_array and not all(isinstance(item, tuple) for item in data):
        raise TypeError(
            f"cannot tell what this {type(data).__name__} holds; pass a list of tuples, "
            "a dict of successors, a data frame or a NumPy array"
        )


def _refuse_nested_matrix(rows: Any) -> None:
    if not isinstance(rows, list) or len(rows) != 3:
        return
    if all(type(row) is list and len(row) == 3 for row in rows):
        cells = [cell for row in rows for cell in row]
        are_numbers = all(isinstance(cell, int | float) for cell in cells)
        if are_numbers and (set(cells) <= {0, 1} or not any(cells[::4])):
            raise ValueError(
                "these lists could be a matrix or three weighted arcs; "
                "pass a NumPy array for a matrix, or tuples for arcs"
            )


def _look_like_keys(ends: list[Any], thirds: Any) -> bool:
    seen: Counter[tuple[Any, Any]] = Counter()
    for tail, head, third in zip(ends[::2], ends[1::2], thirds or [None], strict=False):
        if type(third) is not int or third != seen[tail, head]:
            return False
        seen[tail, head] += 1
    return True


def _as_tuple(arc: Any, place: int) -> tuple[Any, ...]:
    if isinstance(arc, str | bytes | set | frozenset | Mapping) or not isinstance(arc, Iterable):
        raise TypeError(f"arc {place} is {arc!r}; expected (u, v) or (u, v, weight)")
    if getattr(arc, "_fields", ())[:1] == ("Index",):
        raise TypeError(f"arc {place} is {arc!r}, with its row number; pass the data frame itself")
    return tuple(as_list(arc) if isinstance(arc, np.ndarray) else arc)


def from_keyed_arcs(arcs: Iterable[tuple[Any, ...]], nodes: Labels | None = None) -> Parts:
    """From a multigraph's (tail, head, key) or (tail, head, key, value)."""
    arcs = list(arcs)
    parts = from_tuples([(*arc[:2], *arc[3:]) for arc in arcs], nodes)
    return replace(parts, keys=[arc[2] for arc in arcs])


def _from_mapping(successors: Mapping[Any, Any]) -> Parts:
    mentions, arcs = arcs_in(successors)
    nodes = number_labels(mentions)[0]
    if is_instance(successors, "networkx.classes.coreviews", "MultiAdjacencyView") or (
        holds_keyed_arcs(arcs)
    ):
        return from_keyed_arcs(((u, v, *item) for u, v, by in arcs for item in by.items()), nodes)
    return from_tuples(arcs, nodes)


def from_matrix(matrix: Any, labels: Labels | None = None) -> Parts:
    shape = matrix.shape
    if len(shape) != 2 or shape[0] != shape[1]:
        raise ValueError(
            f"an array is read as an adjacency matrix, so it must be square, not {shape}; "
            "for an array of edges use Graph.from_edges(edges)"
        )
    rows, columns, values = cells_of(matrix)
    weights: Columns = {} if values.dtype == np.bool_ else {"weight": values}
    return Parts(labels or Labels(range(shape[0])), rows, columns, arc_columns=weights)
