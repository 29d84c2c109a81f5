"""A bipartite graph with named rows and columns that needs neither SciPy nor pandas."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fasref.core.inputs._tables import Incidence, as_pairs, table_of

from ._labels import Labels
from ._rows import Rows
from ._stored import Stored


class Bipartite(Stored):
    """An immutable 0/1 matrix with labels, as `read_bipartite` returns it.

    Parameters
    ----------
    data : matrix-like
        An array, a sparse matrix, a data frame, a networkx graph or (row, column) pairs.
        docs/null-models.md has the rules.
    binarize : bool
        Count all above 0 as 1, NaN as 0 and a repeated edge once, in place of an error.

    Raises
    ------
    TypeError
        The data is none of these.
    ValueError
        A cell is not 0 or 1, or the data is ambiguous.

    Examples
    --------
    >>> Bipartite([("bee", "rose"), ("fly", "rose")]).shape
    (2, 1)
    """

    def __init__(self, data: Any, *, binarize: bool = False) -> None:
        table = data if isinstance(data, Incidence) else table_of(data, binarize)
        matrix = table.matrix
        if not isinstance(data, Incidence):
            matrix = Rows(matrix.column_count, matrix.starts.copy(), matrix.cells.copy())
        restore = partial(labelled, table.rows, table.columns)
        self._table = Incidence(matrix, table.rows, table.columns, restore)

    @property
    def rows(self) -> tuple[Any, ...]:
        """The labels of the rows."""
        return self._table.rows.all

    @property
    def columns(self) -> tuple[Any, ...]:
        """The labels of the columns."""
        return self._table.columns.all

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and columns."""
        return self._table.matrix.shape

    @property
    def edge_count(self) -> int:
        """The number of ones."""
        return len(self._table.matrix.cells)

    @property
    def edges(self) -> list[tuple[Any, Any]]:
        """(row, column) by label, row by row."""
        return as_pairs(self._table.rows, self._table.columns, self._table.matrix)

    def to_numpy(self) -> NDArray[np.int64]:
        """The dense matrix."""
        return self._table.matrix.dense(np.int64)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return self._table.matrix.dense(dtype or np.int64)

    def _state(self) -> dict[str, Any]:
        table = self._table
        return {"rows": table.rows.plain, "columns": table.columns.plain, **vars(table.matrix)}

    @classmethod
    def _attributes(cls, state: dict[str, Any]) -> dict[str, Any]:
        matrix = Rows(state["column_count"], state["starts"], state["cells"])
        return vars(labelled(Labels(state["rows"]), Labels(state["columns"]), matrix))

    def __repr__(self) -> str:
        return f"<Bipartite: {self.shape[0]:,} x {self.shape[1]:,}, {self.edge_count:,} edges>"


def labelled(rows: Labels, columns: Labels, matrix: Rows) -> Bipartite:
    return Bipartite(Incidence(matrix, rows, columns, partial(labelled, rows, columns)))
