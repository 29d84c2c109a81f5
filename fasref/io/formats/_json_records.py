"""JSON in which each node's record lists what it depends on, as dependency tools print it.

Tools differ in which key names a record, and which names an item of its list. We take the usual
keys, unless another two make far more of the dependencies name a record.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, product, starmap
from typing import Any, NamedTuple

from fasref.tables._errors import FormatError, shown
from fasref.tables._options import Options
from fasref.tables._vocabulary import is_list_word, words_of

from ._builder import Builder

# The usual keys, in order of preference.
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
# The records on which other keys are tried.
_TRIAL_RECORDS = 2000


@dataclass
class Record:
    # Its key in a mapping, or else the value of its usual key.
    name: str | None
    fields: dict[str, Any]

    @cached_property
    def list_key(self) -> str | None:
        return _list_key(self.fields)

    @cached_property
    def items(self) -> list[tuple[str | None, Any]]:
        """Each dependency, with its name if that is a key or the item itself."""
        listed = self.fields[self.list_key] if self.list_key else []
        if isinstance(listed, str) and "," in listed:
            raise FormatError(
                f"{self.place}: {shown(listed)} looks like several names; make it a list"
            )
        if isinstance(listed, dict) and not all(isinstance(v, list) for v in listed.values()):
            return list(listed.items())
        if isinstance(listed, dict):
            # Lists under their kinds, as in {"nodes": [...], "macros": [...]}.
            listed = [*chain.from_iterable(listed.values())]
        items = [listed][: len(listed)] if isinstance(listed, str) else listed
        return [(str(item) if type(item) in (str, int) else None, item) for item in items]

    @property
    def place(self) -> str:
        return f"{self.list_key} of {shown(self.name)}"


class Naming(NamedTuple):
    """The key that names a record, and the one that names an item. None takes the usual."""

    own: str | None = None
    item: str | None = None

    def of_record(self, record: Record) -> str | None:
        return _name_in(record.fields, (self.own,)) or record.name if self.own else record.name

    def of_items(self, record: Record) -> list[str | None]:
        objects = [item for name, item in record.items if name is None]
        if not objects:
            return [name for name, _ in record.items]
        # A key that only some items have, such as cargo's "target", names none of them.
        shared = (key for key in _ITEM_NAME if all(_name_in(item, (key,)) for item in objects))
        keys = (self.item or next(shared, ""), *_ITEM_NAME)
        return [_name_in(item, keys) if name is None else name for name, item in record.items]


def records_in(data: Any) -> list[Record] | None:
    """For a list or a mapping of records, if any of them lists dependencies."""
    pairs = list(data.items()) if isinstance(data, dict) else [(None, item) for item in data]
    if isinstance(data, dict) and all(_lists_objects(value) for value in data.values()):
        # Each key lists its dependencies as objects.
        pairs = [(name, {"dependencies": value}) for name, value in pairs] * any(data.values())
    if not all(isinstance(fields, dict) or (name and fields is None) for name, fields in pairs):
        return None
    records = [Record(_name_in(f, _OWN_NAME) if n is None else n, f or {}) for n, f in pairs]
    if not any(record.list_key for record in records):
        return None
    return records if all(r.name is not None for r in records) or are_linked(records) else None


def _lists_objects(value: Any) -> bool:
    is_list = isinstance(value, list)
    return is_list and all(_name_in(item, _ITEM_NAME) and not _list_key(item) for item in value)


def are_linked(records: list[Record]) -> bool:
    """Whether a dependency names a record, or is one itself, so that there could be a cycle."""
    names = {record.name for record in records} - {None}
    is_plain = None not in (record.name for record in records)
    if is_plain and any(name in names and name != r.name for r in records for name, _ in r.items):
        return True
    is_tree = any(_list_key(item) for r in records for _, item in r.items if isinstance(item, dict))
    return is_tree or _best_naming(records)[1] > 0


def _best_naming(records: list[Record]) -> tuple[Naming, int]:
    """With the number of dependencies that then name another record."""
    trial = records[:: len(records) // _TRIAL_RECORDS + 1]

    def score(naming: Naming) -> int:
        names = [naming.of_record(record) for record in records]
        if naming.own and (None in names or len({*names}) < len(names)):
            return 0
        find = _finder(names)
        own = [naming.of_record(record) for record in trial]
        return sum(
            find(head, tail) not in (None, tail)
            for tail, record in zip(own, trial, strict=True)
            for head in naming.of_items(record)
        )

    usual = score(Naming()) if all(record.name is not None for record in records) else 0
    if 2 * usual >= sum(len(record.items) for record in trial):
        return Naming(), usual
    objects = [
        item for r in trial for name, item in r.items if name is None and isinstance(item, dict)
    ]
    own_keys, item_keys = (
        [None, *(key for key in (group[0] if group else ()) if _may_name(key, group))][:20]
        for group in (
            [record.fields for record in trial if record.fields.keys() - {record.list_key}],
            objects,
        )
    )
    scores = {naming: score(naming) for naming in starmap(Naming, product(own_keys, item_keys))}
    best = max(scores, key=scores.__getitem__)
    return (best, scores[best]) if scores[best] > 2 * usual else (Naming(), usual)


def _may_name(key: str, objects: list[dict[str, Any]]) -> bool:
    """Versions and other numbers with points would match by chance."""
    names = [_name_in(fields, (key,)) for fields in objects]
    return all(names) and not all(re.fullmatch(r"\W*\d+\.[\w.+-]*", name or "") for name in names)


def _finder(names: list[str | None]) -> Callable[[str | None, str | None], str | None]:
    """What finds the record that a dependency of some record names.

    Records may be named by where they are installed, as in `node_modules/a/node_modules/b`. A bare
    name then means the one in the nearest folder above, as in Node's own search.
    """
    known = {*names}
    tops = Counter(name.partition("/")[0] for name in names if name and "/" in name)
    # Such a folder is no record itself, and most records lie in it.
    folders = [top for top, count in tops.items() if top not in known and 3 * count >= len(names)]

    def find(name: str | None, owner: str | None) -> str | None:
        if name in known:
            return name
        # As in `numpy >=1.2`.
        if (bare := re.split(r" ?[<>=~!^]|[ ;\[]\W*\d", name or "")[0]) != name and bare in known:
            return bare
        for folder in folders:
            above = (owner or "").split("/")
            for depth in range(len(above), -1, -1):
                if (path := "/".join([*above[:depth], folder, name or ""])) in known:
                    return path
        return None

    return find


def add_records(built: Builder, records: list[Record], options: Options) -> None:
    """An item may be a record itself, as in the trees of npm and pipdeptree."""
    naming, matches = _best_naming(records)
    names = [naming.of_record(record) for record in records]
    # npm keeps a workspace under its own folder, and a link to that among the others.
    links = {r.name: r.fields.get("resolved") for r in records if r.fields.get("link") is True}
    find, used, unused, done = _finder(names), dict[str, None](), dict[str, None](), set()
    waiting = [*zip(names, records, strict=True)][::-1]
    while waiting:
        owner, record = waiting.pop()
        if owner in links:
            continue
        # npm's lock file keeps the project itself under an empty key.
        name = owner or _name_in(record.fields, _OWN_NAME) or ""
        built.nodes.setdefault(name, {})
        unused.update(dict.fromkeys(record.fields))
        used.update(dict.fromkeys(filter(None, [record.list_key])))
        for head, (_, item) in zip(naming.of_items(record), record.items, strict=True):
            if head is None:
                raise FormatError(f"{record.place}: {shown(item)} names no node")
            head = find(head, owner) or head
            head = target if isinstance(target := links.get(head), str) else head
            built.nodes.setdefault(head, {})
            if (name, head) not in done:
                done.add((name, head))
                built.edge(name, head, {}, f"the record {shown(name)}")
            if isinstance(item, dict) and _list_key(item):
                waiting.append((head, Record(head, item)))
    built.notes.append(f"arcs from each record to its {' and '.join(map(shown, used))}")
    built.notes += [f"records named by {shown(naming.own)}"] * bool(naming.own)
    left_out = [key for key in unused if key not in (*used, naming.own, *_OWN_NAME[:6])]
    built.leave_out("keys", left_out)
    for key in left_out:
        values = [
            record.fields[key]
            for record in records
            if isinstance(record.fields.get(key), list | dict)
        ]
        listed = (item for value in values for item in value if isinstance(item, str))
        if any(map(is_list_word, words_of(key))) and any(find(item, None) for item in listed):
            built.warnings.append(f"the key {shown(key)} names records too, but gives no arcs")
    if len(records) > 1 and done and not matches and options.format is None:
        _refuse_near_misses({tail for tail, _ in done}, {head for _, head in done})


def _refuse_near_misses(tails: set[str], heads: set[str]) -> None:
    """As `left@1.0` beside `left`, where the graph could have no cycle only for want of a match."""
    if not tails.isdisjoint(heads):
        return
    for short, long in (tails, heads), (heads, tails):
        for name in sorted(long):
            if found := short.intersection(re.split(r"[\s@#:/=<>~^()]+", name)):
                raise FormatError(
                    f"no dependency names a record, but {shown(name)} may mean "
                    f"{shown(min(found))}; give both the same names, or else format='json' "
                    "(--format json) reads it as it is"
                )


def _list_key(fields: dict[str, Any]) -> str | None:
    lists = (key for key, value in fields.items() if isinstance(value, list | dict | str))
    keys = [key for key in lists if is_list_word(key)]
    if len(filled := [key for key in keys if fields[key]]) > 1 and "dependencies" not in keys:
        raise FormatError(f"the keys {shown(filled)} could each list the arcs; remove all but one")
    return "dependencies" if "dependencies" in keys else next(iter(filled or keys), None)


def _name_in(fields: Any, keys: tuple[str, ...]) -> str | None:
    if not isinstance(fields, dict):
        return None
    # pipdeptree keeps a record's name one level down.
    own = fields["package"] if isinstance(fields.get("package"), dict) else fields
    return next((str(own[key]) for key in keys if type(own.get(key)) in (str, int)), None)
