"""Checks of keyword options, and what `threads`, `seed` and `progress` turn into."""

from __future__ import annotations

import math
import os
import time
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from numbers import Real
from typing import Any, TypeAlias

import numpy as np

from ._digraph import MAX_SIZE
from ._hints import Generator
from ._labels import is_integer

Report: TypeAlias = Callable[[int, int], object]
Progress: TypeAlias = bool | Report | None
Seed: TypeAlias = int | np.integer | Generator | None

_SECONDS_BETWEEN_REPORTS = 0.05


def integer(name: str, value: Any, least: int = 0, most: int = MAX_SIZE) -> int:
    if not is_integer(value):
        raise TypeError(f"{name} must be an integer, not {value!r}")
    if not least <= value <= most:
        raise ValueError(f"{name} must be between {least} and {most:,}, not {value}")
    return int(value)


def real(name: str, value: Any, *, most: float = math.inf, positive: bool = False) -> float:
    """A finite number from 0 to `most`; with `positive`, 0 itself is refused."""
    if type(value) is not float and (not isinstance(value, Real) or isinstance(value, bool)):
        raise TypeError(f"{name} must be a number, not {value!r}")
    number = float(value)
    if not (math.isfinite(number) and 0 <= number <= most) or (positive and number == 0):
        lower = "above 0" if positive else "at least 0"
        upper = "finite" if most == math.inf else f"at most {most:g}"
        raise ValueError(f"{name} must be {lower} and {upper}, not {value}")
    return number


def choice(name: str, value: Any, allowed: Collection[str]) -> str:
    if not isinstance(value, str) or value not in allowed:
        raise ValueError(f"{name} must be one of {', '.join(allowed)}; not {value!r}")
    return value


def generator(seed: Seed) -> np.random.Generator:
    if seed is not None and not isinstance(seed, np.random.Generator):
        if not is_integer(seed):
            raise TypeError(f"seed must be an integer, a NumPy Generator or None, not {seed!r}")
        if seed < 0:
            raise ValueError(f"seed must not be negative, but is {seed}")
    return np.random.default_rng(seed)


def seed_word(seed: Seed) -> int:
    """The 64 bits from which a kernel derives all its randomness."""
    return _fixed_word(seed) if type(seed) is int else _word(seed)


def _word(seed: Seed) -> int:
    return int(generator(seed).integers(2**64, dtype=np.uint64))


# Making a generator takes as long as solving a small graph.
_fixed_word = lru_cache(maxsize=64)(_word)


def thread_count(threads: int | None) -> int:
    """The one place that settles how many threads a call uses."""
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    usable = usable or 1
    if threads is not None:
        # More would only cost memory, and OpenMP aborts the process if it cannot start them.
        return min(integer("threads", threads, 1), max(2 * usable, 8))
    wanted = os.environ.get("OMP_NUM_THREADS", "").split(",")[0].strip()
    return min(int(wanted), usable) if wanted.isdecimal() and int(wanted) > 0 else usable


def _ignore(done: int, total: int) -> None:
    """Report to nobody."""


@dataclass(frozen=True)
class Run:
    """How a kernel runs. No field changes its result."""

    threads: int = 1
    report: Report = _ignore
    # Takes a function that tells how things stand, for a bar to show.
    show: Callable[[Callable[[], str]], object] = lambda status: None

    def quietly(self) -> Run:
        return Run(self.threads)


class _Reporter:
    """Pass progress on some twenty times a second, never going backwards."""

    def __init__(self, callback: Report) -> None:
        self.callback = callback
        self.done, self.total, self.due = 0, 1, 0.0

    def __call__(self, done: int, total: int) -> None:
        self.done, self.total = min(max(done, self.done), total), total
        if (now := time.monotonic()) >= self.due:
            self.due = now + _SECONDS_BETWEEN_REPORTS
            self.callback(self.done, total)


@contextmanager
def running(threads: int | None, progress: Progress, task: str) -> Iterator[Run]:
    count = thread_count(threads)
    if progress is None or progress is False:
        yield Run(count)
    elif progress is True:
        statuses: list[Callable[[], str]] = [str]
        with _bar(task, lambda: statuses[-1]()) as draw, running(threads, draw, task) as run:
            yield Run(count, run.report, statuses.append)
    elif callable(progress):
        reporter = _Reporter(progress)
        yield Run(count, reporter)
        progress(reporter.total, reporter.total)
    else:
        raise TypeError(f"progress must be True, False or a callable, not {progress!r}")


@contextmanager
def _bar(task: str, status: Callable[[], str]) -> Iterator[Report]:
    from tqdm.auto import tqdm

    layout = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}{postfix}"
    with tqdm(desc=task, total=1, bar_format=layout, miniters=0) as bar:

        def draw(done: int, total: int) -> None:
            bar.total = total
            bar.set_postfix_str(status(), refresh=False)
            bar.update(done - bar.n)

        yield draw
