"""Make the cures' edits in a file's own text, and write them as a unified diff."""

from __future__ import annotations

import ast
import difflib
import io
import os
import re
import tokenize
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import islice, takewhile
from pathlib import Path

from ._cures import Cure, Home, ImportNode, is_docstring
from ._program import Source, bound_by
from ._statements import first_line_of
from ._uses import Def

_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")
_LONGEST_LINE = 88


class Edited:
    """One file. Edits are kept by line, so that none moves the places of another."""

    def __init__(self, source: Source, content: bytes, cures: Sequence[Cure]) -> None:
        self.source = source
        self.encoding = tokenize.detect_encoding(io.BytesIO(content).readline)[0]
        self.lines: list[str] = _LINE.findall(content.decode(self.encoding))
        self.ending = found[0] if (found := re.search(r"\r\n?|\n", self.lines[0])) else "\n"
        # By line from 0: what stands in its place, and what comes before it.
        self.replaced: dict[int, str] = {}
        self.inserted: defaultdict[int, list[str]] = defaultdict(list)
        for_types: list[str] = []
        nodes = sorted({cure.node for cure in cures if cure.node}, key=lambda node: node.lineno)
        for node in nodes:
            for_types += self._edit(node, [cure for cure in cures if cure.node is node])
        if for_types:
            self._add_for_types(for_types, nodes[0])
        for node in nodes:
            self._close_gap(node.lineno - 1, node.end_lineno or 0)

    def _close_gap(self, start: int, end: int) -> None:
        """A statement that stood alone between blank lines takes the one above with it."""
        is_gone = all(self.replaced.get(at) == "" for at in range(start, end))
        around = "".join(self.lines[start - 1 : start] + self.lines[end : end + 1])
        if start and is_gone and not around.strip() and not {start, end} & self.inserted.keys():
            self.replaced[start - 1] = ""

    def content(self) -> bytes:
        text = ""
        for at, line in enumerate([*self.lines, ""]):
            if at in self.inserted:
                text += self.ending * (text[-1:] not in "\r\n")
                text += "".join(new + self.ending for new in self.inserted[at])
            text += self.replaced.get(at, line)
        return text.encode(self.encoding)

    def _edit(self, node: ImportNode, cures: list[Cure]) -> list[str]:
        """Returns the statements that go under TYPE_CHECKING."""
        uses = {place: own for cure in cures for place, own in cure.uses.items()}
        homes = {place: home for cure in cures for place, home in cure.homes.items()}
        comments = self._remove(node, {*uses, *homes})

        def written(module: str | None, aliases: list[ast.alias], indent: str = "") -> list[str]:
            lines = _statement(module, aliases, indent)
            # A comment goes with the first copy. One for a linter or a type checker goes with all.
            lines[0] += "".join(f"  {comment}" for comment in comments)
            comments[:] = [c for c in comments if re.match(r"#\s*(?:noqa|\w+:\s*\w)", c)]
            return lines

        by_module = defaultdict(list)
        for place, home in sorted(homes.items()):
            bound = bound_by(alias := node.names[place])
            is_renamed = bound != home.name or alias.asname == alias.name
            by_module[self._path_to(home, node)].append(
                ast.alias(home.name, bound if is_renamed else None)
            )
        for module, aliases in by_module.items():
            self.inserted[node.lineno - 1] += written(module, aliases)

        own = "." * node.level + (node.module or "") if isinstance(node, ast.ImportFrom) else None
        for function in dict.fromkeys(
            f for _, found in sorted(uses.items()) for f in found.functions
        ):
            aliases = [node.names[p] for p in sorted(uses) if function in uses[p].functions]
            at, indent = self._start_of(function)
            self.inserted[at] += written(own, aliases, indent)
        typed = [node.names[place] for place in sorted(uses) if uses[place].is_in_annotations]
        return written(own, typed) if typed else []

    def _remove(self, node: ImportNode, places: set[int]) -> list[str]:
        """Take these names out of the statement, and return the comments that lose their line."""
        span = range(node.lineno - 1, node.end_lineno or 0)
        # An import holds no string, so each # starts a comment.
        parts = {
            at: re.fullmatch(r"([^#\r\n]*?)(\s*#[^\r\n]*)?([\r\n]*)", self.lines[at]) for at in span
        }
        code, comment, ending = (
            {at: found[n] or "" for at, found in parts.items() if found} for n in (1, 2, 3)
        )
        kept = [alias for place, alias in enumerate(node.names) if place not in places]
        is_continued = any("\\" in text for text in code.values()) or any(
            a.lineno != a.end_lineno for a in node.names
        )
        if not kept or is_continued:
            self.replaced |= dict.fromkeys(span, "")
            if kept:
                module = (
                    "." * node.level + (node.module or "")
                    if isinstance(node, ast.ImportFrom)
                    else None
                )
                self.replaced[span[0]] = "".join(
                    line + self.ending for line in _statement(module, kept, "")
                )
            return [text.strip() for text in comment.values() if text]
        for alias in (node.names[place] for place in sorted(places, reverse=True)):
            line = code[at := alias.lineno - 1].encode()
            before, after = line[: alias.col_offset].decode(), line[alias.end_col_offset :].decode()
            if after.lstrip().startswith(","):
                code[at] = before + after.lstrip()[1:].lstrip()
            else:
                code[at] = re.sub(r",\s*$", "", before) + after
        lost = []
        for at in {node.names[place].lineno - 1 for place in places}:
            is_gone = not code[at].strip()
            self.replaced[at] = "" if is_gone else code[at].rstrip() + comment[at] + ending[at]
            lost += [comment[at].strip()] * bool(is_gone and comment[at])
        return lost

    def _path_to(self, home: Home, node: ImportNode) -> str:
        """Relative, if the statement was."""
        packages = self.source.lineage if self.source.is_package else self.source.lineage[:-1]
        shared = [package for package in packages if home.source and package in home.source.lineage]
        if not shared or not getattr(node, "level", 0):
            return home.module
        return "." * (len(packages) - len(shared) + 1) + home.module[len(shared[-1].name) + 1 :]

    def _start_of(self, function: Def) -> tuple[int, str]:
        """After the docstring, and before the comments on the first statement."""
        body = self.source.body_of(function)
        first = next(statement for statement in body if not is_docstring(statement))
        at = first_line_of(first) - 1
        indent = self.lines[at][: first.col_offset]
        above = (body[0].end_lineno or 0) if first is not body[0] else function.lineno
        while at > above and self.lines[at - 1].lstrip().startswith("#"):
            at -= 1
        return at, indent

    def _add_for_types(self, statements: list[str], first: ImportNode) -> None:
        assert self.source.tree is not None
        body = self.source.tree.body
        for node in body:
            is_block = (
                isinstance(node, ast.If)
                and ast.unparse(node.test).rpartition(".")[2] == "TYPE_CHECKING"
            )
            if is_block and isinstance(node, ast.If) and node.body[0].lineno > node.lineno:
                last = [*takewhile(lambda s: isinstance(s, ImportNode), node.body)][-1:]
                at = (last[0].end_lineno or 0) if last else first_line_of(node.body[0]) - 1
                indent = self.lines[first_line_of(node.body[0]) - 1][: node.body[0].col_offset]
                self.inserted[at] += [indent + line for line in statements]
                return
        run = [*takewhile(lambda s: isinstance(s, ImportNode), body[body.index(first) :])]
        end = run[-1].end_lineno or 0
        is_bound = any(
            getattr(node, "lineno", 0) <= end and node in body
            for node in self.source.bindings.get("TYPE_CHECKING", ())
        )
        if not is_bound:
            start = next(
                s
                for s in body
                if isinstance(s, ImportNode) and getattr(s, "module", "") != "__future__"
            )
            at = start.lineno - 1 if not start.col_offset else first.lineno - 1
            self.inserted[at].insert(0, "from typing import TYPE_CHECKING")
        step = "\t" if ":\n\t" in self.source.text else "    "
        self.inserted[end][:0] = ["", "if TYPE_CHECKING:", *(step + line for line in statements)]


