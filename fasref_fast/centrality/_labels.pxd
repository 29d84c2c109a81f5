from libc.stdint cimport int64_t, uint8_t

from fasref_fast.native._heap cimport Heap
from fasref_fast.native._runtime cimport Adjacency, Arcs, Arena, prefetch

cdef extern from "_labels.h" nogil:
    bint relax(double* head, const double* tail, double length, int width)
    int tight_lanes(
        const double* head, const double* tail, double length, double stretch, int width
    )

cdef enum:
    MOST_SOURCES = 16

# The arcs to search along. `length` goes by the slots of `out`, and is NULL where all are 1.
cdef struct Roads:
    int n
    Adjacency out
    double* length

# A search that ran over its budget is left out for a while, and for longer each time.
cdef struct Penalty:
    int64_t sources_left
    int64_t last

# One thread's searches.
cdef struct Labels:
    # The result. Node v is `to[v · width + k]` from source k, and `reached` lists `count` nodes.
    double* to
    int width
    int* reached
    int count
    # Only after Dijkstra's search: each node's place in `reached`, which then is nearest first.
    bint is_ranked
    int* rank
    # The most nodes of a graph, and how much of `to` has been filled with infinity.
    Py_ssize_t size
    Py_ssize_t prepared
    # Working space. `again` is a ring of `ring_mask` + 1 places.
    uint8_t* state
    int* again
    unsigned ring_mask
    Heap heap
    # What decides between the searches. `to` has `room` for so many sources.
    int room
    bint share_work
    # What the last single search cost, in scans for 16 sources. Infinite if it was Dijkstra's.
    double single_scans
    Penalty together
    Penalty alone


cdef Labels new_labels(Arena arena, int n, int m, bint has_lengths) except * nogil
cdef void load_lengths(Arcs graph, Roads roads) noexcept nogil
cdef int sources_per_block(int count, int64_t graph_size) noexcept nogil
cdef bint order_sources(
    Roads roads, const int* sources, int count, int* order, int* scratch
) noexcept nogil
cdef int search(Labels* labels, Roads roads, const int* sources, int count) noexcept nogil
cdef void dijkstra(Labels* labels, Roads roads, int source) noexcept nogil


cdef inline void fetch_ahead(
    Roads roads, const int* nodes, Py_ssize_t place, Py_ssize_t count
) noexcept nogil:
    """Start to load the arcs of the nodes whose turn comes soon."""
    cdef int slot
    if place + 8 < count:
        slot = roads.out.start[nodes[place + 4]]
        prefetch(roads.out.start + nodes[place + 8])
        prefetch(roads.out.node + slot)
        if roads.length:
            prefetch(roads.length + slot)
            prefetch(roads.length + slot + 7)


cdef inline double length_at(Roads roads, Py_ssize_t slot) noexcept nogil:
    return roads.length[slot] if roads.length else 1.0
