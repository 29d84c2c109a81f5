"""A feedback arc set: in layers if the graph is small, else as the reordered matrix."""

from __future__ import annotations

from collections import Counter
from itertools import pairwise
from typing import Any

from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch, Rectangle
from matplotlib.path import Path

from .._digraph import positions_in
from ..results import FeedbackArcSet
from ._layers import layered
from ._style import CALM, FAINT, MARKED, axes, draw_matrix, legend_below, short_name

_MOST_NODES, _MOST_ARCS = 70, 160
# In inches, at a font size of 9.
_LETTER, _BOX_HEIGHT, _LAYER_HEIGHT, _GAP = 0.075, 0.24, 0.62, 0.2
_STYLES: dict[str, dict[str, Any]] = {
    "kept": {"color": FAINT, "linewidth": 1.0},
    "cut": {"color": MARKED, "linewidth": 1.7, "linestyle": (0, (3, 1.2))},
}

_Point = tuple[float, float]


def draw(result: FeedbackArcSet, ax: Axes | None) -> Axes:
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


def _draw_layers(result: FeedbackArcSet, given: Axes | None) -> Axes:
    graph, place = result._graph._digraph(), positions_in(result._order)
    names = [short_name(label) for label in result._graph.nodes]
    widths = [_LETTER * len(name) + 0.16 for name in names]
    arcs = list(zip(graph.tails.tolist(), graph.heads.tolist(), result._is_kept, strict=True))
    proper = [arc for arc in arcs if arc[0] != arc[1]]
    downward = [(t, h) if place[t] < place[h] else (h, t) for t, h, _ in proper]
    layout = layered(result._order.tolist(), downward, [width + _GAP for width in widths])
    points = [(x, -_LAYER_HEIGHT * n) for x, n in zip(layout.x.tolist(), layout.layer, strict=True)]
    reach = [max(widths, default=0) / 2 + 0.3, 0.3]
    (left, right), (bottom, top) = (
        (min(values, default=0) - margin, max(values, default=0) + margin)
        for values, margin in zip(
            ([p[0] for p in points], [p[1] for p in points]), reach, strict=True
        )
    )
    ax = axes(given, max(right - left + 0.2, 5.5), top - bottom + 0.9)
    ax.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
    ax.set_axis_off()
    room = ax.get_window_extent()
    scale = min(room.width / (right - left), room.height / (top - bottom)) / ax.figure.dpi
    font = 9 if given is None else 9 * min(scale, 1.2)
    for name, width, (x, y) in zip(names, widths, points, strict=False):
        corner = (x - width / 2, y - _BOX_HEIGHT / 2)
        ax.add_patch(
            Rectangle(corner, width, _BOX_HEIGHT, facecolor="#eef3f9", edgecolor=CALM, zorder=3)
        )
        ax.text(x, y, name, ha="center", va="center", size=font, zorder=4, parse_math=False)
    ports = _ports(layout.routes, points, widths)
    for number, ((tail, _, is_kept), route) in enumerate(zip(proper, layout.routes, strict=True)):
        stops = [ports[number, 0], *(points[bend] for bend in route[1:-1]), ports[number, -1]]
        _arrow(ax, _smooth(stops if route[0] == tail else stops[::-1]), is_kept)
    for node in {tail for tail, head, _ in arcs if tail == head}:
        x, y = points[node][0] + widths[node] / 2, points[node][1]
        _arrow(ax, [(x, y + 0.06), (x + 0.25, y + 0.2), (x + 0.25, y - 0.2), (x, y - 0.06)], False)
    legend_below(ax, _STYLES)
    return ax


def _ports(
    routes: list[list[int]], points: list[_Point], widths: list[float]
) -> dict[tuple[int, int], _Point]:
    """Where each route leaves (0) and enters (-1) its boxes, side by side."""
    ports = {}
    for end, beside, edge in ((0, 1, -_BOX_HEIGHT / 2), (-1, -2, _BOX_HEIGHT / 2)):
        total, placed = Counter(route[end] for route in routes), Counter[int]()
        for number in sorted(range(len(routes)), key=lambda n: points[routes[n][beside]][0]):
            node = routes[number][end]
            placed[node] += 1
            shift = widths[node] * (placed[node] / (total[node] + 1) - 0.5)
            ports[number, end] = (points[node][0] + shift, points[node][1] + edge)
    return ports


def _smooth(stops: list[_Point]) -> list[_Point]:
    """Bézier points of a curve that passes each stop upright."""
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
