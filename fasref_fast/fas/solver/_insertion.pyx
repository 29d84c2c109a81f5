"""Best insertion on the dense matrix, as the local search of a population.

Does the job of `fasref.solver._insertion.insertion_order`, by choices of its own.
"""

cimport cython
from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memmove

from fasref_fast._runtime cimport Arcs, Arena, arcs_of, ints_of
from fasref_fast.fas.solver._population cimport Member, Population

cdef enum:
    TYPICAL_PASSES = 6
    MAX_PASSES = 200


cdef inline int64_t scan_steps(int n) noexcept nogil:
    return (n + 30) // 2


cdef inline int best_reach(
    const double* price, const int* start, int count, int step, double* least
) noexcept nogil:
    """How many of `count` nodes to pass, for a cost below `least`, which is lowered; or else 0.

    Nodes are summed in fours, so that only one addition in four waits for the running cost.
    """
    cdef const int* nodes = start
    cdef double one, two, three, four, lowest, cost = 0, best = least[0]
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
        cost, lowest = 0, INFINITY
        for passed in range(block + 1, block + 5):
            cost += step * price[start[passed * step]]
            if cost < lowest:
                lowest, reach = cost, passed
    least[0] = best
    return reach


cdef inline int best_place(
    int n, const double* price, const int* order, int old, double noise
) noexcept nogil:
    cdef double least = -noise
    cdef int right = best_reach(price, order + old, n - 1 - old, 1, &least)
    cdef int left = best_reach(price, order + old, old, -1, &least)
    return old - left if left else old + right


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
            new = best_place(n, self.price + node * n, order, old, self.noise[node])
            if new > old:
                memmove(order + old, order + old + 1, (new - old) * sizeof(int))
            elif new < old:
                memmove(order + new + 1, order + new, (old - new) * sizeof(int))
            order[new] = node
            settled = settled + 1 if new == old else 0
            if new <= old:
                old = old + 1 if old + 1 < n else 0
            scans += 1
        for old in range(n):
            price = self.price + order[old] * n
            for other in range(old):
                cost += (price[order[other]] + fabs(price[order[other]])) / 2
        member.cost, member.steps = cost, scans * scan_steps(n)


def insertion_order(graph, order, uint64_t seed, budget):
    cdef int n = graph.node_count
    best = order.copy()
    Descents(graph).evolve(n, ints_of(best), TYPICAL_PASSES * n * scan_steps(n), seed, budget)
    return best
