"""HiGHS's dual simplex method, as a source of hints. Nothing that it says is taken as proof."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fasref.core._budget import Budget
from fasref.core._cycles import Cycles
from fasref.core._digraph import FloatArray, IdArray, id_array

from . import _tuning as tuning
from ._worker import shared_worker

# HiGHS has absolute tolerances near 1e-7. Costs of up to this size make them 13 digits.
_LARGEST_COST = 2.0**20

_OPTIONS: dict[str, bool | int | str] = {
    "output_flag": False,
    "presolve": "off",
    "solver": "simplex",
    "threads": 1,
}


class Hint(NamedTuple):
    """`values` is None short of the optimum, and `may_go_on` tells if another call would help."""

    duals: FloatArray
    values: FloatArray | None
    may_go_on: bool


class Simplex:
    """Minimise costs · x, with each x between its limits and each row at its demand or above."""

    def __init__(self, costs: FloatArray, lower: NDArray[Any], upper: NDArray[Any]) -> None:
        import highspy

        self._status, self._highs = highspy.HighsModelStatus, highspy.Highs()
        # The first model to run on a thread fixes the size of HiGHS's scheduler there, and models
        # that ask for another size fail from then on. So ours never run on a thread of the user's.
        self._worker = shared_worker()
        for name, value in _OPTIONS.items():
            self._highs.setOptionValue(name, value)
        self._scale = math.ldexp(_LARGEST_COST, -math.frexp(np.abs(costs).max())[1])
        self._highs.addVars(len(costs), lower.astype(np.float64), upper.astype(np.float64))
        columns = np.arange(len(costs), dtype=np.int32)
        self._highs.changeColsCost(len(costs), columns, costs * self._scale)

    def add_rows(self, rows: Cycles, demands: FloatArray, first_slack: int | None = None) -> None:
        """With `first_slack`, row i less the column `first_slack` + i equals its demand."""
        numbers = np.arange(len(rows))
        entries = np.repeat(numbers, rows.sizes) << 32 | rows.arcs
        cells, values = np.unique(entries, return_counts=True)
        starts, columns = np.searchsorted(cells >> 32, numbers), cells & 2**32 - 1
        most = np.full(len(rows), np.inf)
        if first_slack is not None:
            columns = np.insert(columns, starts, first_slack + numbers)
            values, starts, most = np.insert(values, starts, -1), starts + numbers, demands
        matrix = id_array(starts), id_array(columns), values.astype(np.float64)
        self._highs.addRows(len(rows), demands, most, len(values), *matrix)

    def delete_rows(self, rows: IdArray) -> None:
        self._highs.deleteRows(len(rows), rows)

    def set_limits(self, columns: IdArray, lower: NDArray[Any], upper: NDArray[Any]) -> None:
        limits = lower.astype(np.float64), upper.astype(np.float64)
        self._highs.changeColsBounds(len(columns), columns, *limits)

    def set_cutoff(self, objective: float) -> None:
        """Pause once the objective seems to be past this."""
        self._highs.setOptionValue("objective_bound", objective * self._scale)

    def run(self, budget: Budget) -> Hint:
        highs, row_count = self._highs, self._highs.getNumRow()
        steps = tuning.HIGHS_STEPS_PER_ENTRY * (highs.getNumNz() + highs.getNumCol())
        steps += tuning.HIGHS_STEPS_PER_ROW * row_count
        limit = max(tuning.STEPS_PER_HIGHS_SLICE // steps, tuning.HIGHS_ITERATIONS_PER_START)
        highs.setOptionValue("simplex_iteration_limit", limit)
        self._worker.call(highs.run)
        iterations = max(highs.getInfoValue("simplex_iteration_count")[1], 0)
        budget.spend(
            tuning.HIGHS_CALL_STEPS + steps * (tuning.HIGHS_ITERATIONS_PER_START + iterations)
        )

        status, solution = highs.getModelStatus(), highs.getSolution()
        duals = np.resize(np.array(solution.row_dual), row_count) / self._scale
        if status == self._status.kOptimal:
            return Hint(duals, np.array(solution.col_value), False)
        if status != self._status.kIterationLimit:
            self.set_cutoff(math.inf)
        may_go_on = status in (self._status.kIterationLimit, self._status.kObjectiveBound)
        if not may_go_on:
            highs.clearSolver()
        return Hint(duals, None, may_go_on)
