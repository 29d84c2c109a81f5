"""Gephi's GEXF, in any version. Times and drawing hints are left out."""

from __future__ import annotations

from typing import Any

from fasref.io._reading import Reading
from fasref.tables._options import Options

from ._builder import Builder
from ._xml import Element, tree_of, typed


def read(text: str, options: Options) -> Reading:
    graph = tree_of(text).only_graph()
    default = graph.attributes.get("defaultedgetype", "undirected")
    built = Builder("GEXF", directed=default == "directed")
    declared = {
        (group.attributes.get("class"), attribute.required("id")): attribute
        for group in graph.find("attributes")
        for attribute in group.find("attribute")
    }
    defaults: dict[str | None, dict[str, Any]] = {"node": {}, "edge": {}}
    for (tag, _), attribute in declared.items():
        for element in attribute.find("default"):
            defaults.setdefault(tag, {}).update([_item(attribute, element.text, element)])

    def record(element: Element) -> dict[str, Any]:
        values = dict(defaults[element.tag])
        if "label" in element.attributes:
            values["label"] = element.attributes["label"]
        if "weight" in element.attributes:
            values["weight"] = typed(element.attributes["weight"], "double", element)
        for given in element.find("attvalues", "attvalue"):
            key = given.attributes.get("for") or given.required("id")
            attribute = declared.get((element.tag, key), Element("attribute", {"id": key}, 0))
            values.update([_item(attribute, given.required("value"), given)])
        return values

    for element in graph.descendants():
        if element.tag == "node":
            built.declare(element.required("id"), record(element), element.place)
        elif element.tag == "edge":
            ends = element.required("source"), element.required("target")
            kind = element.attributes.get("type", default)
            built.edge(*ends, record(element), element.place, kind == "directed")
    return built.reading(options, by_label=True)


def _item(attribute: Element, text: str, element: Element) -> tuple[str, Any]:
    said = attribute.attributes
    return said.get("title", said["id"]), typed(text, said.get("type", "string"), element)
