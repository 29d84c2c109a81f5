from libc.stdint cimport uint8_t, uint64_t

cdef enum Search:
    SORT_SORT
    SORTED_ROW
    TREE
    HASH_TABLE
    MARKER
    BITSET

cdef struct Method:
    Search search
    bint holds_large
    bint sorted_rows
    bint permutation

cdef struct Row:
    int* cells
    int size

# One thread's working space. `marked` is all zero between trades.
cdef struct Scratch:
    int* common
    int* disjoint
    int* spare
    uint8_t* marked
    uint64_t* mask
    bint is_wide
