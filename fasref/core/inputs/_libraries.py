"""Take apart the graphs of other libraries, without importing any of them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import chain, compress
from numbers import Real
from typing import Any

import numpy as np

from fasref.core._digraph import id_array
from fasref.core._labels import Labels, check_size
from fasref.tables._vocabulary import named_ends

from ._frames import (
    Frame,
    as_frame,
    cells_in,
    edge_columns,
    ends_in,
    has_misplaced_ends,
    holds_numbers,
    index_of,
    numbered_names,
    values_of,
)
from ._matrices import is_sparse
from ._parts import (
    Columns,
    Parts,
    columns_of,
    from_array,
    from_keyed_arcs,
    from_matrix,
    from_tuples,
    is_instance,
    parts_from_ends,
)

_VIEWS = "networkx.classes.reportviews"


def library_parts(data: Any) -> Parts | None:
    if type(data) is list:
        return from_tuples(data)
    if is_instance(data, "networkx", "Graph"):
        return _from_networkx(data)
    if is_instance(data, "igraph", "Graph"):
        return _from_igraph(data)
    if is_instance(data, "igraph", "Matrix"):
        return from_matrix(np.array(data.data))
    if is_instance(data, "rustworkx", "PyDiGraph", "PyGraph"):
        return _from_rustworkx(data)
    if is_networkx_view(data):
        return _from_networkx_view(data, None)
    if (frame := as_frame(data)) is not None:
        ends = edge_columns(frame)
        return _from_edge_frame(frame, ends, None) if ends else _from_matrix_frame(frame)
    return None


def edge_parts(edges: Any, nodes: Labels | None) -> Parts:
    """For input that is known to list edges, so that a square one is no matrix."""
    if is_networkx_view(edges):
        return _from_networkx_view(edges, nodes)
    if (frame := as_frame(edges)) is not None:
        names = [str(name) for name in frame.columns]
        is_pair = len(names) == 2 and not has_misplaced_ends(frame)
        ends = named_ends(names) or ((0, 1) if is_pair else edge_columns(frame))
        if ends is None:
            raise _no_ends(frame)
        return _from_edge_frame(frame, ends, nodes)
    if isinstance(edges, np.ndarray):
        return from_array(edges, nodes)
    is_listing = isinstance(edges, Iterable) and not isinstance(edges, str | bytes | Mapping)
    if not is_listing or is_instance(edges, "networkx", "Graph") or is_sparse(edges):
        raise TypeError(
            f"edges must be an array, a data frame or an iterable of arcs, not a "
            f"{type(edges).__name__}; Graph(data) takes graphs, mappings and matrices"
        )
    return from_tuples(edges, nodes)


def is_networkx_view(data: Any) -> bool:
    return type(data).__module__ == _VIEWS


def _from_networkx_view(view: Any, nodes: Labels | None) -> Parts:
    """`graph.edges`, or what calling it returns."""
    if is_instance(view, _VIEWS, "OutEdgeView"):
        keyed = is_instance(view, _VIEWS, "OutMultiEdgeView")
        arcs = [(*edge, attributes) for edge, attributes in view.items()]
    elif is_instance(view, _VIEWS, "OutEdgeDataView"):
        keyed, arcs = getattr(view, "keys", False) is True, list(view)
    else:
        raise TypeError(f"a {type(view).__name__} holds no edges; pass the networkx graph itself")
    parts = (from_keyed_arcs if keyed else from_tuples)(arcs, nodes)
    undirected = "EdgeView", "MultiEdgeView", "EdgeDataView", "MultiEdgeDataView"
    return replace(parts, directed=not is_instance(view, _VIEWS, *undirected))


def _from_networkx(graph: Any) -> Parts:
    """Whole rows of the adjacency go through C's own loops, in the order of `graph.edges`."""
    labels, rows = Labels(list(graph)), dict(graph.adjacency())
    degrees = np.fromiter(map(len, rows.values()), np.intp, len(rows))
    tails = np.repeat(labels.ids_of(rows, "an edge"), degrees)
    heads = labels.ids_of(chain.from_iterable(rows.values()), "an edge")
    records = [*chain.from_iterable(row.values() for row in rows.values())]
    if not graph.is_directed():
        # An edge is in the rows of both of its ends, and is listed at the first.
        turn = np.empty(len(labels), dtype=np.intp)
        turn[labels.ids_of(rows, "an edge")] = np.arange(len(rows))
        is_first = turn[tails] <= turn[heads]
        tails, heads, records = (
            tails[is_first],
            heads[is_first],
            [*compress(records, is_first.tolist())],
        )
    keys = None
    if graph.is_multigraph():
        tails, heads = (np.repeat(ends, id_array([*map(len, records)])) for ends in (tails, heads))
        keys = [*chain.from_iterable(records)]
        records = [record for by_key in records for record in by_key.values()]
    arc_columns, node_columns = columns_of(records), columns_of(list(graph.nodes.values()))
    return Parts(
        labels,
        tails,
        heads,
        graph.is_directed(),
        arc_columns,
        node_columns,
        dict(graph.graph),
        keys,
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


def _from_edge_frame(frame: Frame, ends: tuple[int, int], nodes: Labels | None) -> Parts:
    columns: Columns = {}
    for place, name in enumerate(frame.columns):
        if place not in ends:
            is_weight = str(name).casefold() == "weight" and "weight" not in frame.columns
            values = values_of(frame, place)
            if values.dtype == object and str(name).casefold() == "weight":
                # As among numbers, a gap is an error once the weights are used, and not 1.
                values[values == None] = np.nan  # noqa: E711
            columns["weight" if is_weight else name] = values
    if nodes is None and (found := numbered_names(frame, ends)):
        check_size(len(frame), "arcs")
        return Parts(Labels(found[0]), *found[1:], arc_columns=columns)
    return replace(from_array(ends_in(frame, ends), nodes), arc_columns=columns)


def _from_matrix_frame(frame: Frame) -> Parts:
    """The columns are put in the order of the rows."""
    if len(frame) != len(frame.columns):
        raise _no_ends(frame)
    if (index := index_of(frame)) is None:
        # Without an index, the rows of a square frame of numbers follow its columns.
        if len(frame) < 3 or not all(holds_numbers(frame, n) for n in range(len(frame))):
            raise _no_ends(frame)
        # A table of edges may be square by chance, but hardly has only zeros on its diagonal.
        if np.any((cells := cells_in(frame)).diagonal()) and not np.isin(cells, (0, 1)).all():
            raise _no_ends(frame)
        return from_matrix(cells, Labels(frame.columns))
    labels = Labels.distinct(index.tolist(), "the index")
    columns = Labels.distinct(frame.columns, "the header")
    # read_csv gives integer row labels and the same labels as text in the header.
    place = {str(label): column for column, label in enumerate(columns.all)} | columns.index
    order = [place.get(label, place.get(str(label))) for label in labels.all]
    if None in order:
        raise ValueError(
            f"row {labels[order.index(None)]!r} has no column: an adjacency matrix needs the same "
            "labels on both sides; for a table of edges, name its columns source and target"
        )
    return from_matrix(cells_in(frame)[:, id_array(np.array(order))], labels)


def _no_ends(frame: Frame) -> ValueError:
    return ValueError(
        f"cannot tell which of the columns {frame.columns[:8]} hold the ends of the arcs; "
        "name them source and target, or pass a square matrix as a NumPy array"
    )
