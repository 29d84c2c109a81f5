from libc.stdint cimport uint64_t

from fasref_fast.null_models._trade cimport Method, Row, Scratch

cdef int variant_trade(
    Row large, Row small, Method method, Scratch scratch, uint64_t* random
) except -1 nogil
