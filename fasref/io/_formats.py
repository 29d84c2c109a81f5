"""Tell the format from the content, and hand the text to its reader."""

from __future__ import annotations

import re
from collections.abc import Callable

from fasref.core._errors import FormatError

from . import (
    _adjacency,
    _arrows,
    _counted,
    _dimacs,
    _dot,
    _gexf,
    _gml,
    _graphml,
    _json,
    _matrix_market,
    _mermaid,
    _pajek,
)
from ._edge_table import read_edges
from ._matrix_table import is_matrix, read_matrix
from ._reading import Options, Reading
from ._table import table_in
from ._text import line_at

_READERS: dict[str, Callable[[str, Options], Reading]] = {
    "adjacency": _adjacency.read,
    "arrows": _arrows.read,
    "dot": _dot.read,
    "mermaid": _mermaid.read,
    "graphml": _graphml.read,
    "gml": _gml.read,
    "gexf": _gexf.read,
    "pajek": _pajek.read,
    "mtx": _matrix_market.read,
    "dimacs": _dimacs.read,
    "lolib": _counted.read_lolib,
    "metis": _counted.read_metis,
    "tgf": _counted.read_tgf,
    "json": _json.read,
}
FORMATS = ("edges", "matrix", *_READERS)

_GAPS = r"(?:\s++|//[^\r\n]*+|\#[^\r\n]*+|/\*.*?\*/)*+"
_SIGNS = {
    "mtx": r"\s*%%?MatrixMarket",
    "dot": rf"{_GAPS}(?:strict\s+)?(?:di)?graph\b{_GAPS}"
    rf'(?:"(?:[^"\\]|\\.)*+"|[^\s{{"]++)?{_GAPS}\{{',
    "gml": rf'(?:{_GAPS}(?!graph\b)[a-z]\w*+\s++(?:"[^"]*+"|[^\s\[]++)){{0,9}}+{_GAPS}graph\s*\[',
    "pajek": r"(?:\s++|[%#][^\r\n]*+)*+\*(?:vertices|network|partition|vector)\b",
    "mermaid": f"(?-i:{_mermaid.HEADER})",
    "tgf": _counted.TGF,
    "dimacs": r"(?-i:(?:\s++|c\b[^\r\n]*+)*+p[ \t]+(?:\S+[ \t]+)?\d+[ \t]+\d+"
    r"(?:\s++|c\b[^\r\n]*+)*+(?:[aen][ \t]+\d|\Z))",
    "json": _GAPS + r'(?:\{\s*(?:["}]|\Z)|\[\s*(?:[\[{\]]|\Z))',
}
# Shapes that we know and do not read: a line that gives each away, and the way out.
_REFUSED = {
    r"\A```": "a Markdown fence; remove it and the one at the end",
    r"^\d+\) \S+ > ": "madge's list of cycles; `madge --json` without --circular prints the graph",
    r"^[^\s#][^\r\n:]*+:[ \t]*+\r?\n[ \t]*+(?:- |(?<=[ \t])[\w\"'./-]++:\s)"
    r"|\A---\s*+\n[\w.-]++:\s|\A- [\w\"](?!.*[-=]>)": (
        "YAML; convert it to JSON, as in `yq -o json FILE | fasref fas -`"
    ),
    r"^[ │|]*+(?:[├└]─|[+\\`|]--?-? \w)": (
        "a drawn tree; ask its tool for JSON, as in `pipdeptree --json` or `npm ls --all --json`"
    ),
    r"^[^\s#%:,;]*[^\W\d][^\s:,;]*+\r?\n[ \t]{2,}+[^\s,;]++\r?$": (
        "an indented list; ask its tool for JSON, as in `madge --json`, or write lines `a: b c`"
    ),
    r"^\s*+(?:\[,1\]|\[1,\]|\d+ x \d+ (?:sparse )?Matrix of class)": (
        "a matrix as R prints it; save it with write.csv(as.matrix(m))"
    ),
    r"\A\s*+(?:@start\w+|(?:sequence|class|state|er)Diagram)": (
        "a diagram other than a flowchart; keep only its lines `a --> b`"
    ),
    r"\A\s*+\[[\w. -]++\]\s*+\n[\w\"-]++ ?=": "TOML or INI; convert it to JSON",
}


def reading_of(text: str, options: Options) -> Reading:
    name = options.format or format_of(text, options)
    if options.sheet is not None and name != "pajek":
        raise FormatError(
            "sheet= (--sheet) is for workbooks and Pajek projects, and this is neither"
        )
    if name in _READERS:
        return _READERS[name](text, options)
    table = table_in(text, options)
    if name == "matrix" or (name is None and is_matrix(table, options)):
        return read_matrix(table, options)
    return read_edges(table, options)


def format_of(text: str, options: Options) -> str | None:
    """None stands for a table."""
    start = text[:1_000_000]
    for name, sign in _SIGNS.items():
        if re.match(sign, start, re.IGNORECASE | re.DOTALL):
            return name
    if re.match(
        r"\s*<(?:\?xml|!--|!doctype|(?:\w+:)?(?:graphml|gexf|html|svg|graph)\b)", start, re.I
    ):
        if root := re.search(r"<(?:\w+:)?(graphml|gexf)\b", start):
            return root[1]
        raise FormatError("this XML or HTML is neither GraphML nor GEXF")
    if options.delimiter == "->":
        return "arrows"
    if options.delimiter is not None or re.match(r"source\W++target\b", start):
        return None
    start = start[:20_000]
    for sign, what in _REFUSED.items():
        if found := re.search(sign, start, re.MULTILINE):
            raise FormatError(f"line {line_at(start, found.start())}: {what}")
    if options.header is None and not options.columns and not options.bipartite:
        if _counted.is_lolib(text):
            return "lolib"
        if _counted.is_metis(text):
            return "metis"
    if not options.columns and _arrows.is_arrows(start):
        return "arrows"
    return "adjacency" if _adjacency.is_adjacency(start) else None
