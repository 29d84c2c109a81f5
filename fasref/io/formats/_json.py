"""JSON and JSON Lines: node-link, a mapping of successors, a list of edges, or records."""

from __future__ import annotations

import json
import re
from typing import Any

from fasref.core._errors import FormatError
from fasref.io._limits import MAX_DEPTH, check_depth
from fasref.io._reading import Reading
from fasref.tables._errors import shown
from fasref.tables._lines import line_at
from fasref.tables._numbers import looks_numeric
from fasref.tables._options import Options
from fasref.tables._vocabulary import is_list_word, named_ends

from ._builder import Builder
from ._json_links import EDGE_KEYS, add_node_link, record_of
from ._json_records import add_records, are_linked, records_in

_STRUCTURE = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[\[\]{}]', re.DOTALL)
# Shapes in which no dependency names a node, so that the real graph may lie deeper.
_DOUBTFUL = (None, "maybe mapping", "maybe records")
_SPACES = re.compile(r"\s+")


def read(text: str, options: Options) -> Reading:
    built, data = Builder("JSON"), parsed(text)
    data, shape = _unwrapped(built, data, options)
    if shape == "records":
        add_records(built, records_in(data) or [], options)
    elif shape == "mapping":
        _add_mapping(built, data)
    else:
        add_node_link(built, {"edges": data} if shape == "edges" else data, options)
    reading = built.reading(options, typed=shape in ("edges", "node-link"))
    reading.lists_dependencies = shape == "records"
    return reading


def _unwrapped(built: Builder, data: Any, options: Options) -> tuple[Any, str]:
    """Go down to the one value that holds a graph, and name what stands beside it."""
    while (shape := _shape_of(data := _by_rows(data, options), options)) in _DOUBTFUL:
        values = data.items() if isinstance(data, dict) else ()
        keys = [key for key, value in values if _holds_graph(value, options, _DOUBTFUL)]
        if shape != "maybe records":
            keys = keys or [
                key for key, value in values if _holds_graph(value, options, _DOUBTFUL[:2])
            ]
        if len(keys) == 1:
            built.notes.append(f"under the key {shown(keys[0])}")
            built.leave_out("keys", [key for key in data if key != keys[0]])
            built.warnings += [
                f"the key {shown(key)} lists dependencies too, but is left out"
                for key, value in data.items()
                if key != keys[0] and isinstance(value, list) and _has_dependencies(value)
            ]
            data = data[keys[0]]
        elif shape and not keys:
            return data, shape.removeprefix("maybe ")
        elif not keys and records_in([data]):
            return [data], "records"
        else:
            raise _no_graph(data, keys)
    assert shape is not None
    return data, shape


def _by_rows(data: Any, options: Options) -> Any:
    """A table that is stored by columns, or beside its header, as a record for each row."""
    if not isinstance(data, dict) or not all(isinstance(v, list | dict) for v in data.values()):
        return data
    if {"columns", "data"} <= data.keys() <= {"columns", "data", "index"}:
        names, rows = [str(name) for name in data["columns"]], data["data"]
        if not all(isinstance(row, list) and len(row) == len(names) for row in rows):
            return data
    elif named_ends(list(data)) or (options.columns and data.keys() >= {*options.columns}):
        names, first = list(data), next(iter(data.values()))
        # pandas keys each column by the rows' numbers.
        if all(isinstance(c, dict) and list(c) == list(first) for c in data.values()):
            columns = [list(column.values()) for column in data.values()]
        elif all(isinstance(c, list) and len(c) == len(first) for c in data.values()):
            columns = list(data.values())
        else:
            return data
        if any(isinstance(cell, str) and cell in data for c in [first, *columns] for cell in c):
            return data
        rows = zip(*columns, strict=True)
    else:
        return data
    return [dict(zip(names, row, strict=True)) for row in rows]


def _holds_graph(value: Any, options: Options, doubtful: tuple[str | None, ...]) -> bool:
    if not (value := _by_rows(value, options)) or not isinstance(value, dict | list):
        return False
    if (shape := _shape_of(value, options, is_root=False)) not in doubtful:
        return True
    inner = value.values() if isinstance(value, dict) and shape != "maybe mapping" else ()
    return any(_holds_graph(part, options, doubtful) for part in inner)


def _has_dependencies(value: Any) -> bool:
    if isinstance(value, dict):
        return any(
            (is_list_word(key) and inner) or _has_dependencies(inner)
            for key, inner in value.items()
        )
    return isinstance(value, list) and any(map(_has_dependencies, value))


def _records_shape(data: Any) -> str | None:
    records = records_in(data)
    return None if not records else "records" if are_linked(records) else "maybe records"


