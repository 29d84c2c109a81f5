"""The rows of the comparison, and the rule by which one counts as worse."""

from __future__ import annotations

import re
from fnmatch import fnmatchcase
from statistics import median
from typing import NamedTuple


class Kind(NamedTuple):
    """A row is measured again above the ratio `suspect`, and fails above `limit`.

    `noise` is the difference that means nothing, in the row's own unit.
    """

    benchmark: str
    limit: float
    suspect: float
    noise: float = 0.0


FIGURE = Kind("gated.Quality.track_figure", limit=1.0, suspect=float("inf"))
MEMORY = Kind("gated.Memory.track_own", limit=1.2, suspect=1.2, noise=300_000)
# The limit lies well below 1.3, so that a time which is 1.3 times as long fails in every run.
TIME = Kind("gated.Time.time_call", limit=1.2, suspect=1.1)
TWO_THREADS = Kind("gated.TwoThreads.time_call", limit=1.2, suspect=1.1)
SHARE = Kind("gated.TwoThreads.track_share", limit=1.2, suspect=1.15)
KINDS = FIGURE, MEMORY, TIME, TWO_THREADS, SHARE

TRAILER = "Accept-Regression"
_TRAILER_PARTS = re.compile(r"(\d+(?:\.\d+)?|inf)\s+(.+)")


class Row(NamedTuple):
    kind: Kind
    job: str
    figure: str = ""

    @property
    def parameter(self) -> str:
        return f"{self.job}: {self.figure}" if self.figure else self.job

    def __str__(self) -> str:
        return f"{self.kind.benchmark}({self.parameter!r})"


class Sample(NamedTuple):
    """What the base and the change gave in one turn. None stands for a failure."""

    before: float | None
    after: float | None


def summary(samples: list[Sample]) -> Sample:
    """The base's median, and that times the median ratio of the turns.

    The two values of a turn met the machine in the same state, so their ratio is far steadier
    than either of them.
    """
    if len(samples) == 1:
        return samples[0]
    before, after = (
        None if None in values else median(values) for values in zip(*samples, strict=True)
    )
    if not before or after is None:
        return Sample(before, after)
    return Sample(before, before * median(b / a for a, b in samples if a and b is not None))


def worsening(row: Row, value: Sample) -> float:
    """The factor by which the row got worse: 1 if it did not, and infinite if the job fails."""
    if value.after is None:
        return float("inf")
    if value.before is None or value.after <= value.before + row.kind.noise:
        return 1.0
    # A negated figure gets worse by coming nearer to 0.
    small, large = sorted([abs(value.before), abs(value.after)])
    return large / small if value.before * value.after > 0 else float("inf")


def is_well_formed(trailer: str) -> bool:
    return bool(_TRAILER_PARTS.fullmatch(trailer))


def accepted_factor(row: Row, trailers: list[str]) -> float:
    """What commits have accepted for this row, each by a trailer of a factor and a pattern."""
    factor = 1.0
    for parts in filter(None, map(_TRAILER_PARTS.fullmatch, trailers)):
        # Some heuristics have a star in their names, so a full name must not match others.
        is_full_name = parts[2].endswith("')")
        if parts[2] == str(row) or (not is_full_name and fnmatchcase(str(row), parts[2])):
            factor *= float(parts[1])
    return factor


def regressions(values: dict[Row, Sample], trailers: list[str]) -> dict[Row, float]:
    """The rows that fail, each with the factor by which it got worse."""
    worse = {}
    for row, value in values.items():
        factor = worsening(row, value)
        if row.kind is SHARE:
            # A faster kernel leaves a second thread less to gain, which is no loss.
            in_parallel = Row(TWO_THREADS, row.job)
            factor = min(factor, worsening(in_parallel, values[in_parallel]))
        if value.after is None or factor > row.kind.limit * accepted_factor(row, trailers):
            worse[row] = factor
    return worse
