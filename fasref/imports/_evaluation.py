"""Work expressions out as far as they can be known, and follow the calls in them."""

from __future__ import annotations

import ast
import builtins
import importlib.util
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import dataclass, field, replace
from functools import partial, reduce
from typing import TYPE_CHECKING, Any

from ._program import Source, bindings_in
from ._values import (
    UNKNOWN,
    Class,
    Function,
    Instance,
    Listed,
    Namespace,
    Outside,
    Place,
    is_constant,
    operated,
    outside,
    truth_of,
)

if TYPE_CHECKING:
    from ._replay import Replay

# Calls are followed this deep, or the second number in a wary replay.
_DEEPEST_CALL = 6
_DEEPEST_WARY_CALL = 25
# Distinct calls that one module's import follows. Tables that are built by calls have many more.
_MOST_CALLS = 150
# The same for a whole import in a wary replay.
_MOST_WARY_CALLS = 30_000
# A wary replay tries each method of the right name on an unknown object, if they are this few.
_MOST_METHODS_TRIED = 3
# A method that these have is most likely theirs.
_USUAL = (dict, list, set, str)
_METHOD_OF = {
    ast.Add: "add",
    ast.Sub: "sub",
    ast.Mult: "mul",
    ast.Div: "truediv",
    ast.Pow: "pow",
    ast.BitOr: "or",
    ast.BitAnd: "and",
}


