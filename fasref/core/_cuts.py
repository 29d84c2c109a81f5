"""A feedback arc set as arrays, and the work on one that several topics share."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ._digraph import Digraph, IdArray, Ids, Mask, id_array, mask_of, positions_in
from ._kernels import Kernels
from ._options import Run


class Cut(NamedTuple):
    """What the solver hands to the topics beside it. Every other arc points forward in `order`."""

    arcs: IdArray
    order: IdArray
    cost: float
    lower_bound: float
    optimal: bool


def topological_like(kernels: Kernels, dag: Digraph, preferred: IdArray) -> IdArray:
    """The topological order that always takes the free node which `preferred` lists first."""
    renumbered = dag.renumbered(positions_in(preferred), dag.node_count)
    return preferred[id_array(kernels.topological_order(renumbered))]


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
    return np.roll(kernels.path_finder(graph)(head, tail), 1)
