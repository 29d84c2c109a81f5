"""What the papers take for granted."""

from collections.abc import Callable, Generator, Mapping
from typing import Any, TypeAlias, TypeVar

from fasref.core import _ties

Node: TypeAlias = Any
# A float or a Fraction. Functions that make numbers take `one`, which is 1.0 or Fraction(1).
Number: TypeAlias = Any
# By node or by arc id.
Scores: TypeAlias = dict[Any, Number]
Weight: TypeAlias = Callable[[int], Number]
Choice: TypeAlias = Callable[[Scores], list[int]]

_Result = TypeVar("_Result")


def result_of(steps: Generator[Any, None, _Result]) -> _Result:
    """Run an algorithm through all its steps, and return what it returns."""
    while True:
        try:
            next(steps)
        except StopIteration as end:
            return end.value


def unweighted(arc: int) -> int:
    return 1


def highest(scores: Mapping[int, Number], count: int = 1) -> list[int]:
    """The papers leave ties open. Scores that differ by rounding tie, and the lowest id wins."""
    arcs = sorted(scores)
    return [arcs[place] for place in _ties.highest([scores[arc] for arc in arcs], count)]
