"""The columns of a long table as places in its bytes, so that no cell becomes a Python object.

Whatever is in doubt gives None, and the careful reader takes over and names the line.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fasref.core._digraph import IdArray, id_array
from fasref.ranking._columns import numbered_cells

_LONGEST_CELL = 256
_FIRST_BYTES = np.array([2 ** (8 * n) - 1 for n in range(9)], dtype=np.uint64)
_ODD = np.uint64(0x9E3779B97F4A7C15)


class Spans(Sequence):
    def __init__(self, data: bytes, starts: NDArray[np.intp], ends: NDArray[np.intp]) -> None:
        self.data, self.starts, self.ends = data, starts, ends

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, rows: Any) -> Any:
        """Takes a slice or an array."""
        spans = zip(self.starts[rows].tolist(), self.ends[rows].tolist(), strict=True)
        return [_unquoted(self.data[start:end].decode().strip()) for start, end in spans]

    def numbered(self) -> tuple[list[Any], IdArray]:
        """As `numbered_cells`. Cells are told apart by a hash, and then compared in full."""
        sizes = self.ends - self.starts
        if sizes.max() > _LONGEST_CELL:
            return numbered_cells(self[:])
        # Item i is the eight bytes from i on.
        every: NDArray[np.uint64] = np.ndarray(len(self.data) - 7, "<u8", self.data, strides=(1,))
        words = [
            every[self.starts + first] & _FIRST_BYTES.take(sizes - first, mode="clip")
            for first in range(0, sizes.max(), 8)
        ]
        hashes = np.zeros(len(self), dtype=np.uint64)
        for word in words:
            hashes = (hashes ^ hashes >> np.uint64(29)) * _ODD + word
        ascending = np.sort(hashes)
        distinct = ascending[np.append(True, ascending[1:] != ascending[:-1])]
        ids, example = distinct.searchsorted(hashes), np.empty(len(distinct), dtype=np.intp)
        example[ids] = np.arange(len(self))
        if not all(np.array_equal(word[example][ids], word) for word in words):
            return numbered_cells(self[:])
        return self[example], id_array(ids)


def _unquoted(cell: str) -> str:
    return cell[1:-1].replace('""', '"') if len(cell) > 1 and cell[0] == cell[-1] == '"' else cell


def columns_in(body: str, delimiter: str, width: int) -> list[Spans] | None:
    """For rows that end in line feeds and have `width` cells each."""
    data = body.encode() + bytes(_LONGEST_CELL + 8)
    codes = np.frombuffer(data, dtype=np.uint8)
    is_end = (codes == ord(delimiter)) | (codes == ord("\n"))
    if '"' in body:
        quotes = np.flatnonzero(is_quote := codes == ord('"'))
        is_edge = is_end | is_quote
        is_edge[-1] = True  # which stands before the first byte
        if len(quotes) % 2 or not (is_edge[quotes[::2] - 1] & is_edge[quotes[1::2] + 1]).all():
            return None
        is_end &= ~np.logical_xor.accumulate(is_quote)
    ends = np.flatnonzero(is_end)
    marks = (delimiter * (width - 1) + "\n").encode()
    if codes[ends].tobytes() != marks * (len(ends) // width):
        return None
    starts = np.append(0, ends[:-1] + 1)
    if np.any(ends[width - 1 :: width] - starts[::width] < width):  # an empty row
        return None
    return [Spans(data, starts[n::width], ends[n::width]) for n in range(width)]
