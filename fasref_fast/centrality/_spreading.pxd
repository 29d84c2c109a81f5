cimport cython

from fasref_fast.native._pace cimport Pace
from fasref_fast.native._runtime cimport Arcs, Arena

cdef enum:
    MOST_CHUNKS = 8
    # Nodes are read out in blocks of this many, which are also the terms of every sum over them.
    BLOCK = 1024


@cython.final
cdef class Spreader:
    cdef Arena arena
    cdef object graph
    cdef Arcs arcs
    cdef bint is_directed
    cdef int chunks, blocks, threads, most_threads
    cdef Pace pace
    # By node: what it sends along an arc of weight 1, and for each chunk what it has got.
    # `got` lies right behind `sent`.
    cdef double* sent
    cdef double* got
    cdef double* out_weight
    cdef double* per_weight
    cdef double* block_sums
    cdef void choose_threads(self) noexcept nogil
    cdef double spread(self, bint with_product) noexcept nogil
    cdef double spread_chunk(self, int chunk, bint with_product) noexcept nogil
    cdef int collect(self, int block, double* got) noexcept nogil
    cdef void leave_sums(self, int block, double first, double second) noexcept nogil
    cdef double total(self, int which) noexcept nogil
    cdef void weigh_nodes(self) noexcept nogil
    cdef bint is_symmetric(self) noexcept nogil


cdef inline double sum_of_products(
    const double* first, const double* second, Py_ssize_t size
) noexcept nogil:
    """In eight running sums, which fit vector registers and give the same bits without them."""
    cdef double sums[8]
    cdef Py_ssize_t place, lane, whole = size - size % 8
    for lane in range(8):
        sums[lane] = 0
    for place in range(0, whole, 8):
        for lane in range(8):
            sums[lane] += first[place + lane] * second[place + lane]
    for place in range(whole, size):
        sums[0] += first[place] * second[place]
    for lane in range(1, 8):
        sums[0] += sums[lane]
    return sums[0]
