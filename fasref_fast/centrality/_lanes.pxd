from libc.stdint cimport uint8_t

from fasref_fast._runtime cimport Adjacency, Arena

cdef extern from "_native.h" nogil:
    cdef cppclass Lanes:
        pass

cdef enum:
    WIDTH = 8

# Scores by node and by slot, which are zero outside the nodes `low` to `high`.
cdef struct Tally:
    double* node
    double* slot
    int low
    int high

cdef struct Step:
    int slot
    int lanes

cdef struct Bundle:
    const double* mass  # how many nodes each stands for
    Lanes* paths
    Lanes* gain
    uint8_t* seen
    uint8_t* fresh
    int* frontier
    int* visited
    Step* steps

cdef Bundle new_bundle(Arena arena, int n, int m) except * nogil
cdef bint add_bundle(
    Bundle bundle, Adjacency out, const int* tails, const int* sources, int count, Tally* tally
) noexcept nogil
