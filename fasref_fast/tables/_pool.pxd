cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libcpp.vector cimport vector

cdef enum:
    # So many cells wait for their codes, while their slots are fetched from memory.
    QUEUE = 32
    # A small integer has at most this many digits.
    INTEGER_DIGITS = 7

# An entry of the hash table. Code 0 marks a free one. `start` is where the cell is in the store.
cdef struct Slot:
    uint32_t hash
    int code
    int64_t start

cdef struct Waiting:
    const uint8_t* cell
    Py_ssize_t size
    uint32_t hash
    bint is_quoted
    int* code


@cython.final
cdef class PoolBuilder:
    cdef vector[uint8_t] store
    cdef vector[int64_t] starts
    cdef vector[double] numbers
    cdef vector[uint8_t] is_integer
    cdef vector[uint8_t] is_quoted
    cdef vector[Slot] slots
    cdef Py_ssize_t slots_taken
    cdef Py_ssize_t integer_count
    cdef Py_ssize_t integer_limit
    cdef uint64_t salt
    cdef Waiting queue[QUEUE]
    cdef int waiting

    cdef int add(self, const uint8_t* cell, Py_ssize_t size, bint is_quoted, int* code) except -1
    cdef int flush(self) except -1
    cdef int new_code(self, const uint8_t* cell, Py_ssize_t size, bint is_quoted) except -1
    cdef int grow(self) except -1
    cdef object finished(self, int* codes, Py_ssize_t count)

    cdef inline int integer_code(self, Py_ssize_t value) noexcept:
        """For a value below `integer_limit`."""
        self.integer_count = max(self.integer_count, value + 1)
        return ~value
