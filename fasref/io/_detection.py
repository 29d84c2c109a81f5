"""Tell the format from the content, and hand the text to its reader."""

from __future__ import annotations

import re
from collections.abc import Callable

from fasref.core._errors import FormatError
from fasref.core._labels import Labels, check_size
from fasref.core._options import Report
from fasref.core.inputs._parts import Parts
from fasref.tables._lines import line_at
from fasref.tables._options import Options
from fasref.tables._table import Table
from fasref.tables._titles import without_rules
from fasref.tables.arcs._edge_list import read_edges
from fasref.tables.matrices._labels import with_names_first
from fasref.tables.matrices._matrix import read_matrix
from fasref.tables.matrices._shape import is_matrix

from ._content import Content
from ._reading import Reading, settle_weight
from .formats import (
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
    r"^[ \t]*+@start[a-z]++\b": "PlantUML; keep only its lines `a --> b`",
    r"\A\s*+(?:sequence|class|state|er)Diagram": (
        "a Mermaid diagram other than a flowchart; keep only its lines `a --> b`"
    ),
    r"\A\s*+\[[\w. -]++\]\s*+\n[\w\"-]++ ?=": "TOML or INI; convert it to JSON",
}


def reading_of(content: Content, options: Options, report: Report) -> Reading:
    name = options.format or format_of(content.text, options)
    if options.sheet is not None and name not in ("pajek", "mermaid") and content.typed is None:
        raise FormatError(
            "sheet= (--sheet) is for workbooks and Pajek projects, and this is neither"
        )
    if name == "adjacency" and (table := content.typed) is not None:
        return _adjacency.read_rows([*map(table.row, range(len(table)))], None, options)
    if name in _READERS:
        return _READERS[name](content.text, options)
    return reading_of_table(content.table(options, report), options)


def reading_of_table(table: Table, options: Options) -> Reading:
    table = with_names_first(table, options) if options.format != "edges" else table
    as_matrix = options.format == "matrix" or (options.format is None and is_matrix(table, options))
    if not as_matrix and (options.skip or options.keep):
        raise FormatError(
            "skip= and keep= are for matrices; format='matrix' (--format matrix) reads this as one"
        )
    links = read_matrix(table, options) if as_matrix else read_edges(table, options)
    check_size(len(links.tails), "arcs")
    parts = Parts(Labels(links.names), links.tails, links.heads, links.directed, links.attributes)
    reading = Reading(parts, links.notes, links.place_of, links.row_count, warnings=table.warnings)
    reading.is_matrix, reading.is_edge_list, reading.end_names = (
        as_matrix,
        not as_matrix,
        links.end_names,
    )
    settle_weight(reading, links.weight, options)
    return reading


def format_of(text: str, options: Options) -> str | None:
    """None stands for a table."""
    start = text[:1_000_000]
    if not text:
        return None
    for name, sign in _SIGNS.items():
        if re.match(sign, start, re.IGNORECASE | re.DOTALL):
            return name
    if "mermaid" in start and _mermaid.FENCED.search(start):
        return "mermaid"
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
    if without_rules(start):
        return None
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
