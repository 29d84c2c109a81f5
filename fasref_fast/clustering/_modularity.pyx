"""Modularity, in one pass over the arcs.

Must agree with `fasref.textbook.karch_kersting.modularity`.
"""

import numpy as np

from fasref_fast.native._runtime cimport Arcs, arcs_of, ints_of

# Arcs in a row often meet the same cluster, and each waits for the sum before it. Integers are
# added much sooner, so a graph without weights is counted in those.
ctypedef fused Amount:
    int
    double


cdef Amount add_up(Arcs arcs, const int* cluster, Amount[:, ::1] sums) noexcept nogil:
    """The two rows get what leaves and what enters each cluster. Returns what stays inside."""
    cdef Py_ssize_t arc, tail, head
    cdef Amount weight = 1, inside = 0
    for arc in range(arcs.m):
        tail, head = cluster[arcs.tail[arc]], cluster[arcs.head[arc]]
        if Amount is double:
            weight = arcs.weight[arc]
        sums[0, tail] += weight
        sums[1, head] += weight
        inside += weight * (tail == head)
    return inside


def modularity(graph, cluster_of, resolution):
    cdef Arcs arcs = arcs_of(graph)
    sums = np.zeros((2, cluster_of.max(initial=0) + 1), np.float64 if arcs.weight else np.intc)
    if arcs.weight:
        inside = add_up[double](arcs, ints_of(cluster_of), sums)
    else:
        inside = add_up[int](arcs, ints_of(cluster_of), sums)
    total = float(sums[0].sum()) or 1
    out, into = sums / total
    expected = out * into if graph.directed else ((out + into) / 2) ** 2
    return float(inside / total - resolution * expected.sum())
