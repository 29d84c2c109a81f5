"""Turn a matrix over by a counting sort.

Must agree with `fasref.null_models._transpose.transposed`.
"""

import numpy as np

from fasref.core._rows import Rows

from fasref_fast.native._runtime cimport Ticker, ints_of, tick


def transposed(matrix):
    cdef int height = matrix.shape[0], width = matrix.column_count, row, place
    turned_starts, turned_cells = np.zeros(width + 2, np.int32), np.empty_like(matrix.cells)
    cdef Ticker ticker = Ticker()
    cdef const int* starts = ints_of(matrix.starts)
    cdef const int* cells = ints_of(matrix.cells)
    cdef int* cursor = ints_of(turned_starts) + 1
    cdef int* rows = ints_of(turned_cells)
    with nogil:
        for place in range(starts[height]):
            cursor[cells[place] + 1] += 1
        for place in range(width):
            cursor[place + 1] += cursor[place]
        for row in range(height):
            for place in range(starts[row], starts[row + 1]):
                rows[cursor[cells[place]]] = row
                cursor[cells[place]] += 1
            tick(ticker, starts[row + 1] - starts[row])
    return Rows(height, turned_starts[:width + 1], turned_cells)
