"""What every reader of graphs returns, and the steps that they share."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from fasref.core._digraph import IdArray
from fasref.core._errors import FormatError
from fasref.core._labels import Labels, number_labels
from fasref.core.inputs._parts import Parts
from fasref.tables._errors import UNWEIGHTED_HINT, not_a_weight, some_of
from fasref.tables._numbers import looks_numeric, numbers_in, typed_names
from fasref.tables._options import Options

from .formats._drawing import Drawing


@dataclass
class Reading:
    """A file's graph. `notes` are the choices made, starting with the format."""

    parts: Parts
    notes: list[str]
    # Where an arc stands in the file, as in "line 7".
    place_of: Callable[[int], str] = field(default=lambda arc: f"arc {arc}")
    # If the file has two sides, this many nodes come first and are the rows.
    row_count: int | None = None
    weight: str | None = None
    is_matrix: bool = False
    is_edge_list: bool = False
    # Whether it came from records, each of which lists what it depends on.
    lists_dependencies: bool = False
    # The headings of an edge list's two ends.
    end_names: tuple[str, str] | None = None
    # Doubts that the user should hear of, in the library too.
    warnings: list[str] = field(default_factory=list)
    # A DOT file's own text, for writing it back.
    drawing: Drawing | None = None


def at_lines(lines: Sequence[int]) -> Callable[[int], str]:
    return lambda arc: f"line {lines[arc]}"


def numbered_names(mentions: Sequence[str]) -> tuple[Labels, IdArray]:
    as_text, ids = number_labels(mentions)
    labels, renumbered = number_labels(typed_names(as_text.all))
    return labels, renumbered[ids]


def chosen(wanted: str | int | None, names: list[str], what: str) -> str:
    """One of a file's sheets or networks, by name or by position from 1."""
    if wanted is None and len(names) == 1:
        return names[0]
    by_position = {str(position): name for position, name in enumerate(names, 1)}
    found = by_position | {name.casefold(): name for name in names}
    if wanted is None or str(wanted).casefold() not in found:
        fault = f"there are {len(names)} {what}s" if wanted is None else f"no {what} is {wanted!r}"
        raise FormatError(f"{fault}; choose one of {some_of(names)} with sheet= (--sheet NAME)")
    return found[str(wanted).casefold()]


def settle_weight(reading: Reading, name: str | None, options: Options) -> None:
    """Make the attribute `name` a column of checked numbers. A missing weight counts as 1."""
    if name is None:
        return
    columns = dict(reading.parts.arc_columns)
    column = columns[name]
    if not isinstance(column, np.ndarray):
        if missing := sum(value is None for value in column):
            reading.notes.append(f"{missing:,} missing weights count as 1")
        column = [_weight(value, arc, reading, options) for arc, value in enumerate(column)]
    values = np.asarray(column, dtype=np.float64)
    is_wrong = (values < 0) | np.isinf(values)
    if isinstance(column, np.ndarray):
        is_wrong |= np.isnan(values)
    if is_wrong.any():
        arc = int(is_wrong.argmax())
        raise FormatError(
            f"{reading.place_of(arc)}: the weight {values[arc]:g} must be finite and not "
            f"negative; {UNWEIGHTED_HINT}"
        )
    columns[name] = column
    reading.parts = replace(reading.parts, arc_columns=columns)
    reading.weight = name


def _weight(value: Any, arc: int, reading: Reading, options: Options) -> float | None:
    if isinstance(value, str) and looks_numeric(value.strip()):
        try:
            return float(numbers_in([value.strip()], lambda _: 0, options.decimal, False)[0])
        except FormatError:
            pass
    elif value is None:
        return None
    elif isinstance(value, int | float) and value == value:
        return value if abs(value) < 1e308 else np.inf
    raise not_a_weight(reading.place_of(arc), value)
