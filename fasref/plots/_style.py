"""What all pictures share."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.lines import Line2D

from fasref.core._digraph import IdArray, Mask

# Told apart also by those who confuse red and green.
CALM, MARKED, FAINT = "#3b6ea5", "#d1410c", "#8a8f98"
_LONGEST_NAME = 28
_PIXELS = 400


def axes(ax: Axes | None, width: float = 7, height: float = 4.5) -> Axes:
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt

    return plt.subplots(figsize=(width, height), layout="constrained")[1]


def short_name(label: Any) -> str:
    text = " ".join(str(label).split())
    half = _LONGEST_NAME // 2
    return text if len(text) <= _LONGEST_NAME else f"{text[: half - 1]}…{text[-half:]}"


def legend_below(ax: Axes, lines: dict[str, dict[str, Any]], drop: float = 0.0) -> None:
    handles = [Line2D([], [], label=name, **style) for name, style in lines.items()]
    ax.legend(
        handles=handles, loc="upper center", bbox_to_anchor=(0.5, -drop), ncols=2, frameon=False
    )


def draw_matrix(
    ax: Axes, size: int, rows: IdArray, columns: IdArray, marked: Mask, names: tuple[str, str]
) -> None:
    """One dot for each arc, darker where many share a pixel. `names`: unmarked and marked."""
    side = max(min(size, _PIXELS), 1)
    pixel = rows.astype(np.int64) * side // max(size, 1) * side + columns.astype(
        np.int64
    ) * side // max(size, 1)
    top = np.log1p(np.bincount(pixel, minlength=1).max()) or 1.0
    image = np.ones((side * side, 3))
    for chosen, colour in ((~marked, CALM), (marked, MARKED)):
        count = np.bincount(pixel[chosen], minlength=side * side)
        ink = np.where(count > 0, 0.4 + 0.6 * np.log1p(count) / top, 0)[:, None]
        image = image * (1 - ink) + ink * np.array(to_rgb(colour))
    extent = (0, max(size, 1), max(size, 1), 0)
    ax.imshow(image.reshape(side, side, 3).clip(0, 1), extent=extent, interpolation="nearest")
    dot = {"marker": "s", "linestyle": ""}
    legend_below(ax, {names[0]: dot | {"color": CALM}, names[1]: dot | {"color": MARKED}}, 0.08)
