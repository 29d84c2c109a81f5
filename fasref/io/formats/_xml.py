"""XML as a tree with line numbers, without namespaces and without entities."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any
from xml.parsers import expat

from fasref.core._errors import FormatError
from fasref.io._limits import check_depth
from fasref.tables._errors import shown


@dataclass(slots=True)
class Element:
    tag: str
    attributes: dict[str, str]
    line: int
    children: list[Element] = field(default_factory=list)
    pieces: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        return "".join(self.pieces)

    @property
    def place(self) -> str:
        return f"line {self.line}"

    def required(self, name: str) -> str:
        if name not in self.attributes:
            raise FormatError(f"{self.place}: <{self.tag}> has no {name}")
        return self.attributes[name]

    def find(self, *path: str) -> list[Element]:
        found = [self]
        for tag in path:
            found = [child for parent in found for child in parent.children if child.tag == tag]
        return found

    def descendants(self) -> Iterator[Element]:
        """In the file's order."""
        waiting = self.children[::-1]
        while waiting:
            yield (element := waiting.pop())
            waiting += element.children[::-1]

    def only_graph(self) -> Element:
        graphs = self.find("graph")
        if len(graphs) != 1:
            raise FormatError(f"{self.place}: expected one <graph>, found {len(graphs)}")
        return graphs[0]


def tree_of(text: str) -> Element:
    parser = expat.ParserCreate("utf-8")
    parser.buffer_text = True
    body = text.lstrip()
    skipped = text.count("\n", 0, len(text) - len(body))
    path = [Element("", {}, 0)]

    def start(tag: str, attributes: dict[str, str]) -> None:
        element = Element(tag.rpartition(":")[2], attributes, parser.CurrentLineNumber + skipped)
        check_depth(len(path), element.line)
        path[-1].children.append(element)
        path.append(element)

    def refuse_entity(name: str, *_: Any) -> None:
        line = parser.CurrentLineNumber + skipped
        raise FormatError(f"line {line}: the entity {shown(name)} is refused; write its text out")

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: path.pop()
    parser.CharacterDataHandler = lambda piece: path[-1].pieces.append(piece)
    parser.EntityDeclHandler = parser.SkippedEntityHandler = refuse_entity
    try:
        parser.Parse(body.encode(errors="surrogatepass"), True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        raise FormatError(f"line {error.lineno + skipped}: malformed XML: {cause}") from None
    return path[0].children[0]


def typed(text: str, kind: str, element: Element) -> Any:
    """A value of one of the types that GraphML and GEXF declare."""
    kind = kind.lower()
    if kind not in ("boolean", "int", "integer", "long", "short", "float", "double"):
        return text
    if not (word := text.strip().lower()):
        return None
    if kind == "boolean":
        return word in ("true", "1")
    try:
        is_whole = kind not in ("float", "double") and word.lstrip("-").isdigit()
        return int(word) if is_whole else float(word)
    except ValueError:
        raise FormatError(f"{element.place}: {shown(text)} is not of the type {kind}") from None
