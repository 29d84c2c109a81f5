"""The non-zero cells of NumPy and SciPy matrices."""

from __future__ import annotations

import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fasref.core._digraph import IdArray, id_array
from fasref.core._labels import check_size


def is_sparse(value: object) -> bool:
    sparse = sys.modules.get("scipy.sparse")
    return sparse is not None and sparse.issparse(value)


def is_matrix(value: object) -> bool:
    return isinstance(value, np.ndarray) or is_sparse(value)


def cells_of(matrix: Any) -> tuple[IdArray, IdArray, NDArray[Any]]:
    """Rows, columns and values, row by row. A sparse matrix's repeated cells add up."""
    check_size(max(matrix.shape), "rows or columns")
    if is_sparse(matrix):
        table = checked_csr(matrix)
        if not table.has_canonical_format:
            table = table.astype(np.bool_ if table.dtype == np.bool_ else np.float64)
            table.sum_duplicates()
        rows: Any = np.repeat(np.arange(table.shape[0], dtype=np.int32), np.diff(table.indptr))
        filled = _numeric(table.data) != 0
        if filled.all():
            columns, values = table.indices.copy(), table.data.copy()
        else:
            rows, columns, values = rows[filled], table.indices[filled], table.data[filled]
    else:
        dense = dense_values(matrix)
        rows, columns = np.nonzero(dense)
        values = dense[rows, columns]
    check_size(len(values), "non-zero cells")
    return id_array(rows), id_array(columns), values


def dense_values(matrix: Any) -> NDArray[Any]:
    """A numeric array; masked cells become NaN."""
    if np.ma.is_masked(matrix):
        return np.ma.array(_numeric(matrix.data), np.float64, mask=matrix.mask).filled(np.nan)
    return _numeric(np.asarray(matrix))


def _numeric(values: NDArray[Any]) -> NDArray[Any]:
    if values.dtype == object:
        for cell, value in np.ndenumerate(values):
            if not isinstance(value, int | float | np.integer | np.floating | np.bool_):
                raise ValueError(f"cell {cell} of the matrix holds {value!r}, not a number")
        return values.astype(np.float64)
    if values.dtype.kind not in "biuf":
        raise ValueError(f"a matrix must hold real numbers, not {values.dtype}")
    return values


def checked_csr(matrix: Any) -> Any:
    """The matrix as CSR, perhaps sharing its arrays. SciPy itself trusts indices blindly."""
    try:
        if matrix.format in ("csr", "csc", "bsr"):
            arrays = (matrix.data, matrix.indices, matrix.indptr)
            matrix = type(matrix)(arrays, shape=matrix.shape)
            matrix.check_format(full_check=True)
            if np.any(np.diff(matrix.indptr) < 0):
                raise ValueError("indptr must not decrease")
        elif matrix.format == "coo":
            # Repeated cells are about to be added up, which a small type would not survive.
            is_small = matrix.dtype.kind in "iu" and not matrix.has_canonical_format
            data = matrix.data.astype(np.float64) if is_small else matrix.data
            matrix = type(matrix)((data, (matrix.row, matrix.col)), shape=matrix.shape)
        else:
            return checked_csr(matrix.tocsr())
    except ValueError as error:
        raise ValueError(f"malformed sparse matrix: {error}") from None
    return matrix.tocsr()
