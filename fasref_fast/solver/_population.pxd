from libc.stdint cimport int64_t, uint64_t

from fasref_fast.native._runtime cimport Arena


cdef struct Member:
    int* order
    int* position
    double cost
    int64_t steps
    # To the nearest survivor so far.
    int64_t distance


# Empirical settings, which depend on how cheap and how thorough the local search is.
cdef struct Breeding:
    # The population is this many times the root of the number of children that the budget allows.
    double size_factor
    int max_size
    # The share of a child's nodes that take the second parent's order.
    int least_tenths
    int most_tenths


cdef class Population:
    cdef Arena arena
    cdef int n, size
    # So many children are improved together.
    cdef int group
    cdef Breeding breeding
    # The parents, and then as many children.
    cdef Member* members
    cdef void improve(self, Member* member, uint64_t random) noexcept nogil
    cdef evolve(self, int n, int* order, double child_steps, uint64_t seed, budget)
    cdef make_members(self, int first, const int* start, double child_steps, uint64_t seed, budget)
    cdef void make_group(self, int first, const int* start, uint64_t seed) noexcept nogil
    cdef void select(self, double wanted_distance) noexcept nogil
