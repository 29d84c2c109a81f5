"""A quick lower bound of any size: pack cycles into the weights, with no LP solver."""

from __future__ import annotations

import numpy as np

from ..._digraph import FloatArray
from ._budget import Budget
from ._incumbent import Incumbent
from ._pool import Cycles

_STIFFNESS, _SWEEPS = 0.7, 20
# Each arc's surcharge in the search for cheap cycles, which keeps them short.
_HOP = 0.003
_MIN_GAIN = 0.001
# What the array work around a round costs.
_STEPS_PER_ROUND, _STEPS_PER_ENTRY = 150_000, 20


class Packing:
    """Approaches the optimum of the cycle-cover LP. `prices` approaches its fractional cut."""

    def __init__(self, best: Incumbent) -> None:
        self.best, self.cycles = best, Cycles.of([])
        self.amounts: FloatArray = np.zeros(0)
        self.prices: FloatArray = np.zeros(best.graph.arc_count)

    def in_use(self) -> Cycles:
        return self.cycles.only(self.amounts > 0)

    def grow(self, budget: Budget) -> None:
        """Raise the bound until it stalls, and round the prices each time the work has doubled."""
        best, rounds, highest, last_gain = self.best, 0, 0.0, 0
        while not best.proven and budget.used < 1 and rounds < 1.3 * last_gain + 4:
            bound = self._round(budget)
            best.raise_bound(bound)
            rounds += 1
            if bound > highest * (1 + _MIN_GAIN):
                highest, last_gain = bound, rounds
            if rounds >= 4 and rounds.bit_count() == 1:
                best.round_lp(self.prices, budget)
        if rounds > 4:
            best.round_lp(self.prices, budget)

    def _round(self, budget: Budget) -> float:
        best, graph, cycles = self.best, self.best.graph, self.in_use()
        search = budget.part(0.7 * (budget.steps - budget.spent), 0.7)
        found = best.short_cycles(self.prices, _HOP, search)
        found = found.only(found.are_new_to(cycles))
        self.cycles = cycles + found
        self.amounts = np.append(self.amounts[self.amounts > 0], np.zeros(len(found)))
        best.kernels.balance(
            graph, self.cycles, self.amounts, self.prices, _STIFFNESS, _SWEEPS, budget
        )
        entries = len(self.cycles.arcs) + graph.arc_count
        budget.spend(_STEPS_PER_ROUND + _STEPS_PER_ENTRY * entries)
        return self.cycles.packed(self.amounts, best.weights)
