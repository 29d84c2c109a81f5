"""The reduction rules, each in a few passes over the arcs.

Must agree with `fasref.solver._rules`.
"""

from libc.math cimport INFINITY, fabs

import numpy as np

from fasref.core._digraph import Digraph

from fasref_fast.native._runtime cimport (
    Adjacency, Arcs, Arena, arcs_of, doubles_of, int_array, ints_of,
)


# A sum of weights, and what its roundings have lost: a million terms still err by one rounding.
cdef struct Sum:
    double rough
    double lost


cdef inline void add(Sum* total, double term) noexcept nogil:
    cdef double rough = total.rough + term
    if rough < INFINITY:
        total.lost += min(total.rough, term) - (rough - max(total.rough, term))
    total.rough = rough


cdef inline double take(Sum* total) noexcept nogil:
    cdef double value = total.rough + total.lost
    total[0] = Sum(0, 0)
    return value


cdef Adjacency by_lower_end(Arena arena, Arcs graph) except * nogil:
    cdef int* low = arena.ints(graph.m)
    cdef int* high = arena.ints(graph.m)
    cdef int arc
    for arc in range(graph.m):
        low[arc] = min(graph.tail[arc], graph.head[arc])
        high[arc] = max(graph.tail[arc], graph.head[arc])
    return arena.outgoing(Arcs(graph.n, graph.m, low, high, NULL), True)


def net_arcs(graph):
    cdef Arcs arcs = arcs_of(graph)
    cdef Arena arena = Arena()
    tails, heads = np.empty(arcs.m, dtype=np.int32), np.empty(arcs.m, dtype=np.int32)
    weights = np.empty(arcs.m)
    cdef int* tail = ints_of(tails)
    cdef int* head = ints_of(heads)
    cdef double* weight = doubles_of(weights)
    # For the current lower end: the weight up to each higher node, and down from it.
    cdef Sum* sums = <Sum*>arena.zeros(2 * <Py_ssize_t>arcs.n, sizeof(Sum))
    cdef Sum paid = Sum(0, 0)
    cdef double up, down, amount
    cdef int low, high, slot, arc, count = 0
    cdef Adjacency pairs
    with nogil:
        pairs = by_lower_end(arena, arcs)
        for low in range(arcs.n):
            for slot in range(pairs.start[low], pairs.start[low + 1]):
                arc, high = pairs.arc[slot], pairs.node[slot]
                amount = arcs.weight[arc] if arcs.weight else 1
                add(sums + 2 * high + (arcs.head[arc] == low), amount)
            for slot in range(pairs.start[low], pairs.start[low + 1]):
                high = pairs.node[slot]
                up, down = take(sums + 2 * high), take(sums + 2 * high + 1)
                add(&paid, min(up, down))
                if up != down:
                    tail[count] = low if up > down else high
                    head[count] = high if up > down else low
                    weight[count] = fabs(up - down)
                    count += 1
    weights = None if np.all(weights[:count] == 1) else weights[:count]
    return Digraph(arcs.n, tails[:count], heads[:count], weights), take(&paid)


cdef int* followed_nodes(Arena arena, Arcs graph) except NULL nogil:
    """The predecessor that each node may stand right behind, or -1."""
    cdef int* follows = arena.ints(graph.n, -1)
    cdef int* in_degree = arena.ints(graph.n)
    cdef Sum* out_weight = <Sum*>arena.zeros(graph.n, sizeof(Sum))
    cdef int arc, head
    for arc in range(graph.m):
        in_degree[graph.head[arc]] += 1
        add(out_weight + graph.tail[arc], graph.weight[arc] if graph.weight else 1)
    for arc in range(graph.m):
        head = graph.head[arc]
        if in_degree[head] != 1:
            continue
        if (graph.weight[arc] if graph.weight else 1) >= take(out_weight + head):
            follows[head] = graph.tail[arc]
    return follows


cdef void open_rings(int n, int* follows, int* walk_of) noexcept nogil:
    cdef int start, node, lowest, member
    for start in range(n):
        node = start
        while follows[node] >= 0 and walk_of[node] < 0:
            walk_of[node], node = start, follows[node]
        if walk_of[node] == start:
            lowest, member = node, follows[node]
            while member != node:
                lowest, member = min(lowest, member), follows[member]
            follows[lowest] = -1


def leaders(graph):
    cdef Arcs arcs = arcs_of(graph)
    cdef Arena arena = Arena()
    cdef int* leader = arena.ints(arcs.n, -1)
    cdef int* depth = arena.ints(arcs.n)
    cdef int* path = arena.ints(arcs.n, -1)
    cdef int* follows
    cdef int start, node, size
    with nogil:
        follows = followed_nodes(arena, arcs)
        open_rings(arcs.n, follows, path)
        for start in range(arcs.n):
            node, size = start, 0
            while leader[node] < 0 and follows[node] >= 0:
                path[size] = node
                node, size = follows[node], size + 1
            if leader[node] < 0:
                leader[node] = node
            while size:
                size -= 1
                leader[path[size]], depth[path[size]] = leader[node], depth[node] + 1
                node = path[size]
    return int_array(leader, arcs.n), int_array(depth, arcs.n)
