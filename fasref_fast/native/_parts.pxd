cimport cython
from libcpp.vector cimport vector

from fasref_fast.native._runtime cimport Adjacency, Arcs, Arena


@cython.final
cdef class Parts:
    cdef Arena arena
    cdef Arcs whole
    # The part that was loaded last, with its own node numbers, and its arcs' ids in `whole`.
    cdef Arcs local
    cdef int* ids
    cdef vector[int] waiting, sizes
    cdef Adjacency out
    cdef int* number
    cdef int* component
    cdef int* scratch
    cdef void load(self, const int* arcs, int count) noexcept nogil
    cdef int split(self, const int* arcs, int count) except -1 nogil
    cdef void pop(self) noexcept nogil
