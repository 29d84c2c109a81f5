"""Mermaid's flowcharts, read and written."""

from __future__ import annotations

import html
import re
from collections.abc import Iterator
from itertools import product

from fasref.core._display import plain_number
from fasref.core._errors import FormatError
from fasref.core._graph import Graph
from fasref.io._limits import MAX_GROUP_ARCS
from fasref.io._reading import Reading, chosen
from fasref.tables._errors import shown
from fasref.tables._lines import line_at, numbered_lines
from fasref.tables._numbers import typed_names, typed_value
from fasref.tables._options import Options

from ._builder import Builder

HEADER = (
    r"(?:\s*+```++\s*+mermaid)?(?:\s*+---.*?\n---)?(?:\s++|%%[^\r\n]*+)*+"
    r"(?:flowchart(?:-elk)?(?:[ \t]++(?:TB|TD|BT|RL|LR))?"
    r"|graph[ \t]++(?:TB|TD|BT|RL|LR))[ \t]*+(?=[;\r\n]|\Z)"
)
FENCED = re.compile(
    r"^[ \t]*+(```|~~~)[`~]*+[ {]*+mermaid\b[^\n]*+\n((?:(?![ \t]*+\1)[^\n]*+\n?)*+)", re.MULTILINE
)
_TEXT = r'(?:"[^"]*+"|[^"\[\](){}])*+'
_NODE = re.compile(
    r"\s*+(?P<id>\w++(?:(?:[./]|-(?![-.>=])|::(?!:))\w*+)*+)"
    rf"(?:\s*+(?P<shape>@?(?:[\[({{]++|>){_TEXT}[\])}}]++))?(?::::[\w-]+?(?=--|[^\w-]|$))?\s*+(?P<more>&)?"
)
_LINK = re.compile(
    r"""\s*+(?:\w++@)?(?P<start><|[ox](?=[-=]))?
    (?: (?:-{2,}+(?=[>ox])|={2,}+(?=[>ox])|-{3,}+|={3,}+|-?\.++-++|(?P<hidden>~{3,}+))
      | (?:--|==|-\.)(?P<inline>"[^"]*+"|\s*+(?:(?!--|==|\.-).)*+)\s*+(?:-{2,}+|={2,}+|\.++-++) )
    (?P<end>>|[ox])? \s*+(?:\|(?P<label>"[^"]*+"|[^|]*+)\|)?""",
    re.VERBOSE,
)
_DRAWING = re.compile(
    r"(?:(?:classDef|class|style|linkStyle|click|direction|accTitle|accDescr)[ :][^;]*+"
    r"|end\b(?![-.\w])|```)"
    r"|subgraph\s++(?P<group>[^\s\[;]*+)[^;]*+"
)
# By these comments our own files say how to read their labels.
_TEXT_NAMES, _WEIGHTS = "%% fasref: names are text", "%% fasref: labels are weights"


def _without_prose(text: str, options: Options) -> str:
    """Of a Markdown page, only one flowchart, on its own lines."""
    blocks = [block for block in FENCED.finditer(text) if re.match(HEADER, block[2], re.DOTALL)]
    if not blocks:
        return text
    by_line = {f"line {line_at(text, block.start())}": block for block in blocks}
    block = by_line[chosen(options.sheet, list(by_line), "flowchart")]
    return "\n" * (line_at(text, block.start(2)) - 1) + block[2]


