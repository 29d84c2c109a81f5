# A shortest path through the edge u-v runs from a node that is nearer to u to one that is nearer
# to v. So either half holds an end of every pair whose paths change when the edge goes.

from libc.limits cimport INT_MAX
from libc.stdint cimport uint8_t

from fasref_fast.native._runtime cimport Adjacency, Arena


cdef struct Halves:
    int* depth
    int* queue
    uint8_t* nearest  # bit 1 for u and bit 2 for v


cdef inline Halves new_halves(Arena arena, int n) except * nogil:
    return Halves(arena.ints(n, INT_MAX), arena.ints(n + 1), arena.flags(n))


cdef inline int smaller_half(Halves halves, Adjacency out, int u, int v) noexcept nogil:
    """Put the smaller half's nodes at the start of `halves.queue`, and return their number."""
    cdef int node, slot, other, depth, nearest, place = 0, reached = 2, size = 0, lead = 0
    halves.queue[0], halves.depth[u], halves.nearest[u] = u, 0, 1
    halves.queue[1], halves.depth[v], halves.nearest[v] = v, 0, 2
    while place < reached:
        node, place = halves.queue[place], place + 1
        depth, nearest = halves.depth[node] + 1, halves.nearest[node]
        lead += (nearest == 1) - (nearest == 2)
        for slot in range(out.start[node], out.start[node + 1]):
            other = halves.queue[reached] = out.node[slot]
            reached += halves.depth[other] == INT_MAX
            halves.nearest[other] |= nearest * (halves.depth[other] >= depth)
            halves.depth[other] = min(halves.depth[other], depth)
    for place in range(reached):
        node = halves.queue[size] = halves.queue[place]
        size += halves.nearest[node] == 1 + (lead > 0)
        halves.depth[node], halves.nearest[node] = INT_MAX, 0
    return size
