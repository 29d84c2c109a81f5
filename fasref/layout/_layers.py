"""Place a small acyclic graph in layers, after Sugiyama, Tagawa and Toda."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fasref.core._digraph import FloatArray

_SWEEPS = 12
_BEND_WIDTH = 0.1


@dataclass
class Layout:
    """Points 0..n-1 are the nodes; the others are where a long arc crosses a layer."""

    x: FloatArray
    layer: list[int]
    routes: list[list[int]]


def layered(order: Sequence[int], arcs: Sequence[tuple[int, int]], widths: list[float]) -> Layout:
    """Every arc points forward in `order`. `widths` are the nodes' own, in inches."""
    layer = _layers(order, arcs)
    widths, routes = list(widths), []
    for tail, head in arcs:
        crossed = range(layer[tail] + 1, layer[head])
        routes.append([tail, *range(len(layer), len(layer) + len(crossed)), head])
        layer += crossed
        widths += [_BEND_WIDTH] * len(crossed)
    above: list[list[int]] = [[] for _ in layer]
    below: list[list[int]] = [[] for _ in layer]
    for route in routes:
        for upper, lower in pairwise(route):
            above[lower].append(upper)
            below[upper].append(lower)
    rows: list[list[int]] = [[] for _ in range(max(layer, default=0) + 1)]
    for point, number in enumerate(layer):
        rows[number].append(point)
    x = np.zeros(len(layer))
    for row in rows:
        x[row] = _spread(x[row], [widths[point] for point in row])
    both = [up + down for up, down in zip(above, below, strict=True)]
    passes = [(rows, above), (rows[::-1], below)] * (_SWEEPS // 2) + [(rows, both)] * _SWEEPS
    for sweep, neighbours in passes:
        for row in sweep:
            wish = {point: x[neighbours[point] or [point]].mean() for point in row}
            row.sort(key=wish.__getitem__)
            x[row] = _spread(np.array([wish[p] for p in row]), [widths[p] for p in row])
    return Layout(x, layer, routes)


def _layers(order: Sequence[int], arcs: Sequence[tuple[int, int]]) -> list[int]:
    layer = [0] * len(order)
    for node in order:
        layer[node] = max((layer[tail] + 1 for tail, head in arcs if head == node), default=0)
    # A node with more arcs out than in moves down, which shortens them.
    for node in reversed(order):
        heads = [layer[head] for tail, head in arcs if tail == node]
        if len(heads) > sum(head == node for _, head in arcs):
            layer[node] = min(heads) - 1
    return layer


def _spread(wishes: FloatArray, widths: list[float]) -> FloatArray:
    """The positions nearest to the wishes that leave room for each: pool adjacent violators."""
    offsets = np.cumsum(widths) - np.array(widths) / 2
    blocks: list[tuple[float, int]] = []
    for wish in wishes - offsets:
        total, count = wish, 1
        while blocks and blocks[-1][0] / blocks[-1][1] > total / count:
            total, count = total + blocks[-1][0], count + blocks.pop()[1]
        blocks.append((total, count))
    return offsets + np.array([total / count for total, count in blocks for _ in range(count)])
