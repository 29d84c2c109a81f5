"""Must agree with `fasref.ranking._strength`, and adds in the same order to give the same bits."""

import numpy as np

from fasref_fast.native._runtime cimport Arcs, arcs_of, doubles_of


def laplacian_times(graph, values):
    at_tails, at_heads = np.zeros(graph.node_count), np.zeros(graph.node_count)
    cdef Arcs arcs = arcs_of(graph)
    cdef const double* value = doubles_of(values)
    cdef double* leaving = doubles_of(at_tails)
    cdef double* entering = doubles_of(at_heads)
    cdef double flow, total, own
    cdef int tail, arc = 0
    with nogil:
        # Arcs come in runs with one tail, whose sum can stay in a register.
        while arc < arcs.m:
            tail = arcs.tail[arc]
            total, own = leaving[tail], value[tail]
            while arc < arcs.m and arcs.tail[arc] == tail:
                flow = arcs.weight[arc] * (own - value[arcs.head[arc]])
                total += flow
                entering[arcs.head[arc]] += flow
                arc += 1
            leaving[tail] = total
    return at_tails - at_heads
