# The default trade of a dense matrix, whose rows are bit sets. `_masks.pxd` tells what it does.

from libc.stdint cimport uint64_t

from fasref_fast.native._runtime cimport popcount
from fasref_fast.null_models._masks cimport draw_mask

cdef extern from "_deposit.h" nogil:
    bint deposit_is_fast()
    uint64_t deposit(uint64_t source, uint64_t mask)
    void deposit_halves(uint64_t* sources, const uint64_t* masks)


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
