"""The stages that one strong component goes through, and each one's share of the work."""

from __future__ import annotations

import numpy as np

from fasref.core._budget import Budget

from ._branching import Tree
from ._incumbent import HOT, WARM, Incumbent
from ._packing import Packing

# With fewer steps than this, the main search needs nearly all of them.
_ROOMY_STEPS_PER_ARC = 2000
# Branching is tried if the gap is within this share of the cost, or this many typical cut arcs.
_PROMISING_SHARE, _PROMISING_ARCS = 0.02, 4
# The LP is tried whatever the gap if the packing has so few cycles.
_FEW_CYCLES = 200
# With fewer arcs a node than this, cycles are long, as in circuits.
_LONG_CYCLES_DEGREE = 4
# The stages' shares of a pass. They are empirical: check a change with `make ratios`.
_FIRST_SEARCH, _PACKING, _LONG_CYCLES_PACKING, _FIRST_PROOF, _MAIN_SEARCH = (
    0.02,
    0.12,
    0.6,
    0.3,
    0.8,
)
# A last proof may take several passes' worth, and `exact_fas` gives it most of a time limit too.
_LAST_PROOF, _INSISTENT_PROOF, _INSISTENT_SEARCH_TIME = 5, 6, 0.2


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
            best.search(budget.share(_FIRST_SEARCH), WARM)
            best.round_lp(self.packing.prices, budget)
        # Where cycles are long, moves of single nodes gain little, and prices lead further.
        long_cycles = roomy and graph.arc_count < _LONG_CYCLES_DEGREE * graph.node_count
        self.packing.grow(budget.share(_LONG_CYCLES_PACKING if long_cycles else _PACKING))
        self._prove(budget.share(_FIRST_PROOF))
        best.search(
            budget.part(_MAIN_SEARCH * budget.steps, _INSISTENT_SEARCH_TIME if insist else 1), HOT
        )
        if roomy:
            best.round_lp(np.zeros(graph.arc_count), budget)
        if insist:
            self._prove(budget.part(_INSISTENT_PROOF * budget.steps), insist)
        elif long_cycles:
            self._prove(budget.part(_LAST_PROOF * budget.steps))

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
