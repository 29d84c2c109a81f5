"""A line `node: successor successor` for each node, as make writes, with or without the colon."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice

from fasref.core._errors import FormatError
from fasref.core.inputs._headings import named_ends
from fasref.core.inputs._parts import parts_from_ends

from ._cells import SAMPLE_ROWS, SPACES, comment_marks, splitter_for
from ._lists import one_row_each
from ._names import ARROW
from ._reading import Options, Reading, at_lines, weight_name
from ._text import LINE, numbered_lines, shown
from ._values import looks_numeric, numbered_names

_NAME = re.compile(r"""\"[^"]*+"|'[^']*+'|[^\s,"'\[\]{}]++""")
_LINE = re.compile(r"""(\"[^"]*+"|'[^']*+'|[^\s,;]+?) ?:(?:\s++\[(.*)\]|\s++(.*)|)""")


def is_adjacency(text: str) -> bool:
    """Most lines must fit, and the first, which would otherwise be a table's header."""
    lines = islice(numbered_lines(text, comment_marks(text)), SAMPLE_ROWS)
    fits = [bool(_LINE.fullmatch(content)) for _, content in lines]
    return 3 * sum(fits) > len(fits) and fits[0]


def read(text: str, options: Options) -> Reading:
    weight_name([], options.weight)
    notes = ["adjacency lines", "arcs from the first name to the others"]
    first = next(numbered_lines(text, comment_marks(text)), (1, ""))[1]
    rows = _with_colons(text, notes) if _LINE.fullmatch(first) else _cells(text, options, notes)
    nodes, ends, lines = [], [], []
    for line, node, successors in rows:
        nodes.append(node)
        for successor in successors:
            ends += [node, successor]
            lines.append(line)
    labels, ids = numbered_names(ends + nodes)
    return Reading(parts_from_ends(labels, ids[: len(ends)]), notes, at_lines(lines))


def _with_colons(text: str, notes: list[str]) -> Iterator[tuple[int, str, list[str]]]:
    """In a makefile a backslash continues a line, and a tab starts a recipe."""
    marks, held, skipped = comment_marks(text), list[str](), 0
    for line, match in enumerate(LINE.finditer(text), 1):
        content = match[1].strip()
        is_recipe = match[1].startswith("\t") and not held and not _LINE.fullmatch(content)
        if is_recipe or content.startswith((*marks, ".PHONY:")):
            skipped += 1
        elif content.endswith("\\"):
            held.append(content[:-1])
        elif content or held:
            yield line, *_split(" ".join([*held, content]).strip(), line)
            held = []
    notes += [f"{skipped:,} comments and recipes left out"] * bool(skipped)


def _cells(text: str, options: Options, notes: list[str]) -> Iterator[tuple[int, str, list[str]]]:
    splitter = splitter_for(text, options.delimiter, ragged=True)
    rows = list(splitter)
    if rows and (options.header or (options.header is None and named_ends(rows[0].cells[:2]))):
        notes.append(f"header on line {rows.pop(0).line} skipped")
    if splitter.delimiter == SPACES:
        yield from ((row.line, row.cells[0], row.cells[1:]) for row in rows)
        return
    single, alone = one_row_each(rows, 0, 1, 2, notes)
    yield from ((row.line, row.cells[0], row.cells[1:]) for row in single)
    yield from ((0, node, []) for node in alone)


def _split(content: str, line: int) -> tuple[str, list[str]]:
    match = _LINE.fullmatch(content.partition(" # ")[0].rstrip())
    listed = (match[2] or match[3] or "") if match else ""
    successors = _NAME.findall(listed)
    if (
        not match
        or _NAME.sub("", listed).strip(", \t")
        or any(
            s[-1] in ":;" or s in ("|", "#") or (s[0] not in "'\"" and ARROW.search(s))
            for s in successors
        )
    ):
        raise FormatError(f"line {line}: expected `node: successors`, found {shown(content)}")
    if "," in listed and re.search(r"[^\s,]\s+[^\s,]", _NAME.sub("x", listed)):
        raise FormatError(f"line {line}: put names with spaces in quotes, in {shown(listed)}")
    for name in filter(looks_numeric, successors):
        if not (name.isdigit() and match[1].isdigit()):
            raise FormatError(f"line {line}: {name} looks like a weight; if it is a node, quote it")
    return _unquoted(match[1]), [_unquoted(name) for name in successors]


def _unquoted(name: str) -> str:
    return name[1:-1] if name[0] in "\"'" and name[1:].endswith(name[0]) else name
