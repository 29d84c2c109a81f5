// A node's distances from `width` sources, which is 1 or 16, for `centrality/_labels.pyx`.
//
// `width` is a constant wherever these are inlined, so only one side of each test is compiled.
#pragma once
#include "_native.h"

typedef double Four __attribute__((vector_size(32), aligned(8), may_alias));

FASREF_INLINE int64_t any_bits(const Flags* flags) {
    typedef int64_t Two __attribute__((vector_size(16)));
    const Two both = Two{(*flags)[0], (*flags)[1]} | Two{(*flags)[2], (*flags)[3]};
    return both[0] | both[1];
}

// Lower the head's distances to the tail's plus the length, and tell whether any fell.
FASREF_INLINE bool relax(double* head, const double* tail, double length, int width) {
    if (width == 1) {
        const double before = *head, through = *tail + length;
        // In this form the compiler takes the minimum without a branch.
        const double after = through < before ? through : before;
        *head = after;
        return std::memcmp(&after, &before, sizeof after) != 0;
    }
    Flags changed = {};
#pragma GCC unroll 4
    for (int k = 0; k < 4; k++) {
        const Four before = reinterpret_cast<Four*>(head)[k];
        const Four through = reinterpret_cast<const Four*>(tail)[k] + length;
        const Four after = through < before ? through : before;
        reinterpret_cast<Four*>(head)[k] = after;
        changed |= (Flags)after ^ (Flags)before;
    }
    return any_bits(&changed) != 0;
}

// A bit for each source from which the arc is tight: tail + length <= head * stretch < infinity.
FASREF_INLINE int tight_lanes(
    const double* head, const double* tail, double length, double stretch, int width
) {
    if (width == 1) return *tail + length <= *head * stretch;
    Flags lanes = {};
#pragma GCC unroll 4
    for (int k = 0; k < 4; k++) {
        const Four through = reinterpret_cast<const Four*>(tail)[k] + length;
        const Four allowed = reinterpret_cast<const Four*>(head)[k] * stretch;
        const Flags is_tight = (Flags)(through <= allowed) & (Flags)(through < __builtin_inf());
        lanes |= is_tight & Flags{1, 2, 4, 8} << 4 * k;
    }
    return any_bits(&lanes);
}
