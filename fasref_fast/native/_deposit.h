// Spread a mask over the disjoint columns of two bit sets, for `_bitsets.pxd`.
#pragma once
#include "_native.h"

FASREF_INLINE bool deposit_is_fast() { return INSTRUCTIONS >= BMI2; }

// Spread the low bits of `source` over the set bits of `mask`.
FASREF_INLINE uint64_t deposit(uint64_t source, uint64_t mask) {
    uint64_t result = 0;
#if defined(__x86_64__)
    if (deposit_is_fast()) {
        asm("pdep %2, %1, %0" : "=r"(result) : "r"(source), "r"(mask));
        return result;
    }
#endif
    for (; mask; mask &= mask - 1, source >>= 1) result |= mask & -mask & -(source & 1);
    return result;
}

typedef uint32_t Halves __attribute__((vector_size(32), aligned(8), may_alias));

// The same for eight words, in place and with no branch, but for each half of a word by itself. A
// bit moves left by the number of zeros below it in the mask; `moves[i]` holds those for which that
// number has the binary digit i (Warren, "Hacker's Delight", section 7-5).
FASREF_INLINE void deposit_halves(uint64_t* sources, const uint64_t* masks) {
    const Halves* whole = reinterpret_cast<const Halves*>(masks);
    Halves* bits = reinterpret_cast<Halves*>(sources);
    Halves mask[2] = {whole[0], whole[1]}, zeros[2] = {~mask[0] << 1, ~mask[1] << 1}, moves[5][2];
#pragma GCC unroll 5
    for (int digit = 0; digit < 5; digit++) {
        // For the last digit at most one zero is left.
        Halves is_odd[2] = {digit < 4 ? zeros[0] : -zeros[0], digit < 4 ? zeros[1] : -zeros[1]};
#pragma GCC unroll 5
        for (int step = 0; step < (digit < 4 ? 5 : 0); step++)
            for (int k = 0; k < 2; k++) is_odd[k] ^= is_odd[k] << (1 << step);
        for (int k = 0; k < 2; k++) {
            moves[digit][k] = is_odd[k] & mask[k];
            mask[k] = (mask[k] ^ moves[digit][k]) | moves[digit][k] >> (1 << digit);
            zeros[k] &= ~is_odd[k];
        }
    }
    for (int k = 0; k < 2; k++) {
        Halves moved = bits[k];
#pragma GCC unroll 5
        for (int digit = 4; digit >= 0; digit--)
            moved ^= (moved ^ moved << (1 << digit)) & moves[digit][k];
        bits[k] = moved & whole[k];
    }
}
