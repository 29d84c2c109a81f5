"""Simplified PageRank on nodes and on arcs, each as one sparse product over nodes a step.

Must agree with `fasref.textbook.koenig.simplified_pagerank`.
All arcs out of a node have the same Edge PageRank, so it needs one number a node. `sent` is
what a node gives to each successor. A node's sum runs in the order of the arcs' ids, whether the
arcs are taken as they are listed or sorted by head first.
"""

from cython.parallel cimport prange
from libc.string cimport memset

import numpy as np

from fasref_fast.native._runtime cimport (
    Adjacency, Arcs, Arena, Ticker, arcs_of, doubles_of, lowest_tie, tick,
)

cdef enum:
    # Sorting the arcs lets threads share a step. That pays only over more steps than this.
    FEW_STEPS = 8


cdef inline double arriving(Adjacency into, const double* sent, int node) noexcept nogil:
    cdef int slot
    cdef double total = 0
    for slot in range(into.start[node], into.start[node + 1]):
        total += sent[into.node[slot]]
    return total


cdef void add_along_arcs(Arcs arcs, const double* sent, double* arrived) noexcept nogil:
    cdef int arc
    memset(arrived, 0, arcs.n * sizeof(double))
    for arc in range(arcs.m):
        arrived[arcs.head[arc]] += sent[arcs.tail[arc]]


cdef object iterate(graph, bint on_arcs, iteration, run, start=None):
    cdef Arcs arcs = arcs_of(graph)
    cdef int size = arcs.m if on_arcs else arcs.n
    result = np.full(arcs.n, 1 / <double>max(size, 1) if start is None else start)
    if size == 0:
        return result
    cdef Arena arena = Arena()
    cdef Ticker ticker = Ticker(run, iteration.count)
    cdef double* score = doubles_of(result)
    cdef double* sent = arena.doubles(arcs.n)
    cdef int* out_degree = arena.ints(arcs.n)
    cdef bint dynamic = iteration.threshold is not None
    cdef double growth = 1 + (iteration.threshold or 0.0), damping = iteration.damping
    cdef double before, highest = score[0]
    cdef int node, arc, count = iteration.count
    cdef int threads = run.threads if arcs.m > 100_000 else 1  # no-cython-lint
    cdef bint sorts_arcs = count > FEW_STEPS and not dynamic
    cdef Adjacency into = Adjacency(NULL, NULL, NULL)
    with nogil:
        if sorts_arcs:
            into = arena.incoming(arcs, False)
        for arc in range(arcs.m):
            out_degree[arcs.tail[arc]] += 1
        while dynamic or ticker.done < count:
            for node in range(arcs.n):
                sent[node] = score[node] if on_arcs else score[node] / max(out_degree[node], 1)
            if sorts_arcs:
                for node in prange(arcs.n, num_threads=threads, schedule="dynamic", chunksize=2048):
                    score[node] = arriving(into, sent, node)
            else:
                add_along_arcs(arcs, sent, score)
            for node in range(arcs.n if on_arcs else 0):
                score[node] = score[node] / max(out_degree[node], 1) * (out_degree[node] > 0)
            for node in range(arcs.n):
                score[node] = damping * score[node] + (1 - damping) / size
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


def node_scores(graph, iteration, run, start=None):
    return iterate(graph, False, iteration, run, start)


def arc_scores(graph, iteration, run):
    return iterate(graph, True, iteration, run)[graph.tails]
