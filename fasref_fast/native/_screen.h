// Vector lanes for best insertion: 32 nodes are carried along an order at once.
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
