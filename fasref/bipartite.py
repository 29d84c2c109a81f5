"""A bipartite graph with named rows and columns that needs neither SciPy nor pandas."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._labels import Labels
from .randomization._inputs import Table, as_pairs, table_of
from .randomization._rows import Rows


class Bipartite:
    """An immutable 0/1 matrix with labels, as `read_bipartite` returns it.

    >>> Bipartite([("bee", "rose"), ("fly", "rose")]).shape
    (2, 1)
    """

    def __init__(self, data: Any, *, binarize: bool = False) -> None:
        table = data if isinstance(data, Table) else table_of(data, binarize)
        matrix = table.matrix
        if not isinstance(data, Table):
            matrix = Rows(matrix.column_count, matrix.starts.copy(), matrix.cells.copy())
        restore = partial(labelled, table.rows, table.columns)
        self._table = Table(matrix, table.rows, table.columns, restore)

    @property
    def rows(self) -> tuple[Any, ...]:
        return self._table.rows.all

    @property
    def columns(self) -> tuple[Any, ...]:
        return self._table.columns.all

    @property
    def shape(self) -> tuple[int, int]:
        return self._table.matrix.shape

    @property
    def edge_count(self) -> int:
        return len(self._table.matrix.cells)

    @property
    def edges(self) -> list[tuple[Any, Any]]:
        """(row, column) by label, row by row."""
        return as_pairs(self._table.rows, self._table.columns, self._table.matrix)

    def to_numpy(self) -> NDArray[np.int64]:
        return self._table.matrix.dense(np.int64)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return self._table.matrix.dense(dtype or np.int64)

    def __repr__(self) -> str:
        return f"<Bipartite: {self.shape[0]:,} x {self.shape[1]:,}, {self.edge_count:,} edges>"


def labelled(rows: Labels, columns: Labels, matrix: Rows) -> Bipartite:
    return Bipartite(Table(matrix, rows, columns, partial(labelled, rows, columns)))
