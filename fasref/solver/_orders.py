"""Orders that follow a preference as far as some arcs allow."""

from dataclasses import replace

import numpy as np

from fasref.core._cuts import topological_like
from fasref.core._digraph import Digraph, IdArray, id_array
from fasref.core._kernels import Kernels


def by_first_appearance(graph: Digraph) -> IdArray:
    """The nodes as the list of arcs first names them."""
    first = np.full(graph.node_count, 2 * graph.arc_count, dtype=np.int32)
    mention = np.arange(0, 2 * graph.arc_count, 2, dtype=np.int32)
    np.minimum.at(first, graph.tails, mention)
    np.minimum.at(first, graph.heads, mention + np.int32(1))
    return id_array(np.argsort(first, kind="stable"))


def respecting_kept(kernels: Kernels, graph: Digraph, order: IdArray) -> IdArray:
    if graph.weights is None or not (kept := np.isinf(graph.weights)).any():
        return order
    return topological_like(kernels, graph.with_arcs(kept), order)


def with_finite_weights(graph: Digraph) -> Digraph:
    """For kernels that subtract weights: a kept arc outweighs all the others together."""
    if graph.weights is None or not (kept := np.isinf(graph.weights)).any():
        return graph
    return replace(graph, weights=np.where(kept, 2 * graph.weights[~kept].sum(), graph.weights))