@dataclass(eq=False)
class Evaluation:
    """One running body: of a module, a class or a function."""

    replay: Replay
    module: Source
    scope: Namespace | None = None
    # What the calls of this module's import have returned. Each is played only once.
    calls: dict[Any, Any] = field(default_factory=dict)
    depth: int = 0
    # Above 0 where this body's own conditions leave open whether the code runs.
    doubt: int = 0
    has_maybe_returned: bool = False
    returned: list[Any] = field(default_factory=list)

    def run_function(self, function: Function, names: dict[str, Any]) -> Any:
        raise NotImplementedError

    @contextmanager
    def unsure(self) -> Iterator[None]:
        self.doubt += 1
        self.replay.doubt += 1
        try:
            yield
        finally:
            self.doubt -= 1
            self.replay.doubt -= 1

    @contextmanager
    def passing(self, place: Place) -> Iterator[None]:
        self.replay.chain.append(place)
        yield
        self.replay.chain.pop()

    def load(self, level: int, dotted: str | None, line: int) -> Source | None:
        replay, module = self.replay, self.module.resolve(level, dotted)
        known, parts = module, (dotted or "").split(".")
        # Even if the module is not there, its packages are loaded first.
        while not known and len(parts) > (not level) and parts[0]:
            parts.pop()
            known = self.module.resolve(level, ".".join(parts))
            parts = parts or [""]
        if known:
            replay.chain.append(Place(self.module, line))
            replay.load(known)
            replay.chain.pop()
        if not module or module.tree is None:
            replay.may_have_raised |= replay.guards > 0 and not _is_always_there(dotted or "")
        return module

    def bind(self, name: str, value: Any) -> None:
        is_global = self.scope is None or (
            name in self.module.set_by_functions and self.scope.function
        )
        names = (
            self.replay.names_of(self.module) if is_global or not self.scope else self.scope.names
        )
        if isinstance(value, str | int | tuple | None):
            may_change = self.doubt or (is_global and name in self.module.set_by_functions)
            value = UNKNOWN if may_change else value
        elif self.doubt and name in names and names[name] != value and not self.replay.is_wary:
            value = UNKNOWN
        names[name] = value

    def store(self, target: ast.expr, value: Any) -> None:
        match target:
            case ast.Name(id=name):
                self.bind(name, value)
            case ast.Attribute(value=owner, attr=name):
                self._set_attribute(self.value(owner), name, value)
            case ast.Tuple(elts=parts) | ast.List(elts=parts):
                for part in parts:
                    self.store(part, UNKNOWN)
            case ast.Starred(value=inner):
                self.store(inner, UNKNOWN)
            case ast.Subscript(value=owner, slice=key):
                module = self.value(key)
                if self.value(owner) == Outside("sys.modules") and isinstance(module, str):
                    self._set_attribute(self.module.resolve(0, module), "*", UNKNOWN)

    def _set_attribute(self, owner: Any, name: Any, value: Any) -> None:
        if isinstance(owner, Source):
            self.replay.names_of(owner)[name if isinstance(name, str) else "*"] = UNKNOWN
        elif isinstance(owner, Class) and isinstance(name, str):
            owner.members[name] = value if isinstance(value, Function | Class) else UNKNOWN

    def value(self, node: ast.AST) -> Any:
        if self.depth and self.replay.doubt and not self.replay.is_wary:
            # In a function's code that may not run, only import statements could matter.
            return UNKNOWN
        if step := _STEPS.get(type(node)):
            return step(self, node)
        for child in (
            (*node.keys, *node.values) if isinstance(node, ast.Dict) else ast.iter_child_nodes(node)
        ):
            if child:
                self.value(child)
        return UNKNOWN

    def constant(self, node: ast.Constant) -> Any:
        return node.value if isinstance(node.value, str | int | None) else UNKNOWN

    def name(self, node: ast.Name) -> Any:
        name, scope = node.id, self.scope
        while scope:
            if name in scope.names:
                return scope.names[name]
            scope = scope.outer
        if name in (names := self.replay.names_of(self.module)):
            return names[name]
        if hasattr(builtins, name):
            return Outside(f"builtins.{name}")
        scope = self.scope
        while scope:
            # A function's own name may be bound in a branch that was not played.
            if scope.function and name in bindings_in(self.module.body_of(scope.function.node)):
                return UNKNOWN
            scope = scope.outer
        return self.replay.missing(self.module, name, "NameError", Place(self.module, node.lineno))

    def attribute(self, node: ast.Attribute) -> Any:
        return self.member(self.value(node.value), node.attr, node.lineno)

    def member(self, owner: Any, name: str, line: int) -> Any:
        if isinstance(owner, Source):
            return self.replay.attribute(owner, name, Place(self.module, line))
        if isinstance(owner, Outside):
            return outside(f"{owner.name}.{name}")
        found: Any = UNKNOWN
        if isinstance(owner, Class | Instance):
            kind, after = (owner, 0) if isinstance(owner, Class) else (owner.kind, owner.after)
            found = kind.member(name, after)
            if isinstance(found, Function) and found.kind == "classmethod":
                return replace(found, bound=(kind,))
            if isinstance(found, Function) and isinstance(owner, Instance) and name != "__new__":
                found = (
                    found
                    if found.kind == "staticmethod"
                    else replace(found, bound=(Instance(kind),))
                )
                return self.call(found, [], {}, line) if found.kind == "property" else found
        if found is UNKNOWN and self.replay.is_wary and not self.replay.is_guessing:
            self._guess(name, line)
        return found

    def _guess(self, name: str, line: int) -> None:
        """An unknown object may be of any loaded class. One guess does not lead to another."""
        replay = self.replay
        known = replay.methods.get(name, {}).values()
        methods = [
            method for method in known if method.module.bit & (replay.loaded | replay.partial)
        ]
        if len(methods) <= _MOST_METHODS_TRIED and not any(hasattr(kind, name) for kind in _USUAL):
            replay.is_guessing = True
            for method in methods:
                self.call(method, [], {}, line)
            replay.is_guessing = False

    def called(self, node: ast.Call) -> Any:
        owner = self.value(node.func.value) if isinstance(node.func, ast.Attribute) else None
        method = node.func.attr if isinstance(node.func, ast.Attribute) else None
        callee = self.member(owner, method, node.func.lineno) if method else self.value(node.func)
        arguments = [self.value(argument) for argument in node.args]
        keywords = {keyword.arg: self.value(keyword.value) for keyword in node.keywords}
        if starred := [
            n for n, argument in enumerate(node.args) if isinstance(argument, ast.Starred)
        ]:
            del arguments[starred[0] :]
        if (
            method
            and isinstance(owner, Listed)
            and isinstance(listed := getattr(node.func, "value", None), ast.Name)
        ):
            added = {"append": tuple(arguments), "extend": (*arguments, UNKNOWN)[0]}.get(method)
            self.bind(listed.id, operated(ast.Add, owner, added))
        if (
            method == "startswith"
            and isinstance(owner, str)
            and arguments
            and is_constant(arguments[0])
        ):
            with suppress(TypeError):
                return owner.startswith(arguments[0])
        return self.call(callee, arguments, keywords, node.lineno)

    def call(self, callee: Any, arguments: list[Any], keywords: dict[Any, Any], line: int) -> Any:
        if isinstance(callee, Function):
            return self._call_function(callee, arguments, keywords, line)
        if isinstance(callee, Outside):
            return self._call_outside(callee.name, arguments, keywords, line)
        if isinstance(callee, Instance):
            return self.call(self.member(callee, "__call__", line), arguments, keywords, line)
        if not isinstance(callee, Class):
            return UNKNOWN
        # A `__new__` or a metaclass of its own may return anything.
        creator = callee.member("__new__")
        self.call(creator, [callee, *arguments], keywords, line)
        is_plain = creator is UNKNOWN and not (
            isinstance(callee.metaclass, Class) and "__call__" in callee.metaclass.members
        )
        with nullcontext() if is_plain else self.replay.unsure():
            self.call(callee.member("__init__"), [Instance(callee), *arguments], keywords, line)
            if callee.is_dataclass and "__init__" not in callee.members:
                self.call(callee.member("__post_init__"), [Instance(callee)], {}, line)
        return Instance(callee) if is_plain or self.replay.is_wary else UNKNOWN

    def _call_function(
        self, function: Function, arguments: list[Any], keywords: dict[Any, Any], line: int
    ) -> Any:
        replay, node = self.replay, function.node
        if replay.is_wary:
            is_followed = self.depth < _DEEPEST_WARY_CALL and len(self.calls) < _MOST_WARY_CALLS
        else:
            is_followed = self.depth < _DEEPEST_CALL and not (replay.doubt or function.is_wrapped)
            is_followed = (
                is_followed
                and len(self.calls) < _MOST_CALLS
                and not _runs_later(function.module, node)
            )
        if not is_followed:
            return UNKNOWN
        names = dict.fromkeys((parameter.arg for parameter in parameters_of(node)), UNKNOWN)
        positional = (*node.args.posonlyargs, *node.args.args)
        names.update(zip((p.arg for p in positional), (*function.bound, *arguments), strict=False))
        names.update({name: value for name, value in keywords.items() if name in names})
        # Texts matter only where they could name a module. Others would only spoil the reuse.
        for name, value in names.items():
            is_kept = isinstance(value, Source | Function | Class | Instance) or (
                not replay.is_wary and isinstance(value, str | bool) and not self.depth
            )
            names[name] = value if is_kept else UNKNOWN
        values = list(names.values())[: 1 if replay.is_wary else None]
        key = (
            node,
            function.outer,
            *(value if self.depth < 2 or not replay.is_wary else 0 for value in values),
        )
        if key not in self.calls:
            self.calls[key] = UNKNOWN
            replay.called.add((function.module.file, node.lineno))
            replay.chain.append(Place(self.module, line))
            self.calls[key] = self.run_function(function, names)
            replay.chain.pop()
        return self.calls[key]

    def _call_outside(
        self, name: str, arguments: list[Any], keywords: dict[Any, Any], line: int
    ) -> Any:
        first, second, *_ = (*arguments, UNKNOWN, UNKNOWN)
        if name in ("importlib.import_module", "builtins.__import__"):
            first, package = keywords.get("name", first), keywords.get("package", second)
            if not isinstance(first, str) or (first[:1] == "." and not isinstance(package, str)):
                return UNKNOWN
            with suppress(ImportError):
                module = self.load(0, importlib.util.resolve_name(first, package), line)
                return module if module and name != "builtins.__import__" else UNKNOWN
        elif name == "builtins.setattr":
            self._set_attribute(first, second, UNKNOWN)
        elif name == "builtins.getattr" and len(arguments) == 2 and isinstance(second, str):
            return self.member(first, second, line)
        elif name == "builtins.super":
            return self._super()
        elif name.endswith((".wraps", ".lru_cache")):
            return Outside(name)
        elif (
            name in ("builtins.map", "builtins.filter", "functools.reduce") and self.replay.is_wary
        ):
            self.call(first, [], {}, line)
        return UNKNOWN

    def _super(self) -> Any:
        scope = self.scope
        if not scope or not scope.function or not scope.outer:
            return UNKNOWN
        parameters = parameters_of(scope.function.node)
        own, first = (
            scope.outer.names.get("__class__"),
            parameters and scope.names[parameters[0].arg],
        )
        kind = (
            first.kind
            if isinstance(first, Instance)
            else first
            if isinstance(first, Class)
            else own
        )
        if not isinstance(kind, Class) or own not in kind.lineage:
            return UNKNOWN
        return Instance(kind, kind.lineage.index(own) + 1)

    def sequence(self, node: ast.Tuple | ast.List) -> Any:
        values: list[Any] = []
        for part in node.elts:
            inner = self.value(part.value if isinstance(part, ast.Starred) else part)
            is_spread = isinstance(part, ast.Starred)
            values += [inner] if not is_spread else inner if isinstance(inner, tuple) else [UNKNOWN]
        return tuple(values) if isinstance(node, ast.Tuple) else Listed(values)

    def formatted(self, node: ast.JoinedStr) -> Any:
        parts = [
            self.value(part.value if isinstance(part, ast.FormattedValue) else part)
            for part in node.values
        ]
        is_plain = all(
            getattr(p, "conversion", -1) == -1 and not getattr(p, "format_spec", None)
            for p in node.values
        )
        return reduce(partial(operated, ast.Add), parts, "") if is_plain else UNKNOWN

    def binary(self, node: ast.BinOp) -> Any:
        left, right = self.value(node.left), self.value(node.right)
        if word := _METHOD_OF.get(type(node.op)):
            for own, other, method in (left, right, f"__{word}__"), (right, left, f"__r{word}__"):
                if isinstance(own, Instance) and self.replay.is_wary:
                    self.call(self.member(own, method, node.lineno), [other], {}, node.lineno)
                    return own
        return operated(type(node.op), left, right)

    def comparison(self, node: ast.Compare) -> Any:
        values = [self.value(side) for side in (node.left, *node.comparators)]
        return operated(type(node.ops[0]), *values) if len(values) == 2 else UNKNOWN

    def unary(self, node: ast.UnaryOp) -> Any:
        truth = truth_of(self.value(node.operand))
        return not truth if isinstance(node.op, ast.Not) and truth is not None else UNKNOWN

    def boolean(self, node: ast.BoolOp) -> Any:
        value: Any = UNKNOWN
        for place, operand in enumerate(node.values, 1):
            if (truth := truth_of(value := self.value(operand))) is None:
                with self.unsure():
                    for later in node.values[place:]:
                        self.value(later)
                return UNKNOWN
            if truth == isinstance(node.op, ast.Or):
                break
        return value

    def conditional(self, node: ast.IfExp) -> Any:
        if (truth := truth_of(self.value(node.test))) is not None:
            return self.value(node.body if truth else node.orelse)
        with self.unsure():
            self.value(node.body)
            self.value(node.orelse)
        return UNKNOWN

    def subscript(self, node: ast.Subscript) -> Any:
        owner, key = self.value(node.value), self.value(node.slice)
        if owner == Outside("sys.modules") and isinstance(key, str):
            return self.module.resolve(0, key) or UNKNOWN
        # `Base[T]` is `Base` to a class that derives from it.
        return owner if isinstance(owner, Class) else operated(ast.Subscript, owner, key)

    def slice_(self, node: ast.Slice) -> Any:
        bounds = tuple(part and self.value(part) for part in (node.lower, node.upper, node.step))
        return slice(*bounds) if is_constant(bounds) else UNKNOWN

    def named(self, node: ast.NamedExpr) -> Any:
        """In a comprehension, `:=` binds the name outside it."""
        value, own = self.value(node.value), self.scope
        while self.scope and self.scope.is_comprehension:
            self.scope = self.scope.outer
        self.store(node.target, value)
        self.scope = own
        return value

    def comprehension(
        self, node: ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp
    ) -> Any:
        """Only its first iterable is sure to be worked out, unless that is known to be filled."""
        values, outer = self.value(node.generators[0].iter), self.scope
        is_plain = len(node.generators) == 1 and not node.generators[0].ifs
        is_sure = (
            isinstance(values, tuple)
            and values
            and is_plain
            and not isinstance(node, ast.GeneratorExp)
        )
        targets = bindings_in(generator.target for generator in node.generators)
        self.scope = Namespace(dict.fromkeys(targets, UNKNOWN), outer, is_comprehension=True)
        try:
            with nullcontext() if is_sure else self.unsure():
                for place, generator in enumerate(node.generators):
                    for part in (generator.iter, *generator.ifs)[not place :]:
                        self.value(part)
                for part in (
                    (node.key, node.value) if isinstance(node, ast.DictComp) else (node.elt,)
                ):
                    self.value(part)
        finally:
            self.scope = outer
        return UNKNOWN


