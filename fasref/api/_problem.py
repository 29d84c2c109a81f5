"""A feedback arc set call's input, checked once, and the ways to wrap its answer."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any

import numpy as np

from fasref.core._digraph import Digraph, IdArray, Ids, Mask, id_array, mask_of
from fasref.core._graph import Attribute, Graph, GraphLike
from fasref.core._kernels import Kernels
from fasref.core._options import Run
from fasref.results import FeedbackArcSet


def directed_graph(data: GraphLike, needed_by: str) -> Graph:
    graph = Graph(data)
    if not graph.directed:
        raise ValueError(
            f"{needed_by} needs a directed graph, but this one is undirected; "
            "Graph(graph, directed=True) reads each edge as an arc in the direction listed"
        )
    return graph


def without_loops(data: GraphLike) -> Graph:
    """The other arcs keep their ids."""
    graph = Graph(data)
    return graph._with_arcs(np.flatnonzero(~graph._digraph().loops()))


class Problem:
    """Loops are always cut, so kernels get the graph without them."""

    def __init__(self, kernels: Kernels, data: GraphLike, weight: Attribute) -> None:
        self.kernels = kernels
        self.graph = directed_graph(data, "a feedback arc set")
        self.with_loops = self.graph._digraph(self.graph._weights(weight))

    @cached_property
    def loop_free(self) -> Digraph:
        return self.with_loops.without_loops()

    def node_order(self, labels: Iterable[Any] | None) -> IdArray:
        """Check that `initial_order` names every node once."""
        nodes = self.graph._parts.labels
        if labels is None:
            return np.arange(len(nodes), dtype=np.int32)
        order = nodes.ids_of(labels, "initial_order")
        mentions = np.bincount(order, minlength=len(nodes))
        if len(wrong := np.flatnonzero(mentions != 1)):
            fault = "repeats" if mentions[wrong[0]] else "lacks"
            raise ValueError(f"initial_order {fault} the node {nodes[int(wrong[0])]!r}")
        return order

    def arc_mask(self, arc_ids: Iterable[int], what: str) -> Mask:
        return mask_of(self.graph._positions(arc_ids, what), self.graph.arc_count)

    def ordered_by(self, heuristic: Callable[[Digraph], Ids], scc: bool = False) -> FeedbackArcSet:
        """Cut the arcs that point backward in the heuristic's order."""
        graph = self.loop_free
        if not scc:
            return self.from_order(id_array(heuristic(graph)))
        # Components that share no arc do not affect each other, so one run orders them all.
        component = id_array(self.kernels.component_numbers(graph))
        inner = component[graph.tails] == component[graph.heads]
        order = id_array(heuristic(graph.with_arcs(inner)))
        return self.from_order(order[np.argsort(component[order], kind="stable")])

    def from_order(self, order: IdArray) -> FeedbackArcSet:
        return self.result(self.with_loops.backward_arcs(order), order)

    def from_loop_free_cut(self, cut: Ids) -> FeedbackArcSet:
        is_cut = self.with_loops.loops()
        is_cut[np.flatnonzero(~is_cut)[id_array(cut)]] = True
        return self.result(is_cut)

    def result(
        self,
        is_cut: Mask,
        order: IdArray | None = None,
        bound: float | None = None,
        optimal: bool | None = None,
    ) -> FeedbackArcSet:
        """Without a solver's verdict, all that is known is that loops must be cut."""
        if order is None:
            order = id_array(self.kernels.topological_order(self.with_loops.with_arcs(~is_cut)))
        cut, loops = id_array(np.flatnonzero(is_cut)), self.with_loops.loops()
        cost = self.with_loops.weight_of(cut)
        if optimal is None:
            optimal = self.with_loops.weight_of(cut[~loops[cut]]) == 0
        bound = self.with_loops.weight_of(loops) if bound is None else bound
        bound = cost if optimal else min(bound, cost)
        return FeedbackArcSet(cost, bound, optimal, self.graph, cut, order, self.kernels)


def minimal_subset(kernels: Kernels, graph: Digraph, is_cut: Mask, run: Run) -> Mask:
    """Put back what can go back: heaviest first, and then in the input's order."""
    order = id_array(kernels.topological_order(graph.with_arcs(~is_cut)))
    cut = id_array(np.flatnonzero(is_cut))
    if graph.weights is not None:
        cut = cut[np.argsort(-graph.weights[cut], kind="stable")]
    return mask_of(kernels.minimal_cut(graph, cut, order, run), graph.arc_count)


def find_cycle(kernels: Kernels, graph: Digraph) -> Ids:
    """The nodes of some cycle, or nothing."""
    component = id_array(kernels.component_numbers(graph))
    on_cycles = np.flatnonzero(component[graph.tails] == component[graph.heads])
    if not len(on_cycles):
        return []
    tail, head = int(graph.tails[on_cycles[0]]), int(graph.heads[on_cycles[0]])
    return np.roll(kernels.shortest_path(graph, head, tail), 1)
