"""A call that users make, and the ways to measure it."""

from __future__ import annotations

import ctypes
import gc
import re
import sys
import tracemalloc
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from importlib import import_module
from inspect import signature
from pathlib import Path
from time import perf_counter
from typing import Any

from ._inputs import IS_QUICK

# asv takes every rise for a regression, so a figure that should be high is negated.
FIGURES: dict[str, Callable[[Any], float]] = {
    "cost": lambda result: result.cost,
    "lower bound, negated": lambda result: -result.lower_bound,
    "modularity, negated": lambda result: -result.modularity,
    "value, negated": lambda result: -result,
}
TINY = 30
# Adding the same floats in another order changes only the digits behind these.
_DIGITS = 12
_SHORTEST_SAMPLE_SECONDS = 0.02
_PR_SET_THP_DISABLE = 41


@dataclass(frozen=True)
class Job:
    """`function` is a public name, a key of `HEURISTICS`, or a function of the benchmarks.

    `inputs` builds its arguments from a size. `fasref_fast` runs at `size`, and the two packages
    are compared at `reference_size`.
    """

    function: str | Callable[..., Any]
    inputs: Callable[[int], tuple[Any, ...]]
    size: int
    reference_size: int | None = None
    options: Mapping[str, Any] = field(default_factory=dict)
    figures: tuple[str, ...] = ()
    # For a job that starts a process: the same work in this process, where its memory shows.
    in_process: Callable[..., Any] | None = None

    def function_of(self, package: str) -> Callable[..., Any]:
        if callable(self.function):
            return self.function
        module = import_module(package)
        return module.HEURISTICS.get(self.function) or getattr(module, self.function)

    @property
    def is_threaded(self) -> bool:
        return "threads" in signature(self.function_of("fasref_fast")).parameters


class Trial:
    """A job with its input built, in the current folder if that is a file."""

    def __init__(self, job: Job, package: str = "fasref_fast", size: int | None = None) -> None:
        self.job = job
        self.function = job.function_of(package)
        self.arguments = job.inputs(TINY if IS_QUICK else size or job.size)

    def call_on(self, threads: int) -> Callable[[], Any]:
        taken = signature(self.function).parameters
        offered = {"threads": threads, "seed": 1}
        options = {name: value for name, value in offered.items() if name in taken}
        return partial(self.function, *self.arguments, **options, **self.job.options)

    def figures(self) -> dict[str, float]:
        result = self.call_on(1)()
        return {name: float(f"{FIGURES[name](result):.{_DIGITS}g}") for name in self.job.figures}

    def seconds(self, threads: int) -> float:
        """One sample: the mean of as many calls as the clock needs."""
        call, calls, start = self.call_on(threads), 0, perf_counter()
        while not calls or perf_counter() - start < _SHORTEST_SAMPLE_SECONDS:
            call()
            calls += 1
        return (perf_counter() - start) / calls

    def own_bytes(self) -> int:
        """The most memory that the call holds at once, beyond what was there before it.

        Tracing sees all that Python and NumPy ask for. Only the resident size sees C++ and HiGHS.
        """
        local = self.job.in_process
        call = partial(local, *self.arguments) if local else self.call_on(2)
        call()  # Modules that it loads and threads that it starts are not its own.
        return max(_resident_growth(call), _traced_peak(call))


def _traced_peak(call: Callable[[], object]) -> int:
    gc.collect()
    tracemalloc.start()
    try:
        call()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def _resident_growth(call: Callable[[], object]) -> int:
    """Linux can reset a process's peak. Elsewhere this is 0, which leaves the traced figure."""
    if sys.platform != "linux":
        return 0
    libc = ctypes.CDLL(None)
    gc.collect()
    # Freed pages that are still resident would be used again unseen.
    if hasattr(libc, "malloc_trim"):
        libc.malloc_trim(0)
    # Huge pages would make the figure jump by 2 MB at a time.
    libc.prctl(_PR_SET_THP_DISABLE, 1, 0, 0, 0)
    try:
        Path("/proc/self/clear_refs").write_text("5")
        before = _resident_peak()
        call()
        return _resident_peak() - before
    finally:
        libc.prctl(_PR_SET_THP_DISABLE, 0, 0, 0, 0)


def _resident_peak() -> int:
    (kilobytes,) = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
    return 1024 * int(kilobytes)
