"""Find the rows and the columns of a bipartite graph in what a reader returns."""

from __future__ import annotations

import numpy as np

from fasref.core._bipartite import Bipartite, labelled
from fasref.core._digraph import IdArray, Mask, id_array
from fasref.core._errors import FormatError
from fasref.core._graph import Graph
from fasref.core._labels import Labels, number_array, number_labels
from fasref.core.inputs._parts import Parts
from fasref.core.inputs._tables import checked_rows
from fasref.tables._errors import shown
from fasref.tables._numbers import typed_names
from fasref.tables._pool import by_appearance, looked_up

from ._reading import Reading

_SIDE_ATTRIBUTES = ("bipartite", "type", "mode", "side")

_Side = tuple[Labels, IdArray]


def two_sided(reading: Reading, binarize: bool) -> Bipartite:
    parts = reading.parts
    if reading.is_edge_list:
        rows, columns = _own_names(parts, parts.tails), _own_names(parts, parts.heads)
        shared = rows[0].index.keys() & columns[0].index.keys()
        if any(isinstance(name, str) for name in shared):
            reading.notes.append(f"{len(shared):,} names on both sides, as two nodes each")
    elif reading.is_matrix and (count := reading.row_count):
        names = parts.labels.all
        rows, columns = (
            (Labels(names[:count]), parts.tails),
            (Labels(names[count:]), parts.heads - count),
        )
    else:
        rows, columns = _split(reading, _is_column(reading))
    if not len(rows[0]) or not len(columns[0]):
        raise FormatError("there is no table: the file has no rows of presences")
    values = Graph(parts)._numbers(reading.weight, "weight")
    try:
        matrix = checked_rows(rows[0], columns[0], (rows[1], columns[1]), values, binarize)
    except ValueError as error:
        raise FormatError(str(error)) from None
    return labelled(rows[0], columns[0], matrix)


def _own_names(parts: Parts, ends: IdArray) -> _Side:
    nodes, names = by_appearance(len(parts.labels), ends), parts.labels.plain
    if isinstance(names, np.ndarray):
        labels, ids = number_array(names[nodes])
    else:
        labels, ids = number_labels(typed_names(parts.labels.take(nodes)))
    number = np.empty(len(parts.labels), dtype=np.int32)
    number[nodes] = ids
    return labels, looked_up(number, ends)


def _is_column(reading: Reading) -> Mask:
    parts = reading.parts
    if reading.row_count is not None:
        return np.arange(len(parts.labels)) >= reading.row_count
    for name in _SIDE_ATTRIBUTES:
        marks = parts.node_columns.get(name, [None])
        kinds = sorted({str(mark) for mark in marks})
        if len(kinds) == 2 and all(mark is not None for mark in marks):
            reading.notes.append(f"sides from the attribute {name!r}")
            return np.array([str(mark) == kinds[1] for mark in marks])
    is_head = np.bincount(parts.heads, minlength=len(parts.labels)) > 0
    if not parts.directed and is_head[parts.tails].any():
        raise FormatError(
            "the sides are not marked; give each node the attribute bipartite, 0 or 1"
        )
    reading.notes.append("tails as rows")
    return is_head


def _split(reading: Reading, is_column: Mask) -> tuple[_Side, _Side]:
    parts = reading.parts
    if len(inside := np.flatnonzero(is_column[parts.tails] == is_column[parts.heads])):
        arc = int(inside[0])
        ends = tuple(parts.labels.take([parts.tails[arc], parts.heads[arc]]))
        raise FormatError(f"{reading.place_of(arc)}: the edge {shown(ends)} lies inside one side")
    turned = is_column[parts.tails]
    ends_by_side = (
        np.where(turned, parts.heads, parts.tails),
        np.where(turned, parts.tails, parts.heads),
    )
    rows, columns = (
        (Labels(parts.labels.take(np.flatnonzero(side))), id_array(np.cumsum(side)[ends] - 1))
        for side, ends in zip((~is_column, is_column), ends_by_side, strict=True)
    )
    return rows, columns
