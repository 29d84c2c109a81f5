"""The statistic `fas_cost`, which joins the solver to the null models."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import islice
from typing import Any

import numpy as np

from fasref.core._cuts import Cut
from fasref.core._digraph import Digraph, FloatArray
from fasref.core._options import Run
from fasref.core._rows import Rows
from fasref.core._walk import Task
from fasref.core._warn import warn

from ._chain import Chain
from ._summary import Summary

# The solver at its defaults, on a graph and a number of threads. It travels to workers by pickle.
Solve = Callable[[Digraph, int | None], Cut]


class FasCostTest:
    """A part has a row for each sample: its cost, and whether that is proven."""

    is_scalar = True

    def __init__(self, chain: Chain, solve: Solve) -> None:
        self.chain, self.solve = chain, solve

    def part(self, tasks: Sequence[Task], run: Run) -> FloatArray:
        found, total = list[tuple[float, bool]](), sum(count for _, count in tasks)
        for seed, count in tasks:
            for sample in islice(self.chain.samples(seed, run.quietly()), count):
                found.append(self._solve(sample, run.threads))
                run.report(len(found), total)
        return np.array(found)

    def merged(self, first: FloatArray, second: FloatArray) -> FloatArray:
        return np.vstack([first, second])

    def figures(self, whole: FloatArray, samples: int) -> tuple[list[Any], FloatArray]:
        costs, proven = np.vstack([self._solve(self.chain.matrix, None), whole]).T
        if unproven := np.count_nonzero(proven == 0):
            warn(
                f"{unproven:,} of the {len(costs):,} cuts are not proven minimum, so the test "
                "compares what the solver finds; each graph got the same search"
            )
        return Summary.of(costs[1:], costs[0]).figures(costs[0]), costs[1:].copy()

    def _solve(self, matrix: Rows, threads: int | None) -> tuple[float, bool]:
        cut = self.solve(Digraph(matrix.shape[0], matrix.row_of_cells(), matrix.cells), threads)
        return cut.cost, cut.optimal
