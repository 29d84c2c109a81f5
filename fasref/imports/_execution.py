"""Step through statements, for the names that they bind and the modules that they load."""

from __future__ import annotations

import ast
import builtins
import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from ._evaluation import Evaluation, parameters_of
from ._program import bindings_in, bound_by
from ._statements import is_lazy_mark, value_at_import
from ._values import (
    UNKNOWN,
    Class,
    Failure,
    Function,
    Namespace,
    Outside,
    Place,
    is_constant,
    operated,
    outside,
    truth_of,
)

# A loop over known values is played for each of them, if they are no more than this.
_LONGEST_LOOP = 100
_CATCHING_ALL = {"Exception", "BaseException"}


class Return(Exception):
    """Leaves a function, or the turn of a loop."""


class Execution(Evaluation):
    def run(self, statements: Sequence[ast.stmt]) -> None:
        state = self.replay.loading.get(self.module) if self.scope is None else None
        lazy_line = 0
        for node in statements:
            if state:
                state.line = node.lineno
            if is_lazy_mark(node):
                lazy_line = node.lineno
            elif isinstance(node, ast.Import | ast.ImportFrom) and (
                node.lineno == lazy_line or getattr(node, "is_lazy", False)
            ):
                for alias in node.names:
                    self.bind(bound_by(alias), UNKNOWN)
            elif step := _STEPS.get(type(node)):
                step(self, node)

    def maybe(self, statements: Sequence[ast.stmt]) -> None:
        if statements:
            with self.unsure():
                self.run(statements)

    def import_(self, node: ast.Import) -> None:
        for alias in node.names:
            module = self.load(0, alias.name, node.lineno)
            if alias.asname:
                self.bind(alias.asname, module or outside(alias.name))
            else:
                self.bind(
                    bound_by(alias),
                    self.module.resolve(0, bound_by(alias)) or outside(bound_by(alias)),
                )

    def import_from(self, node: ast.ImportFrom) -> None:
        module, place = (
            self.load(node.level, node.module, node.lineno),
            Place(self.module, node.lineno),
        )
        for alias in node.names:
            if not module:
                self.bind(bound_by(alias), outside(f"{'.' * node.level}{node.module}.{alias.name}"))
                continue
            with self.passing(place):
                is_star = alias.name == "*"
                found = (
                    self.replay.import_all(module, place)
                    if is_star
                    else {bound_by(alias): self.replay.import_from(module, alias.name, place)}
                )
            for name, value in found.items():
                self.bind(name, value)

    def function(self, node: ast.FunctionDef | ast.AsyncFunctionDef) -> None:
        decorators = [self.value(decorator) for decorator in node.decorator_list]
        arguments = node.args
        for default in filter(None, (*arguments.defaults, *arguments.kw_defaults)):
            self.value(default)
        if not self.module.has_lazy_annotations:
            for annotation in filter(
                None, (*(a.annotation for a in parameters_of(node)), node.returns)
            ):
                self.value(annotation)
        outer = self.scope
        while outer and outer.is_class:
            outer = outer.outer
        function = plain = Function(self.module, node, outer)
        for decorator, written in zip(decorators[::-1], node.decorator_list[::-1], strict=True):
            kind = decorator.name.rpartition(".")[2] if isinstance(decorator, Outside) else ""
            if kind in ("staticmethod", "classmethod", "property", "cached_property"):
                function = replace(function, kind=kind.removeprefix("cached_"))
            elif kind not in ("cache", "lru_cache", "wraps", "final", "override"):
                made = self.call(decorator, [function], {}, written.lineno)
                is_seen_through = made is function or (
                    isinstance(made, Function) and not self.replay.is_wary
                )
                function = made if is_seen_through else replace(function, is_wrapped=True)
        if self.scope and self.scope.is_class and self.replay.is_wary:
            self.replay.methods[node.name][self.module, node.lineno] = plain
        self.bind(node.name, function)

    def class_(self, node: ast.ClassDef) -> None:
        decorators = [self.value(decorator) for decorator in node.decorator_list]
        bases = [self.value(base) for base in node.bases]
        keywords = {keyword.arg: self.value(keyword.value) for keyword in node.keywords}
        inherited = (base.metaclass for base in bases if isinstance(base, Class) and base.metaclass)
        made = Class({}, bases, keywords.get("metaclass") or next(inherited, None))
        own = Namespace({"__class__": made}, self.scope)
        Execution(
            self.replay, self.module, Namespace(made.members, own, is_class=True), self.calls
        ).run(node.body)
        if isinstance(made.metaclass, Class):
            self.call(made.metaclass.member("__new__"), [made.metaclass], {}, node.lineno)
            self.call(made.metaclass.member("__init__"), [made], {}, node.lineno)
        self.call(made.member("__init_subclass__", 1), [made], {}, node.lineno)
        made.is_dataclass = Outside("dataclasses.dataclass") in decorators
        for decorator in decorators[::-1]:
            self.call(decorator, [made], {}, node.lineno)
        self.bind(node.name, made)

    def assign(self, node: ast.Assign) -> None:
        value = self.value(node.value)
        for target in node.targets:
            self.store(target, value)

    def annotated(self, node: ast.AnnAssign) -> None:
        if node.value:
            self.store(node.target, self.value(node.value))
        if not self.module.has_lazy_annotations and not (self.scope and self.scope.function):
            self.value(node.annotation)

    def augmented(self, node: ast.AugAssign) -> None:
        self.store(
            node.target, operated(type(node.op), self.value(node.target), self.value(node.value))
        )

    def if_(self, node: ast.If) -> None:
        holds = value_at_import(node.test, {"TYPE_CHECKING", "MYPY"}, False)
        holds = truth_of(self.value(node.test)) if holds is None else holds
        if holds is None:
            self.maybe(node.body)
            self.maybe(node.orelse)
        else:
            self.run(node.body if holds else node.orelse)

    def loop(self, node: ast.For | ast.AsyncFor | ast.While) -> None:
        values = self.value(node.test if isinstance(node, ast.While) else node.iter)
        is_known = (
            isinstance(values, tuple)
            and 0 < len(values) <= _LONGEST_LOOP
            and is_constant(tuple(values))
        )
        if is_known and isinstance(node, ast.For) and not self.depth and not _may_leave(node):
            for value in values:
                self.store(node.target, value)
                self.run(node.body)
        else:
            if not isinstance(node, ast.While):
                self.store(node.target, UNKNOWN)
            self.maybe(node.body)
        self.maybe(node.orelse)

    def match(self, node: ast.Match) -> None:
        self.value(node.subject)
        for case in node.cases:
            for name in bindings_in([case.pattern]):
                self.bind(name, UNKNOWN)
            self.maybe(case.body)

    def with_(self, node: ast.With | ast.AsyncWith) -> None:
        handlers = []
        for item in node.items:
            if item.optional_vars:
                self.store(item.optional_vars, UNKNOWN)
            self.value(manager := item.context_expr)
            # One that is given kinds of exceptions, as `suppress` is, catches them.
            for argument in manager.args if isinstance(manager, ast.Call) else ():
                if any(kind.endswith(("Error", "Exception")) for kind in _kinds_in(argument)):
                    handlers.append(ast.ExceptHandler(argument, None, []))
        self.guarded(node.body, handlers, [])

    def try_(self, node: ast.Try | ast.TryStar) -> None:
        self.guarded(node.body, node.handlers, node.orelse)
        self.run(node.finalbody)

    def guarded(
        self, body: list[ast.stmt], handlers: list[ast.ExceptHandler], orelse: list[ast.stmt]
    ) -> None:
        if not handlers:
            return self.run(body)
        replay = self.replay
        may_have_raised, depth = replay.may_have_raised, len(replay.chain)
        replay.guards += 1
        caught = None
        try:
            self.run(body)
        except Failure as failure:
            caught = failure
            del replay.chain[depth:]
        finally:
            replay.guards -= 1
            is_in_doubt, replay.may_have_raised = replay.may_have_raised, may_have_raised
        for name in filter(None, (handler.name for handler in handlers)):
            self.bind(name, UNKNOWN)
        if caught:
            handler = next((h for h in handlers if _catches(h, caught.kind)), None)
            if handler is None:
                raise caught
            try:
                return self.run(handler.body)
            except Failure as other:
                # A handler that raises anew hides the cause, but not the crash.
                raise (
                    other
                    if other.name or not caught.name
                    else caught
                    if not other.kind
                    else replace(caught, kind=other.kind)
                ) from None
        # Anything but an import may raise something that we do not see.
        if is_in_doubt or not all(isinstance(node, ast.Import | ast.ImportFrom) for node in body):
            for handler in handlers:
                self.maybe(handler.body)
            return self.maybe(orelse)
        return self.run(orelse)

    def raise_(self, node: ast.Raise) -> None:
        if not (self.doubt or self.replay.doubt or self.replay.is_wary):
            kinds = _kinds_in(node.exc.func if isinstance(node.exc, ast.Call) else node.exc)
            raise Failure(min(kinds, default=""))
        self.replay.may_have_raised |= self.replay.guards > 0

    def assert_(self, node: ast.Assert) -> None:
        if truth_of(self.value(node.test)) is False and not (
            self.replay.doubt or self.replay.is_wary
        ):
            raise Failure("AssertionError")

    def return_(self, node: ast.Return) -> None:
        self.returned.append(self.value(node.value) if node.value else None)
        if self.doubt == self.has_maybe_returned:
            raise Return
        if not self.has_maybe_returned:
            # The rest of the function may not run. The caller takes this doubt back.
            self.has_maybe_returned = True
            self.doubt += 1
            self.replay.doubt += 1

    def expression(self, node: ast.Expr) -> None:
        self.value(node.value)

    def run_function(self, function: Function, names: dict[str, Any]) -> Any:
        body = function.module.body_of(function.node)
        inner = Execution(
            self.replay,
            function.module,
            Namespace(names, function.outer, function),
            self.calls,
            self.depth + 1,
        )
        try:
            inner.run(body)
        except Return:
            pass
        finally:
            self.replay.doubt -= inner.has_maybe_returned
        return (
            inner.returned[0]
            if len(inner.returned) == 1 and (not inner.has_maybe_returned or self.replay.is_wary)
            else UNKNOWN
        )


