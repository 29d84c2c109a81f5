"""Which text is a number: for names, for attributes and for weights."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from fasref.core._digraph import FloatArray, IdArray
from fasref.core._errors import FormatError
from fasref.core._labels import Labels, number_labels

from ._text import shown

# Only the way that Python prints an integer, so that 007 and +7 stay names.
is_plain_integer = re.compile(r"0|-?[1-9][0-9]{0,99}").fullmatch
is_plain_number = re.compile(
    r"-?(?:(?:0|[1-9][0-9]*)(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
).fullmatch
# A number as anybody writes it: with a decimal comma, or with marks between thousands.
looks_numeric = re.compile(
    r"[-+−]?(?:[0-9]{1,3}(?:[.,'’ \xa0\u202f][0-9]{3})+(?:[.,][0-9]*)?|[0-9]+(?:[.,][0-9]*)?"
    r"|[.,][0-9]+)(?:[eE][-+]?[0-9]+)?"
).fullmatch
_either_way = re.compile(r"[-+]?[1-9][0-9]{0,2}[.,][0-9]{3}").fullmatch
_SPACERS = str.maketrans("−", "-", "'’ \xa0\u202f")


def typed_names(names: Iterable[Any]) -> list[Any]:
    """Integers if every name is one, else the names as they are."""
    names = list(names)
    if all(isinstance(name, str) and is_plain_integer(name) for name in names):
        return [int(name) for name in names]
    return [str(name) if isinstance(name, str) else name for name in names]


def numbered_names(mentions: Sequence[str]) -> tuple[Labels, IdArray]:
    as_text, ids = number_labels(mentions)
    labels, renumbered = number_labels(typed_names(as_text.all))
    return labels, renumbered[ids]


def typed_value(text: str) -> Any:
    if is_plain_integer(text):
        return int(text)
    return float(text) if is_plain_number(text) and len(text) < 100 else text


def typed_column(cells: Sequence[str]) -> list[Any]:
    """Numbers if all filled cells are numbers, else text. Blank cells become None."""
    if all(is_plain_number(cell) for cell in cells if cell):
        return [typed_value(cell) if cell else None for cell in cells]
    return [str(cell) or None for cell in cells]


def numbers_in(
    cells: Sequence[str], line_of: Callable[[int], int], decimal: str | None, semicolons: bool
) -> FloatArray:
    """Cells that pass `looks_numeric`, all read with the same decimal mark."""
    mark = decimal or _decimal_mark(cells, line_of, semicolons)
    other = "," if mark == "." else "."
    grouped = re.compile(rf"[-+]?[1-9][0-9]{{0,2}}(?:[{other}][0-9]{{3}})+(?:[{mark}][0-9]*)?")
    values = np.empty(len(cells))
    for place, cell in enumerate(cells):
        plain = cell if cell.isdigit() else cell.translate(_SPACERS)
        if (other in plain and not grouped.fullmatch(plain)) or plain.count(mark) > 1:
            raise FormatError(
                f"line {line_of(place)}: {shown(cell)} is not a number if {mark!r} is the decimal "
                "mark; write all numbers one way, or set decimal= (--decimal)"
            )
        values[place] = float(plain.replace(other, "").replace(mark, "."))
    return values


def _decimal_mark(cells: Sequence[str], line_of: Callable[[int], int], semicolons: bool) -> str:
    doubtful = None
    for place, cell in enumerate(cells):
        last = max(cell.rfind("."), cell.rfind(","))
        if last < 0:
            continue
        if not _either_way(cell):
            repeated = cell.count(cell[last]) > 1
            return {".": ",", ",": "."}[cell[last]] if repeated else cell[last]
        # Semicolons hint at a country where a point may stand between thousands.
        if doubtful is None and (cell[last] == "," or semicolons):
            doubtful = place
    if doubtful is not None:
        raise FormatError(
            f"line {line_of(doubtful)}: {shown(cells[doubtful])} could be a fraction or "
            "thousands; name the decimal mark with decimal= (--decimal)"
        )
    return "."
