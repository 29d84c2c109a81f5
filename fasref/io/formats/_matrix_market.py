"""Matrix Market, sparse and dense. Nodes keep the file's numbers, from 1."""

from __future__ import annotations

from collections.abc import Iterator

from fasref.core._errors import FormatError
from fasref.core._labels import Labels
from fasref.io._limits import claimed_count
from fasref.io._reading import Reading
from fasref.tables._errors import shown
from fasref.tables._lines import numbered_lines
from fasref.tables._numbers import typed_value
from fasref.tables._options import Options

from ._numbered import NumberedEdges, check_count, node_number


def read(text: str, options: Options) -> Reading:
    banner = next(numbered_lines(text), (1, ""))[1].lower().split()
    if "complex" in banner or "skew-symmetric" in banner:
        raise FormatError("line 1: complex and skew-symmetric matrices have no usable weights")
    is_dense, is_symmetric = "array" in banner, "symmetric" in banner
    lines = [(number, line.split()) for number, line in numbered_lines(text, ("%",))]
    line, size = lines[0] if lines else (1, [])
    if len(size) != (2 if is_dense else 3):
        raise FormatError(f"line {line}: expected the size of the matrix, found {shown(size)}")
    rows, columns = (claimed_count(word, line) for word in size[:2])
    if rows != columns and (is_symmetric or not options.bipartite):
        raise FormatError(
            f"line {line}: a graph needs a square matrix, not {rows:,} x {columns:,}; "
            "read_bipartite and `fasref curveball` take other shapes"
        )
    if is_dense:
        expected = rows * (rows + 1) // 2 if is_symmetric else rows * columns
        check_count(str(expected), len(lines) - 1, "entries")
    else:
        check_count(size[2], len(lines) - 1, "entries")
    width = 1 if is_dense else 2 if "pattern" in banner else 3
    places = _dense_places(rows, columns, is_symmetric)
    first = rows if options.bipartite else 0
    mirrored = is_symmetric and bool(options.bipartite or options.directed)
    found = NumberedEdges()
    for line, words in lines[1:]:
        if len(words) != width:
            raise FormatError(f"line {line}: expected {width} fields, found {len(words)}")
        if is_dense:
            row, column = next(places)
        else:
            row, column = node_number(words[0], rows, line), node_number(words[1], columns, line)
        value = None if width == 2 else words[-1]
        if value is None or typed_value(value) != 0:
            found.add(row, first + column, value, line)
            if mirrored and row != column:
                found.add(column, first + row, value, line)
    numbers = range(1, rows + 1)
    labels = Labels([*numbers, *range(1, columns + 1)] if options.bipartite else numbers)
    reading = found.reading("Matrix Market", labels, not is_symmetric, options)
    reading.row_count = rows if options.bipartite else None
    return reading


def _dense_places(rows: int, columns: int, is_symmetric: bool) -> Iterator[tuple[int, int]]:
    for column in range(columns):
        for row in range(column if is_symmetric else 0, rows):
            yield row, column
