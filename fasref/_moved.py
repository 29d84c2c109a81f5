"""The private paths that pickles of format 1 name, and where each name lives today."""

import pkgutil
import sys
from functools import partial
from types import ModuleType
from typing import Any

# A module of that time, and the one that now holds its names.
_MOVED = {
    "_digraph": "core._digraph",
    "_inputs": "core.inputs._parts",
    "_kernels": "results._upward",
    "_labels": "core._labels",
    "bipartite": "core._bipartite",
    "clustering.results": "results._clustering",
    "errors": "core._errors",
    "graph": "core._graph",
    "randomization": None,
    "randomization._inputs": "core.inputs._tables",
    "randomization._rows": "core._rows",
    "randomization._settings": "core._variants",
    "randomization.results": "results._null_models",
}
_RENAMED = {"Kernels": "kernels_of", "Table": "Incidence"}


def _find(home: str | None, name: str) -> Any:
    if not home or name.startswith("__"):
        raise AttributeError(name)
    return pkgutil.resolve_name(f"fasref.{home}:{_RENAMED.get(name, name)}")


for _path, _home in _MOVED.items():
    sys.modules[f"fasref.{_path}"] = _module = ModuleType(f"fasref.{_path}")
    vars(_module)["__getattr__"] = partial(_find, _home)
