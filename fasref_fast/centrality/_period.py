"""The period, by one search of all components. Agrees with `fasref.textbook.lecture.periods`."""

import numpy as np

from fasref.core._digraph import Digraph

from ._traversal import component_numbers, search_depths


def period(graph: Digraph) -> int:
    component = component_numbers(graph)
    inner = graph.with_arcs(component[graph.tails] == component[graph.heads])
    depth = search_depths(inner)
    return int(np.gcd.reduce(depth[inner.tails] + 1 - depth[inner.heads]))
