"""One strong component's best order and lower bound so far, and the ways to a better order."""

from __future__ import annotations

import math
import threading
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
HOT, WARM, COLD = 0.5, 0.25, 0.045
# Above so many nodes a single order is annealed. With so many arcs a node, it freezes this warm.
_POPULATION_NODES, _THICK_DEGREE, _FREEZING = 600, 8, 0.09
# Best insertion works on the n × n matrix. It beats annealing once one cell in six is filled.
_CELLS_PER_ARC, _MAX_MATRIX_NODES = 6, 4000
# With fewer arcs a node than this, cycles are long, as in circuits.
_LONG_CYCLES_DEGREE = 4
# The coldest temperature goes by a light cut arc: this quantile of their weights.
_LIGHT = 0.1
# A rounded LP solution gets a few cold sweeps, and costs this much itself, roughly.
_POLISH_STEPS_PER_ARC, _MOST_DENSE_POLISH = 100, 5_000_000
_ROUNDING_STEPS, _ROUNDING_STEPS_PER_ARC = 200_000, 100


class Incumbent:
    def __init__(self, kernels: Kernels, component: Digraph, rng: np.random.Generator) -> None:
        self.kernels, self.rng = kernels, rng
        # With a time limit, one thread searches while another bounds.
        self._lock = threading.RLock()
        self.graph, self.unit, self.integral = normalised(kernels, component)
        # Ones that take no memory.
        ones = np.broadcast_to(1.0, self.graph.arc_count)
        self.weights = ones if self.graph.weights is None else self.graph.weights
        self.order, self.cut = np.arange(component.node_count, dtype=np.int32), id_array([])
        self.lightest = float(self.weights.min())
        self.cost, self.bound = math.inf, self.lightest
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

    @property
    def is_dense(self) -> bool:
        return self.fills(1 / _CELLS_PER_ARC)

    @property
    def has_long_cycles(self) -> bool:
        return self.graph.arc_count < _LONG_CYCLES_DEGREE * self.graph.node_count

    @property
    def is_thin(self) -> bool:
        """Large, and with so few arcs that annealing loses to the rounded LP."""
        return self.graph.node_count > max(_POPULATION_NODES, self.graph.arc_count / _THICK_DEGREE)

    def fills(self, share: float) -> bool:
        """Whether the n × n matrix is within reach, and the arcs fill this share of it."""
        n = self.graph.node_count
        return n <= _MAX_MATRIX_NODES and self.graph.arc_count >= share * n * n

    def raise_bound(self, bound: Fraction | float) -> None:
        with self._lock:
            if bound > self.cutoff:
                self.bound = self.cost
            else:
                self.bound = max(self.bound, float(math.ceil(bound) if self.integral else bound))

    def offer(self, order: Ids) -> None:
        order = respecting_kept(self.kernels, self.graph, id_array(order))
        cut = id_array(np.flatnonzero(self.graph.backward_arcs(order)))
        with self._lock:
            if (cost := self.graph.weight_of(cut)) < self.cost:
                self.order, self.cut, self.cost = order, cut, cost
                self.raise_bound(self.bound)

    def try_small(self, steps: int) -> None:
        if self.is_exact and (found := self.kernels.small_cut(self.graph, steps)) is not None:
            self.offer(found[1])
            self.raise_bound(self.graph.weight_of(found[0]))

    def search(self, budget: Budget, heat: float, start: IdArray | None = None) -> None:
        if self.proven or budget.used == 1:
            return
        graph, seed = self.graph, int(self.rng.integers(2**63))
        start = self.order if start is None else start
        if self.is_dense:
            self.offer(
                self.kernels.insertion_order(with_finite_weights(graph), start, seed, budget)
            )
        else:
            cut = self.weights[self.cut]
            cold = COLD if graph.node_count <= _POPULATION_NODES or self.is_thin else _FREEZING
            cooling = Cooling(max(heat, cold) * cut.mean(), cold * float(np.quantile(cut, _LIGHT)))
            self.offer(self.kernels.annealed_order(graph, start, cooling, seed, budget))

    def round_lp(self, shares: FloatArray, budget: Budget, always: bool = False) -> None:
        """Round a fractional cut: put arcs back, those with the least share in it first."""
        if self.proven or not (always or budget.seconds_left):
            return
        graph, kernels = self.graph, self.kernels
        with self._lock:
            known_order, known_cut = self.order, self.cut
        doubtful = (shares > ZERO) & np.isfinite(self.weights)
        arcs = id_array(np.flatnonzero(doubtful | mask_of(known_cut, graph.arc_count)))
        arcs = arcs[np.lexsort((-self.weights[arcs], shares[arcs]))]
        cut = kernels.minimal_cut(graph, arcs, known_order, budget.run.quietly())
        order = id_array(kernels.topological_order(graph.with_arcs(~mask_of(cut, graph.arc_count))))
        budget.spend(_ROUNDING_STEPS + _ROUNDING_STEPS_PER_ARC * graph.arc_count)
        self.polish(order, budget)

    def polish(self, order: IdArray, budget: Budget) -> None:
        self.offer(order)
        steps = _POLISH_STEPS_PER_ARC * self.graph.arc_count
        steps = min(steps, _MOST_DENSE_POLISH) if self.is_dense else steps
        self.search(budget.part(steps), COLD, respecting_kept(self.kernels, self.graph, order))

    def short_cycles(
        self, prices: FloatArray, hop: float, budget: Budget, reach: float = math.inf
    ) -> Cycles:
        """Cycles that cost less than 1. Each cycle has a cut arc, so only those are tried."""
        through = self.rng.permutation(self.cut)
        return self.kernels.short_cycles(self.graph, prices, through, hop, reach, budget)
