"""From a file to results or ballots."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from fasref.core._comparisons import Comparisons, of_graph, of_results, of_table, with_unlisted
from fasref.core._display import counted
from fasref.core._errors import FormatError
from fasref.core._graph import Graph
from fasref.core._options import Report
from fasref.io.formats._ballot_files import (
    is_preflib,
    is_typed_ballots,
    read_preflib,
    read_typed_ballots,
)
from fasref.io.formats._json import parsed
from fasref.io.formats._result_records import PGN_TAG, table_of_games, table_of_records
from fasref.tables._errors import some_of
from fasref.tables._names import look_alikes
from fasref.tables._numbers import typed_names
from fasref.tables._options import Options
from fasref.tables._table import SAMPLE_ROWS, Table, listed
from fasref.tables._vocabulary import MISSING, SPREADSHEET_ERRORS, as_seen
from fasref.tables.matrices._shape import is_matrix
from fasref.tables.results._cross_table import opponents_in
from fasref.tables.results._shapes import SHAPES, headed

from ._content import Content, Reader
from ._detection import format_of, reading_of, reading_of_table
from ._read import check_options, named
from ._reading import Reading
from ._source import Source

FORMATS = (*SHAPES, "matrix", "preflib", "graph")


class ResultsReading(NamedTuple):
    comparisons: Comparisons
    notes: list[str]
    warnings: list[str]


def read_comparisons(
    path: Source, options: Options, reader: Reader, unlisted: str
) -> ResultsReading:
    check_options(options, FORMATS)
    with named(path):
        content = Content(path, options, reader)
        if options.sheet is not None and content.typed is None:
            raise FormatError("sheet= (--sheet) is for workbooks, and this is none")
        with content.reporting() as report:
            data, notes, warnings = _read(content, options, report)
        if not len(data.items):
            raise FormatError("there are no results: no row names two sides and an outcome")
    notes[1:1] = content.notes
    warnings += [*content.warnings, *filter(None, [look_alikes(data.items)])]
    if ranked := sorted((MISSING | SPREADSHEET_ERRORS).intersection(data.items)):
        warnings.append(f"{some_of(ranked)} looks like a missing value, but is ranked")
    if data._ballots:
        notes.append(counted(sum(count for *_, count in data._ballots), "ballot"))
    data = with_unlisted(data, unlisted)
    return ResultsReading(data, notes, warnings)


def _read(content: Content, options: Options, report: Report) -> ResultsReading:
    start, notes, shape = content.text[:20_000], list[str](), options.format
    is_open = shape is None and options.columns is None and options.delimiter is None
    if shape == "preflib" or (is_open and is_preflib(start)):
        return ResultsReading(read_preflib(as_seen(content.text), notes), notes, [])
    if is_open and is_typed_ballots(content.text):
        return ResultsReading(read_typed_ballots(as_seen(content.text), notes), notes, [])
    if PGN_TAG.match(start.lstrip()):
        return _from_table(table_of_games(content.text), options)
    kind = format_of(content.text, options)
    if kind == "json" and shape != "graph" and (table := table_of_records(parsed(content.text))):
        return _from_table(table, options)
    if shape in ("graph", "matrix") or (kind is not None and shape is None):
        as_graph = replace(options, format="matrix" if shape == "matrix" else None)
        return _from_graph(reading_of(content, as_graph, report))
    table = content.table(options, report)
    if shape is None and _is_matrix_of_wins(table, options):
        return _from_graph(reading_of_table(table, replace(options, format="matrix")))
    table.notes.insert(0, "a table")
    return _from_table(headed(table, options), options)


def _is_matrix_of_wins(table: Table, options: Options) -> bool:
    """For a long cross table, or one from R. Bare numbers could as well be ballots."""
    if len(table) < 2 or options.columns or len(table) > table.width + 2:
        return False
    if len(table) < SAMPLE_ROWS and options.header is not False and options.delimiter is None:
        with suppress(FormatError):
            if opponents_in(headed(replace(table, notes=[]), replace(options, header=True))):
                table.says_header = True
                return False
    top, names = table.sample[0].cells, table.cells_in(0)[1:]
    if len({*names}) == len(names) > 1 and {*names} <= {*top}:
        return is_matrix(table, options) or not top[0]
    return (not top[0] or names[0] in top) and len(top) == len(table) and is_matrix(table, options)


def _from_graph(reading: Reading) -> ResultsReading:
    try:
        data = of_graph(Graph(reading.parts), reading.weight)
    except ValueError as error:
        raise FormatError(str(error)) from None
    how = (
        "a cell counts the row's wins over the column"
        if reading.is_matrix
        else "from winner to loser"
    )
    notes = [note for note in reading.notes if note != "arcs from row to column"]
    return ResultsReading(data, [*notes, how], reading.warnings)


def _from_table(table: Table, options: Options) -> ResultsReading:
    data = of_table(table, options)
    if unused := [column for column in table.columns if column not in table.used]:
        table.notes.append(f"not used: {listed(unused)}")
    if (names := typed_names(data.items)) != list(data.items) and not data._ballots:
        data = of_results(names, data._won, data._drawn, data.unplayed)
    return ResultsReading(data, table.notes, table.warnings)
