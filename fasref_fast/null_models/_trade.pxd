from libc.stdint cimport uint8_t, uint64_t

cdef enum Search:
    SORT_SORT
    SORTED_ROW
    TREE
    HASH_TABLE
    MARKER
    BITSET

cdef enum:
    FILTER_SIZE = 32768

cdef struct Method:
    Search search
    bint holds_large
    bint sorted_rows
    bint permutation

cdef struct Row:
    int* cells
    int size

# One thread's working space. `marked` has a byte for each column, and is all zero between trades.
# `filter` has one for each value of a column's low bits, and behind those the last stamp.
cdef struct Scratch:
    int* common
    int* disjoint
    int* spare
    uint8_t* marked
    uint8_t* filter
    uint64_t* mask
    bint is_wide

# With bitsets, row r is `words` words from bits[r · words], and `cells` is filled at the end.
# In a graph, `nodes` lists the rows that trade, of which there are `traders`; else it is NULL.
cdef struct Matrix:
    int height
    int words
    int column_bits
    const int* starts
    int* cells
    uint64_t* bits
    Method method
    int traders
    const int* nodes


cdef inline Row row_of(Matrix* matrix, int row) noexcept nogil:
    return Row(matrix.cells + matrix.starts[row], matrix.starts[row + 1] - matrix.starts[row])


cdef inline uint64_t* bits_of(Matrix* matrix, Py_ssize_t row) noexcept nogil:
    return matrix.bits + row * matrix.words
