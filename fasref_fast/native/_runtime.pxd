cimport cython
from libc.math cimport fabs, isinf
from libc.stdint cimport int64_t, uint8_t, uint64_t

cdef extern from "_native.h" nogil:
    # `vectorised(function, arguments...)` calls an inline function that returns an int, in the
    # copy that was compiled for this processor. `_processor.h` tells how.
    int vectorised "FASREF_VECTORISED"(...)
    int vectorised_or_raise "FASREF_VECTORISED"(...) except -1
    int thread_number()
    double seconds_now()
    int popcount "__builtin_popcountll"(uint64_t)
    int lowest_bit "__builtin_ctzll"(uint64_t)
    void prefetch "__builtin_prefetch"(const void*)


# A view of a Digraph. `weight` is NULL where all weights are 1.
cdef struct Arcs:
    int n
    int m
    const int* tail
    const int* head
    const double* weight

# Slots start[v] to start[v + 1] hold v's neighbours and, unless NULL, the arcs to them.
cdef struct Adjacency:
    int* start
    int* node
    int* arc


@cython.final
cdef class Arena:
    cdef list blocks
    cdef void* allocate(self, Py_ssize_t size) except NULL
    cdef void* zeros(self, Py_ssize_t count, size_t item_size) except NULL nogil
    cdef int* ints(self, Py_ssize_t count, int fill=*) except NULL nogil
    cdef double* doubles(self, Py_ssize_t count) except NULL nogil
    cdef uint8_t* flags(self, Py_ssize_t count) except NULL nogil
    cdef Adjacency adjacency(self, int n, int m, bint with_arcs) except * nogil
    cdef Adjacency outgoing(self, Arcs graph, bint with_arcs) except * nogil
    cdef Adjacency incoming(self, Arcs graph, bint with_arcs) except * nogil


@cython.final
cdef class Ticker:
    cdef object report
    cdef int64_t work
    cdef double due
    cdef int64_t done
    cdef int64_t total
    cdef int check(self) except -1 nogil


cdef Arcs arcs_of(graph) except *
cdef int* ints_of(array) except? NULL
cdef double* doubles_of(array) except? NULL
cdef object int_array(const int* values, Py_ssize_t count)
cdef bint is_grouped(Arcs graph) noexcept nogil
cdef void start_groups(Arcs graph, int* start) noexcept nogil
cdef void group_by_tail(Arcs graph, Adjacency into) noexcept nogil


cdef inline int tick(Ticker ticker, int64_t work) except -1 nogil:
    """Count work, and now and then let Ctrl-C and the progress callback in."""
    ticker.work += work
    return ticker.check() if ticker.work > 50_000 else 0


cdef inline Arcs reverse(Arcs graph) noexcept nogil:
    graph.tail, graph.head = graph.head, graph.tail
    return graph


cdef inline int degree(Adjacency side, int node) noexcept nogil:
    return side.start[node + 1] - side.start[node]


cdef inline double weight_at(Arcs graph, Adjacency side, int slot) noexcept nogil:
    return graph.weight[side.arc[slot]] if graph.weight else 1.0


cdef inline double lowest_tie(double score) noexcept nogil:
    """The rule of fasref.core._ties."""
    return score if isinf(score) else score - 1e-9 * fabs(score)
