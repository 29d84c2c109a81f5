"""A quick lower bound of any size: pack cycles into the weights, with no LP solver."""

from __future__ import annotations

import math

import numpy as np

from fasref.core._budget import Budget
from fasref.core._cycles import Cycles
from fasref.core._digraph import FloatArray

from ._incumbent import Incumbent

# The augmented Lagrangian's penalty, and its sweeps between two searches for cycles. These and
# the next values are empirical.
_PENALTY, _SWEEPS = 0.7, 20
# A search for one cycle may take this many steps at first, or what allows this many rounds. Most
# cycles lie near, so the reach grows only with each round that gains less than this share.
_FIRST_REACH, _ROUNDS_AT_FIRST_REACH, _REACH_GROWTH, _GOOD_GAIN = 2000, 30, 1.4, 0.004
# Each arc's surcharge keeps the cycles short. It shrinks as the reach grows.
_MAX_HOP, _MIN_HOP, _HOP_TIMES_REACH = 0.01, 0.003, 100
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
        self.reach, self.has_stalled = 0.0, False

    def in_use(self) -> Cycles:
        return self.cycles.only(self.amounts > 0)

    def grow(self, budget: Budget) -> None:
        """Raise the bound until it stalls, and round the prices each time the work has doubled."""
        best, rounds, highest, last_gain, last = self.best, 0, 0.0, 0, 0.0
        if best.has_long_cycles:
            self.reach = math.inf
        elif not self.reach:
            affordable = budget.steps / _ROUNDS_AT_FIRST_REACH / len(best.cut)
            self.reach = max(_FIRST_REACH, affordable)
        while not best.proven and budget.used < 1 and not self._stalls(rounds, last_gain):
            bound = self._round(budget)
            best.raise_bound(bound)
            rounds += 1
            if bound > highest * (1 + _MIN_GAIN):
                highest, last_gain = bound, rounds
            if bound < last * (1 + _GOOD_GAIN) and bound > highest * (1 - _GOOD_GAIN):
                self.reach *= _REACH_GROWTH
            last = bound
            if rounds >= _FEWEST_ROUNDS and rounds.bit_count() == 1:
                best.round_lp(self.prices, budget)
        self.has_stalled = self._stalls(rounds, last_gain)
        if rounds > _FEWEST_ROUNDS:
            best.round_lp(self.prices, budget)

    def _stalls(self, rounds: int, last_gain: int) -> bool:
        return rounds >= _PATIENCE * last_gain + _FEWEST_ROUNDS

    def _round(self, budget: Budget) -> float:
        best, graph, cycles = self.best, self.best.graph, self.in_use()
        search = budget.part(_SEARCH_SHARE * (budget.steps - budget.spent), _SEARCH_SHARE)
        hop = min(max(_HOP_TIMES_REACH / self.reach, _MIN_HOP), _MAX_HOP)
        found = best.short_cycles(self.prices, hop, search, self.reach)
        found = found.only(found.are_new_to(cycles))
        self.cycles = cycles + found
        self.amounts = np.append(self.amounts[self.amounts > 0], np.zeros(len(found)))
        best.kernels.augmented_lagrangian(
            graph, self.cycles, self.amounts, self.prices, _PENALTY, _SWEEPS, budget
        )
        entries = len(self.cycles.arcs) + graph.arc_count
        budget.spend(_STEPS_PER_ROUND + _STEPS_PER_ENTRY * entries)
        return self.cycles.packed(self.amounts, best.weights)
