from libc.stdint cimport uint64_t

from fasref_fast.native._runtime cimport Arcs, Arena


# Slots start[v] to start[v + 1] hold all neighbours of v. `pull` is the arc's weight, negative
# for an out-arc. Nodes are sorted by degree, so that the processor foresees each loop's length.
cdef struct Neighbourhoods:
    int n
    int* start
    int* node
    float* pull


cdef Neighbourhoods new_neighbourhoods(
    Arena arena, Arcs graph, double unit, const int* number, int* start
) except * nogil
cdef int scratch_size(Neighbourhoods graph) noexcept nogil
cdef int sweep(
    Neighbourhoods graph,
    int begin,
    int end,
    int* place,
    float temperature,
    uint64_t* random,
    int* scratch,
) noexcept nogil
cdef void spread(int n, const int* order, int* place) noexcept nogil
cdef void sort_by_place(int n, const int* place, int* order, int* scratch) noexcept nogil
cdef int measure(Neighbourhoods graph, const int* place, double* cost) noexcept nogil
