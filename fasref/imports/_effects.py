"""What loading a module changes outside itself, such as a registry that it adds to."""

from __future__ import annotations

import ast
import re
from collections.abc import Iterator
from typing import Any

from ._program import Source
from ._replay import Replay
from ._values import Class, Function

# Decorators of other libraries cannot be looked into, so their names must tell.
_REGISTERS = re.compile("regist|connect|receiver|route|dispatch", re.IGNORECASE)
# A line that stores something in a collection. The group is the name that it starts from.
_STORES = re.compile(r"^\s*(\w+)[\w.]*(?:\[.*\] = |\.(?:append|add|setdefault|insert)\().*", re.M)


def changed_by(source: Source, replay: Replay) -> set[Source | None]:
    """The modules whose objects it changes. None stands for those outside the program."""
    found: set[Source | None] = set()
    names = replay.names_of(source)
    for node in source.tree.body if source.tree else ():
        for part in _changed_parts(node):
            root, *rest = ast.unparse(part).split(".")
            for binder in source.bindings.get(root, ()):
                if isinstance(binder, ast.Import | ast.ImportFrom):
                    found.add(_owner(source, binder, names.get(root), rest))
        for part in (*getattr(node, "decorator_list", ()), *getattr(node, "bases", ())):
            hooks = _hooks_of(_value_of(part, names, replay))
            found |= {hook.module for hook in hooks if _stores(hook)}
    return found - {source}


def _changed_parts(node: ast.stmt) -> Iterator[ast.expr]:
    """`a.b = c` and `a[b] = c` change a. So may `a.b(c)` alone on a line, and `@a.register`."""
    for target in node.targets if isinstance(node, ast.Assign) else ():
        if isinstance(target, ast.Attribute | ast.Subscript):
            yield target.value
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Call):
        yield node.value.func
    for decorator in getattr(node, "decorator_list", ()):
        callee = decorator.func if isinstance(decorator, ast.Call) else decorator
        if _REGISTERS.search(ast.unparse(callee)):
            yield callee


def _owner(
    source: Source, binder: ast.Import | ast.ImportFrom, value: Any, attributes: list[str]
) -> Source | None:
    if isinstance(value, Source):
        while attributes and (child := value.child(attributes.pop(0))):
            value = child
        return value
    if isinstance(binder, ast.ImportFrom):
        return source.resolve(binder.level, binder.module)
    return None


def _value_of(part: ast.expr, names: dict[str, Any], replay: Replay) -> Any:
    if isinstance(part, ast.Call):
        return _value_of(part.func, names, replay)
    if isinstance(part, ast.Attribute):
        owner = _value_of(part.value, names, replay)
        return replay.names_of(owner).get(part.attr) if isinstance(owner, Source) else None
    return names.get(part.id) if isinstance(part, ast.Name) else None


def _hooks_of(value: Any) -> list[Function]:
    """The functions that run when it is used as a decorator or a base class."""
    found = [value]
    if isinstance(value, Class):
        found = [value.member("__init_subclass__")]
        if isinstance(value.metaclass, Class):
            found += map(value.metaclass.member, ("__new__", "__init__"))
    return [hook for hook in found if isinstance(hook, Function)]


def _stores(function: Function) -> bool:
    """Whether it puts something into a collection of its module, or the new class anywhere."""
    module, body = function.module, function.module.body_of(function.node)
    text = "\n".join(module.lines[function.node.lineno : body[-1].end_lineno]) if body else ""
    return any(
        found[1] in module.bindings or found[0].endswith(("= cls", "(cls)"))
        for found in _STORES.finditer(text)
    )
