"""A feedback arc set: each tangle by itself, in layers or as its matrix in the result's order."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import FancyArrowPatch, Rectangle
from matplotlib.path import Path

from fasref.core._display import counted, short_name
from fasref.layout._drawing import BOX_HEIGHT, Point, drawing_of
from fasref.layout._tangles import Tangle, tangles_of, without_prefix
from fasref.results import FeedbackArcSet

from ._style import CALM, FAINT, MARKED, axes, legend_below, matrix_image

# A graph this small is drawn whole.
_FEW_NODES, _MOST_TANGLES = 16, 12
# In inches. A matrix has a name on each row if they fit, and else on some of those with a cut.
_CELL, _WIDEST_MATRIX, _NAME_ROOM, _SMALL_LETTER, _CAPTION, _PAGE = (
    0.125,
    11.0,
    0.11,
    0.058,
    0.35,
    11,
)
_FOOT = 0.25
_STYLES: dict[str, dict[str, Any]] = {
    "kept": {"color": FAINT, "linewidth": 1.0},
    "cut": {"color": MARKED, "linewidth": 1.7, "linestyle": (0, (3, 1.2))},
}


class _Panel:
    def __init__(self, tangle: Tangle, labels: tuple[Any, ...], is_whole: bool) -> None:
        names = [str(labels[node]) for node in tangle.nodes]
        prefix, names = ("", names) if is_whole else without_prefix(names)
        self.tangle, self.names = tangle, [short_name(name) for name in names]
        self.caption = f"{len(names):,} nodes" + f" in {short_name(prefix)}" * bool(prefix)
        self.caption = "" if is_whole else f"{self.caption}, {counted(tangle.cut_count, 'arc')} cut"
        self.drawing = drawing_of(tangle, self.names) if tangle.fits_layers else None
        self.side = min(_CELL * len(names), _WIDEST_MATRIX)
        self.margin = _SMALL_LETTER * max(map(len, self.names)) + 0.15
        if not self.drawing:
            self.caption += (
                "; a row has arcs to its columns, and the red cut lies below the diagonal"
            )
        width, height = (
            self.drawing.size
            if self.drawing
            else (self.side + self.margin, self.side + self.margin + _FOOT)
        )
        self.size = (
            max(width, 0.07 * len(self.caption)) + 0.3,
            height + _CAPTION * bool(self.caption),
        )

    def draw(self, ax: Axes, x: float, top: float, zoom: float) -> None:
        """Below the point (x, top). `zoom` is a factor on the size of text."""
        if self.caption:
            ax.text(x + 0.1, top - 0.2, self.caption, size=9 * zoom, color="#444", parse_math=False)
        draw = self._layers if self.drawing else self._matrix
        draw(ax, x, top - self.size[1], {"parse_math": False, "zorder": 4}, zoom)

    def _layers(self, ax: Axes, x: float, y: float, text: dict[str, Any], zoom: float) -> None:
        assert self.drawing is not None
        for name, width, (dx, dy) in zip(
            self.names, self.drawing.widths, self.drawing.centres, strict=True
        ):
            corner = x + dx - width / 2, y + dy - BOX_HEIGHT / 2
            ax.add_patch(Rectangle(corner, width, BOX_HEIGHT, fc="#eef3f9", ec=CALM, zorder=3))
            ax.text(x + dx, y + dy, name, ha="center", va="center", size=9 * zoom, **text)
        for (*_, is_kept), curve in zip(self.tangle.arcs, self.drawing.curves, strict=True):
            _arrow(ax, [(x + dx, y + dy) for dx, dy in curve], is_kept)

    def _matrix(self, ax: Axes, x: float, y: float, text: dict[str, Any], zoom: float) -> None:
        n, (tails, heads, is_kept) = len(self.names), np.transpose(self.tangle.arcs)
        y += _FOOT
        left, top, cell = x + self.margin, y + self.side, self.side / n
        image = matrix_image(n, tails, heads, is_kept == 0)
        ax.imshow(image, extent=(left, left + self.side, y, top), interpolation="nearest")
        ax.add_patch(Rectangle((left, y), self.side, self.side, fill=False, ec=FAINT, lw=0.6))
        lines = [[(left, top), (left + self.side, y)]]
        for side, ends in enumerate((tails, heads)):
            cut = set(ends[is_kept == 0].tolist())
            last = -math.inf
            for place in range(n) if cell >= _NAME_ROOM else sorted(cut):
                if (along := (place + 0.5) * cell) < last + 0.99 * _NAME_ROOM:
                    continue
                last = along
                style: dict[str, Any] = text | {
                    "size": 7 * zoom,
                    "color": MARKED if place in cut else "#333",
                }
                if side:
                    ax.text(
                        left + along,
                        top + 0.05,
                        self.names[place],
                        ha="center",
                        rotation=90,
                        **style,
                    )
                else:
                    ax.text(
                        left - 0.05,
                        top - along,
                        self.names[place],
                        ha="right",
                        va="center",
                        **style,
                    )
                if place in cut and len(cut) < 60:
                    ends_at = (left + along, y) if side else (left + along, top - along)
                    lines.append([(left + along, top) if side else (left, top - along), ends_at])
        ax.add_collection(LineCollection(lines, colors=FAINT, linewidths=0.4, alpha=0.4))


def draw_cut(result: FeedbackArcSet, given: Axes | None) -> Axes:
    graph = result._graph
    is_whole = graph.node_count <= _FEW_NODES
    tangles = tangles_of(result, is_whole)
    if not tangles:
        is_whole, tangles = True, tangles_of(result, True)
    panels = [_Panel(tangle, graph.nodes, is_whole) for tangle in tangles[:_MOST_TANGLES]]
    corners, width, height = _on_shelves([panel.size for panel in panels])
    ax = axes(given, max(width + 0.2, 6), height + 1)
    ax.set_axis_off()
    scale = min(np.divide(ax.get_window_extent().size, (width, height))) / ax.figure.dpi
    for panel, (x, top) in zip(panels, corners, strict=True):
        panel.draw(ax, x, top, 1 if given is None else min(scale, 1.2))
    ax.set(xlim=(0, width), ylim=(-height, 0), aspect="equal")
    squares = {
        name: {"color": c, "marker": "s", "linestyle": ""}
        for name, c in (("kept", CALM), ("cut", MARKED))
    }
    legend_below(ax, _STYLES if any(panel.drawing for panel in panels) else squares)
    shown = f"\nthe largest {len(panels)} of {len(tangles):,} tangles" * (
        len(panels) < len(tangles)
    )
    ax.set_title(f"Cut {result._summary()}{shown}")
    return ax


def _on_shelves(sizes: list[Point]) -> tuple[list[Point], float, float]:
    """The upper left corners of panels that stand in rows, and the width and height of all."""
    limit = max([_PAGE, math.sqrt(sum(w * h for w, h in sizes)), *(w for w, _ in sizes)])
    corners, x, top, width, height = [], 0.0, 0.0, 0.1, 0.1
    for w, h in sizes:
        if x + w > limit:
            x, top = 0.0, -height
        corners.append((x, top))
        x += w
        width, height = max(width, x), max(height, h - top)
    return corners, width, height


def _arrow(ax: Axes, curve: list[Point], is_kept: bool) -> None:
    style = _STYLES["kept" if is_kept else "cut"]
    path = Path(curve, [Path.MOVETO, *[Path.CURVE4] * (len(curve) - 1)])
    ax.add_patch(
        FancyArrowPatch(path=path, arrowstyle="-", fill=False, zorder=2 - is_kept, **style)
    )
    (x0, y0), (x1, y1) = curve[-2:]
    step = 0.01 / (abs(x1 - x0) + abs(y1 - y0))
    start = (x1 - (x1 - x0) * step, y1 - (y1 - y0) * step)
    tip = {"arrowstyle": "-|>", "mutation_scale": 9, "shrinkA": 0, "shrinkB": 0, "zorder": 2.5}
    ax.add_patch(FancyArrowPatch(start, (x1, y1), color=style["color"], **tip))  # type: ignore[arg-type]
