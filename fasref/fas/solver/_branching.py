"""Branch and cut: the proof that no cut is cheaper, or the way to one that is."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..._digraph import FloatArray, Mask, id_array
from ._budget import Budget
from ._cover import Cover, Relaxed
from ._halving import halved_rows
from ._incumbent import ZERO, Incumbent
from ._pool import Cycles

_ROUNDS_PER_BRANCH = 1
_BRANCHES_PER_ROUNDING = 8
# Halving goes on while a round closes this share of the gap.
_MIN_HALVING_GAIN = 0.08


@dataclass(frozen=True)
class Branch:
    """The cuts that hold all of `must_cut` and nothing outside `may_cut`.

    It came about by moving the share of `arc` by `shift`, up or down.
    """

    must_cut: Mask
    may_cut: Mask
    bound: float
    arc: int = -1
    shift: float = 0.0


class Tree:
    """A depth-first search that can be taken up again."""

    def __init__(self, best: Incumbent, cycles: Cycles) -> None:
        # With whole weights, all discounts together are too small to hide a better cut.
        discount = 0.2 / best.cost if best.whole_weights else 0.0
        discounts = discount * best.rng.random(best.graph.arc_count)
        self.best, self.cover = best, Cover(best.weights, best.cost, discounts)
        self.cover.add(cycles)
        self.open = [Branch(self.cover.lower, self.cover.upper, 0.0)]
        self.visits = 0
        # For each arc, down and up: what a whole shift has added to the bound, and how often.
        self.gains, self.trials = np.zeros((2, 2, best.graph.arc_count))

    @property
    def has_branched(self) -> bool:
        return self.visits > 0

    def step(self, budget: Budget) -> None:
        """Settle or split one branch. If the budget ends first, it stays open."""
        branch = self.open.pop()
        if branch.bound < self.best.enough:
            self.cover.restrict(branch.must_cut, branch.may_cut)
            relaxed = self._tighten(budget) if self.has_branched else self._tighten_root(budget)
            self._learn(branch, relaxed.bound)
            branch = replace(branch, bound=max(branch.bound, relaxed.bound), arc=-1)
            if branch.bound < self.best.enough:
                self.open += self._successors(branch, relaxed, budget)
            self.cover.drop_idle_rows()
        self.best.raise_bound(min((branch.bound for branch in self.open), default=np.inf))

    def _tighten(self, budget: Budget, rounds: float = _ROUNDS_PER_BRANCH) -> Relaxed:
        """Solve the LP and add the cycles that it leaves; for a whole cut, until there are none."""
        while True:
            relaxed = self.cover.solve(self.best.enough, budget)
            if relaxed.shares is None or (rounds <= 0 and _fractional(relaxed.shares).any()):
                return relaxed
            hop = 0.01 / self.best.graph.node_count
            added = self.cover.add(self.best.short_cycles(relaxed.shares, hop, budget))
            if budget.used == 1:
                return relaxed._replace(shares=None)
            if not added:
                return relaxed
            rounds -= 1

    def _tighten_root(self, budget: Budget) -> Relaxed:
        best, before = self.best, 0.0
        relaxed = self._tighten(budget, 8)
        while relaxed.shares is not None:
            best.raise_bound(relaxed.bound)
            best.follow(relaxed.shares, budget)
            stalled = relaxed.bound - before < _MIN_HALVING_GAIN * (best.enough - before)
            if best.proven or stalled:
                break
            self.cover.add(*halved_rows(self.cover, relaxed.shares, budget))
            before, relaxed = relaxed.bound, self._tighten(budget, 2)
            self.cover.drop_idle_rows()
        return relaxed

    def _successors(self, branch: Branch, relaxed: Relaxed, budget: Budget) -> list[Branch]:
        shares, best = relaxed.shares, self.best
        if shares is None:
            if budget.used == 1:
                return [branch]
            # The LP solver failed here. Any split is still right.
            shares = (branch.must_cut * 1.0 + branch.may_cut) / 2
        self.visits += 1
        whole = not _fractional(shares).any()
        if whole or self.visits % _BRANCHES_PER_ROUNDING == 0:
            best.follow(shares, budget, always=whole)
        if whole:
            return []
        # An arc stays where it is if moving it would alone lift the bound past the best cut.
        free = branch.may_cut & ~branch.must_cut & ~_fractional(shares)
        margin = best.enough - relaxed.bound
        must_cut = branch.must_cut | free & (-relaxed.penalty >= margin)
        may_cut = branch.may_cut & ~(free & (relaxed.penalty >= margin))
        arc = self._most_telling_arc(shares)
        is_arc = np.arange(len(shares)) == arc
        return [
            Branch(must_cut, may_cut & ~is_arc, branch.bound, arc, -shares[arc]),
            Branch(must_cut | is_arc, may_cut, branch.bound, arc, 1 - shares[arc]),
        ]

    def _most_telling_arc(self, shares: FloatArray) -> int:
        """The arc that is expected to lift the bound most in both directions."""
        arcs = id_array(np.flatnonzero(_fractional(shares)))
        usual = (self.gains.sum(axis=1) + ZERO) / (self.trials.sum(axis=1) + 1)
        down, up = (self.gains[:, arcs] + usual[:, None]) / (self.trials[:, arcs] + 1)
        score = down * shares[arcs] * up * (1 - shares[arcs]) * self.best.weights[arcs]
        return int(arcs[np.argmax(score)])

    def _learn(self, branch: Branch, bound: float) -> None:
        if branch.arc >= 0:
            gain = max(min(bound, self.best.cost) - branch.bound, 0) / self.best.weights[branch.arc]
            self.gains[int(branch.shift > 0), branch.arc] += gain / abs(branch.shift)
            self.trials[int(branch.shift > 0), branch.arc] += 1


def _fractional(shares: FloatArray) -> Mask:
    return (shares > ZERO) & (shares < 1 - ZERO)
