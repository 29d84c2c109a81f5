"""Read a long table of nothing but numbers at NumPy's speed.

Whatever is in doubt gives None, and the careful reader takes over and names the line.
"""

from __future__ import annotations

import io
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._cells import SPACES

_DIGITS = b"0123456789"
_PIECE = 1 << 17


def numeric_columns(
    body: str, delimiter: str, width: int, ends: tuple[int, int]
) -> tuple[NDArray[np.int64], dict[int, NDArray[Any]]] | None:
    """The ends as an (arcs, 2) array, and the other columns by position."""
    if not body.isascii() or len(delimiter) != 1 or (delimiter == ";" and "." in body):
        return None
    data = body.encode()
    gaps = data.translate(None, _DIGITS)
    if gaps.translate(None, b" \t\r\n.eE+-" + delimiter.encode()) or _has_odd_integer(data):
        return None
    if (whole := _regular_integers(data, gaps, delimiter.encode(), width)) is not None:
        rest = {n: whole[:, n].copy() for n in range(width) if n not in ends}
        return whole if (width, ends) == (2, (0, 1)) else whole[:, ends], rest
    kinds = np.dtype([(str(n), np.int64 if n in ends else np.float64) for n in range(width)])
    try:
        mark = None if delimiter == SPACES else delimiter
        table = np.loadtxt(io.BytesIO(data), kinds, delimiter=mark, comments=None, ndmin=1)
    except ValueError:
        return None
    rest = {n: table[str(n)].copy() for n in range(width) if n not in ends}
    return np.column_stack([table[str(end)] for end in ends]), rest


def _regular_integers(
    data: bytes, gaps: bytes, delimiter: bytes, width: int
) -> NDArray[np.int64] | None:
    """If all lines are punctuated alike, the numbers can be read as one long row."""
    line_break = b"\r\n" if b"\r" in gaps[: 2 * width] else b"\n"
    line = delimiter * (width - 1) + line_break
    gaps += b"" if data.endswith(b"\n") else line_break
    if gaps != line * (count := len(gaps) // len(line)):
        return None
    spaced = data if delimiter.isspace() else data.replace(delimiter, b" ")
    values = np.fromstring(spaced, dtype=np.int64, sep=" ")
    # A number beyond 64 bits is read as the largest one.
    if values.size != count * width or values.max() == np.iinfo(np.int64).max:
        return None
    return values.reshape(count, width)


def _has_odd_integer(data: bytes) -> bool:
    """007, +7 and -0 are names, which NumPy would read as numbers."""
    codes = np.frombuffer(data, dtype=np.uint8)
    if data[:1] == b"+" or data[:2] == b"-0" or (data[:1] == b"0" and data[1:2].isdigit()):
        return True
    zero = ord("0")
    for start in range(0, len(codes), _PIECE):
        piece = codes[start : start + _PIECE + 2]
        # Of the bytes that may be here, only digits and exponents are at or above "0", and ";".
        starts = (piece[:-2] < ord("-")) | (piece[:-2] == ord(";"))
        starts &= piece[:-2] != ord("+")
        padded = (piece[1:-1] == zero) & (piece[2:] - np.uint8(zero) < 10)
        if (starts & padded).any():
            return True
    signs = b"+" in data and data.count(b"+") != data.count(b"e+") + data.count(b"E+")
    return signs or (b"-" in data and data.count(b"-0") != data.count(b"e-0") + data.count(b"E-0"))
