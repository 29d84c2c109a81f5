"""What the trades see: a 0/1 matrix as rows of ascending column numbers."""

from __future__ import annotations

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ._digraph import IdArray, Ids, id_array


@dataclass(frozen=True, eq=False)
class Rows:
    """Row r holds the columns `cells[starts[r]:starts[r + 1]]`."""

    column_count: int
    starts: IdArray
    cells: IdArray

    @classmethod
    def of(cls, shape: tuple[int, int], rows: IdArray, cells: IdArray) -> Rows:
        """From cells that are listed row by row."""
        starts = np.searchsorted(rows, np.arange(shape[0] + 1, dtype=np.int32))
        return cls(shape[1], id_array(starts), id_array(cells))

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.starts) - 1, self.column_count

    def row_sums(self) -> IdArray:
        return np.diff(self.starts)

    def column_sums(self) -> NDArray[np.int64]:
        # In pieces, since bincount copies its input to 64 bits.
        step = max(2**22, self.column_count)
        sums = np.zeros(self.column_count, dtype=np.int64)
        for first in range(0, len(self.cells), step):
            sums += np.bincount(self.cells[first : first + step], minlength=self.column_count)
        return sums

    def row_of_cells(self) -> IdArray:
        return np.repeat(np.arange(self.shape[0], dtype=np.int32), self.row_sums())

    def lists(self) -> list[list[int]]:
        cells = self.cells.tolist()
        return [cells[first:end] for first, end in pairwise(self.starts.tolist())]

    def dense(self, dtype: DTypeLike) -> NDArray:
        matrix = np.zeros(self.shape, dtype=dtype)
        matrix[self.row_of_cells(), self.cells] = 1
        return matrix

    def with_cells(self, cells: Ids) -> Rows:
        return Rows(self.column_count, self.starts, id_array(cells))

    def without_empty_rows(self) -> Rows:
        return replace(self, starts=self.starts[np.diff(self.starts, prepend=-1) > 0])
