# The two default trades, which must agree with fasref.null_models._mask.mask.
#
# Two rows keep the columns that both hold. The others, the disjoint columns, are dealt anew by a
# mask with one bit for each: a set bit sends its column to the smaller row. The mask has as many
# bits set as that row gave, so all row and column sums stay. `marker_trade` holds rows as lists of
# columns, and `bitset_trade` as bit sets, which is faster in a dense matrix.

from libc.stdint cimport uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy

from fasref_fast.native._random cimport below, next_word
from fasref_fast.native._runtime cimport lowest_bit, popcount
from fasref_fast.null_models._trade cimport Row, Scratch

cdef extern from "_trades.h" nogil:
    bint have_common_cell(const int* cells, int first, int second)
    bint deposit_is_fast()
    uint64_t deposit(uint64_t source, uint64_t mask)
    void deposit_halves(uint64_t* sources, const uint64_t* masks)

cdef extern from "_masks.h" nogil:
    enum: BATCH
    struct Masks:
        int size[BATCH]
        int count[BATCH]
        uint64_t mask[BATCH]
        uint32_t drawn
    void draw_masks(Masks* masks, int trades, uint64_t seed, uint64_t number)

cdef extern from "_short_rows.h" nogil:
    bint short_rows_may_meet(const int*, int, const int*, int, int for_large, int for_small)
    void deal_short_rows(int* large, int large_size, int* small, int small_size, uint64_t mask)


