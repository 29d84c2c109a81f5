"""A ranking: the ranks that each item could have, and its record."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, PercentFormatter

from fasref.core._display import short_name
from fasref.results import Ranking

from ._style import CALM, MARKED, axes

_MOST_ITEMS, _ROW_HEIGHT = 40, 0.22


def draw_ranking(result: Ranking, ax: Axes | None) -> Axes:
    """The ranks if any is in doubt, and else the records."""
    items = result.order[:_MOST_ITEMS]
    ax = axes(ax, 7.5, 1.7 + _ROW_HEIGHT * len(items))
    is_open = any(result.ranges[item][0] < result.ranges[item][1] for item in items)
    if is_open or result.intervals is not None:
        _draw_ranks(result, items, is_open, ax)
    else:
        _draw_records(result, items, ax)
    names = [f"{short_name(item)}  {rank}" for rank, item in enumerate(items, 1)]
    ax.set_yticks(range(1, len(items) + 1), names, size=9, parse_math=False)
    ax.set_ylim(len(items) + 0.7, 0.3)
    ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, frameon=False, borderaxespad=0)
    first = f"; the first {len(items)}" * (len(items) < len(result))
    ax.set_title(result._summary() + first, size=10, pad=24)
    return ax


def _draw_ranks(result: Ranking, items: list[Any], is_open: bool, ax: Axes) -> None:
    ranks, last = np.arange(1, len(items) + 1), len(items)
    if result.intervals is not None:
        low, high = np.reshape([result.intervals[item] for item in items], (-1, 2)).T
        band = {"color": CALM, "linewidth": 9, "alpha": 0.25}
        ax.hlines(ranks, low - 0.3, high + 0.3, label="95% of resamples", **band)  # type: ignore[arg-type]
        last = max(last, high.max(initial=0))
    if is_open:
        best, worst = np.array([result.ranges[item] for item in items]).T
        wide, label = best < worst, "equally good orders" + ", at least" * (not result.ranges_exact)
        reach = (ranks - best)[wide], (worst - ranks)[wide]
        ax.errorbar(
            ranks[wide], ranks[wide], xerr=reach, fmt="none", color=MARKED, capsize=3, label=label
        )
        last = max(last, worst.max())
    ax.plot(ranks, ranks, "o", color=CALM, markersize=5, label="rank")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.set_xlabel("rank")
    ax.set_xlim(0.3, last + 0.7)


def _draw_records(result: Ranking, items: list[Any], ax: Axes) -> None:
    ranks = np.arange(1, len(items) + 1)
    records = np.array(
        [[by[i] for i in items] for by in (result.wins, result.draws, result.losses)]
    )
    shares = records / np.maximum(records.sum(axis=0), 1e-300)
    looks = (CALM, "won"), ("#c9ccd1", "drawn"), (MARKED, "lost")
    for share, end, (colour, name) in zip(shares, shares.cumsum(axis=0), looks, strict=True):
        ax.barh(ranks, share, 0.7, end - share, color=colour, label=name)
    for rank, total in enumerate(records.sum(axis=0), 1):
        ax.text(1.01, rank, f"of {total:,.10g}", va="center", size=8)
    ax.xaxis.set_major_formatter(PercentFormatter(1))
    ax.set_xlim(0, 1)
