# Dijkstra's search, in the reference's order. One `Distances` serves one thread.

from libc.math cimport INFINITY

from fasref_fast.native._heap cimport Entry, Heap, new_heap, pop, push
from fasref_fast.native._runtime cimport Adjacency, Arcs, Arena, weight_at


# `order` lists the `count` reached nodes, nearest first, and `rank` is a node's place in it.
cdef struct Distances:
    double* to
    int* order
    int* rank
    int count
    Heap waiting


cdef inline Distances new_distances(Arena arena, int n, int m) except * nogil:
    cdef Distances found = Distances(
        arena.doubles(n), arena.ints(n), arena.ints(n), 0, new_heap(arena, m + 1)
    )
    cdef int node
    for node in range(n):
        found.to[node] = INFINITY
    return found


cdef inline void search_from(
    Arcs graph, Adjacency out, int source, Distances* found
) noexcept nogil:
    cdef int place, slot
    cdef double length
    cdef Entry nearest
    for place in range(found.count):
        found.to[found.order[place]] = INFINITY
    found.count, found.to[source] = 0, 0
    push(&found.waiting, 0, source)
    while found.waiting.size:
        nearest = pop(&found.waiting)
        if nearest.key > found.to[nearest.item]:
            continue
        found.order[found.count], found.rank[nearest.item] = nearest.item, found.count
        found.count += 1
        for slot in range(out.start[nearest.item], out.start[nearest.item + 1]):
            length = nearest.key + weight_at(graph, out, slot)
            if length < found.to[out.node[slot]]:
                found.to[out.node[slot]] = length
                push(&found.waiting, length, out.node[slot])
