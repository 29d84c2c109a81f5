# Sort a row's columns, which are distinct, with no comparison to mispredict.

from libc.string cimport memcpy, memset

from fasref_fast.null_models._trade cimport Row

cdef enum:
    MOST_TO_RANK = 80


cdef inline int sort_by_ranks(Row row) noexcept nogil:
    """An item's place is the number of smaller ones, counted eight at a time."""
    cdef int items[MOST_TO_RANK]
    cdef int rank[8]
    cdef int place, lane, first
    memcpy(items, row.cells, row.size * sizeof(int))
    for place in range(row.size, (row.size + 7) & ~7):
        items[place] = 0
    for first in range(0, row.size, 8):
        for lane in range(8):
            rank[lane] = 0
        for place in range(row.size):
            for lane in range(8):
                rank[lane] += items[place] < items[first + lane]
        for lane in range(min(8, row.size - first)):
            row.cells[rank[lane]] = items[first + lane]
    return 0


cdef inline void sort_by_digits(Row row, int column_bits, int* spare) noexcept nogil:
    """A counting sort for each digit of up to eight bits, from the lowest."""
    cdef int starts[256]
    cdef int passes = (column_bits + 7) // 8
    cdef int bits = (column_bits + passes - 1) // passes, highest = (1 << bits) - 1
    cdef int done, place, digit, total
    cdef int* source = row.cells
    cdef int* target = spare
    for done in range(passes):
        memset(starts, 0, (highest + 1) * sizeof(int))
        for place in range(row.size):
            starts[source[place] >> done * bits & highest] += 1
        total = 0
        for digit in range(highest + 1):
            starts[digit], total = total, total + starts[digit]
        for place in range(row.size):
            digit = source[place] >> done * bits & highest
            target[starts[digit]] = source[place]
            starts[digit] += 1
        source, target = target, source
    if source != row.cells:
        memcpy(row.cells, source, row.size * sizeof(int))
