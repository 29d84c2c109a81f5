"""What the randomisation functions return."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .._digraph import FloatArray

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class NullModelResult:
    """A statistic against its values on random matrices with the same margins.

    The first six fields are floats, or arrays of the statistic's shape. `p_greater` is the share
    of values at or above the observed one, which itself counts as one. `z_score` is NaN where
    the statistic does not vary. `null` holds the sampled values of a scalar statistic.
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
        """Draw the null distribution with the observed value, or an array's z-scores."""
        from ..plots import _null_models

        return _null_models.draw_null(self, ax)

    def __repr__(self) -> str:
        if self.null is None:
            return f"<NullModelResult: arrays of {self.observed.shape}, {self.samples:,} samples>"
        return (
            f"<NullModelResult: observed {self.observed:.6g}, null {self.mean:.6g} ± "
            f"{self.std:.3g}, z {self.z_score:.3g}, p_greater {self.p_greater:.3g}, "
            f"p_less {self.p_less:.3g}, {self.samples:,} samples>"
        )


@dataclass(frozen=True, eq=False, repr=False)
class MixingTrace:
    """The share of the original entries that is left after each number of `rounds`.

    A chain has mixed once all three curves are level. `side` and `sample_rounds` are what
    `global_curveball` uses by default.
    """

    rounds: NDArray[np.int64]
    overall: FloatArray
    largest_row: FloatArray
    largest_column: FloatArray
    side: str
    sample_rounds: int

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the three curves."""
        from ..plots import _null_models

        return _null_models.draw_trace(self, ax)

    def __repr__(self) -> str:
        return (
            f"<MixingTrace: after {self.rounds[-1]:,} rounds on {self.side}, "
            f"{self.overall[-1]:.1%} of the entries are left, {self.largest_row[-1]:.1%} of the "
            f"largest row and {self.largest_column[-1]:.1%} of the largest column>"
        )
