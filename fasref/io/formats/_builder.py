"""Collect the nodes and edges of a format that declares them one by one."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Sequence
from typing import Any

from fasref.core._digraph import id_array
from fasref.core._display import preview
from fasref.core._errors import FormatError
from fasref.core._labels import Labels
from fasref.core.inputs._parts import Parts, columns_of
from fasref.io._reading import Reading, settle_weight
from fasref.tables._errors import shown
from fasref.tables._numbers import typed_names
from fasref.tables._options import Options
from fasref.tables._vocabulary import weight_name

# A graph attribute by which our own files say that their ids are the names: "text" or "integer".
ID_MARK = "fasref_ids"
NAMING_ATTRIBUTES = ("label", "name")
_is_opaque = re.compile(
    r"(?:n|node|v|id)?[-_ ]?(?:[0-9]+|0x[0-9a-f]+)(?:::n[0-9]+)*|[0-9a-f-]{32,40}", re.IGNORECASE
).fullmatch


class Builder:
    def __init__(self, kind: str, *, directed: bool = True) -> None:
        self.notes = [kind]
        self.warnings: list[str] = []
        self.directed = directed
        self.nodes: dict[Any, dict[Any, Any]] = {}
        self.attributes: dict[Any, Any] = {}
        self._expanded = 0
        self._edges: list[tuple[Any, Any, dict[Any, Any], bool | None, str]] = []

    def declare(self, node: Any, attributes: dict[Any, Any], place: str) -> None:
        if node in self.nodes:
            raise FormatError(f"{place}: the node {shown(node)} is declared twice")
        self.nodes[node] = attributes

    def edge(
        self,
        tail: Any,
        head: Any,
        attributes: dict[Any, Any],
        place: str,
        directed: bool | None = None,
    ) -> None:
        self._edges.append((tail, head, attributes, directed, place))

    @property
    def edge_count(self) -> int:
        return len(self._edges)

    def expand(self, count: int, limit: int, place: str) -> None:
        """Allow for a statement that stands for `count` edges."""
        self._expanded += max(count - 1, 0)
        if self._expanded > limit:
            raise FormatError(f"{place}: groups expand to more than {limit:,} edges")

    def rename(self, names: dict[Any, Any]) -> None:
        """Nodes that get the same name become one."""
        nodes, self.nodes = self.nodes, {}
        for node, record in nodes.items():
            self.nodes.setdefault(names.get(node, node), record)
        self._edges = [(names.get(e[0], e[0]), names.get(e[1], e[1]), *e[2:]) for e in self._edges]

    def leave_out(self, what: str, names: Sequence[Any]) -> None:
        if names:
            self.notes.append(f"{what} left out: {preview([*map(shown, names[:12])], len(names))}")

    def reading(self, options: Options, *, by_label: bool = False, typed: bool = False) -> Reading:
        """`by_label`: the format keeps names in labels. `typed`: it tells 7 from "7"."""
        directed = self._settle_direction(options.directed)
        number = {node: place for place, node in enumerate(self.nodes)}
        for *ends, _, _, place in self._edges:
            for end in ends:
                if end not in number:
                    raise FormatError(f"{place}: the node {shown(end)} is not declared")
        labels = Labels(self._names(options.names, by_label, typed))
        tails, heads = (id_array([number[edge[end]] for edge in self._edges]) for end in (0, 1))
        columns = columns_of([edge[2] for edge in self._edges])
        node_columns = columns_of(list(self.nodes.values()))
        parts = Parts(labels, tails, heads, directed, columns, node_columns, self.attributes)
        reading = Reading(parts, self.notes, [edge[4] for edge in self._edges].__getitem__)
        reading.warnings = self.warnings
        settle_weight(reading, weight_name(list(columns), options.weight), options)
        return reading

    def _settle_direction(self, wanted: bool | None) -> bool:
        is_arc = [self.directed if edge[3] is None else edge[3] for edge in self._edges]
        if wanted is False or not is_arc or len(set(is_arc)) == 1:
            return is_arc[0] if is_arc else self.directed
        edges = []
        for edge, directed in zip(self._edges, is_arc, strict=True):
            edges.append(edge)
            if not directed and edge[0] != edge[1]:
                edges.append((edge[1], edge[0], *edge[2:]))
        self.notes.append(f"{is_arc.count(False):,} undirected edges as two arcs each")
        self._edges = edges
        return True

    def _names(self, choice: str, by_label: bool, typed: bool) -> list[Any]:
        ids = list(self.nodes)
        mark = self.attributes.pop(ID_MARK, None)
        if choice == "label" or (choice == "auto" and not mark and (by_label or are_opaque(ids))):
            for attribute in NAMING_ATTRIBUTES:
                names = [record.get(attribute) for record in self.nodes.values()]
                if any(_is_name(name) for name in names):
                    self.notes.append(f"nodes named by {attribute}")
                    return told_apart(names, ids)
        return ids if typed or mark == "text" else typed_names(ids)


def are_opaque(ids: Collection[Any]) -> bool:
    """Whether the ids are a program's own counters, which tell a person nothing."""
    return all(_is_opaque(str(node)) for node in ids)


def _is_name(value: Any) -> bool:
    return isinstance(value, str | int | float) and bool(str(value).strip())


def told_apart(names: Sequence[Any], ids: Sequence[Any]) -> list[Any]:
    """Nodes that share a label stay separate, as "label (id)"."""
    texts = [str(name if _is_name(name) else node) for name, node in zip(names, ids, strict=True)]
    uses = Counter(texts)
    for place, text in enumerate(texts):
        if uses[text] > 1:
            while uses[text]:
                text = f"{text} ({ids[place]})"
            texts[place] = text
            uses[text] = 1
    return typed_names(texts)