def parameters_of(function: ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda) -> list[ast.arg]:
    own = function.args
    return [*filter(None, (*own.posonlyargs, *own.args, own.vararg, *own.kwonlyargs, own.kwarg))]


def _runs_later(module: Source, function: ast.FunctionDef | ast.AsyncFunctionDef) -> bool:
    """Calling a generator or a coroutine runs none of it."""
    body = module.body_of(function)
    lines = module.lines[function.lineno : body[-1].end_lineno] if body else []
    if isinstance(function, ast.AsyncFunctionDef) or not any(
        "yield" in line for line in (*lines, module.lines[function.lineno - 1])
    ):
        return isinstance(function, ast.AsyncFunctionDef)
    return any(
        isinstance(n, ast.Yield | ast.YieldFrom) for statement in body for n in ast.walk(statement)
    )


def _is_always_there(dotted: str) -> bool:
    """The standard library's own modules, apart from those that only some systems have."""
    return dotted in ("os", "sys", "re", "typing", "collections", "functools", "importlib")


_STEPS: dict[type, Callable[[Evaluation, Any], Any]] = {
    ast.Constant: Evaluation.constant,
    ast.Name: Evaluation.name,
    ast.Attribute: Evaluation.attribute,
    ast.Call: Evaluation.called,
    **dict.fromkeys((ast.Tuple, ast.List), Evaluation.sequence),
    ast.JoinedStr: Evaluation.formatted,
    ast.BinOp: Evaluation.binary,
    ast.Compare: Evaluation.comparison,
    ast.UnaryOp: Evaluation.unary,
    ast.BoolOp: Evaluation.boolean,
    ast.IfExp: Evaluation.conditional,
    ast.Subscript: Evaluation.subscript,
    ast.Slice: Evaluation.slice_,
    ast.NamedExpr: Evaluation.named,
    **dict.fromkeys(
        (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp), Evaluation.comprehension
    ),
    ast.Lambda: lambda evaluation, node: UNKNOWN,
}
