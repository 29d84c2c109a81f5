"""A feedback arc set call's input, checked once, and the ways to wrap its answer."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any

import numpy as np

from fasref.core._digraph import Digraph, IdArray, Ids, Mask, id_array, mask_of
from fasref.core._graph import Attribute, Graph, GraphLike
from fasref.core._kernels import Kernels
from fasref.core._labels import Labels
from fasref.core.inputs._parts import Columns, Parts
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


def numbered_graph(arcs: Digraph) -> Graph:
    """With the nodes' numbers as their labels, and the weights as the attribute "weight"."""
    columns: Columns = {} if arcs.weights is None else {"weight": arcs.weights}
    return Graph(Parts(Labels(arcs.nodes), arcs.tails, arcs.heads, arc_columns=columns))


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

    def result(self, is_cut: Mask, order: IdArray | None = None) -> FeedbackArcSet:
        """Without the solver, all that is known is that loops must be cut."""
        if order is None:
            order = id_array(self.kernels.topological_order(self.with_loops.with_arcs(~is_cut)))
        cut, loops = id_array(np.flatnonzero(is_cut)), self.with_loops.loops()
        cost = self.with_loops.weight_of(cut)
        optimal = self.with_loops.weight_of(cut[~loops[cut]]) == 0
        bound = cost if optimal else min(self.with_loops.weight_of(loops), cost)
        return FeedbackArcSet(cost, bound, optimal, self.graph, cut, order, self.kernels)
