"""General PageRank. Small graphs, and any without teleports, take the reference's power iteration.

Must agree with `fasref.textbook.lecture.general_pagerank`.
Large ones are solved by components, unless power iteration would end otherwise: at its first
step, as on a ring, or by running into `max_iterations`. `follow` is the chance of each arc into
a node, by slot.
"""

from cython.parallel cimport prange
from libc.math cimport fabs

from contextlib import suppress

import numpy as np

from fasref.core._errors import ConvergenceError
from fasref.core._settings import Surfer

from fasref_fast.native._runtime cimport Adjacency, Arcs, Arena, Ticker, arcs_of, doubles_of, tick

from ._pagerank_by_components import solve_by_components

LARGE = 100_000


cdef inline double followed(
    Adjacency into, const double* follow, const double* rank, int node
) noexcept nogil:
    cdef int slot
    cdef double total = 0
    for slot in range(into.start[node], into.start[node + 1]):
        total += rank[into.node[slot]] * follow[slot]
    return total


def stationary_scores(graph, surfer, start, convergence, run):
    has_enough_steps = convergence.max_iterations >= convergence.steps_needed(surfer.damping)
    if graph.arc_count > LARGE and surfer.damping > 0 and has_enough_steps:
        with suppress(ConvergenceError):
            scores = solve_by_components(graph, surfer, start, convergence, run)
            if scores is not None:
                return scores
    return power_iteration(graph, surfer, start, convergence, run)


def power_scores(graph, start, convergence, run):
    return power_iteration(graph, Surfer(1.0, start), start, convergence, run)


cdef object power_iteration(graph, surfer, start, convergence, run):
    result = np.array(start)
    cdef Arcs arcs = arcs_of(graph)
    cdef Arena arena = Arena()
    cdef Ticker ticker = Ticker(run, convergence.max_iterations)
    cdef const double* teleport = doubles_of(surfer.teleport)
    cdef double* rank = doubles_of(result)
    cdef double* new_rank = arena.doubles(arcs.n)
    cdef double* out_weight = arena.doubles(arcs.n)
    cdef double* follow = arena.doubles(arcs.m)
    cdef double damping = surfer.damping, enough = convergence.largest_change(surfer.damping)
    cdef double weight, lost, change = 2 + 2 * enough
    cdef int node, slot, threads = run.threads if arcs.m > LARGE else 1  # no-cython-lint
    cdef Adjacency into
    with nogil:
        into = arena.incoming(arcs, True)
        for slot in range(arcs.m):
            out_weight[arcs.tail[slot]] += arcs.weight[slot] if arcs.weight else 1.0
        for slot in range(arcs.m):
            weight = arcs.weight[into.arc[slot]] if arcs.weight else 1.0
            follow[slot] = damping * (weight / out_weight[into.node[slot]]) if weight else 0
        while change > enough and ticker.done < ticker.total:
            lost = change = 0
            for node in range(arcs.n):
                lost += 0 if out_weight[node] else rank[node]
            lost = 1 - damping + damping * lost
            for node in prange(arcs.n, num_threads=threads, schedule="dynamic", chunksize=2048):
                new_rank[node] = followed(into, follow, rank, node) + lost * teleport[node]
            for node in range(arcs.n):
                change += fabs(new_rank[node] - rank[node])
                rank[node] = new_rank[node]
            ticker.done += 1
            tick(ticker, arcs.n + arcs.m)
    if change > enough:
        raise convergence.failure()
    return result
