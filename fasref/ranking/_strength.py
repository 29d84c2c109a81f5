"""The strengths of Bradley and Terry's model: i beats j with the odds exp(sᵢ − sⱼ)."""

import time
from collections.abc import Callable

import numpy as np

from fasref.core._comparisons import Comparisons
from fasref.core._digraph import FloatArray

# Each item also wins and loses this often against one of strength 0. That keeps an unbeaten item's
# strength finite, and one that is rarely seen near the middle.
_PRIOR = 0.25
_MOST_STEPS, _LONGEST_STEP, _MOST_SOLVING_STEPS = 100, 2.0, 200
# Strengths are rounded, so that equal ones compare as equal.
_DECIMALS = 6


def strengths(data: Comparisons, deadline: float) -> FloatArray:
    """By Newton's method. A draw counts as half a win for each side."""
    n, (first, second, drawn) = len(data.items), data._drawn
    winners, losers = np.r_[data._won[0], first, second], np.r_[data._won[1], second, first]
    counts, strength = np.r_[data._won[2], drawn / 2, drawn / 2], np.zeros(n)
    # Weights below 1 are shares of a result, which the prior must not drown.
    counts = counts / min(data._won[2].max(initial=0), 1) if len(data._won[2]) else counts

    def net(values: FloatArray) -> FloatArray:
        return np.subtract(
            np.bincount(winners, values, n), np.bincount(losers, values, n), dtype=np.float64
        )

    for _ in range(_MOST_STEPS):
        surprise, own = _logistic(strength[losers] - strength[winners]), _logistic(strength)
        slope = net(counts * surprise) + _PRIOR * (1 - 2 * own)
        curve, own_curve = counts * surprise * (1 - surprise), 2 * _PRIOR * own * (1 - own) + 1e-12
        step = _conjugate_gradients(
            lambda x, a=curve, b=own_curve: net(a * (x[winners] - x[losers])) + b * x,  # type: ignore[misc]
            np.bincount(winners, curve, n) + np.bincount(losers, curve, n) + own_curve,
            slope,
        )
        longest = np.abs(step).max(initial=0)
        strength += step / max(longest / _LONGEST_STEP, 1)
        if longest < 1e-9 or time.monotonic() > deadline:
            break
    return strength.round(_DECIMALS) + 0.0


def _logistic(x: FloatArray) -> FloatArray:
    return 0.5 + 0.5 * np.tanh(x / 2)


def _conjugate_gradients(
    times: Callable[[FloatArray], FloatArray], diagonal: FloatArray, wanted: FloatArray
) -> FloatArray:
    """Roughly the x for which times(x) is `wanted`."""
    x, rest, direction = np.zeros(len(wanted)), wanted, wanted / diagonal
    size = first_size = (rest * direction).sum()
    for _ in range(_MOST_SOLVING_STEPS):
        image = times(direction)
        if size <= 1e-6 * first_size or (bend := (direction * image).sum()) <= 0:
            break
        x, rest = x + size / bend * direction, rest - size / bend * image
        size, last_size = (rest * rest / diagonal).sum(), size
        direction = rest / diagonal + size / last_size * direction
    return x
