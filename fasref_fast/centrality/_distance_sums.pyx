"""Closeness along arcs with lengths: how many targets each node reaches, and how far they are.

Must agree with `fasref.textbook.koenig.closeness`.
The searches of `_labels` run against the arcs. Blocks of targets depend on the graph alone, and
their sums are added in order, so the thread count changes no bit of the result.
"""

from cython.parallel cimport prange
from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from fasref_fast.native._runtime cimport reverse, thread_number, tick
from fasref_fast.centrality._labels cimport (
    Labels, Roads, load_lengths, new_labels, order_sources, search, sources_per_block,
)

cdef enum:
    # Threads meet after about this many arcs each, and at least after each block.
    WORK_PER_WAVE = 16_000_000
    MOST_BLOCKS_PER_WAVE = 4

# What a block of targets adds. `touched` lists the `count` nodes at which `reached` is not zero.
cdef struct Sums:
    double* total
    int* reached
    int* touched
    int count


cdef inline void add_labels(
    const Labels* labels, int width, int sources, Sums* sums
) noexcept nogil:
    """Target by target, so that the sums do not depend on how many were searched together."""
    cdef int place, node, lane, reached
    cdef const double* to
    cdef double total
    for place in range(labels.count):
        node = labels.reached[place]
        to = labels.to + <Py_ssize_t>node * width
        total, reached = sums.total[node], sums.reached[node]
        if not reached:
            sums.touched[sums.count] = node
            sums.count += 1
        for lane in range(sources):
            if to[lane] < INFINITY:
                total += to[lane]
                reached += 1
        sums.total[node], sums.reached[node] = total, reached


cdef void add_block(
    Labels* shared_labels, Roads roads, const int* targets, int count, Sums* shared_sums
) noexcept nogil:
    # Copies, since the threads' counters would share a cache line.
    cdef Labels labels = shared_labels[0]
    cdef Sums sums = shared_sums[0]
    cdef int found
    while count:
        found = search(&labels, roads, targets, count)
        # The first call is compiled into a loop of its own, without the one over lanes.
        if labels.width == 1:
            add_labels(&labels, 1, 1, &sums)
        else:
            add_labels(&labels, labels.width, found, &sums)
        targets, count = targets + found, count - found
    shared_labels[0], shared_sums[0] = labels, sums


cdef void merge(Sums* sums, double* reached, double* total) noexcept nogil:
    cdef int place, node
    for place in range(sums.count):
        node = sums.touched[place]
        reached[node] += sums.reached[node]
        total[node] += sums.total[node]
        sums.reached[node], sums.total[node] = 0, 0
    sums.count = 0


cdef int by_lengths(
    Arena arena, Arcs graph, const int* targets, int count, int threads, Ticker ticker,
    double* reached, double* total,
) except -1 nogil:
    cdef Roads roads = Roads(graph.n, arena.incoming(graph, True), arena.doubles(graph.m))
    cdef int* order = arena.ints(graph.n)
    cdef int64_t graph_size = <int64_t>graph.n + graph.m
    cdef int size = sources_per_block(count, graph_size)
    cdef int thread, block, blocks, first, place
    threads = min(threads, (count + size - 1) // size)
    cdef int wave = threads * min(WORK_PER_WAVE // (size * graph_size) + 1, MOST_BLOCKS_PER_WAVE)
    cdef Labels* labels = <Labels*>arena.zeros(threads, sizeof(Labels))
    cdef Sums* sums = <Sums*>arena.zeros(wave, sizeof(Sums))
    load_lengths(reverse(graph), roads)
    cdef bint are_close = order_sources(roads, targets, count, order, arena.ints(2 * graph.n))
    for thread in range(threads):
        labels[thread] = new_labels(arena, graph.n, graph.m, True)
        labels[thread].share_work = are_close
    for block in range(wave):
        sums[block] = Sums(arena.doubles(graph.n), arena.ints(graph.n), arena.ints(graph.n), 0)
    while ticker.done < count:
        blocks = min(wave, (count - ticker.done + size - 1) // size)
        for block in prange(blocks, num_threads=threads, schedule="dynamic"):
            first = ticker.done + block * size
            add_block(
                labels + thread_number(), roads, order + first, min(size, count - first),
                sums + block,
            )
        for block in range(blocks):
            merge(sums + block, reached, total)
        ticker.done = min(count, ticker.done + blocks * size)
        tick(ticker, size * graph_size)
    # A target is no other node to itself.
    for place in range(count):
        reached[targets[place]] -= 1
    return 0
