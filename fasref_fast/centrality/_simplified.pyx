"""Simplified PageRank on nodes and on arcs, each as one sparse product over nodes a step.

Must agree with `fasref.textbook.koenig.simplified_pagerank`.
All arcs out of a node have the same Edge PageRank, so it needs one number a node. `sent` is
what a node gives to each successor. A node sums its own predecessors, in a fixed order.
"""

from cython.parallel cimport prange

import numpy as np

from fasref_fast.native._runtime cimport (
    Adjacency, Arcs, Arena, Ticker, arcs_of, doubles_of, lowest_tie, tick,
)


cdef inline double arriving(Adjacency into, const double* sent, int node) noexcept nogil:
    cdef int slot
    cdef double total = 0
    for slot in range(into.start[node], into.start[node + 1]):
        total += sent[into.node[slot]]
    return total


cdef object iterate(graph, bint on_arcs, iteration, run):
    cdef Arcs arcs = arcs_of(graph)
    cdef int size = arcs.m if on_arcs else arcs.n
    result = np.full(arcs.n, 1 / <double>max(size, 1))
    if size == 0:
        return result
    cdef Arena arena = Arena()
    cdef Ticker ticker = Ticker(run, iteration.count)
    cdef double* score = doubles_of(result)
    cdef double* sent = arena.doubles(arcs.n)
    cdef int* out_degree = arena.ints(arcs.n)
    cdef bint dynamic = iteration.threshold is not None
    cdef double growth = 1 + (iteration.threshold or 0.0), damping = iteration.damping
    cdef double share, before, highest = score[0]
    cdef int node, arc, count = iteration.count
    cdef int threads = run.threads if arcs.m > 100_000 else 1  # no-cython-lint
    cdef Adjacency into
    with nogil:
        into = arena.incoming(arcs, False)
        for arc in range(arcs.m):
            out_degree[arcs.tail[arc]] += 1
        while dynamic or ticker.done < count:
            for node in range(arcs.n):
                sent[node] = score[node] if on_arcs else score[node] / max(out_degree[node], 1)
            for node in prange(arcs.n, num_threads=threads, schedule="dynamic", chunksize=2048):
                share = arriving(into, sent, node)
                if on_arcs:
                    share = share / out_degree[node] if out_degree[node] else 0
                score[node] = damping * share + (1 - damping) / size
            if dynamic:
                before, highest = highest, 0
                for node in range(arcs.n):
                    highest = max(highest, score[node])
                if lowest_tie(highest) <= before * growth:
                    break
            else:
                ticker.done += 1
            tick(ticker, arcs.n + arcs.m)
    return result


def node_scores(graph, iteration, run):
    return iterate(graph, False, iteration, run)


def arc_scores(graph, iteration, run):
    return iterate(graph, True, iteration, run)[graph.tails]
