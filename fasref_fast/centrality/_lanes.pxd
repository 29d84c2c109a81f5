from fasref_fast.native._runtime cimport Arena
from fasref_fast.centrality._bundle cimport Bundle, Network, Tally


cdef Bundle new_bundle(Arena arena, int n, int m) except * nogil
cdef bint add_bundle(
    Bundle bundle, Network graph, const int* sources, int count, Tally* tally
) noexcept nogil
