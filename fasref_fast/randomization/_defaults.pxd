# The two default trades. Both deal by a random bit mask, as fasref.null_models._mask.mask does.

from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.string cimport memcpy

from fasref_fast._random cimport below, next_word
from fasref_fast._runtime cimport lowest_bit, popcount
from fasref_fast.randomization._trade cimport Row, Scratch

cdef extern from "_native.h" nogil:
    uint64_t deposit(uint64_t source, uint64_t mask)


cdef inline void draw_mask(uint64_t* mask, int size, int count, uint64_t* random) noexcept nogil:
    """Set `count` of `size` bits, uniformly."""
    cdef int sixteenths = (16 * <int64_t>count + size // 2) // size
    cdef int place, digit, missing = count, last = (size - 1) // 64
    cdef uint64_t word, state = random[0]
    for place in range(last + 1):
        word = 0
        for digit in range(lowest_bit(sixteenths | 16), 4):
            word = word | next_word(&state) if sixteenths >> digit & 1 else word & next_word(&state)
        if place == last:
            word &= ~0ULL >> (-size & 63)
        mask[place] = word
        missing -= popcount(word)
    cdef uint64_t wanted = -<uint64_t>(missing > 0)
    missing = max(missing, -missing)
    while missing:
        place = below(&state, size)
        word = (mask[place >> 6] ^ wanted) & (1ULL << (place & 63))
        mask[place >> 6] ^= word
        missing -= word != 0
    random[0] = state


cdef inline void marker_trade(
    Row large, Row small, Scratch scratch, uint64_t* random
) noexcept nogil:
    """Mark the smaller row's columns in a byte array. No loop here has a branch."""
    cdef uint8_t* marked = scratch.marked
    cdef int* disjoint = scratch.disjoint
    cdef Py_ssize_t place, column, is_set, common = 0, size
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
    if common == small.size:
        memcpy(large.cells + common, disjoint, size * sizeof(int))
        return
    draw_mask(scratch.mask, size, small.size - common, random)
    # Offsets from one base, so that choosing a row is arithmetic.
    cdef Py_ssize_t to_large = common, gap = small.cells - large.cells
    cdef uint64_t word = 0
    for place in range(size):
        if place & 63 == 0:
            word = scratch.mask[place >> 6]
        is_set, word = word & 1, word >> 1
        large.cells[to_large + (gap & -is_set)] = disjoint[place]
        to_large += 1 - is_set
        gap += 2 * is_set - 1


cdef inline void bitset_trade(
    uint64_t* large, uint64_t* small, int words, uint64_t* mask, uint64_t* random
) noexcept nogil:
    """The disjoint neighbours are an exclusive or, over whose bits the mask is spread."""
    cdef int place, size = 0, count = 0
    cdef uint64_t disjoint, bits, picked
    for place in range(words):
        size += popcount(large[place] ^ small[place])
        count += popcount(small[place] & ~large[place])
    if not count:
        return
    draw_mask(mask, size, count, random)
    size = 0
    for place in range(words):
        disjoint = large[place] ^ small[place]
        bits = mask[size >> 6] >> (size & 63) | mask[(size >> 6) + 1] << 1 << (~size & 63)
        picked = deposit(bits, disjoint)
        small[place] = small[place] & ~disjoint | picked
        large[place] = small[place] ^ disjoint
        size += popcount(disjoint)
