"""Find arcs that lie on no shortest path, since a detour through some hub is shorter.

Leaving them out changes no distance and no tie. In a dense graph with lengths they are most arcs,
and two searches from 16 hubs find them at a small share of the cost of all searches.
"""

from libc.float cimport DBL_EPSILON
from libc.math cimport INFINITY
from libc.stdint cimport uint8_t

import numpy as np

from fasref.core._settings import LENGTH_TOLERANCE

from fasref_fast.native._runtime cimport Arcs, Arena, Ticker, arcs_of, reverse, tick
from fasref_fast.centrality._labels cimport (
    MOST_SOURCES, Labels, Roads, load_lengths, new_labels, search,
)

# With fewer sources or a lower degree, the hubs' searches cost more than they save.
FEWEST_SOURCES = 96
LOWEST_DEGREE = 12


cdef double* distances_from(Arena arena, Arcs graph, const int* hubs, Ticker ticker) \
        except NULL nogil:
    """Node v is `result[16 v + k]` from hub k."""
    cdef Roads roads = Roads(graph.n, arena.outgoing(graph, True), arena.doubles(graph.m))
    cdef Labels labels = new_labels(arena, graph.n, graph.m, True)
    cdef double* result = arena.doubles(<Py_ssize_t>graph.n * MOST_SOURCES)
    cdef Py_ssize_t node, lane, found, done = 0
    load_lengths(graph, roads)
    labels.share_work = True
    while done < MOST_SOURCES:
        found = search(&labels, roads, hubs + done, MOST_SOURCES - done)
        for node in range(graph.n):
            for lane in range(found):
                result[node * MOST_SOURCES + done + lane] = labels.to[node * labels.width + lane]
        done += found
        tick(ticker, graph.m)
    return result


cdef inline double shortest_sum(const double* first, const double* second) noexcept nogil:
    cdef int hub
    cdef double even = INFINITY, odd = INFINITY
    for hub in range(0, MOST_SOURCES, 2):
        even = min(even, first[hub] + second[hub])
        odd = min(odd, first[hub + 1] + second[hub + 1])
    return min(even, odd)


def useful_arcs(graph, source_count):
    """A mask that keeps every arc or edge on a shortest path, or None where looking won't pay."""
    if graph.weights is None or min(source_count, graph.node_count) < FEWEST_SOURCES:
        return None
    if graph.arc_count * (1 if graph.directed else 2) < LOWEST_DEGREE * graph.node_count:
        return None
    both_ways = graph.both_ways()
    cdef Arcs arcs = arcs_of(both_ways), given = arcs_of(graph)
    cdef Arena arena = Arena()
    cdef Ticker ticker = Ticker()
    cdef bint is_directed = graph.directed
    # An arc ties with a detour that is shorter by the tolerance of the whole path's length, and
    # each sum along the detour is rounded. No path is longer than n times the longest arc.
    cdef double slack = 2 * LENGTH_TOLERANCE + 4 * DBL_EPSILON * arcs.n
    slack *= float(graph.weights.max()) * arcs.n
    is_useful = np.empty(given.m, dtype=np.uint8)
    cdef uint8_t[::1] marks = is_useful
    cdef int hubs[MOST_SOURCES]
    cdef const double* from_hub
    cdef const double* to_hub
    cdef Py_ssize_t arc, hub, tail, head
    with nogil:
        for hub in range(MOST_SOURCES):
            hubs[hub] = hub * arcs.n // MOST_SOURCES
        from_hub = to_hub = distances_from(arena, arcs, hubs, ticker)
        if is_directed:
            to_hub = distances_from(arena, reverse(arcs), hubs, ticker)
        for arc in range(given.m):
            tail, head = given.tail[arc], given.head[arc]
            marks[arc] = given.weight[arc] <= slack + shortest_sum(
                to_hub + tail * MOST_SOURCES, from_hub + head * MOST_SOURCES
            )
    return is_useful.view(np.bool_)
