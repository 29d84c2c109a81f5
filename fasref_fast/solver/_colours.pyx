"""Colour the nodes so that no arc joins two of one colour. Those can then move at the same time."""

import numpy as np

from fasref.core._digraph import Digraph, positions_in

from fasref_fast.native._runtime cimport Adjacency, Arcs, Arena, arcs_of, int_array


def colours_of(graph, degrees):
    """First fit, from the highest degree down, which needs few colours and spreads the hubs."""
    turn = positions_in(np.argsort(-degrees, kind="stable"))
    tails, heads = turn.take(graph.tails), turn.take(graph.heads)
    to_earlier = Digraph(graph.node_count, np.maximum(tails, heads), np.minimum(tails, heads))
    del tails, heads
    cdef Arcs arcs = arcs_of(to_earlier)
    cdef Arena arena = Arena()
    cdef int* colour = arena.ints(arcs.n)
    cdef int* barred_for = arena.ints(arcs.n + 1, -1)
    cdef int node, slot
    cdef Adjacency earlier
    with nogil:
        earlier = arena.outgoing(arcs, False)
        for node in range(arcs.n):
            for slot in range(earlier.start[node], earlier.start[node + 1]):
                barred_for[colour[earlier.node[slot]]] = node
            while barred_for[colour[node]] == node:
                colour[node] += 1
    return int_array(colour, arcs.n)[turn]
