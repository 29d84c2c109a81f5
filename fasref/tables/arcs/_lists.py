"""Task tables, in which a cell lists all that a row depends on, or nothing."""

from __future__ import annotations

import re
from collections.abc import Collection

from fasref.tables._errors import FormatError, shown
from fasref.tables._names import items_in
from fasref.tables._pool import Quoted
from fasref.tables._table import Row

_NOTHING = ("", "-", "–", "—", "none", "n/a", "na", "null", "nil")
_JOINERS = re.compile(r"\s+(?:and\s+|&\s+|\+\s+|/\s+)?|[+&/]")


def one_row_each(
    rows: list[Row], tail: int, head: int, width: int, notes: list[str]
) -> tuple[list[Row], list[str]]:
    """A row for each listed name, and the nodes that list none. The last column may run on."""
    tasks = {row.cells[tail] for row in rows if row.cells[tail:]}
    single, alone = [], []
    for row in rows:
        cells = row.cells + [""] * (width - len(row.cells))
        if not cells[tail]:
            raise FormatError(f"line {row.line}: {shown(row.cells)} lacks its own name")
        listed = cells[head:] if head == width - 1 else [cells[head]]
        rest = cells[:width] if head == width - 1 else cells
        names = [name for cell in listed for name in _names_in(cell, tasks, row.line)]
        alone += [] if names else [cells[tail]]
        single += [row._replace(cells=[*rest[:head], name, *rest[head + 1 :]]) for name in names]
    if unknown := {row.cells[head] for row in single} - tasks:
        notes.append(f"{len(unknown):,} listed names have no row, such as {shown(min(unknown))}")
    return single, alone


def without_lag(item: str) -> str:
    """Project planners write `3FS+2 days` for a link to task 3."""
    return found[1] if (found := re.fullmatch(r"(\d+) ?[FS]{2}(?: ?[+-] ?\d.*)?", item)) else item


def _names_in(cell: str, tasks: Collection[str], line: int) -> list[str]:
    if cell in tasks:
        return [Quoted(cell)]
    names = []
    for item in items_in(cell):
        item = item if item in tasks else without_lag(item.removeprefix("and "))
        words = [word for word in _JOINERS.split(item) if word]
        if item in tasks or (
            not any(word in tasks for word in item.split()) and not all(w in tasks for w in words)
        ):
            names += [item] * (item in tasks or item.casefold() not in _NOTHING)
        elif all(word in tasks for word in words):
            names += words
        else:
            raise FormatError(
                f"line {line}: {shown(item)} could be one name or several; put commas between "
                "names, or give this one a row of its own"
            )
    return names
