"""The numbers in some cells of a table, all read with the same decimal mark."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ._numbers import looks_numeric, numbers_in, rough_number
from ._pool import Codes, Numbers
from ._table import Table


def numbers_by_code(
    table: Table, codes: Codes, marks: Mapping[str, str], decimal: str | None, roughly: bool = False
) -> Numbers:
    """What each of these codes comes to, or NaN. `codes` has a line for each row of the table.

    `marks` gives the numbers that words stand for. `roughly` is for telling what kind of column
    this is: it takes a comma for a point, and raises no error.
    """
    pool = table.pool
    used = pool.used(codes)
    is_open = np.isnan(pool.numbers[used])
    cells = [marks.get(cell.strip().lower(), cell.strip()) for cell in pool.cells(used[is_open])]
    has_commas = any("," in cell and looks_numeric(cell) for cell in cells)
    # Only where a point may stand between thousands do plain fractions need a second look.
    if not roughly and (has_commas or decimal == "," or table.delimiter == ";"):
        fractions = ~is_open & ~pool.is_integer[used]
        used, cells = np.append(used[is_open], used[fractions]), cells + pool.cells(used[fractions])
    else:
        has_point = (~is_open & ~pool.is_integer[used]).any()
        used, decimal = used[is_open], "." if has_point else decimal
    found = [n for n, cell in enumerate(cells) if looks_numeric(cell)]
    if not found:
        return pool.numbers

    def line_of(n: int) -> int:
        return int(table.lines[np.nonzero(codes == used[found[n]])[0][0]])

    numbers, texts = pool.numbers.copy(), [cells[n] for n in found]
    if roughly:
        numbers[used[found]] = [*map(rough_number, texts)]
    else:
        numbers[used[found]] = numbers_in(texts, line_of, decimal, table.delimiter == ";")
    return numbers
