"""What all pictures share."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.lines import Line2D

from fasref.core._digraph import FloatArray, IdArray, Mask

# Told apart also by those who confuse red and green.
CALM, MARKED, FAINT = "#3b6ea5", "#d1410c", "#8a8f98"
_PIXELS = 400


def axes(ax: Axes | None, width: float = 7, height: float = 4.5) -> Axes:
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt

    return plt.subplots(figsize=(width, height), layout="constrained")[1]


def legend_below(ax: Axes, lines: dict[str, dict[str, Any]], drop: float = 0.0) -> None:
    handles = [Line2D([], [], label=name, **style) for name, style in lines.items()]
    ax.legend(
        handles=handles, loc="upper center", bbox_to_anchor=(0.5, -drop), ncols=2, frameon=False
    )


def matrix_image(size: int, rows: IdArray, columns: IdArray, marked: Mask) -> FloatArray:
    """One dot for each arc, darker where many share a pixel."""
    side = max(min(size, _PIXELS), 1)
    pixel = rows.astype(np.int64) * side // max(size, 1) * side + columns.astype(
        np.int64
    ) * side // max(size, 1)
    top = np.log1p(np.bincount(pixel, minlength=1).max()) or 1.0
    image = np.ones((side * side, 3))
    for chosen, colour in ((~marked, CALM), (marked, MARKED)):
        count = np.bincount(pixel[chosen], minlength=side * side)
        ink = np.where(count > 0, 0.55 + 0.45 * np.log1p(count) / top, 0)[:, None]
        image = image * (1 - ink) + ink * np.array(to_rgb(colour))
    return image.reshape(side, side, 3).clip(0, 1)


def draw_matrix(
    ax: Axes, size: int, rows: IdArray, columns: IdArray, marked: Mask, names: tuple[str, str]
) -> None:
    """`names` are those of the unmarked and the marked arcs."""
    extent = (0, max(size, 1), max(size, 1), 0)
    ax.imshow(matrix_image(size, rows, columns, marked), extent=extent, interpolation="nearest")
    dot = {"marker": "s", "linestyle": ""}
    legend_below(ax, {names[0]: dot | {"color": CALM}, names[1]: dot | {"color": MARKED}}, 0.08)