def read(text: str, options: Options) -> Reading:
    text = _without_prose(text, options)
    if not (header := re.match(HEADER, text, re.DOTALL)):
        raise FormatError("line 1: expected a Mermaid flowchart, which starts `flowchart TD`")
    built, groups, skipped = Builder("Mermaid"), set[str](), 0
    label = "weight" if _WEIGHTS in text else "label"
    above = line_at(text, header.end()) - 1
    for number, content in numbered_lines(text[header.end() :], ("%%",)):
        place, at = f"line {above + number}", 0
        while (at := _after_gap(content, at)) < len(content) and not content.startswith("%%", at):
            if drawing := _DRAWING.match(content, at):
                groups.add(drawing["group"])
                skipped, at = skipped + 1, drawing.end()
            else:
                at = _statement(built, content, at, place, label)
    built.notes += [f"{skipped:,} statements on groups and styles left out"] * bool(skipped)
    if _TEXT_NAMES in text:
        names = {node: record.pop("label", node) for node, record in built.nodes.items()}
        built.rename(names)
    reading = built.reading(options, typed=_TEXT_NAMES in text)
    if ends := sorted(groups & built.nodes.keys()):
        reading.warnings.append(f"the subgraph {shown(ends[0])} is linked, and counts as one node")
    return reading


def _after_gap(content: str, at: int) -> int:
    while at < len(content) and content[at] in "; \t":
        at += 1
    return at


def _statement(built: Builder, content: str, at: int, place: str, label: str) -> int:
    tails, at = _nodes(built, content, at, place)
    while link := _LINK.match(content, at):
        heads, at = _nodes(built, content, link.end(), place)
        built.expand(len(tails) * len(heads), MAX_GROUP_ARCS, place)
        words = _unescaped(link["label"] or link["inline"] or "")
        record = {label: typed_value(words)} if words else {}
        if link["hidden"] and "invisible links left out" not in built.notes:
            built.notes.append("invisible links left out")
        for tail, head in () if link["hidden"] else product(tails, heads):
            built.edge(tail, head, dict(record), place, bool(link["end"]))
            if link["start"] and link["end"]:
                built.edge(head, tail, dict(record), place, True)
        tails = heads
    if content[at : at + 1] not in ("", ";", "%"):
        raise FormatError(f"{place}: expected a link, found {shown(content[at : at + 40])}")
    return at


def _nodes(built: Builder, content: str, at: int, place: str) -> tuple[list[str], int]:
    nodes = []
    while True:
        if not (node := _NODE.match(content, at)):
            raise FormatError(f"{place}: expected a node, found {shown(content[at : at + 40])}")
        record = built.nodes.setdefault(node["id"], {})
        if node["shape"] and node["shape"][0] != "@":
            record["label"] = _unescaped(node["shape"].lstrip("[({>/\\").rstrip("])}/\\"))
        nodes.append(node["id"])
        at = node.end()
        if not node["more"]:
            return nodes, at


def _unescaped(text: str) -> str:
    def character(code: re.Match[str]) -> str:
        is_number = code[1].isdigit() and int(code[1]) <= 0x10FFFF
        return chr(int(code[1])) if is_number else html.unescape(f"&{code[1]};")

    return re.sub(r"#([a-z]{2,8}|[0-9]{1,7});", character, text.strip().strip('"'))


def mermaid_lines(graph: Graph) -> Iterator[str]:
    """Names become labels, since an id cannot hold every text. Cut arcs are red and dotted."""
    names, columns = [str(node) for node in graph.nodes], graph._parts.arc_columns
    weights, is_cut = graph.weights, columns.get("cut", [False] * graph.arc_count)
    yield "flowchart LR\n"
    if typed_names(names) != list(graph.nodes) or not all(map(str.strip, names)):
        yield f"  {_TEXT_NAMES}\n"
    if weights is not None:
        yield f"  {_WEIGHTS}\n"
    for number, name in enumerate(names):
        escaped = re.sub(r"[^\w ./@-]|^ | $", lambda char: f"#{ord(char[0])};", name)
        yield f'  n{number}["{escaped}"]\n'
    for arc, (tail, head) in enumerate(zip(graph._parts.tails, graph._parts.heads, strict=True)):
        link = "---" if not graph.directed else "-.->" if is_cut[arc] is True else "-->"
        label = "" if weights is None else f"|{plain_number(float(weights[arc]))!r}|"
        yield f"  n{tail} {link}{label} n{head}\n"
    if cut := [str(arc) for arc, mark in enumerate(is_cut) if mark is True]:
        yield f"  linkStyle {','.join(cut)} stroke:red\n"
