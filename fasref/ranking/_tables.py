"""Tell what a table holds, and read it."""

from __future__ import annotations

from typing import Any

from fasref.core._comparisons import Comparisons, of_results
from fasref.core._graph import Graph
from fasref.core._labels import as_list, whole_floats_as_integers
from fasref.core.inputs._frames import Frame, index_of, values_of

from ._ballots import ballots_in, shape_of
from ._columns import Choices, Column, Sheet
from ._cross_table import cross_table_in, opponents_in
from ._headings import WINNING, side_pairs
from ._matches import matches_in

SHAPES = ("matches", "ballots", "judges", "places", "ranks", "ratings")


def comparisons_in(sheet: Sheet, choices: Choices) -> Comparisons:
    shape = choices.shape
    if shape is None and choices.columns is None and choices.scores is None is choices.winner:
        if found := opponents_in(sheet):
            return cross_table_in(sheet, *found)
        is_plain = any(p.marks in WINNING or p.marks[0] == "home" for p in side_pairs(sheet))
        shape = None if is_plain else shape_of(sheet)
        # Two sides whose scores happen to be 1 and 2 are no ballot.
        if shape == "ranks" and any(
            not p.columns[0].is_numeric or p.stem for p in side_pairs(sheet)
        ):
            shape = None
    return (
        matches_in(sheet, choices)
        if shape in (None, "matches")
        else ballots_in(sheet, shape, choices)
    )


def sheet_of(frame: Frame) -> Sheet:
    def cells(place: int) -> list[Any]:
        values = values_of(frame, place)
        if values.dtype.kind != "f":
            return as_list(values) if values.dtype != object else [_hashable(v) for v in values]
        # A gap turns a column of integers into floats.
        numbers = iter(whole_floats_as_integers(values[values == values]).tolist())
        return [next(numbers) if is_filled else None for is_filled in (values == values).tolist()]

    columns = [Column(str(name), cells(place)) for place, name in enumerate(frame.columns)]
    # A cross table of pandas has its names in the index.
    index = index_of(frame)
    if index is not None and index.nlevels == 1 and (index.name or index.dtype.kind != "i"):
        columns.insert(0, Column(str(index.name or ""), index.tolist()))
    has_header = any(isinstance(name, str) for name in frame.columns)
    return Sheet(columns, lambda row: f"row {row} of the table", has_header)


def _hashable(value: Any) -> Any:
    if isinstance(value, str):
        return value.strip()
    return str(value) if isinstance(value, list | dict | set) else value


def comparisons_of(graph: Graph, weight: Any) -> Comparisons:
    """An arc leads from the winner to the loser."""
    if not graph.directed:
        raise ValueError("an undirected graph does not say who won")
    arcs = graph._digraph(graph._weights(weight))
    if (loops := arcs.loops() & (arcs.weights_or_ones() > 0)).any():
        raise ValueError(f"{graph._describe(int(loops.argmax()))} has a side play against itself")
    return of_results(graph.nodes, (arcs.tails, arcs.heads, arcs.weights_or_ones()), None, 0)
