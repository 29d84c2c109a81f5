// Draw the masks of many trades at once, one in each vector lane, for masks of up to 64 bits.
//
// Each trade has a random stream of its own, and a lane takes the same words from it as
// `draw_mask` in `_masks.pxd` does, which explains the method. So the masks are the same.
#pragma once
#include "_native.h"

enum { BATCH = 64 };

// Trade i is that of the round's pair `pair[i]`, and wants `count[i]` of `size[i]` bits set.
struct Masks {
    int size[BATCH], count[BATCH], pair[BATCH];
    uint64_t mask[BATCH];
};

#if defined(__x86_64__)
#include <immintrin.h>

static const uint64_t GOLDEN = 0x9E3779B97F4A7C15;

// Whether `below` draws again, from the low half of its product. That is once in 10^8 draws.
FASREF_INLINE bool is_rejected(uint32_t low, uint32_t bound) { return low < -bound % bound; }

#include "_masks_avx512.h"

typedef uint64_t Streams __attribute__((vector_size(32)));
typedef int64_t Counts __attribute__((vector_size(32)));

FASREF_LANES Streams mixed(Streams word) {
    word = (word ^ word >> 30) * 0xBF58476D1CE4E5B9;
    word = (word ^ word >> 27) * 0x94D049BB133111EB;
    return word ^ word >> 31;
}

// Four masks in the making. `helpful` has the bits whose flip brings the count nearer.
struct Draws {
    Streams state, size, helpful, wanted;
    Counts missing;
};

FASREF_LANES __m128i four_ints(const int* first) {
    return _mm_loadu_si128(reinterpret_cast<const __m128i*>(first));
}

FASREF_LANES Draws tossed(const Masks* masks, int first, uint64_t seed) {
    const __m128i size = _mm_max_epi32(four_ints(masks->size + first), _mm_set1_epi32(1));
    const __m128i count = four_ints(masks->count + first);
    const Streams pair = (Streams)_mm256_cvtepi32_epi64(four_ints(masks->pair + first));
    const __m128i rounded = _mm_add_epi32(_mm_slli_epi32(count, 4), _mm_srli_epi32(size, 1));
    const __m128 odds = _mm_div_ps(_mm_cvtepi32_ps(rounded), _mm_cvtepi32_ps(size));
    const Counts sixteenths = (Counts)_mm256_cvtepi32_epi64(_mm_cvttps_epi32(odds));

    Draws draws;
    draws.size = (Streams)_mm256_cvtepi32_epi64(size);
    draws.state = mixed(seed ^ mixed(pair + (1 + GOLDEN)));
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
    const Streams place = product >> 32, low = product & 0xFFFFFFFF;
    Streams flip = draws->helpful >> place & (Streams)(draws->missing > 0) & 1;
    if (_mm256_movemask_pd((__m256d)((Counts)draws->size > (Counts)low))) {
        Streams kept = {};
        for (int lane = 0; lane < 4; lane++)
            kept[lane] = !is_rejected(low[lane], draws->size[lane]);
        flip &= kept;
    }
    draws->helpful ^= flip << place;
    draws->missing -= (Counts)flip;
}

FASREF_INLINE bool has_vectors() { return INSTRUCTIONS >= AVX2; }

// Pair p has the stream `branch(seed, p + 1)`. Eight at a time hide a product's latency.
FASREF_AVX2 static void draw_masks(Masks* masks, int trades, uint64_t seed) {
    if (INSTRUCTIONS == AVX512) return avx512::draw_masks(masks, trades, seed);
    for (int i = trades; i % 8; i++) masks->size[i] = masks->count[i] = masks->pair[i] = 0;
    for (int first = 0; first < trades; first += 8) {
        Draws draws[2] = {tossed(masks, first, seed), tossed(masks, first + 4, seed)};
        while (_mm256_movemask_pd((__m256d)((draws[0].missing | draws[1].missing) > 0))) {
            correct(&draws[0]);
            correct(&draws[1]);
        }
        for (int k = 0; k < 2; k++) {
            const Streams mask = draws[k].helpful ^ draws[k].wanted;
            std::memcpy(masks->mask + first + 4 * k, &mask, sizeof mask);
        }
    }
}
#else
FASREF_INLINE bool has_vectors() { return false; }
FASREF_INLINE void draw_masks(Masks*, int, uint64_t) {}
#endif