def _statement(module: str | None, aliases: list[ast.alias], indent: str) -> list[str]:
    names = [*map(ast.unparse, aliases)]
    if module is None:
        return [f"{indent}import {name}" for name in names]
    line = f"{indent}from {module} import {', '.join(names)}"
    if len(line) <= _LONGEST_LINE or len(names) == 1:
        return [line]
    step = "\t" if "\t" in indent else "    "
    return [
        f"{indent}from {module} import (",
        *(f"{indent}{step}{name}," for name in names),
        f"{indent})",
    ]


def hunks_of(before: bytes, after: bytes) -> str:
    """A character for each byte, so that any encoding and line ending survive `git apply`."""
    old, new = ([line.decode("latin-1") for line in io.BytesIO(c)] for c in (before, after))
    lines = islice(difflib.unified_diff(old, new), 2, None)
    return "".join(
        line if line.endswith("\n") else line + "\n\\ No newline at end of file\n" for line in lines
    )


def unified_diff(hunks: Mapping[str, str], base: str) -> bytes:
    pieces = []
    for file, own in hunks.items():
        path = Path(os.path.relpath(file, base)).as_posix()
        # A tab ends a name that has spaces.
        path += "\t" * (" " in path)
        pieces += [os.fsencode(f"--- a/{path}\n+++ b/{path}\n"), own.encode("latin-1")]
    return b"".join(pieces)
