"""What the randomisation functions return."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fasref.core._digraph import FloatArray
from fasref.core._hints import Axes
from fasref.core._options import choice
from fasref.core._stored import Stored

from . import _upward


@dataclass(frozen=True, eq=False, repr=False)
class NullModelResult(Stored):
    """A statistic against its values on random matrices or graphs with the same degrees.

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
    axis : str or None
        "rows" or "columns", if the statistic compares the pairs of one side.
    labels : tuple or None
        For "cooccurrence", the names along both sides of the arrays.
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
    axis: str | None = None
    labels: tuple[Any, ...] | None = None

    def p_adjusted(self, alternative: str = "greater", method: str = "fdr") -> Any:
        """The p-values, adjusted for the number of tests.

        In a symmetric array each pair counts once, and the diagonal only where it varies.

        Parameters
        ----------
        alternative : {"greater", "less", "two-sided"}
            The tail to test. "two-sided" doubles the smaller one.
        method : {"fdr", "holm"}
            Benjamini and Hochberg's control of the false discovery rate, or Holm's of the chance
            of any false discovery.

        Returns
        -------
        float or array
            Of the statistic's shape, with NaN where there is no test.

        Raises
        ------
        ValueError
            An option is none of these.
        """
        choice("method", method, ("fdr", "holm"))
        if choice("alternative", alternative, ("greater", "less", "two-sided")) == "two-sided":
            p = np.minimum(2 * np.minimum(self.p_greater, self.p_less), 1)
        else:
            p = np.asarray(self.p_greater if alternative == "greater" else self.p_less)
        if p.ndim == 0:
            return float(p)
        is_symmetric = (
            p.ndim == 2
            and all(
                np.array_equal(table, table.T, equal_nan=True)
                for table in (self.p_greater, self.p_less)
            )
            and p.shape == p.T.shape
            and np.allclose(self.mean, self.mean.T, equal_nan=True)
        )
        is_test = ~np.isnan(p)
        if is_symmetric:
            is_fixed = (self.p_greater == 1) & (self.p_less == 1)
            is_test &= np.triu(is_test, 1) | np.diag(~is_fixed.diagonal())
        adjusted = np.full(p.shape, np.nan)
        adjusted[is_test] = _adjusted(p[is_test], method)
        return np.fmin(adjusted, adjusted.T) if is_symmetric else adjusted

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
        ending = f"{self.samples:,} samples" + f", pairs of {self.axis}" * bool(self.axis)
        if self.null is None:
            return f"<NullModelResult: arrays of {self.observed.shape}, {ending}>"
        return (
            f"<NullModelResult: observed {self.observed:.6g}, null {self.mean:.6g} ± "
            f"{self.std:.3g}, z {self.z_score:.3g}, p_greater {self.p_greater:.3g}, "
            f"p_less {self.p_less:.3g}, {ending}>"
        )


def _adjusted(p: FloatArray, method: str) -> FloatArray:
    order, ranks = np.argsort(p, kind="stable"), np.arange(1, len(p) + 1)
    if method == "holm":
        ascending = np.maximum.accumulate(p[order] * ranks[::-1])
    else:
        ascending = np.minimum.accumulate((p[order] * len(p) / ranks)[::-1])[::-1]
    return np.minimum(ascending, 1)[np.argsort(order)]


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
