// Search and deal rows of any length, eight cells at a time in AVX2's registers.
#pragma once
#include "_short_rows.h"

#if defined(__x86_64__)
// The column's place in the row, or -1.
FASREF_AVX2 static inline int place_of(int column, const int* row, int size) {
    const __m256i wanted = _mm256_set1_epi32(column);
    for (int first = 0; first < size; first += 8) {
        const __m256i equal = _mm256_cmpeq_epi32(cells_of(row + first, size - first, 0), wanted);
        const int lanes = _mm256_movemask_ps((__m256)(equal & inside(size - first, 0)));
        if (lanes) return first + __builtin_ctz(lanes);
    }
    return -1;
}

// List the places of the larger row's columns that have the low 16 bits of one of the smaller
// row's, of which there are 1 to 32. Returns their number.
FASREF_AVX2 static inline int compare_with_short_row(
    const int* large, int large_size, const int* small, int small_size, int* suspects
) {
    if (INSTRUCTIONS == AVX512)
        return avx512::compare_with_short_row(large, large_size, small, small_size, suspects);
    // Each column in both halves of a word. Those past the end repeat the first.
    alignas(32) int doubled[SHORT_ROW];
    for (int k = 0; k < SHORT_ROW / 8; k++) {
        const __m256i first = _mm256_set1_epi32(small[0]) & ~inside(small_size, k);
        const __m256i cells = cells_of(small, small_size, k) | first;
        store(doubled + 8 * k, low_halves(cells, cells));
    }
    int count = 0;
    for (int first = 0; first < large_size; first += 32) {
        const int *row = large + first, left = large_size - first;
        const __m256i held[2] = {
            low_halves(cells_of(row, left, 0), cells_of(row, left, 1)),
            low_halves(cells_of(row, left, 2), cells_of(row, left, 3)),
        };
        __m256i found[2] = {};
        for (int place = 0; place < small_size; place += 8) {
#pragma GCC unroll 8
            for (int lane = 0; lane < 8; lane++) {
                const __m256i two = _mm256_set1_epi32(doubled[place + lane]);
                for (int k = 0; k < 2; k++) found[k] |= _mm256_cmpeq_epi16(held[k], two);
            }
        }
        if (!_mm256_movemask_epi8(found[0] | found[1])) continue;
        uint32_t lanes = 0;
        for (int k = 0; k < 2; k++) {
            const uint32_t low = _mm256_movemask_ps((__m256)_mm256_slli_epi32(found[k], 16));
            lanes |= (low | _mm256_movemask_ps((__m256)found[k]) << 8) << 16 * k;
        }
        for (lanes = _bzhi_u32(lanes, left < 32 ? left : 32); lanes; lanes &= lanes - 1)
            suspects[count++] = first + __builtin_ctz(lanes);
    }
    return count;
}

// Eight bits of the mask, from any bit on.
FASREF_LANES uint8_t byte_at(const uint64_t* mask, int bit) {
    uint16_t two;
    std::memcpy(&two, reinterpret_cast<const uint8_t*>(mask) + (bit >> 3), sizeof two);
    return two >> (bit & 7);
}

// Write no cell past the row's end, since another thread may be trading the next row.
FASREF_LANES void write_cells(int* row, const int* cells, int size) {
    int first = 0;
    for (; first + 8 < size; first += 8) store(row + first, load(cells + first));
    _mm256_maskstore_epi32(row + first, inside(size - first, 0), load(cells + first));
}

// Deal two rows that share no column. Each buffer needs room for the smaller row and 16 more cells.
FASREF_AVX2 static inline void deal_long_rows(
    int* large, int large_size, int* small, int small_size, const uint64_t* mask,
    int* for_large, int* for_small
) {
    if (INSTRUCTIONS == AVX512)
        return avx512::deal_long_rows(large, large_size, small, small_size, mask, for_small);
    // The larger row's whole vectors close up in place. The rest of it waits in `for_large`.
    int *kept = large, *to_large = for_large, *to_small = for_small;
    const int whole = large_size & ~7;
    for (int first = 0; first < whole; first += 8) {
        const __m256i cells = load(large + first);
        const uint8_t set = reinterpret_cast<const uint8_t*>(mask)[first >> 3];
        kept = append(kept, cells, ~set);
        to_small = append(to_small, cells, set);
    }
    const __m256i rest = cells_of(large + whole, large_size - whole, 0);
    const uint8_t rest_set = byte_at(mask, whole);
    to_large = append(to_large, rest, _bzhi_u32(~rest_set, large_size - whole));
    to_small = append(to_small, rest, _bzhi_u32(rest_set, large_size - whole));
    // What lies past the smaller row's end is appended last, and so never copied.
    for (int first = 0; first < small_size; first += 8) {
        const __m256i cells = cells_of(small + first, small_size - first, 0);
        const uint8_t set = byte_at(mask, large_size + first);
        to_large = append(to_large, cells, ~set);
        to_small = append(to_small, cells, set);
    }
    write_cells(kept, for_large, large + large_size - kept);
    write_cells(small, for_small, small_size);
}
#else
// `has_vectors` is false here, so these are never called.
FASREF_INLINE int place_of(int, const int*, int) { return -1; }
FASREF_INLINE int compare_with_short_row(const int*, int, const int*, int, int*) { return 0; }
FASREF_INLINE void deal_long_rows(int*, int, int*, int, const uint64_t*, int*, int*) {}
#endif
