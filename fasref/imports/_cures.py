"""How each import could go: by an edit that we can make, or else by hand."""

from __future__ import annotations

import ast
import os
import re
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, TypeAlias

from fasref.core._display import preview

from ._program import Program, Source, bound_by
from ._replay import Replay
from ._scan import Scan, Scope
from ._statements import Statement, first_line_of
from ._uses import DATACLASS_MARKS, Uses
from ._values import UNKNOWN, Function

# A cure by hand counts as this many edits. With far more, one import would go into dozens of
# functions, to spare a little thought.
MANUAL_WORK = 20
# Python calls other special methods for operators, so often that an import there would slow it.
_RARE_SPECIAL_METHODS = (
    "__init__",
    "__post_init__",
    "__repr__",
    "__str__",
    "__enter__",
    "__reduce__",
)
# Libraries that read annotations when the code runs.
_READS_ANNOTATIONS = re.compile(
    r"get_type_hints|eval_str ?= ?True|^\s*(?:from|import) "
    r"(?:pydantic|fastapi|typer|msgspec|beartype|typeguard|sqlalchemy|sqlmodel)\b",
    re.MULTILINE,
)

_DOTTED_STRING = re.compile(rb"""['"](\w++[.:][\w.:]++)['"]""")
_PLAIN_ASSIGNMENT = re.compile(r"\b(\w++) = (?:\w++\.)*+(\w++)\s*?$", re.MULTILINE)

ImportNode: TypeAlias = ast.Import | ast.ImportFrom


class Home(NamedTuple):
    """Where a name is defined, and its name there. `source` is None outside the program."""

    module: str
    name: str
    source: Source | None


@dataclass
class Cure:
    kind: str
    reason: str
    # What the edit needs: the statement, and by the place of each name in it, its uses or its home.
    node: ImportNode | None = None
    uses: dict[int, Uses] = field(default_factory=dict)
    homes: dict[int, Home] = field(default_factory=dict)

    @property
    def work(self) -> int:
        """In edits."""
        if self.kind == "manual":
            return MANUAL_WORK
        return max(len({function for own in self.uses.values() for function in own.functions}), 1)


def manual(reason: str) -> Cure:
    return Cure("manual", reason)


