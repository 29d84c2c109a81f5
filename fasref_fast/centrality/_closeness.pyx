"""Closeness by 256 breadth-first searches at once, one to a bit (Then et al.).

Must agree with `fasref.textbook.koenig.closeness`.
The searches run against the arcs, so the bits that reach a node at level d are targets at
distance d from it, and a bit count does their bookkeeping. The sums are integers, so the way
that threads share them does not matter. Graphs with lengths go to `_distance_sums`.
"""

from cython.parallel cimport prange
from libc.stdint cimport int64_t, uint8_t

import numpy as np

from fasref_fast.centrality._detours import useful_arcs

from fasref_fast.native._runtime cimport (
    Adjacency, Arcs, Arena, Ticker, arcs_of, degree, doubles_of, ints_of, vectorised,
)
from fasref_fast.centrality._distance_sums cimport by_lengths
from fasref_fast.centrality._traversal cimport group_nearby
from fasref_fast.centrality._searches cimport (
    Searches, clear_searches, set_search, take_fresh, unite,
)

cdef enum:
    WIDTH = 256

# One thread's searches. They pause after a fixed amount of work, so that Ctrl-C gets through.
cdef struct Sweep:
    Searches* seen
    Searches* arrived
    Searches* fresh  # by place in the frontier
    int* frontier
    int* touched
    int* visited
    uint8_t* state  # 1 once visited, plus 2 while touched
    int64_t* reached
    int64_t* total
    int frontier_size
    int visited_count
    int level
    int next_target
    char padding[64]


cdef Sweep new_sweep(Arena arena, int n, int first_target) except * nogil:
    cdef Sweep sweep
    sweep.seen = <Searches*>arena.zeros(n, sizeof(Searches))
    sweep.arrived = <Searches*>arena.zeros(n, sizeof(Searches))
    sweep.fresh = <Searches*>arena.zeros(n + 1, sizeof(Searches))
    sweep.frontier, sweep.touched = arena.ints(n + 1), arena.ints(n + 1)
    sweep.visited, sweep.state = arena.ints(n + 1), arena.flags(n)
    sweep.reached, sweep.total = <int64_t*>arena.zeros(n, 8), <int64_t*>arena.zeros(n, 8)
    sweep.frontier_size = sweep.visited_count = sweep.level = 0
    sweep.next_target = first_target
    return sweep


cdef void restart(Sweep* sweep, const int* targets, int count) noexcept nogil:
    cdef int place, node
    for place in range(sweep.visited_count):
        clear_searches(sweep.seen + sweep.visited[place])
        sweep.state[sweep.visited[place]] = 0
    for place in range(count):
        node = sweep.frontier[place] = sweep.visited[place] = targets[place]
        set_search(sweep.seen + node, place)
        sweep.fresh[place], sweep.state[node] = sweep.seen[node], 1
    sweep.frontier_size, sweep.visited_count, sweep.level = count, count, 0


cdef inline int advance(Sweep* shared, Adjacency into) noexcept nogil:
    """Take all searches one level on, and return the work done."""
    cdef Sweep sweep = shared[0]
    cdef int place, slot, node, found, touched = 0, work = 0
    cdef Searches fresh
    for place in range(sweep.frontier_size):
        node, fresh = sweep.frontier[place], sweep.fresh[place]
        work += 1 + degree(into, node)
        for slot in range(into.start[node], into.start[node + 1]):
            node = into.node[slot]
            unite(sweep.arrived + node, &fresh)
            sweep.touched[touched] = node
            touched += sweep.state[node] < 2
            sweep.state[node] |= 2
    sweep.level, sweep.frontier_size = sweep.level + 1, 0
    for place in range(touched):
        node = sweep.touched[place]
        found = take_fresh(
            sweep.arrived + node, sweep.seen + node, sweep.fresh + sweep.frontier_size
        )
        sweep.frontier[sweep.frontier_size] = sweep.visited[sweep.visited_count] = node
        sweep.frontier_size += found > 0
        sweep.visited_count += sweep.state[node] == 2
        sweep.state[node] = 1
        sweep.reached[node] += found
        sweep.total[node] += <int64_t>found * sweep.level
    shared[0] = sweep
    return work


cdef bint sweep_on(Sweep* sweep, Adjacency into, const int* order, int n, int step) noexcept nogil:
    """Work for a while, and return whether there is more."""
    cdef int64_t work = 0
    while work < 4_000_000:
        if not sweep.frontier_size:
            if sweep.next_target >= n:
                return False
            restart(sweep, order + sweep.next_target, min(WIDTH, n - sweep.next_target))
            sweep.next_target += step
        work += vectorised(advance, sweep, into)
    return True


cdef int by_bits(
    Arena arena, Arcs graph, const int* targets, int count, int threads, Ticker ticker,
    double* reached, double* total,
) except -1 nogil:
    cdef Adjacency into = arena.incoming(graph, False)
    cdef Sweep* sweeps = <Sweep*>arena.zeros(threads, sizeof(Sweep))
    cdef int thread, node, busy = 1
    if count == graph.n:
        targets = arena.ints(count)
        group_nearby(count, into, WIDTH, <int*>targets, arena.ints(2 * count))
    for thread in range(threads):
        sweeps[thread] = new_sweep(arena, graph.n, thread * WIDTH)
    while busy:
        busy = 0
        for thread in prange(threads, num_threads=threads):
            busy += sweep_on(sweeps + thread, into, targets, count, threads * WIDTH)
        ticker.done = min(sweeps.next_target, count)
        ticker.check()
    for node in range(graph.n):
        for thread in range(1, threads):
            sweeps.reached[node] += sweeps[thread].reached[node]
            sweeps.total[node] += sweeps[thread].total[node]
        reached[node], total[node] = sweeps.reached[node], sweeps.total[node]
    return 0


def closeness_scores(graph, targets, run):
    if (is_useful := useful_arcs(graph, len(targets))) is not None:
        graph = graph.with_arcs(is_useful)
    graph = graph.both_ways()
    reached, total = np.zeros(graph.node_count), np.zeros(graph.node_count)
    cdef Arcs arcs = arcs_of(graph)
    cdef Arena arena = Arena()
    cdef const int* first = ints_of(targets)
    cdef int count = len(targets), threads = min(run.threads, 1 + arcs.n // WIDTH)
    cdef Ticker ticker = Ticker(run, count)
    cdef double* counts = doubles_of(reached)
    cdef double* sums = doubles_of(total)
    with nogil:
        if arcs.weight:
            by_lengths(arena, arcs, first, count, threads, ticker, counts, sums)
        else:
            by_bits(arena, arcs, first, count, threads, ticker, counts, sums)
    others = count - np.bincount(targets, minlength=arcs.n)
    return reached / np.where(reached, total, 1) * (reached / np.maximum(others, 1))
