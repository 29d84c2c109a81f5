"""The lower bound that some duals prove, worked out without trusting whoever found them.

Give each row a dual y ≥ 0. A cut x that meets every row's demand b then costs at least
y·b + Σ (cost − load)·x, where an arc's load is the sum of the duals of its rows. The least that
this can be is a bound, however poor y is (Neumaier and Shcherbina, "Safe bounds in linear and
mixed-integer linear programming").
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from fasref.core._cycles import Cycles
from fasref.core._digraph import FloatArray, Mask

# Twice the relative error of one rounding.
EPSILON = 2.0**-52


class Certificate(NamedTuple):
    """Moving an arc to its other bound raises `bound` by at least its |reduced cost|."""

    bound: Fraction
    reduced_costs: FloatArray
    # The duals that were used, as terms that add up to them.
    duals: list[FloatArray]


def certify(
    rows: Cycles,
    demands: FloatArray,
    costs: FloatArray,
    limits: tuple[Mask, Mask],
    duals: Sequence[FloatArray],
) -> Certificate:
    """`duals` is a vector that is not negative, and perhaps a correction that leaves it so."""
    must_cut, may_cut = limits
    rounded, loads = zip(*(_with_exact_loads(rows, demands, len(costs), y) for y in duals))  # noqa: B905
    # One subtraction gets every sign right. A second may not, by as much as `doubt`.
    reduced, doubt = costs - loads[0], np.zeros(len(costs))
    for load in loads[1:]:
        doubt += EPSILON * np.minimum(np.abs(reduced), 2 * np.abs(load))
        reduced = reduced - load
    is_cut = np.where(reduced > 0, must_cut, may_cut)
    terms = [costs[is_cut], -2 * doubt.sum(keepdims=True)]
    for y, load in zip(rounded, loads, strict=True):
        terms += [(y * demands)[y != 0], -load[is_cut]]
    at_least = np.maximum(np.abs(reduced) * (1 - 4 * EPSILON) - 2 * doubt, 0)
    bound = _sum_rounded_down(np.concatenate(terms).tolist())
    return Certificate(bound, np.copysign(at_least, reduced), list(rounded))


def _with_exact_loads(
    rows: Cycles, demands: FloatArray, arc_count: int, duals: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Round the duals towards 0, to multiples of a power of two so large that no load rounds."""
    used, sizes = rows.only(duals != 0), np.abs(duals)
    largest = max(used.load(sizes[duals != 0], arc_count).max(), (sizes * demands).max(initial=0))
    exponent = math.frexp(largest)[1] - 52
    rounded = np.ldexp(np.trunc(np.ldexp(duals, -exponent)), exponent)
    return rounded, used.load(rounded[duals != 0], arc_count)


def _sum_rounded_down(terms: list[float]) -> Fraction:
    """To some 30 digits. `fsum` rounds only once, and a second pass finds what that lost."""
    rough = math.fsum(terms)
    rest = math.fsum([*terms, -rough])
    return Fraction(rough) + Fraction(rest and math.nextafter(rest, -math.inf))
