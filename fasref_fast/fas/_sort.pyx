"""SortFAS in O(m log n) a pass.

Must agree with `fasref.textbook.geladaris.sort_fas`.
The pseudocode's running value changes only at a neighbour, and its `<=` prefers the leftmost
place. So a node lands just right of one of its neighbours, or at the front, and it is enough
to visit the neighbours on its left, nearest first. `to` and `back` hold the weight from the
node to each of them and back.
"""

from libc.stdint cimport int64_t, uint8_t
from libcpp.algorithm cimport sort
from libcpp.pair cimport pair

from fasref_fast.native._runtime cimport (
    Adjacency, Arcs, Arena, Ticker, arcs_of, int_array, ints_of, tick, weight_at,
)
from fasref_fast.native._ordered_list cimport OrderedList, move_after, new_list, write_order

ctypedef pair[int64_t, int] Labelled

cdef struct Neighbours:
    int count
    Labelled* by_label
    uint8_t* listed
    double* to
    double* back


cdef inline void gather(
    Arcs graph, Adjacency side, OrderedList nodes, int node, Neighbours* left, double* weight
) noexcept nogil:
    cdef int slot, other
    for slot in range(side.start[node], side.start[node + 1]):
        other = side.node[slot]
        if nodes.label[other] < nodes.label[node]:
            weight[other] += weight_at(graph, side, slot)
            if not left.listed[other]:
                left.listed[other] = True
                left.by_label[left.count].first = nodes.label[other]
                left.by_label[left.count].second = other
                left.count += 1


cdef inline int best_predecessor(Neighbours* left, int front) noexcept nogil:
    """The item after which the node belongs. Leaves `left` empty."""
    cdef int place, other, passed = left.count
    cdef double to, back, value = 0, minimum = 0
    sort(left.by_label, left.by_label + left.count)
    for place in reversed(range(left.count)):
        other = left.by_label[place].second
        to, back = left.to[other], left.back[other]
        left.to[other] = left.back[other] = left.listed[other] = 0
        value += -to if to == back else back - to
        if value <= minimum:
            minimum, passed = value, place
    left.count = 0
    return left.by_label[passed - 1].second if passed else front


def sort_order(graph, initial_order, int passes, run):
    cdef Arcs arcs = arcs_of(graph)
    cdef Arena arena = Arena()
    cdef Ticker ticker = Ticker(run, <int64_t>passes * arcs.n)
    cdef OrderedList nodes = new_list(arena, arcs.n, ints_of(initial_order))
    cdef int* order = arena.ints(arcs.n)
    cdef Neighbours left = Neighbours(
        0, <Labelled*>arena.zeros(arcs.n, sizeof(Labelled)),
        arena.flags(arcs.n), arena.doubles(arcs.n), arena.doubles(arcs.n),
    )
    cdef Adjacency out, into
    cdef int place, node, predecessor
    cdef bint moved = True
    with nogil:
        out = arena.outgoing(arcs, arcs.weight != NULL)
        into = arena.incoming(arcs, arcs.weight != NULL)
        write_order(nodes, order)
        while passes and moved:
            passes, moved = passes - 1, False
            for place in range(arcs.n):
                node = order[place]
                gather(arcs, out, nodes, node, &left, left.to)
                gather(arcs, into, nodes, node, &left, left.back)
                ticker.done += 1
                tick(ticker, 1 + left.count)
                predecessor = best_predecessor(&left, nodes.front)
                moved |= predecessor != nodes.previous[node]
                move_after(nodes, node, predecessor)
            write_order(nodes, order)
    return int_array(order, arcs.n)
