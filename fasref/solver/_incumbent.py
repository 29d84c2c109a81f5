"""One strong component's best order and lower bound so far, and the ways to a better order."""

from __future__ import annotations

import math
from fractions import Fraction

import numpy as np

from fasref.core._budget import Budget, Cooling
from fasref.core._cycles import Cycles
from fasref.core._digraph import Digraph, FloatArray, IdArray, Ids, id_array, mask_of
from fasref.core._kernels import Kernels

from ._orders import respecting_kept, with_finite_weights
from ._weights import EXACT_BELOW, TOLERANCE, normalised

# A share in the cut below this is the LP solver's noise.
ZERO = 1e-6
# Temperatures, in units of a typical cut arc's weight.
HOT, WARM, COLD = 0.5, 0.25, 0.09
# Best insertion works on the n × n matrix. It beats annealing once one cell in six is filled.
_MAX_DENSE_NODES, _CELLS_PER_ARC = 1000, 6
# The coldest temperature goes by a light cut arc: this quantile of their weights.
_LIGHT = 0.1
# A rounded LP solution gets a few cold sweeps, and costs this much itself, roughly.
_POLISH_STEPS_PER_ARC = 100
_ROUNDING_STEPS, _ROUNDING_STEPS_PER_ARC = 200_000, 100


class Incumbent:
    def __init__(self, kernels: Kernels, component: Digraph, rng: np.random.Generator) -> None:
        self.kernels, self.rng = kernels, rng
        self.graph, self.unit, self.integral = normalised(kernels, component)
        self.weights = self.graph.weights_or_ones()
        self.order, self.cut = np.arange(component.node_count, dtype=np.int32), id_array([])
        self.cost, self.bound = math.inf, float(self.weights.min())
        self.offer(self.order)
        self.offer(kernels.greedy_order(with_finite_weights(self.graph)))

    @property
    def is_exact(self) -> bool:
        return self.integral and self.cost < EXACT_BELOW

    @property
    def cutoff(self) -> float:
        """Any bound above this proves the cost."""
        return self.cost - 1 if self.is_exact else self.cost * (1 - TOLERANCE / 2)

    @property
    def proven(self) -> bool:
        return self.bound == self.cost

    def raise_bound(self, bound: Fraction | float) -> None:
        if bound > self.cutoff:
            self.bound = self.cost
        else:
            self.bound = max(self.bound, float(math.ceil(bound) if self.integral else bound))

    def offer(self, order: Ids) -> None:
        order = respecting_kept(self.kernels, self.graph, id_array(order))
        cut = id_array(np.flatnonzero(self.graph.backward_arcs(order)))
        if (cost := self.graph.weight_of(cut)) < self.cost:
            self.order, self.cut, self.cost = order, cut, cost
            self.raise_bound(self.bound)

    def search(self, budget: Budget, heat: float, start: IdArray | None = None) -> None:
        if self.proven or budget.used == 1:
            return
        graph, seed = self.graph, int(self.rng.integers(2**63))
        start = self.order if start is None else start
        if graph.node_count <= min(_MAX_DENSE_NODES, (_CELLS_PER_ARC * graph.arc_count) ** 0.5):
            self.offer(
                self.kernels.insertion_order(with_finite_weights(graph), start, seed, budget)
            )
        else:
            cut = self.weights[self.cut]
            cooling = Cooling(heat * float(cut.mean()), COLD * float(np.quantile(cut, _LIGHT)))
            self.offer(self.kernels.annealed_order(graph, start, cooling, seed, budget))

    def round_lp(self, shares: FloatArray, budget: Budget, always: bool = False) -> None:
        """Round a fractional cut: put arcs back, those with the least share in it first."""
        if self.proven or not (always or budget.seconds_left):
            return
        graph, kernels = self.graph, self.kernels
        doubtful = (shares > ZERO) & np.isfinite(self.weights)
        arcs = id_array(np.flatnonzero(doubtful | mask_of(self.cut, graph.arc_count)))
        arcs = arcs[np.lexsort((-self.weights[arcs], shares[arcs]))]
        cut = kernels.minimal_cut(graph, arcs, self.order, budget.run.quietly())
        order = id_array(kernels.topological_order(graph.with_arcs(~mask_of(cut, graph.arc_count))))
        self.offer(order)
        budget.spend(_ROUNDING_STEPS + _ROUNDING_STEPS_PER_ARC * graph.arc_count)
        self.search(budget.part(_POLISH_STEPS_PER_ARC * graph.arc_count), COLD, order)

    def short_cycles(self, prices: FloatArray, hop: float, budget: Budget) -> Cycles:
        """Cycles that cost less than 1. Each cycle has a cut arc, so only those are tried."""
        through = self.rng.permutation(self.cut)
        return self.kernels.short_cycles(self.graph, prices, through, hop, budget)
