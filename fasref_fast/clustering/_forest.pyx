"""The reference's union-find forest, on flat arrays.

Must agree with `fasref.kernels._forest.merge_forest`.
"""

import numpy as np

from fasref.core._settings import Forest

from fasref_fast.native._runtime cimport Arcs, Arena, arcs_of, doubles_of, ints_of


def merge_forest(graph, longest_first, degrees):
    cdef Arcs arcs = arcs_of(graph)
    degrees = degrees.copy()
    forest = Forest(
        np.arange(arcs.n, dtype=np.int32), np.full(arcs.n, -1, np.int32), np.zeros(arcs.n),
        np.zeros(arcs.m, np.int32),
    )
    cdef Arena arena = Arena()
    cdef const int* order = ints_of(longest_first)
    cdef int* parent = ints_of(forest.parent)
    cdef int* joined_by = ints_of(forest.joined_by)
    cdef int* united_by = ints_of(forest.united_by)
    cdef int* joined_at = arena.ints(arcs.n, arcs.m)
    cdef int* size = arena.ints(arcs.n, 1)
    cdef double* product = doubles_of(forest.product)
    cdef double* degree = doubles_of(degrees)
    cdef int time, edge, u, v
    with nogil:
        for time in range(arcs.m):
            edge = order[time]
            u, v = arcs.tail[edge], arcs.head[edge]
            while u != v and (parent[u] != u or parent[v] != v):
                if joined_at[u] > joined_at[v]:
                    u, v = v, u
                united_by[edge], u = joined_by[u], parent[u]
            if u != v:
                if size[u] > size[v]:
                    u, v = v, u
                parent[u], joined_at[u], product[u] = v, time, degree[u] * degree[v]
                united_by[edge] = joined_by[u] = edge
                size[v] += size[u]
                degree[v] += degree[u]
    return forest
