"""GraphML, with yEd's labels and groups."""

from __future__ import annotations

from typing import Any

from fasref.core._errors import FormatError
from fasref.io._reading import Reading
from fasref.tables._options import Options

from ._builder import Builder
from ._xml import Element, tree_of, typed


def read(text: str, options: Options) -> Reading:
    root = tree_of(text)
    graph = root.only_graph()
    keys = _Keys(root)
    built = Builder("GraphML", directed=graph.attributes.get("edgedefault") != "undirected")
    built.attributes.update(keys.record(graph))
    for element in graph.descendants():
        if element.tag == "node":
            built.declare(element.required("id"), keys.record(element), element.place)
        elif element.tag == "edge":
            said = element.attributes.get("directed")
            ends = element.required("source"), element.required("target")
            directed = None if said is None else said.lower() in ("true", "1")
            built.edge(*ends, keys.record(element), element.place, directed)
        elif element.tag == "hyperedge":
            raise FormatError(f"{element.place}: hyperedges are not supported")
    return built.reading(options)


class _Keys:
    def __init__(self, root: Element) -> None:
        self.declared: dict[str, tuple[str, str]] = {}
        self.defaults: dict[str, dict[str, Any]] = {"graph": {}, "node": {}, "edge": {}}
        for key in root.find("key"):
            name = key.attributes.get("attr.name", key.required("id"))
            kind = key.attributes.get("attr.type", "string")
            self.declared[key.required("id")] = name, kind
            for default in key.find("default"):
                for tag, defaults in self.defaults.items():
                    if key.attributes.get("for", "all") in (tag, "all") and default.text:
                        defaults[name] = typed(default.text, kind, default)

    def record(self, element: Element) -> dict[str, Any]:
        record = dict(self.defaults[element.tag])
        for data in element.find("data"):
            name, kind = self.declared.get(data.required("key"), (data.required("key"), "string"))
            if not data.children:
                record[name] = typed(data.text, kind, data)
            for drawn in data.descendants():
                if drawn.tag in ("NodeLabel", "EdgeLabel", "Text") and drawn.text.strip():
                    record.setdefault("label", drawn.text.strip())
        return record
