"""The mean, the spread and the tails of a statistic over some samples."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from fasref.core._digraph import FloatArray

# A value this close to the observed one, relatively, is equal to it: sums round by their order.
_TOLERANCE = 1e-12


class Summary(NamedTuple):
    samples: int
    mean: FloatArray
    squared_deviations: FloatArray
    at_least: FloatArray
    at_most: FloatArray

    @classmethod
    def of(cls, values: FloatArray, observed: FloatArray) -> Summary:
        """`values` has a first axis of samples."""
        slack = _TOLERANCE * np.nan_to_num(np.abs(observed), posinf=0)
        unknown = np.where(np.isnan(values).any(axis=0) | np.isnan(observed), np.nan, 0.0)
        tails = (values >= observed - slack).sum(axis=0), (values <= observed + slack).sum(axis=0)
        with np.errstate(invalid="ignore"):
            # Counted from the first, equal values have no deviation at all.
            base = np.where(np.isfinite(values[0]), values[0], 0)
            mean = base + (values - base).mean(axis=0)
            deviations = ((values - mean) ** 2).sum(axis=0)
        return cls(len(values), mean, deviations, unknown + tails[0], unknown + tails[1])

    def merge(self, other: Summary) -> Summary:
        """Chan, Golub and LeVeque's update, which does not cancel."""
        samples, gap = self.samples + other.samples, other.mean - self.mean
        between = gap**2 * (self.samples * other.samples / samples)
        return Summary(
            samples,
            self.mean + gap * (other.samples / samples),
            self.squared_deviations + other.squared_deviations + between,
            self.at_least + other.at_least,
            self.at_most + other.at_most,
        )

    def figures(self, observed: FloatArray) -> list[Any]:
        """The first six fields of a `NullModelResult`."""
        with np.errstate(all="ignore"):
            std = np.sqrt(self.squared_deviations / np.float64(self.samples - 1))
            varies = std > _TOLERANCE * np.abs(self.mean)
            z_score = np.where(varies, (observed - self.mean) / std, np.nan)
        p_values = [(1 + n) / (1 + self.samples) for n in (self.at_least, self.at_most)]
        figures = [observed, self.mean, std, z_score, *p_values]
        return figures if observed.ndim else [float(figure) for figure in figures]
