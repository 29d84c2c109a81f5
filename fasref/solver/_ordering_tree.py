"""Branch and cut on the ordering LP, and the dives that turn its solutions into orders.

A branch is closed for one reason only: its bound passes the cutoff.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from fasref.core._budget import Budget

from ._incumbent import Incumbent
from ._ordering import OrderingLP, State

# All these values are empirical. The bound is worked out after each so many rounds.
_ROUNDS_PER_CHECK = 3
# Ladders begin once two checks close less than this share of the gap.
_TRIANGLES_STALL = 0.1
# From then on the pace changes with each check: a high one moves the order, a low one the duals.
_PACES = 60, 15, 4
# After so many checks, the last third of them closing so little of the gap ends a stage.
_ROOT_STALL, _BRANCH_STALL, _CONVERGENCE = (14, 0.15), (3, 0.5), (14, 0.03)
_FIRST_DIVE, _DIVE_SPACING, _DIVE_ROUNDS, _DIVE_PUSH = 7, 1.5, 10, 1.5
_BRANCHES_PER_DIVE = 8
# A pair that is turned by less, or left by less, is no use to branch on.
_LEAST_SHARE = 0.05
# So often a branch may stall with nothing to split on, before we leave the proof to HiGHS.
_MAX_STALLS = 5


class Branch(NamedTuple):
    """The orders that cut none of the `kept` arcs of the pairs."""

    kept: tuple[int, ...]
    bound: float
    state: State


class OrderingTree:
    """A depth-first search that can be taken up again."""

    def __init__(self, best: Incumbent) -> None:
        self.best, self.lp = best, OrderingLP(best)
        self.open: list[Branch] = []
        # The current branch: its bound, and the best that its own duals gave by each check.
        self.bound, self.history = 0.0, list[float]()
        self.has_ladders, self.next_dive = False, float(_FIRST_DIVE)
        self.splits = self.stalls = 0

    @property
    def is_defeated(self) -> bool:
        return self.stalls > _MAX_STALLS

    @property
    def has_stalled(self) -> bool:
        """A split would now gain more than further rounds."""
        return self._is_slower_than(*(_BRANCH_STALL if self.splits else _ROOT_STALL))

    @property
    def has_converged(self) -> bool:
        return self._is_slower_than(*_CONVERGENCE)

    def tighten(self, budget: Budget) -> None:
        """A few rounds on the current branch. If they close it, the next one becomes current."""
        best, lp, spent = self.best, self.lp, budget.spent
        for _ in range(_ROUNDS_PER_CHECK):
            lp.advance(_PACES[len(self.history) % len(_PACES)] if self.has_ladders else 1, budget)
            if budget.used == 1:
                break
        self.history.append(max([lp.bound(), *self.history[-1:]]))
        self.bound = max(self.bound, self.history[-1])
        best.raise_bound(min([self.bound, *(branch.bound for branch in self.open)]))
        if self.bound > best.cutoff:
            self._take_next()
        elif budget.used < 1:
            self.has_ladders |= len(self.history) > 3 and self._closes_less(_TRIANGLES_STALL, 2)
            if self.has_ladders:
                lp.add_ladders(budget.part(budget.spent - spent))
            if not self.splits and len(self.history) >= self.next_dive:
                self.next_dive *= _DIVE_SPACING
                self.dive(budget)

    def split(self, budget: Budget) -> None:
        """Branch on the pair that is nearest to half turned and bears the most duals."""
        lp = self.lp
        if self.splits % _BRANCHES_PER_DIVE == 0:
            self.dive(budget)
        share = np.minimum(lp.pairs.turned, 1 - lp.pairs.turned)
        loads = lp.rows.load(lp.duals, 2 * len(share))
        score = np.where(share > _LEAST_SHARE, share * (loads[::2] + loads[1::2]), 0)
        score[[arc // 2 for arc in lp.kept]] = 0
        pair = int(score.argmax())
        if not score[pair] > 0:
            self.best.polish(lp.rounded(), budget)
            self.stalls, self.history = self.stalls + 1, []
            return
        self.splits += 1
        state, likely = lp.state(), 2 * pair + int(lp.pairs.turned[pair] > 0.5)
        self.open += [Branch((*lp.kept, arc), self.bound, state) for arc in (likely ^ 1, likely)]
        self._take_next()

    def dive(self, budget: Budget) -> None:
        """Push each pair further the way it leans, let the LP mend the order, and go back."""
        lp, state = self.lp, self.lp.state()
        for _ in range(_DIVE_ROUNDS):
            if budget.used < 1:
                lp.pairs.turned = np.clip(0.5 + _DIVE_PUSH * (lp.pairs.turned - 0.5), 0, 1)
                lp.advance(1, budget)
        order = lp.rounded()
        lp.restore(state, lp.kept)
        self.best.polish(order, budget)

    def _is_slower_than(self, checks: int, share: float) -> bool:
        return len(self.history) >= checks and self._closes_less(share, 1 + len(self.history) // 3)

    def _closes_less(self, share: float, checks: int) -> bool:
        gain = self.history[-1] - self.history[-1 - checks]
        return gain <= share * (self.best.cutoff - self.history[-1])

    def _take_next(self) -> None:
        while self.open:
            kept, self.bound, state = self.open.pop()
            if self.bound <= self.best.cutoff:
                self.lp.restore(state, kept)
                self.history = []
                return
        self.best.raise_bound(math.inf)
