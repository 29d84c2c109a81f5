// What Cython cannot say: OpenMP shims, compiler built-ins and vector code.
// Throughout the kernels, a lane is one element of a vector register.
#pragma once
#include <chrono>
#include <cstdint>

#include "_processor.h"

#ifdef _OPENMP
#include <omp.h>
#define FASREF_HAS_OPENMP 1
inline int thread_number() { return omp_get_thread_num(); }
#else
#define FASREF_HAS_OPENMP 0
inline int thread_number() { return 0; }
#endif

// GNU OpenMP hangs in a forked child unless its idle threads were ended first.
inline void release_threads() {
#if defined(_OPENMP) && !defined(__clang__) && __GNUC__ >= 9
    omp_pause_resource_all(omp_pause_soft);
#endif
}

// Padding would hide small overruns from the sanitizer.
#ifdef FASREF_CHECKED
#define FASREF_ALIGNMENT 1
#else
#define FASREF_ALIGNMENT 64
#endif

#define FASREF_INLINE static inline __attribute__((always_inline))

inline double seconds_now() {
    using namespace std::chrono;
    return duration<double>(steady_clock::now().time_since_epoch()).count();
}

// Eight doubles, one for each of eight searches that run together.
typedef double Half __attribute__((vector_size(32), aligned(8)));
struct Lanes { Half low, high; };
static const Lanes ZERO = {};

FASREF_INLINE double* lanes_of(Lanes* lanes) { return reinterpret_cast<double*>(lanes); }

FASREF_INLINE void add(Lanes* sum, const Lanes* term) {
    sum->low += term->low;
    sum->high += term->high;
}

FASREF_INLINE double dot(const Lanes* a, const Lanes* b) {
    Half product = a->low * b->low + a->high * b->high;
    return (product[0] + product[2]) + (product[1] + product[3]);
}

// A set of lanes is a byte.
typedef int64_t Flags __attribute__((vector_size(32), aligned(8)));

FASREF_INLINE void keep_lanes(Lanes* values, int lanes) {
    const Flags low = {1, 2, 4, 8}, high = {16, 32, 64, 128};
    values->low = (Half)((Flags)values->low & ((low & lanes) == low));
    values->high = (Half)((Flags)values->high & ((high & lanes) == high));
}

FASREF_INLINE int filled_lanes(const Lanes* values) {
    const Flags low = {1, 2, 4, 8}, high = {16, 32, 64, 128};
    Flags bits = (low & (values->low > 0)) | (high & (values->high > 0));
    return (bits[0] | bits[2]) | (bits[1] | bits[3]);
}

// 256 bits, one for each of 256 searches that run together.
typedef uint64_t Bits __attribute__((vector_size(32), aligned(8)));
struct Searches { Bits bits; };

FASREF_INLINE void set_search(Searches* set, int bit) { set->bits[bit / 64] |= 1ull << bit % 64; }
FASREF_INLINE void clear_searches(Searches* set) { set->bits = Bits{0, 0, 0, 0}; }
FASREF_INLINE void unite(Searches* set, const Searches* more) { set->bits |= more->bits; }

FASREF_INLINE int count_searches(const Searches* set) {
    return __builtin_popcountll(set->bits[0]) + __builtin_popcountll(set->bits[1])
         + __builtin_popcountll(set->bits[2]) + __builtin_popcountll(set->bits[3]);
}

// Move `arrived` into `seen`. Those not seen before go to `fresh`, and are counted.
FASREF_INLINE int take_fresh(Searches* arrived, Searches* seen, Searches* fresh) {
    Bits bits = arrived->bits & ~seen->bits;
    clear_searches(arrived);
    seen->bits |= bits;
    fresh->bits = bits;
    return count_searches(fresh);
}
