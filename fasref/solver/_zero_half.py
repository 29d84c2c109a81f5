"""Rows that no single cycle gives: an odd number k of cycles that use each arc twice need
(k + 1) / 2 cut arcs, where the LP pays only k / 2.

These are the {0, ½}-cuts, found by elimination modulo 2 (Koster, Zymolka and Kutschka).
"""

from __future__ import annotations

import numpy as np

from fasref.core._budget import Budget
from fasref.core._cycles import Cycles
from fasref.core._digraph import FloatArray

from ._incumbent import ZERO
from ._lp import CoverLP

# A row with more slack is of no use, and a cut that is violated by less lifts the bound too little.
_MAX_SLACK, _MIN_VIOLATION = 0.1, 0.1
# The elimination's matrix has at most this many cells, which take some 10 ms.
_MAX_CELLS = 4_000_000
# Long rows slow the LP down by more than they gain.
_MAX_NEW_ROWS, _MAX_SIZE = 50, 400
# What the elimination costs, roughly.
_STEPS_PER_PIVOT, _CELLS_PER_STEP = 10_000, 500


def zero_half_cuts(lp: CoverLP, shares: FloatArray, budget: Budget) -> tuple[Cycles, FloatArray]:
    """Rows that `shares` violates, the short ones first, and what each demands."""
    slack = lp.slack(shares)
    fractional = (shares > ZERO) & (shares < 1 - ZERO)
    chosen = (slack < _MAX_SLACK) & (lp.rows.sums(fractional.astype(np.float64)) > 0)
    rows, demands, slack = lp.rows.only(chosen), lp.demands[chosen], slack[chosen]
    arcs = np.intersect1d(np.flatnonzero(shares > ZERO), rows.arcs)
    if len(rows) * (len(arcs) + len(rows)) > _MAX_CELLS:
        return Cycles.of([]), np.zeros(0)
    arcs = arcs[np.argsort(-shares[arcs], kind="stable")]

    # Each line is a sum of rows: the arcs that it holds an odd number of times, then its rows.
    column = np.full(len(shares), -1)
    column[arcs] = np.arange(len(arcs))
    lines = np.zeros((len(rows), len(arcs) + len(rows) + 1), dtype=np.bool_)
    np.logical_xor.at(lines, (np.repeat(np.arange(len(rows)), rows.sizes), column[rows.arcs]), True)
    lines[:, len(arcs) : -1] = np.eye(len(rows), dtype=np.bool_)
    lines = lines[np.lexsort((rows.sizes, slack > ZERO)), :-1]
    unused = np.ones(len(rows), dtype=np.bool_)
    for place in range(len(arcs)):
        holders = np.flatnonzero(lines[:, place])
        if len(free := holders[unused[holders]]):
            unused[free[0]] = False
            lines[holders[holders != free[0]]] ^= lines[free[0]]
    budget.spend(len(arcs) * (_STEPS_PER_PIVOT + lines.size / _CELLS_PER_STEP))

    members = lines[:, len(arcs) :]
    loss = (lines * np.append(shares[arcs], slack)).sum(axis=1)
    need, size = (members * demands).sum(axis=1), (members * rows.sizes).sum(axis=1)
    short = size <= _MAX_SIZE
    violated = np.flatnonzero(short & (need % 2 == 1) & (loss < 1 - 2 * _MIN_VIOLATION))
    best = violated[np.argsort(size[violated], kind="stable")[:_MAX_NEW_ROWS]]
    halves = []
    for line in best:
        summed, counts = np.unique(rows.only(members[line]).arcs, return_counts=True)
        halves.append(np.repeat(summed, (counts + 1) // 2).tolist())
    return Cycles.of(halves), (need[best] + 1) / 2
