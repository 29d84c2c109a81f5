"""The built-in statistics, by their definitions. Each is a total, scaled by what margins fix."""

from collections.abc import Callable, Iterator
from math import comb, nan, sqrt
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fasref.core._digraph import FloatArray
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


def turned_over(matrix: Rows) -> Rows:
    by_column = np.argsort(matrix.cells, kind="stable")
    return Rows.of(matrix.shape[::-1], matrix.cells[by_column], matrix.row_of_cells()[by_column])


def cooccurrence(matrix: Rows) -> Ints:
    """A·Aᵀ above its diagonal, row by row."""
    height = matrix.shape[0]
    counts = np.zeros(comb(height, 2), dtype=np.int64)
    for i, j, shared in overlaps(matrix):
        counts[i * height - (i + 1) * (i + 2) // 2 + j] = shared
    return counts


def _checkerboards(matrix: Rows) -> float:
    sums = matrix.row_sums().astype(np.float64)
    total = (sums.sum() ** 2 - (sums**2).sum()) / 2
    return total + sum((s * (s - sums[i] - sums[j])).sum() for i, j, s in overlaps(matrix))


def _squared_overlaps(matrix: Rows) -> float:
    return sum(float((shared**2).sum()) for _, _, shared in overlaps(matrix))


def _nested_shares(matrix: Rows) -> float:
    """For each two rows or columns of unequal sums, the share of the lesser that the other has."""
    total = 0.0
    for side in matrix, turned_over(matrix):
        sums, covered = side.row_sums(), np.zeros(side.shape[0])
        for i, j, shared in overlaps(side):
            lesser = np.where(sums[i] < sums[j], i, j)
            covered += np.bincount(lesser, shared * (sums[i] != sums[j]), len(sums))
        # One by one, as the tuned kernel adds them.
        total += np.append(0, covered / sums.clip(min=1)).cumsum()[-1]
    return total


def _mutual_arcs(graph: Rows) -> float:
    successors = [set(row) for row in graph.lists()]
    return sum(u in successors[v] for u, row in enumerate(successors) for v in row)


def _transitive_triples(graph: Rows) -> float:
    successors = [set(row) for row in graph.lists()]
    return sum(len(row & successors[v]) for row in successors for v in row)


def _degree_products(graph: Rows) -> float:
    tails, heads = graph.row_sums()[graph.row_of_cells()], graph.column_sums()[graph.cells]
    return float((tails * heads.astype(np.float64)).sum())


def _ratio(totals: FloatArray, count: float) -> FloatArray:
    return totals / count if count else totals * nan


def _per_pair(totals: FloatArray, matrix: Rows) -> FloatArray:
    return _ratio(totals, comb(matrix.shape[0], 2))


def _as_nodf(totals: FloatArray, matrix: Rows) -> FloatArray:
    return _ratio(100 * totals, sum(comb(size, 2) for size in matrix.shape))


def _per_arc(totals: FloatArray, graph: Rows) -> FloatArray:
    return _ratio(totals, len(graph.cells))


def _per_fork(totals: FloatArray, graph: Rows) -> FloatArray:
    degrees = graph.row_sums().astype(np.float64)
    return totals / max(float(degrees @ (degrees - 1)), 1)


def _as_correlation(totals: FloatArray, graph: Rows) -> FloatArray:
    """Pearson's, over the arcs, between the tail's out-degree and the head's in-degree."""
    (x, xx), (y, yy) = (
        [sum(int(count) * int(degree) ** power for degree, count in counts) for power in (2, 3)]
        for sums in (graph.row_sums(), graph.column_sums())
        for counts in [list(zip(*np.unique(sums, return_counts=True), strict=True))]
    )
    m = len(graph.cells)
    return _ratio(m * totals - float(x * y), sqrt((m * xx - x * x) * (m * yy - y * y)))


class Statistic(NamedTuple):
    total: Callable[[Rows], float]
    scaled: Callable[[FloatArray, Rows], FloatArray]


SCALARS = {
    "c_score": Statistic(_checkerboards, _per_pair),  # Stone and Roberts
    "nodf": Statistic(_nested_shares, _as_nodf),  # Almeida-Neto et al.
    "mean_squared_cooccurrence": Statistic(_squared_overlaps, _per_pair),  # Roberts and Stone
    "reciprocity": Statistic(_mutual_arcs, _per_arc),
    "transitivity": Statistic(_transitive_triples, _per_fork),
    "assortativity": Statistic(_degree_products, _as_correlation),  # Newman
}
STATISTICS = {
    "bipartite": ("c_score", "nodf", "mean_squared_cooccurrence", "cooccurrence"),
    "graph": ("reciprocity", "transitivity", "assortativity", "fas_cost"),
}
# Those that compare the pairs of one side.
WITH_AXIS = ("c_score", "mean_squared_cooccurrence", "cooccurrence")
