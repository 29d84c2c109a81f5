from fasref_fast.native._runtime cimport Ticker
from fasref_fast.centrality._spreading cimport Spreader


cdef int improve_scores(
    Spreader spreader, double* scores, const double* teleport, double damping, double enough,
    Ticker ticker,
) except -1 nogil
