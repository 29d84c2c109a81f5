"""Which column of an edge list is the weight, and what the cells of the other columns mean."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fasref.core._errors import FormatError

from ._columns import ColumnRoles, column_number
from ._margins import MARKS, is_entry
from ._reading import Options, Reading, not_a_weight, settle_weight, weight_name
from ._table import Table, ambiguous
from ._text import shown
from ._values import looks_numeric, numbers_in, typed_column

_WEIGHT_OPTIONS = "weight=3 or None (--weight 3, --unweighted)"


def settle_columns(reading: Reading, table: Table, layout: ColumnRoles, options: Options) -> None:
    """Type the columns, which are still text unless NumPy or Python has read them."""
    columns, name = dict(reading.parts.arc_columns), None
    is_guess = options.weight == "auto" and not layout.is_named
    if is_guess:
        third = columns.get("column3")
        if (
            third is not None
            and not table.says(r"%\s*\w+\s+unweighted")
            and _is_mostly_numeric(third)
        ):
            name = "column3"
        elif third is not None and options.bipartite:
            name = _presence_column({"column3": third}, table)
    elif options.weight in (None, "auto") or options.weight in columns:
        name = weight_name(list(columns), options.weight)
        if options.bipartite and options.weight == "auto":
            name = name or _presence_column(columns, table)
    elif options.weight is not None:
        name = layout.names[column_number(options.weight, layout.names)]
        if name not in columns:
            raise FormatError(f"the column {name!r} holds nodes, so it cannot be the weight")
    if options.bipartite and name and not isinstance(columns[name], np.ndarray):
        columns[name] = [
            MARKS.get(c.lower(), c) if isinstance(c, str) else c for c in columns[name]
        ]
        if options.binarize:
            columns[name] = ["0" if str(c).lower() in ("na", "nan") else c for c in columns[name]]
    for key, column in columns.items():
        if not isinstance(column, np.ndarray) and all(isinstance(cell, str) for cell in column):
            is_weight = key == name
            columns[key] = (
                _weights(column, reading.place_of, table, options)
                if is_weight
                else typed_column(column)
            )
    if is_guess and name and _are_times(np.asarray(columns[name], dtype=float), table):
        name = None
        reading.notes.append("column 3 taken as timestamps")
    reading.parts = replace(reading.parts, arc_columns=columns)
    settle_weight(reading, name, options)


def _presence_column(columns: dict[str, Any], table: Table) -> str | None:
    """In a long table a row may say that a species is absent, under whatever heading."""

    def says_absent(column: Any) -> bool:
        cells = {MARKS.get(cell.lower(), cell) for cell in map(str, set(column)) if cell}
        return bool(cells & {"0", "0.0"}) and all(map(is_entry, cells))

    names = [name for name, column in columns.items() if says_absent(column)]
    if len(names) > 1:
        doubt = f"has several columns that could tell presence from absence: {shown(names)}"
        raise ambiguous(table.sample[0].line, doubt, "weight= (--weight NAME)")
    return names[0] if names else None


def _is_mostly_numeric(column: Any) -> bool:
    """A few words among numbers are bad weights; a column of words is a type."""
    if isinstance(column, np.ndarray):
        return True
    filled = [cell for cell in column if cell]
    is_number = [
        bool(looks_numeric(cell)) or cell.lower().lstrip("-") in ("nan", "inf") for cell in filled
    ]
    return bool(filled) and 2 * sum(is_number) >= len(filled)


def _weights(cells: Any, place_of: Callable[[int], str], table: Table, options: Options) -> Any:
    filled = [arc for arc, cell in enumerate(cells) if cell]
    for arc in filled:
        if not looks_numeric(cells[arc]):
            raise not_a_weight(place_of(arc), str(cells[arc]))
    values = numbers_in(
        [cells[arc] for arc in filled],
        lambda n: int(place_of(filled[n]).removeprefix("line ")),
        options.decimal,
        table.splitter.delimiter == ";",
    )
    if len(filled) == len(cells):
        return values
    known = dict(zip(filled, values.tolist(), strict=True))
    return [known.get(arc) for arc in range(len(cells))]


def _are_times(values: NDArray[np.float64], table: Table) -> bool:
    low, high = values.min(), values.max()
    if len(values) > 2 and low >= 1950 and high <= 2050 and not (values % 1).any():
        raise ambiguous(table.sample[0].line, "could end in a weight or a year", _WEIGHT_OPTIONS)
    if low >= 19500101 and high <= 20501231:
        return bool(((values % 100 <= 31) & (values % 100 > 0) & (values % 10_000 < 1232)).all())
    # Unix time from 1989 to 2039, in seconds or a fraction of them.
    is_in_range = any(6e8 * unit <= low and high <= 2.2e9 * unit for unit in (1, 1e3, 1e6, 1e9))
    return bool(is_in_range and (values % 10 ** np.floor(np.log10(low) - 1)).any())
