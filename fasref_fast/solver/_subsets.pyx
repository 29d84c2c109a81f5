"""The best order of tiny components. A node's backward weight in a set is two table look-ups.

Must agree with `fasref.solver._subsets.best_orders`.
"""

from libc.math cimport INFINITY
from libc.string cimport memset

import numpy as np

from fasref_fast.native._runtime cimport (
    Adjacency, Arcs, Arena, Ticker, arcs_of, int_array, ints_of, lowest_bit, tick, weight_at,
)


# `sums` holds for each node its weight into every subset of the `low_bits` first nodes, and then
# into every subset of the others. `cost` and `last` are as in the reference.
cdef struct Tables:
    double* sums
    double* cost
    int* last


cdef void subset_sums(double* sums, int bits) noexcept nogil:
    """Complete a table in which only the sets of one member are filled."""
    cdef int subset
    for subset in range(3, 1 << bits):
        if subset & (subset - 1):
            sums[subset] = sums[subset & (subset - 1)] + sums[subset & -subset]


cdef void order_component(
    Arcs graph, Adjacency out, int first, int size, Tables tables, int* order
) noexcept nogil:
    cdef int low_bits = (size + 1) // 2, half = 1 << low_bits
    cdef int node, slot, other, subset, members
    cdef double* sums
    cdef double cost, least
    memset(tables.sums, 0, 2 * half * size * sizeof(double))
    for node in range(size):
        sums = tables.sums + 2 * half * node
        for slot in range(out.start[first + node], out.start[first + node + 1]):
            other = out.node[slot] - first
            subset = 1 << other if other < low_bits else half + (1 << (other - low_bits))
            sums[subset] += weight_at(graph, out, slot)
        subset_sums(sums, low_bits)
        subset_sums(sums + half, low_bits)
    for subset in range(1, 1 << size):
        members, least = subset, INFINITY
        while members:
            node, members = lowest_bit(members), members & (members - 1)
            sums = tables.sums + 2 * half * node
            cost = sums[subset & (half - 1)] + sums[half + (subset >> low_bits)]
            cost += tables.cost[subset ^ (1 << node)]
            if cost <= least:
                least, tables.last[subset] = cost, node
        tables.cost[subset] = least
    subset = (1 << size) - 1
    for slot in reversed(range(size)):
        order[first + slot] = first + tables.last[subset]
        subset ^= 1 << tables.last[subset]


def best_orders(graph, starts, run):
    cdef Arcs arcs = arcs_of(graph)
    cdef Arena arena = Arena()
    cdef Ticker ticker = Ticker()
    cdef const int* start = ints_of(starts)
    cdef int part, size, parts = len(starts) - 1, largest = np.diff(starts).max(initial=0)
    cdef Tables tables = Tables(
        arena.doubles(largest << (largest // 2 + 2)),
        arena.doubles(1 << largest),
        arena.ints(1 << largest),
    )
    cdef int* order = arena.ints(start[parts])
    cdef Adjacency out
    with nogil:
        out = arena.outgoing(arcs, True)
        for part in range(parts):
            size = start[part + 1] - start[part]
            order_component(arcs, out, start[part], size, tables, order)
            tick(ticker, size << size)
    return int_array(order, start[parts])
