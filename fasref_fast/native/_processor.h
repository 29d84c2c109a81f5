// Which instructions the kernels use. That is settled when they load, so one build runs anywhere.
//
// Every path gives the same bits. Integers are exact, and no path reorders or fuses operations on
// floats. FASREF_INSTRUCTIONS=plain, avx2 or bmi2 in the environment forbids the paths above it.
#pragma once
#include <cstdlib>
#include <cstring>

// `BMI2` adds a fast deposit of bits to `AVX2`. Each level includes those before it.
enum Instructions { PLAIN, AVX2, BMI2, AVX512 };

#if defined(__x86_64__)
#include <cpuid.h>

#define FASREF_AVX2 __attribute__((target("avx2,bmi,bmi2,lzcnt,popcnt")))
#define FASREF_LANES FASREF_AVX2 static inline __attribute__((always_inline))
#define FASREF_AVX512 __attribute__((target( \
    "avx2,bmi,bmi2,lzcnt,popcnt,avx512f,avx512bw,avx512dq,avx512vl,avx512vpopcntdq")))
#define FASREF_WIDE_LANES FASREF_AVX512 static inline __attribute__((always_inline))

// We ask the processor itself: __builtin_cpu_supports needs a symbol that macOS lacks.
inline Instructions best_instructions() {
    unsigned a = 0, b = 0, c = 0, d = 0;
    const unsigned basic = bit_AVX | bit_OSXSAVE | bit_POPCNT;
    const unsigned extended = bit_AVX2 | bit_BMI | bit_BMI2;
    if (!__get_cpuid(1, &a, &b, &c, &d) || (c & basic) != basic) return PLAIN;
    const unsigned family = (a >> 8 & 15) + (a >> 20 & 255);
    // The system must save the vector registers when it switches threads.
    asm volatile("xgetbv" : "=a"(a), "=d"(d) : "c"(0));
    if ((a & 6) != 6) return PLAIN;
    const bool saves_wide_registers = (a & 0xE0) == 0xE0;
    if (!__get_cpuid_count(7, 0, &a, &b, &c, &d) || (b & extended) != extended) return PLAIN;
    // The processors that slow down under AVX-512 are also those that lack its bit count.
    const unsigned wide = bit_AVX512F | bit_AVX512BW | bit_AVX512DQ | bit_AVX512VL;
    if (saves_wide_registers && (b & wide) == wide && c & bit_AVX512VPOPCNTDQ) return AVX512;
    if (!__get_cpuid(0x80000001, &a, &b, &c, &d) || !(c & bit_LZCNT)) return PLAIN;
    // Before Zen 3, the family 0x19, AMD's deposit takes far longer than a loop.
    __cpuid(0, a, b, c, d);
    return b == signature_INTEL_ebx || family >= 0x19 ? BMI2 : AVX2;
}
#else
#define FASREF_AVX2
inline Instructions best_instructions() { return PLAIN; }
#endif

inline Instructions allowed_instructions() {
    const char* limit = std::getenv("FASREF_INSTRUCTIONS");
    const Instructions best = best_instructions();
    if (limit && !std::strcmp(limit, "plain")) return PLAIN;
    if (limit && !std::strcmp(limit, "avx2") && best > AVX2) return AVX2;
    if (limit && !std::strcmp(limit, "bmi2") && best > BMI2) return BMI2;
    return best;
}

static const Instructions INSTRUCTIONS = allowed_instructions();

// An inline function is compiled into both of these, and so once for each kind of processor.
template <auto body, class... Arguments>
FASREF_AVX2 __attribute__((noinline)) static int with_avx2(Arguments... arguments) {
    return body(arguments...);
}

template <auto body, class... Arguments>
__attribute__((noinline)) static int without_avx2(Arguments... arguments) {
    return body(arguments...);
}

#if defined(__x86_64__)
#define FASREF_VECTORISED(body, ...) \
    (INSTRUCTIONS >= AVX2 ? with_avx2<body>(__VA_ARGS__) : without_avx2<body>(__VA_ARGS__))
#else
#define FASREF_VECTORISED(body, ...) without_avx2<body>(__VA_ARGS__)
#endif