cdef inline void draw_mask(uint64_t* mask, int size, int count, uint64_t* random) noexcept nogil:
    """Set `count` of `size` bits, such that every choice of so many is equally likely.

    First each bit is set by a coin of its own, all with the same odds. Then, while too few or too
    many are set, we draw a position uniformly, and set or clear it if that helps. Neither step
    tells one position from another, so permuting the positions leaves the chance of any outcome as
    it is. Any choice of `count` bits is a permutation of any other, so all have the same chance.

    The coin's odds thus matter only for speed: the nearer to count / size, the less is left to
    correct. We round them to sixteenths, since then 64 coins take four random words at most.
    `count` is the smaller row's part, from 1 to size / 2, so the odds are never above one half.
    """
    # A double holds these integers exactly, and divides faster than a 64-bit integer does.
    cdef int sixteenths = <int>((16.0 * count + size // 2) / size)
    cdef int place, digit, missing = count, last = (size - 1) // 64
    cdef uint64_t flip, word = 0, state = random[0]
    for place in range(last + 1):
        # OR with a random word takes each bit's chance from p to (1 + p) / 2, and AND to p / 2.
        # That puts a 1 or a 0 before the binary digits of p, so we go from the last digit up.
        # Zeros at the end change nothing, and are skipped. The 16 ends that where all are zeros.
        word = 0
        for digit in range(lowest_bit(sixteenths | 16), 4):
            word = word | next_word(&state) if sixteenths >> digit & 1 else word & next_word(&state)
        if place == last:
            word &= ~0ULL >> (-size & 63)
        mask[place] = word
        missing -= popcount(word)
    # All ones if bits must be set, and all zeros if they must be cleared. A drawn bit flips only
    # if it differs from this.
    cdef uint64_t wanted = -<uint64_t>(missing > 0)
    missing = max(missing, -missing)
    if last == 0:
        # The same as the loop below, for a single word, which can stay in a register.
        while missing:
            flip = (word ^ wanted) & (1ULL << below(&state, size))
            word, missing = word ^ flip, missing - (flip != 0)
        mask[0] = word
    while missing:
        place = below(&state, size)
        word = (mask[place >> 6] ^ wanted) & (1ULL << (place & 63))
        mask[place >> 6] ^= word
        missing -= word != 0
    random[0] = state


cdef inline int set_apart(Row large, Row small, Scratch scratch) noexcept nogil:
    """Leave the common columns at the start of both rows, count them, and list the others.

    The smaller row's columns are marked in a byte array. No loop here has a branch.
    """
    cdef uint8_t* marked = scratch.marked
    cdef int* disjoint = scratch.disjoint
    cdef Py_ssize_t place, column, common = 0, size
    if scratch.is_wide and large.size <= 32:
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


cdef inline void expect_no_common(Masks* masks, int trade, int first, int second) noexcept nogil:
    """Ask for the mask that rows of these sizes need if they share no column."""
    masks.size[trade] = first + second if max(first, second) <= 32 else 65
    masks.count[trade] = min(first, second)


cdef inline bint short_trade(
    Row first, Row second, int u, int v, const Masks* masks, int trade
) noexcept nogil:
    """Make the trade by `_short_rows.h` if it is as `expect_no_common` expected, and tell that.

    In a graph the rows are those of the nodes u and v, and must not hold each other. Else u is -1.
    """
    cdef Row[2] rows = [first, second]
    cdef int[2] partners = [v, u]
    cdef bint swap = first.size < second.size
    cdef Row large = rows[swap], small = rows[not swap]
    if not masks.drawn >> trade & 1 or short_rows_may_meet(
        large.cells, large.size, small.cells, small.size, partners[swap], partners[not swap]
    ):
        return False
    deal_short_rows(large.cells, large.size, small.cells, small.size, masks.mask[trade])
    return True


cdef inline void marker_trade(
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


cdef inline uint64_t bits_from(const uint64_t* mask, int first) noexcept nogil:
    return mask[first >> 6] >> (first & 63) | mask[(first >> 6) + 1] << 1 << (~first & 63)


cdef inline void deal_by_words(
    uint64_t* large, uint64_t* small, int words, const uint64_t* mask
) noexcept nogil:
    cdef int place, used = 0
    cdef uint64_t disjoint, dealt
    for place in range(words):
        disjoint = large[place] ^ small[place]
        dealt = large[place] & small[place] | deposit(bits_from(mask, used), disjoint)
        small[place], large[place] = dealt, dealt ^ disjoint
        used += popcount(disjoint)


cdef inline void deal_one_word(
    uint64_t* large, uint64_t* small, int words, uint64_t mask
) noexcept nogil:
    """As `deal_by_words`, for a mask that fits a register. What is left of it moves down."""
    cdef int place
    cdef uint64_t disjoint, dealt
    for place in range(words):
        disjoint = large[place] ^ small[place]
        dealt = large[place] & small[place] | deposit(mask, disjoint)
        small[place], large[place] = dealt, dealt ^ disjoint
        mask >>= popcount(disjoint) & 63


cdef inline void deal_in_lanes(
    uint64_t* large, uint64_t* small, int words, uint64_t* mask
) noexcept nogil:
    """As `deal_by_words`, eight words at a time, for processors without a fast deposit."""
    cdef int place, used = 0
    cdef uint64_t bits
    cdef uint64_t* disjoints = mask + words + 2
    cdef uint64_t* picked = disjoints + words + 7
    for place in range(words):
        disjoints[place], bits = large[place] ^ small[place], bits_from(mask, used)
        picked[place] = bits & 0xFFFFFFFFULL | bits >> popcount(disjoints[place] << 32) << 32
        used += popcount(disjoints[place])
    for place in range(0, words, 8):
        deposit_halves(picked + place, disjoints + place)
    for place in range(words):
        small[place] = small[place] & ~disjoints[place] | picked[place]
        large[place] = small[place] ^ disjoints[place]


cdef inline void count_disjoint(
    const uint64_t* large, const uint64_t* small, int words, int* size, int* count
) noexcept nogil:
    """The disjoint columns are an exclusive or. `count` of them are the smaller row's."""
    cdef int place, both = 0, own = 0
    cdef uint64_t disjoint
    for place in range(words):
        disjoint = large[place] ^ small[place]
        both += popcount(disjoint)
        own += popcount(small[place] & disjoint)
    size[0], count[0] = both, own


cdef inline void bitset_trade(
    uint64_t* large, uint64_t* small, int words, uint64_t* mask, uint64_t* random
) noexcept nogil:
    cdef int size, count
    count_disjoint(large, small, words, &size, &count)
    if count:
        draw_mask(mask, size, count, random)
        deal_bits(large, small, words, mask)


cdef inline void deal_bits(
    uint64_t* large, uint64_t* small, int words, uint64_t* mask
) noexcept nogil:
    """Spread the mask over the disjoint columns. It has room for three rows and 16 more words."""
    # As two branches, the first compiles to a loop without a test of the processor.
    if deposit_is_fast():
        deal_by_words(large, small, words, mask)
    elif words < 3:
        deal_by_words(large, small, words, mask)
    else:
        deal_in_lanes(large, small, words, mask)
