"""The imports and crashes that a project has accepted. It holds no lines and no cut."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from typing import Any, NamedTuple

from fasref.core._errors import FormatError

from ._crashes import Crash
from ._scan import Scope

FORMAT, VERSION = "fasref imports baseline", 2
# These decide what counts as an import, so a baseline only holds for its own.
_SETTINGS = ("type_checking", "functions")

# The importing module or group, and the imported one.
_Arc = tuple[str, ...]


class Baseline(NamedTuple):
    imports: Counter[_Arc]
    # The modules that fail when they are imported first. Version 1 does not know.
    crashes: set[str] | None

    def are_new(self, arcs: Iterable[_Arc]) -> list[bool]:
        """Of several imports between the same two modules, the later ones count as new."""
        left, found = self.imports.copy(), []
        for arc in arcs:
            left[arc] -= 1
            found.append(left[arc] < 0)
        return found

    def refused(self, crashes: Sequence[Crash], modules: Collection[str]) -> list[Crash]:
        """Version 1 refuses only the crash of a package that lies in no other of these modules."""
        if self.crashes is not None:
            return [crash for crash in crashes if crash.module not in self.crashes]
        packages = {name.rpartition(".")[0] for name in modules}
        return [
            c
            for c in crashes
            if c.module in packages and c.module.rpartition(".")[0] not in modules
        ]


def baseline_text(arcs: Iterable[_Arc], crashes: Sequence[Crash], scope: Scope) -> str:
    """One module a line, with a name for each of its statements, so that changes read well."""
    imported: dict[str, list[str]] = {}
    for module, name in sorted(arcs):
        imported.setdefault(module, []).append(name)
    head = {"format": FORMAT, "version": VERSION} | {key: getattr(scope, key) for key in _SETTINGS}
    head["depth"] = scope.depth
    lines = [f"{json.dumps(module)}: {json.dumps(names)}" for module, names in imported.items()]
    failing = ",\n".join(json.dumps(module) for module in sorted(crash.module for crash in crashes))
    imports = ",\n".join(lines)
    return f'{json.dumps(head)[:-1]}, "crashes": [\n{failing}\n], "imports": {{\n{imports}\n}}}}\n'


def baseline_in(text: str, scope: Scope) -> Baseline:
    try:
        data: Any = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise FormatError(f"this is no baseline: {error}") from None
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise FormatError("this is no baseline; --write-baseline makes one")
    if data.get("version") not in (1, VERSION):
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
    imports: Counter[_Arc] = Counter(
        (module, name) for module, names in listed.items() for name in names
    )
    if data["version"] == 1:
        return Baseline(imports, None)
    crashes = data.get("crashes")
    if not isinstance(crashes, list) or not all(isinstance(name, str) for name in crashes):
        raise FormatError('"crashes" must list the names of modules')
    return Baseline(imports, {*crashes})
