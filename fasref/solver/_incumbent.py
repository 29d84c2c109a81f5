"""One strong component's best order and lower bound so far, and the ways to a better order."""

from __future__ import annotations

import math
import threading
from fractions import Fraction

import numpy as np

from fasref.core._budget import Budget, Cooling
from fasref.core._cycles import Cycles
from fasref.core._digraph import Digraph, FloatArray, IdArray, Ids, id_array, mask_of, positions_in
from fasref.core._kernels import Kernels
from fasref.core._units import EXACT_BELOW

from . import _tuning as tuning
from ._orders import respecting_kept, with_finite_weights
from ._weights import TOLERANCE, normalised

# A share in the cut below this is the LP solver's noise.
ZERO = 1e-6


class Incumbent:
    """The best `order` that is known, with its `cut` and `cost`, and the best lower `bound`.

    Every stage reports to it: an order by `offer`, and a bound by `raise_bound`. Costs are in the
    component's own `unit`, in which the weights are whole numbers if `integral` is true.
    """

    def __init__(self, kernels: Kernels, component: Digraph, rng: np.random.Generator) -> None:
        self.kernels, self.rng = kernels, rng
        # With a time limit, one thread searches while another bounds.
        self._lock = threading.RLock()
        self.graph, self.unit, self.integral = normalised(kernels, component)
        # Without weights, a view of a single 1 stands for all of them and takes no memory.
        ones = np.broadcast_to(1.0, self.graph.arc_count)
        self.weights = ones if self.graph.weights is None else self.graph.weights
        self.order, self.cut = np.arange(component.node_count, dtype=np.int32), id_array([])
        self.lightest = float(self.weights.min())
        # A strong component has a cycle, so some arc must be cut.
        self.cost, self.bound = math.inf, self.lightest
        self.offer(self.order)
        self.offer(kernels.greedy_order(with_finite_weights(self.graph)))

    @property
    def is_exact(self) -> bool:
        """All costs that matter are whole numbers, which floats hold without rounding."""
        return self.integral and self.cost < EXACT_BELOW

    @property
    def cutoff(self) -> float:
        """The most that a better cut could cost. A bound above this proves that there is none."""
        return self.cost - 1 if self.is_exact else self.cost * (1 - TOLERANCE / 2)

    @property
    def proven(self) -> bool:
        return self.bound == self.cost

    @property
    def gap(self) -> float:
        """The share of the cost that lies above the bound."""
        return 1 - self.bound / self.cost

    @property
    def is_dense(self) -> bool:
        return self.fills(tuning.DENSE_FILL)

    @property
    def has_long_cycles(self) -> bool:
        """We judge that by the degree: with few arcs a node, paths take long to close."""
        return self.graph.arc_count < tuning.LONG_CYCLES_DEGREE * self.graph.node_count

    @property
    def is_large_and_sparse(self) -> bool:
        n, m = self.graph.node_count, self.graph.arc_count
        return n > tuning.POPULATION_NODES and m < tuning.LOW_DEGREE * n

    def fills(self, share: float) -> bool:
        """Whether the n × n matrix is small enough to build, and the arcs fill this share of it."""
        n = self.graph.node_count
        return n <= tuning.MAX_MATRIX_NODES and self.graph.arc_count >= share * n * n

    def can_afford_extras(self, steps: float) -> bool:
        """Whether a pass of so many steps has room for a first search and for rounding the LP."""
        return steps > tuning.AMPLE_STEPS_PER_ARC * self.graph.arc_count

    def raise_bound(self, bound: Fraction | float) -> None:
        """Take note that no cut that beats ours costs less than `bound`.

        A bound above the cutoff proves the incumbent optimal.
        """
        with self._lock:
            if bound > self.cutoff:
                self.bound = self.cost
            else:
                self.bound = max(self.bound, float(math.ceil(bound) if self.integral else bound))

    def offer(self, order: Ids) -> None:
        """Adopt the order if it is cheaper. We count its cost here, and trust no kernel with it."""
        order = respecting_kept(self.kernels, self.graph, id_array(order))
        cut = id_array(np.flatnonzero(self.graph.backward_arcs(order)))
        with self._lock:
            if (cost := self.graph.weight_of(cut)) < self.cost:
                self.order, self.cut, self.cost = order, cut, cost
                # The cutoff has fallen, so the bound that we had may now be a proof.
                self.raise_bound(self.bound)

    def try_small(self, steps: int) -> None:
        """Let the kernel for small graphs try. If it finishes, its cut is a minimum."""
        if self.is_exact and (found := self.kernels.small_cut(self.graph, steps)) is not None:
            self.offer(found[1])
            self.raise_bound(self.graph.weight_of(found[0]))

    def search(self, budget: Budget, heat: float, start: IdArray | None = None) -> None:
        """Look for a cheaper order: by best insertion if the graph is dense, else by annealing."""
        if self.proven or budget.used == 1:
            return
        graph, seed = self.graph, int(self.rng.integers(2**63))
        start = self.order if start is None else start
        if self.is_dense:
            self.offer(
                self.kernels.insertion_order(with_finite_weights(graph), start, seed, budget)
            )
        else:
            is_small = graph.node_count <= tuning.POPULATION_NODES
            cold = tuning.COLD if is_small or self.is_large_and_sparse else tuning.FREEZING
            # We start hot enough to move a typical cut arc, and end cold enough to fix a light one.
            weights = self.weights[self.cut]
            light = float(np.quantile(weights, tuning.LIGHT_QUANTILE))
            cooling = Cooling(max(heat, cold) * weights.mean(), cold * light)
            self.offer(self.kernels.annealed_order(graph, start, cooling, seed, budget))

    def round_lp(self, shares: FloatArray, budget: Budget, always: bool = False) -> None:
        """Turn an LP's solution, which cuts each arc by a share from 0 to 1, into an order.

        We take out the incumbent's cut and every arc with a share, which leaves no cycle. Then we
        put back each arc that closes none, those with the least share first. `always` does this
        even if the time is up.
        """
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
        budget.spend(tuning.ROUNDING_STEPS + tuning.ROUNDING_STEPS_PER_ARC * graph.arc_count)
        self.polish(order, budget)

    def polish(self, order: IdArray, budget: Budget) -> None:
        """Offer a rounded order, and also what a short cold search makes of it."""
        self.offer(order)
        steps = tuning.POLISH_STEPS_PER_ARC * self.graph.arc_count
        self.search(
            budget.part(steps), tuning.COLD, respecting_kept(self.kernels, self.graph, order)
        )

    def route_cut(self, budget: Budget) -> None:
        """Raise the bound by the packing of `_routing`, where that is likely to be good."""
        n, m = self.graph.node_count, self.graph.arc_count
        is_suited = m >= tuning.BANDED_DEGREE * n and n in tuning.ROUTED_NODES
        if self.proven or not is_suited or not budget.seconds_left:
            return
        with self._lock:
            graph, cut = self.graph.renumbered(positions_in(self.order), n), self.cut
        # An arc whose ends stand close has few ways back, and so gets the first choice.
        through = cut[np.argsort(graph.tails[cut] - graph.heads[cut], kind="stable")]
        part = budget.part(tuning.ROUTING_SHARE * budget.steps, tuning.MOST_BOUND_TIME)
        cycles, amounts = self.kernels.routed_cycles(graph, through, part)
        if len(cycles):
            self.raise_bound(cycles.packed(amounts, self.weights))

    def short_cycles(
        self, prices: FloatArray, surcharge: float, budget: Budget, reach: float = math.inf
    ) -> Cycles:
        """Separation: find cycles whose arcs' prices add up to less than 1.

        Every cycle has an arc in the incumbent's cut, so we search only through those arcs.
        """
        through = self.rng.permutation(self.cut)
        return self.kernels.short_cycles(self.graph, prices, through, surcharge, reach, budget)
