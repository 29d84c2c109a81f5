from fasref_fast.centrality._bundle cimport Bundle, Network, Tally


cdef void count_paths(Bundle* bundle, Network graph, int sources) noexcept nogil
cdef void pass_back(
    Bundle bundle, Network graph, const int* sources, int count, Tally tally
) noexcept nogil
