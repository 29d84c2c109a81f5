"""Turn a matrix over, to trade on its other side."""

from itertools import accumulate

from fasref.core._digraph import id_array
from fasref.core._rows import Rows


def transposed(matrix: Rows) -> Rows:
    columns: list[list[int]] = [[] for _ in range(matrix.column_count)]
    for number, row in enumerate(matrix.lists()):
        for column in row:
            columns[column].append(number)
    starts = [0, *accumulate(map(len, columns))]
    return Rows(matrix.shape[0], id_array(starts), id_array([r for c in columns for r in c]))
