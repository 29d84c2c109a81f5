"""The strengths of Bradley and Terry's model: i beats j with the odds exp(sᵢ − sⱼ)."""

import time
from collections.abc import Callable

import numpy as np

from fasref.core._comparisons import Comparisons
from fasref.core._digraph import Digraph, FloatArray
from fasref.core._kernels import Kernels

# Each item also wins and loses this often against one of strength 0. That keeps an unbeaten item's
# strength finite, and one that is rarely seen near the middle.
_PRIOR = 0.25
_MOST_STEPS, _LONGEST_STEP, _MOST_SOLVING_STEPS = 100, 2.0, 200
# Strengths are rounded, so that equal ones compare as equal.
_DECIMALS = 6


def strengths(kernels: Kernels, data: Comparisons, deadline: float) -> FloatArray:
    """By Newton's method. A draw counts as half a win for each side."""
    n, (first, second, drawn) = len(data.items), data._drawn
    winners, losers = np.r_[data._won[0], first, second], np.r_[data._won[1], second, first]
    counts, strength = np.r_[data._won[2], drawn / 2, drawn / 2], np.zeros(n)
    # Weights below 1 are shares of a result, which the prior must not drown.
    counts = counts / min(data._won[2].max(initial=0), 1) if len(data._won[2]) else counts
    # NumPy would widen the indices anew for each use.
    won, lost = winners.astype(np.intp), losers.astype(np.intp)
    for _ in range(_MOST_STEPS):
        surprise, own = _logistic(strength[lost] - strength[won]), _logistic(strength)
        pull = counts * surprise
        slope = np.bincount(won, pull, n) - np.bincount(lost, pull, n) + _PRIOR * (1 - 2 * own)
        curve, own_curve = pull * (1 - surprise), 2 * _PRIOR * own * (1 - own) + 1e-12
        links = Digraph(n, winners, losers, curve)
        step = _conjugate_gradients(
            lambda x, a=links, b=own_curve: kernels.laplacian_times(a, x) + b * x,  # type: ignore[misc]
            np.bincount(won, curve, n) + np.bincount(lost, curve, n) + own_curve,
            slope,
            deadline,
        )
        longest = np.abs(step).max(initial=0)
        strength += step / max(longest / _LONGEST_STEP, 1)
        if longest < 1e-9 or time.monotonic() > deadline:
            break
    return strength.round(_DECIMALS) + 0.0


def laplacian_times(graph: Digraph, values: FloatArray) -> FloatArray:
    """For each node, the weighted sum of how far its value lies above each neighbour's."""
    n, flows = (
        graph.node_count,
        graph.weights_or_ones() * (values[graph.tails] - values[graph.heads]),
    )
    leaving, entering = np.bincount(graph.tails, flows, n), np.bincount(graph.heads, flows, n)
    return np.subtract(leaving, entering, dtype=np.float64)


def _logistic(x: FloatArray) -> FloatArray:
    return 0.5 + 0.5 * np.tanh(x / 2)


def _conjugate_gradients(
    times: Callable[[FloatArray], FloatArray],
    diagonal: FloatArray,
    wanted: FloatArray,
    deadline: float,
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
        if time.monotonic() > deadline:
            break
    return x
