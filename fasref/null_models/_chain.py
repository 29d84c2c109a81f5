"""A Markov chain on one matrix: its side, its step and its variant, settled once."""

from __future__ import annotations

from collections.abc import Iterator
from importlib import import_module
from itertools import count
from typing import Any

from fasref.core._kernels import Kernels
from fasref.core._options import Run, choice, integer
from fasref.core._random import branch
from fasref.core._rows import Rows
from fasref.core._variants import fastest_variant, variant_named

from ._mixing import is_rigid, rounds_to_mix

# Columns must save enough rounds to pay for turning the matrix over.
_COST_OF_TURNING = 1.25


class Chain:
    def __init__(
        self, kernels: Kernels, matrix: Rows, rounds: int | None, side: str | None, variant: Any
    ) -> None:
        self.kernels, self.matrix = kernels, matrix
        self.side = "rows" if side is None else choice("side", side, ("rows", "columns"))
        chosen = variant_named(variant)
        if rounds is None:
            sums = matrix.row_sums(), matrix.column_sums()
            needed = {"rows": rounds_to_mix(*sums), "columns": rounds_to_mix(*sums[::-1])}
            if side is None and _COST_OF_TURNING * needed["columns"] < needed["rows"]:
                self.side = "columns"
            self.rounds = needed[self.side]
        else:
            self.rounds = integer("rounds", rounds, 0, 2**62)
        self.is_rigid = _is_rigid(matrix)
        self.active = kernels.transposed(matrix) if self.side == "columns" else matrix
        self.start = self.active.without_empty_rows()
        self.variant = chosen or fastest_variant(self.start)

    def __getstate__(self) -> dict[str, Any]:
        """A chain travels to workers, and its table of kernels is a module."""
        return vars(self) | {"kernels": self.kernels.PACKAGE}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, kernels=import_module(f"{state['kernels']}.kernels"))

    def after_rounds(self, state: Rows, rounds: int, seed: int, run: Run) -> Rows:
        rounds = 0 if self.is_rigid else rounds
        return state.with_cells(self.kernels.global_trades(state, self.variant, rounds, seed, run))

    def after_trades(self, trades: int, seed: int, run: Run) -> Rows:
        if self.is_rigid:
            return self.after_rounds(self.start, 0, seed, run)
        cells = self.kernels.single_trades(self.start, self.variant, trades, seed, run)
        return self.start.with_cells(cells)

    def as_input(self, state: Rows) -> Rows:
        """A state with the input's empty rows, and the right way up."""
        matrix = self.active.with_cells(state.cells)
        return self.kernels.transposed(matrix) if self.side == "columns" else matrix

    def samples(self, seed: int, run: Run) -> Iterator[Rows]:
        state = self.start
        for number in count():
            state = self.after_rounds(state, self.rounds, branch(seed, number), run)
            # The caller may write to a sample, so it must not share the chain's cells.
            yield self.as_input(state.with_cells(state.cells.copy()))


def _is_rigid(matrix: Rows) -> bool:
    if not len(matrix.cells):
        return True
    # In a nested matrix the largest row holds every column in use, which is rare and cheap to see.
    row_sums = matrix.row_sums()
    largest = int(row_sums.argmax())
    columns = matrix.cells[matrix.starts[largest] : matrix.starts[largest + 1]]
    probes = matrix.cells[:: len(matrix.cells) // 16 + 1]
    if (columns[columns.searchsorted(probes).clip(max=len(columns) - 1)] != probes).any():
        return False
    return is_rigid(row_sums, matrix.column_sums())
