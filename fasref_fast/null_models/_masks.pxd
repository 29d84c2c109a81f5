# The masks of the two default trades, which must agree with fasref.null_models._mask.mask.
#
# Two rows keep the columns that both hold. The others, the disjoint columns, are dealt anew by a
# mask with one bit for each: a set bit sends its column to the smaller row. The mask has as many
# bits set as that row gave, so all row and column sums stay.

from libc.stdint cimport uint64_t

from fasref_fast.native._random cimport below, next_word
from fasref_fast.native._runtime cimport lowest_bit, popcount

cdef extern from "_masks.h" nogil:
    enum: BATCH
    struct Masks:
        int size[BATCH]
        int count[BATCH]
        int pair[BATCH]
        uint64_t mask[BATCH]
    bint has_vectors()
    # As `draw_mask`, for masks of up to 64 bits. It needs `has_vectors`.
    void draw_masks(Masks* masks, int trades, uint64_t seed)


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
    cdef uint64_t coins, is_one, flip, word = 0, state = random[0]
    for place in range(last + 1):
        # OR with a random word takes each bit's chance from p to (1 + p) / 2, and AND to p / 2.
        # That puts a 1 or a 0 before the binary digits of p, so we go from the last digit up.
        # Zeros at the end change nothing, and are skipped. The 16 ends that where all are zeros.
        word = 0
        for digit in range(lowest_bit(sixteenths | 16), 4):
            # No branch: `is_one` is all ones where the digit is 1.
            coins, is_one = next_word(&state), -<uint64_t>(sixteenths >> digit & 1)
            word = (word & coins) | ((word | coins) & is_one)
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
