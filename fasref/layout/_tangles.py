"""The parts of a graph that a user must act on: the strong components that a cut breaks."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fasref.core._digraph import groups_of, id_array
from fasref.core._display import shared_start
from fasref.results import FeedbackArcSet

# Beyond these, layers are harder to read than the matrix.
_MOST_NODES, _MOST_ARCS = 45, 70


class Tangle(NamedTuple):
    """`nodes` are in the result's order, and `arcs` name places in it: (tail, head, is kept)."""

    nodes: list[int]
    arcs: list[tuple[int, int, bool]]
    cut_count: int

    @property
    def fits_layers(self) -> bool:
        return len(self.nodes) <= _MOST_NODES and len(self.arcs) <= _MOST_ARCS


def tangles_of(result: FeedbackArcSet, as_one: bool = False) -> list[Tangle]:
    """Largest first. Parallel arcs are one. `as_one` takes the whole graph for a tangle."""
    graph, order = result._graph._digraph(), result._order
    component = id_array(result._kernels.component_numbers(graph)) * (not as_one)
    is_inner = component[graph.tails] == component[graph.heads]
    members = {int(component[group[0]]): group for group in groups_of(component[order], order)}
    place = np.zeros(graph.node_count, dtype=np.int32)
    for group in members.values():
        place[group] = np.arange(len(group))
    inner, found = id_array(np.flatnonzero(is_inner)), []
    for arcs in groups_of(component[graph.tails[inner]], inner) or [inner] * (
        as_one and len(order) > 0
    ):
        ends = place[graph.tails[arcs]].tolist(), place[graph.heads[arcs]].tolist()
        is_kept = result._is_kept[arcs].tolist()
        nodes = members[int(component[graph.tails[arcs[0]]]) if len(arcs) else 0].tolist()
        found.append(
            Tangle(nodes, [*dict.fromkeys(zip(*ends, is_kept, strict=True))], is_kept.count(False))
        )
    return sorted(found, key=lambda tangle: (-len(tangle.nodes), tangle.nodes))


def without_prefix(names: list[str]) -> tuple[str, list[str]]:
    """The package or folder that all names share, and the rest of each."""
    for mark in "./":
        shared = mark.join(shared_start(names, mark))
        if len(names) > 1 and len(shared) > 3 and not shared[0].isdigit():
            return shared, [name[len(shared) :] or name for name in names]
    return "", names
