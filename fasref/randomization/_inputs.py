"""Take apart each kind of bipartite graph, and put a sample together as the same kind."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._digraph import IdArray
from .._inputs import is_instance
from .._labels import Labels, check_size, in_stable_order, number_labels
from .._matrices import cells_of, checked_csr, is_frame, is_sparse
from ._rows import Rows


@dataclass(frozen=True)
class Table:
    """`restore` turns any matrix of this shape into the input's kind, and can be pickled."""

    matrix: Rows
    rows: Labels
    columns: Labels
    restore: Callable[[Rows], Any]


def table_of(data: Any, binarize: bool) -> Table:
    if isinstance(getattr(data, "_table", None), Table):
        return data._table
    if is_instance(data, "networkx", "Graph"):
        return _from_networkx(data, binarize)
    if is_frame(data) and data.shape[1] == 2 and _holds_text(data):
        restore = partial(_as_edge_frame, type(data), data.columns)
        return _from_pairs(data.itertuples(index=False, name=None), binarize, restore)
    if isinstance(data, np.ndarray) or is_sparse(data) or is_frame(data):
        return _from_matrix(data, binarize)
    if isinstance(data, str | bytes | os.PathLike):
        raise TypeError(f"{data!r} is not a matrix; open a file with read_bipartite(path)")
    if not isinstance(data, Iterable) or isinstance(data, dict):
        raise TypeError(
            f"cannot use {type(data).__name__} as a bipartite graph: pass a 0/1 matrix, "
            "a networkx graph or a list of (row, column) pairs"
        )
    items = list(in_stable_order(data))
    if items and all(isinstance(item, list) for item in items):
        if len(items[0]) != 2:
            table = _from_matrix(np.array(items), binarize)
            return Table(table.matrix, table.rows, table.columns, _as_lists)
        if all(value in (0, 1) for item in items for value in item):
            raise ValueError(
                "these lists could be a 0/1 matrix or edges; pass an array for a matrix, "
                "or tuples for edges"
            )
    return _from_pairs(items, binarize, as_pairs)


def checked_rows(
    rows: Labels, columns: Labels, at: tuple[IdArray, IdArray], values: Any, binarize: bool
) -> Rows:
    """Cells in any order, each with a value or, if `values` is None, with 1."""
    check_size(len(at[0]), "edges")

    def cell(row: int, column: int) -> str:
        return f"({rows[int(row)]!r}, {columns[int(column)]!r})"

    keys = at[0].astype(np.int64) * len(columns) + at[1]
    if values is not None:
        is_wrong = values < 0 if binarize else (values != 0) & (values != 1)
        if is_wrong.any():
            first = int(is_wrong.argmax())
            hint = "" if values[first] < 0 else _hint("count what is above 0 as 1 and NaN as 0")
            where = cell(at[0][first], at[1][first])
            raise ValueError(f"the cell {where} holds {values[first]:g}, not 0 or 1{hint}")
        keys = keys[values > 0]
    keys.sort()
    if len(repeated := np.flatnonzero(keys[1:] == keys[:-1])):
        if not binarize:
            where = cell(*divmod(int(keys[repeated[0]]), len(columns)))
            raise ValueError(f"the edge {where} is listed more than once{_hint('count it once')}")
        keys = np.delete(keys, repeated)
    row, column = (part.astype(np.int32) for part in np.divmod(keys, max(len(columns), 1)))
    return Rows.of((len(rows), len(columns)), row, column)


def _hint(effect: str) -> str:
    return f"; binarize=True (--binarize) would {effect}"


def _holds_text(frame: Any) -> bool:
    return len(frame) > 0 and any(isinstance(value, str) for value in frame.iloc[0])


def _from_matrix(matrix: Any, binarize: bool) -> Table:
    if len(matrix.shape) != 2:
        raise ValueError(f"a matrix must have two dimensions, not the shape {matrix.shape}")
    rows, columns = (Labels(range(size)) for size in matrix.shape)
    restore: Callable[[Rows], Any]
    if is_sparse(matrix):
        csr = checked_csr(matrix)
        restore = partial(_as_sparse, type(csr), matrix.format, matrix.dtype)
        check_size(csr.nnz, "edges")
        # The usual case needs no copy.
        if csr.has_canonical_format and (csr.data == 1).all():
            ids = (np.require(a, np.int32, ["C", "A"]) for a in (csr.indptr, csr.indices))
            return Table(Rows(len(columns), *ids), rows, columns, restore)
    elif is_frame(matrix):
        rows, columns = Labels(matrix.index.tolist()), Labels(matrix.columns.tolist())
        restore = partial(_as_frame, type(matrix), matrix.index, matrix.columns, matrix.dtypes)
    else:
        restore = partial(_as_array, matrix.dtype)
    row, column, values = cells_of(matrix)
    return Table(
        checked_rows(rows, columns, (row, column), values, binarize), rows, columns, restore
    )


