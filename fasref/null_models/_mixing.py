"""How many global trades a matrix needs, judged from its margins alone.

Every matrix of the chain has the same margins, so the choice cannot bias the sample. A trade
between rows with a and b disjoint neighbours replaces ab / (a + b) of each on average. A row has
forgotten its start once that turnover has exceeded, several times over, the entries that it
stands to lose. We take a, b and that number from the maximum-entropy model of the margins.
"""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from fasref.core._digraph import FloatArray

Sums = NDArray[np.integer]

FEWEST_ROUNDS = 20
_CLASSES_PER_LOG_ODDS = 4
_FITTING_STEPS, _FITTED = 40, 1.0001


def rounds_to_mix(row_sums: Sums, column_sums: Sums) -> int:
    """0 if no other matrix has these margins."""
    row_sums = np.sort(row_sums[row_sums > 0])[::-1].astype(np.int64)
    slowest = max(
        (
            _relaxation_time(rows, columns) * len(row_sums) / (len(rows) - 1)
            for rows, columns in _free_blocks(row_sums, np.sort(column_sums))
        ),
        default=0,
    )
    if not slowest:
        return 0
    # What is left of the start must sink below the noise, which falls as 1 / √cells.
    return max(FEWEST_ROUNDS, math.ceil(slowest * (3 + math.log(row_sums.sum()) / 2)))


def is_rigid(row_sums: Sums, column_sums: Sums) -> bool:
    """Whether the matrix is perfectly nested, and so the only one with its margins."""
    descending = np.sort(row_sums)[::-1]
    return bool(np.all(descending == _conjugate(np.sort(column_sums), len(row_sums))))


def _conjugate(ascending_sums: Sums, size: int) -> Sums:
    """Item k counts the sums above k."""
    return len(ascending_sums) - np.searchsorted(ascending_sums, np.arange(size), side="right")


def _free_blocks(descending_rows: Sums, ascending_columns: Sums) -> Iterator[tuple[Sums, Sums]]:
    """The margins of the parts that can change: where Gale and Ryser's bound is tight, none do."""
    conjugate = _conjugate(ascending_columns, len(descending_rows))
    ends = np.flatnonzero(np.cumsum(descending_rows - conjugate) == 0) + 1
    for first, end in pairwise([0, *ends.tolist()]):
        if end - first > 1:
            partial, full = np.searchsorted(ascending_columns, [first + 1, end])
            rows = descending_rows[first:end] - (len(ascending_columns) - full)
            yield rows, ascending_columns[partial:full] - first


def _classes(sums: Sums, length: int) -> tuple[FloatArray, FloatArray]:
    """Group similar sums. Returns each group's mean sum and size."""
    log_odds = np.log((sums + 0.5) / (length - sums + 0.5))
    group = ((log_odds - log_odds.min()) * _CLASSES_PER_LOG_ODDS).astype(np.intp)
    size = np.bincount(group).astype(np.float64)
    return np.bincount(group, sums)[size > 0] / size[size > 0], size[size > 0]


def _relaxation_time(row_sums: Sums, column_sums: Sums) -> float:
    """The rounds in which the slowest row forgets all but 1/e of its start."""
    row_sum, rows = _classes(row_sums, len(column_sums))
    column_sum, columns = _classes(column_sums, len(row_sums))
    odds = np.outer(row_sum, column_sum) / row_sums.sum()
    for _ in range(_FITTING_STEPS):
        odds *= _correction(odds, columns, row_sum)[:, None]
        odds *= (factors := _correction(odds.T, rows, column_sum))
        if factors.max() < _FITTED * factors.min():
            break
    filled = odds / (1 + odds)
    # disjoint[i, j]: the neighbours of a row of class i that one of class j lacks
    disjoint = np.einsum("ic,jc->ij", filled * columns, 1 - filled)
    turnover = (disjoint * disjoint.T / (disjoint + disjoint.T) * rows).sum(axis=1) / rows.sum()
    return float((disjoint.diagonal() / turnover).max())


def _correction(odds: FloatArray, sizes: FloatArray, wanted: FloatArray) -> FloatArray:
    """The factor on each line's odds that brings its expected sum nearer to the wanted one."""
    ones, zeros = (odds / (1 + odds) * sizes).sum(axis=1), (sizes / (1 + odds)).sum(axis=1)
    return wanted / ones * zeros / (sizes.sum() - wanted)
