"""The cost and the time of several methods on one graph."""

from __future__ import annotations

from collections.abc import Sequence

import matplotlib.pyplot as plt
from matplotlib.figure import Figure

from fasref.core._display import short_number

from ._style import CALM, FAINT, MARKED


def draw(results: Sequence[tuple[str, float, float]], lower_bound: float) -> Figure:
    """`results` are (method, cost, seconds), cheapest first. Numbers tie the panels together."""
    height = max(4.5, 0.26 * len(results) + 1.2)
    figure, (bars, dots) = plt.subplots(1, 2, figsize=(12, height), layout="constrained")
    names, costs, seconds = zip(*results, strict=True)
    # Marked are those that no other method beats in both cost and time.
    colours = [MARKED if t <= min(seconds[: n + 1]) else CALM for n, t in enumerate(seconds)]
    drawn = bars.barh([f"{name}  {n:2}" for n, name in enumerate(names, 1)], costs, color=colours)
    bars.bar_label(drawn, [short_number(cost) for cost in costs], padding=3, size=8)
    bars.set(
        xlabel="cost",
        ylim=(len(names) - 0.4, -0.6),
        title="Orange: none is both cheaper and faster",
    )
    bars.margins(x=0.12)
    dots.scatter(seconds, costs, s=150, c=colours, edgecolors="white")
    for number, point in enumerate(zip(seconds, costs, strict=True), 1):
        dots.annotate(str(number), point, ha="center", va="center_baseline", size=7, color="white")
    dots.axhline(lower_bound, color=FAINT, linestyle=":", label="lower bound", zorder=0)
    dots.set(xscale="log", xlabel="seconds", ylabel="cost", title="Cost against time")
    dots.legend(frameon=False)
    return figure
