from fasref_fast.native._runtime cimport Adjacency

cdef int strong_components(int n, Adjacency out, int* component, int* scratch) noexcept nogil
cdef void group_nearby(int n, Adjacency out, int size, int* order, int* scratch) noexcept nogil
