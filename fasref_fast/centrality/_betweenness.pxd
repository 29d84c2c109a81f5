cimport cython

from fasref_fast.native._runtime cimport Arcs, Arena, Ticker
from fasref_fast.centrality._bundle cimport Bundle, Network, Tally
from fasref_fast.centrality._by_lengths cimport Shares
from fasref_fast.centrality._labels cimport Roads


# One thread's working space. With lengths there is no `bundle`.
cdef struct Worker:
    Bundle bundle
    Shares shares


@cython.final
cdef class Brandes:
    cdef Arena arena
    cdef int threads, tally_count
    cdef Arcs graph
    cdef Network network
    cdef Roads roads
    cdef double tiny
    cdef int* slot_of
    cdef int* order
    cdef int* scratch
    cdef Worker* workers
    cdef Tally* tallies
    cdef void load(self, Arcs graph) noexcept nogil
    cdef const int* arrange(self, const int* sources, int count) noexcept nogil
    cdef void add_block(self, const int* sources, int count, Tally* tally) noexcept nogil
    cdef void merge(self, Tally* tally, double* node_score, double* arc_score) noexcept nogil
    cdef int add_scores(
        self, Arcs graph, const int* sources, int count, double* node_score, double* arc_score,
        Ticker ticker,
    ) except -1 nogil
