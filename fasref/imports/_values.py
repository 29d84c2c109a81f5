"""What the replay knows of a value. Anything else is `UNKNOWN`, about which it claims nothing.

Beside these classes, a value may be a module's `Source`, a constant, or a tuple of values.
"""

from __future__ import annotations

import ast
import operator
import os
import sys
from collections.abc import Callable, Sized
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from ._program import Source


class Unknown:
    """Its one instance is `UNKNOWN`."""


UNKNOWN = Unknown()


@dataclass(frozen=True)
class Outside:
    """Something from beyond the program, by its dotted name."""

    name: str


@dataclass(eq=False)
class Namespace:
    """The names of a function's call, a class's body or a comprehension."""

    names: dict[str, Any]
    outer: Namespace | None
    function: Function | None = None
    is_class: bool = False
    is_comprehension: bool = False


@dataclass(frozen=True)
class Function:
    module: Source
    node: ast.FunctionDef | ast.AsyncFunctionDef
    outer: Namespace | None
    # "staticmethod", "classmethod" or "property", if it is one.
    kind: str = ""
    # Whether something that we cannot see through wraps it, so that a call may not reach it.
    is_wrapped: bool = False
    # The instance or the class of a bound method.
    bound: tuple[Any, ...] = ()


@dataclass(eq=False)
class Class:
    members: dict[str, Any]
    bases: list[Any]
    metaclass: Any
    is_dataclass: bool = False

    @cached_property
    def lineage(self) -> list[Any]:
        """Nearly Python's order: depth first, with a shared base at its last place."""
        found = [
            k for base in self.bases for k in (base.lineage if isinstance(base, Class) else [base])
        ]
        return [self, *reversed(dict.fromkeys(reversed(found)))]

    def member(self, name: str, after: int = 0) -> Any:
        is_hidden = False
        for kind in self.lineage[after:]:
            if not isinstance(kind, Class):
                is_hidden = True
            elif isinstance(found := kind.members.get(name), Function):
                return replace(found, is_wrapped=True) if is_hidden else found
            elif name in kind.members:
                return found if isinstance(found, Class) else UNKNOWN
        return UNKNOWN


@dataclass(frozen=True)
class Instance:
    kind: Class
    # For `super()`, how many classes of the lineage to pass over.
    after: int = 0


class Place(NamedTuple):
    module: Source
    line: int


@dataclass(eq=False)
class Failure(Exception):
    """An exception in the replayed code. Only one that has a `name` is a crash of our finding."""

    kind: str
    name: str | None = None
    # The module that lacks the name, and the imports and calls that led to it, outermost first.
    owner: Source | None = None
    chain: tuple[Place, ...] = ()


# What conditions may ask about the Python that runs.
FACTS: dict[str, Any] = {
    "sys.platform": sys.platform,
    "sys.version_info": tuple(sys.version_info),
    "sys.version_info.major": sys.version_info.major,
    "sys.version_info.minor": sys.version_info.minor,
    "os.name": os.name,
    "typing.TYPE_CHECKING": False,
    "typing_extensions.TYPE_CHECKING": False,
}
_OPERATORS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Is: lambda a, b: a is b if a is None or b is None else UNKNOWN,
    ast.IsNot: lambda a, b: a is not b if a is None or b is None else UNKNOWN,
    ast.In: lambda a, b: a in b,
    ast.NotIn: lambda a, b: a not in b,
    ast.Subscript: operator.getitem,
}
# Longer constants are forgotten, so that no source can make the replay build a huge one.
_LONGEST_CONSTANT = 10_000


class Listed(tuple[Any, ...]):
    """A list as it was written. It may have changed since, so no condition relies on it."""


def outside(name: str) -> Any:
    return FACTS[name] if name in FACTS else Outside(name)


def is_constant(value: Any) -> bool:
    if type(value) is tuple:
        return all(map(is_constant, value))
    return value is None or isinstance(value, str | int | slice)


def truth_of(value: Any) -> bool | None:
    return bool(value) if is_constant(value) else None


def operated(kind: type, left: Any, right: Any) -> Any:
    if kind is ast.Add and isinstance(left, tuple) and isinstance(right, tuple):
        result = type(left)((*left, *right))
    elif kind in _OPERATORS and is_constant(left) and is_constant(right):
        try:
            result = _OPERATORS[kind](left, right)
        except (TypeError, LookupError, ValueError):
            return UNKNOWN
    else:
        return UNKNOWN
    return UNKNOWN if isinstance(result, Sized) and len(result) > _LONGEST_CONSTANT else result
