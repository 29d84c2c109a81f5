"""One pass over one strong component: its stages in order, and each one's share of the work."""

from __future__ import annotations

import math

import numpy as np

from fasref.core._budget import Budget
from fasref.core._options import Run

from . import _tuning as tuning
from ._background import in_background
from ._incumbent import Incumbent
from ._provers import prover_for


class Component:
    """The incumbent and the prover last from pass to pass, so each pass builds on the last."""

    def __init__(self, best: Incumbent) -> None:
        self.best, self.prover = best, prover_for(best)

    @property
    def is_finished(self) -> bool:
        return self.best.proven or self.prover.has_given_up

    @property
    def _gets_last_proof(self) -> bool:
        is_small_enough = self.best.graph.arc_count < tuning.MOST_ARCS_FOR_LAST_PROOF
        return self.best.has_long_cycles and is_small_enough

    def improve(self, budget: Budget, insist: bool = False) -> None:
        """Search briefly, bound, branch if that is promising, search at length, and branch again.

        Each stage returns at once if there is a proof. `insist` gives branching most of the work.
        """
        best, prover = self.best, self.prover
        if best.can_afford_extras(budget.steps) or prover.needs_good_order:
            best.search(budget.share(tuning.FIRST_SEARCH), tuning.WARM)
        best.route_cut(budget)
        prover.bound(budget)
        prover.branch(budget.share(tuning.FIRST_PROOF), prover.is_promising)
        share_of_time = tuning.INSISTENT_SEARCH_TIME if insist else 1
        self._main_search(budget.part(tuning.MAIN_SEARCH * budget.steps, share_of_time))
        if insist:
            prover.branch(budget.part(tuning.INSISTENT_PROOF * budget.steps), lambda: True)
        elif self._gets_last_proof:
            prover.branch(budget.part(tuning.LAST_PROOF * budget.steps), prover.is_promising)

    def finish(self, budget: Budget) -> None:
        """Go on branching for as long as a proof seems near, unless the pass has just done so."""
        if not self._gets_last_proof:
            self.prover.branch(budget, self.prover.is_near)

    def improve_on_two_threads(self, budget: Budget, insist: bool) -> None:
        """Search on this thread while another raises the bound.

        The outcome depends on how the two threads interleave, so only timed calls come here.
        """
        best, prover = self.best, self.prover
        if budget.threads == 1 or budget.steps < tuning.FEWEST_STEPS_FOR_TWO_THREADS:
            self.improve(budget, insist)
            return
        if not (insist or prover.is_gaining or prover.is_promising()):
            self._main_search(budget)
            return
        search = budget.part(budget.steps)
        search.threads_lent = 1

        def raise_bound(own: Budget) -> None:
            if prover.is_gaining:
                prover.bound(own)
            prover.branch(own, lambda: insist or prover.is_promising())
            search.threads_lent = 0
            if best.proven:
                search.stop()

        with in_background(raise_bound, Budget(math.inf, Run(1))):
            self._main_search(search)

    def _main_search(self, budget: Budget) -> None:
        best = self.best
        had_extras = best.can_afford_extras(budget.steps / tuning.MAIN_SEARCH)
        # In a large sparse graph the rounded LP has given a better order than annealing would.
        # A cold search only moves nodes among equally good places, and so keeps that gain.
        is_rounded = had_extras and best.is_large_and_sparse
        best.search(budget, tuning.COLD if is_rounded else tuning.HOT)
        if had_extras and not best.is_dense:
            # With no shares to go by, rounding just puts back the cut arcs that close no cycle.
            best.round_lp(np.zeros(best.graph.arc_count), budget.parent or budget)
