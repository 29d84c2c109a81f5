"""Best insertion on the dense matrix, as the local search of a population.

Does the job of `fasref.solver._insertion.insertion_order`, by choices of its own.
"""

cimport cython
from libc.math cimport fabs
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memmove

import numpy as np

from fasref_fast.native._runtime cimport Arcs, Arena, arcs_of, ints_of, vectorised
from fasref_fast.solver._population cimport Breeding, Member, Population

cdef extern from "_screen.h" nogil:
    int place_in_order(const int* order, int node, int n)
    void screen_in_lanes(
        int n, const int* price, int64_t stride, const int* order, int first, int* now, int* best
    )

ctypedef fused Price:
    int
    double

cdef enum:
    # As in `_screen.h`.
    LANES = 32
    # The scans of every node that a descent is expected to take, which sizes the population.
    TYPICAL_PASSES = 6
    # The most that it may take, so that rounding cannot keep it going.
    MAX_PASSES = 200
    # For the budget: what a screen and a move cost, in scans of one node.
    SCANS_PER_SCREEN = 5
    SCANS_PER_MOVE = 2


cdef inline int64_t scan_steps(int n) noexcept nogil:
    return (n + 30) // 2


cdef inline int best_reach(
    const Price* price, const int* start, int count, int step, Price* least
) noexcept nogil:
    """How many of `count` nodes to pass, for a cost below `least`, which is lowered; or else 0.

    Nodes are summed in fours, so that only one addition in four waits for the running cost.
    """
    cdef const int* nodes = start
    cdef Price one, two, three, four, lowest, cost = 0, best = least[0]
    cdef int passed, reach = 0, block = -1, whole = count - count % 4
    for passed in range(0, whole, 4):
        one = step * price[nodes[step]]
        two = one + step * price[nodes[2 * step]]
        three = two + step * price[nodes[3 * step]]
        four = three + step * price[nodes[4 * step]]
        lowest = cost + min(min(one, two), min(three, four))
        block = passed if lowest < best else block
        best, cost, nodes = min(best, lowest), cost + four, nodes + 4 * step
    for passed in range(whole + 1, count + 1):
        cost += step * price[start[passed * step]]
        if cost < best:
            best, reach = cost, passed
    if not reach and block >= 0:
        cost, lowest, reach = 0, 0, block + 1
        for passed in range(block + 2, block + 5):
            cost += step * price[start[passed * step]]
            if cost < lowest:
                lowest, reach = cost, passed
    least[0] = best
    return reach


cdef inline int reinsert(
    int n, const Price* price, int* order, int old, Price noise
) noexcept nogil:
    """Move the node at `old` to its best place, and return that."""
    cdef Price least = -noise
    cdef int right = best_reach(price, order + old, n - 1 - old, 1, &least)
    cdef int left = best_reach(price, order + old, old, -1, &least)
    cdef int node = order[old], new = old - left if left else old + right
    if new > old:
        memmove(order + old, order + old + 1, (new - old) * sizeof(int))
    elif new < old:
        memmove(order + new + 1, order + new, (old - new) * sizeof(int))
    order[new] = node
    return new


@cython.final
cdef class Descents(Population):
    # price[u * n + v] is as in the reference; a gain below noise[u] may be rounding.
    cdef double* price
    cdef double* noise

    def __cinit__(self, graph):
        cdef Arcs arcs = arcs_of(graph)
        cdef Arena arena = Arena()
        cdef int arc, tail, head, n = arcs.n
        cdef double weight
        self.arena = arena
        self.price, self.noise = arena.doubles(n * n), arena.doubles(n)
        for arc in range(arcs.m):
            tail, head = arcs.tail[arc], arcs.head[arc]
            weight = arcs.weight[arc] if arcs.weight else 1
            self.price[tail * n + head] += weight
            self.price[head * n + tail] -= weight
            self.noise[tail] += 1e-14 * weight
            self.noise[head] += 1e-14 * weight

    cdef void improve(self, Member* member, uint64_t random) noexcept nogil:
        cdef int* order = member.order
        cdef int old = 0, new, node, other, settled = 0, scans = 0, n = self.n
        cdef const double* price
        cdef double cost = 0
        while settled < n and scans < MAX_PASSES * n:
            node = order[old]
            new = reinsert(n, self.price + node * n, order, old, self.noise[node])
            settled = settled + 1 if new == old else 0
            if new <= old:
                old = old + 1 if old + 1 < n else 0
            scans += 1
        for old in range(n):
            price = self.price + order[old] * n
            for other in range(old):
                cost += (price[order[other]] + fabs(price[order[other]])) / 2
        member.cost, member.steps = cost, scans * scan_steps(n)


cdef inline int screen(
    int n, const int* price, Py_ssize_t stride, const int* order, int first, int* now, int* best
) noexcept nogil:
    screen_in_lanes(n, price, stride, order, first, now, best)
    return 0


@cython.final
cdef class ScreenedDescents(Population):
    """For whole weights. Vector lanes find the few nodes that can gain; only those are moved."""

    cdef int* price
    cdef Py_ssize_t stride

    def __cinit__(self, graph):
        cdef Arcs arcs = arcs_of(graph)
        cdef int arc, weight
        self.breeding = Breeding(size_factor=1, max_size=128, least_tenths=7, most_tenths=10)
        # Half a block more keeps the rows from sharing the cache's sets.
        self.arena, self.stride = Arena(), (arcs.n + LANES - 1) // LANES * LANES + LANES // 2
        self.price = self.arena.ints(arcs.n * self.stride)
        for arc in range(arcs.m):
            weight = <int>arcs.weight[arc] if arcs.weight else 1
            self.price[arcs.tail[arc] * self.stride + arcs.head[arc]] += weight
            self.price[arcs.head[arc] * self.stride + arcs.tail[arc]] -= weight

    cdef void improve(self, Member* member, uint64_t random) noexcept nogil:
        """`cost` is twice the order's cost, less a constant."""
        cdef int* order = member.order
        cdef int[LANES] now, best
        cdef int node, first = 0, settled = 0, scans = 0, screens = 0, n = self.n
        cdef int blocks = (n + LANES - 1) // LANES
        member.cost = 0
        while settled < blocks:
            vectorised(screen, n, self.price, self.stride, order, first, now, best)
            settled, screens = settled + 1, screens + 1
            for node in range(first, min(first + LANES, n)):
                member.cost += now[node - first]
            for node in range(first, min(first + LANES, n)):
                if best[node - first] < now[node - first] and scans < MAX_PASSES * n:
                    reinsert[int](
                        n, self.price + node * self.stride, order,
                        place_in_order(order, node, n), 0,
                    )
                    settled, scans, member.cost = 0, scans + 1, 0
            first = first + LANES if first + LANES < n else 0
        member.steps = (SCANS_PER_MOVE * scans + SCANS_PER_SCREEN * screens) * scan_steps(n)


def fits_ints(graph):
    weights = graph.weights_or_ones()
    heaviest = sum([np.bincount(ends, weights).max() for ends in (graph.tails, graph.heads)])
    return heaviest < 2**31 and np.all(weights == np.rint(weights))


def insertion_order(graph, order, uint64_t seed, budget):
    cdef int n = graph.node_count
    best = order.copy()
    cdef Population descents = (ScreenedDescents if fits_ints(graph) else Descents)(graph)
    descents.evolve(n, ints_of(best), TYPICAL_PASSES * n * scan_steps(n), seed, budget)
    return best
