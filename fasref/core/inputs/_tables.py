"""Take apart each kind of bipartite graph, and put a sample together as the same kind."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fasref.core._digraph import IdArray
from fasref.core._labels import Labels, check_size, in_stable_order, number_array, number_labels
from fasref.core._rows import Rows
from fasref.tables._vocabulary import COUNT_WORDS, is_heading_word, named_ends, word_of

from ._frames import (
    Frame,
    as_frame,
    cells_in,
    has_row_labels,
    headings_of,
    holds_numbers,
    index_of,
    names_in,
    values_of,
)
from ._libraries import is_networkx_view
from ._matrices import cells_of, checked_csr, is_matrix, is_sparse
from ._parts import is_instance, refuse_unknown_array


@dataclass(frozen=True)
class Incidence:
    """`restore` turns any matrix of this shape into the input's kind, and can be pickled."""

    matrix: Rows
    rows: Labels
    columns: Labels
    restore: Callable[[Rows], Any]


def table_of(data: Any, binarize: bool) -> Incidence:
    if isinstance(getattr(data, "_table", None), Incidence):
        return data._table
    if is_instance(data, "networkx", "Graph"):
        return _from_networkx(data, binarize)
    if (frame := as_frame(data)) is not None:
        ends = _edge_columns(frame)
        return _from_edge_frame(frame, ends, binarize) if ends else _from_frame(frame, binarize)
    if is_matrix(data):
        return _from_matrix(data, binarize)
    if is_networkx_view(data) and type(data).__name__.startswith(("Out", "In")):
        data = list(data)
    if isinstance(data, str | bytes | os.PathLike):
        raise TypeError(f"{data!r} is not a matrix; open a file with read_bipartite(path)")
    if not isinstance(data, Iterable) or isinstance(data, Mapping) or is_networkx_view(data):
        raise TypeError(
            f"cannot use {type(data).__name__} as a bipartite graph: pass a 0/1 matrix, "
            "a networkx graph or a list of (row, column) pairs"
        )
    refuse_unknown_array(data)
    items = list(in_stable_order(data))
    if items and all(isinstance(item, list) for item in items):
        if len(items[0]) != 2:
            table = _from_matrix(np.array(items), binarize)
            return Incidence(table.matrix, table.rows, table.columns, _as_lists)
        if all(value in (0, 1) for item in items for value in item):
            raise ValueError(
                "these lists could be a 0/1 matrix or edges; pass an array for a matrix, "
                "or tuples for edges"
            )
    return _from_pairs(items, binarize)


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
    if len(keys) == len(at[0]) and (keys[1:] > keys[:-1]).all():
        return Rows.of((len(rows), len(columns)), *at)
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


def _refuse_possible_edges(cells: NDArray[Any], binarize: bool) -> None:
    """Counting the ids in a list of edges as presences would give nonsense."""
    height, width = cells.shape
    if binarize or width not in (2, 3) or height <= width or cells.dtype.kind not in "iuf":
        return
    if (cells[:, :2] == np.rint(cells[:, :2])).all() and cells[:, :2].max() > 1:
        raise ValueError(
            f"these {width} columns of whole numbers could be edges or counts; for edges pass "
            "(row, column) tuples, and for counts pass `matrix > 0`"
        )


def _edge_columns(frame: Frame) -> tuple[int, int] | None:
    names = headings_of(frame)
    if (ends := named_ends(names)) and not (
        has_row_labels(frame) and holds_numbers(frame, ends[0])
    ):
        return ends
    has_counts = len(names) == 3 and word_of(names[2]) in COUNT_WORDS
    if len(names) != 2 and not has_counts:
        return None
    if not (holds_numbers(frame, 0) and holds_numbers(frame, 1)):
        is_one_column = len(names) == 2 and set(values_of(frame, 1).tolist()) <= {0, 1}
        if is_one_column and not is_heading_word(names[1]):
            raise ValueError(
                f"{names[1]!r} could be a column of a matrix or the ends of edges; make "
                f"{names[0]!r} the index of a matrix, or pass (row, column) tuples"
            )
        return 0, 1
    are_ids = all(map(is_heading_word, names[:2])) and not has_row_labels(frame)
    return (0, 1) if are_ids and (cells_in(frame)[:, :2] > 1).any() else None