def _shape_of(data: Any, options: Options, *, is_root: bool = True) -> str | None:
    if isinstance(data, list):
        are_edges = all(
            _is_edge(item) or (options.columns and isinstance(item, dict)) for item in data
        )
        if not are_edges and (shape := _records_shape(data)):
            return shape
        return "edges" if are_edges or is_root else None
    if not isinstance(data, dict):
        return None
    # A module may well be called "nodes" or "edges", but then it lists only names.
    listed = [data[key] for key in EDGE_KEYS if isinstance(data.get(key), list)]
    is_linked = any(isinstance(item, list | dict) for items in listed for item in items)
    if is_linked or (
        listed
        and not any(listed)
        and isinstance(data.get("nodes"), list)
        and not records_in(data["nodes"])
    ):
        return "node-link"
    if all(_lists_names(heads) for heads in data.values()):
        heads = [{*map(str, heads or ())} for heads in data.values()]
        is_chained = any(not names.isdisjoint(data) for names in heads)
        are_lists = not any(isinstance(value, dict) and value for value in data.values())
        if is_chained or (are_lists and is_root):
            return "mapping"
        # Records that share their keys, none of which is a node, are not lists of successors.
        is_uniform = (
            not are_lists
            and len(heads) > 1
            and len(heads[0]) > 1
            and all(h == heads[0] for h in heads)
        )
        if not records_in(data):
            return None if is_uniform else "maybe mapping"
    return _records_shape(data)


def _is_edge(item: Any) -> bool:
    if isinstance(item, dict):
        record = record_of(item)
        return named_ends(list(record)) is not None and not records_in([record])
    return isinstance(item, list) and len(item) in (2, 3)


def _lists_names(heads: Any) -> bool:
    """A list of names, or {name: weight}, or {name: {attribute: value}}."""
    if isinstance(heads, dict):
        return all(
            isinstance(value, int | float | None)
            or (isinstance(value, str) and looks_numeric(value))
            or (
                isinstance(value, dict)
                and not any(isinstance(v, dict | list) for v in value.values())
            )
            for value in heads.values()
        )
    return heads is None or (isinstance(heads, list) and all(type(h) in (str, int) for h in heads))


def _no_graph(data: Any, keys: list[str]) -> FormatError:
    if keys:
        return FormatError(
            f"the keys {shown(keys)} each hold a graph; pick one, as with `jq '.KEY'`"
        )
    values = data.items() if isinstance(data, dict) else ()
    odd = next(((key, value) for key, value in values if not _lists_names(value)), None)
    found = f"the key {shown(odd[0])} has {shown(odd[1])}" if odd else f"found {shown(data)}"
    return FormatError(
        f'expected a list of successors, but {found}; write {{"a": ["b"]}}, or give each '
        'record a list called "dependencies"'
    )


def parsed(text: str) -> Any:
    depth = 0
    for match in _STRUCTURE.finditer(text):
        depth += (match[0] in "[{") - (match[0] in "]}")
        if depth > MAX_DEPTH:
            check_depth(depth, line_at(text, match.start()))
    try:
        # JSON Lines, and `go list -json`, have one value after another.
        decoder, values, place = (
            json.JSONDecoder(object_pairs_hook=_without_repeats),
            list[Any](),
            0,
        )
        while not values or place < len(text):
            value, place = decoder.raw_decode(text, _after_spaces(text, place))
            values.append(value)
            place = _after_spaces(text, place)
        is_one_edge = isinstance(value, dict) and _is_edge(value) and "\n" not in text.strip()
        is_one_edge = is_one_edge and not all(isinstance(v, list | dict) for v in value.values())
        return values if len(values) > 1 or is_one_edge else value
    except json.JSONDecodeError as error:
        raise FormatError(f"line {error.lineno}, column {error.colno}: {error.msg}") from None
    except ValueError as error:
        raise FormatError(str(error)) from None


def _after_spaces(text: str, place: int) -> int:
    return match.end() if (match := _SPACES.match(text, place)) else place


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record: dict[str, Any] = {}
    for key, value in pairs:
        if key in record:
            raise FormatError(f"the key {shown(key)} stands twice in one object")
        record[key] = value
    return record


def _add_mapping(built: Builder, successors: dict[str, Any]) -> None:
    built.notes.append("each key lists its successors")
    for tail, heads in successors.items():
        place = f"the key {shown(tail)}"
        built.nodes.setdefault(tail, {})
        for head in heads or ():
            given = heads[head] if isinstance(heads, dict) else {}
            built.nodes.setdefault(str(head), {})
            built.edge(
                tail, str(head), given if isinstance(given, dict) else {"weight": given}, place
            )
