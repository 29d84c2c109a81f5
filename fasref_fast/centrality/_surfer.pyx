"""The random surfer. `links` holds the running total of each node's arc weights, by slot.

Must agree with `fasref.textbook.lecture.random_surfer`.
"""

from libc.math cimport ceil
from libc.stdint cimport int64_t, uint64_t
from libcpp.algorithm cimport lower_bound

import numpy as np

from fasref_fast.native._random cimport uniform
from fasref_fast.native._runtime cimport (
    Adjacency, Arcs, Arena, Ticker, arcs_of, doubles_of, tick, weight_at,
)


cdef inline int pick(double* running_total, int first, int end, uint64_t* random) noexcept nogil:
    cdef double wanted = (1 - uniform(random)) * running_total[end - 1]
    return lower_bound(running_total + first, running_total + end, wanted) - running_total


def visit_shares(graph, surfer, int64_t steps, uint64_t seed, run):
    counts, jump_totals = np.zeros(graph.node_count), np.cumsum(surfer.teleport)
    cdef Arcs arcs = arcs_of(graph)
    cdef Arena arena = Arena()
    cdef Ticker ticker = Ticker(run, steps)
    cdef double* visits = doubles_of(counts)
    cdef double* jumps = doubles_of(jump_totals)
    cdef double* links = arena.doubles(arcs.m if arcs.weight else 0)
    cdef double total, damping = surfer.damping
    cdef int node, slot, first, end
    cdef Adjacency out
    with nogil:
        out = arena.outgoing(arcs, arcs.weight != NULL)
        for node in range(arcs.n if arcs.weight else 0):
            total = 0
            for slot in range(out.start[node], out.start[node + 1]):
                total += weight_at(arcs, out, slot)
                links[slot] = total
        node = 0
        while ticker.done < steps:
            first, end = out.start[node], out.start[node + 1]
            if first == end or (arcs.weight and not links[end - 1]) or uniform(&seed) >= damping:
                node = pick(jumps, 0, arcs.n, &seed)
            elif arcs.weight:
                node = out.node[pick(links, first, end, &seed)]
            else:
                # The running totals would be 1, 2, 3 and so on, which need no search.
                node = out.node[first + <int>ceil((1 - uniform(&seed)) * (end - first)) - 1]
            visits[node] += 1
            ticker.done += 1
            tick(ticker, 4)
    return counts / steps
