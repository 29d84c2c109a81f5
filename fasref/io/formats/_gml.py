"""The Graph Modelling Language: nested lists of keys and values."""

from __future__ import annotations

import html
import re
from typing import Any

from fasref.core._errors import FormatError
from fasref.io._limits import check_depth
from fasref.io._reading import Reading
from fasref.tables._errors import shown
from fasref.tables._lines import line_breaks
from fasref.tables._numbers import typed_value
from fasref.tables._options import Options

from ._builder import Builder

_TOKEN = re.compile(r'\#[^\r\n]*|"[^"]*"|[\[\]]|[^\s\[\]"]+|"')
_ENTITY = re.compile(r"&#?\w{1,10};")
_is_key = re.compile(r"[A-Za-z_][\w.-]*").fullmatch
_is_real = re.compile(r"[-+]?(?:[0-9]+(?:\.[0-9]*)?(?:e[-+]?[0-9]+)?|inf|nan)", re.I).fullmatch

# (key, value, line), where a value may be another such list.
Items = list[tuple[str, Any, int]]


def read(text: str, options: Options) -> Reading:
    graphs = [value for key, value, _ in _items(text) if key == "graph" and isinstance(value, list)]
    if len(graphs) != 1:
        raise FormatError(f"expected one `graph [ ... ]`, found {len(graphs)}")
    built = Builder("GML", directed=False)
    for key, value, line in graphs[0]:
        place = f"line {line}"
        if key == "node":
            record = _record(value, line, "id")
            built.declare(str(record.pop("id")), record, place)
        elif key == "edge":
            record = _record(value, line, "source", "target")
            built.edge(str(record.pop("source")), str(record.pop("target")), record, place)
        elif key == "directed":
            built.directed = value not in (0, "0", "false")
        elif key != "multigraph":
            built.attributes[key] = _plain(value)
    return built.reading(options, by_label=True)


def _items(text: str) -> Items:
    open_lists: list[Items] = [[]]
    key, line, place = None, 1, 0
    for match in _TOKEN.finditer(text):
        token = match[0]
        line, place = line + line_breaks(text, place, match.start()), match.start()
        if token.startswith("#") and (key is None or not token[1:2].isalnum()):
            continue
        if token == '"':
            raise FormatError(f"line {line}: a quote that never closes")
        if key is None and token == "]" and len(open_lists) > 1:
            open_lists.pop()
        elif key is None and _is_key(token):
            key = token
        elif key is None or token == "]":
            wanted = "a key" if key is None else f"a value for {key}"
            raise FormatError(f"line {line}: expected {wanted}, found {shown(token)}")
        else:
            value = [] if token == "[" else _value(token)
            open_lists[-1].append((key, value, line))
            if token == "[":
                open_lists.append(value)
                check_depth(len(open_lists), line)
            key = None
    if key is not None or len(open_lists) > 1:
        raise FormatError(f"line {line}: the file ends before a value or a closing ]")
    return open_lists[0]


def _value(token: str) -> Any:
    if token.startswith('"'):
        return _ENTITY.sub(lambda entity: html.unescape(entity[0]), token[1:-1])
    value = typed_value(token)
    return (
        float(token)
        if isinstance(value, str) and not token.isdigit() and _is_real(token)
        else value
    )


def _plain(value: Any) -> Any:
    return {key: _plain(inner) for key, inner, _ in value} if isinstance(value, list) else value


def _record(value: Any, line: int, *required: str) -> dict[str, Any]:
    record = _plain(value) if isinstance(value, list) else {}
    for key in required:
        if key not in record:
            raise FormatError(f"line {line}: this node or edge has no {key}")
    return record
