"""Take apart the graphs of other libraries, without importing any of them."""

from __future__ import annotations

from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from ._digraph import id_array
from ._inputs import Columns, Parts, columns_of, from_array, is_instance, parts_from_ends
from ._labels import Labels
from ._matrices import is_frame
from .io._header import named_ends


def library_parts(data: Any) -> Parts | None:
    if is_instance(data, "networkx", "Graph"):
        return _from_networkx(data)
    if is_instance(data, "igraph", "Graph"):
        return _from_igraph(data)
    if is_instance(data, "rustworkx", "PyDiGraph", "PyGraph"):
        return _from_rustworkx(data)
    if is_frame(data) and (ends := _edge_columns(data)):
        return _from_edge_table(data, ends)
    return None


def _from_networkx(graph: Any) -> Parts:
    labels = Labels(list(graph))
    multi = graph.is_multigraph()
    edges = list(graph.edges(keys=True, data=True) if multi else graph.edges(data=True))
    return Parts(
        labels,
        labels.ids_of([edge[0] for edge in edges], "an edge"),
        labels.ids_of([edge[1] for edge in edges], "an edge"),
        graph.is_directed(),
        columns_of([edge[-1] for edge in edges]),
        columns_of(list(graph.nodes.values())),
        dict(graph.graph),
        [edge[2] for edge in edges] if multi else None,
    )


def _from_igraph(graph: Any) -> Parts:
    node_columns = {name: graph.vs[name] for name in graph.vs.attributes()}
    labels = Labels(range(graph.vcount()))
    if (names := node_columns.get("name")) and None not in names and len(set(names)) == len(names):
        labels = Labels(node_columns.pop("name"))
    return parts_from_ends(
        labels,
        id_array(graph.get_edgelist()),
        directed=graph.is_directed(),
        arc_columns={name: graph.es[name] for name in graph.es.attributes()},
        node_columns=node_columns,
        graph_attributes={name: graph[name] for name in graph.attributes()},
    )


def _from_rustworkx(graph: Any) -> Parts:
    """Nodes go by their indices, as in rustworkx's own functions."""

    def record(payload: Any, number: str) -> dict[Any, Any]:
        if isinstance(payload, dict):
            return payload
        return {} if payload is None else {number if isinstance(payload, Real) else "data": payload}

    nodes, edges = id_array(list(graph.node_indices())), sorted(graph.edge_index_map().items())
    ids = id_array([index for index, _ in edges])
    return parts_from_ends(
        Labels(nodes),
        id_array(nodes.searchsorted([edge[:2] for _, edge in edges])),
        directed=is_instance(graph, "rustworkx", "PyDiGraph"),
        arc_columns=columns_of([record(edge[2], "weight") for _, edge in edges]),
        node_columns=columns_of([record(payload, "data") for payload in graph.nodes()]),
        arc_ids=ids if len(ids) and ids[-1] >= len(ids) else None,
    )


def _edge_columns(frame: Any) -> tuple[int, int] | None:
    """A DataFrame lists edges unless its rows and columns have the same labels."""
    names = frame.columns.tolist()
    if len(names) == len(frame) and set(map(str, frame.index)) == set(map(str, names)):
        return None
    if ends := named_ends([str(name) for name in names]):
        return ends
    has_headings = all(isinstance(name, str) for name in names)
    is_plain = len(names) == 2 or (len(names) == 3 and str(names[2]).casefold() == "weight")
    has_text = len(frame) > 0 and is_plain and isinstance(frame.iat[0, 0], str)
    return (
        (0, 1)
        if has_text or (is_plain and has_headings and frame.index.dtype.kind == "i")
        else None
    )


def _from_edge_table(frame: Any, ends: tuple[int, int]) -> Parts:
    pairs = frame.iloc[:, list(ends)]
    if (is_missing := pairs.isna().to_numpy().any(axis=1)).any():
        raise ValueError(f"row {frame.index[is_missing.argmax()]} of the table lacks a node")
    columns: Columns = {}
    for place, (name, column) in enumerate(frame.items()):
        if place not in ends:
            is_weight = str(name).casefold() == "weight" and "weight" not in frame.columns
            values = column.to_numpy(copy=True)
            is_numeric = values.dtype.kind in "biuf"
            columns["weight" if is_weight else name] = values if is_numeric else column.tolist()
    # Two kinds of number would meet in a float, which cannot hold 19 digits.
    array = pairs.to_numpy() if len(set(pairs.dtypes)) == 1 else pairs.astype(object).to_numpy()
    return replace(from_array(np.asarray(array), None), arc_columns=columns)
