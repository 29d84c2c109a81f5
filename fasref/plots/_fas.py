"""A feedback arc set: in layers if the graph is small, else as the reordered matrix."""

from __future__ import annotations

from collections import Counter
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch, Rectangle
from matplotlib.path import Path

from fasref.core._digraph import positions_in
from fasref.results import FeedbackArcSet

from ._layers import layered
from ._style import CALM, FAINT, MARKED, axes, draw_matrix, legend_below, short_name

_MOST_NODES, _MOST_ARCS = 70, 160
# In inches, at a font size of 9.
_LETTER, _BOX_HEIGHT, _LAYER_GAP, _GAP, _FITS_A_PAGE = 0.075, 0.24, 0.38, 0.16, 10
_STYLES: dict[str, dict[str, Any]] = {
    "kept": {"color": FAINT, "linewidth": 1.0},
    "cut": {"color": MARKED, "linewidth": 1.7, "linestyle": (0, (3, 1.2))},
}

_Point = tuple[float, float]


def draw_cut(result: FeedbackArcSet, ax: Axes | None) -> Axes:
    graph = result._graph._digraph()
    if graph.node_count <= _MOST_NODES and graph.arc_count <= _MOST_ARCS:
        ax = _draw_layers(result, ax)
    else:
        ax, place = axes(ax, 7, 7.4), positions_in(result._order)
        rows, columns = place[graph.tails], place[graph.heads]
        draw_matrix(ax, graph.node_count, rows, columns, ~result._is_kept, ("kept", "cut"))
        ax.set(xlabel="place of the head in the order", ylabel="place of the tail in the order")
    ax.set_title(f"Cut {result._summary()}")
    return ax


class _Placement:
    """Points are (across, along) the flow, which runs down, or to the right if `sideways`."""

    def __init__(
        self, order: list[int], arcs: list[tuple[int, int]], widths: list[float], sideways: bool
    ) -> None:
        self.sideways = sideways
        self.sizes = [(_BOX_HEIGHT, w) if sideways else (w, _BOX_HEIGHT) for w in widths]
        layout = layered(order, arcs, [across + _GAP for across, _ in self.sizes])
        depth = np.zeros(max(layout.layer, default=0) + 1)
        np.maximum.at(depth, layout.layer[: len(widths)], [along for _, along in self.sizes])
        centre = np.cumsum(depth + _LAYER_GAP * (1 + sideways)) - depth / 2
        self.points = list(zip(layout.x.tolist(), centre[layout.layer].tolist(), strict=True))
        self.routes, self.depths = layout.routes, depth[layout.layer].tolist()
        page = np.reshape([self.on_page(point) for point in self.points] or [(0, 0)], (-1, 2))
        margin = np.array([max(widths, default=0) / 2 + 0.3, 0.3])
        self.low, self.high = page.min(axis=0) - margin, page.max(axis=0) + margin
        self.extent = self.high - self.low

    def on_page(self, point: _Point) -> _Point:
        return (point[1], -point[0]) if self.sideways else (point[0], -point[1])

    def stops(self) -> list[list[_Point]]:
        """Each route runs straight through its layers, and meets its boxes beside the others."""
        stops = [
            [
                (self.points[p][0], self.points[p][1] + side * self.depths[p] / 2)
                for p in route
                for side in (-1, 1)
            ]
            for route in self.routes
        ]
        for end, inner, side in ((0, 1, 1), (-1, -2, -1)):
            total, placed = Counter(route[end] for route in self.routes), Counter[int]()
            for number in sorted(
                range(len(stops)), key=lambda n: self.points[self.routes[n][inner]]
            ):
                node = self.routes[number][end]
                (across, along), (breadth, depth) = self.points[node], self.sizes[node]
                placed[node] += 1
                across += breadth * (placed[node] / (total[node] + 1) - 0.5)
                stops[number][end] = across, along + side * depth / 2
                stops[number][inner] = across, stops[number][inner][1] + side * 0.01
        return stops


def _draw_layers(result: FeedbackArcSet, given: Axes | None) -> Axes:
    graph, place = result._graph._digraph(), positions_in(result._order)
    names = [short_name(label) for label in result._graph.nodes]
    widths = [_LETTER * len(name) + 0.16 for name in names]
    arcs = list(zip(graph.tails.tolist(), graph.heads.tolist(), result._is_kept, strict=True))
    proper = [arc for arc in arcs if arc[0] != arc[1]]
    forward = [(t, h) if place[t] < place[h] else (h, t) for t, h, _ in proper]
    placed = min(
        (_Placement(result._order.tolist(), forward, widths, way) for way in (False, True)),
        key=lambda placement: max(*placement.extent, _FITS_A_PAGE),
    )
    ax = axes(given, max(placed.extent[0] + 0.2, 5.5), placed.extent[1] + 0.9)
    ax.set(
        xlim=(placed.low[0], placed.high[0]), ylim=(placed.low[1], placed.high[1]), aspect="equal"
    )
    ax.set_axis_off()
    scale = min(ax.get_window_extent().size / placed.extent) / ax.figure.dpi
    font = 9 if given is None else 9 * min(scale, 1.2)
    centres = [placed.on_page(point) for point in placed.points]
    for name, width, (x, y) in zip(names, widths, centres, strict=False):
        corner = (x - width / 2, y - _BOX_HEIGHT / 2)
        ax.add_patch(
            Rectangle(corner, width, _BOX_HEIGHT, facecolor="#eef3f9", edgecolor=CALM, zorder=3)
        )
        ax.text(x, y, name, ha="center", va="center", size=font, zorder=4, parse_math=False)
    for (tail, head, is_kept), stops in zip(proper, placed.stops(), strict=True):
        curve = _smooth(stops if place[tail] < place[head] else stops[::-1])
        _arrow(ax, [placed.on_page(point) for point in curve], is_kept)
    for node in {tail for tail, head, _ in arcs if tail == head}:
        x, y = centres[node][0] + widths[node] / 2, centres[node][1]
        _arrow(ax, [(x, y + 0.06), (x + 0.25, y + 0.2), (x + 0.25, y - 0.2), (x, y - 0.06)], False)
    legend_below(ax, _STYLES)
    return ax


def _smooth(stops: list[_Point]) -> list[_Point]:
    """Bézier points of a curve that passes each stop in the direction of the flow."""
    curve = [stops[0]]
    for (x0, y0), (x1, y1) in pairwise(stops):
        curve += [(x0, (y0 + y1) / 2), (x1, (y0 + y1) / 2), (x1, y1)]
    return curve


def _arrow(ax: Axes, curve: list[_Point], is_kept: bool) -> None:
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
