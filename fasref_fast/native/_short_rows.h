// A trade of two rows of up to 32 cells that share no column, in AVX2's registers and with no loop.
//
// Without common columns, the disjoint ones are just the larger row and then the smaller. Each goes
// to the row that its bit of the mask names, in that order, as in `plain_trade`.
#pragma once
#include "_set_bits.h"

enum { SHORT_ROW = 32 };

// Whether any of the `first` cells, 32 at most, is among the `second` that follow them. It reads
// 32 cells, whatever the sizes.
FASREF_INLINE bool have_common_cell(const int* cells, int first, int second) {
    Cells held[4], found = {};
    for (int k = 0; k < 4; k++) {
        Cells is_past = Cells{0, 1, 2, 3, 4, 5, 6, 7} >= first - 8 * k;
        held[k] = reinterpret_cast<const Cells*>(cells)[k] | is_past;
    }
    for (int place = first; place < first + second; place++) {
        Cells cell = Cells{} + cells[place];
        found |= ((held[0] == cell) | (held[1] == cell)) | ((held[2] == cell) | (held[3] == cell));
    }
    Bits any = (Bits)found;
    return (any[0] | any[1]) | (any[2] | any[3]);
}

#if defined(__x86_64__)
#include <immintrin.h>

#include "_rows_avx512.h"

FASREF_LANES __m256i load(const int* cells) {
    return _mm256_loadu_si256(reinterpret_cast<const __m256i*>(cells));
}

FASREF_LANES void store(int* cells, __m256i eight) {
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(cells), eight);
}

// All ones in the lanes of a row's vector `k` that lie inside the row.
FASREF_LANES __m256i inside(int size, int k) {
    const __m256i lanes = _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7);
    const __m256i places = _mm256_add_epi32(lanes, _mm256_set1_epi32(8 * k));
    return _mm256_cmpgt_epi32(_mm256_set1_epi32(size), places);
}

// Lanes past the end are zero. A masked load still waits for its cache line, so a vector that lies
// wholly past the end is read from the start.
FASREF_LANES __m256i cells_of(const int* row, int size, int k) {
    return _mm256_maskload_epi32(row + (8 * k & -(8 * k < size)), inside(size, k));
}

FASREF_LANES __m256i low_halves(__m256i first, __m256i second) {
    return _mm256_blend_epi16(first, _mm256_slli_epi32(second, 16), 0xAA);
}

// Only the low 16 bits of the columns are compared, which doubles the lanes. So a yes may be wrong,
// and sends the rows the ordinary way.
template <int VECTORS>
FASREF_LANES bool may_meet(
    const int* large, int large_size, const int* small, int small_size,
    int for_large, int for_small
) {
    __m256i held[VECTORS], found = _mm256_setzero_si256();
    alignas(32) int others[4 * VECTORS];
    for (int k = 0; k < VECTORS; k += 2) {
        // The smaller row is filled up with ones and the larger with zeros, which do not match.
        const __m256i past = ~low_halves(inside(small_size, k), inside(small_size, k + 1));
        const __m256i other =
            past | low_halves(cells_of(small, small_size, k), cells_of(small, small_size, k + 1));
        store(others + 4 * k, other);
        held[k] = low_halves(cells_of(large, large_size, k), cells_of(large, large_size, k + 1));
        // With the halves swapped, each of them meets both halves of another lane.
        held[k + 1] = _mm256_slli_epi32(held[k], 16) | _mm256_srli_epi32(held[k], 16);
        if (for_large >= 0) {
            found |= _mm256_cmpeq_epi16(held[k], _mm256_set1_epi16(for_large));
            found |= _mm256_cmpeq_epi16(other, _mm256_set1_epi16(for_small));
        }
    }
    // This keeps `others` in memory. Filling a vector from there takes no shuffle.
    asm("" : "+m"(others));
#pragma GCC unroll 16
    for (int place = 0; place < 4 * VECTORS; place++) {
        const __m256i two = _mm256_set1_epi32(others[place]);
        __m256i equal = _mm256_cmpeq_epi16(held[0], two);
        for (int k = 1; k < VECTORS; k++) equal |= _mm256_cmpeq_epi16(held[k], two);
        found |= equal;
    }
    return _mm256_movemask_epi8(found);
}

