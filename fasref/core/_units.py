"""Find a unit in which all weights are whole numbers, whose sums are exact below 2⁵³."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ._digraph import Digraph, FloatArray

EXACT_BELOW = 2**53
# Money and measurements have no more decimals than this, counted from the smallest weight.
_DECIMALS = 7
# A weight is a multiple of the unit if it misses one by a few roundings, as 0.3 misses 3 · 0.1.
# Above `_MOST_UNITS` that would hold for a weight by chance.
_ROUNDING, _MOST_UNITS = 1e-15, 2**40
# So many weights are tried first, which rules out most units at once.
_SAMPLE = 256


class Scaled(NamedTuple):
    """The original weights are `unit` times those of `graph`."""

    graph: Digraph
    unit: float
    integral: bool


def in_common_unit(graph: Digraph) -> Scaled:
    """Turn weights like 0.25, 0.3 or 7e-9 into whole numbers. Others stay as they are."""
    if (weights := graph.weights) is None:
        return Scaled(graph, 1.0, True)
    integral = are_integers(weights)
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


def are_integers(values: FloatArray) -> bool:
    return bool(np.all(values == np.rint(values)))


def _are_multiples(values: FloatArray, unit: float) -> bool:
    counts = values / unit
    return bool(np.all(np.abs(counts - np.rint(counts)) <= _ROUNDING * counts))
