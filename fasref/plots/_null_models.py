"""A null distribution, and a chain's mixing."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from fasref.core._display import short_name
from fasref.results import MixingTrace, NullModelResult

from ._style import CALM, FAINT, MARKED, axes

_MOST_NAMES = 40


def draw_null(result: NullModelResult, ax: Axes | None) -> Axes:
    ax = axes(ax)
    if result.null is None:
        scores = np.atleast_2d(result.z_score)
        scores = scores.reshape(len(scores), -1) if scores.size else np.full((1, 1), np.nan)
        reach = max(float(np.abs(scores[np.isfinite(scores)]).max(initial=0)), 2)
        ax.set_facecolor("#dddddd")
        image = ax.imshow(scores, cmap="RdBu_r", vmin=-reach, vmax=reach, aspect="auto")
        ax.figure.colorbar(image, ax=ax, label="z-score (grey: does not vary)")
        if result.labels and len(result.labels) <= _MOST_NAMES:
            names = [short_name(label) for label in result.labels]
            ax.set_xticks(range(len(names)), names, rotation=90, fontsize="small", parse_math=False)
            ax.set_yticks(range(len(names)), names, fontsize="small", parse_math=False)
        ax.set_title(f"Observed against {result.samples:,} samples")
        return ax
    values = result.null[np.isfinite(result.null)]
    bins = int(np.clip(np.sqrt(len(values)), 1, 60))
    is_flat = not len(values) or np.ptp(values) <= 1e-9 * np.abs(values).max()
    middle = result.observed if np.isfinite(result.observed) else 0
    span = (middle - 0.5, middle + 0.5) if is_flat else None
    ax.hist(values, bins, range=span, color=CALM, label=f"{result.samples:,} samples")
    ax.axvline(result.observed, color=MARKED, linewidth=2, label=f"observed: {result.observed:.6g}")
    title = f"z = {result.z_score:.3g}, p (greater) = {result.p_greater:.3g}"
    title += f", p (less) = {result.p_less:.3g}"
    ax.set(xlabel="statistic", ylabel="samples", title=title)
    ax.margins(y=0.2)
    ax.legend(loc="upper center", ncols=2, framealpha=1)
    return ax


def draw_trace(trace: MixingTrace, ax: Axes | None) -> Axes:
    ax = axes(ax)
    ax.plot(trace.rounds, trace.overall, color="black", label="all entries")
    ax.plot(trace.rounds, trace.largest_row, color=CALM, label="largest row")
    ax.plot(trace.rounds, trace.largest_column, color=MARKED, label="largest column")
    ax.axvline(
        trace.sample_rounds,
        color=FAINT,
        linestyle=":",
        label=f"default: {trace.sample_rounds:,} rounds",
    )
    ax.set_xscale("symlog", linthresh=1, linscale=0.3)
    ax.yaxis.set_major_formatter(PercentFormatter(1))
    ax.set(xlabel=f"rounds on {trace.side}", ylabel="original entries left", ylim=(0, 1.03))
    ax.set(xlim=(0, None), title="Mixing of the Curveball chain")
    ax.legend(frameon=False)
    return ax
