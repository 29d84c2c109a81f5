// List the set bits of a byte by a table, where a loop over them would be mispredicted.
#pragma once
#include "_native.h"

typedef int32_t Cells __attribute__((vector_size(32), aligned(4), may_alias));

// For each byte, the positions of its set bits.
struct SetBits {
    alignas(32) int32_t of[256][8] = {};
    int8_t count[256] = {};
    constexpr SetBits() {
        for (int byte = 0; byte < 256; byte++)
            for (int bit = 0; bit < 8; bit++)
                if (byte >> bit & 1) of[byte][count[byte]++] = bit;
    }
};
static constexpr SetBits SET_BITS;

// Append `first` + i for those of the eight bytes from `bytes[first]` on that have this bit, and
// return the list's new end. This writes eight cells, however many it keeps.
FASREF_INLINE int* append_places(int* end, const uint8_t* bytes, int first, int bit) {
    uint64_t eight;
    std::memcpy(&eight, bytes + first, sizeof eight);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    eight = __builtin_bswap64(eight);
#endif
    // The product gathers the lowest bit of each byte in the top byte.
    const int chosen = (eight >> bit & 0x0101010101010101) * 0x0102040810204080 >> 56;
    *reinterpret_cast<Cells*>(end) = *reinterpret_cast<const Cells*>(SET_BITS.of[chosen]) + first;
    return end + SET_BITS.count[chosen];
}
