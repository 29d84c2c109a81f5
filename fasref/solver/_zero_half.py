"""Rows that no single cycle gives: an odd number k of cycles that use each arc twice need
(k + 1) / 2 cut arcs, where the LP pays only k / 2.

These are the {0, ½}-cuts, found by elimination modulo 2 (Koster, Zymolka and Kutschka).
"""

from __future__ import annotations

import numpy as np

from fasref.core._budget import Budget
from fasref.core._cycles import Cycles
from fasref.core._digraph import FloatArray

from . import _tuning as tuning
from ._incumbent import ZERO
from ._lp import CoverLP


def zero_half_cuts(lp: CoverLP, shares: FloatArray, budget: Budget) -> tuple[Cycles, FloatArray]:
    """Rows that `shares` violates, the short ones first, and what each demands."""
    slack = lp.slack(shares)
    fractional = (shares > ZERO) & (shares < 1 - ZERO)
    chosen = (slack < tuning.MAX_ZERO_HALF_SLACK) & (
        lp.rows.sums(fractional.astype(np.float64)) > 0
    )
    rows, demands, slack = lp.rows.only(chosen), lp.demands[chosen], slack[chosen]
    arcs = np.intersect1d(np.flatnonzero(shares > ZERO), rows.arcs)
    if len(rows) * (len(arcs) + len(rows)) > tuning.MAX_ZERO_HALF_CELLS:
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
    budget.spend(
        len(arcs)
        * (tuning.ZERO_HALF_STEPS_PER_PIVOT + lines.size / tuning.ZERO_HALF_CELLS_PER_STEP)
    )

    members = lines[:, len(arcs) :]
    loss = (lines * np.append(shares[arcs], slack)).sum(axis=1)
    need, size = (members * demands).sum(axis=1), (members * rows.sizes).sum(axis=1)
    short = size <= tuning.MAX_ZERO_HALF_SIZE
    violated = np.flatnonzero(
        short & (need % 2 == 1) & (loss < 1 - 2 * tuning.MIN_ZERO_HALF_VIOLATION)
    )
    best = violated[np.argsort(size[violated], kind="stable")[: tuning.MAX_ZERO_HALF_ROWS]]
    halves = []
    for line in best:
        summed, counts = np.unique(rows.only(members[line]).arcs, return_counts=True)
        halves.append(np.repeat(summed, (counts + 1) // 2).tolist())
    return Cycles.of(halves), (need[best] + 1) / 2
