from libc.stdint cimport int64_t, uint64_t

from fasref_fast.native._runtime cimport Arena

cdef enum Statistic:
    C_SCORE
    MEAN_SQUARED_COOCCURRENCE
    NODF
    RECIPROCITY
    TRANSITIVITY
    ASSORTATIVITY
    COOCCURRENCE

# The rows of a matrix, or its columns. Cells ascend in each line.
cdef struct Lines:
    int count
    const int* starts
    int* cells
    # The lines by falling sum, for NODF.
    const int* by_sum

# One thread's view of its sample. `compared` is the side whose overlaps are counted, in `bits` if
# that is quicker than through the other side's lists. `shared` is all zero between two lines.
cdef struct Meter:
    Statistic statistic
    Lines[2] sides
    int wanted
    int compared
    int words
    uint64_t* bits
    int* shared
    int* touched
    int* cursor
    int64_t work
    # For each pair: the start's overlap, and then the fields of `fasref.core._walk.PairSums`.
    int* observed
    int64_t* sums


cdef Meter new_meter(
    Arena arena, rows, Statistic statistic, bint by_columns, int* cells
) except *
cdef double measure(Meter* meter) noexcept nogil
