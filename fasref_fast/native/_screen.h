// Vector lanes for the search in dense graphs. Best insertion carries 32 nodes along at once.
#pragma once
#include "_native.h"

typedef int32_t Ints __attribute__((vector_size(32), aligned(4), may_alias));

// The cost of each node from `first` on, where it is `now` and at its `best` place, counted from 0
// at the order's front. The matrix is antisymmetric, so what these nodes pay for passing another
// lies side by side in that one's row.
FASREF_INLINE void screen_in_lanes(
    int n, const int* price, int64_t stride, const int* order, int first, int* now, int* best
) {
    // The last row takes what is stored on passing any other node, which saves a branch.
    Ints cost[4] = {}, least[4] = {}, on_passing[33][4];
    for (int place = 0; place < n; place++) {
        const Ints* row = reinterpret_cast<const Ints*>(price + order[place] * stride + first);
        unsigned lane = order[place] - first;
        Ints* stored = on_passing[lane < 32 ? lane : 32];
#pragma GCC unroll 4
        for (int k = 0; k < 4; k++) {
            Ints passed = cost[k] - row[k], lowest = least[k];
            stored[k] = cost[k] = passed;
            least[k] = passed < lowest ? passed : lowest;
        }
    }
    for (int k = 0; k < 4; k++) reinterpret_cast<Ints*>(best)[k] = least[k];
    for (int lane = 0; lane < 32 && first + lane < n; lane++)
        now[lane] = on_passing[lane][lane / 8][lane % 8];
}

// How far the nodes' places in two orders lie apart. Clang's own vector loop would take 32 at a
// time, and so leave half of a small order to its plain loop.
FASREF_INLINE int total_displacement(const int* first, const int* second, int n) {
    Ints sums = {};
    int node = 0, total = 0;
    for (; node + 8 <= n; node += 8) {
        const Ints gap = *reinterpret_cast<const Ints*>(first + node)
                       - *reinterpret_cast<const Ints*>(second + node);
        sums += gap < 0 ? -gap : gap;
    }
    for (int lane = 0; lane < 8; lane++) total += sums[lane];
#ifdef __clang__
#pragma clang loop vectorize(disable) unroll(disable)
#endif
    for (; node < n; node++) total += std::abs(first[node] - second[node]);
    return total;
}

// The node is in the order. Every processor has vectors of this width.
FASREF_INLINE int place_in_order(const int* order, int node, int n) {
    typedef int32_t Four __attribute__((vector_size(16), aligned(4), may_alias));
    typedef uint64_t Two __attribute__((vector_size(16)));
    int place = 0;
    for (; place + 16 <= n; place += 16) {
        const Four* nodes = reinterpret_cast<const Four*>(order + place);
        const Four is_it =
            (nodes[0] == node) | (nodes[1] == node) | (nodes[2] == node) | (nodes[3] == node);
        if (((Two)is_it)[0] | ((Two)is_it)[1]) break;
    }
    // Only one lane can hold it, so a sum finds it without a branch to mispredict.
    int offset = 0;
    for (int k = 0; k < 16 && place + k < n; k++) offset += order[place + k] == node ? k : 0;
    return place + offset;
}
