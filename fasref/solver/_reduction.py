"""Shrink a graph without changing its optimum, and lift the small graph's order back."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fasref.core._digraph import Digraph, IdArray, Mask, id_array, positions_in
from fasref.core._kernels import Kernels

from . import _tuning as tuning


class Reduced(NamedTuple):
    """An order of `graph` that costs c lifts to one of the original that costs c + `paid`."""

    graph: Digraph
    paid: float
    lift: Callable[[IdArray], IdArray]


def merge(kernels: Kernels, graph: Digraph) -> Reduced:
    return Reduced(*kernels.net_arcs(graph), lambda order: order)


def split(kernels: Kernels, graph: Digraph) -> Reduced:
    """Drop what lies on no cycle."""
    component = id_array(kernels.component_numbers(graph))
    stays = np.bincount(component)[component] > 1
    inner = component[graph.tails] == component[graph.heads]

    def lift(order: IdArray) -> IdArray:
        nodes = np.concatenate([np.flatnonzero(stays)[order], np.flatnonzero(~stays)])
        return id_array(nodes[np.argsort(component[nodes], kind="stable")])

    rest = graph if inner.all() else graph.with_arcs(inner)
    return Reduced(_renamed(rest, _numbers_among(stays), int(stays.sum())), 0.0, lift)


def bypass_after(kernels: Kernels, graph: Digraph) -> Reduced:
    """Join a node to its only predecessor, where that arc outweighs the node's out-arcs."""
    leader, depth = map(id_array, kernels.leaders(graph))
    leads = depth == 0
    if leads.all():
        return Reduced(graph, 0.0, lambda order: order)
    group = _numbers_among(leads)[leader]
    joined = _renamed(graph, group, int(leads.sum()))
    loops = joined.loops()
    paid = graph.weight_of(loops & leads[graph.heads])

    def lift(order: IdArray) -> IdArray:
        return id_array(np.lexsort((depth, positions_in(order)[group])))

    return Reduced(joined.with_arcs(~loops), paid, lift)


def bypass_before(kernels: Kernels, graph: Digraph) -> Reduced:
    """The mirror image: join a node to its only successor."""
    mirrored, paid, lift = bypass_after(kernels, graph.reversed())
    return Reduced(mirrored.reversed(), paid, lambda order: lift(order[::-1])[::-1])


def reduce(kernels: Kernels, graph: Digraph) -> Reduced:
    """Apply all rules to a graph without loops. What is left are strong components."""
    lifts, paid, work = [], 0.0, 0
    while True:
        before = graph.arc_count
        for rule in (bypass_after, bypass_before, merge, split):
            graph, price, lift = rule(kernels, graph)
            lifts.append(lift)
            paid += price
        work += before + tuning.REDUCTION_ROUND_OVERHEAD
        enough = 0 if work < tuning.CHEAP_REDUCTION_WORK else tuning.WORTHWHILE_REDUCTION * before
        if not graph.arc_count or before - graph.arc_count <= enough:
            break

    def lift_all(order: IdArray) -> IdArray:
        for lift in reversed(lifts):
            order = lift(order)
        return order

    return Reduced(graph, paid, lift_all)


def _numbers_among(chosen: Mask) -> IdArray:
    return np.cumsum(chosen, dtype=np.int32) - np.int32(1)


def _renamed(graph: Digraph, number: IdArray, node_count: int) -> Digraph:
    return graph if node_count == graph.node_count else graph.renumbered(number, node_count)
