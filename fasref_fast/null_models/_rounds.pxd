from libc.stdint cimport int64_t, uint64_t

from fasref_fast.native._runtime cimport Arena
from fasref_fast.null_models._trade cimport Matrix, Scratch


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
cdef void finish_row(Matrix* matrix, int number, Scratch* scratch) noexcept nogil
cdef void turn_triangles(Matrix* matrix, const int* nodes, int count, uint64_t seed) noexcept nogil
