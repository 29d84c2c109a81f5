"""The distinct cells of a table. A cell is stored as its code, which is its place in the pool."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._numbers import is_plain_integer, is_plain_number

Codes: TypeAlias = NDArray[np.int32]
Numbers: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]

# Long arrays of codes are worked through in pieces, since NumPy copies an index to 64 bits.
_PIECE = 1 << 18


class Quoted(str):
    """A cell that stood in quotes, so it is a name, whatever it looks like."""


@dataclass(frozen=True)
class Pool:
    """Code 0 is the empty cell. Equal cells mostly share a code, but need not."""

    # Makes the cells of some codes. A number that is never asked for never becomes text.
    take: Callable[[Codes], list[Any]]
    # NaN where a cell is no plain number.
    numbers: Numbers
    is_integer: Flags
    is_quoted: Flags

    def __len__(self) -> int:
        return len(self.numbers)

    def cells(self, codes: Codes) -> list[str]:
        """As text, with the quoted ones marked. For a few rows only."""
        pairs = zip(self.take(codes), self.is_quoted[codes].tolist(), strict=True)
        return [Quoted(cell) if is_quoted else str(cell) for cell, is_quoted in pairs]

    def used(self, *arrays: Codes) -> Codes:
        """The distinct codes among these, ascending."""
        if len(arrays) == 1 and arrays[0].size * 16 < len(self):
            return np.unique(arrays[0])
        is_used = np.zeros(len(self), dtype=np.bool_)
        for codes in arrays:
            for piece in _pieces(codes):
                is_used[codes[piece].astype(np.intp)] = True
        return np.flatnonzero(is_used).astype(np.int32)

    def places(self, distinct: Codes, codes: Codes, numbers: Any = None) -> Codes:
        """Each code's place in `distinct`, or the entry of `numbers` at that place."""
        place = np.empty(len(self), dtype=np.int32)
        place[distinct] = np.arange(len(distinct)) if numbers is None else numbers
        return looked_up(place, codes)


def pool_of(cells: Sequence[Any], is_quoted: Flags) -> Pool:
    numbers, is_integer = np.full(len(cells), np.nan), np.zeros(len(cells), dtype=np.bool_)
    for place, cell in enumerate(cells):
        # The comparison rules out most names, and is much quicker than the pattern.
        if type(cell) is str and "-" <= cell < ":" and len(cell) < 100 and is_plain_number(cell):
            numbers[place], is_integer[place] = float(cell), bool(is_plain_integer(cell))
    return Pool(lambda codes: [cells[c] for c in codes.tolist()], numbers, is_integer, is_quoted)


def joined(pools: Sequence[Pool]) -> Pool:
    """Each pool's codes follow those of the pools before it."""
    starts = np.cumsum([0, *map(len, pools)])

    def take(codes: Codes) -> list[Any]:
        cells, owners = np.empty(len(codes), dtype=object), starts.searchsorted(codes, "right") - 1
        for owner in np.flatnonzero(np.bincount(owners)).tolist():
            own = pools[owner].take(codes[owners == owner] - starts[owner])
            if len(own) == len(codes):
                return own
            cells[owners == owner] = np.fromiter(own, dtype=object, count=len(own))
        return cells.tolist()

    parts = [(pool.numbers, pool.is_integer, pool.is_quoted) for pool in pools]
    return Pool(take, *map(np.concatenate, zip(*parts, strict=True)))


def looked_up(values: NDArray[Any], codes: Codes) -> NDArray[Any]:
    """`values[codes]`, in little more memory than the result."""
    result = np.empty(codes.shape, dtype=values.dtype)
    for piece in _pieces(codes):
        values.take(codes[piece], out=result[piece], mode="clip")
    return result


def _pieces(codes: Codes) -> list[slice]:
    step = max(_PIECE * len(codes) // max(codes.size, 1), 1)
    return [slice(start, start + step) for start in range(0, len(codes), step)]


def by_appearance(count: int, *columns: Codes) -> Codes:
    """The codes below `count` that these columns hold, in the order of reading them row by row."""
    never = np.iinfo(np.int64).max
    first = np.full(count, never)
    for start in reversed(range(0, len(columns[0]), _PIECE)):
        piece = np.column_stack([column[start : start + _PIECE] for column in columns]).ravel()
        # Of several writes to one place the last stays, so we write from the end to the start.
        first[piece[::-1]] = np.arange(len(piece) - 1, -1, -1) + start * len(columns)
    used = np.flatnonzero(first < never)
    return used[np.argsort(first[used])].astype(np.int32)