def _from_pairs(pairs: Iterable[Any], binarize: bool, restore: Callable[..., Any]) -> Table:
    """The two sides have separate names, so (0, 0) is an edge like any other."""
    pairs = list(pairs)
    for place, pair in enumerate(pairs):
        if not isinstance(pair, tuple | list) or len(pair) != 2:
            raise ValueError(f"edge {place} is {pair!r}; expected (row, column)")
    (rows, row), (columns, column) = (number_labels([p[side] for p in pairs]) for side in (0, 1))
    matrix = checked_rows(rows, columns, (row, column), None, binarize)
    return Table(matrix, rows, columns, partial(restore, rows, columns))


def _from_networkx(graph: Any, binarize: bool) -> Table:
    side = _sides(graph)
    rows, columns = (Labels([node for node in graph if side[node] == s]) for s in (0, 1))
    edges = list(graph.edges(data="weight", default=1))
    for u, v, _ in edges:
        if side[u] == side[v]:
            raise ValueError(f"the edge ({u!r}, {v!r}) lies inside one side")
    from_columns = {side[u] for u, _, _ in edges} if graph.is_directed() else set()
    if len(from_columns) == 2:
        raise ValueError("the arcs run both ways between the sides; pass graph.to_undirected()")
    row = rows.ids_of((edge[side[edge[0]]] for edge in edges), "an edge")
    column = columns.ids_of((edge[1 - side[edge[0]]] for edge in edges), "an edge")
    counts = np.array([edge[2] for edge in edges], dtype=np.float64)
    empty = type(graph)()
    empty.graph.update(graph.graph)
    empty.add_nodes_from(graph.nodes(data=True))
    restore = partial(_as_networkx, empty, 1 in from_columns, rows, columns)
    return Table(
        checked_rows(rows, columns, (row, column), counts, binarize), rows, columns, restore
    )


def _sides(graph: Any) -> dict[Any, int]:
    import networkx as nx

    marks = dict(graph.nodes(data="bipartite"))
    kinds = sorted({mark for mark in marks.values() if mark is not None}, key=str)
    if len(kinds) > 2:
        raise ValueError(f"the node attribute 'bipartite' has more than two values: {kinds[:5]}")
    if kinds:
        for node, mark in marks.items():
            if mark is None:
                raise ValueError(f"the node {node!r} lacks the attribute 'bipartite'")
        return {node: kinds.index(mark) for node, mark in marks.items()}
    if graph.is_directed():
        return {node: int(degree == 0) for node, degree in graph.out_degree}
    depth = nx.shortest_path_length(graph, next(iter(graph))) if len(graph) else {}
    if len(depth) < len(graph):
        raise ValueError(
            "the graph is not connected, so its sides are ambiguous; "
            "give each node the attribute bipartite=0 or bipartite=1"
        )
    return {node: steps % 2 for node, steps in depth.items()}


def _as_array(dtype: Any, matrix: Rows) -> NDArray[Any]:
    return matrix.dense(dtype)


def _as_lists(matrix: Rows) -> list[list[int]]:
    return matrix.dense(int).tolist()


def _as_sparse(csr_type: Any, layout: str, dtype: Any, matrix: Rows) -> Any:
    arrays = np.ones(len(matrix.cells), dtype=dtype), matrix.cells, matrix.starts.copy()
    return csr_type(arrays, shape=matrix.shape).asformat(layout)


def _as_frame(frame_type: Any, index: Any, columns: Any, dtypes: Any, matrix: Rows) -> Any:
    kinds = set(dtypes)
    if len(kinds) == 1 and isinstance(dtypes.iloc[0], np.dtype):
        return frame_type(matrix.dense(*kinds), index=index, columns=columns)
    frame = frame_type(matrix.dense(np.int8), index=index).astype(dict(enumerate(dtypes)))
    return frame.set_axis(columns, axis=1)


def as_pairs(rows: Labels, columns: Labels, matrix: Rows) -> list[tuple[Any, Any]]:
    return list(zip(rows.take(matrix.row_of_cells()), columns.take(matrix.cells), strict=True))


def _as_edge_frame(
    frame_type: Any, header: Any, rows: Labels, columns: Labels, matrix: Rows
) -> Any:
    return frame_type(as_pairs(rows, columns, matrix), columns=header)


def _as_networkx(empty: Any, turned: bool, rows: Labels, columns: Labels, matrix: Rows) -> Any:
    graph = empty.copy()
    graph.add_edges_from(pair[::-1] if turned else pair for pair in as_pairs(rows, columns, matrix))
    return graph
