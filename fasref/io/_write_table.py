"""Write rows of cells, and a graph as an edge list, so that `_cells` reads the same back."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from fasref.core._display import plain_number
from fasref.core._graph import Graph
from fasref.core._labels import as_list
from fasref.core.inputs._headings import ISOLATED

from ._cells import FORMULA
from ._names import ARROW, lists_among
from ._text import as_seen
from ._values import is_plain_number

DELIMITERS = {"csv": ",", "tsv": "\t", "edges": " "}
NEEDS_QUOTES = re.compile(r'["\r\n,;|\t#{]|->|^(?:[\s%\ufeff]|//)|[\s\x1a]$')


def cell(value: Any, delimiter: str, guard: bool = False) -> str:
    """`guard` keeps a spreadsheet from running it. What looks guarded is always, to read back."""
    if value is None:
        return '""' if delimiter == " " else ""
    if isinstance(value, float):
        return repr(plain_number(float(value)))
    text = str(value)
    if isinstance(value, int):
        return text
    if FORMULA.match(text) and not is_plain_number(text) and (guard or text[0] == "'"):
        text = "'" + text
    is_split = delimiter == " " and len(text.split()) != 1
    if (
        is_split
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
    # A name that looks like a list of nodes is declared in the same way.
    tails, heads = (
        {*map(str, parts.labels.take(np.unique(ends)))} for ends in (parts.tails, parts.heads)
    )
    isolated += sorted(name for name, _ in (*lists_among(tails, heads), *lists_among(heads, tails)))
    if isolated:
        columns[ISOLATED] = [None] * graph.arc_count
    values = [
        as_list(column) if isinstance(column, np.ndarray) else column for column in columns.values()
    ]
    rows = [
        *zip(parts.labels.take(parts.tails), parts.labels.take(parts.heads), *values, strict=True)
    ]
    rows += [(*[None] * (len(columns) + 1), label) for label in isolated]
    return ["source", "target", *columns], rows
