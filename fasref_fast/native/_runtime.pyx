"""What every kernel needs: owned memory, views of a graph, and a way to be interrupted."""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.string cimport memcpy, memset

import os

import numpy as np

cdef extern from "_native.h":
    const bint FASREF_HAS_OPENMP
    const size_t FASREF_ALIGNMENT
    const int CHOSEN "INSTRUCTIONS"
    void release_threads()

cdef bint LONG_DOUBLE_IS_DOUBLE = np.dtype(np.longdouble).itemsize == 8

HAS_OPENMP = FASREF_HAS_OPENMP
INSTRUCTIONS_IN_USE = ("plain", "avx2", "bmi2", "avx512")[CHOSEN]


def _before_fork():
    release_threads()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_before_fork)


@cython.final
cdef class Arena:
    """Zeroed arrays that NumPy owns, so an error or an interrupt leaks nothing."""

    def __cinit__(self):
        self.blocks = []

    cdef void* allocate(self, Py_ssize_t size) except NULL:
        block = np.zeros(max(size + <Py_ssize_t>FASREF_ALIGNMENT - 1, 1), dtype=np.uint8)
        self.blocks.append(block)
        cdef uint8_t[::1] view = block
        return &view[0] + (-<size_t>&view[0]) % FASREF_ALIGNMENT

    cdef void* zeros(self, Py_ssize_t count, size_t item_size) except NULL nogil:
        with gil:
            return self.allocate(count * item_size)

    cdef int* ints(self, Py_ssize_t count, int fill=0) except NULL nogil:
        cdef int* values = <int*>self.zeros(count, sizeof(int))
        cdef Py_ssize_t i
        if fill:
            for i in range(count):
                values[i] = fill
        return values

    cdef double* doubles(self, Py_ssize_t count) except NULL nogil:
        return <double*>self.zeros(count, sizeof(double))

    cdef uint8_t* flags(self, Py_ssize_t count) except NULL nogil:
        return <uint8_t*>self.zeros(count, 1)

    cdef Adjacency adjacency(self, int n, int m, bint with_arcs) except * nogil:
        cdef Adjacency side
        side.start, side.node = self.ints(n + 2), self.ints(m)
        side.arc = self.ints(m) if with_arcs else NULL
        return side

    cdef Adjacency outgoing(self, Arcs graph, bint with_arcs) except * nogil:
        cdef Adjacency side = self.adjacency(graph.n, graph.m, with_arcs)
        group_by_tail(graph, side)
        return side

    cdef Adjacency incoming(self, Arcs graph, bint with_arcs) except * nogil:
        return self.outgoing(reverse(graph), with_arcs)


@cython.final
cdef class Ticker:
    """Takes the GIL twenty times a second, for signals and to report `done` of `total`."""

    def __cinit__(self, run=None, total=1):
        self.report = None if run is None else run.report
        self.total = max(total, 1)

    cdef int check(self) except -1 nogil:
        self.work = 0
        if seconds_now() >= self.due:
            with gil:
                PyErr_CheckSignals()
                if self.report is not None:
                    self.report(self.done, self.total)
            self.due = seconds_now() + 0.05
        return 0


cdef Arcs arcs_of(graph) except *:
    """The caller keeps `graph` alive."""
    cdef Arcs view
    view.n, view.m = graph.node_count, graph.arc_count
    view.tail, view.head = ints_of(graph.tails), ints_of(graph.heads)
    view.weight = <double*>NULL if graph.weights is None else doubles_of(graph.weights)
    return view


cdef int* ints_of(array) except? NULL:
    cdef const int[::1] view = array
    return <int*>&view[0] if view.shape[0] else NULL


cdef double* doubles_of(array) except? NULL:
    if LONG_DOUBLE_IS_DOUBLE and array.dtype == np.float64:
        # Where the two are alike, NumPy passes a long double off as a double, and Cython does not.
        array = array.view(np.float64)
    cdef const double[::1] view = array
    return <double*>&view[0] if view.shape[0] else NULL


cdef object int_array(const int* values, Py_ssize_t count):
    array = np.empty(count, dtype=np.int32)
    if count:
        memcpy(ints_of(array), values, count * sizeof(int))
    return array


cdef bint is_grouped(Arcs graph) noexcept nogil:
    """Files often list their arcs by tail."""
    cdef int arc
    for arc in range(1, graph.m):
        if graph.tail[arc] < graph.tail[arc - 1]:
            return False
    return graph.m > 0


cdef void start_groups(Arcs graph, int* start) noexcept nogil:
    """Fill an adjacency's `start`, for arcs that are grouped already."""
    cdef int node, arc
    memset(start, 0, (graph.n + 2) * sizeof(int))
    for arc in range(graph.m):
        start[graph.tail[arc] + 1] = arc + 1
    for node in range(graph.n + 1):
        start[node + 1] = max(start[node + 1], start[node])


cdef void copy_groups(Arcs graph, Adjacency into) noexcept nogil:
    cdef int arc
    start_groups(graph, into.start)
    memcpy(into.node, graph.head, graph.m * sizeof(int))
    for arc in range(graph.m if into.arc else 0):
        into.arc[arc] = arc


cdef void group_by_tail(Arcs graph, Adjacency into) noexcept nogil:
    """A counting sort, so each node's arcs stay in ascending order."""
    cdef int node, arc, slot
    if is_grouped(graph):
        copy_groups(graph, into)
        return
    memset(into.start, 0, (graph.n + 2) * sizeof(int))
    for arc in range(graph.m):
        into.start[graph.tail[arc] + 2] += 1
    for node in range(graph.n):
        into.start[node + 2] += into.start[node + 1]
    for arc in range(graph.m):
        if graph.m - arc > 100_000:
            slot = into.start[graph.tail[arc + 24] + 1]
            prefetch(into.node + slot)
            if into.arc:
                prefetch(into.arc + slot)
        slot = into.start[graph.tail[arc] + 1]
        into.start[graph.tail[arc] + 1] = slot + 1
        into.node[slot] = graph.head[arc]
        if into.arc:
            into.arc[slot] = arc
