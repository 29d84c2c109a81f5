cimport cython
from libc.stdint cimport uint8_t, uint64_t

from fasref_fast.native._runtime cimport Adjacency, Arcs, Arena, Ticker

cdef enum:
    CHAINS = 8

cdef struct Places:
    int on[CHAINS]


@cython.final
cdef class Chains:
    cdef Arena arena
    cdef int n
    cdef uint64_t random
    cdef Places* first_reached
    cdef Places* last_reaching
    cdef int index(self, const int* order, Adjacency out, const int* end, Ticker ticker) \
        except -1 nogil
    cdef void lay(self, const int* order, Adjacency out, const int* end) noexcept nogil
    cdef void mark_cycles(
        self, Arcs graph, const int* arcs, int count, uint8_t* closes_cycle
    ) noexcept nogil
