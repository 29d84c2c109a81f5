"""Bring weights into a form in which floats can prove something about them.

Sums of whole numbers are exact below 2⁵³, and a bound on such a sum may be rounded up. All other
sums are compared to within `TOLERANCE`, each strong component by itself.
"""

import math
from bisect import bisect_left
from dataclasses import replace

import numpy as np

from fasref.core._digraph import Digraph
from fasref.core._kernels import Kernels
from fasref.core._units import EXACT_BELOW, Scaled, are_integers

# What the manual promises. A proof uses half of it; the rest covers the reductions' rounding.
TOLERANCE = 1e-12

# HiGHS copes with costs of about this range.
_WIDE_RANGE = 1e6
# Lighter arcs, against a heaviest of 1, are raised to this: no sum notices, and none underflows.
_LIGHTEST = 2.0**-100


def normalised(kernels: Kernels, component: Digraph) -> Scaled:
    """Scale one strong component without rounding, and keep the arcs too heavy ever to be cut."""
    if (weights := component.weights) is None:
        return Scaled(component, 1.0, True)
    if weights[np.isfinite(weights)].max() / _WIDE_RANGE > weights.min():
        weights = np.where(weights > 2 * _cost_ceiling(kernels, component), np.inf, weights)
    finite = weights[np.isfinite(weights)]
    if finite.max() < EXACT_BELOW and are_integers(finite):
        unit = float(np.gcd.reduce(finite.astype(np.int64)))
        return Scaled(replace(component, weights=weights / unit), unit, True)
    unit = math.ldexp(0.5, math.frexp(finite.max())[1])
    return Scaled(replace(component, weights=np.maximum(weights / unit, _LIGHTEST)), unit, False)


def _cost_ceiling(kernels: Kernels, graph: Digraph) -> float:
    """The cost of cutting the lightest arcs until no cycle is left: at most m times the optimum."""
    weights = graph.weights_or_ones()

    def is_acyclic_above(weight: float) -> bool:
        return len(kernels.topological_order(graph.with_arcs(weights > weight))) == graph.node_count

    levels = np.unique(weights).tolist()
    return graph.weight_of(weights <= levels[bisect_left(levels, True, key=is_acyclic_above)])
