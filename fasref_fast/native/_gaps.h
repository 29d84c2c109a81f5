// Vector lanes for annealing: eight gaps between a node's neighbours are priced at once.
// `_moves.pyx` explains places and gaps. A comparison of two vectors gives -1 (all bits set) in
// the lanes where it holds and 0 elsewhere, so `&` with it stands for an `if` in each lane.
#pragma once
#include <cstring>

#include "_native.h"

typedef int32_t Ints __attribute__((vector_size(32), aligned(4)));
typedef uint32_t Words __attribute__((vector_size(32), aligned(4)));
typedef float Reals __attribute__((vector_size(32), aligned(4)));

// In each lane, the cheapest gap so far and the place at which it starts.
struct Choice { Reals cost; Ints place; };

FASREF_INLINE void begin_choice(Choice* choice, int place) {
    choice->cost = Reals{} + __builtin_inff();
    choice->place = Ints{} + place;
}

// Fill 16 ints with a place, so that a vector may read past the last neighbour.
FASREF_INLINE void pad(int* at, int place) {
    reinterpret_cast<Ints*>(at)[0] = reinterpret_cast<Ints*>(at)[1] = Ints{} + place;
}

// For each of a node's arcs: the neighbour's place, -1 if the arc leaves the node and 0 if it
// enters, and the bits of its weight as a float.
struct Neighbours { const int* at; const int* outgoing; const int* weight; int64_t degree; };

// A pull is an arc's weight, negative if the arc leaves. Split it into its sign bit and the rest.
// This reads up to seven pulls too many, for which the array is padded.
FASREF_INLINE Neighbours split_pulls(
    const int* at, const float* pull, int64_t degree, int* scratch
) {
    int* weight = scratch + degree + 8;
    for (int64_t slot = 0; slot < degree; slot += 8) {
        Ints bits;
        std::memcpy(&bits, pull + slot, sizeof bits);
        *reinterpret_cast<Ints*>(scratch + slot) = bits >> 31;
        *reinterpret_cast<Ints*>(weight + slot) = bits & INT32_MAX;
    }
    return {at, scratch, weight, degree};
}

// Price the gaps that start at `BLOCKS` times eight `starts`, of which `count` are real.
// Only the weights of backward arcs are added, so nothing cancels and infinity means "never".
template <int BLOCKS>
FASREF_INLINE void price_gaps(
    Choice* choice, const int* starts, int count, Neighbours arcs, const float* noise,
    float temperature
) {
    Ints start[BLOCKS];
    Reals cost[BLOCKS];
    for (int block = 0; block < BLOCKS; block++) {
        start[block] = reinterpret_cast<const Ints*>(starts)[block];
        cost[block] = reinterpret_cast<const Reals*>(noise)[block] * temperature;
    }
    for (int64_t slot = 0; slot < arcs.degree; slot++) {
        Ints place = Ints{} + arcs.at[slot], weight = Ints{} + arcs.weight[slot];
        Ints outgoing = Ints{} + arcs.outgoing[slot];
        // An arc points backward if it enters from a neighbour behind the gap, or leaves for one
        // before it. `^ outgoing` turns the first test into the second.
        for (int block = 0; block < BLOCKS; block++)
            cost[block] += (Reals)(((place > start[block]) ^ outgoing) & weight);
    }
    for (int block = 0; block < BLOCKS; block++) {
        Ints real = Ints{0, 1, 2, 3, 4, 5, 6, 7} < count - 8 * block;
        Ints better = (cost[block] < choice->cost) & real;
        choice->cost = (Reals)(((Ints)cost[block] & better) | ((Ints)choice->cost & ~better));
        choice->place = (start[block] & better) | (choice->place & ~better);
    }
}

// Leave the least value in every lane, by comparing halves, then quarters, then neighbours.
// It is no template, since a template's argument would lose `aligned(4)`.
FASREF_INLINE void spread_least(Words* lanes) {
    Words v = *lanes, other = Words{v[4], v[5], v[6], v[7], v[0], v[1], v[2], v[3]};
    v = other < v ? other : v;
    other = Words{v[2], v[3], v[0], v[1], v[6], v[7], v[4], v[5]};
    v = other < v ? other : v;
    other = Words{v[1], v[0], v[3], v[2], v[5], v[4], v[7], v[6]};
    *lanes = other < v ? other : v;
}

FASREF_INLINE int chosen_place(const Choice* choice) {
    // Floats that are not negative compare like their bits.
    Words least = (Words)choice->cost;
    spread_least(&least);
    // Lanes that cost more get the largest value, so the least place is that of a cheapest lane.
    Words place = (Words)(choice->place | ((Words)choice->cost > least));
    spread_least(&place);
    return place[0];
}

// The free places between `place` and the nearest of `at` above it. `at` is padded.
FASREF_INLINE uint32_t room_above(const int* at, int64_t count, int place) {
    Words least = ~Words{};
    for (int64_t slot = 0; slot < count; slot += 8) {
        // Without a sign, a neighbour below `place` wraps around to a huge distance.
        Words room = *reinterpret_cast<const Words*>(at + slot) - uint32_t(place + 1);
        least = room < least ? room : least;
    }
    spread_least(&least);
    return least[0];
}
