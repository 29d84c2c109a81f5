"""JSON: node-link, networkx's adjacency lists, a mapping of successors, or a list of edges."""

from __future__ import annotations

import json
import re
from typing import Any

from fasref.core._errors import FormatError
from fasref.core.inputs._headings import named_ends

from ._builder import Builder
from ._limits import MAX_DEPTH, check_depth
from ._reading import Options, Reading
from ._text import line_at, shown
from ._values import is_plain_integer

_STRUCTURE = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[\[\]{}]', re.DOTALL)
_EDGE_KEYS = ("links", "edges", "arcs")


def read(text: str, options: Options) -> Reading:
    data = _parsed(text)
    built = Builder("JSON")
    if isinstance(data, dict) and isinstance(data.get("elements"), dict):
        data = data | data["elements"]
    if isinstance(data, list):
        data = {"edges": data}
    elif not isinstance(data, dict):
        raise FormatError(f"expected an object or a list, found {shown(data)}")
    if _is_mapping(data):
        _add_mapping(built, data)
        return built.reading(options)
    built.directed = data.get("directed") is not False
    if isinstance(data.get("graph"), dict):
        built.attributes.update(data["graph"])
    ids = _add_nodes(built, _list_at(data, "nodes"))
    if "adjacency" in data:
        _add_adjacency(built, ids, _list_at(data, "adjacency"))
    else:
        key = next(key for key in _EDGE_KEYS if key in data)
        _add_edges(built, ids, _list_at(data, key), key, options)
    return built.reading(options, typed=True)


def _parsed(text: str) -> Any:
    depth = 0
    for match in _STRUCTURE.finditer(text):
        depth += (match[0] in "[{") - (match[0] in "]}")
        if depth > MAX_DEPTH:
            check_depth(depth, line_at(text, match.start()))
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise FormatError(f"line {error.lineno}, column {error.colno}: {error.msg}") from None
    except ValueError as error:
        raise FormatError(str(error)) from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record: dict[str, Any] = {}
    for key, value in pairs:
        if key in record:
            raise FormatError(f"the key {shown(key)} stands twice in one object")
        record[key] = value
    return record


def _is_mapping(data: dict[str, Any]) -> bool:
    """A module may well be called "nodes" or "edges", but then it lists only names."""
    listed = [data[key] for key in (*_EDGE_KEYS, "adjacency") if isinstance(data.get(key), list)]
    if any(isinstance(item, list | dict) for items in listed for item in items):
        return False
    return not (listed and not any(listed) and isinstance(data.get("nodes"), list))


def _list_at(data: dict[str, Any], key: str) -> list[Any]:
    if not isinstance(items := data.get(key, []), list):
        raise FormatError(f"{key} must be a list, not {shown(items)}")
    return items


def _name(value: Any, place: str) -> Any:
    if isinstance(value, list):
        return tuple(_name(item, place) for item in value)
    if not isinstance(value, str | int | float) or value != value:
        raise FormatError(f"{place}: {shown(value)} cannot name a node")
    return value


def _record(item: Any) -> dict[str, Any]:
    """Cytoscape wraps each record in "data"."""
    is_wrapped = isinstance(item.get("data"), dict) and not item.keys() & {"id", "source"}
    return dict(item["data"] if is_wrapped else item)


def _add_nodes(built: Builder, nodes: list[Any]) -> list[Any]:
    records = [_record(item) if isinstance(item, dict) else {"id": item} for item in nodes]
    key = next((k for k in ("id", "key") if all(k in record for record in records)), None)
    for position, record in enumerate(records):
        place = f"nodes[{position}]"
        if key is None and "id" in record:
            raise FormatError(f"{place} has an id, but other nodes have none")
        built.declare(_name(record.pop(key), place) if key else position, record, place)
    return list(built.nodes)


def _add_edges(
    built: Builder, ids: list[Any], items: list[Any], key: str, options: Options
) -> None:
    edges = [_edge(item, f"{key}[{n}]", options) for n, item in enumerate(items)]
    ends = dict.fromkeys(end for edge in edges for end in edge[:2])
    if not ids:
        built.nodes.update({end: {} for end in ends})
    # An end is an id, or else, as in D3, a position or a name.
    records = built.nodes.items()
    readings: list[dict[Any, Any]] = [
        {node: node for node in built.nodes},
        {str(node): node for node in built.nodes},
        {int(n): n for n in built.nodes if isinstance(n, str) and is_plain_integer(n)},
        dict(enumerate(ids)),
        {r["name"]: node for node, r in records if isinstance(r.get("name"), str)},
    ]
    meaning = next((found for found in readings if ends.keys() <= found.keys()), readings[0])
    for tail, head, record, place in edges:
        built.edge(meaning.get(tail, tail), meaning.get(head, head), record, place)


def _edge(item: Any, place: str, options: Options) -> tuple[Any, Any, dict[str, Any], str]:
    if isinstance(item, list) and len(item) in (2, 3):
        rest = item[2] if item[2:] else {}
        tail, head, record = item[0], item[1], rest if isinstance(rest, dict) else {"weight": rest}
    elif isinstance(item, dict):
        record = _record(item)
        keys = list(record)
        found = named_ends(keys)
        wanted = options.columns or ([keys[end] for end in found] if found else [])
        if not wanted or any(key not in record for key in wanted):
            raise FormatError(
                f"{place}: no source and target among the keys {shown(keys)}; "
                "name them with columns= (--columns)"
            )
        tail, head = (record.pop(str(key), None) for key in wanted)
    else:
        raise FormatError(f"{place}: expected an object or [source, target], found {shown(item)}")
    return _name(tail, place), _name(head, place), record, place


def _add_adjacency(built: Builder, ids: list[Any], lists: list[Any]) -> None:
    if len(lists) != len(ids):
        raise FormatError(f"there are {len(ids):,} nodes, but {len(lists):,} adjacency lists")
    done = set()
    for position, (tail, heads) in enumerate(zip(ids, lists, strict=True)):
        place = f"adjacency[{position}]"
        if not isinstance(heads, list):
            raise FormatError(f"{place} must be a list, not {shown(heads)}")
        for item in heads:
            record = dict(item) if isinstance(item, dict) else {"id": item}
            head = _name(record.pop("id", None), place)
            # An undirected edge is listed at both of its ends.
            if built.directed or head not in done:
                built.edge(tail, head, record, place)
        done.add(tail)


def _add_mapping(built: Builder, successors: dict[str, Any]) -> None:
    built.notes.append("each key lists its successors")
    for tail, heads in successors.items():
        place = f"the key {shown(tail)}"
        if not isinstance(heads, list | dict):
            raise FormatError(f"{place}: expected a list of successors, found {shown(heads)}")
        built.nodes.setdefault(tail, {})
        for head in heads:
            if isinstance(head, bool) or not isinstance(head, str | int):
                raise FormatError(f"{place}: {shown(head)} cannot name a node")
            given = heads[head] if isinstance(heads, dict) else {}
            built.nodes.setdefault(str(head), {})
            built.edge(
                tail, str(head), given if isinstance(given, dict) else {"weight": given}, place
            )
