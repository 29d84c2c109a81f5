"""Tell the format from the content, and hand the text to its reader."""

from __future__ import annotations

import re
from importlib import import_module

from fasref.core._errors import FormatError

from ._adjacency import is_adjacency
from ._edge_table import read_edges
from ._matrix_table import is_matrix, read_matrix
from ._reading import Options, Reading
from ._table import table_in

_MODULES = {
    "adjacency": "_adjacency",
    "dot": "_dot",
    "graphml": "_graphml",
    "gml": "_gml",
    "gexf": "_gexf",
    "pajek": "_pajek",
    "mtx": "_matrix_market",
    "dimacs": "_dimacs",
    "json": "_json",
}
FORMATS = ("edges", "matrix", *_MODULES)

_GAPS = r"(?:\s++|//[^\r\n]*+|\#[^\r\n]*+|/\*.*?\*/)*+"
_SIGNS = {
    "mtx": r"\s*%%?MatrixMarket",
    "dot": rf"{_GAPS}(?:strict\s+)?(?:di)?graph\b{_GAPS}"
    rf'(?:"(?:[^"\\]|\\.)*+"|[^\s{{"]++)?{_GAPS}\{{',
    "gml": rf'(?:{_GAPS}(?!graph\b)[a-z]\w*+\s++(?:"[^"]*+"|[^\s\[]++)){{0,9}}+{_GAPS}graph\s*\[',
    "pajek": r"(?:\s++|[%#][^\r\n]*+)*+\*(?:vertices|network)\b",
    "dimacs": r"(?-i:(?:\s++|c\b[^\r\n]*+)*+p[ \t]+(?:\S+[ \t]+)?\d+[ \t]+\d+"
    r"(?:\s++|c\b[^\r\n]*+)*+(?:[aen][ \t]+\d|\Z))",
    "json": _GAPS + r'(?:\{\s*(?:["}]|\Z)|\[\s*(?:[\[{\]]|\Z))',
}


def reading_of(text: str, options: Options) -> Reading:
    name = options.format or _format_of(text[:1_000_000])
    if name in _MODULES:
        return import_module(f".{_MODULES[name]}", __package__).read(text, options)
    table = table_in(text, options)
    if name == "matrix" or (name is None and is_matrix(table, options)):
        return read_matrix(table, options)
    return read_edges(table, options)


def _format_of(start: str) -> str | None:
    """None stands for a table."""
    if start.startswith("```"):
        raise FormatError("line 1: a Markdown fence; remove it and the one at the end")
    for name, sign in _SIGNS.items():
        if re.match(sign, start, re.IGNORECASE | re.DOTALL):
            return name
    if re.match(
        r"\s*<(?:\?xml|!--|!doctype|(?:\w+:)?(?:graphml|gexf|html|svg|graph)\b)", start, re.I
    ):
        if root := re.search(r"<(?:\w+:)?(graphml|gexf)\b", start):
            return root[1]
        raise FormatError("this XML or HTML is neither GraphML nor GEXF")
    return "adjacency" if is_adjacency(start) else None
