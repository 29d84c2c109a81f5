"""The stages that one strong component goes through, and each one's share of the work."""

from __future__ import annotations

import numpy as np

from ._branching import Tree
from ._budget import Budget
from ._incumbent import HOT, WARM, Incumbent
from ._packing import Packing

# With fewer steps than this, the main search needs nearly all of them.
_ROOMY_STEPS_PER_ARC = 2000
# Branching is tried if the gap is within this share of the cost, or this many typical cut arcs.
_PROMISING_SHARE, _PROMISING_ARCS = 0.02, 4
# The LP is tried whatever the gap if the packing has so few cycles.
_FEW_CYCLES = 200


class Component:
    def __init__(self, best: Incumbent) -> None:
        self.best, self.packing = best, Packing(best)
        self.tree: Tree | None = None

    @property
    def is_finished(self) -> bool:
        return self.best.proven or (self.tree is not None and self.tree.is_defeated)

    def improve(self, budget: Budget, insist: bool) -> None:
        """Run the stages until one gives a proof. `insist` gives branching most of the work."""
        best, graph = self.best, self.best.graph
        roomy = budget.steps > _ROOMY_STEPS_PER_ARC * graph.arc_count
        if roomy:
            best.search(budget.share(0.02), WARM)
            best.round_lp(self.packing.prices, budget)
        # Where cycles are long, moves of single nodes gain little, and prices lead further.
        long_cycles = roomy and graph.arc_count < 4 * graph.node_count
        self.packing.grow(budget.share(0.6 if long_cycles else 0.12))
        self._prove(budget.share(0.3))
        best.search(budget.part(0.8 * budget.steps, 0.2 if insist else 1), HOT)
        if roomy:
            best.round_lp(np.zeros(graph.arc_count), budget)
        if insist:
            self._prove(budget.part(6 * budget.steps), insist)
        elif long_cycles:
            self._prove(budget.part(5 * budget.steps))

    def _prove(self, budget: Budget, insist: bool = False) -> None:
        best = self.best
        while not self.is_finished and budget.used < 1 and (insist or self._is_promising()):
            if self.tree is None:
                self.tree = Tree(best, self.packing.in_use())
            self.tree.step(budget)

    def _is_promising(self) -> bool:
        best, at_root = self.best, self.tree is None or not self.tree.splits
        if at_root and 0 < len(self.packing.in_use()) <= _FEW_CYCLES:
            return True
        share = max(_PROMISING_SHARE, _PROMISING_ARCS / len(best.cut))
        return best.cost - best.bound <= share * best.cost
