"""Peel the trees that hang off an undirected graph (Baglioni et al.).

Must agree with `fasref.textbook.cited.brandes`.
Paths into a tree are unique, so counting gives their shares. A node that stays stands for
`mass` nodes, itself and its trees, as a source and as a target.
"""

import numpy as np

from fasref_fast.native._runtime cimport Arcs, Arena, arcs_of, doubles_of


def peel_trees(graph):
    """Each node's mass, the pairs of its subtrees' nodes that meet in it, and the mass that
    hangs on each edge, which is 0 for an edge of the core."""
    cdef Arcs edges = arcs_of(graph)
    masses, meeting, hanging = np.ones(edges.n), np.zeros(edges.n), np.zeros(edges.m)
    cdef double* mass = doubles_of(masses)
    cdef double* pairs = doubles_of(meeting)
    cdef double* below = doubles_of(hanging)
    cdef Arena arena = Arena()
    cdef unsigned* degree = <unsigned*>arena.ints(edges.n)
    # The exclusive or of a node's edges is a leaf's only edge.
    cdef int* last_edge = arena.ints(edges.n)
    cdef int edge, node, leaf, parent
    with nogil:
        for edge in range(edges.m):
            degree[edges.tail[edge]] += 1
            degree[edges.head[edge]] += 1
            last_edge[edges.tail[edge]] ^= edge
            last_edge[edges.head[edge]] ^= edge
        for node in range(edges.n):
            leaf = node
            while degree[leaf] == 1:
                edge = last_edge[leaf]
                parent = edges.tail[edge] ^ edges.head[edge] ^ leaf
                below[edge] = mass[leaf]
                pairs[parent] += mass[leaf] * (mass[parent] - 1)
                mass[parent] += mass[leaf]
                degree[leaf], degree[parent] = 0, degree[parent] - 1
                last_edge[parent] ^= edge
                leaf = parent
    return masses, meeting, hanging
