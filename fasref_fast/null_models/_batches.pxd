from libc.stdint cimport uint64_t

from fasref_fast.null_models._trade cimport Matrix, Scratch


cdef void trade_lists(
    Matrix* matrix, const int* order, int first, int end, uint64_t seed, Scratch* scratch
) noexcept nogil
cdef void trade_few_words(
    Matrix* matrix, const int* order, int first, int end, uint64_t seed, Scratch* scratch
) noexcept nogil
