"""Graphviz's DOT language."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import product
from typing import Any, NamedTuple

from fasref.core._display import visible
from fasref.core._errors import FormatError
from fasref.io._limits import MAX_GROUP_ARCS, check_depth
from fasref.io._reading import Reading
from fasref.tables._errors import shown
from fasref.tables._lines import line_breaks
from fasref.tables._numbers import typed_value
from fasref.tables._options import Options

from ._builder import Builder
from ._drawing import Drawing, Link, Statement

_TOKEN = re.compile(
    r"""(?P<gap>\s+|//[^\r\n]*|\#[^\r\n]*|/\*.*?\*/)
      | "(?P<quoted>(?:[^"\\]++|\\.)*+)"
      | (?P<mark>->|--|[{}\[\];,=:+])
      | (?P<word>-?(?:\.[0-9]+|[0-9]+(?:\.[0-9]*)?)(?![\w.])
          | (?:[A-Za-z_]|[^\x00-\x7f])(?:\w|[^\x00-\x7f])*)
      | (?P<html><)""",
    re.VERBOSE | re.DOTALL | re.ASCII,
)
_ANGLE = re.compile("[<>]")
_ESCAPES = re.compile(r'(?<!\\)(\\++)("|\r?\n|\Z)')
_WITH_ARCHIVE = re.compile(r"(\S+) \(.*\)")
# Marks a label that only shows the name. It was "added", or was there and is "escaped".
OWN_LABEL = "fasref_label"
KEYWORDS = frozenset({"strict", "graph", "digraph", "subgraph", "node", "edge"})


class Html(str):
    """A value that stood between < and >, and is written back so."""


class _Token(NamedTuple):
    kind: str  # "id", "end", or the keyword or mark itself
    value: Any
    line: int
    span: tuple[int, int]


class _End(NamedTuple):
    node: str
    port: str
    text: str


@dataclass
class _Scope:
    node_defaults: dict[str, Any] = field(default_factory=dict)
    edge_defaults: dict[str, Any] = field(default_factory=dict)
    attributes: dict[str, Any] = field(default_factory=dict)
    members: dict[str, None] = field(default_factory=dict)


class _Bare(str):
    """An id without quotes, which as a value may be a number."""


def read(text: str, options: Options) -> Reading:
    parser = _Parser(text)
    built = parser.graph()
    if names := _without_archives(parser):
        built.rename(names)
        built.notes.append("the archives that jdeps puts after each head left out")
    reading = built.reading(options)
    reading.drawing = parser.drawing
    return reading


def label_for(name: str) -> str | None:
    """A label that Graphviz draws as this name, if it would read escapes or entities in that."""
    shown_name = "\n".join(map(visible, name.split("\n")))
    label = re.sub(r"&(?=#?\w+;)", "&amp;", shown_name.replace("\\", "\\\\"))
    return label if label != name else None


def _without_archives(parser: _Parser) -> dict[str, str]:
    """jdeps writes a package as `name` where it is a tail, and as `name (archive)` elsewhere."""
    heads = [name for name in parser.built.nodes if name not in parser.tails]
    names = {name: match[1] for name in heads if (match := _WITH_ARCHIVE.fullmatch(name))}
    if parser.declared & names.keys() or any(map(_WITH_ARCHIVE.fullmatch, parser.tails)):
        return {}
    is_signed = (
        "// Path:" in parser.drawing.text[:2000] or parser.built.attributes.get("name") == "summary"
    )
    return (
        names
        if is_signed or (len(names) == len(heads) and parser.tails & {*names.values()})
        else {}
    )


def _tokens(text: str) -> Iterator[_Token]:
    place, line = 0, 1
    while place < len(text):
        match = _TOKEN.match(text, place)
        if match is None:
            cause = "a quote that never closes" if text[place] == '"' else "unexpected text"
            raise FormatError(f"line {line}: {cause} at {shown(text[place : place + 20])}")
        kind, end = match.lastgroup, match.end()
        if kind == "html":
            end = _end_of_html(text, place, line)
            yield _Token("id", Html(text[place + 1 : end - 1]), line, (place, end))
        elif kind == "quoted":
            yield _Token("id", _ESCAPES.sub(_unescaped, match[kind]), line, (place, end))
        elif kind == "mark" or match[0].lower() in KEYWORDS:
            yield _Token(match[0].lower(), match[0], line, (place, end))
        elif kind == "word":
            yield _Token("id", _Bare(match[0]), line, (place, end))
        if kind not in ("word", "mark"):
            line += line_breaks(text, place, end)
        place = end
    while True:
        yield _Token("end", "the end of the file", line, (place, place))


def _unescaped(match: re.Match[str]) -> str:
    """Backslashes matter only before a quote, a line break or the end."""
    pairs, odd = divmod(len(match[1]), 2)
    return "\\" * pairs + ("" if odd and match[2] != '"' else match[2])


def _without_own_label(name: str, attributes: dict[str, Any]) -> dict[str, Any]:
    """Undo what our writer does to have a name drawn as it is."""
    if not attributes.get(OWN_LABEL):
        return attributes
    rest = {key: value for key, value in attributes.items() if key not in ("label", OWN_LABEL)}
    return rest | {"label": name} if attributes[OWN_LABEL] == "escaped" else rest


def _end_of_html(text: str, start: int, line: int) -> int:
    depth = 0
    for angle in _ANGLE.finditer(text, start):
        depth += 1 if angle[0] == "<" else -1
        if depth == 0:
            return angle.end()
    raise FormatError(f"line {line}: a < that never closes")


class _Parser:
    def __init__(self, text: str) -> None:
        self.tokens = _tokens(text)
        self.next = next(self.tokens)
        self.built = Builder("DOT")
        self.subgraphs: dict[str, dict[str, None]] = {}
        self.strict_edges: dict[Any, tuple[int, dict[str, Any]]] | None = None
        self.drawing = Drawing(text)
        self.tails, self.declared = set[str](), set[str]()
        # Where the last token ended, and how each node was first written.
        self.end = 0
        self.spelling: dict[str, str] = {}

    def take(self, *kinds: str) -> _Token | None:
        if self.next.kind not in kinds:
            return None
        token, self.next = self.next, next(self.tokens)
        self.end = token.span[1]
        return token

    def expect(self, what: str, *kinds: str) -> _Token:
        if token := self.take(*kinds):
            return token
        found = self.next.value if self.next.kind == "end" else shown(self.next.value)
        raise FormatError(f"line {self.next.line}: expected {what}, found {found}")

    def name(self) -> str:
        value = self.expect("a name", "id").value
        while self.take("+"):
            value += self.expect("a name", "id").value
        return value

    def value(self) -> Any:
        value = self.name()
        return typed_value(str(value)) if isinstance(value, _Bare) else value

    def graph(self) -> Builder:
        self.strict_edges = {} if self.take("strict") else None
        self.built.directed = self.expect("digraph or graph", "digraph", "graph").kind == "digraph"
        if self.next.kind == "id":
            self.built.attributes["name"] = str(self.name())
        self.block(_Scope(attributes=self.built.attributes), 1)
        self.drawing.recode_at = self.end - 1 if "charset" in self.built.attributes else None
        self.take(";")
        self.expect("one graph only", "end")
        return self.built

    def block(self, scope: _Scope, depth: int) -> None:
        check_depth(depth, self.expect("{", "{").line)
        while not self.take("}"):
            if not self.take(";"):
                self.statement(scope, depth)

    def statement(self, scope: _Scope, depth: int) -> None:
        if keyword := self.take("node", "edge", "graph"):
            defaults = {"node": scope.node_defaults, "edge": scope.edge_defaults}
            defaults.get(keyword.kind, scope.attributes).update(self.attribute_lists())
            return
        first = self.node_name() if self.next.kind == "id" else None
        if first is not None and self.take("="):
            scope.attributes[first] = self.value()
            return
        groups, operators = [self.group(scope, depth, first)], []
        while link := self.take("->", "--"):
            if (link.kind == "->") != self.built.directed:
                kind = "a digraph" if self.built.directed else "an undirected graph"
                raise FormatError(f"line {link.line}: {link.kind} does not belong in {kind}")
            groups.append(self.group(scope, depth, None))
            operators.append(link)
        start = self.end
        attributes = self.attribute_lists()
        if first is not None and not operators:
            for node, *_ in groups[0]:
                self.built.nodes[node].update(_without_own_label(node, attributes))
                self.declared.add(node)
        links: list[Link] = []
        for tails, heads, link in zip(groups, groups[1:], operators, strict=False):
            links += self.connect(tails, heads, scope.edge_defaults | attributes, link.line)
        if links:
            spans = [link.span for link in operators]
            self.drawing.statements.append(Statement(spans, (start, self.end), links))

    def node_name(self) -> str:
        start, name = self.next.span[0], str(self.name())
        self.spelling.setdefault(name, self.drawing.text[start : self.end])
        return name

    def group(self, scope: _Scope, depth: int, first: str | None) -> list[_End]:
        """One end of an edge."""
        if first is None and self.next.kind in ("subgraph", "{"):
            return [_End(node, "", self.spelling[node]) for node in self.subgraph(scope, depth)]
        ends = [self.node(scope, self.node_name() if first is None else first)]
        while self.take(",") and self.next.kind == "id":
            ends.append(self.node(scope, self.node_name()))
        return ends

    def node(self, scope: _Scope, name: str) -> _End:
        if name not in self.built.nodes:
            self.built.nodes[name] = dict(scope.node_defaults)
        scope.members[name] = None
        port, start = [], self.end
        while self.take(":"):
            port.append(self.name())
        return _End(name, ":".join(port), self.spelling[name] + self.drawing.text[start : self.end])

    def subgraph(self, outer: _Scope, depth: int) -> dict[str, None]:
        inner = _Scope(dict(outer.node_defaults), dict(outer.edge_defaults))
        is_named = self.take("subgraph") and self.next.kind == "id"
        if is_named:
            inner.members = self.subgraphs.setdefault(self.name(), {})
        if self.next.kind == "{" or not is_named:
            self.block(inner, depth + 1)
        outer.members.update(inner.members)
        return inner.members

    def attribute_lists(self) -> dict[str, Any]:
        attributes = {}
        while self.take("["):
            while not self.take("]"):
                name = str(self.name())
                attributes[name] = self.value() if self.take("=") else "true"
                self.take(",", ";")
        # \N stands for the node's own name.
        return {key: value for key, value in attributes.items() if (key, value) != ("label", "\\N")}

    def connect(
        self, tails: list[_End], heads: list[_End], attributes: dict[str, Any], line: int
    ) -> Iterator[Link]:
        self.built.expand(len(tails) * len(heads), MAX_GROUP_ARCS, f"line {line}")
        for tail, head in product(tails, heads):
            ports = (("tailport", tail.port), ("headport", head.port))
            arc, record = self.built.edge_count, attributes | {k: port for k, port in ports if port}
            known, pair = record, (tail.node, head.node)
            if self.strict_edges is not None:
                key = pair if self.built.directed else frozenset(pair)
                arc, known = self.strict_edges.setdefault(key, (arc, record))
            if known is record:
                self.built.edge(*pair, record, f"line {line}")
            known.update(record)
            self.tails.add(tail.node)
            yield Link(arc, tail.text, head.text)