def _may_leave(loop: ast.For) -> bool:
    return any(isinstance(node, ast.Break | ast.Continue) for node in ast.walk(loop))


def _kinds_in(node: ast.expr | None) -> set[str]:
    parts = node.elts if isinstance(node, ast.Tuple) else [node]
    return {getattr(part, "id", None) or getattr(part, "attr", "") for part in parts if part}


def _catches(handler: ast.ExceptHandler, kind: str) -> bool:
    """A kind that Python does not have may be a tuple of any others."""
    kinds = _kinds_in(handler.type) or _CATCHING_ALL
    is_open = not hasattr(builtins, kind) or any(
        not k.endswith(("Error", "Exception", "Warning", "Interrupt", "Exit")) for k in kinds
    )
    return is_open or bool(kinds & {kind, *_CATCHING_ALL})


_STEPS: dict[type, Callable[[Execution, Any], None]] = {
    ast.Import: Execution.import_,
    ast.ImportFrom: Execution.import_from,
    **dict.fromkeys((ast.FunctionDef, ast.AsyncFunctionDef), Execution.function),
    ast.ClassDef: Execution.class_,
    ast.Assign: Execution.assign,
    ast.AnnAssign: Execution.annotated,
    ast.AugAssign: Execution.augmented,
    ast.If: Execution.if_,
    **dict.fromkeys((ast.For, ast.AsyncFor, ast.While), Execution.loop),
    ast.Match: Execution.match,
    **dict.fromkeys((ast.With, ast.AsyncWith), Execution.with_),
    **dict.fromkeys((ast.Try, ast.TryStar), Execution.try_),
    ast.Raise: Execution.raise_,
    ast.Assert: Execution.assert_,
    ast.Return: Execution.return_,
    ast.Expr: Execution.expression,
}
if sys.version_info >= (3, 12):
    _STEPS[ast.TypeAlias] = lambda execution, node: execution.store(node.name, UNKNOWN)