// As `may_meet`, for rows of one vector. One of them is turned through all eight positions.
FASREF_LANES bool meet_in_one(
    const int* large, int large_size, const int* small, int small_size,
    int for_large, int for_small
) {
    // Lanes past the ends hold two different negative numbers.
    const __m256i held = cells_of(large, large_size, 0) | ~inside(large_size, 0);
    const __m256i past = _mm256_slli_epi32(~inside(small_size, 0), 1);
    const __m256i other = cells_of(small, small_size, 0) | past;
    const __m256i swapped = _mm256_permute2x128_si256(held, held, 1);
    const __m256i turns[4] = {
        other, _mm256_shuffle_epi32(other, 0x39), _mm256_shuffle_epi32(other, 0x4E),
        _mm256_shuffle_epi32(other, 0x93),
    };
    __m256i found = _mm256_setzero_si256();
    for (const __m256i& turn : turns)
        found |= _mm256_cmpeq_epi32(held, turn) | _mm256_cmpeq_epi32(swapped, turn);
    if (for_large >= 0) {
        found |= _mm256_cmpeq_epi32(held, _mm256_set1_epi32(for_large));
        found |= _mm256_cmpeq_epi32(other, _mm256_set1_epi32(for_small));
    }
    return _mm256_movemask_epi8(found);
}

// Append the lanes that the byte names. This writes eight cells, however many it keeps.
FASREF_LANES int* append(int* end, __m256i cells, uint8_t byte) {
    store(end, _mm256_permutevar8x32_epi32(cells, load(SET_BITS.of[byte])));
    return end + __builtin_popcount(byte);
}

// Write no cell past the row's end, since another thread may be trading the next row.
template <int VECTORS>
FASREF_LANES void write_row(int* row, const int* cells, int size) {
    if (VECTORS == 1 || size < 8) {
        _mm256_maskstore_epi32(row, inside(size, 0), load(cells));
        return;
    }
    for (int k = 0; k < VECTORS; k++) {
        const int first = 8 * k < size - 8 ? 8 * k : size - 8;
        store(row + first, load(cells + first));
    }
}

template <int VECTORS>
FASREF_LANES void deal(int* large, int large_size, int* small, int small_size, uint64_t mask) {
    int dealt[2][8 * VECTORS + 8];
    int *to_large = dealt[0], *to_small = dealt[1];
#pragma GCC unroll 2
    for (int side = 0; side < 2; side++) {
        const int size = side ? small_size : large_size;
        const uint64_t set = _bzhi_u64(mask >> side * large_size, size);
        const uint64_t clear = _bzhi_u64(~set, size);
#pragma GCC unroll 4
        for (int k = 0; k < VECTORS; k++) {
            const __m256i cells = cells_of(side ? small : large, size, k);
            to_large = append(to_large, cells, clear >> 8 * k);
            to_small = append(to_small, cells, set >> 8 * k);
        }
    }
    write_row<VECTORS>(large, dealt[0], large_size);
    write_row<VECTORS>(small, dealt[1], small_size);
}

// Whether the rows may share a column, or hold the one that is named for them. -1 names none.
FASREF_AVX2 static inline bool short_rows_may_meet(
    const int* large, int large_size, const int* small, int small_size,
    int for_large, int for_small
) {
    if (large_size <= 8)
        return meet_in_one(large, large_size, small, small_size, for_large, for_small);
    if (large_size <= 16)
        return may_meet<2>(large, large_size, small, small_size, for_large, for_small);
    if (INSTRUCTIONS == AVX512 && for_large < 0)
        return avx512::short_rows_may_meet(large, large_size, small, small_size);
    return may_meet<4>(large, large_size, small, small_size, for_large, for_small);
}

FASREF_AVX2 static inline void deal_short_rows(
    int* large, int large_size, int* small, int small_size, uint64_t mask
) {
    if (INSTRUCTIONS == AVX512)
        return avx512::deal_short_rows(large, large_size, small, small_size, mask);
    if (large_size <= 8) return deal<1>(large, large_size, small, small_size, mask);
    if (large_size <= 16) return deal<2>(large, large_size, small, small_size, mask);
    deal<4>(large, large_size, small, small_size, mask);
}
#else
// `has_vectors` is false here, so these are never called.
FASREF_INLINE bool short_rows_may_meet(const int*, int, const int*, int, int, int) { return true; }
FASREF_INLINE void deal_short_rows(int*, int, int*, int, uint64_t) {}
#endif
