"""The cycle LP: the cheapest fractional cut that meets every row so far.

A row is a cycle, which demands one cut arc, or a list of arcs with repeats that demands several.
"""

from __future__ import annotations

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from fasref.core._budget import Budget
from fasref.core._cycles import Cycles
from fasref.core._digraph import FloatArray, Mask, id_array

from . import _tuning as tuning
from ._certificate import Certificate, certify
from ._highs import Simplex
from ._incumbent import Incumbent

# A gap below this share of the largest cost is near what HiGHS resolves, and calls for refinement.
_RESOLUTION = 1e-9
# A refinement caps costs at this many times the gap: an arc that costs more will hardly move.
_REFINED_RANGE = 1000


class Relaxation(NamedTuple):
    """`shares` is the fractional cut, or None if HiGHS did not finish or the bound suffices."""

    bound: Fraction | float
    shares: FloatArray | None
    reduced_costs: FloatArray


class CoverLP:
    def __init__(self, best: Incumbent) -> None:
        # No better cut holds an arc that weighs more than the one we know.
        usable = best.weights <= best.cost
        self.best, self.costs = best, np.where(usable, best.weights, 0.0)
        self.must_cut, self.may_cut = np.zeros_like(usable), usable
        self.rows, self.demands, self.ages = Cycles.of([]), np.zeros(0), np.zeros(0, dtype=np.int64)
        discount = tuning.PERTURBATION / best.cost if best.is_exact else 0.0
        perturbed = self.costs * (1 - discount * best.rng.random(len(usable)))
        self.simplex = Simplex(perturbed, self.must_cut, self.may_cut)

    def add(self, rows: Cycles, demands: FloatArray | None = None) -> int:
        """Returns how many of the rows were new."""
        new = rows.are_new_to(self.rows)
        rows, demands = rows.only(new), np.ones(new.sum()) if demands is None else demands[new]
        self.simplex.add_rows(rows, demands)
        self.rows, self.demands = self.rows + rows, np.append(self.demands, demands)
        self.ages = np.append(self.ages, np.zeros(len(rows), dtype=np.int64))
        return len(rows)

    def restrict(self, must_cut: Mask, may_cut: Mask) -> None:
        changed = id_array(np.flatnonzero((must_cut != self.must_cut) | (may_cut != self.may_cut)))
        self.must_cut, self.may_cut = must_cut, may_cut
        self.simplex.set_limits(changed, must_cut[changed], may_cut[changed])

    def slack(self, shares: FloatArray) -> FloatArray:
        return self.rows.sums(shares) - self.demands

    def solve(self, budget: Budget) -> Relaxation:
        """Run the simplex method to the optimum, or until the bound passes the cutoff."""
        if np.any(self.slack(self.may_cut.astype(np.float64)) < 0):
            return Relaxation(math.inf, None, self.costs)
        self.simplex.set_cutoff(self.best.cutoff)
        proof, shares = self._optimise(self.simplex, [], budget)
        gap = float(Fraction(self.best.cost) - proof.bound)
        if shares is not None and gap < _RESOLUTION * self.costs.max():
            refined = self._optimise(self._refinement(proof, gap), proof.duals, budget)
            proof, shares = max((proof, shares), refined, key=lambda found: found[0].bound)
        if shares is not None:
            self.ages = np.where(self.slack(shares) > tuning.AGEING_SLACK, self.ages + 1, 0)
        return Relaxation(proof.bound, shares, proof.reduced_costs)

    def drop_old_rows(self) -> None:
        stays = self.ages < tuning.MAX_ROW_AGE
        if not stays.all():
            self.simplex.delete_rows(id_array(np.flatnonzero(~stays)))
            self.rows, self.demands = self.rows.only(stays), self.demands[stays]
            self.ages = self.ages[stays]

    def _optimise(
        self, simplex: Simplex, known: list[FloatArray], budget: Budget
    ) -> tuple[Certificate, FloatArray | None]:
        """The duals that `simplex` finds are added to the `known` ones."""
        limits = self.must_cut, self.may_cut
        while True:
            hint = simplex.run(budget)
            duals = np.fmin(np.fmax(hint.duals, -sum(known)), 2 * self.best.cost)
            proof = certify(self.rows, self.demands, self.costs, limits, [*known, duals])
            if proof.bound > self.best.cutoff:
                return proof, None
            if hint.values is not None:
                return proof, np.fmin(np.fmax(hint.values[: len(self.costs)], limits[0]), limits[1])
            if not hint.may_go_on or budget.used == 1:
                return proof, None

    def _refinement(self, proof: Certificate, gap: float) -> Simplex:
        """The same LP with what the duals leave of the costs, where HiGHS can see the last digits.

        A row's slack then costs its dual (Gleixner, Steffy and Wolter, "Iterative refinement for
        linear programming").
        """
        costs = np.concatenate([proof.reduced_costs, *proof.duals])
        lower = np.append(self.must_cut, np.zeros(len(self.rows)))
        upper = np.append(self.may_cut, np.full(len(self.rows), np.inf))
        simplex = Simplex(costs.clip(-_REFINED_RANGE * gap, _REFINED_RANGE * gap), lower, upper)
        simplex.add_rows(self.rows, self.demands, first_slack=len(self.costs))
        return simplex
