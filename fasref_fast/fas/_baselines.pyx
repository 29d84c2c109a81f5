"""The simple heuristics, step for step as in the reference, on flat arrays.

Must agree with `fasref.textbook.geladaris`.
"""

from libc.stdint cimport uint8_t

from fasref_fast.native._runtime cimport (
    Adjacency, Arcs, Arena, arcs_of, degree, int_array, ints_of, prefetch, weight_at,
)


cdef inline double weight_left(
    Arcs graph, Adjacency side, int node, const uint8_t* removed
) noexcept nogil:
    cdef int slot
    cdef double total = 0
    for slot in range(side.start[node], side.start[node + 1]):
        if not removed[side.node[slot]]:
            total += weight_at(graph, side, slot)
    return total


def berger_shor_order(graph, visits):
    cdef Arcs arcs = arcs_of(graph)
    cdef Arena arena = Arena()
    cdef const int* visit = ints_of(visits)
    cdef int* order = arena.ints(arcs.n)
    cdef uint8_t* removed = arena.flags(arcs.n)
    cdef int place, node, left = 0, right = arcs.n
    cdef Adjacency out, into
    with nogil:
        out = arena.outgoing(arcs, arcs.weight != NULL)
        into = arena.incoming(arcs, arcs.weight != NULL)
        for place in range(arcs.n):
            node = visit[place]
            if weight_left(arcs, out, node, removed) >= weight_left(arcs, into, node, removed):
                order[left] = node
                left += 1
            else:
                right -= 1
                order[right] = node
            removed[node] = True
    return int_array(order, arcs.n)


def dfs_order(graph):
    cdef Arcs arcs = arcs_of(graph)
    cdef Arena arena = Arena()
    cdef int* order = arena.ints(arcs.n)
    cdef int* path = arena.ints(arcs.n)
    # The next slot to try, or -1 for a node not yet seen.
    cdef int* untried = arena.ints(arcs.n, -1)
    cdef int root, node, successor, depth, right = arcs.n
    cdef Adjacency out
    with nogil:
        out = arena.outgoing(arcs, False)
        for root in range(arcs.n):
            if untried[root] >= 0:
                continue
            path[0], untried[root], depth = root, out.start[root], 1
            while depth:
                node = path[depth - 1]
                if untried[node] == out.start[node + 1]:
                    depth, right = depth - 1, right - 1
                    order[right] = node
                    continue
                successor = out.node[untried[node]]
                untried[node] += 1
                if untried[successor] < 0:
                    path[depth], untried[successor] = successor, out.start[successor]
                    depth += 1
    return int_array(order, arcs.n)


# The places in the order that a group of nodes will take.
cdef struct Span:
    int start
    int end


cdef inline void add_pull(
    Arcs graph, Adjacency side, int pivot, double sign, double* pull
) noexcept nogil:
    cdef int slot
    for slot in range(side.start[pivot], side.start[pivot + 1]):
        pull[side.node[slot]] += sign * weight_at(graph, side, slot)


cdef inline void send_aside(
    Adjacency side, int pivot, int group, double* pull, int* group_of, int* sizes
) noexcept nogil:
    """Pivot p's left and right groups have the numbers 2p + 1 and 2p + 2."""
    cdef int slot, other
    for slot in range(side.start[pivot], side.start[pivot + 1]):
        other = side.node[slot]
        if group_of[other] == group and pull[other] != 0:
            group_of[other] = 2 * pivot + 1 + (pull[other] > 0)
            sizes[pull[other] > 0] += 1
        pull[other] = 0


cdef inline void fetch_ahead(
    Adjacency side, const int* pivots, const double* pull, const int* group_of
) noexcept nogil:
    """Pivots come in random order, so each link from one to its neighbours is a cache miss."""
    cdef int slot, first = side.start[pivots[4]]
    prefetch(side.start + pivots[12])
    prefetch(side.node + side.start[pivots[8]])
    for slot in range(first, first + min(degree(side, pivots[4]), 4)):
        prefetch(pull + side.node[slot])
        prefetch(group_of + side.node[slot])


def kwiksort_order(graph, pivots):
    cdef Arcs arcs = arcs_of(graph)
    cdef Arena arena = Arena()
    cdef const int* turn = ints_of(pivots)
    cdef int* order = arena.ints(arcs.n)
    cdef int* group_of = arena.ints(arcs.n)
    cdef Span* spans = <Span*>arena.zeros(2 * arcs.n + 1, sizeof(Span))
    cdef Span span
    cdef double* pull = arena.doubles(arcs.n)
    cdef int sizes[2]
    cdef int place, pivot, group
    cdef Adjacency out, into
    with nogil:
        out = arena.outgoing(arcs, arcs.weight != NULL)
        into = arena.incoming(arcs, arcs.weight != NULL)
        spans[0] = Span(0, arcs.n)
        for place in range(arcs.n):
            if place + 12 < arcs.n:
                fetch_ahead(out, turn + place, pull, group_of)
                fetch_ahead(into, turn + place, pull, group_of)
                prefetch(group_of + turn[place + 8])
                prefetch(spans + group_of[turn[place + 4]])
                prefetch(spans + 2 * turn[place + 4] + 1)
            pivot = turn[place]
            group, group_of[pivot] = group_of[pivot], -1
            sizes[0] = sizes[1] = 0
            add_pull(arcs, out, pivot, 1.0, pull)
            add_pull(arcs, into, pivot, -1.0, pull)
            send_aside(out, pivot, group, pull, group_of, sizes)
            send_aside(into, pivot, group, pull, group_of, sizes)
            span = spans[group]
            spans[2 * pivot + 1] = Span(span.start, span.start + sizes[0])
            spans[2 * pivot + 2] = Span(span.end - sizes[1], span.end)
            spans[group] = Span(span.start + sizes[0] + 1, span.end - sizes[1])
            order[span.start + sizes[0]] = pivot
    return int_array(order, arcs.n)
