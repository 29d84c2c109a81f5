"""Which text is a number: for names, for attributes and for weights."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errors import FormatError, shown
from ._vocabulary import MARKS, ORDINALS, PRESENCE_MARKS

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
_is_score = re.compile(r"[-+]?(?:\d+(?:\.\d*|,\d{1,2})?|\.\d+)(?:e[-+]?\d{1,2})?").fullmatch
_PLACE = re.compile(
    rf"(?:(\d{{1,9}})(?:st|nd|rd|th)|({'|'.join(ORDINALS)})(?= ))(?: choice| place| preference)?"
)
_SPACERS = str.maketrans("−", "-", "'’ \xa0\u202f")


def is_entry(cell: str, marks: Mapping[str, str] = MARKS) -> bool:
    """Whether a matrix may hold it."""
    return (
        bool(looks_numeric(cell.strip())) or cell.lower() in marks or cell.lower() in ("na", "nan")
    )


def is_presence(cell: str) -> bool:
    return is_entry(cell, PRESENCE_MARKS)


def typed_names(names: Iterable[Any]) -> list[Any]:
    """Integers if every name is one, else the names as they are."""
    names = list(names)
    if all(isinstance(name, str) and is_plain_integer(name) for name in names):
        return [int(name) for name in names]
    if {*map(type, names)} == {str}:
        return names
    return [str(name) if isinstance(name, str) else name for name in names]


def typed_value(text: str) -> Any:
    if is_plain_integer(text):
        return int(text)
    return float(text) if is_plain_number(text) and len(text) < 100 else text


def number_in(text: str) -> float | None:
    """A score or a rank in lower case. `1,234` could be a fraction or thousands, so it is none."""
    if place := _PLACE.fullmatch(text):
        return float(place[1] or ORDINALS.index(place[2]) + 1)
    text = {"½": "0.5", "1/2": "0.5", "true": "1", "false": "0"}.get(text, text)
    return float(text.replace(",", ".")) if len(text) < 50 and _is_score(text) else None


def numbers_in(
    cells: Sequence[str], line_of: Callable[[int], int], decimal: str | None, semicolons: bool
) -> NDArray[np.float64]:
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


def rough_number(cell: str) -> float:
    """For a cell that passes `looks_numeric`. Its last mark is taken for the decimal one."""
    plain = cell.translate(_SPACERS).replace(",", ".")
    return float(plain.replace(".", "", plain.count(".") - 1))
