"""JSON that lists its edges: node-link, networkx's adjacency lists, or a bare list."""

from __future__ import annotations

import re
from typing import Any

from fasref.core._errors import FormatError
from fasref.tables._errors import shown
from fasref.tables._numbers import is_plain_integer, looks_numeric
from fasref.tables._options import Options
from fasref.tables._vocabulary import named_ends

from ._builder import Builder

EDGE_KEYS = ("links", "edges", "arcs", "adjacency")
_is_script = re.compile(r".*\.(?:[cm]?[jt]sx?|vue)").fullmatch


def add_node_link(built: Builder, data: dict[str, Any], options: Options) -> None:
    built.directed = data.get("directed") is not False
    if isinstance(data.get("graph"), dict):
        built.attributes.update(data["graph"])
    ids = _add_nodes(built, _list_at(data, "nodes"))
    keys = [key for key in EDGE_KEYS if key in data]
    if len(filled := [key for key in keys if data[key]]) > 1:
        raise FormatError(f"the keys {shown(filled)} could each list the arcs; remove all but one")
    key, items = (filled or keys)[0], _list_at(data, (filled or keys)[0])
    if key == "adjacency":
        _add_adjacency(built, ids, items)
    else:
        if len(data) == 1 and options.format is None:
            _refuse_other_lists(items)
        _add_edges(built, ids, items, key, options)
    known = (*EDGE_KEYS, "nodes", "directed", "graph", "multigraph")
    built.leave_out("keys", [key for key in data if key not in known])


def _refuse_other_lists(items: list[Any]) -> None:
    if not items or not all(isinstance(item, list) for item in items):
        return
    cells = [cell for item in items for cell in item]
    advice = "format='json' (--format json) takes each list as an edge"
    if all(isinstance(cell, str) and _is_script(cell) for cell in cells):
        raise FormatError(
            f"this looks like madge's list of cycles; `madge --json` without --circular prints the "
            f"graph, and {advice}"
        )
    is_square = len(items) > 2 and all(len(item) == len(items) for item in items)
    if (
        is_square
        and all(type(c) in (int, float) for c in cells)
        and ({*cells} <= {0, 1} or not any(cells[:: len(items) + 1]))
    ):
        raise FormatError(f"this looks like a matrix; save it as CSV. Or else {advice}")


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


def record_of(item: Any) -> dict[str, Any]:
    """Cytoscape wraps each record in "data"."""
    is_wrapped = isinstance(item.get("data"), dict) and not item.keys() & {"id", "source"}
    return dict(item["data"] if is_wrapped else item)


def _add_nodes(built: Builder, nodes: list[Any]) -> list[Any]:
    records = [record_of(item) if isinstance(item, dict) else {"id": item} for item in nodes]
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
        # Without declared nodes, a list beside a plain name holds several heads.
        are_lists = not any(isinstance(edge[0], tuple) for edge in edges)
        edges = [
            (tail, one, dict(record), place)
            for tail, head, record, place in edges
            for one in (head if are_lists and isinstance(head, tuple) else [head])
        ]
        ends = dict.fromkeys(end for edge in edges for end in edge[:2])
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
        if isinstance(rest, str | list) and not looks_numeric(str(rest)):
            raise FormatError(
                f"{place}: {shown(item)} looks like a path or a cycle, not [source, target, "
                "weight]; list its arcs one by one"
            )
        tail, head, record = item[0], item[1], rest if isinstance(rest, dict) else {"weight": rest}
    elif isinstance(item, dict):
        record = record_of(item)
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
