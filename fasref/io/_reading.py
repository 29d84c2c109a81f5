"""What every reader is given and what it returns."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from fasref.core._errors import FormatError
from fasref.core.inputs._headings import is_weight_word
from fasref.core.inputs._parts import Parts

from ._drawing import Drawing
from ._text import shown
from ._values import looks_numeric, numbers_in

_WEIGHT_NAMES = ("weight", "weights", "cost", "count")
UNWEIGHTED_HINT = "weight=None (--unweighted) ignores the weights"


@dataclass(frozen=True)
class Options:
    """The keywords of `read_graph`."""

    format: str | None = None
    encoding: str | None = None
    directed: bool | None = None
    header: bool | None = None
    delimiter: str | None = None
    columns: Sequence[str | int] | None = None
    weight: str | int | None = "auto"
    decimal: str | None = None
    names: str = "auto"
    sheet: str | int | None = None
    bipartite: bool = False
    binarize: bool = False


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
    # The headings of an edge list's two ends.
    end_names: tuple[str, str] | None = None
    # Doubts that the user should hear of, in the library too.
    warnings: list[str] = field(default_factory=list)
    # A DOT file's own text, for writing it back.
    drawing: Drawing | None = None


def at_lines(lines: Sequence[int]) -> Callable[[int], str]:
    return lambda arc: f"line {lines[arc]}"


def weight_name(names: Sequence[Any], wanted: str | int | None) -> str | None:
    """The attribute that `wanted` means, whatever its case."""
    if wanted is None or wanted in names:
        return wanted if wanted is None else str(wanted)
    folded = {str(name).strip().casefold(): name for name in reversed(names)}
    if wanted == "auto":
        likely = [name for name in names if is_weight_word(str(name))]
        only = likely[0] if len(likely) == 1 else None
        return next((folded[name] for name in _WEIGHT_NAMES if name in folded), only)
    if str(wanted).casefold() not in folded:
        known = ", ".join(map(shown, names)) or "none"
        raise FormatError(f"no attribute of the arcs is called {wanted!r} (there are: {known})")
    return folded[str(wanted).casefold()]


def chosen(wanted: str | int | None, names: list[str], what: str) -> str:
    """One of a file's sheets or networks, by name or by position from 1."""
    if wanted is None and len(names) == 1:
        return names[0]
    by_position = {str(position): name for position, name in enumerate(names, 1)}
    found = by_position | {name.casefold(): name for name in names}
    if wanted is None or str(wanted).casefold() not in found:
        fault = f"there are {len(names)} {what}s" if wanted is None else f"no {what} is {wanted!r}"
        listed = ", ".join(map(shown, names[:20]))
        raise FormatError(f"{fault}; choose one of {listed} with sheet= (--sheet NAME)")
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


def not_a_weight(place: str, value: Any) -> FormatError:
    return FormatError(f"{place}: the weight {shown(value)} is not a number; {UNWEIGHTED_HINT}")
