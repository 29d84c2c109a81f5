"""Which files an import statement leads to."""

from __future__ import annotations

import os
import sys
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from ._modules import Module, Name, parts_of
from ._statements import Statement

_COMPILED = (".so", ".pyd", ".pyx")


class Resolver:
    def __init__(self, modules: Mapping[Path, Module]) -> None:
        self.modules = modules
        self.by_name = {module.name: file for file, module in modules.items()}
        # A package goes before a module of its name.
        self.by_path = {parts_of(f): f for f in sorted(modules, key=lambda f: f.stem == "__init__")}
        self.folders = {path[:end] for path in self.by_path for end in range(len(path))}
        self.compiled_in = cache(_compiled_in)

    def targets(self, file: Path, statement: Statement) -> dict[Path, list[int]]:
        """For each file, the places in the statement of the names that lead to it."""
        found: dict[Path, list[int]] = {}
        for place, name in enumerate(statement.targets):
            if (
                target := self._target(file, statement.level, tuple(name.split(".")))
            ) and target is not file:
                found.setdefault(target, []).append(place)
        return found

    def _target(self, file: Path, level: int, name: Name) -> Path | None:
        """`name` is a module, or else something in one. The file's own root is searched first."""
        if not level and name[0] in sys.builtin_module_names:
            return None
        own = file.parts[:-1]
        base = own[: max(len(own) - level + 1, 0)] if level else self.modules[file].root.parts
        path = (*base, *name)
        if module := self.by_path.get(path):
            return module
        if (level or name[1:]) and (outer := self.by_path.get(path[:-1])):
            # A module without source needs nothing from a package that is being imported anyway.
            is_module = path in self.folders or name[-1] in self.compiled_in(path[:-1])
            return None if is_module and own[: len(path) - 1] == path[:-1] else outer
        return None if level else self.by_name.get(name) or self.by_name.get(name[:-1])


def _compiled_in(folder: Name) -> set[str]:
    try:
        files = os.listdir(os.path.join(*folder))
    except OSError:
        return set()
    return {file.partition(".")[0] for file in files if file.endswith(_COMPILED)}
