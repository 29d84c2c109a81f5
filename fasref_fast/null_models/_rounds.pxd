from libc.stdint cimport int64_t, uint64_t

from fasref_fast.native._runtime cimport Arena
from fasref_fast.null_models._trade cimport Method, Row, Scratch

# With bitsets, row r is `words` words from bits[r · words], and `cells` is filled at the end.
# In a graph, `nodes` lists the rows that trade, of which there are `traders`; else it is NULL.
cdef struct Matrix:
    int height
    int words
    const int* starts
    int* cells
    uint64_t* bits
    Method method
    int traders
    const int* nodes


cdef Matrix new_matrix(Arena arena, rows, variant, bint is_graph, int* cells) except *
cdef Scratch new_scratch(Arena arena, rows) except *
cdef int64_t round_work(Matrix* matrix) noexcept nogil
cdef int trade(
    Matrix* matrix, int u, int v, Scratch* scratch, uint64_t* random
) except -1 nogil
cdef int trade_pairs(
    Matrix* matrix, const int* order, int first, int end, uint64_t seed, Scratch* scratch
) except -1 nogil
cdef void shuffle(Matrix* matrix, int* order, uint64_t round_seed) noexcept nogil
cdef void load_row(Matrix* matrix, int number, const int* source) noexcept nogil
cdef void finish_row(Matrix* matrix, int number) noexcept nogil
cdef void turn_triangles(Matrix* matrix, const int* nodes, int count, uint64_t seed) noexcept nogil


cdef inline Row row_of(Matrix* matrix, int row) noexcept nogil:
    return Row(matrix.cells + matrix.starts[row], matrix.starts[row + 1] - matrix.starts[row])


cdef inline uint64_t* bits_of(Matrix* matrix, Py_ssize_t row) noexcept nogil:
    return matrix.bits + row * matrix.words
