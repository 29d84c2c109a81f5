"""The modules that an import can reach, found on disk as Python would find them."""

from __future__ import annotations

import ast
import math
import os
import re
import sys
from collections import defaultdict
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cache, cached_property
from typing import Any

from ._files import Files
from ._modules import Module
from ._statements import Outline, source_of
from ._syntax import parsed

_COMPILED = (".so", ".pyd", ".pyx", ".pyc")


class Source:
    """A module or a package. One that is compiled, or is just a folder, has no file."""

    def __init__(
        self, program: Program, path: str, parent: Source | None, file: str | None
    ) -> None:
        self.program, self.path, self.parent, self.file = program, path, parent, file
        own = os.path.basename(path)
        self.name: str = f"{parent.name}.{own}" if parent else own
        self.root: str = parent.root if parent else os.path.dirname(path)
        self.lineage: tuple[Source, ...] = (*parent.lineage, self) if parent else (self,)
        # Sets of modules are integers, with a bit for each.
        self.bit = 1 << len(program.sources)

    @cached_property
    def _bodies(self) -> dict[int, list[ast.stmt]]:
        return {}

    @cached_property
    def is_package(self) -> bool:
        return self.file == os.path.join(self.path, "__init__.py") or (
            not self.file and os.path.isdir(self.path)
        )

    def child(self, name: str) -> Source | None:
        return self.program.find(self.path, name, self) if self.is_package else None

    @cached_property
    def text(self) -> str:
        return source_of(self.program.content_of(self.file)) if self.file else ""

    @cached_property
    def tree(self) -> ast.Module | None:
        """Without the bodies of functions. None if it cannot be known."""
        if not self.file:
            return (
                ast.Module([], [])
                if self.is_package and "__init__" not in self.program.listing(self.path)
                else None
            )
        outline = self.program.outline_of(self.file)
        try:
            return None if outline.error else parsed(outline.skeleton)[0]
        except SyntaxError:
            return None

    @cached_property
    def lines(self) -> list[str]:
        return self.text.split("\n")

    def body_of(self, function: ast.FunctionDef | ast.AsyncFunctionDef) -> list[ast.stmt]:
        match function.body:
            case [ast.Expr(value=ast.Constant(value=int(last)), lineno=first)] if (
                first > function.lineno
            ):
                if first not in self._bodies:
                    lines = self.lines[first - 1 : last]
                    self._bodies[first] = []
                    with suppress(SyntaxError):
                        tree = parsed("\n" * (first - 2) + "async def _():\n" + "\n".join(lines))[0]
                        self._bodies[first] = tree.body[0].body  # type: ignore[attr-defined]
                return self._bodies[first]
        return function.body

    @cached_property
    def top_imports(self) -> dict[int, ast.Import | ast.ImportFrom]:
        """By line, the import statements that are under no condition."""
        nodes = self.tree.body if self.tree else []
        return {
            node.lineno: node for node in nodes if isinstance(node, ast.Import | ast.ImportFrom)
        }

    @cached_property
    def is_rewritten(self) -> bool:
        """Whether it is in a newer syntax, so that `tree` lacks some of what it says."""
        return bool(self.file) and self.program.outline_of(self.file or "").is_rewritten

    @cached_property
    def set_by_functions(self) -> set[str]:
        found = (
            re.findall(r"^[ \t]+global[ \t]([\w, \t]+)", self.text, re.M)
            if "global " in self.text
            else ()
        )
        return {*re.findall(r"\w+", " ".join(found))}

    @cached_property
    def first_dynamic_line(self) -> float:
        """From here on, the module may have names that no statement shows."""
        found = re.search(
            r"\b(?:globals|locals|vars)\(\)|\bexec\(|\bsys\.modules\[__name__\]|\bglobal_enum\b",
            self.text,
        )
        return self.text.count("\n", 0, found.start()) + 1 if found else math.inf

    @cached_property
    def has_lazy_annotations(self) -> bool:
        statements = self.tree.body[:5] if self.tree else ()
        futures = [
            s for s in statements if isinstance(s, ast.ImportFrom) and s.module == "__future__"
        ]
        return sys.version_info >= (3, 14) or any(
            a.name == "annotations" for s in futures for a in s.names
        )

    @cached_property
    def bindings(self) -> dict[str, list[ast.AST]]:
        """For each name, what binds it outside functions and classes. "*" is a name here."""
        return bindings_in(self.tree.body if self.tree else [])

    def will_bind(self, name: str, seen: int = 0) -> bool:
        """Whether a statement binds the name, perhaps through `import *`."""
        if name in self.bindings:
            return True
        stars = (
            self.resolve(s.level, s.module)
            for s in self.bindings.get("*", ())
            if isinstance(s, ast.ImportFrom)
        )
        seen |= self.bit
        return any(
            other and not other.bit & seen and other.will_bind(name, seen) for other in stars
        )

    def resolve(self, level: int, dotted: str | None) -> Source | None:
        """The module that an import in this one names. None if it lies outside the program."""
        names = dotted.split(".") if dotted else []
        if level:
            packages = self.lineage if self.is_package else self.lineage[:-1]
            found = packages[-level] if level <= len(packages) else None
        else:
            found = self.program.top(names.pop(0), self.root) if names else None
        for name in names:
            found = found and found.child(name)
        return found


