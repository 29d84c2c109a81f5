"""A quick lower bound of any size: pack cycles into the weights, with no LP solver."""

from __future__ import annotations

import numpy as np

from fasref.core._budget import Budget
from fasref.core._cycles import Cycles
from fasref.core._digraph import FloatArray

from ._incumbent import Incumbent

# The augmented Lagrangian's penalty, and its sweeps between two searches for cycles. These and
# the next values are empirical.
_PENALTY, _SWEEPS = 0.7, 20
# Each arc's surcharge in the search for cheap cycles, which keeps them short.
_HOP = 0.003
# A round gains if it lifts the bound by this share. We give up after 30% more rounds than the
# last gain took, and four. The search for cycles may take 70% of the work that is left.
_MIN_GAIN, _PATIENCE, _FEWEST_ROUNDS, _SEARCH_SHARE = 0.001, 1.3, 4, 0.7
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
        while (
            not best.proven and budget.used < 1 and rounds < _PATIENCE * last_gain + _FEWEST_ROUNDS
        ):
            bound = self._round(budget)
            best.raise_bound(bound)
            rounds += 1
            if bound > highest * (1 + _MIN_GAIN):
                highest, last_gain = bound, rounds
            if rounds >= _FEWEST_ROUNDS and rounds.bit_count() == 1:
                best.round_lp(self.prices, budget)
        if rounds > _FEWEST_ROUNDS:
            best.round_lp(self.prices, budget)

    def _round(self, budget: Budget) -> float:
        best, graph, cycles = self.best, self.best.graph, self.in_use()
        search = budget.part(_SEARCH_SHARE * (budget.steps - budget.spent), _SEARCH_SHARE)
        found = best.short_cycles(self.prices, _HOP, search)
        found = found.only(found.are_new_to(cycles))
        self.cycles = cycles + found
        self.amounts = np.append(self.amounts[self.amounts > 0], np.zeros(len(found)))
        best.kernels.augmented_lagrangian(
            graph, self.cycles, self.amounts, self.prices, _PENALTY, _SWEEPS, budget
        )
        entries = len(self.cycles.arcs) + graph.arc_count
        budget.spend(_STEPS_PER_ROUND + _STEPS_PER_ENTRY * entries)
        return self.cycles.packed(self.amounts, best.weights)
