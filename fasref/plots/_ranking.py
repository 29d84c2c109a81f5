"""A ranking: each item's interval, or its record."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, PercentFormatter

from fasref.core._display import short_name
from fasref.results import Ranking

from ._style import CALM, MARKED, axes

_MOST_ITEMS, _ROW_HEIGHT = 40, 0.22


def draw_ranking(result: Ranking, ax: Axes | None) -> Axes:
    items = result.order[:_MOST_ITEMS]
    ax, ranks = axes(ax, 7.5, 1.7 + _ROW_HEIGHT * len(items)), np.arange(1, len(items) + 1)
    if result.intervals is not None:
        low, high = np.reshape([result.intervals[item] for item in items], (-1, 2)).T
        ax.hlines(
            ranks,
            low - 0.3,
            high + 0.3,
            color=CALM,
            linewidth=5,
            alpha=0.45,
            label="95% of resamples",
        )
        ax.plot(ranks, ranks, "o", color=CALM, markersize=5, label="rank")
        ax.xaxis.set_major_locator(MaxNLocator(integer=True))
        ax.set_xlabel("rank")
        ax.set_xlim(0.3, max(high, default=1) + 0.7)
    else:
        records = np.array(
            [[by[i] for i in items] for by in (result.wins, result.draws, result.losses)]
        )
        shares = records / np.maximum(records.sum(axis=0), 1e-300)
        for share, end, colour, name in zip(
            shares,
            shares.cumsum(axis=0),
            (CALM, "#c9ccd1", MARKED),
            ("won", "drawn", "lost"),
            strict=True,
        ):
            ax.barh(ranks, share, 0.7, end - share, color=colour, label=name)
        for rank, total in enumerate(records.sum(axis=0), 1):
            ax.text(1.01, rank, f"of {total:,.10g}", va="center", size=8)
        ax.xaxis.set_major_formatter(PercentFormatter(1))
        ax.set_xlim(0, 1)
    names = [f"{short_name(item)}  {rank}" for rank, item in enumerate(items, 1)]
    ax.set_yticks(ranks, names, size=9, parse_math=False)
    ax.set_ylim(len(items) + 0.7, 0.3)
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, frameon=False, borderaxespad=0)
    first = f"; the first {len(items)}" * (len(items) < len(result))
    ax.set_title(result._summary() + first, size=10, pad=24)
    return ax
