# The default trade of a sparse matrix, whose rows are lists of columns. `_masks.pxd` tells what it
# does. The order within a row decides what a seed gives: first the common columns, as the larger
# row had them, and then those that were dealt, the larger row's before the smaller's.

from libc.stdint cimport uint8_t, uint64_t
from libc.string cimport memcpy, memmove, memset

from fasref_fast.null_models._masks cimport draw_mask, has_vectors
from fasref_fast.null_models._trade cimport FILTER_SIZE, Row, Scratch

cdef extern from "_short_rows.h" nogil:
    enum: SHORT_ROW
    bint have_common_cell(const int* cells, int first, int second)
    bint short_rows_may_meet(const int*, int, const int*, int, int for_large, int for_small)
    void deal_short_rows(int* large, int large_size, int* small, int small_size, uint64_t mask)

cdef extern from "_long_rows.h" nogil:
    int place_of(int column, const int* cells, int size)
    int compare_with_short_row(const int*, int, const int*, int, int* suspects)
    void deal_long_rows(
        int* large, int large_size, int* small, int small_size, const uint64_t* mask,
        int* for_large, int* for_small,
    )

cdef enum:
    # A longer row would fill so much of the filter that too many columns pass it by chance.
    MOST_FILTERED = 1024


cdef inline int set_apart(Row large, Row small, Scratch scratch) noexcept nogil:
    """Leave the common columns at the start of both rows, count them, and list the others.

    The smaller row's columns are marked in a byte array. No loop here has a branch.
    """
    cdef uint8_t* marked = scratch.marked
    cdef int* disjoint = scratch.disjoint
    cdef Py_ssize_t place, column, common = 0, size
    if scratch.is_wide and large.size <= SHORT_ROW and not has_vectors():
        # Short rows of a wide matrix rarely share anything, and vector code tells that sooner.
        memcpy(disjoint, large.cells, large.size * sizeof(int))
        memcpy(disjoint + large.size, small.cells, small.size * sizeof(int))
        if not have_common_cell(disjoint, large.size, small.size):
            return 0
    for place in range(small.size):
        marked[small.cells[place]] = 1
    for place in range(large.size):
        column = large.cells[place]
        large.cells[common] = disjoint[place - common] = column
        common += marked[column]
        marked[column] = 0
    size = large.size - common
    for place in range(small.size):
        column = disjoint[size] = small.cells[place]
        size += marked[column]
        marked[column] = 0
    if common:
        memcpy(small.cells, large.cells, common * sizeof(int))
    return common


cdef inline int list_suspects(Row large, Row small, Scratch scratch) noexcept nogil:
    """List the places of the larger row's columns that end in the same bits as one of the other's.

    The filter fits the fastest cache. It holds a trade's stamp, so it is seldom cleared.
    """
    cdef uint8_t* stamps = scratch.filter
    cdef int* suspects = scratch.spare
    cdef Py_ssize_t place, count = 0
    if stamps[FILTER_SIZE] == 255:
        memset(stamps, 0, FILTER_SIZE + 1)
    stamps[FILTER_SIZE] += 1
    cdef uint8_t stamp = stamps[FILTER_SIZE]
    for place in range(small.size):
        stamps[small.cells[place] & (FILTER_SIZE - 1)] = stamp
    # No branch: each place is written, and the next one overwrites it unless it is a suspect.
    for place in range(large.size):
        suspects[count] = place
        count += stamps[large.cells[place] & (FILTER_SIZE - 1)] >= stamp
    return count


cdef inline void move_to_front(int* cells, int place) noexcept nogil:
    cdef int column = cells[place]
    memmove(cells + 1, cells, place * sizeof(int))
    cells[0] = column


cdef inline int put_common_first(Row large, Row small, Scratch scratch) noexcept nogil:
    """Move the common columns to the start of both rows, and count them. It needs vectors."""
    cdef int suspect, place, other, suspects = 0, common = 0
    if not small.size:
        return 0
    if small.size <= SHORT_ROW:
        suspects = compare_with_short_row(
            large.cells, large.size, small.cells, small.size, scratch.spare
        )
    elif small.size <= MOST_FILTERED:
        suspects = list_suspects(large, small, scratch)
    # Each suspect costs a pass over the smaller row, and a common column one over both.
    if suspects > 8 + small.size // 64 or small.size > MOST_FILTERED:
        common = set_apart(large, small, scratch)
        place = large.size - common
        memcpy(large.cells + common, scratch.disjoint, place * sizeof(int))
        memcpy(small.cells + common, scratch.disjoint + place, (small.size - common) * sizeof(int))
        return common
    for suspect in range(suspects):
        place = scratch.spare[suspect]
        other = place_of(large.cells[place], small.cells + common, small.size - common)
        if other >= 0:
            move_to_front(large.cells + common, place - common)
            move_to_front(small.cells + common, other)
            common += 1
    return common


cdef inline Row behind(Row row, int count) noexcept nogil:
    return Row(row.cells + count, row.size - count)


cdef inline void marker_trade(
    Row large, Row small, Scratch scratch, uint64_t* random
) noexcept nogil:
    if not has_vectors():
        plain_trade(large, small, scratch, random)
        return
    cdef int common = put_common_first(large, small, scratch)
    large, small = behind(large, common), behind(small, common)
    if small.size:
        draw_mask(scratch.mask, large.size + small.size, small.size, random)
        deal_long_rows(
            large.cells, large.size, small.cells, small.size, scratch.mask, scratch.disjoint,
            scratch.spare,
        )


cdef inline void plain_trade(
    Row large, Row small, Scratch scratch, uint64_t* random
) noexcept nogil:
    cdef const int* disjoint = scratch.disjoint
    cdef Py_ssize_t place, is_set, common = set_apart(large, small, scratch)
    cdef Py_ssize_t size = large.size + small.size - 2 * common
    if common == small.size:
        memcpy(large.cells + common, disjoint, size * sizeof(int))
        return
    draw_mask(scratch.mask, size, small.size - common, random)
    # A branch on a random bit would be mispredicted half the time. So `to_large` is the larger
    # row's next free cell, `gap` the distance from there to the smaller row's, and the bit adds it.
    cdef Py_ssize_t to_large = common, gap = small.cells - large.cells
    cdef uint64_t word = 0
    for place in range(size):
        if place & 63 == 0:
            word = scratch.mask[place >> 6]
        is_set, word = word & 1, word >> 1
        large.cells[to_large + (gap & -is_set)] = disjoint[place]
        to_large += 1 - is_set
        gap += 2 * is_set - 1


cdef inline Row without(Row row, int node) noexcept nogil:
    """If the row holds the node, that goes to its end, and the row ends before it."""
    cdef int place, found = 0
    for place in range(row.size):
        found |= row.cells[place] == node
    if found:
        row.size, place = row.size - 1, 0
        while row.cells[place] != node:
            place += 1
        row.cells[place], row.cells[row.size] = row.cells[row.size], node
    return row


cdef inline void node_trade(
    Row first, Row second, int u, int v, Scratch scratch, uint64_t* random
) noexcept nogil:
    """An arc between the two traders stays."""
    cdef Row[2] rows = [without(first, v), without(second, u)]
    cdef bint swap = rows[0].size < rows[1].size
    marker_trade(rows[swap], rows[not swap], scratch, random)
