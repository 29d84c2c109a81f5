"""Summaries of a statistic over a chain's samples, which add up in a fixed order."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import reduce
from itertools import islice
from typing import Any

import numpy as np

from fasref.core._digraph import FloatArray
from fasref.core._options import Run
from fasref.core._rows import Rows

from ._chain import Chain

# A value this close to the observed one, relatively, is equal to it: sums round by their order.
_TOLERANCE = 1e-12


@dataclass(frozen=True)
class Summary:
    count: int
    mean: FloatArray
    squared_deviations: FloatArray
    at_least: FloatArray
    at_most: FloatArray
    scalars: list[float]

    def merge(self, other: Summary) -> Summary:
        """Chan, Golub and LeVeque's update, which does not cancel."""
        count, gap = self.count + other.count, other.mean - self.mean
        between = gap**2 * (self.count * other.count / count)
        self.scalars.extend(other.scalars)
        return Summary(
            count,
            self.mean + gap * (other.count / count),
            self.squared_deviations + other.squared_deviations + between,
            self.at_least + other.at_least,
            self.at_most + other.at_most,
            self.scalars,
        )


class NullModel:
    """All that a worker needs, in one picklable object."""

    def __init__(
        self, chain: Chain, statistic: Callable[[Any], Any], restore: Callable[[Rows], Any] | None
    ) -> None:
        self.chain, self.statistic, self.restore = chain, statistic, restore
        self.observed = self.measure(chain.matrix.with_cells(chain.matrix.cells.copy()))

    def measure(self, matrix: Rows) -> FloatArray:
        value = self.statistic(matrix if self.restore is None else self.restore(matrix))
        value = np.asarray(value.toarray() if hasattr(value, "toarray") else value)
        if value.dtype.kind not in "biuf":
            raise TypeError(f"the statistic must return real numbers, not {value.tolist()!r}")
        return value.astype(np.float64)

    def summaries(self, seed: int, count: int, run: Run) -> Iterator[Summary]:
        slack = _TOLERANCE * np.nan_to_num(np.abs(self.observed), posinf=0)
        for sample in islice(self.chain.samples(seed, run), count):
            value = self.measure(sample)
            if value.shape != self.observed.shape:
                raise ValueError(
                    f"the statistic has the shape {self.observed.shape} on the observed matrix, "
                    f"but {value.shape} on a sample"
                )
            zero = np.where(np.isnan(value) | np.isnan(self.observed), np.nan, 0.0)
            at_least, at_most = value >= self.observed - slack, value <= self.observed + slack
            scalars = [] if value.ndim else [float(value)]
            yield Summary(1, value, zero, zero + at_least, zero + at_most, scalars)

    def summarise(self, seed: int, count: int, threads: int) -> Summary:
        return reduce(Summary.merge, self.summaries(seed, count, Run(threads)))

    def fields(self, summary: Summary) -> list[Any]:
        """Those of a `NullModelResult`."""
        with np.errstate(all="ignore"):
            std = np.sqrt(summary.squared_deviations / np.float64(summary.count - 1))
            varies = std > _TOLERANCE * np.abs(summary.mean)
            z_score = np.where(varies, (self.observed - summary.mean) / std, np.nan)
        p_values = [(1 + n) / (1 + summary.count) for n in (summary.at_least, summary.at_most)]
        figures: list[Any] = [self.observed, summary.mean, std, z_score, *p_values]
        is_scalar = self.observed.ndim == 0
        figures = [float(figure) for figure in figures] if is_scalar else figures
        null = np.array(summary.scalars) if is_scalar else None
        return [*figures, summary.count, self.chain.rounds, null]
