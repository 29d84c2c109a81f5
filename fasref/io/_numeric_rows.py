"""Read a long table of nothing but numbers at NumPy's speed.

Whatever is in doubt gives None, and the careful reader takes over and names the line.
"""

from __future__ import annotations

import io
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._cells import SPACES

_PIECE = 1 << 17
_MOST_DIGITS = 16
# By number of digits: the smallest integer, and a mask for the digits' values in eight bytes.
_SMALLEST = np.array([0, 0, *(10**n for n in range(1, _MOST_DIGITS))], dtype=np.uint64)
_LAST_BYTES = np.array([0x0F0F0F0F0F0F0F0F >> 8 * n << 8 * n for n in range(8, -1, -1)], np.uint64)


def numeric_columns(
    body: str, delimiter: str, width: int, ends: tuple[int, int]
) -> tuple[NDArray[np.int64], dict[int, NDArray[Any]]] | None:
    """The ends as an (arcs, 2) array, and the other columns by position."""
    if not body.isascii() or len(delimiter) != 1 or (delimiter == ";" and "." in body):
        return None
    data = body.encode()
    if (whole := _regular_integers(data, delimiter.encode(), width)) is not None:
        rest = {n: whole[:, n].copy() for n in range(width) if n not in ends}
        return whole if (width, ends) == (2, (0, 1)) else whole[:, ends], rest
    if data.translate(None, b"0123456789 \t\r\n.eE+-" + delimiter.encode()) or _has_odd_integer(
        data
    ):
        return None
    kinds = np.dtype([(str(n), np.int64 if n in ends else np.float64) for n in range(width)])
    try:
        mark = None if delimiter == SPACES else delimiter
        table = np.loadtxt(io.BytesIO(data), kinds, delimiter=mark, comments=None, ndmin=1)
    except ValueError:
        return None
    rest = {n: table[str(n)].copy() for n in range(width) if n not in ends}
    return np.column_stack([table[str(end)] for end in ends]), rest


def _regular_integers(data: bytes, delimiter: bytes, width: int) -> NDArray[np.int64] | None:
    """Lines that are all punctuated alike, read in pieces that fit the cache."""
    marks = np.frombuffer(delimiter * (width - 1) + b"\n", dtype=np.uint8)
    values = np.empty((data.count(b"\n") + (not data.endswith(b"\n"))) * width, dtype=np.int64)
    start = filled = 0
    while start < len(data):
        end = data.find(b"\n", start + _PIECE) + 1 or len(data)
        lines = data[start:end].replace(b"\r\n", b"\n") if b"\r" in data[:200] else data[start:end]
        found = _integers_in(lines if lines.endswith(b"\n") else lines + b"\n", marks)
        if found is None:
            return None
        values[filled : filled + len(found)] = found
        start, filled = end, filled + len(found)
    return values.reshape(-1, width)


def _integers_in(lines: bytes, marks: NDArray[np.uint8]) -> NDArray[np.uint64] | None:
    padded = bytes(_MOST_DIGITS) + lines
    codes = np.frombuffer(padded, dtype=np.uint8, offset=_MOST_DIGITS)
    ends = np.flatnonzero(codes - np.uint8(ord("0")) > 9)
    if len(ends) % len(marks) or codes.take(ends).tobytes() != marks.tobytes() * (
        len(ends) // len(marks)
    ):
        return None
    digits = np.diff(ends, prepend=-1) - 1
    if digits.min() < 1 or digits.max() > _MOST_DIGITS:
        return None
    # Item i is the eight bytes from i on, so the words overlap.
    words: NDArray[np.uint64] = np.ndarray(len(padded) - 7, "<u8", padded, strides=(1,))
    values = _eight_digits(words[8:][ends], digits)
    if digits.max() > 8:
        values += _eight_digits(words[ends], digits - 8) * np.uint64(10**8)
    return values if (values >= _SMALLEST.take(digits)).all() else None


def _eight_digits(words: NDArray[np.uint64], count: NDArray[np.intp]) -> NDArray[np.uint64]:
    """The number in each word's last `count` bytes: join digits to twos, fours and eights."""
    words &= _LAST_BYTES.take(count, mode="clip")
    for bits, scale, mask in (
        (8, 10, 0x00FF00FF00FF00FF),
        (16, 100, 0x0000FFFF0000FFFF),
        (32, 10**4, 2**32 - 1),
    ):
        words *= np.uint64((scale << bits) + 1)
        words >>= np.uint64(bits)
        words &= np.uint64(mask)
    return words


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
