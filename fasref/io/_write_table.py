"""Write rows of cells, and a graph as an edge list, so that `_cells` reads the same back."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from fasref.core._display import plain_number
from fasref.core._graph import Graph
from fasref.core.inputs._headings import ISOLATED

from ._cells import FORMULA
from ._text import as_seen
from ._values import is_plain_number

DELIMITERS = {"csv": ",", "tsv": "\t", "edges": " "}
_NEEDS_QUOTES = re.compile(r'["\r\n,;|\t#{]|->|^(?:[\s%\ufeff]|//)|[\s\x1a]$')


def cell(value: Any, delimiter: str) -> str:
    if value is None:
        return '""' if delimiter == " " else ""
    if isinstance(value, float):
        return repr(plain_number(float(value)))
    text = str(value)
    if isinstance(value, int):
        return text
    if FORMULA.match(text) and not is_plain_number(text):
        text = "'" + text
    is_split = delimiter == " " and len(text.split()) != 1
    if is_split or _NEEDS_QUOTES.search(text) or as_seen(text) != text:
        return '"' + text.replace('"', '""') + '"'
    return text


def table_lines(
    header: Sequence[Any], rows: Iterable[Sequence[Any]], delimiter: str
) -> Iterator[str]:
    names = [cell(name, delimiter) for name in header]
    yield delimiter.join(names) + "\n"
    for row in rows:
        cells = [cell(value, delimiter) for value in row]
        if cells == names:
            cells[0] = f'"{cells[0]}"'
        yield delimiter.join(cells) + "\n"


def edge_table(graph: Graph) -> tuple[list[str], list[tuple[Any, ...]]]:
    parts = graph._parts
    if "" in parts.labels.index:
        raise ValueError(
            "a table cannot hold a node with an empty name; write JSON, DOT or GraphML"
        )
    columns = dict(parts.arc_columns)
    for name in columns:
        if str(name).casefold() in ("source", "target", ISOLATED, *["type"] * (not graph.directed)):
            raise ValueError(f"a table cannot hold the attribute {name!r}; write DOT or GraphML")
    if not graph.directed:
        columns["type"] = ["undirected"] * graph.arc_count
    used = {*parts.tails.tolist(), *parts.heads.tolist()}
    isolated = [label for node, label in enumerate(graph.nodes) if node not in used]
    if isolated:
        columns[ISOLATED] = [None] * graph.arc_count
    values = [
        column.tolist() if hasattr(column, "tolist") else column for column in columns.values()
    ]
    rows = [
        *zip(parts.labels.take(parts.tails), parts.labels.take(parts.heads), *values, strict=True)
    ]
    rows += [(*[None] * (len(columns) + 1), label) for label in isolated]
    return ["source", "target", *columns], rows
