"""Find the source files in a folder, and the name by which each is imported.

A name depends on what `sys.path` would hold, which no file says. The imports themselves tell it:
`lib/shop/cart.py` is `shop.cart` if that is how the code imports it.
"""

from __future__ import annotations

import os
import sys
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path
from typing import NamedTuple

from ._statements import Statement

Name = tuple[str, ...]

_NOT_SOURCE = ("__pycache__", "node_modules", "site-packages")
# Beside a project's settings, these hold copies of its source.
_BUILT = ("build", "dist")
PROJECT_FILES = ("pyproject.toml", "setup.py", "setup.cfg")


class Module(NamedTuple):
    """`root` is the folder on `sys.path` under which it lies."""

    name: Name
    root: Path


def source_files(folder: str) -> tuple[list[str], list[str]]:
    """The files, and the folders that could not be read or are links."""
    found, skipped, errors = list[str](), list[str](), list[OSError]()
    for parent, folders, files in os.walk(folder, onerror=errors.append):
        is_project = any(name in files for name in PROJECT_FILES)
        is_project &= "__init__.py" not in files
        folders[:] = sorted(
            name
            for name in folders
            if name[0] != "." and name not in _NOT_SOURCE
            if not (is_project and name in _BUILT) or Path(parent, name, "__init__.py").is_file()
            if not any(
                os.path.exists(os.path.join(parent, name, m)) for m in ("pyvenv.cfg", "conda-meta")
            )
        )
        skipped += [path for name in folders if os.path.islink(path := os.path.join(parent, name))]
        paths = (
            os.path.join(parent, name)
            for name in sorted(files)
            if name.endswith(".py") and name[0] != "."
        )
        found += [path for path in paths if os.path.isfile(path)]
    return found, skipped + [error.filename for error in errors]


def parts_of(file: Path) -> Name:
    """The path of the module that this file is, which for `__init__.py` is its folder."""
    return file.parent.parts if file.stem == "__init__" else (*file.parent.parts, file.stem)


def modules_of(folder: Path, files: Mapping[Path, Iterable[Statement]]) -> dict[Path, Module]:
    """The files of an anchor, which is a top package or a folder of loose files, share a root."""
    importers: defaultdict[Name, set[Path]] = defaultdict(set)
    for file, statements in files.items():
        for target in (t for found in statements if not found.level for t in found.targets):
            importers[name := tuple(target.split("."))].add(file.parent)
            importers[name[:-1]].add(file.parent)
    top_of = cache(_top_package)
    members: defaultdict[Path, list[Path]] = defaultdict(list)
    for file in files:
        members[top_of(file.parent) or file.parent].append(file)

    def is_used(root: Path, anchor: Path) -> bool:
        is_usual, is_package = root == _usual_root(folder, anchor), bool(top_of(anchor))
        # In a checkout `shop` that holds the package `shop`, that name says nothing.
        doubled = (anchor / anchor.name).is_dir() and root != anchor
        for file in members[anchor]:
            name = parts_of(file)[len(root.parts) :]
            if not name or name not in importers or (doubled and name == (anchor.name,)):
                continue
            if is_usual or (name[0] not in sys.stdlib_module_names and _is_shared(root)):
                return True
            # Else only what lies under this root can see it; a script, only its neighbours.
            users = (
                importers[name] & {root} if root == anchor and not is_package else importers[name]
            )
            if name[0] not in sys.stdlib_module_names and any(
                u.is_relative_to(root) for u in users
            ):
                return True
        return False

    roots = {}
    for anchor, group in members.items():
        # An `__init__.py` may be a stray one, unless its neighbours import relatively.
        is_real = top_of(anchor) and any(
            s.level for f in group if f.parent == anchor for s in files[f]
        )
        possible = [*anchor.parents[::-1], *[anchor] * (not is_real)]
        roots[anchor] = next((root for root in possible if is_used(root, anchor)), None)
    popular = [root for root, _ in Counter(filter(None, roots.values())).most_common()]
    modules: dict[Path, Module] = {}
    taken: set[Name] = {()}
    # Of two files with one name, a package goes first, as in Python. The other goes by its path.
    for anchor in sorted(members, key=lambda anchor: (roots[anchor] is None, not top_of(anchor))):
        root = roots[anchor] or _unused_root(folder, anchor, popular, files, members[anchor])
        group = sorted(members[anchor], key=lambda file: file.stem != "__init__")
        is_clash = any(
            parts_of(file)[len(root.parts) :] in taken
            for file in group
            if parts_of(file) != root.parts
        )
        for file in group:
            name = parts_of(file)[len((folder if is_clash else root).parts) :]
            name = name if name not in taken else (file.relative_to(folder).as_posix(),)
            modules[file] = Module(name, root)
            taken.add(name)
    return {file: modules[file] for file in files}


def _is_shared(root: Path) -> bool:
    """Whether code elsewhere is likely to have this folder on its path."""
    return root.name in ("lib", "python") or any((root / name).is_file() for name in PROJECT_FILES)


def _top_package(folder: Path) -> Path | None:
    """The outermost folder with an `__init__.py` from which this one can be reached by name."""
    top = None
    for parent in folder, *folder.parents:
        if (parent / "__init__.py").is_file():
            top = parent
        elif top and not any((above / "__init__.py").is_file() for above in parent.parents[:2]):
            break
        if not parent.name.isidentifier() or _is_source_root(parent.parent):
            break
    return top


def _is_source_root(folder: Path) -> bool:
    """A stray `__init__.py` does not make a project's `src` a package."""
    return folder.name == "src" and not (folder.parent / "__init__.py").is_file()


def _usual_root(folder: Path, anchor: Path) -> Path:
    is_package = (anchor / "__init__.py").is_file()
    for parent in [*[anchor] * (not is_package), *anchor.parents]:
        if not parent.is_relative_to(folder) or parent == folder:
            return parent
        if parent.name == "src" or not parent.name.isidentifier():
            return parent
    return folder


def _unused_root(
    folder: Path,
    anchor: Path,
    popular: list[Path],
    files: Mapping[Path, Iterable[Statement]],
    members: list[Path],
) -> Path:
    """For code that nothing imports by its full name."""
    usual = _usual_root(folder, anchor)
    if outer := next((root for root in popular if root in usual.parents and usual == folder), None):
        return outer
    # A relative import needs a package around it.
    is_relative = usual == anchor and any(s.level for file in members for s in files[file])
    return usual.parent if is_relative else usual


def matches(pattern: str, name: str, path: str = "") -> bool:
    """Whether a shell pattern fits some stretch of a dotted name, or of a file's path."""
    pattern = pattern.removeprefix("./").rstrip("/")
    return any(
        fnmatchcase(mark.join(parts[first:end]), pattern)
        for mark, parts in ((".", name.split(".")), ("/", path.split("/") if path else []))
        for first in range(len(parts))
        for end in range(first + 1, len(parts) + 1)
    )
