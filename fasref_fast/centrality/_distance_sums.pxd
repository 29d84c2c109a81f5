from fasref_fast.native._runtime cimport Arcs, Arena, Ticker


cdef int by_lengths(
    Arena arena, Arcs graph, const int* targets, int count, int threads, Ticker ticker,
    double* reached, double* total,
) except -1 nogil
