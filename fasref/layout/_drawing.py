"""A tangle as boxes and curves, in inches for a font size of 9."""

from __future__ import annotations

from collections import Counter
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ._layers import layered
from ._tangles import Tangle

BOX_HEIGHT = 0.24
_LETTER, _LAYER_GAP, _GAP, _FITS_A_PAGE = 0.075, 0.38, 0.16, 10

Point = tuple[float, float]


class Drawing(NamedTuple):
    """It reaches from (0, 0) to `size`, with y upward. Each arc has a curve of Bézier points."""

    size: Point
    centres: list[Point]
    widths: list[float]
    curves: list[list[Point]]


def drawing_of(tangle: Tangle, names: list[str]) -> Drawing:
    # East Asian letters are twice as wide.
    widths = [_LETTER * (len(name) + sum(c > "\u2e7f" for c in name)) + 0.16 for name in names]
    forward = [(min(tail, head), max(tail, head)) for tail, head, _ in tangle.arcs if tail != head]
    placed = Placement(list(range(len(names))), forward, widths, False)
    if max(placed.extent) > _FITS_A_PAGE:
        other = Placement(list(range(len(names))), forward, widths, True)
        placed = min(placed, other, key=lambda placement: max(placement.extent))

    def shifted(point: Point) -> Point:
        x, y = placed.on_page(point)
        return x - placed.low[0], y - placed.low[1]

    centres, stops, curves = [*map(shifted, placed.points[: len(names)])], iter(placed.stops()), []
    for tail, head, _ in tangle.arcs:
        if tail != head:
            curves.append([*map(shifted, _smooth(next(stops)[:: 1 if tail < head else -1]))])
        else:
            x, y = centres[tail][0] + widths[tail] / 2, centres[tail][1]
            curves.append([(x, y + 0.06), (x + 0.25, y + 0.2), (x + 0.25, y - 0.2), (x, y - 0.06)])
    return Drawing((placed.extent[0], placed.extent[1]), centres, widths, curves)


class Placement:
    """Points are (across, along) the flow, which runs down, or to the right if `sideways`."""

    def __init__(
        self, order: list[int], arcs: list[tuple[int, int]], widths: list[float], sideways: bool
    ) -> None:
        self.sideways = sideways
        self.sizes = [(BOX_HEIGHT, w) if sideways else (w, BOX_HEIGHT) for w in widths]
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

    def on_page(self, point: Point) -> Point:
        return (point[1], -point[0]) if self.sideways else (point[0], -point[1])

    def stops(self) -> list[list[Point]]:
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


def _smooth(stops: list[Point]) -> list[Point]:
    """Bézier points of a curve that passes each stop in the direction of the flow."""
    curve = [stops[0]]
    for (x0, y0), (x1, y1) in pairwise(stops):
        curve += [(x0, (y0 + y1) / 2), (x1, (y0 + y1) / 2), (x1, y1)]
    return curve