_CACHED = [name for name, member in vars(Source).items() if isinstance(member, cached_property)]


class Program:
    def __init__(self, modules: Mapping[str, Module], files: Files) -> None:
        self.modules, self.files = modules, files
        self.sources: dict[str, Source | None] = {}
        self.roots = {module.name[0]: str(module.root) for module in modules.values()}
        self.listing = cache(_listing)
        self.top, self.source_of = cache(self._top), cache(self._source_of)
        # Contents that stand in for those on disk.
        self.patched: dict[str, bytes] = {}
        self._known: dict[tuple[Source, bytes | None], dict[str, Any]] = {}

    def content_of(self, file: str) -> bytes:
        return self.patched[file] if file in self.patched else self.files.content_of(file)

    def outline_of(self, file: str) -> Outline:
        return self.files.outline_of(self.content_of(file))

    def patch(self, contents: dict[str, bytes]) -> None:
        """Let these contents stand for their files, in place of any that did before."""
        changed = {file for file, _ in self.patched.items() ^ contents.items()}
        before, self.patched = self.patched, contents
        for source in filter(None, self.sources.values()):
            if source.file in changed:
                # What was worked out for each content is kept, since cures point into its tree.
                known = {name: vars(source).pop(name) for name in _CACHED if name in vars(source)}
                self._known[source, before.get(source.file)] = known
                vars(source).update(self._known.get((source, contents.get(source.file)), {}))

    def _source_of(self, file: str) -> Source | None:
        """None if no import could name the file."""
        root, found = str(self.modules[file].root), None
        names = file[len(root) : -len(".py")].strip(os.sep).split(os.sep)
        for name in names[: -1 if names[-1] == "__init__" else None]:
            if not (found := found.child(name) if found else self.find(root, name, None)):
                break
        return found if found and found.file == file else None

    def _top(self, name: str, root: str) -> Source | None:
        if name in sys.builtin_module_names or (
            name in sys.stdlib_module_names and name not in self.roots
        ):
            return None
        own = self.find(root, name, None) if name in self.roots else None
        return own or (self.find(self.roots[name], name, None) if name in self.roots else None)

    def find(self, folder: str, name: str, parent: Source | None) -> Source | None:
        if not (suffixes := self.listing(folder).get(name)):
            return None
        path = os.path.join(folder, name)
        if (key := f"{parent and parent.root}:{path}") not in self.sources:
            inside = self.listing(path).get("__init__", ()) if "" in suffixes else ()
            file = os.path.join(path, "__init__.py") if ".py" in inside else None
            file = file or (path + ".py" if ".py" in suffixes and not inside else None)
            is_module = file or os.path.isdir(path) or not suffixes.isdisjoint(_COMPILED)
            self.sources[key] = Source(self, path, parent, file) if is_module else None
        return self.sources[key]


def _listing(folder: str) -> dict[str, set[str]]:
    """For each name in the folder, the suffixes that it has."""
    found = defaultdict(set)
    with suppress(OSError):
        for entry in os.listdir(folder):
            stem, dot, rest = entry.partition(".")
            suffix = dot + rest.rpartition(".")[2]
            if suffix != ".py" or rest == "py":
                found[stem].add(suffix)
    return dict(found)


def bindings_in(statements: Iterable[ast.AST]) -> dict[str, list[ast.AST]]:
    """What binds or deletes each name in one scope."""
    found: defaultdict[str, list[ast.AST]] = defaultdict(list)
    waiting = list(statements)
    while waiting:
        match node := waiting.pop():
            case ast.Import(names=names) | ast.ImportFrom(names=names):
                for alias in names:
                    found[bound_by(alias)].append(node)
            case (
                ast.FunctionDef(name=name)
                | ast.AsyncFunctionDef(name=name)
                | ast.ClassDef(name=name)
            ):
                found[name].append(node)
            case ast.Name(id=name, ctx=ast.Store() | ast.Del()):
                found[name].append(node)
            case ast.AnnAssign(value=None) | ast.Lambda() | ast.Constant() | ast.Name():
                pass
            case ast.comprehension(iter=values):
                waiting.append(values)
            case _:
                captured = getattr(node, "name", None) or getattr(node, "rest", None)
                if isinstance(captured, str):
                    found[captured].append(node)
                waiting += ast.iter_child_nodes(node)
    return dict(found)


def bound_by(alias: ast.alias) -> str:
    return alias.asname or alias.name.partition(".")[0]
