"""Where a module uses a name that it has imported, and so when it needs it."""

from __future__ import annotations

import ast
import re
from bisect import bisect_left
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeAlias

from ._evaluation import parameters_of
from ._program import Source, bindings_in
from ._statements import first_line_of, value_at_import

Def: TypeAlias = ast.FunctionDef | ast.AsyncFunctionDef

# A dataclass looks these up in the module, even if its annotations are only text.
DATACLASS_MARKS = ("ClassVar", "InitVar", "KW_ONLY")
_is_type = re.compile(r"[\w.]++(?:(?:\[|, | \| )[\w.]++\]*+)*+").fullmatch


@dataclass
class Uses:
    """Found by looking only at the code on lines that hold the name."""

    module: Source
    name: str
    # For `import a.b.c`, the whole path, and those of the other imports that bind `a`.
    path: str
    siblings: Collection[str]
    # The outermost functions that need it when they run.
    functions: list[Def] = field(default_factory=list)
    is_in_annotations: bool = False
    # Why the import cannot move, if it cannot.
    obstacle: str | None = None

    def find(self, most_functions: int) -> Uses:
        text, line, done = self.module.text, 1, 0
        self._lines = []
        for found in re.finditer(rf"{re.escape(self.name)}\b", text):
            line, done = line + text.count("\n", done, found.start()), found.start()
            self._lines.append(line)
        self._candidates: list[Def] = []
        assert self.module.tree is not None
        self._visit(self.module.tree.body, "used")
        for function in self._candidates:
            if len(self.functions) > most_functions:
                self.obstacle = self.obstacle or f"used in more than {most_functions} functions"
            if not self.obstacle:
                self._look_inside(function)
        return self

    def _is_mentioned(self, first: int, last: int) -> bool:
        at = bisect_left(self._lines, first)
        return at < len(self._lines) and self._lines[at] <= last

    def _visit(
        self, nodes: Iterable[ast.AST | None], role: str, function: Def | None = None
    ) -> None:
        """`role` says what a use here is: "annotation", or the words for an obstacle."""
        for node in nodes:
            if node is None or self.obstacle:
                continue
            if isinstance(node, ast.stmt) and not self._is_mentioned(
                first_line_of(node), last_line_of(node)
            ):
                continue
            visit = partial(self._visit, function=function)
            match node:
                case ast.Name() | ast.Attribute() if path := _dotted(node):
                    self._note(path, role, node.lineno, function)
                case ast.Expr(value=ast.Constant(value=str(text))):
                    self._note_docstring(text, node.lineno)
                case ast.Constant(value=str(text)) if re.search(rf"\b{self.name}\b", text):
                    self._note_string(text, role, node.lineno)
                case ast.FunctionDef() | ast.AsyncFunctionDef():
                    visit(node.decorator_list, "decorator")
                    visit([*node.args.defaults, *node.args.kw_defaults], "default value")
                    hints = [
                        *(parameter.annotation for parameter in parameters_of(node)),
                        node.returns,
                    ]
                    is_read = any(
                        "register" in ast.unparse(d) or "dispatch" in ast.unparse(d)
                        for d in node.decorator_list
                    )
                    self._visit_annotations(hints, is_read, function)
                    if function:
                        visit(node.body, role)
                    else:
                        self._candidates.append(node)
                case ast.ClassDef():
                    visit(node.decorator_list, "decorator")
                    visit([*node.bases, *node.keywords], "base class")
                    visit(node.body, "used")
                    # A class that binds the name reads it from the module, not from the function.
                    if function and self.name in bindings_in(node.body):
                        self.obstacle = f"bound again in the class at line {node.lineno}"
                case ast.AnnAssign():
                    visit([node.value], role)
                    self._visit_annotations([node.annotation], False, function)
                case ast.If() if value_at_import(node.test, {"TYPE_CHECKING"}, False) is False:
                    self.is_in_annotations = True
                    visit(node.orelse, role)
                case ast.Lambda():
                    visit(ast.iter_child_nodes(node), "used in a lambda")
                case ast.Global(names=names) | ast.Nonlocal(names=names) if self.name in names:
                    self.obstacle = f"bound again at line {node.lineno}"
                case _:
                    visit(ast.iter_child_nodes(node), role)

    def _visit_annotations(
        self, hints: list[ast.expr | None], is_read: bool, function: Def | None
    ) -> None:
        for hint in hints:
            is_lazy = self.module.has_lazy_annotations or isinstance(hint, ast.Constant)
            if is_read:
                self._visit([hint], "annotation that a decorator reads", function)
            else:
                self._visit(
                    [hint], "annotation" if is_lazy else "annotation that is evaluated", function
                )

    def _note(self, path: str, role: str, line: int, function: Def | None) -> None:
        if path.partition(".")[0] != self.name:
            return
        if not f"{path}.".startswith(f"{self.path}."):
            if not any(f"{path}.".startswith(f"{other}.") for other in self.siblings):
                self.obstacle = f"also gives {path}, at line {line}"
        elif role == "annotation" and path.rpartition(".")[2] in DATACLASS_MARKS:
            self.obstacle = f"annotation that a dataclass reads, at line {line}"
        elif role == "annotation":
            self.is_in_annotations = True
        elif not function:
            self.obstacle = f"{role} at line {line}"
        elif function not in self.functions:
            self.functions.append(function)

    def _note_string(self, text: str, role: str, line: int) -> None:
        """It may be a type's name, as in `cast("Cart", x)`, or code that is run later."""
        if "decorator reads" in role:
            self.obstacle = f"{role} at line {line}"
        elif role.startswith("annotation") or (_is_type(text) and "typing" in self.module.text):
            self.is_in_annotations = True
        if re.search(
            r"(?<![\w.])(?:eval|exec)\(|globals\(\)", self.module.text
        ) and not role.startswith("annotation"):
            self.obstacle = f"may be looked up by name, from line {line}"

    def _note_docstring(self, text: str, line: int) -> None:
        """A doctest sees the module's names."""
        examples = "\n".join(re.findall(r"^\s*(?:>>>|\.\.\.) .*", text, re.MULTILINE))
        is_used = re.search(rf"(?<![\w.]){self.name}\b", examples)
        if is_used and not re.search(
            rf"import\b(?:.*|\s*\([^)]*)\b{self.name}\b|import \*|\b{self.name} = ", examples
        ):
            self.obstacle = f"used by the doctest at line {line}"

    def _look_inside(self, function: Def) -> None:
        body = self.module.body_of(function)
        mentions = [s for s in body if self._is_mentioned(first_line_of(s), s.end_lineno or 0)]
        # Most names are only called or have an attribute read, which the text alone shows.
        text = "\n".join(self.module.lines[function.lineno - 1 : last_line_of(function)])
        may_be_bound = re.search(
            rf"\b{self.name}\b(?![(.])|(?:def|class|import) +{self.name}", text
        )
        is_own = bool(may_be_bound) and (
            any(p.arg == self.name for p in parameters_of(function))
            or self.name in bindings_in(mentions)
        )
        if not body or (is_own and self.name in self.module.set_by_functions):
            self.obstacle = f"bound again in {function.name}"
        elif not is_own:
            self._visit(mentions, "used", function)


def last_line_of(statement: ast.stmt) -> int:
    """In a skeleton, the body of the last function inside it may reach further than it seems."""
    inner: Any = statement
    while blocks := [
        b
        for name in ("body", "handlers", "orelse", "finalbody", "cases")
        if (b := getattr(inner, name, None))
    ]:
        inner = blocks[-1][-1]
    number = (
        getattr(getattr(inner, "value", None), "value", None) if isinstance(inner, ast.Expr) else 0
    )
    return max(statement.end_lineno or 0, number if isinstance(number, int) else 0)


def _dotted(node: ast.expr) -> str | None:
    if isinstance(node, ast.Attribute):
        return (owner := _dotted(node.value)) and f"{owner}.{node.attr}"
    return node.id if isinstance(node, ast.Name) else None
