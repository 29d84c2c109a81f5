from libc.stdint cimport uint8_t

from fasref_fast.native._runtime cimport Arena
from fasref_fast.centrality._bundle cimport Tally
from fasref_fast.centrality._labels cimport Labels, Roads


cdef struct TightArc:
    int tail
    int head
    int slot

# A node, for one source. All zero between sources. `waiting` counts its tight arcs in that have
# not been passed, and its `arcs` tight arcs out end before the place `end` of `chosen`.
cdef struct Visit:
    double paths
    double dependency
    int waiting
    int arcs
    int end
    int exponent

# One thread's working space.
cdef struct Shares:
    Labels labels
    # The arcs that are tight from any source, by tail. Source k has bit k % 8 in `lanes[k // 8]`.
    TightArc* tight
    uint8_t* lanes[2]
    int tight_count
    # One source's places in `tight`: by tail, and in topological order.
    int* chosen
    int* ordered
    Visit* visits


cdef Shares new_shares(Arena arena, int n, int m, bint has_lengths) except * nogil
cdef void add_sources(
    Shares* shares, Roads roads, double tiny, const double* mass, const int* sources, int count,
    Tally* tally,
) noexcept nogil
cdef double tiny_length(Roads roads) noexcept nogil
