"""Branch and cut on the triangle LP, and the dives that turn its solutions into orders.

A branching takes a pair of nodes that the LP leaves undecided, and fixes it one way round in one
branch and the other way in the other. So every order lies in exactly one branch. A branch is closed
for one reason only: its bound passes the cutoff, so that it holds no order better than the
incumbent. Once all are closed, the incumbent is proven optimal.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from fasref.core._budget import Budget

from . import _tuning as tuning
from ._incumbent import Incumbent
from ._ordering import OrderingLP, State


class Branch(NamedTuple):
    """The orders in which all the `kept` arcs of pairs point forward.

    `bound` and `state` are its parent's, from which the LP starts when the branch gets its turn.
    """

    kept: tuple[int, ...]
    bound: float
    state: State


class OrderingTree:
    """A depth-first search that can stop at any time and be resumed.

    `lp` always works on the current branch, and `open` holds the branches that wait. The LP is
    solved by small steps and never exactly, so the caller repeats `tighten` until the bound
    `has_stalled`, and then calls `split`.
    """

    def __init__(self, best: Incumbent) -> None:
        self.best, self.lp = best, OrderingLP(best)
        self.open: list[Branch] = []
        # The current branch's bound, which is at least its parent's.
        self.bound = 0.0
        # For each check in the current branch, the best bound that its own duals have given so far.
        self.history: list[float] = []
        self.has_ladders = False
        self.next_dive = float(tuning.FIRST_DIVE)
        self.splits = self.stalls = 0

    @property
    def has_given_up(self) -> bool:
        return self.stalls > tuning.MAX_STALLS

    @property
    def has_stalled(self) -> bool:
        """Branching would now gain more than further rounds."""
        if self.splits:
            return self._is_slower_than(tuning.BRANCH_STALL_CHECKS, tuning.BRANCH_STALL_SHARE)
        return self._is_slower_than(tuning.ROOT_STALL_CHECKS, tuning.ROOT_STALL_SHARE)

    @property
    def has_converged(self) -> bool:
        """Further rounds would gain next to nothing."""
        return self._is_slower_than(tuning.ROOT_STALL_CHECKS, tuning.CONVERGED_SHARE)

    def tighten(self, budget: Budget) -> None:
        """Run a few rounds of the LP and check its bound. If that closes the branch, move on."""
        best, lp, spent_before = self.best, self.lp, budget.spent
        factors = tuning.STEP_FACTORS if self.has_ladders else (1,)
        for _ in range(tuning.ROUNDS_PER_CHECK):
            lp.advance(factors[len(self.history) % len(factors)], budget)
            if budget.used == 1:
                break
        self.history.append(max([lp.bound(), *self.history[-1:]]))
        self.bound = max(self.bound, self.history[-1])
        # A better order would lie in a branch that is not closed, so their least bound holds.
        best.raise_bound(min([self.bound, *(branch.bound for branch in self.open)]))
        if self.bound > best.cutoff:
            self._take_next()
        elif budget.used < 1:
            if len(self.history) > 3 and self._closes_less(tuning.TRIANGLES_STALL, checks=2):
                self.has_ladders = True
            if self.has_ladders:
                # The search for ladders may take as many steps as the rounds just did.
                lp.add_ladders(budget.part(budget.spent - spent_before))
            if not self.splits and len(self.history) >= self.next_dive:
                self.next_dive *= tuning.DIVE_SPACING
                self.dive(budget)

    def split(self, budget: Budget) -> None:
        """Branch on a pair that is far from decided, and lies in rows with large duals."""
        lp = self.lp
        if self.splits % tuning.BRANCHES_PER_DIVE == 0:
            self.dive(budget)
        undecided = np.minimum(lp.pairs.turned, 1 - lp.pairs.turned)
        loads = lp.rows.load(lp.duals, 2 * len(undecided))
        score = undecided * (loads[::2] + loads[1::2])
        score[undecided <= tuning.LEAST_BRANCHING_SHARE] = 0
        score[[arc // 2 for arc in lp.kept]] = 0
        pair = int(score.argmax())
        if not score[pair] > 0:
            # The solution is nearly an order. We offer that, and let the duals try again.
            self.best.polish(lp.rounded(), budget)
            self.stalls, self.history = self.stalls + 1, []
            return
        self.splits += 1
        # The way that the pair leans goes onto the stack last, and so is tried first.
        likely = 2 * pair + int(lp.pairs.turned[pair] > 0.5)
        opposite, state = likely ^ 1, lp.state()
        self.open += [Branch((*lp.kept, arc), self.bound, state) for arc in (opposite, likely)]
        self._take_next()

    def dive(self, budget: Budget) -> None:
        """Look for a better order near the LP's solution, and leave the LP as it was.

        Each round pushes every pair further the way that it leans, and lets the LP mend the
        triangles which that violates. In the end the pairs are nearly decided, and we round them.
        """
        lp, state = self.lp, self.lp.state()
        for _ in range(tuning.DIVE_ROUNDS):
            if budget.used < 1:
                lp.pairs.turned = np.clip(0.5 + tuning.DIVE_PUSH * (lp.pairs.turned - 0.5), 0, 1)
                lp.advance(1, budget)
        order = lp.rounded()
        lp.restore(state, lp.kept)
        self.best.polish(order, budget)

    def _is_slower_than(self, checks: int, share: float) -> bool:
        """There have been so many checks, and their last third closed less than this share."""
        return len(self.history) >= checks and self._closes_less(share, 1 + len(self.history) // 3)

    def _closes_less(self, share: float, checks: int) -> bool:
        """The last checks gained no more than this share of what the bound still lacks."""
        gain = self.history[-1] - self.history[-1 - checks]
        return gain <= share * (self.best.cutoff - self.history[-1])

    def _take_next(self) -> None:
        """Make the newest open branch current. If none is left, the proof is complete."""
        while self.open:
            kept, self.bound, state = self.open.pop()
            # The incumbent may have improved while the branch waited.
            if self.bound <= self.best.cutoff:
                self.lp.restore(state, kept)
                self.history = []
                return
        self.best.raise_bound(math.inf)
