// The masks of `_masks.h` in AVX-512, where a product of 64-bit lanes is one instruction.
// Only that header includes this one, and explains it.
#pragma once
#include <immintrin.h>

namespace avx512 {

typedef uint64_t Streams __attribute__((vector_size(64)));

FASREF_WIDE_LANES Streams mixed(Streams word) {
    word = (word ^ word >> 30) * 0xBF58476D1CE4E5B9;
    word = (word ^ word >> 27) * 0x94D049BB133111EB;
    return word ^ word >> 31;
}

FASREF_WIDE_LANES __m512i widened(const int* ints, __mmask8 lanes) {
    return _mm512_cvtepi32_epi64(_mm256_maskz_loadu_epi32(lanes, ints));
}

// Eight masks in the making. `helpful` has the bits whose flip brings the count nearer.
struct Draws {
    Streams state, helpful, wanted;
    __m512i size, missing;
};

FASREF_WIDE_LANES Draws tossed(const Masks* masks, int first, __mmask8 lanes, uint64_t seed) {
    Draws draws;
    draws.size = _mm512_max_epi64(widened(masks->size + first, lanes), _mm512_set1_epi64(1));
    const __m512i count = widened(masks->count + first, lanes);
    const __m256 odds =
        _mm512_cvtepi64_ps((count << 4) + (draws.size >> 1)) / _mm512_cvtepi64_ps(draws.size);
    const __m512i sixteenths = _mm512_cvttps_epi64(odds);
    draws.state = mixed(seed ^ mixed((Streams)widened(masks->pair + first, lanes) + (1 + GOLDEN)));
    Streams word = {}, has_begun = {};
    for (int digit = 0; digit < 4; digit++) {
        const Streams is_one = (Streams)(sixteenths << (63 - digit) >> 63);
        has_begun |= is_one;
        const Streams coins = mixed(draws.state += has_begun & GOLDEN);
        word = (word & coins) | ((word | coins) & is_one);
    }
    word &= ~Streams{} >> (64 - (Streams)draws.size);
    const __m512i missing = count - _mm512_popcnt_epi64((__m512i)word);
    draws.wanted = ~(Streams)(missing >> 63);
    draws.helpful = word ^ draws.wanted;
    draws.missing = _mm512_abs_epi64(missing);
    return draws;
}

// Draw a position in each lane, and flip it where that helps. Returns the unfinished lanes.
FASREF_WIDE_LANES __mmask8 correct(Draws* draws) {
    const __m512i one = _mm512_set1_epi64(1);
    const __m512i high = (__m512i)(mixed(draws->state += GOLDEN) >> 32);
    const __m512i product = _mm512_mul_epu32(high, draws->size);
    __mmask8 lanes = _mm512_test_epi64_mask(draws->missing, draws->missing);
    const __mmask8 unfinished = lanes;
    if (_mm512_cmplt_epu64_mask(product & 0xFFFFFFFF, draws->size)) {
        for (int lane = 0; lane < 8; lane++)
            lanes &= ~(is_rejected(product[lane], draws->size[lane]) << lane);
    }
    const __m512i flip = _mm512_sllv_epi64(one, product >> 32);
    lanes = _mm512_mask_test_epi64_mask(lanes, (__m512i)draws->helpful, flip);
    draws->helpful ^= (Streams)_mm512_maskz_mov_epi64(lanes, flip);
    draws->missing = _mm512_mask_sub_epi64(draws->missing, lanes, draws->missing, one);
    return unfinished;
}

FASREF_AVX512 static void draw_masks(Masks* masks, int trades, uint64_t seed) {
    for (int first = 0; first < trades; first += 16) {
        const unsigned lanes = _bzhi_u32(~0u, trades - first);
        // Two groups at a time hide a product's latency.
        Draws low = tossed(masks, first, lanes, seed);
        Draws high = tossed(masks, first + 8, lanes >> 8, seed);
        while (correct(&low) | correct(&high)) {}
        _mm512_storeu_si512(masks->mask + first, (__m512i)(low.helpful ^ low.wanted));
        _mm512_storeu_si512(masks->mask + first + 8, (__m512i)(high.helpful ^ high.wanted));
    }
}

}  // namespace avx512
