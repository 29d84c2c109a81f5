cimport cython
from libc.stdint cimport uint8_t

from fasref_fast.native._runtime cimport Arena, Ticker
from fasref_fast.fas._component cimport LiveArcs


@cython.final
cdef class Flow:
    cdef Arena arena
    cdef int n, count, levels, age
    cdef bint dynamic, incremental
    cdef double damping, growth
    cdef LiveArcs out
    cdef double* score
    cdef double* sent
    cdef double* arriving
    cdef int* dirty
    cdef uint8_t* listed
    cdef double share(self, const double* arriving, int node) noexcept nogil
    cdef void start(self, int n, LiveArcs out) noexcept nogil
    cdef void step(self, double* sent, double* arriving) noexcept nogil
    cdef double highest(self) noexcept nogil
    cdef int recompute(self, Ticker ticker) except -1 nogil
    cdef int pass_on(self, int level, int count) noexcept nogil
    cdef int update(
        self, const int* tail, const int* head, const int* gone, int gone_count, Ticker ticker
    ) except -1 nogil
