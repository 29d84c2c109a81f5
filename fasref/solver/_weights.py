"""Bring weights into a form in which floats can prove something about them.

Sums of whole numbers are exact below 2⁵³, and a bound on such a sum may be rounded up. All other
sums are compared to within `TOLERANCE`, each strong component by itself.
"""

import math
from bisect import bisect_left
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fasref.core._digraph import Digraph, FloatArray
from fasref.core._kernels import Kernels

EXACT_BELOW = 2**53
# What the manual promises. A proof uses half of it; the rest covers the reductions' rounding.
TOLERANCE = 1e-12

# Money and measurements have no more decimals than this, counted from the smallest weight.
_DECIMALS = 7
# A weight is a multiple of the unit if it misses one by a few roundings, as 0.3 misses 3 · 0.1.
# Above `_MOST_UNITS` that would hold for a weight by chance.
_ROUNDING, _MOST_UNITS = 1e-15, 2**40
# So many weights are tried first, which rules out most units at once.
_SAMPLE = 256
# HiGHS copes with costs of about this range.
_WIDE_RANGE = 1e6
# Lighter arcs, against a heaviest of 1, are raised to this: no sum notices, and none underflows.
_LIGHTEST = 2.0**-100


class Scaled(NamedTuple):
    """The original weights are `unit` times those of `graph`."""

    graph: Digraph
    unit: float
    integral: bool


def in_common_unit(graph: Digraph) -> Scaled:
    """Turn weights like 0.25, 0.3 or 7e-9 into whole numbers. Others stay as they are."""
    if (weights := graph.weights) is None:
        return Scaled(graph, 1.0, True)
    integral = _are_integers(weights)
    if integral and weights.sum() < EXACT_BELOW:
        return Scaled(graph, 1.0, True)
    positive = weights[weights > 0]
    least, most = float(positive.min()), float(positive.max())
    decade = math.floor(math.log10(least))
    for unit in [least, *(10.0 ** (decade - places) for places in range(_DECIMALS))]:
        is_likely = most < unit * _MOST_UNITS and _are_multiples(positive[:_SAMPLE], unit)
        if is_likely and _are_multiples(positive, unit):
            return Scaled(replace(graph, weights=np.rint(weights / unit)), unit, True)
    return Scaled(graph, 1.0, integral)


def normalised(kernels: Kernels, component: Digraph) -> Scaled:
    """Scale one strong component without rounding, and keep the arcs too heavy ever to be cut."""
    if (weights := component.weights) is None:
        return Scaled(component, 1.0, True)
    if weights[np.isfinite(weights)].max() / _WIDE_RANGE > weights.min():
        weights = np.where(weights > 2 * _cost_ceiling(kernels, component), np.inf, weights)
    finite = weights[np.isfinite(weights)]
    if finite.max() < EXACT_BELOW and _are_integers(finite):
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


def _are_integers(values: FloatArray) -> bool:
    return bool(np.all(values == np.rint(values)))


def _are_multiples(values: FloatArray, unit: float) -> bool:
    counts = values / unit
    return bool(np.all(np.abs(counts - np.rint(counts)) <= _ROUNDING * counts))
