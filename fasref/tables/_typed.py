"""A table from columns that have types, as those of Parquet files and data frames do."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._pool import Codes, Flags, Pool, joined, pool_of
from ._table import Table
from ._vocabulary import PLACEHOLDERS

# Texts as Arrow keeps them: UTF-8 bytes, and where each text starts and the last one ends.
Texts: TypeAlias = tuple[NDArray[np.uint8], NDArray[np.int64]]


class TypedTable:
    """Collects pools of distinct values, and columns that point into them."""

    def __init__(self, *, as_text: bool) -> None:
        """`as_text` gives each cell as a text file would hold it, so that a file's rules apply."""
        self.as_text = as_text
        self.pools = [pool_of([""], np.zeros(1, dtype=np.bool_))]

    def add(self, pool: Pool) -> int:
        """Returns what to add to the pool's own codes."""
        self.pools.append(pool)
        return sum(map(len, self.pools[:-1]))

    def coded_texts(self, chunks: Sequence[Texts], pooled: Callable[..., Any]) -> Codes:
        """A typed cell was never split, so it counts as quoted, unless it is a placeholder."""
        words = [word.encode() for word in PLACEHOLDERS]
        known = np.frombuffer(b"".join(words), np.uint8), np.cumsum([0, *map(len, words)])
        pool, codes = pooled([known, *chunks])
        pool.is_quoted[codes[: len(words)]] = False
        codes = codes[len(words) :]
        return np.add(codes, self.add(pool), out=codes, where=codes > 0)

    def coded(self, values: list[Any], ids: NDArray[np.integer]) -> Codes:
        """`ids` are places in `values`, or -1 for a gap."""
        codes = np.arange(len(values) + 1, dtype=np.int32) + self.add(
            pool_of(values, np.ones(len(values), dtype=np.bool_))
        )
        codes[[-1, *([values.index("")] if "" in values else [])]] = 0
        return codes[ids]

    def coded_objects(self, cells: Sequence[Any]) -> Codes:
        number: dict[Any, int] = {}
        ids = [-1 if cell is None else number.setdefault(cell, len(number)) for cell in cells]
        return self.coded(list(number), np.array(ids, dtype=np.int32))

    def coded_numbers(self, values: NDArray[Any], is_filled: Flags) -> Codes:
        """`values` are those of the filled cells. Integers never pass through floats."""
        if values.dtype.kind == "f" and np.any(values != np.rint(values)):
            ids = np.arange(len(values))
        elif len(values) and 0 <= values.min() <= values.max() < len(values):
            values, ids = np.arange(int(values.max()) + 1), values.astype(np.int32)
        else:
            values, ids = np.unique(values, return_inverse=True)
        codes = np.zeros(len(is_filled), dtype=np.int32)

        def take(codes: Codes) -> list[Any]:
            cells = map(_whole_as_integer, values[codes].tolist())
            return [*map(str, cells)] if self.as_text else [*cells]

        numbers = values.astype(np.float64)
        is_integer = (numbers == np.rint(numbers)) & (np.abs(numbers) < 2.0**64)
        codes[is_filled] = ids + self.add(
            Pool(take, numbers, is_integer, np.zeros_like(is_integer))
        )
        return codes

    def table(self, headings: list[str], columns: list[Codes], unit: str) -> Table:
        """The headings become row 0, so that the rows below count from 1."""
        codes = np.empty((1 + len(columns[0]), len(columns)), dtype=np.int32)
        codes[0] = self.coded_objects(headings)
        for place, column in enumerate(columns):
            codes[1:, place] = column
        widths = np.full(len(codes), len(columns), dtype=np.int32)
        lines = np.arange(len(codes), dtype=np.int32)
        return Table(joined(self.pools), codes, widths, lines, unit, says_header=True)


def pooled_texts(chunks: Sequence[Texts]) -> tuple[Pool, Codes]:
    """The distinct texts, and the code of each."""
    code_of, codes = {b"": 0}, []
    for data, starts in chunks:
        text = data.tobytes()
        codes += [code_of.setdefault(text[a:b], len(code_of)) for a, b in pairwise(starts.tolist())]
    cells = [text.decode() for text in code_of]
    return pool_of(cells, np.arange(len(cells)) > 0), np.array(codes, dtype=np.int32)


def text_of_cell(value: Any) -> str:
    """A workbook's or a Parquet file's value, as a text file would hold it."""
    if isinstance(value, list):
        return ", ".join(map(text_of_cell, value))
    if isinstance(value, bytes):
        return value.decode() if value.isascii() and value.decode().isprintable() else value.hex()
    return "" if value is None else str(_whole_as_integer(value))


def _whole_as_integer(value: Any) -> Any:
    is_whole = isinstance(value, float) and value.is_integer() and abs(value) < 2.0**64
    return int(value) if is_whole else value
