cimport cython

from fasref_fast._runtime cimport Adjacency, Arcs, Arena, Ticker
from fasref_fast.centrality._distances cimport Distances
from fasref_fast.centrality._lanes cimport Bundle, Tally


# A path count is mantissa · 2^exponent.
cdef struct Count:
    double mantissa
    int exponent

cdef struct Worker:
    Bundle bundle
    Distances distances
    Count* paths
    double* dependency


@cython.final
cdef class Brandes:
    cdef Arena arena
    cdef int threads, tally_count
    cdef Arcs graph
    cdef Adjacency out
    cdef double* mass
    cdef int* tails
    cdef int* order
    cdef int* scratch
    cdef Worker* workers
    cdef Tally* tallies
    cdef void add_block(self, const int* sources, int count, Tally* tally) noexcept nogil
    cdef void merge(self, Tally* tally, double* node_score, double* arc_score) noexcept nogil
    cdef int add_scores(
        self, Arcs graph, const int* sources, int count, double* node_score, double* arc_score,
        Ticker ticker,
    ) except -1 nogil
