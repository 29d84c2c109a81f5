cimport cython

from fasref_fast.native._runtime cimport Adjacency, Arcs, Arena


# The arcs on one side of each node: the first `size[v]` of v's slots are alive.
cdef struct LiveArcs:
    Adjacency arcs
    int* size
    int* slot_of

# Paths between the root and every node: `parent` is an arc, and depth falls along it.
cdef struct Tree:
    int* parent
    int* depth


@cython.final
cdef class Component:
    cdef Arena arena
    cdef Arcs graph
    cdef int node_count, arc_count
    cdef LiveArcs out, into
    cdef Tree from_root, to_root
    # The arcs that the last `remove` took out: those asked for, then those that fell off.
    cdef int* gone
    cdef int gone_count
    cdef int* orphans
    cdef int* queue
    cdef void load(self, Arcs graph) noexcept nogil
    cdef void unlink(self, int arc) noexcept nogil
    cdef int mend(self, Tree tree, LiveArcs down, LiveArcs up, const int* lower_end, int* lost) \
        noexcept nogil
    cdef void remove(self, const int* arcs, int count) noexcept nogil
