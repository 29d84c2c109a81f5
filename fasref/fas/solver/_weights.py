"""Weights as whole numbers where possible, so that a bound may be rounded up."""

import math
from typing import NamedTuple

import numpy as np

from ..._digraph import FloatArray

# Costs that agree to this share count as equal: floats and the LP solver resolve no more.
PRECISION = 1e-12
_DECIMALS = 7
_SAMPLE = 256


class Scaled(NamedTuple):
    values: FloatArray
    unit: float
    whole: bool


def in_common_unit(weights: FloatArray) -> Scaled:
    """Find the unit of weights like 3, 0.25 or 7e-9. Others are scaled exactly, to about 1."""
    positive = weights[weights > 0]
    if not len(positive):
        return Scaled(weights, 1.0, True)
    least, most = float(positive.min()), float(positive.max())
    decade = math.floor(math.log10(least))
    for unit in [least, *(10.0 ** (decade - places) for places in range(_DECIMALS)), 1.0]:
        if most < unit * 2**53 and _are_multiples(positive[:_SAMPLE], unit):  # noqa: SIM102
            if _are_multiples(positive, unit):
                counts = np.rint(weights / unit)
                divisor = float(np.gcd.reduce(counts.astype(np.int64)))
                return Scaled(counts / divisor, unit * divisor, True)
    unit = math.ldexp(1.0, (math.frexp(least)[1] + math.frexp(most)[1]) // 2 - 1)
    return Scaled(weights / unit, unit, False)


def _are_multiples(values: FloatArray, unit: float) -> bool:
    counts = values / unit
    return bool(np.all(np.abs(counts - np.rint(counts)) <= 1e-15 * counts))
