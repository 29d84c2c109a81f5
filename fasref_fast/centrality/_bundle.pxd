# What the searches for eight sources at once share. `_lanes.pyx` explains the arrays.

from libc.stdint cimport uint8_t

from fasref_fast.native._runtime cimport Adjacency

cdef extern from "_native.h" nogil:
    cdef cppclass Lanes:
        pass
    const Lanes ZERO
    double* lanes_of(Lanes*)
    void add(Lanes*, const Lanes*)
    double dot(const Lanes*, const Lanes*)
    void keep_lanes(Lanes*, int)
    int filled_lanes(const Lanes*)

cdef enum:
    WIDTH = 8

cdef struct Network:
    int n
    Adjacency out
    Adjacency into
    int* tails  # by slot of `out`
    int* out_slot  # by slot of `into`
    double* mass  # how many nodes each stands for

# Scores by node and by slot, which are zero outside the nodes `low` to `high`.
cdef struct Tally:
    double* node
    double* slot
    int low
    int high

# A node or an arc, and the lanes in which it lies on one level.
cdef struct LevelEntry:
    int item
    int lanes

cdef struct Bundle:
    Lanes* paths
    Lanes* gain
    Lanes* own
    Lanes* pending
    uint8_t* seen
    uint8_t* fresh
    int* frontier
    int* reached
    LevelEntry* visits
    Py_ssize_t* level_ends
    int reached_count
    int levels
