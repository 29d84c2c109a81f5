"""A quick lower bound of any size: pack cycles into the weights, with no LP solver."""

from __future__ import annotations

import math

import numpy as np

from fasref.core._budget import Budget
from fasref.core._cycles import Cycles
from fasref.core._digraph import FloatArray

from . import _tuning as tuning
from ._incumbent import Incumbent


class Packing:
    """Gives each cycle an amount, such that those through an arc add up to its weight at most.

    A cut has an arc of every cycle, so it weighs at least all amounts together. This is the dual of
    the cycle LP: `amounts` approaches its duals, and `prices` its fractional cut. `reach` is how
    many steps the search for one new cycle may take.
    """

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
            affordable = budget.steps / tuning.ROUNDS_AT_FIRST_REACH / len(best.cut)
            self.reach = max(tuning.FIRST_REACH, affordable)
        while not best.proven and budget.used < 1 and not self._stalls(rounds, last_gain):
            bound = self._round(budget)
            best.raise_bound(bound)
            rounds += 1
            if bound > highest * (1 + tuning.MIN_PACKING_GAIN):
                highest, last_gain = bound, rounds
            if bound < last * (1 + tuning.GOOD_PACKING_GAIN) and bound > highest * (
                1 - tuning.GOOD_PACKING_GAIN
            ):
                self.reach *= tuning.REACH_GROWTH
            last = bound
            if rounds >= tuning.FEWEST_PACKING_ROUNDS and rounds.bit_count() == 1:
                best.round_lp(self.prices, budget)
        self.has_stalled = self._stalls(rounds, last_gain)
        if rounds > tuning.FEWEST_PACKING_ROUNDS:
            best.round_lp(self.prices, budget)

    def _stalls(self, rounds: int, last_gain: int) -> bool:
        return rounds >= tuning.PACKING_PATIENCE * last_gain + tuning.FEWEST_PACKING_ROUNDS

    def _round(self, budget: Budget) -> float:
        best, graph, cycles = self.best, self.best.graph, self.in_use()
        search = budget.part(
            tuning.CYCLE_SEARCH_SHARE * (budget.steps - budget.spent), tuning.CYCLE_SEARCH_SHARE
        )
        surcharge = min(
            max(tuning.SURCHARGE_TIMES_REACH / self.reach, tuning.MIN_SURCHARGE),
            tuning.MAX_SURCHARGE,
        )
        found = best.short_cycles(self.prices, surcharge, search, self.reach)
        found = found.only(found.are_new_to(cycles))
        self.cycles = cycles + found
        self.amounts = np.append(self.amounts[self.amounts > 0], np.zeros(len(found)))
        best.kernels.augmented_lagrangian(
            graph,
            self.cycles,
            self.amounts,
            self.prices,
            tuning.PENALTY,
            tuning.SWEEPS_PER_PACKING_ROUND,
            budget,
        )
        entries = len(self.cycles.arcs) + graph.arc_count
        budget.spend(tuning.PACKING_ROUND_STEPS + tuning.PACKING_STEPS_PER_ENTRY * entries)
        return self.cycles.packed(self.amounts, best.weights)
