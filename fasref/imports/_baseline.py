"""The stored list of the imports that a project has accepted. It holds no lines and no cut."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterable
from typing import Any

from fasref.core._errors import FormatError

from ._scan import Scope

FORMAT, VERSION = "fasref imports baseline", 1
# These decide what counts as an import, so a baseline only holds for its own.
_SETTINGS = ("type_checking", "functions")

# The importing module or group, and the imported one.
_Arc = tuple[str, ...]


def baseline_text(arcs: Iterable[_Arc], scope: Scope) -> str:
    """One module a line, with a name for each of its statements, so that changes read well."""
    imported: dict[str, list[str]] = {}
    for module, name in sorted(arcs):
        imported.setdefault(module, []).append(name)
    head = {"format": FORMAT, "version": VERSION} | {key: getattr(scope, key) for key in _SETTINGS}
    head["depth"] = scope.depth
    lines = [f"{json.dumps(module)}: {json.dumps(names)}" for module, names in imported.items()]
    return json.dumps(head)[:-1] + ', "imports": {\n' + ",\n".join(lines) + "\n}}\n"


def are_new(arcs: Iterable[_Arc], text: str, scope: Scope) -> list[bool]:
    """Of several imports between the same two modules, the later ones count as new."""
    accepted, found = _accepted(text, scope), []
    for arc in arcs:
        accepted[arc] -= 1
        found.append(accepted[arc] < 0)
    return found


def _accepted(text: str, scope: Scope) -> Counter[_Arc]:
    try:
        data: Any = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise FormatError(f"this is no baseline: {error}") from None
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise FormatError("this is no baseline; --write-baseline makes one")
    if data.get("version") != VERSION:
        raise FormatError(
            f"this baseline has the version {data.get('version')!r}, from a later fasref"
        )
    for key in (*_SETTINGS, "depth"):
        if data.get(key) != getattr(scope, key):
            raise FormatError(
                f"this baseline was written with {key.replace('_', '-')} = {data.get(key)}; "
                "use the same, or write it anew"
            )
    listed = data.get("imports")
    if not isinstance(listed, dict) or not all(
        isinstance(names, list) and all(isinstance(name, str) for name in names)
        for names in listed.values()
    ):
        raise FormatError('"imports" must list names for each module')
    return Counter((module, name) for module, names in listed.items() for name in names)
