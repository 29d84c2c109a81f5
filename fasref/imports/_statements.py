"""The import statements of one file, and whether each runs when the file is imported."""

from __future__ import annotations

import ast
import gc
import sys
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

_BLOCKS = ("body", "orelse", "finalbody", "handlers", "cases")


class Statement(NamedTuple):
    """`from ..a.b import c, d` has the level 2 and the targets a.b.c and a.b.d."""

    line: int
    column: int
    level: int
    targets: tuple[str, ...]
    is_for_types: bool
    # In a function, or in the block that only a script runs.
    is_deferred: bool


def parsed_files(paths: Sequence[Path]) -> list[list[Statement] | str]:
    """For each file its statements, or the reason why it does not parse."""
    # Syntax trees have no cycles, and looking for those takes a third of the time.
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        with warnings.catch_warnings(action="ignore"):
            return [_parsed(path) for path in paths]
    finally:
        if was_collecting:
            gc.enable()


def _parsed(path: Path) -> list[Statement] | str:
    try:
        # From bytes, the parser heeds a declared encoding and a byte-order mark.
        return list(_statements(ast.parse(path.read_bytes())))
    except SyntaxError as error:
        place = f"line {error.lineno}: " if error.lineno else ""
        return f"{place}{error.msg} (for Python {sys.version_info[0]}.{sys.version_info[1]})"
    except OSError as error:
        return error.strerror or str(error)
    except (ValueError, RecursionError, MemoryError) as error:
        return str(error) or "nested too deeply"


def _statements(module: ast.Module) -> Iterator[Statement]:
    guards = {"TYPE_CHECKING", "MYPY"}
    waiting: list[tuple[ast.AST, bool, bool]] = [(node, False, False) for node in module.body[::-1]]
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
            yield Statement(node.lineno, node.col_offset, level, targets, for_types, deferred)
        elif isinstance(node, ast.If):
            typed, scripted = _value(node.test, guards, False), _value(node.test, set(), True)
            for block, is_taken in (node.orelse, False), (node.body, True):
                flags = for_types or typed is (not is_taken), deferred or scripted is (not is_taken)
                waiting += [(child, *flags) for child in block[::-1]]
        elif hasattr(node, "body") or hasattr(node, "cases"):
            deferred |= isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef)
            children = [child for block in _BLOCKS for child in getattr(node, block, ())]
            waiting += [(child, for_types, deferred) for child in children[::-1]]


def _value(test: ast.expr, guards: set[str], is_about_main: bool) -> bool | None:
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
            value = _value(operand, guards, is_about_main)
            return None if value is None else not value
        case ast.BoolOp(op=op, values=operands):
            values, decisive = (
                {_value(v, guards, is_about_main) for v in operands},
                isinstance(op, ast.Or),
            )
            return decisive if decisive in values else None if None in values else not decisive
    return None
