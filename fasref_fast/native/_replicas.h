// Sixteen orders of one graph, one in each vector lane, which all move the same node at once.
// `_moves.pyx` explains places and gaps, and `_gaps.h` how `&` stands for an `if`.
#pragma once
#include "_native.h"

typedef int16_t Shorts __attribute__((vector_size(32), aligned(2)));
typedef uint16_t Words __attribute__((vector_size(32), aligned(2)));
typedef uint32_t Products __attribute__((vector_size(64), aligned(4)));

FASREF_INLINE Shorts* lanes_at(const int16_t* values, int64_t row) {
    return reinterpret_cast<Shorts*>(const_cast<int16_t*>(values)) + row;
}

// Move a node whose first `entering` of `degree` arcs enter it. A gap that starts at a successor
// costs more than the one before, so only those that start at 0 or a predecessor are priced.
// Costs count from the first gap: passing a neighbour adds its `change`.
FASREF_INLINE void move_in_lanes(
    int16_t* places, int node, const int* neighbour, const int16_t* change, int entering,
    int degree, const int16_t* noise, const int16_t* fractions, int16_t* scratch
) {
    Shorts* at = lanes_at(scratch, 0);
    for (int slot = 0; slot < degree; slot++) at[slot] = *lanes_at(places, neighbour[slot]);
    Shorts least = *lanes_at(noise, entering), low = {}, high = Shorts{} + INT16_MAX;
    for (int gap = 0; gap < entering; gap += 2) {
        int twin = gap + (gap + 1 < entering);
        Shorts start[2] = {at[gap], at[twin]};
        Shorts cost[2] = {*lanes_at(noise, gap), *lanes_at(noise, twin)};
        for (int slot = 0; slot < degree; slot++)
            for (int k = 0; k < 2; k++) cost[k] += ~(at[slot] > start[k]) & *lanes_at(change, slot);
        for (int k = 0; k < 2; k++) {
            low = cost[k] < least ? start[k] : low;
            least = cost[k] < least ? cost[k] : least;
        }
    }
    for (int slot = 0; slot < degree; slot++) {
        Shorts above = at[slot] > low ? at[slot] : high;
        high = above < high ? above : high;
    }
    Shorts room = high - low - 1;
    Products wide = __builtin_convertvector((Words)room, Products)
                  * __builtin_convertvector((Words)*lanes_at(fractions, 0), Products);
    Shorts place = low + 1 + (Shorts)__builtin_convertvector(wide >> 16, Words);
    *lanes_at(places, node) = room > 0 ? place : *lanes_at(places, node);
}

// Each node's rank by place, and among equal places by number.
FASREF_INLINE void rank_in_lanes(const int16_t* places, int n, int16_t* ranks) {
    for (int node = 0; node < n; node++) *lanes_at(ranks, node) = Shorts{} + (int16_t)node;
    for (int node = 1; node < n; node++) {
        Shorts place = *lanes_at(places, node), passed = {};
        for (int other = 0; other < node; other++) {
            Shorts is_later = *lanes_at(places, other) > place;
            passed += is_later;
            *lanes_at(ranks, other) -= is_later;
        }
        *lanes_at(ranks, node) += passed;
    }
}
