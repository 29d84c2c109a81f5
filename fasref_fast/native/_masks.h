// Draw the masks of many trades at once, one in each vector lane, for masks of up to 64 bits.
//
// Each trade has a random stream of its own, and a lane takes the same words from it as
// `draw_mask` in `_defaults.pxd` does, which explains the method. So the masks are the same.
#pragma once
#include "_native.h"

enum { BATCH = 32 };

// Trade i wants `count[i]` of `size[i]` bits set. It has its mask if bit i of `drawn` is set.
struct Masks {
    int size[BATCH], count[BATCH];
    uint64_t mask[BATCH];
    uint32_t drawn;
};

#if defined(__x86_64__)
#include <immintrin.h>

typedef uint64_t Streams __attribute__((vector_size(32)));
typedef int64_t Counts __attribute__((vector_size(32)));
static const uint64_t GOLDEN = 0x9E3779B97F4A7C15;

FASREF_LANES Streams mixed(Streams word) {
    word = (word ^ word >> 30) * 0xBF58476D1CE4E5B9;
    word = (word ^ word >> 27) * 0x94D049BB133111EB;
    return word ^ word >> 31;
}

// Four masks in the making. `helpful` has the bits whose flip brings the count nearer.
struct Draws {
    Streams state, size, helpful, wanted;
    Counts missing, is_doubtful;
};

FASREF_LANES Draws tossed(const int* sizes, const int* counts, uint64_t seed, uint64_t number) {
    __m128i size = _mm_loadu_si128(reinterpret_cast<const __m128i*>(sizes));
    __m128i count = _mm_loadu_si128(reinterpret_cast<const __m128i*>(counts));
    // A lane whose mask is too long has nothing to do.
    const __m128i is_long = _mm_cmpgt_epi32(size, _mm_set1_epi32(64));
    count = _mm_andnot_si128(is_long, count);
    size = _mm_max_epi32(_mm_andnot_si128(is_long, size), _mm_set1_epi32(1));
    const __m128i rounded = _mm_add_epi32(_mm_slli_epi32(count, 4), _mm_srli_epi32(size, 1));
    const __m128 odds = _mm_div_ps(_mm_cvtepi32_ps(rounded), _mm_cvtepi32_ps(size));
    const Counts sixteenths = (Counts)_mm256_cvtepi32_epi64(_mm_cvttps_epi32(odds));

    Draws draws;
    draws.size = (Streams)_mm256_cvtepi32_epi64(size);
    draws.is_doubtful = (Counts)_mm256_cvtepi32_epi64(is_long);
    draws.state = mixed(seed ^ mixed(Streams{0, 1, 2, 3} + (number + GOLDEN)));
    Streams word = {}, has_begun = {};
    for (int digit = 0; digit < 4; digit++) {
        const Streams is_one = (Streams)((sixteenths & 1 << digit) > 0);
        has_begun |= is_one;
        const Streams coins = mixed(draws.state += has_begun & GOLDEN);
        word = (word & coins) | ((word | coins) & is_one);
    }
    word &= ~Streams{} >> (64 - draws.size);
    Counts missing = (Counts)_mm256_cvtepi32_epi64(count);
    missing -= Counts{
        __builtin_popcountll(word[0]), __builtin_popcountll(word[1]),
        __builtin_popcountll(word[2]), __builtin_popcountll(word[3]),
    };
    draws.wanted = (Streams)(missing > 0);
    draws.helpful = word ^ draws.wanted;
    draws.missing = (missing ^ ~(Counts)draws.wanted) - ~(Counts)draws.wanted;
    return draws;
}

// Draw a position in each lane, and flip it where that helps.
FASREF_LANES void correct(Draws* draws) {
    const Streams high = mixed(draws->state += GOLDEN) >> 32;
    const Streams product = (Streams)_mm256_mul_epu32((__m256i)high, (__m256i)draws->size);
    // Once in some hundred million draws, `below` might draw again. That is left to `draw_mask`.
    draws->is_doubtful |= (Counts)draws->size > (Counts)(product & 0xFFFFFFFF);
    const Streams place = product >> 32;
    const Streams flip = draws->helpful >> place & (Streams)(draws->missing > 0) & 1;
    draws->helpful ^= flip << place;
    draws->missing -= (Counts)flip;
}

// Trade i has the stream `branch(seed, number + i)`. Eight at a time hide a product's latency.
FASREF_AVX2 static void draw_in_lanes(Masks* masks, int trades, uint64_t seed, uint64_t number) {
    for (int first = 0; first < trades; first += 8) {
        Draws draws[2];
        for (int k = 0, i = first; k < 2; k++, i += 4)
            draws[k] = tossed(masks->size + i, masks->count + i, seed, number + i);
        while (_mm256_movemask_pd((__m256d)((draws[0].missing | draws[1].missing) > 0))) {
            correct(&draws[0]);
            correct(&draws[1]);
        }
        for (int k = 0, i = first; k < 2; k++, i += 4) {
            const Streams mask = draws[k].helpful ^ draws[k].wanted;
            std::memcpy(masks->mask + i, &mask, sizeof mask);
            masks->drawn |= uint32_t(15 ^ _mm256_movemask_pd((__m256d)draws[k].is_doubtful)) << i;
        }
    }
}
#endif

FASREF_INLINE void draw_masks(Masks* masks, int trades, uint64_t seed, uint64_t number) {
    masks->drawn = 0;
#if defined(__x86_64__)
    for (int i = trades; i % 8; i++) masks->size[i] = masks->count[i] = 0;
    if (INSTRUCTIONS >= AVX2) draw_in_lanes(masks, trades, seed, number);
#endif
}
