"""JSON in which each node's record lists what it depends on, as dependency tools print it.

A tool's dialect is its keys in the tables below.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from fasref.core._errors import FormatError
from fasref.core.inputs._headings import is_list_word

from ._builder import Builder
from ._text import shown

# The key that names a record, and the key that names an item in its list, in order of preference.
_OWN_NAME = (
    "source",  # dependency-cruiser
    "key",  # pipdeptree
    "ref",  # CycloneDX
    "id",  # cargo metadata
    "ImportPath",  # go list
    "name",
    "task",
    "module",
    "package",
    "node",
    "file",
    "path",
)
_ITEM_NAME = ("resolved", "target", "to", "pkg", *_OWN_NAME)


def records_in(data: Any) -> list[tuple[Any, Any]] | None:
    """(name, record) for a list or a mapping of records, if any of them lists dependencies."""
    items = data.items() if isinstance(data, dict) else [(None, item) for item in data]
    records = [(_name_in(r, _OWN_NAME) if name is None else name, r) for name, r in items]
    if any(name is None or not isinstance(record, dict | None) for name, record in records):
        return None
    return records if any(_list_key(record or {}) for _, record in records) else None


def add_records(built: Builder, records: list[tuple[Any, Any]]) -> None:
    """An item may be a record itself, as in the trees of npm and pipdeptree."""
    used, unused, done = dict[str, None](), dict[str, None](), set()
    waiting = records[::-1]
    while waiting:
        name, record = waiting.pop()
        built.nodes.setdefault(name, {})
        key = _list_key(record or {})
        unused.update(dict.fromkeys(other for other in record or {} if other != key))
        if key is None:
            continue
        used[key] = None
        for head, item in _items(record[key], f"{key} of {shown(name)}"):
            built.nodes.setdefault(head, {})
            if (name, head) not in done:
                done.add((name, head))
                built.edge(name, head, {}, f"the record {shown(name)}")
            if isinstance(item, dict) and _list_key(item):
                waiting.append((head, item))
    built.notes.append(f"arcs from each record to its {' and '.join(map(shown, used))}")
    built.leave_out("keys", [key for key in unused if key not in _OWN_NAME[:6]])


def _list_key(record: dict[str, Any]) -> str | None:
    lists = (key for key, value in record.items() if isinstance(value, list | dict | str))
    keys = [key for key in lists if is_list_word(key)]
    if len(filled := [key for key in keys if record[key]]) > 1 and "dependencies" not in keys:
        raise FormatError(f"the keys {shown(filled)} could each list the arcs; remove all but one")
    return "dependencies" if "dependencies" in keys else next(iter(filled or keys), None)


def _items(listed: Any, place: str) -> Iterator[tuple[Any, Any]]:
    if isinstance(listed, dict):
        yield from listed.items()
        return
    if isinstance(listed, str) and "," in listed:
        raise FormatError(f"{place}: {shown(listed)} looks like several names; make it a list")
    for item in [listed][: len(listed)] if isinstance(listed, str) else listed:
        name = _name_in(item, _ITEM_NAME) if isinstance(item, dict) else item
        if isinstance(name, bool) or not isinstance(name, str | int):
            raise FormatError(f"{place}: {shown(item)} names no node")
        yield str(name), item


def _name_in(record: Any, keys: tuple[str, ...]) -> str | None:
    if not isinstance(record, dict):
        return None
    # pipdeptree keeps a record's name one level down.
    own = record["package"] if isinstance(record.get("package"), dict) else record
    return next((str(own[key]) for key in keys if type(own.get(key)) in (str, int)), None)
