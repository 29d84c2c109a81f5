# A shortest path through the edge u-v runs from a node that is nearer to u to one that is nearer
# to v. So either side holds an end of every pair whose paths change when the edge goes.

from libc.limits cimport INT_MAX
from libc.stdint cimport uint8_t

from fasref_fast._runtime cimport Adjacency, Arena


cdef struct Sides:
    int* depth
    int* queue
    uint8_t* nearest  # bit 1 for u and bit 2 for v


cdef inline Sides new_sides(Arena arena, int n) except * nogil:
    return Sides(arena.ints(n, INT_MAX), arena.ints(n + 1), arena.flags(n))


cdef inline int smaller_side(Sides sides, Adjacency out, int u, int v) noexcept nogil:
    """Put the smaller side's nodes at the start of `sides.queue`, and return their number."""
    cdef int node, slot, other, depth, nearest, place = 0, reached = 2, size = 0, lead = 0
    sides.queue[0], sides.depth[u], sides.nearest[u] = u, 0, 1
    sides.queue[1], sides.depth[v], sides.nearest[v] = v, 0, 2
    while place < reached:
        node, place = sides.queue[place], place + 1
        depth, nearest = sides.depth[node] + 1, sides.nearest[node]
        lead += (nearest == 1) - (nearest == 2)
        for slot in range(out.start[node], out.start[node + 1]):
            other = sides.queue[reached] = out.node[slot]
            reached += sides.depth[other] == INT_MAX
            sides.nearest[other] |= nearest * (sides.depth[other] >= depth)
            sides.depth[other] = min(sides.depth[other], depth)
    for place in range(reached):
        node = sides.queue[size] = sides.queue[place]
        size += sides.nearest[node] == 1 + (lead > 0)
        sides.depth[node], sides.nearest[node] = INT_MAX, 0
    return size
