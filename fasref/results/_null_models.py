"""What the randomisation functions return."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fasref.core._digraph import FloatArray
from fasref.core._hints import Axes
from fasref.core._stored import Stored

from . import _upward


@dataclass(frozen=True, eq=False, repr=False)
class NullModelResult(Stored):
    """A statistic against its values on random matrices with the same margins.

    Attributes
    ----------
    observed : float or array
        The statistic of the input. The next five have its shape.
    mean : float or array
        Its mean over the samples.
    std : float or array
        Its standard deviation.
    z_score : float or array
        NaN where the statistic does not vary.
    p_greater : float or array
        The share of values at or above the observed one, which itself counts as one.
    p_less : float or array
        The share at or below it.
    samples : int
        The number of samples.
    rounds : int
        The global trades between two.
    null : array or None
        The sampled values of a scalar statistic.
    """

    observed: Any
    mean: Any
    std: Any
    z_score: Any
    p_greater: Any
    p_less: Any
    samples: int
    rounds: int
    null: FloatArray | None

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the null distribution with the observed value, or an array's z-scores.

        Parameters
        ----------
        ax : matplotlib.axes.Axes or None
            Where to draw. By default in a new figure.

        Returns
        -------
        matplotlib.axes.Axes
            Those drawn on.
        """
        return _upward.plots.draw_null(self, ax)

    def __repr__(self) -> str:
        if self.null is None:
            return f"<NullModelResult: arrays of {self.observed.shape}, {self.samples:,} samples>"
        return (
            f"<NullModelResult: observed {self.observed:.6g}, null {self.mean:.6g} ± "
            f"{self.std:.3g}, z {self.z_score:.3g}, p_greater {self.p_greater:.3g}, "
            f"p_less {self.p_less:.3g}, {self.samples:,} samples>"
        )


@dataclass(frozen=True, eq=False, repr=False)
class MixingTrace(Stored):
    """The share of the original entries that is left. A chain has mixed once it is level.

    Attributes
    ----------
    rounds : array
        The numbers of rounds at which it was measured.
    overall : array
        The share in the whole matrix.
    largest_row : array
        The share in the largest row.
    largest_column : array
        The share in the largest column.
    side : str
        The side that traded.
    sample_rounds : int
        The rounds that `global_curveball` takes by default.
    """

    rounds: NDArray[np.int64]
    overall: FloatArray
    largest_row: FloatArray
    largest_column: FloatArray
    side: str
    sample_rounds: int

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the three curves.

        Parameters
        ----------
        ax : matplotlib.axes.Axes or None
            Where to draw. By default in a new figure.

        Returns
        -------
        matplotlib.axes.Axes
            Those drawn on.
        """
        return _upward.plots.draw_trace(self, ax)

    def __repr__(self) -> str:
        return (
            f"<MixingTrace: after {self.rounds[-1]:,} rounds on {self.side}, "
            f"{self.overall[-1]:.1%} of the entries are left, {self.largest_row[-1]:.1%} of the "
            f"largest row and {self.largest_column[-1]:.1%} of the largest column>"
        )