class Cures:
    """Each arc may have a `removal`, and a `redirect`, which leaves other arcs in its place."""

    def __init__(self, found: Scan, scope: Scope, program: Program, replay: Replay) -> None:
        self.found, self.scope, self.program, self.replay = found, scope, program, replay
        self.removals: dict[int, Cure] = {}
        self._owners: dict[tuple[str, str], set[str]] = {}
        self._redirects: dict[int, Cure | None] = {}

    def source(self, arc: int) -> Source | None:
        return self.program.source_of(self.found.imports[arc].path)

    def removal(self, arc: int) -> Cure:
        if arc not in self.removals:
            self.removals[arc] = self._removal(arc)
        return self.removals[arc]

    def redirect(self, arc: int) -> Cure | None:
        if arc not in self._redirects:
            self._redirects[arc] = self._redirect(arc)
        return self._redirects[arc]

    def forbid(self, arc: int, cure: Cure, reason: str) -> None:
        if cure.kind == "redirect":
            self._redirects[arc] = None
        else:
            self.removals[arc] = manual(reason)

    def _statement(self, arc: int) -> tuple[Source, ImportNode] | str:
        """The statement if it can be edited, and else the reason why not."""
        own, source = self.found.imports[arc], self.source(arc)
        if not source or not source.tree:
            return "its file does not parse, or is no module"
        node = source.top_imports.get(own.line)
        if node is None:
            return "under a condition, or in a function or a class"
        rest = source.lines[(node.end_lineno or 0) - 1].encode()[node.end_col_offset :].strip()
        if (
            own.column
            or rest[:1] not in (b"", b"#")
            or not source.lines[own.line - 1].startswith(("from", "import"))
        ):
            return "shares its line"
        if node.names[0].name == "*":
            return "re-export by `import *`"
        return source, node

    def _removal(self, arc: int) -> Cure:
        if isinstance(found := self._statement(arc), str):
            return manual(found)
        (source, node), uses = found, {}
        for place in self.found.imports[arc].places:
            alias = node.names[place]
            name = bound_by(alias)
            if _is_public(source, alias):
                return manual(f"re-export of {name}")
            if name.startswith("__") and not name.endswith("__"):
                return manual(f"{name} would get another name inside a class")
            if alias.name in DATACLASS_MARKS:
                return manual(f"{name} is read by dataclasses")
            others = [other for other in source.bindings.get(name, ()) if other is not node]
            paths = [
                a.name
                for other in (node, *others)
                if isinstance(other, ast.Import)
                for a in other.names
                if not a.asname and a is not alias
            ]
            is_dotted = isinstance(node, ast.Import) and not alias.asname and "." in alias.name
            if any(not is_dotted or not isinstance(other, ast.Import) for other in others):
                return manual(f"{name} is bound again at line {others[0].lineno}")  # type: ignore[attr-defined]
            own = uses[place] = Uses(source, name, alias.name if is_dotted else name, paths).find(
                MANUAL_WORK
            )
            if obstacle := own.obstacle or self._obstacle(source, own):
                return manual(f"{own.path}: {obstacle}")
        functions = [*dict.fromkeys(f.name for own in uses.values() for f in own.functions)]
        if not functions:
            return Cure("annotations", "used only in annotations", node, uses)
        return Cure("defer", f"used only in {preview(functions[:3], len(functions))}", node, uses)

    def _obstacle(self, source: Source, uses: Uses) -> str | None:
        if not uses.functions and not uses.is_in_annotations:
            return "unused, so perhaps a re-export or there for its side effect"
        if (uses.functions and self.scope.functions) or (
            uses.is_in_annotations and self.scope.type_checking
        ):
            return "would count wherever it moved"
        if uses.is_in_annotations and self._has_annotations_read(source):
            return "its annotations may be read when the code runs"
        if source.is_rewritten:
            return "its file is for a later Python"
        for function in uses.functions:
            name, body = function.name, source.body_of(function)
            if (source.file, function.lineno) in self.replay.called:
                return f"used in {name}, which runs during import"
            if name.startswith("__") and name.endswith("__") and name not in _RARE_SPECIAL_METHODS:
                return f"used in {name}, which an import would slow down"
            start = next((s for s in body if not is_docstring(s)), body[0])
            if source.lines[first_line_of(start) - 1][: start.col_offset].strip():
                return f"used in {name}, which has its body on one line"
            if "locals()" in "".join(source.lines[function.lineno : body[-1].end_lineno]):
                return f"used in {name}, which reads its own locals"
        return self._taken_from(source, uses.name)

    def _has_annotations_read(self, source: Source) -> bool:
        """By its own code, by a module that imports it, or by a decorator that it imports."""
        if _READS_ANNOTATIONS.search(source.text):
            return True
        files = {file for file, _ in self._importers.get(source.name.rpartition(".")[2], ())}
        names = self.replay.names_of(source)
        for decorator in re.findall(r"^\s*@(\w+)", source.text, re.MULTILINE):
            if isinstance(value := names.get(decorator), Function) and value.module.file:
                files.add(value.module.file)
        contents = map(self.program.content_of, files)
        return any(b"get_type_hints(" in text or b"eval_str=True" in text for text in contents)

    def _taken_from(self, source: Source, name: str) -> str | None:
        """Whether another file gets the name through this module, even in a test's mock."""
        own = source.name.rpartition(".")[2]
        for file, statement in self._importers.get(own, ()):
            other = self.program.source_of(file)
            is_here = any(
                target.rpartition(".")[2] in (name, "*")
                and (
                    not other or other.resolve(statement.level, target.rpartition(".")[0]) is source
                )
                for target in statement.targets
            )
            if is_here and (
                "__all__" not in source.bindings or not statement.targets[0].endswith("*")
            ):
                return f"re-export, to {other.name if other else os.path.basename(file)}"
            # Only a statement that ends in the module gives access to it.
            gives_module = any(target.rpartition(".")[2] == own for target in statement.targets)
            names = {own, *statement.aliases}
            if gives_module and file != source.file and self._reads_attribute(file, names, name):
                return f"used from outside, in {os.path.basename(file)}"
        files = [*self._paths_in_strings.get(f"{source.name}.{name}", ())]
        by_name = re.compile(rf"""{re.escape(source.name)}['"][)\]]\.{name}\b""".encode())
        for file in self._paths_in_strings.get(source.name, ()):
            files += [file] * bool(by_name.search(self.program.content_of(file)))
        return f"used from outside, in {os.path.basename(files[0])}" if files else None

    def _reads_attribute(self, file: str, module_names: set[str], name: str) -> bool:
        """As in `cart.name` and `patch.object(cart, "name")`, also after `other = cart`."""
        if (file, name) not in self._owners:
            content, owners = self.program.content_of(file), set()
            for mark in (f".{name}", f'"{name}"', f"'{name}'"):
                for before in content.split(mark.encode())[:-1]:
                    words = before[-80:].decode("utf-8", "replace")
                    owners.update(re.findall(r"(\w+),? *$", words))
            if owners:
                copies = _PLAIN_ASSIGNMENT.findall(content.decode("utf-8", "replace"))
                owners |= {value for target, value in copies if target in owners}
            self._owners[file, name] = owners
        return bool(self._owners[file, name] & module_names)

    @cached_property
    def _paths_in_strings(self) -> dict[str, dict[str, None]]:
        """As in `mock.patch("shop.cart.total")`, each with the files that have it."""
        found: dict[str, dict[str, None]] = defaultdict(dict)
        for file in self.program.modules:
            for path in _DOTTED_STRING.findall(self.program.content_of(file)):
                parts = path.decode().replace(":", ".").split(".")
                for end in range(2, len(parts) + 1):
                    found[".".join(parts[:end])][file] = None
        return found

    @cached_property
    def _importers(self) -> dict[str, list[tuple[str, Statement]]]:
        """By a module's last name, the statements that may import it or from it."""
        found = defaultdict(list)
        for file in self.program.modules:
            folder = os.path.basename(os.path.dirname(file))
            for statement in self.program.outline_of(file).statements:
                words = {word for target in statement.targets for word in target.split(".")[-2:]}
                for word in words | ({folder} if statement.level else set()):
                    found[word].append((file, statement))
        return found

    def _redirect(self, arc: int) -> Cure | None:
        found = self._statement(arc)
        if isinstance(found, str) or not isinstance(node := found[1], ast.ImportFrom):
            return None
        if not (first := found[0].resolve(node.level, node.module)):
            return None
        homes = {
            place: self._home_of(first, node.names[place].name)
            for place in self.found.imports[arc].places
        }
        if any(home.source in (first, found[0]) for home in homes.values()):
            return None
        modules = [*dict.fromkeys(home.module for home in homes.values())]
        return Cure(
            "redirect", f"defined in {preview(modules[:3], len(modules))}", node, homes=homes
        )

    def _home_of(self, source: Source, name: str) -> Home:
        """Follow the name for as long as a module does nothing but hand it on."""
        for _ in range(MANUAL_WORK):
            binders = source.bindings.get(name) or [
                star
                for star in source.bindings.get("*", ())
                if isinstance(star, ast.ImportFrom)
                and self._gives(source.resolve(star.level, star.module), name)
            ]
            node = binders[0] if len(binders) == 1 else None
            if (
                not isinstance(node, ast.ImportFrom)
                or node.lineno not in source.top_imports
                or name in source.set_by_functions
            ):
                break
            inner = next((alias.name for alias in node.names if bound_by(alias) == name), name)
            # A later `import *` may bind the name again.
            stars = source.bindings.get("*", ()) if name in source.bindings else ()
            if any(isinstance(star, ast.stmt) and star.lineno > node.lineno for star in stars):
                break
            if not (above := source.resolve(node.level, node.module)):
                return (
                    Home(source.name, name, source)
                    if node.level
                    else Home(node.module or "", inner, None)
                )
            if above is source or (above.child(inner) and inner not in above.bindings):
                break
            source, name = above, inner
        return Home(source.name, name, source)

    def _gives(self, source: Source | None, name: str) -> bool:
        """Whether `import *` from it could bind the name."""
        if not source or not source.tree:
            return True
        listed = self.replay.names_of(source).get("__all__")
        return (
            name in listed
            if isinstance(listed, tuple) and UNKNOWN not in listed
            else source.will_bind(name)
        )


def _is_public(source: Source, alias: ast.alias) -> bool:
    name = bound_by(alias)
    is_listed = "__all__" in source.bindings and re.search(
        rf"""__all__[^()\[\]]*[(\[][^)\]]*['"]{name}['"]""", source.text
    )
    return bool(is_listed) or alias.asname == alias.name or (source.is_package and name[0] != "_")


def is_docstring(statement: ast.stmt) -> bool:
    return isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)