def _from_edge_frame(frame: Frame, ends: tuple[int, int], binarize: bool) -> Incidence:
    (rows, row), (columns, column) = (number_array(names_in(frame, place)) for place in ends)
    counted = [at for at, name in enumerate(headings_of(frame)) if word_of(name) in COUNT_WORDS]
    counts = values_of(frame, counted[0]).astype(np.float64) if counted else None
    matrix = checked_rows(rows, columns, (row, column), counts, binarize)
    # One cell for each name, from which a sample takes its own and so keeps the columns' types.
    names = [
        frame[np.unique(ids, return_index=True)[1], [place]].to_native()
        for place, ids in zip(ends, (row, column), strict=True)
    ]
    return Incidence(matrix, rows, columns, partial(_as_edge_frame, names, ends[0] > ends[1]))


def _from_frame(frame: Frame, binarize: bool) -> Incidence:
    """The rows go by pandas's index, or else by a first column of text."""
    index = index_of(frame)
    has_names = len(frame.columns) > 1 and not holds_numbers(frame, 0)
    if has_names:
        rows, body = Labels.distinct(names_in(frame, 0), "the first column"), frame[:, 1:]
    else:
        rows, body = Labels(range(len(frame)) if index is None else index.tolist()), frame
    columns, cells = Labels(body.columns), cells_in(body)
    if not has_names and not has_row_labels(frame):
        _refuse_possible_edges(cells, binarize)
    native = frame.to_native()
    if index is not None and not has_names:
        restore = partial(_as_pandas, type(native), index, native.columns, native.dtypes)
    else:
        restore = partial(_as_frame, native, int(has_names))
    row, column, values = cells_of(cells)
    matrix = checked_rows(rows, columns, (row, column), values, binarize)
    return Incidence(matrix, rows, columns, restore)


def _from_matrix(matrix: Any, binarize: bool) -> Incidence:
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
            return Incidence(Rows(len(columns), *ids), rows, columns, restore)
    else:
        _refuse_possible_edges(matrix, binarize)
        restore = partial(_as_array, matrix.dtype)
    row, column, values = cells_of(matrix)
    return Incidence(
        checked_rows(rows, columns, (row, column), values, binarize), rows, columns, restore
    )


def _from_pairs(pairs: Iterable[Any], binarize: bool) -> Incidence:
    """The two sides have separate names, so (0, 0) is an edge like any other."""
    pairs = list(pairs)
    for place, pair in enumerate(pairs):
        if not isinstance(pair, tuple | list) or len(pair) != 2:
            raise ValueError(f"edge {place} is {pair!r}; expected (row, column)")
    (rows, row), (columns, column) = (number_labels([p[side] for p in pairs]) for side in (0, 1))
    matrix = checked_rows(rows, columns, (row, column), None, binarize)
    return Incidence(matrix, rows, columns, partial(as_pairs, rows, columns))


def _from_networkx(graph: Any, binarize: bool) -> Incidence:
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
    return Incidence(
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


def _as_pandas(frame_type: Any, index: Any, columns: Any, dtypes: Any, matrix: Rows) -> Any:
    kinds = set(dtypes)
    if len(kinds) == 1 and isinstance(dtypes.iloc[0], np.dtype):
        return frame_type(matrix.dense(*kinds), index=index, columns=columns)
    frame = frame_type(matrix.dense(np.int8), index=index).astype(dict(enumerate(dtypes)))
    return frame.set_axis(columns, axis=1)


def as_pairs(rows: Labels, columns: Labels, matrix: Rows) -> list[tuple[Any, Any]]:
    return list(zip(rows.take(matrix.row_of_cells()), columns.take(matrix.cells), strict=True))


def _as_frame(original: Any, skipped: int, matrix: Rows) -> Any:
    return frame_like(original, skipped, matrix.dense(np.int8))


def frame_like(original: Any, skipped: int, matrix: NDArray[Any]) -> Any:
    """The frame with these cells in all but its first `skipped` columns."""
    import narwhals.stable.v2 as nw

    frame = nw.from_native(original)
    cells = zip(frame.columns[skipped:], matrix.T, strict=True)
    return frame.with_columns(
        nw.new_series(name, values, backend=frame.implementation).cast(frame.schema[name])
        for name, values in cells
    ).to_native()


def _as_edge_frame(names: list[Any], turned: bool, matrix: Rows) -> Any:
    import narwhals.stable.v2 as nw

    sides = [
        nw.maybe_reset_index(nw.from_native(side)[ids, :])
        for side, ids in zip(names, (matrix.row_of_cells(), matrix.cells), strict=True)
    ]
    return nw.concat(sides[::-1] if turned else sides, how="horizontal").to_native()


def _as_networkx(empty: Any, turned: bool, rows: Labels, columns: Labels, matrix: Rows) -> Any:
    graph = empty.copy()
    graph.add_edges_from(pair[::-1] if turned else pair for pair in as_pairs(rows, columns, matrix))
    return graph
