"""A Markov chain on one matrix: its side, its step and its variant, settled once."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from importlib import import_module
from itertools import count
from typing import Any

import numpy as np

from fasref.core._digraph import IdArray, id_array
from fasref.core._kernels import Kernels
from fasref.core._options import Run, choice, integer
from fasref.core._random import branch
from fasref.core._rows import Rows
from fasref.core._variants import MARKER, fastest_variant, variant_named
from fasref.core._walk import Kind, Walk

from ._mixing import FEWEST_ROUNDS, Sums, is_rigid, rounds_to_mix

# Columns must save enough rounds to pay for turning the matrix over.
_COST_OF_TURNING = 1.25


class Chain:
    """`kind` tells whether the matrix is a graph's adjacency matrix."""

    def __init__(
        self,
        kernels: Kernels,
        matrix: Rows,
        rounds: int | None,
        side: str | None,
        variant: Any,
        kind: Kind = "bipartite",
    ) -> None:
        self.kernels, self.matrix, self.kind = kernels, matrix, kind
        self.side = "rows" if side is None else choice("side", side, ("rows", "columns"))
        chosen = variant_named(variant)
        if chosen and kind != "bipartite":
            raise ValueError("variant= (--variant) is for bipartite graphs; a graph has one trade")
        if rounds is None:
            needed = partial(_rounds_needed, matrix.row_sums(), matrix.column_sums(), kind)
            self.rounds = needed(self.side)
            may_gain = kind != "undirected" and self.rounds > _COST_OF_TURNING * FEWEST_ROUNDS
            if side is None and may_gain:
                turned = needed("columns")
                if _COST_OF_TURNING * turned < self.rounds:
                    self.side, self.rounds = "columns", turned
        else:
            self.rounds = integer("rounds", rounds, 0, 2**62)
        self.is_rigid = _is_rigid(matrix)
        self.active = kernels.transposed(matrix) if self.side == "columns" else matrix
        # In a graph, a row's number is that of its node.
        self.start = self.active.without_empty_rows() if kind == "bipartite" else self.active
        self.variant = chosen or (fastest_variant(self.start) if kind == "bipartite" else MARKER)
        self.triples = _triples(matrix) if kind == "directed" else id_array([])

    def walk(self, state: Rows, rounds: int) -> Walk:
        return Walk(state, self.variant, 0 if self.is_rigid else rounds, self.kind, self.triples)

    def __getstate__(self) -> dict[str, Any]:
        """A chain travels to workers, and its table of kernels is a module."""
        return vars(self) | {"kernels": self.kernels.PACKAGE}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, kernels=import_module(f"{state['kernels']}.kernels"))

    def after_rounds(self, state: Rows, rounds: int, seed: int, run: Run) -> Rows:
        walk, kernels = self.walk(state, rounds), self.kernels
        if self.kind != "bipartite":
            return state.with_cells(kernels.graph_trades(walk, seed, run))
        return state.with_cells(kernels.global_trades(state, self.variant, walk.rounds, seed, run))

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


def _rounds_needed(row_sums: Sums, column_sums: Sums, kind: Kind, side: str) -> int:
    if side == "columns":
        row_sums, column_sums = column_sums, row_sums
    rounds = rounds_to_mix(row_sums, column_sums)
    if kind == "bipartite":
        return rounds
    # The diagonal cannot change. In a sparse graph it is as good as empty, in a dense one as full.
    diagonal = row_sums > 0
    return max(rounds, rounds_to_mix(row_sums + diagonal, column_sums + diagonal))


def _triples(graph: Rows) -> IdArray:
    """The sets of exactly three nodes with the same degrees.

    Trades reach every digraph, except that they cannot turn a triangle which all of them have
    (Berger and Müller-Hannemann). Its nodes have equal degrees (LaMar), and no fourth node has
    those, or it could take the place of one.
    """
    degrees = graph.row_sums().astype(np.int64) << 32 | graph.column_sums()
    kinds, sizes = np.unique(degrees, return_counts=True)
    nodes = np.flatnonzero(np.isin(degrees, kinds[sizes == 3]))
    return id_array(nodes[np.argsort(degrees[nodes], kind="stable")])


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
