"""The line digraph, written straight into two arrays of the known size.

Must agree with `fasref.textbook.geladaris.line_digraph`.
"""

import numpy as np

from fasref.core._digraph import Digraph
from fasref.core._settings import check_line_graph_fits

from fasref_fast.native._runtime cimport (
    Adjacency, Arcs, Arena, Ticker, arcs_of, degree, ints_of, tick
)

# Its own two ends, and the adjacency arrays that a centrality then builds.
BYTES_PER_ARC = 24


def line_digraph(graph):
    size = check_line_graph_fits(graph, BYTES_PER_ARC)
    lines = Digraph(graph.arc_count, np.empty(size, np.int32), np.empty(size, np.int32))
    cdef Arcs arcs = arcs_of(graph)
    cdef Arena arena = Arena()
    cdef Ticker ticker = Ticker()
    cdef int* first = ints_of(lines.tails)
    cdef int* second = ints_of(lines.heads)
    cdef int arc, slot, count = 0
    cdef Adjacency out
    with nogil:
        out = arena.outgoing(arcs, True)
        for arc in range(arcs.m):
            for slot in range(out.start[arcs.head[arc]], out.start[arcs.head[arc] + 1]):
                first[count], second[count] = arc, out.arc[slot]
                count += 1
            tick(ticker, 1 + degree(out, arcs.head[arc]))
    return lines
