"""read_results."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fasref.core._comparisons import Comparisons, of_results
from fasref.core._errors import FormatError
from fasref.core._graph import Graph
from fasref.core._options import choice
from fasref.core._warn import warn
from fasref.ranking._columns import Choices, Sheet, listed
from fasref.ranking._cross_table import opponents_in
from fasref.ranking._tables import SHAPES, comparisons_in, comparisons_of

from ._ballot_files import is_preflib, is_typed_ballots, read_preflib, read_typed_ballots
from ._formats import format_of, reading_of
from ._json import parsed
from ._matrix_table import is_matrix
from ._names import look_alikes
from ._read import check_options, encoding_warnings, named, text_of
from ._reading import Options
from ._result_tables import PGN_TAG, sheet_of_games, sheet_of_records, sheet_of_table
from ._source import Source, name_of
from ._table import Table, table_in
from ._text import as_seen
from ._values import typed_names

FORMATS = (*SHAPES, "matrix", "preflib", "graph")


class ResultsReading(NamedTuple):
    comparisons: Comparisons
    notes: list[str]
    warnings: list[str]


def read_results(
    path: Source,
    *,
    format: str | None = None,
    columns: Sequence[str | int] | None = None,
    scores: Sequence[str | int] | None = None,
    winner: str | int | None = None,
    first_won: str | None = None,
    lower_wins: bool = False,
    weight: str | int | None = "auto",
    encoding: str | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    sheet: str | int | None = None,
) -> Comparisons:
    """Read a file of results or ballots. docs/ranking.md has the shapes and the rules.

    Parameters
    ----------
    path : path, open file or "-"
        The file, perhaps compressed. "-" is standard input.
    format : str or None
        One of the shapes in docs/ranking.md. By default the content decides.
    columns : pair of str or int, or None
        The columns of the two sides, by name or by position from 1.
    scores : pair of str or int, or None
        The columns of their scores, in the same order.
    winner : str, int or None
        The column that says who won, or "first" or "second" if that side always did.
    first_won : str or None
        The value in that column which means that the first side won.
    lower_wins : bool
        The lower score wins, as in golf.
    weight : str, int or None
        The column that counts each row. "auto" takes one with a known name, and None takes none.
    encoding : str or None
        The text's encoding, where it is in doubt.
    header : bool or None
        Whether a table's first row names the columns.
    delimiter : str or None
        What separates a table's cells.
    sheet : str, int or None
        A workbook's sheet, by name or by position from 1.

    Returns
    -------
    Comparisons
        For `rank`.

    Raises
    ------
    FormatError
        The file is malformed, or who won is in doubt. The message names the place and the option
        that settles it.
    OSError
        The file cannot be read.

    Examples
    --------
    >>> from io import StringIO
    >>> read_results(StringIO("home,away,score\\nann,bob,0-2\\nbob,ann,1-1"))
    <Comparisons: 2 items, 1 decided, 1 draws, 0 unplayed>
    """
    choices = Choices(format, columns, scores, winner, first_won, bool(lower_wins), weight)
    options = Options(encoding=encoding, header=header, delimiter=delimiter, sheet=sheet)
    reading = read_comparisons(path, options, choices)
    for message in reading.warnings:
        warn(f"{name_of(path)}: {message}")
    return reading.comparisons


def read_comparisons(path: Source, options: Options, choices: Choices) -> ResultsReading:
    check_options(options)
    if choices.shape is not None:
        choice("format", choices.shape, FORMATS)
    with named(path):
        text, left, source_notes = text_of(path, options)
        if left.sheet is not None:
            raise FormatError("sheet= (--sheet) is for workbooks, and this is none")
        data, notes, warnings = _read(text, left, choices)
        if not len(data.items):
            raise FormatError("there are no results: no row names two sides and an outcome")
    notes[1:1] = source_notes
    warnings += [
        *encoding_warnings(source_notes, options),
        *filter(None, [look_alikes(data.items)]),
    ]
    if data._ballots:
        counts = np.array([count for *_, count in data._ballots])
        partial = counts[[len(items) < len(data.items) for items, *_ in data._ballots]].sum()
        notes.append(f"{counts.sum():,.10g} ballots")
        notes += [f"{partial:,.10g} leave items out, and do not compare those"] * bool(partial)
    return ResultsReading(data, notes, warnings)


def _read(text: str, options: Options, choices: Choices) -> ResultsReading:
    start, notes = text[:20_000], list[str]()
    is_open = choices.shape is None and choices.columns is None and options.delimiter is None
    if choices.shape == "preflib" or (is_open and is_preflib(start)):
        return ResultsReading(read_preflib(as_seen(text), notes), notes, [])
    if is_open and is_typed_ballots(start):
        return ResultsReading(read_typed_ballots(as_seen(text), notes), notes, [])
    if PGN_TAG.match(start.lstrip()):
        return _from_sheet(sheet_of_games(text), choices)
    kind = format_of(text, replace(options, columns=choices.columns))
    if kind == "json" and choices.shape != "graph" and (sheet := sheet_of_records(parsed(text))):
        return _from_sheet(sheet, choices)
    options = replace(options, weight=choices.weight, columns=choices.columns)
    if choices.shape == "matrix":
        return _from_graph(text, replace(options, format="matrix"))
    if choices.shape == "graph" or (kind is not None and choices.shape is None):
        return _from_graph(text, options)
    table = table_in(text, options)
    if is_open and table.is_whole and table.sample and options.header is not False:
        sheet = None
        with suppress(FormatError):
            sheet = sheet_of_table(table, True, choices)
        if sheet and opponents_in(sheet):
            return _from_sheet(sheet, choices)
    if choices.shape is None and _is_cross_table(table, options):
        return _from_graph(text, replace(options, format="matrix"))
    return _from_sheet(sheet_of_table(table, options.header, choices), choices)


def _is_cross_table(table: Table, options: Options) -> bool:
    """For a long one, or one from R. Bare numbers could as well be ballots."""
    if len(table.sample) < 2 or options.columns:
        return False
    top, names = table.sample[0].cells, [row.cells[0] for row in table.sample[1:]]
    if len({*names}) == len(names) > 1 and {*names} <= {*top} and len(top) >= len(names):
        return is_matrix(table, options) or not top[0]
    return (
        (not top[0] or names[0] in top)
        and len(top) == len(table.sample)
        and is_matrix(table, options)
    )


def _from_graph(text: str, options: Options) -> ResultsReading:
    reading = reading_of(text, options)
    try:
        data = comparisons_of(Graph(reading.parts), reading.weight)
    except ValueError as error:
        raise FormatError(str(error)) from None
    how = (
        "a cell counts the row's wins over the column"
        if reading.is_matrix
        else "from winner to loser"
    )
    notes = [note for note in reading.notes if note != "arcs from row to column"]
    return ResultsReading(data, [*notes, how], reading.warnings)


def _from_sheet(sheet: Sheet, choices: Choices) -> ResultsReading:
    if not len(sheet):
        raise FormatError("there are no results: the table has only a header")
    data = comparisons_in(sheet, choices)
    if unused := [column for column in sheet.columns if column not in sheet.used]:
        sheet.notes.append(f"not used: {listed(unused)}")
    if (names := typed_names(data.items)) != list(data.items) and not data._ballots:
        data = of_results(names, data._won, data._drawn, data.unplayed)
    return ResultsReading(data, sheet.notes, sheet.warnings)
