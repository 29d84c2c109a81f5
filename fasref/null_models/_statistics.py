"""The built-in statistics of a null model test. All but NODF compare rows."""

from collections.abc import Callable, Iterator
from math import comb, nan
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fasref.core._rows import Rows

Ints = NDArray[np.int64]
_BLOCK = 2**21


def overlaps(matrix: Rows) -> Iterator[tuple[Ints, Ints, Ints]]:
    """Blocks of (row, later row, the columns that they share), for the pairs that share any."""
    height, width = matrix.shape
    if height * width <= 20 * len(matrix.cells):
        dense = matrix.dense(np.float32 if width < 2**24 else np.float64)
        step = _BLOCK // max(height, 1) + 1
        for first in range(0, height, step):
            shared = dense[first : first + step] @ dense[first:].T
            rows, later = np.nonzero(shared)
            rows, later = rows[rows < later], later[rows < later]
            yield first + rows, first + later, shared[rows, later].astype(np.int64)
        return
    row_of = matrix.row_of_cells().astype(np.int64)
    by_column = np.argsort(matrix.cells, kind="stable")
    place = np.empty_like(by_column)
    place[by_column] = np.arange(len(place))
    below = np.cumsum(matrix.column_sums())[matrix.cells] - place - 1
    pairs_before = np.concatenate([[0], np.cumsum(below)])
    block_of_row = pairs_before[matrix.starts[row_of]] // _BLOCK
    for cells in np.split(np.arange(len(place)), np.flatnonzero(np.diff(block_of_row)) + 1):
        offset = np.repeat(place[cells] + 1 - pairs_before[cells], below[cells])
        later = row_of[by_column[offset + np.arange(len(offset)) + pairs_before[cells[:1]]]]
        pairs = np.repeat(row_of[cells], below[cells]) * height + later
        pairs, counts = np.unique(pairs, return_counts=True)
        yield pairs // height, pairs % height, counts


def _per_pair(total: float, pairs: int) -> float:
    return total / pairs if pairs else nan


def c_score(matrix: Rows) -> float:
    """The mean number of checkerboards in a pair of rows (Stone and Roberts)."""
    sums = matrix.row_sums().astype(np.float64)
    total = (sums.sum() ** 2 - (sums**2).sum()) / 2
    total += sum((shared * (shared - sums[i] - sums[j])).sum() for i, j, shared in overlaps(matrix))
    return _per_pair(total, comb(len(sums), 2))


def mean_squared_cooccurrence(matrix: Rows) -> float:
    """The mean square of A·Aᵀ off its diagonal (Roberts and Stone)."""
    total = sum(float((shared**2).sum()) for _, _, shared in overlaps(matrix))
    return _per_pair(total, comb(matrix.shape[0], 2))


def cooccurrence(matrix: Rows) -> NDArray[np.float64]:
    """A·Aᵀ."""
    table = np.diag(matrix.row_sums().astype(np.float64))
    for i, j, shared in overlaps(matrix):
        table[i, j] = table[j, i] = shared
    return table


def nodf(matrix: Rows) -> float:
    """Nestedness from 0 to 100, with rows and columns ordered by sum (Almeida-Neto et al.)."""
    by_column = np.argsort(matrix.cells, kind="stable")
    turned = Rows.of(matrix.shape[::-1], matrix.cells[by_column], matrix.row_of_cells()[by_column])
    total = 0.0
    for side in matrix, turned:
        sums = side.row_sums()
        for i, j, shared in overlaps(side):
            total += (shared / np.minimum(sums[i], sums[j]))[sums[i] != sums[j]].sum()
    return _per_pair(100 * total, sum(comb(size, 2) for size in matrix.shape))


STATISTICS: dict[str, Callable[[Rows], Any]] = {
    "c_score": c_score,
    "nodf": nodf,
    "mean_squared_cooccurrence": mean_squared_cooccurrence,
    "cooccurrence": cooccurrence,
}
