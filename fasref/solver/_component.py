"""The stages that one strong component goes through, and each one's share of the work."""

from __future__ import annotations

import math

import numpy as np

from fasref.core._budget import Budget
from fasref.core._options import Run

from ._incumbent import COLD, HOT, WARM, Incumbent
from ._lane import beside
from ._provers import ROOMY_STEPS_PER_ARC, prover_for

# The stages' shares of a pass. They are empirical: check a change with `make ratios`.
_FIRST_SEARCH, _FIRST_PROOF, _MAIN_SEARCH = 0.02, 0.3, 0.8
# `exact_fas` gives the proof several passes' worth, and most of a time limit.
_INSISTENT_PROOF, _INSISTENT_SEARCH_TIME = 6, 0.2
# Where cycles are long, the LP is nearly whole. It gets a last try, unless it is too large to end.
_LAST_PROOF, _MOST_ARCS_FOR_LAST_PROOF = 5, 40_000
# A shorter pass is not worth a thread of its own.
_FEWEST_STEPS_FOR_LANES = 5e7


class Component:
    def __init__(self, best: Incumbent) -> None:
        self.best, self.prover = best, prover_for(best)

    @property
    def is_finished(self) -> bool:
        return self.best.proven or self.prover.is_defeated

    @property
    def _gets_last_proof(self) -> bool:
        return self.best.has_long_cycles and self.best.graph.arc_count < _MOST_ARCS_FOR_LAST_PROOF

    def improve(self, budget: Budget, insist: bool = False) -> None:
        """Run the stages until one gives a proof. `insist` gives branching most of the work."""
        best, prover = self.best, self.prover
        if budget.steps > ROOMY_STEPS_PER_ARC * best.graph.arc_count or prover.needs_good_order:
            best.search(budget.share(_FIRST_SEARCH), WARM)
        prover.bound(budget)
        prover.branch(budget.share(_FIRST_PROOF), prover.is_promising)
        time = _INSISTENT_SEARCH_TIME if insist else 1
        self._search(budget.part(_MAIN_SEARCH * budget.steps, time))
        if insist:
            prover.branch(budget.part(_INSISTENT_PROOF * budget.steps), lambda: True)
        elif self._gets_last_proof:
            prover.branch(budget.part(_LAST_PROOF * budget.steps), prover.is_promising)

    def finish(self, budget: Budget) -> None:
        """Go on with a proof that seems near."""
        if not self._gets_last_proof:
            self.prover.branch(budget, self.prover.is_near)

    def improve_in_lanes(self, budget: Budget, insist: bool) -> None:
        """Search on this thread while another raises the bound. Only time can decide the result."""
        best, prover = self.best, self.prover
        if budget.threads == 1 or budget.steps < _FEWEST_STEPS_FOR_LANES:
            return self.improve(budget, insist)
        if not (insist or prover.is_gaining or prover.is_promising()):
            return self._search(budget)
        search = budget.part(budget.steps)
        search.lent = 1

        def raise_bound(lane: Budget) -> None:
            if prover.is_gaining:
                prover.bound(lane)
            prover.branch(lane, lambda: insist or prover.is_promising())
            search.lent = 0
            if best.proven:
                search.stop()

        with beside(raise_bound, Budget(math.inf, Run(1))):
            self._search(search)
        return None

    def _search(self, budget: Budget) -> None:
        best, arcs = self.best, self.best.graph.arc_count
        is_roomy = budget.steps > ROOMY_STEPS_PER_ARC * _MAIN_SEARCH * arcs
        # Moves among equally good places keep what rounding the LP has found. Heat would melt it.
        best.search(budget, COLD if is_roomy and best.is_thin else HOT)
        if is_roomy and not best.is_dense:
            best.round_lp(np.zeros(arcs), budget.parent or budget)
