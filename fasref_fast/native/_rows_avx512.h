// Compare and deal rows in AVX-512, which loads, packs and stores just the chosen lanes.
// Each function gives what its namesake in `_short_rows.h` or `_long_rows.h` gives.
#pragma once
#include <immintrin.h>

#include "_native.h"

namespace avx512 {

FASREF_WIDE_LANES __mmask16 first_lanes(int count) { return _bzhi_u32(~0u, count); }

// The columns of a row of 1 to 32 cells, each with its low 16 bits in both halves of a word.
// The words past the end repeat the first.
struct Doubled {
    alignas(64) int words[32];
};

FASREF_WIDE_LANES void fill(Doubled* doubled, const int* row, int size) {
    const uint32_t inside = _bzhi_u32(~0u, size);
    for (int k = 0; k < 2; k++) {
        const int* first = row + (16 * k & -(16 * k < size));
        const __m512i cells =
            _mm512_mask_loadu_epi32(_mm512_set1_epi32(row[0]), inside >> 16 * k, first);
        const __m512i high = _mm512_slli_epi32(cells, 16);
        const __m512i both = _mm512_mask_blend_epi16(0xAAAAAAAA, cells, high);
        _mm512_store_si512(doubled->words + 16 * k, both);
    }
    // This keeps the words in memory. Filling a vector from there takes no shuffle.
    asm("" : "+m"(*doubled));
}

// A bit for each of the row's first 32 cells whose low 16 bits are among the first `count` words.
FASREF_WIDE_LANES uint32_t matches(const int* row, int size, const Doubled* doubled, int count) {
    const uint32_t inside = _bzhi_u32(~0u, size < 32 ? size : 32);
    const __m512i first = _mm512_maskz_loadu_epi32(inside, row);
    const __m512i second = _mm512_maskz_loadu_epi32(inside >> 16, row + (16 & -(16 < size)));
    const __m512i held = _mm512_inserti64x4(
        _mm512_castsi256_si512(_mm512_cvtepi32_epi16(first)), _mm512_cvtepi32_epi16(second), 1
    );
    // The exclusive or is 0 for a match, and so is the minimum of all.
    __m512i nearest[2] = {_mm512_set1_epi32(-1), _mm512_set1_epi32(-1)};
    for (int place = 0; place < count; place += 16) {
#pragma GCC unroll 16
        for (int lane = 0; lane < 16; lane++) {
            const __m512i other = _mm512_set1_epi32(doubled->words[place + lane]);
            nearest[lane % 2] = _mm512_min_epu16(nearest[lane % 2], held ^ other);
        }
    }
    const __m512i least = _mm512_min_epu16(nearest[0], nearest[1]);
    return _mm512_mask_testn_epi16_mask(inside, least, least);
}

FASREF_AVX512 static bool short_rows_may_meet(
    const int* large, int large_size, const int* small, int small_size
) {
    Doubled doubled;
    fill(&doubled, small, small_size);
    return matches(large, large_size, &doubled, 32);
}

FASREF_AVX512 static int compare_with_short_row(
    const int* large, int large_size, const int* small, int small_size, int* suspects
) {
    Doubled doubled;
    fill(&doubled, small, small_size);
    int count = 0;
    for (int first = 0; first < large_size; first += 32) {
        uint32_t lanes = matches(large + first, large_size - first, &doubled, small_size);
        for (; lanes; lanes &= lanes - 1) suspects[count++] = first + __builtin_ctz(lanes);
    }
    return count;
}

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
