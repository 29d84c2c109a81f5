"""Write rows of cells, and a graph as an edge list, so that the splitter reads the same back."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import compress
from typing import Any

import numpy as np

from fasref.core._digraph import mask_of
from fasref.core._display import plain_number
from fasref.core._graph import Graph
from fasref.core._labels import as_list
from fasref.core.inputs._parts import Columns
from fasref.tables._names import ARROW, NEEDS_QUOTES, lists_among, marked
from fasref.tables._numbers import is_plain_number
from fasref.tables._splitter import FORMULA
from fasref.tables._vocabulary import ISOLATED, PLACEHOLDERS, as_seen

DELIMITERS = {"csv": ",", "tsv": "\t", "edges": " "}
# Words with single marks between them, which no reader could take for more than a name.
_is_plain = re.compile(r"\w++(?:[-./:@]\w++)*+", re.ASCII).fullmatch
_ROWS_PER_PIECE = 50_000


def cell(value: Any, delimiter: str, guard: bool = False) -> str:
    """`guard` keeps a spreadsheet from running it. What looks guarded is always, to read back."""
    if value is None:
        return '""' if delimiter == " " else ""
    if isinstance(value, float):
        return repr(plain_number(float(value)))
    text = str(value)
    if isinstance(value, int) or (_is_plain(text) and text not in PLACEHOLDERS):
        return text
    if FORMULA.match(text) and not is_plain_number(text) and (guard or text[0] == "'"):
        text = "'" + text
    is_split = delimiter == " " and len(text.split()) != 1
    if (
        is_split
        or text in PLACEHOLDERS
        or ARROW.search(text)
        or "---" in text
        or "//" in text
        or NEEDS_QUOTES.search(text)
        or as_seen(text) != text
    ):
        return '"' + text.replace('"', '""') + '"'
    return text


def table_lines(
    header: Sequence[Any], rows: Iterable[Sequence[Any]], delimiter: str, guard: bool = False
) -> Iterator[str]:
    names = [cell(name, delimiter, guard) for name in header]
    yield delimiter.join(names) + "\n"
    for row in rows:
        cells = [cell(value, delimiter, guard) for value in row]
        if cells == names:
            cells[0] = f'"{cells[0]}"'
        yield delimiter.join(cells) + "\n"


def edge_table(graph: Graph) -> tuple[list[str], list[tuple[Any, ...]]]:
    parts, (columns, isolated) = graph._parts, _edge_columns(graph)
    values = [as_list(c) if isinstance(c, np.ndarray) else c for c in columns.values()]
    rows = [
        *zip(parts.labels.take(parts.tails), parts.labels.take(parts.heads), *values, strict=True)
    ]
    rows += [(*[None] * (len(columns) + 1), label) for label in isolated]
    return ["source", "target", *columns], rows


def edge_lines(graph: Graph, delimiter: str, guard: bool) -> Iterator[str]:
    """The `table_lines` of `edge_table`, for which each name is made a cell only once."""
    parts, (columns, isolated) = graph._parts, _edge_columns(graph)
    header = delimiter.join(cell(name, delimiter, guard) for name in ("source", "target", *columns))
    names = np.array([cell(node, delimiter, guard) for node in graph.nodes], dtype=object)
    yield header + "\n"
    for start in range(0, graph.arc_count, _ROWS_PER_PIECE):
        piece = slice(start, start + _ROWS_PER_PIECE)
        ends = (names[end[piece]].tolist() for end in (parts.tails, parts.heads))
        others = (_cells(column[piece], delimiter, guard) for column in columns.values())
        lines = [*map(delimiter.join, zip(*ends, *others, strict=True))]
        if header in lines:  # which would read back as a repeated header
            lines = [
                line.replace("source", '"source"', 1) if line == header else line for line in lines
            ]
        yield "\n".join(lines) + "\n"
    for node in isolated:
        yield (
            delimiter.join(cell(v, delimiter, guard) for v in (*[None] * (len(columns) + 1), node))
            + "\n"
        )


def _cells(values: Any, delimiter: str, guard: bool) -> Iterable[str]:
    if not isinstance(values, np.ndarray) or values.dtype.kind not in "iuf":
        values = as_list(values) if isinstance(values, np.ndarray) else values
        return [cell(value, delimiter, guard) for value in values]
    distinct, places = np.unique(values, return_inverse=True)
    numbers = distinct.tolist()
    cells = [*map(repr, map(plain_number, numbers) if values.dtype.kind == "f" else numbers)]
    return np.array(cells, dtype=object)[places].tolist()


def _edge_columns(graph: Graph) -> tuple[Columns, list[Any]]:
    """The columns beside the ends, and the nodes that need a row of their own."""
    parts = graph._parts
    if "" in graph.nodes:
        raise ValueError(
            "a table cannot hold a node with an empty name; write JSON, DOT or GraphML"
        )
    columns = dict(parts.arc_columns)
    for name in columns:
        if str(name).casefold() in ("source", "target", ISOLATED, *["type"] * (not graph.directed)):
            raise ValueError(f"a table cannot hold the attribute {name!r}; write DOT or GraphML")
    if not graph.directed:
        columns["type"] = ["undirected"] * graph.arc_count
    is_tail, is_head = (mask_of(ends, graph.node_count) for ends in (parts.tails, parts.heads))
    isolated = parts.labels.take(np.flatnonzero(~(is_tail | is_head)))
    # A name that looks like a list of nodes is declared in the same way.
    if marked(names := [*map(str, graph.nodes)]):
        tails, heads = ({*compress(names, is_end)} for is_end in (is_tail, is_head))
        isolated += sorted(
            name for name, _ in (*lists_among(tails, heads), *lists_among(heads, tails))
        )
    if isolated:
        columns[ISOLATED] = [None] * graph.arc_count
    return columns, isolated
