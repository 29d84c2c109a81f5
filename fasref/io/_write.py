"""write_graph, and the formats that have attributes for nodes too."""

from __future__ import annotations

import json
import math
import os
import re
import stat
import sys
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import IO, Any

import numpy as np

from fasref.core._display import plain_number
from fasref.core._graph import Graph, GraphLike
from fasref.core._options import choice
from fasref.io.formats._dot import KEYWORDS, OWN_LABEL, Html, label_for
from fasref.io.formats._mermaid import mermaid_lines
from fasref.tables._numbers import typed_names
from fasref.tables._vocabulary import weight_name

from ._output import replacing_text, suffix_of
from ._write_table import DELIMITERS, edge_lines
from .formats._builder import ID_MARK, NAMING_ATTRIBUTES, are_opaque

GRAPH_FORMATS = (*DELIMITERS, "json", "dot", "graphml", "mermaid")
_SYNONYMS = {
    "gv": "dot",
    "txt": "edges",
    "edgelist": "edges",
    "xml": "graphml",
    "tab": "tsv",
    "mmd": "mermaid",
}
_BEFORE_QUOTE = re.compile(r'(?<!\\)(\\*+)("|\r?\n|\Z)')
# Graphviz reads no string of 16 kB, and a character may take four bytes.
_LONGEST_DOT_STRING = 4000
_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_XML_ESCAPES = str.maketrans(
    {c: f"&#{ord(c)};" for c in "\t\r\n"} | {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"}
)


def write_graph(
    graph: GraphLike, path: str | os.PathLike[str] | IO[str], *, format: str | None = None
) -> None:
    """Write a graph with its attributes. If that fails, an existing file stays as it was.

    Parameters
    ----------
    graph : graph-like
        Anything that `Graph` takes.
    path : path or open text file
        Its suffix chooses the format, and .gz, .bz2 or .xz the compression.
    format : str or None
        csv, tsv, edges, json, dot, graphml or mermaid, in place of the suffix. Tables keep the
        attributes of arcs only.

    Raises
    ------
    ValueError
        The format is unknown, or cannot hold a name.
    OSError
        The file cannot be written.

    Examples
    --------
    >>> import sys
    >>> write_graph([("a", "b", 2.5), ("b", "=c", 1)], sys.stdout, format="csv")
    source,target,weight
    a,b,2.5
    b,=c,1
    """
    is_path = isinstance(path, str | os.PathLike)
    if format is None:
        format = format_of(path) if isinstance(path, str | os.PathLike) else None
        if format not in GRAPH_FORMATS:
            what = f"the name {str(path)!r} does not tell the format" if is_path else "an open file"
            raise ValueError(f"{what}: pass format=, one of {', '.join(GRAPH_FORMATS)}")
    format, graph = choice("format", format, GRAPH_FORMATS), Graph(graph)
    columns = graph._parts.arc_columns
    if weight_name(list(columns), "auto") not in (None, "weight"):
        # Or a reader would take another attribute, such as "cost", for the weight.
        graph = Graph(
            replace(graph._parts, arc_columns={"weight": [1] * graph.arc_count, **columns})
        )
    lines = graph_lines(graph, format, is_for_spreadsheets(path, format))
    if isinstance(path, str | os.PathLike):
        with replacing_text(path) as stream:
            stream.writelines(lines)
    else:
        path.writelines(lines)


def format_of(path: str | os.PathLike[str]) -> str:
    return _SYNONYMS.get(suffix_of(path), suffix_of(path))


def is_for_spreadsheets(target: Any, format: str) -> bool:
    """Whether this is a CSV or TSV file. On a pipe or a terminal, names must stay as they are."""
    if format not in ("csv", "tsv") or target is None or target is sys.stdout:
        return False
    try:
        mode = os.stat(target if isinstance(target, str | os.PathLike) else target.fileno()).st_mode
    except (OSError, AttributeError):
        return True
    return stat.S_ISREG(mode)


def graph_lines(graph: Graph, format: str, guard: bool = False) -> Iterable[str]:
    if format == "json":
        return [_json_text(graph)]
    if {*map(type, graph.nodes)} not in ({int}, {str}) and len(
        {*map(str, graph.nodes)}
    ) < graph.node_count:
        raise ValueError(
            f"two nodes would get the same name in {format}, such as 1 and '1'; write JSON"
        )
    if format in DELIMITERS:
        return edge_lines(graph, DELIMITERS[format], guard)
    if format == "mermaid":
        return mermaid_lines(graph)
    return _dot_lines(graph) if format == "dot" else _graphml_lines(graph)


def _graph_attributes(graph: Graph, *, typed: bool = False) -> dict[Any, Any]:
    """With a mark where a reader would otherwise rename or retype the nodes."""
    attributes, nodes = dict(graph._parts.graph_attributes), list(graph.nodes)
    has_names = any(name in graph._parts.node_columns for name in NAMING_ATTRIBUTES)
    is_text = all(isinstance(node, str) for node in nodes)
    if (has_names and are_opaque(nodes)) or (not typed and is_text and typed_names(nodes) != nodes):
        attributes[ID_MARK] = "text" if is_text else "integer"
    return attributes


def json_value(value: Any) -> Any:
    """What `json` cannot write by itself."""
    return value.tolist() if isinstance(value, np.generic | np.ndarray) else str(value)


def _json_text(graph: Graph) -> str:
    def record(own: dict[str, Any], attributes: Mapping[Any, Any]) -> dict[str, Any]:
        for name in own.keys() & attributes.keys():
            raise ValueError(f"node-link JSON cannot hold the attribute {name!r}; write GraphML")
        is_lost = {
            k for k, v in attributes.items() if isinstance(v, float) and not math.isfinite(v)
        }
        return own | {str(k): str(v) if k in is_lost else v for k, v in attributes.items()}

    nodes = zip(graph.nodes, graph._node_records(), strict=True)
    arcs = zip(graph.arcs, graph._arc_records(), strict=True)
    data = {
        "directed": graph.directed,
        "multigraph": graph._has_parallel_arcs(),
        "graph": record({}, _graph_attributes(graph, typed=True)),
        "nodes": [record({"id": node}, attributes) for node, attributes in nodes],
        "edges": [record({"source": a[0], "target": a[1]}, attributes) for a, attributes in arcs],
    }
    return json.dumps(data, ensure_ascii=False, default=json_value) + "\n"


class _Label(str):
    """A text whose backslashes are escaped already."""


def _dot_id(value: Any) -> str:
    if type(value) is str and len(value) > _LONGEST_DOT_STRING:
        # No piece ends in a backslash, which would escape its quote.
        pieces = re.findall(rf"(?s).{{1,{_LONGEST_DOT_STRING}}}(?:(?<!\\)|\Z)|.+", value)
        return " + ".join(map(_quoted, pieces))
    if isinstance(value, _Label):
        return '"' + value.replace('"', '\\"') + '"'
    if isinstance(value, Html):
        return f"<{value}>"
    if isinstance(value, float) and math.isfinite(value):
        return np.format_float_positional(value, trim="-")
    text = str(value)
    if type(value) is int or (
        re.fullmatch(r"[A-Za-z_]\w*", text, re.ASCII) and text.lower() not in KEYWORDS
    ):
        return text
    return _quoted(text)


def _quoted(text: str) -> str:
    return '"' + _BEFORE_QUOTE.sub(lambda m: 2 * m[1] + m[2].replace('"', '\\"'), text) + '"'


def _dot_lines(graph: Graph) -> Iterator[str]:
    def listed(attributes: Mapping[Any, Any]) -> str:
        pairs = ", ".join(
            f"{_dot_id(str(key))}={_dot_id(value)}" for key, value in attributes.items()
        )
        return f" [{pairs}]" if pairs else ""

    attributes = _graph_attributes(graph)
    name = f"{_dot_id(str(attributes.pop('name')))} " if "name" in attributes else ""
    attributes.pop("charset", None)
    yield f"{'digraph' if graph.directed else 'graph'} {name}{{\n"
    if attributes:
        yield f"  graph{listed(attributes)};\n"
    for node, record in zip(graph.nodes, graph._node_records(), strict=True):
        name = str(node)
        if (label := label_for(name)) and record.get("label", name) == name:
            mark = "escaped" if "label" in record else "added"
            record = {**record, "label": _Label(label), OWN_LABEL: mark}
        yield f"  {_dot_id(node)}{listed(record)};\n"
    link = "->" if graph.directed else "--"
    for arc, record in zip(graph.arcs, graph._arc_records(), strict=True):
        yield f"  {_dot_id(arc[0])} {link} {_dot_id(arc[1])}{listed(record)};\n"
    yield "}\n"


def _xml(value: Any) -> str:
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if _NOT_IN_XML.search(text := str(plain_number(value) if type(value) is float else value)):
        raise ValueError(f"XML cannot hold the control character in {text!r}; write JSON")
    return text.translate(_XML_ESCAPES)


def _graphml_type(values: list[Any]) -> str:
    if all(isinstance(value, bool | np.bool_) for value in values):
        return "boolean"
    if any(isinstance(value, bool) for value in values):
        return "string"
    if all(isinstance(value, int | np.integer) for value in values):
        return "long"
    return "double" if all(isinstance(v, int | float | np.number) for v in values) else "string"


def _graphml_lines(graph: Graph) -> Iterator[str]:
    records = {
        "graph": [_graph_attributes(graph)],
        "node": graph._node_records(),
        "edge": graph._arc_records(),
    }
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    keys: dict[tuple[str, Any], str] = {}
    for tag, group in records.items():
        for name in dict.fromkeys(name for record in group for name in record):
            keys[tag, name] = key = f"d{len(keys)}"
            kind = _graphml_type([record[name] for record in group if name in record])
            yield f'  <key id="{key}" for="{tag}" attr.name="{_xml(name)}" attr.type="{kind}"/>\n'

    def data(tag: str, record: Mapping[Any, Any]) -> str:
        return "".join(f'<data key="{keys[tag, k]}">{_xml(v)}</data>' for k, v in record.items())

    default = "directed" if graph.directed else "undirected"
    yield f'  <graph edgedefault="{default}">{data("graph", records["graph"][0])}\n'
    for node, record in zip(graph.nodes, records["node"], strict=True):
        yield f'    <node id="{_xml(str(node))}">{data("node", record)}</node>\n'
    for arc, record in zip(graph.arcs, records["edge"], strict=True):
        ends = f'source="{_xml(str(arc[0]))}" target="{_xml(str(arc[1]))}"'
        yield f"    <edge {ends}>{data('edge', record)}</edge>\n"
    yield "  </graph>\n</graphml>\n"
