// Deal rows in AVX-512, which packs the chosen lanes and stores just those in one instruction each.
#pragma once
#include <immintrin.h>

#include "_native.h"

namespace avx512 {

FASREF_WIDE_LANES __mmask16 first_lanes(int count) { return _bzhi_u32(~0u, count); }

// Append exactly the chosen lanes, so that no cell past a row's end is written.
FASREF_WIDE_LANES int* append(int* end, __m512i cells, __mmask16 chosen) {
    const int count = __builtin_popcount(chosen);
    const __m512i packed = _mm512_mask_compress_epi32(cells, chosen, cells);
    _mm512_mask_storeu_epi32(end, first_lanes(count), packed);
    return end + count;
}

template <int VECTORS>
FASREF_WIDE_LANES void deal(int* large, int large_size, int* small, int small_size, uint64_t mask) {
    const uint32_t inside[2] = {_bzhi_u32(~0u, large_size), _bzhi_u32(~0u, small_size)};
    const uint32_t set[2] = {uint32_t(mask), uint32_t(mask >> large_size)};
    __m512i cells[2][VECTORS];
    for (int k = 0; k < VECTORS; k++) {
        cells[0][k] = _mm512_maskz_loadu_epi32(inside[0] >> 16 * k, large + 16 * k);
        cells[1][k] = _mm512_maskz_loadu_epi32(inside[1] >> 16 * k, small + 16 * k);
    }
#pragma GCC unroll 2
    for (int side = 0; side < 2; side++) {
        for (int k = 0; k < VECTORS; k++) {
            large = append(large, cells[side][k], (inside[side] & ~set[side]) >> 16 * k);
            small = append(small, cells[side][k], (inside[side] & set[side]) >> 16 * k);
        }
    }
}

FASREF_AVX512 static void deal_short_rows(
    int* large, int large_size, int* small, int small_size, uint64_t mask
) {
    if (large_size <= 16) return deal<1>(large, large_size, small, small_size, mask);
    deal<2>(large, large_size, small, small_size, mask);
}

// Sixteen bits of the mask, from any bit on.
FASREF_WIDE_LANES unsigned bits_at(const uint64_t* mask, int bit) {
    uint32_t four;
    std::memcpy(&four, reinterpret_cast<const uint8_t*>(mask) + (bit >> 3), sizeof four);
    return four >> (bit & 7);
}

FASREF_WIDE_LANES __mmask16 lanes_inside(int size, int first) {
    return first_lanes(size - first < 16 ? size - first : 16);
}

// The larger row closes up in place. The smaller one's new cells wait until it has been read.
FASREF_AVX512 static void deal_long_rows(
    int* large, int large_size, int* small, int small_size, const uint64_t* mask, int* for_small
) {
    int *to_large = large, *to_small = for_small;
#pragma GCC unroll 2
    for (int side = 0; side < 2; side++) {
        const int *row = side ? small : large, size = side ? small_size : large_size;
        for (int first = 0; first < size; first += 16) {
            const unsigned inside = lanes_inside(size, first);
            const unsigned set = bits_at(mask, side * large_size + first);
            const __m512i cells = _mm512_maskz_loadu_epi32(inside, row + first);
            to_large = append(to_large, cells, inside & ~set);
            to_small = append(to_small, cells, inside & set);
        }
    }
    for (int first = 0; first < small_size; first += 16) {
        const __m512i cells = _mm512_loadu_si512(for_small + first);
        _mm512_mask_storeu_epi32(small + first, lanes_inside(small_size, first), cells);
    }
}

}  // namespace avx512
