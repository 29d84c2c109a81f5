"""Take any graph apart into a 0/1 adjacency matrix, and put a sample together as the same kind."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from fasref.core.inputs._tables import frame_like

from ._digraph import id_array
from ._graph import Graph
from ._kernels import Kernels
from ._rows import Rows
from ._walk import Kind
from ._warn import warn
from .inputs._frames import as_frame, edge_columns
from .inputs._matrices import is_matrix, is_sparse
from .inputs._parts import Parts, is_instance
from .inputs._tables import Incidence

_WAY_OUT = "binarize=True (--binarize) leaves out loops, repeated edges and weights"
# Fewer arcs than this may well all have an opposite.
_SYMMETRIC_BY_CHANCE = 6


def adjacency_of(
    kernels: Kernels, data: Any, binarize: bool, directed: bool | None
) -> tuple[Incidence, Kind]:
    if isinstance(getattr(data, "_table", None), Incidence):
        raise TypeError('a Bipartite has two sides; leave model="bipartite", or use read_graph')
    graph = Graph(data)
    if directed and not graph.directed:
        raise ValueError(
            "this graph is undirected; to take each edge as one arc in the direction listed, "
            "pass Graph(graph, directed=True)"
        )
    is_directed = graph.directed and directed is not False
    matrix = _simple(graph, binarize, graph.directed)
    # A matrix or a mapping lists an undirected edge at both ends.
    may_be_mirrored = graph.directed and not (directed or states_direction(data))
    is_mirrored = (may_be_mirrored or directed is False) and _is_symmetric(kernels, matrix)
    if is_directed and is_mirrored and len(matrix.cells) >= _SYMMETRIC_BY_CHANCE:
        warn(
            "every arc has an opposite, but the samples will not; pass directed=False for an "
            "undirected graph, or directed=True to go on without this warning"
        )
    if graph.directed and not is_directed and not is_mirrored:
        matrix = _simple(graph, binarize, False)
    empty = replace(graph._edited([])._parts, directed=is_directed, arc_columns={}, keys=None)
    once = not is_directed and (states_direction(data) or not is_mirrored)
    is_lower = graph.arc_count > 0 and bool(np.all(graph._parts.tails >= graph._parts.heads))
    listing = (np.greater if is_lower else np.less) if once else None
    restore = partial(_restored, _builder(data, graph, is_directed), empty, listing)
    labels = graph._parts.labels
    return Incidence(matrix, labels, labels, restore), "directed" if is_directed else "undirected"


def states_direction(data: Any) -> bool:
    return (
        isinstance(data, Graph)
        or is_instance(data, "networkx", "Graph")
        or is_instance(data, "igraph", "Graph")
        or is_instance(data, "rustworkx", "PyGraph", "PyDiGraph")
    )


def _is_symmetric(kernels: Kernels, matrix: Rows) -> bool:
    if not np.array_equal(matrix.row_sums(), matrix.column_sums()):
        return False
    return np.array_equal(matrix.cells, kernels.transposed(matrix).cells)


def _simple(graph: Graph, binarize: bool, is_directed: bool) -> Rows:
    arcs, weights = graph._digraph(), graph._numbers("weight", "weight")
    is_used = ~arcs.loops()
    if weights is not None:
        is_wrong = weights < 0 if binarize else (weights != 0) & (weights != 1)
        if is_wrong.any():
            arc = int(is_wrong.argmax())
            way_out = "" if weights[arc] < 0 else f"; {_WAY_OUT}"
            raise ValueError(f"{graph._describe(arc)} weighs {weights[arc]:g}, not 1{way_out}")
        is_used &= weights > 0
    if not is_used.all():
        loops = np.flatnonzero(arcs.loops() & (True if weights is None else weights != 0))
        if len(loops) and not binarize:
            raise ValueError(f"{graph._describe(int(loops[0]))} is a loop; {_WAY_OUT}")
        arcs = arcs.with_arcs(is_used)
    n, keys = arcs.node_count, arcs.tails.astype(np.int64) << 32 | arcs.heads
    if not is_directed:
        keys = np.append(keys, arcs.heads.astype(np.int64) << 32 | arcs.tails)
    keys.sort()
    if len(repeated := np.flatnonzero(keys[1:] == keys[:-1])):
        if not binarize:
            ends = tuple(graph._parts.labels.take(divmod(int(keys[repeated[0]]), 2**32)))
            raise ValueError(f"the edge {ends!r} is listed more than once; {_WAY_OUT}")
        keys = np.delete(keys, repeated)
    return Rows(n, id_array(keys.searchsorted(np.arange(n + 1) << 32)), keys.astype(np.int32))


def _restored(build: Callable[[Graph], Any], empty: Parts, listing: Any, matrix: Rows) -> Any:
    """`listing` chooses the end at which an undirected edge is listed, unless that is both."""
    tails, heads = matrix.row_of_cells(), matrix.cells
    if listing:
        is_first = listing(tails, heads)
        tails, heads = tails[is_first], heads[is_first]
    return build(Graph(replace(empty, tails=tails, heads=heads)))


def _builder(data: Any, graph: Graph, is_directed: bool) -> Callable[[Graph], Any]:
    """What turns a sample into the kind of `data`. It can be pickled."""
    if isinstance(data, Graph):
        return Graph
    if is_instance(data, "networkx", "Graph"):
        is_same = data.is_directed() == is_directed
        other = data.to_directed_class if is_directed else data.to_undirected_class
        return partial(_as_networkx, type(data) if is_same else other())
    if is_instance(data, "igraph", "Graph"):
        return partial(_as_igraph, {name: data.vs[name] for name in data.vs.attributes()})
    if is_instance(data, "rustworkx", "PyGraph", "PyDiGraph"):
        empty = data.copy()
        empty.clear_edges()
        if not is_directed and is_instance(data, "rustworkx", "PyDiGraph"):
            empty = empty.to_undirected()
        return partial(_as_rustworkx, empty)
    if is_instance(data, "igraph", "Matrix"):
        return partial(_as_matrix, type(data), np.int64)
    if is_matrix(data):
        layout = (type(data.tocsr()), data.format) if is_sparse(data) else None
        return (
            partial(_as_sparse, *layout, data.dtype) if layout else partial(_as_array, data.dtype)
        )
    if (frame := as_frame(data)) is not None:
        if not (ends := edge_columns(frame)):
            return partial(_as_matrix_frame, frame.to_native())
        return partial(
            _as_edge_frame, _node_cells(frame, ends, graph), {e: frame.columns[e] for e in ends}
        )
    return _as_mapping if isinstance(data, Mapping) else _as_pairs


def _as_networkx(kind: Any, graph: Graph) -> Any:
    result = kind()
    result.graph.update(graph._parts.graph_attributes)
    result.add_nodes_from(zip(graph.nodes, graph._node_records(), strict=True))
    result.add_edges_from(graph.arcs)
    return result


def _as_igraph(node_columns: dict[str, Any], graph: Graph) -> Any:
    import igraph

    parts = graph._parts
    edges = np.column_stack([parts.tails, parts.heads]).tolist()
    return igraph.Graph(
        graph.node_count, edges, parts.directed, parts.graph_attributes, node_columns
    )


def _as_rustworkx(empty: Any, graph: Graph) -> Any:
    result = empty.copy()
    result.add_edges_from_no_data(list(graph.arcs))
    return result


def _as_array(dtype: Any, graph: Graph) -> Any:
    matrix = np.zeros((graph.node_count,) * 2, dtype=dtype)
    matrix[graph._parts.tails, graph._parts.heads] = 1
    return matrix


def _as_matrix(kind: Any, dtype: Any, graph: Graph) -> Any:
    return kind(_as_array(dtype, graph).tolist())


def _as_sparse(csr_type: Any, layout: str, dtype: Any, graph: Graph) -> Any:
    parts, shape = graph._parts, (graph.node_count,) * 2
    starts = Rows.of(shape, parts.tails, parts.heads).starts
    return csr_type((np.ones(graph.arc_count, dtype), parts.heads, starts), shape).asformat(layout)


def _as_matrix_frame(original: Any, graph: Graph) -> Any:
    if not hasattr(original, "index"):
        return frame_like(original, 0, _as_array(np.int8, graph))
    node = {
        str(label): place for place, label in enumerate(graph.nodes)
    } | graph._parts.labels.index
    columns = [node.get(name, node.get(str(name))) for name in original.columns]
    cells = _as_array(np.int8, graph)[:, columns]
    return type(original)(cells, original.index, original.columns).astype(original.dtypes)


def _node_cells(frame: Any, ends: tuple[int, int], graph: Graph) -> Any:
    """One cell for each node, from which a sample takes its own and so keeps the columns' type."""
    import narwhals.stable.v2 as nw

    parts, names = graph._parts, [frame.columns[end] for end in ends]
    sides = [frame[:, [end]].rename({name: "node"}) for end, name in zip(ends, names, strict=True)]
    if sides[0].schema != sides[1].schema:
        return nw.from_dict({"node": list(graph.nodes)}, backend=frame.implementation).to_native()
    first = np.unique(np.append(parts.tails, parts.heads), return_index=True)[1]
    return nw.concat(sides)[first, :].to_native()


def _as_edge_frame(nodes: Any, names: dict[int, Any], graph: Graph) -> Any:
    import narwhals.stable.v2 as nw

    sides = [
        nw.maybe_reset_index(nw.from_native(nodes)[ids, :]).rename({"node": name})
        for name, ids in zip(names.values(), (graph._parts.tails, graph._parts.heads), strict=True)
    ]
    return nw.concat(
        sides if [*names] == sorted(names) else sides[::-1], how="horizontal"
    ).to_native()


def _as_mapping(graph: Graph) -> dict[Any, list[Any]]:
    successors: dict[Any, list[Any]] = {node: [] for node in graph.nodes}
    for tail, head in graph.arcs:
        successors[tail].append(head)
    return successors


def _as_pairs(graph: Graph) -> list[tuple[Any, ...]]:
    return list(graph.arcs)
