"""What is kept of one file: its import statements, and the code that runs when it is imported."""

from __future__ import annotations

import ast
import gc
import io
import sys
import tokenize
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import NamedTuple

from ._syntax import LAZY, imports_only, parsed

_BLOCKS = ("body", "orelse", "finalbody", "handlers", "cases")


class Statement(NamedTuple):
    """`from ..a.b import c, d` has the level 2 and the targets a.b.c and a.b.d."""

    line: int
    column: int
    level: int
    targets: tuple[str, ...]
    is_for_types: bool
    # In a function, lazy, or in the block that only a script runs.
    is_deferred: bool
    # The names after `as`.
    aliases: tuple[str, ...]


class Outline(NamedTuple):
    statements: list[Statement]
    # The source, in which each function's body is only the number of its last line. Parsing that
    # again is quicker than passing a tree between processes, and it can be stored as text.
    skeleton: str
    # Why the file does not parse.
    error: str | None = None
    is_rewritten: bool = False


def outlines_of(contents: Sequence[bytes]) -> list[Outline]:
    with without_collection():
        return [*map(outline_of, contents)]


@contextmanager
def without_collection() -> Iterator[None]:
    """Syntax trees have no cycles, and looking for those takes a third of the time."""
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_collecting:
            gc.enable()


def source_of(content: bytes) -> str:
    """Heeds a declared encoding and a byte-order mark. Lines end in a line feed."""
    text = content.decode(tokenize.detect_encoding(io.BytesIO(content).readline)[0])
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def outline_of(content: bytes) -> Outline:
    source = ""
    try:
        tree, text = parsed(source := source_of(content))
    except SyntaxError as error:
        place = f"line {error.lineno}: " if error.lineno else ""
        why = f"{place}{error.msg} (for Python {sys.version_info[0]}.{sys.version_info[1]})"
        with suppress(ValueError, RecursionError, MemoryError):
            return Outline([*_statements(imports_only(source), [])], "", why)
        return Outline([], "", why)
    except (ValueError, LookupError, RecursionError, MemoryError) as error:
        return Outline([], "", str(error) or "nested too deeply")
    lines = text.split("\n")
    return Outline([*_statements(tree, lines)], "\n".join(lines), None, text is not source)


def _statements(module: ast.Module, lines: list[str]) -> Iterator[Statement]:
    """On the way, the bodies of functions are taken out of `lines`."""
    guards, lazy_line = {"TYPE_CHECKING", "MYPY"}, 0
    waiting: list[tuple[ast.AST, bool, bool]] = [(node, False, False) for node in module.body[::-1]]
    outlined_to = 0
    while waiting:
        node, for_types, deferred = waiting.pop()
        if isinstance(node, ast.Import | ast.ImportFrom):
            level, source = (
                (node.level, node.module) if isinstance(node, ast.ImportFrom) else (0, None)
            )
            guards.update(a.asname for a in node.names if a.asname and a.name == "TYPE_CHECKING")
            targets = tuple(
                f"{source}.{alias.name}" if source else alias.name for alias in node.names
            )
            deferred |= node.lineno == lazy_line or bool(getattr(node, "is_lazy", False))
            aliases = tuple(alias.asname for alias in node.names if alias.asname)
            yield Statement(
                node.lineno, node.col_offset, level, targets, for_types, deferred, aliases
            )
        elif isinstance(node, ast.If):
            typed, scripted = (
                value_at_import(node.test, guards, False),
                value_at_import(node.test, set(), True),
            )
            for block, is_taken in (node.orelse, False), (node.body, True):
                flags = for_types or typed is (not is_taken), deferred or scripted is (not is_taken)
                waiting += [(child, *flags) for child in block[::-1]]
        elif is_lazy_mark(node):
            lazy_line = node.lineno  # type: ignore[attr-defined]
        elif hasattr(node, "body") or hasattr(node, "cases"):
            if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef):
                deferred, last = True, node.end_lineno or 0
                if lines and node.lineno > outlined_to:
                    has_imports = "import" in "".join(lines[node.lineno - 1 : last])
                    outlined_to = last
                    _take_out_body(node, lines)
                    if not has_imports:
                        continue
            children = [child for block in _BLOCKS for child in getattr(node, block, ())]
            waiting += [(child, for_types, deferred) for child in children[::-1]]


def is_lazy_mark(node: ast.AST) -> bool:
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Name) and node.value.id == LAZY


def first_line_of(statement: ast.stmt) -> int:
    return min(node.lineno for node in (statement, *getattr(statement, "decorator_list", ())))


def _take_out_body(function: ast.FunctionDef | ast.AsyncFunctionDef, lines: list[str]) -> None:
    first, last = first_line_of(function.body[0]), function.end_lineno or 0
    # A decorator in brackets may begin on a later line than its `@`.
    while getattr(function.body[0], "decorator_list", ()) and "@" not in lines[first - 1]:
        first -= 1
    indent = lines[first - 1][: function.body[0].col_offset]
    if indent.isspace():
        lines[first - 1 : last] = [f"{indent}{last}", *[""] * (last - first)]


def value_at_import(test: ast.expr, guards: set[str], is_about_main: bool) -> bool | None:
    """What a condition gives at import time, if these guards or `__name__` decide that."""
    match test:
        case ast.Name(id=name) | ast.Attribute(attr=name) if name in guards:
            return False
        case ast.Constant(value=False) if guards:
            return False
        case ast.Compare(left=left, ops=[ast.Eq() | ast.NotEq() as op], comparators=[right]):
            sides = {
                getattr(side, "id", None) or getattr(side, "value", None) for side in (left, right)
            }
            return (
                isinstance(op, ast.NotEq)
                if is_about_main and sides == {"__name__", "__main__"}
                else None
            )
        case ast.UnaryOp(op=ast.Not(), operand=operand):
            value = value_at_import(operand, guards, is_about_main)
            return None if value is None else not value
        case ast.BoolOp(op=op, values=operands):
            values, decisive = (
                {value_at_import(v, guards, is_about_main) for v in operands},
                isinstance(op, ast.Or),
            )
            return decisive if decisive in values else None if None in values else not decisive
    return None
