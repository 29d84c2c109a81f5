"""The one rule for ties: scores that differ only by rounding are equal, and the lowest id wins."""

import math
from collections.abc import Sequence
from fractions import Fraction

TOLERANCE = 1e-9


def lowest_tie(score: float) -> float:
    """The smallest score that still ties with this one."""
    is_exact = isinstance(score, Fraction) or math.isinf(score)
    return score if is_exact else score - TOLERANCE * abs(score)


def highest(scores: Sequence[float], count: int = 1) -> list[int]:
    """The ids of the `count` highest scores."""
    last = max(scores) if count == 1 else sorted(scores)[-count]
    floor = lowest_tie(last)
    candidates = [item for item, score in enumerate(scores) if score >= floor]
    clear = [item for item in candidates if lowest_tie(scores[item]) > last]
    tied = [item for item in candidates if lowest_tie(scores[item]) <= last]
    return (clear + tied)[:count]
