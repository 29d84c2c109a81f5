"""The cycle-cover LP on HiGHS: the cheapest fractional cut that meets every row so far.

A row is a cycle, which needs one cut arc, or a list of arcs with repeats that needs several.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ..._digraph import FloatArray, Mask, id_array
from ._budget import Budget
from ._pool import Cycles

# HiGHS has absolute tolerances near 1e-7. Costs up to this size make them twelve digits.
_LARGEST_COST = 2.0**20
_STEPS_PER_SOLVE, _STEPS_PER_ENTRY, _STEPS_PER_ROW = 300_000, 2, 60
# HiGHS cannot hear Ctrl-C, so it runs for this many steps at a time.
_STEPS_PER_SLICE = 30_000_000
_MAX_IDLE_SOLVES = 12
_OPTIONS: dict[str, bool | float | str] = {
    "output_flag": False,
    "presolve": "off",
    "solver": "simplex",
}


class Relaxed(NamedTuple):
    """`shares` is the fractional cut, or None if the solver did not finish or the bound suffices.

    Moving an arc's share from its bound raises `bound` by the arc's `penalty`.
    """

    bound: float
    shares: FloatArray | None
    penalty: FloatArray


class Cover:
    def __init__(self, weights: FloatArray, known_cost: float, discounts: FloatArray) -> None:
        """`discounts` are tiny shares off the costs, which spare the simplex method its ties."""
        import highspy

        # No better cut holds an arc that weighs more than the one we know.
        self.usable = weights <= known_cost
        self.costs = np.where(self.usable, weights, 0.0)
        self.scale = 2.0 ** math.floor(math.log2(_LARGEST_COST) - math.log2(self.costs.max()))
        self.rows, self.needs, self.idle = Cycles.of([]), np.zeros(0), np.zeros(0, dtype=np.int64)
        self.lower, self.upper = np.zeros_like(self.usable), self.usable
        self.status, self.highs = highspy.HighsModelStatus, highspy.Highs()
        for name, value in _OPTIONS.items():
            self.highs.setOptionValue(name, value)
        count = len(weights)
        self.highs.addVars(count, np.zeros(count), self.upper.astype(np.float64))
        costs = self.costs * (1 - discounts) * self.scale
        self.highs.changeColsCost(count, np.arange(count, dtype=np.int32), costs)

    def add(self, rows: Cycles, needs: FloatArray | None = None) -> int:
        """Returns how many of the rows were new."""
        new = rows.are_new_to(self.rows)
        rows, needs = rows.only(new), np.ones(new.sum()) if needs is None else needs[new]
        cells = np.repeat(np.arange(len(rows)), rows.sizes) << 32 | rows.arcs
        cells, counts = np.unique(cells, return_counts=True)
        starts = id_array(np.searchsorted(cells >> 32, np.arange(len(rows))))
        arcs, no_limit = id_array(cells & 2**32 - 1), np.full(len(rows), np.inf)
        values = counts.astype(np.float64)
        self.highs.addRows(len(rows), needs, no_limit, len(arcs), starts, arcs, values)
        self.rows, self.needs = self.rows + rows, np.append(self.needs, needs)
        self.idle = np.append(self.idle, np.zeros(len(rows), dtype=np.int64))
        return len(rows)

    def restrict(self, must_cut: Mask, may_cut: Mask) -> None:
        changed = id_array(np.flatnonzero((must_cut != self.lower) | (may_cut != self.upper)))
        self.lower, self.upper = must_cut, may_cut
        lower, upper = (mask[changed].astype(np.float64) for mask in (must_cut, may_cut))
        self.highs.changeColsBounds(len(changed), changed, lower, upper)

    def slack(self, shares: FloatArray) -> FloatArray:
        return self.rows.sums(shares) - self.needs

    def solve(self, enough: float, budget: Budget) -> Relaxed:
        """Run the dual simplex method to the optimum, or until the bound is `enough`."""
        if np.any(self.slack(self.upper.astype(np.float64)) < 0):
            return Relaxed(math.inf, None, self.costs)
        highs = self.highs
        steps = _STEPS_PER_ENTRY * (len(self.rows.arcs) + len(self.costs))
        steps += _STEPS_PER_ROW * len(self.rows)
        highs.setOptionValue("simplex_iteration_limit", max(_STEPS_PER_SLICE // steps, 10))
        highs.setOptionValue("objective_bound", enough * self.scale)
        while True:
            highs.run()
            iterations = max(highs.getInfoValue("simplex_iteration_count")[1], 0)
            budget.spend(_STEPS_PER_SOLVE + steps * (10 + iterations))
            status, solution = highs.getModelStatus(), highs.getSolution()
            bound, penalty = self._bound_from(np.array(solution.row_dual))
            if bound >= enough:
                return Relaxed(bound, None, penalty)
            if status == self.status.kOptimal:
                shares = np.clip(solution.col_value, self.lower, self.upper)
                self.idle = np.where(self.slack(shares) > 1e-3, self.idle + 1, 0)
                return Relaxed(bound, shares, penalty)
            if budget.used == 1:
                return Relaxed(bound, None, penalty)
            if status != self.status.kIterationLimit:
                highs.setOptionValue("objective_bound", math.inf)
                if status != self.status.kObjectiveBound:
                    highs.clearSolver()
                    return Relaxed(bound, None, penalty)

    def drop_idle_rows(self) -> None:
        stays = self.idle < _MAX_IDLE_SOLVES
        if np.count_nonzero(~stays) > 0.05 * len(stays):
            gone = id_array(np.flatnonzero(~stays))
            self.highs.deleteRows(len(gone), gone)
            self.rows, self.needs, self.idle = (
                self.rows.only(stays),
                self.needs[stays],
                self.idle[stays],
            )

    def _bound_from(self, duals: FloatArray) -> tuple[float, FloatArray]:
        """Any duals give a true bound (Neumaier and Shcherbina), whatever HiGHS's tolerances."""
        duals = np.maximum(np.nan_to_num(np.resize(duals, len(self.rows))), 0) / self.scale
        reduced = self.costs - self.rows.load(duals, len(self.costs))
        chosen = np.where(reduced > 0, self.lower, self.upper)
        return float((duals * self.needs).sum() + reduced[chosen].sum()), reduced
