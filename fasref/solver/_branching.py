"""Branch and cut on the cycle LP: the proof that no cut is cheaper, or a cheaper one.

A branch is closed for one of three reasons only: its certified bound passes the cutoff, it leaves
a row unmet, or it holds a single cut, which we have tried.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from fasref.core._budget import Budget
from fasref.core._cycles import Cycles
from fasref.core._digraph import FloatArray, Mask, id_array

from . import _tuning as tuning
from ._incumbent import ZERO, Incumbent
from ._lp import CoverLP, Relaxation
from ._zero_half import zero_half_cuts


@dataclass(frozen=True)
class Branch:
    """The cuts that hold all of `must_cut` and nothing outside `may_cut`.

    It came about by moving the share of `arc` by `shift`, up or down.
    """

    must_cut: Mask
    may_cut: Mask
    bound: Fraction | float
    arc: int = -1
    shift: float = 0.0


class Tree:
    """A depth-first search that can stop at any time and be resumed."""

    def __init__(self, best: Incumbent, cycles: Cycles) -> None:
        self.best, self.lp = best, CoverLP(best)
        self.lp.add(cycles)
        self.open = [Branch(self.lp.must_cut, self.lp.may_cut, 0.0)]
        self.splits = self.blind_splits = 0
        # The pseudocosts, down and up: what shifting an arc has added to the bound, and how often.
        self.gains, self.trials = np.zeros((2, 2, best.graph.arc_count))

    @property
    def has_given_up(self) -> bool:
        return self.blind_splits > tuning.MAX_BLIND_SPLITS

    def step(self, budget: Budget) -> None:
        """Close or split one branch. If the budget ends first, it stays open."""
        branch = self.open.pop()
        if branch.bound <= self.best.cutoff:
            self.lp.restrict(branch.must_cut, branch.may_cut)
            found = self._separate(budget) if self.splits else self._separate_at_root(budget)
            self._update_pseudocosts(branch, found.bound)
            branch = replace(branch, bound=max(branch.bound, found.bound), arc=-1)
            if branch.bound <= self.best.cutoff:
                self.open += self._children(branch, found, budget)
            self.lp.drop_old_rows()
        self.best.raise_bound(min((branch.bound for branch in self.open), default=math.inf))

    def _separate(self, budget: Budget, rounds: int = tuning.BRANCH_ROUNDS) -> Relaxation:
        """Solve the LP, add the cycles that its solution leaves uncut, and repeat for some rounds.

        An integral solution gets further rounds, until it is a true cut or becomes fractional.
        """
        while True:
            found = self.lp.solve(budget)
            if found.shares is None or (rounds <= 0 and _fractional(found.shares).any()):
                return found
            surcharge = tuning.CYCLE_SURCHARGE / self.best.graph.node_count
            added = self.lp.add(self.best.short_cycles(found.shares, surcharge, budget))
            if budget.used == 1:
                return found._replace(shares=None)
            if not added:
                return found
            rounds -= 1

    def _separate_at_root(self, budget: Budget) -> Relaxation:
        best, before = self.best, 0.0
        found = self._separate(budget, tuning.ROOT_ROUNDS)
        while found.shares is not None:
            best.raise_bound(found.bound)
            best.round_lp(found.shares, budget)
            stalled = found.bound - before <= tuning.MIN_ZERO_HALF_GAIN * max(
                best.cutoff - before, 0
            )
            if best.proven or stalled:
                break
            self.lp.add(*zero_half_cuts(self.lp, found.shares, budget))
            before, found = float(found.bound), self._separate(budget, tuning.ROUNDS_PER_ZERO_HALF)
            self.lp.drop_old_rows()
        return found

    def _children(self, branch: Branch, found: Relaxation, budget: Budget) -> list[Branch]:
        best, cost = self.best, self.best.cost
        if found.shares is None and budget.used == 1:
            return [branch]
        shares = branch.must_cut.astype(np.float64) if found.shares is None else found.shares
        fractional, free = _fractional(shares), branch.may_cut & ~branch.must_cut
        self.splits += 1
        if not fractional.any():
            best.round_lp(shares, budget, always=True)
            if branch.bound > best.cutoff or not free.any():
                return []
            if best.cost < cost:
                return [branch]
            # HiGHS failed, or calls a cut optimal that its duals do not prove. Any split is right.
            self.blind_splits += 1
            arc = int(np.argmax(np.where(free, best.weights * (shares + ZERO), -1)))
            return _split(branch, arc, 0.5)
        if self.splits % tuning.BRANCHES_PER_ROUNDING == 0:
            best.round_lp(shares, budget)
        # Reduced-cost fixing: an arc stays if moving it would alone lift the bound past the cutoff.
        margin = math.nextafter(Fraction(best.cutoff) - Fraction(found.bound), math.inf)
        fixed = free & ~fractional & (np.abs(found.reduced_costs) > max(margin, 0))
        must_cut = branch.must_cut | fixed & (found.reduced_costs < 0)
        may_cut = branch.may_cut & ~(fixed & (found.reduced_costs > 0))
        arc = self._pseudocost_choice(shares)
        return _split(Branch(must_cut, may_cut, branch.bound), arc, shares[arc])

    def _pseudocost_choice(self, shares: FloatArray) -> int:
        """The arc that is expected to lift the bound most in both directions."""
        arcs = id_array(np.flatnonzero(_fractional(shares)))
        usual = (self.gains.sum(axis=1) + ZERO) / (self.trials.sum(axis=1) + 1)
        down, up = (self.gains[:, arcs] + usual[:, None]) / (self.trials[:, arcs] + 1)
        score = down * shares[arcs] * up * (1 - shares[arcs]) * self.best.weights[arcs]
        return int(arcs[np.argmax(score)])

    def _update_pseudocosts(self, branch: Branch, bound: Fraction | float) -> None:
        if branch.arc >= 0:
            gain = max(float(min(bound, self.best.cost) - branch.bound), 0)
            per_weight = gain / self.best.weights[branch.arc]
            self.gains[int(branch.shift > 0), branch.arc] += per_weight / abs(branch.shift)
            self.trials[int(branch.shift > 0), branch.arc] += 1


def _split(branch: Branch, arc: int, share: float) -> list[Branch]:
    is_arc = np.arange(len(branch.must_cut)) == arc
    return [
        Branch(branch.must_cut, branch.may_cut & ~is_arc, branch.bound, arc, -share),
        Branch(branch.must_cut | is_arc, branch.may_cut, branch.bound, arc, 1 - share),
    ]


def _fractional(shares: FloatArray) -> Mask:
    return (shares > ZERO) & (shares < 1 - ZERO)
