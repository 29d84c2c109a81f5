"""A line `node: successor successor` for each node, as make writes, with or without the colon."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice

from fasref.core._errors import FormatError
from fasref.core.inputs._parts import parts_from_ends
from fasref.io._reading import Reading, at_lines, numbered_names
from fasref.tables._delimiters import comment_marks, splitter_for
from fasref.tables._errors import shown
from fasref.tables._lines import LINE, numbered_lines
from fasref.tables._names import ARROW
from fasref.tables._numbers import looks_numeric
from fasref.tables._options import Options
from fasref.tables._splitter import SPACES
from fasref.tables._table import SAMPLE_ROWS, Row
from fasref.tables._vocabulary import named_ends, weight_name
from fasref.tables.arcs._lists import one_row_each

_NOTES = ("adjacency lines", "arcs from the first name to the others")
_VARIABLE = re.compile(r"^\w++ *+[:?+]?=.*+", re.MULTILINE)
_NAME = re.compile(r"""\"[^"]*+"|'[^']*+'|[^\s,"'\[\]{}]++""")
# Before the colon stands one name, or as in make several names of files.
_FILES = r"[^\s,;:./]*+[./][^\s,;:]*+(?: ++[^\s,;:./]*+[./][^\s,;:]*+)++"
_LINE = re.compile(rf"""(\"[^"]*+"|'[^']*+'|{_FILES}|[^\s,;]+?) ?:(?:\s++\[(.*)\]|\s++(.*)|)""")


def is_adjacency(text: str) -> bool:
    """Most lines must fit, and the first, which would otherwise be a table's header."""
    lines = islice(numbered_lines(_VARIABLE.sub("", text), comment_marks(text)), SAMPLE_ROWS)
    fits = [bool(_LINE.fullmatch(content)) for _, content in lines]
    return 3 * sum(fits) > len(fits) and fits[0]


def read(text: str, options: Options) -> Reading:
    weight_name([], options.weight)
    notes = [*_NOTES]
    rules, variables = _VARIABLE.subn("", text)
    if _LINE.fullmatch(next(numbered_lines(rules, comment_marks(text)), (1, ""))[1]):
        notes += [f"{variables:,} variables left out"] * bool(variables)
        return _reading(_with_colons(rules, notes), notes)
    splitter = splitter_for(text, options.delimiter, ragged=True)
    return read_rows(list(splitter.rows()), splitter.delimiter, options)


def read_rows(rows: list[Row], delimiter: str | None, options: Options) -> Reading:
    notes = [*_NOTES]
    return _reading(_cells(rows, delimiter, options, notes), notes)


def _reading(rows: Iterator[tuple[int, str, list[str]]], notes: list[str]) -> Reading:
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
            nodes, successors = _split(" ".join([*held, content]).strip(), line)
            yield from ((line, node, successors) for node in nodes)
            held = []
    notes += [f"{skipped:,} comments and recipes left out"] * bool(skipped)


def _cells(
    rows: list[Row], delimiter: str | None, options: Options, notes: list[str]
) -> Iterator[tuple[int, str, list[str]]]:
    if rows and (options.header or (options.header is None and named_ends(rows[0].cells[:2]))):
        notes.append(f"header on line {rows.pop(0).line} skipped")
    if delimiter == SPACES:
        yield from ((row.line, row.cells[0], row.cells[1:]) for row in rows)
        return
    single, alone = one_row_each(rows, 0, 1, 2, notes)
    yield from ((row.line, row.cells[0], row.cells[1:]) for row in single)
    yield from ((0, node, []) for node in alone)


def _split(content: str, line: int) -> tuple[list[str], list[str]]:
    match = _LINE.fullmatch(content.partition(" # ")[0].rstrip())
    listed = (match[2] or match[3] or "") if match else ""
    if listed.split().count("|") == 1 and listed.split()[-1] != "|":
        # make's order-only prerequisites follow a bar, and can close a cycle like any other.
        listed = " ".join(word for word in listed.split() if word != "|")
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
    if re.search(r"\$[({]", content):
        raise FormatError(
            f"line {line}: make's variables are not expanded; `make -pn` prints the rules without "
            "them"
        )
    if "," in listed and re.search(r"[^\s,]\s+[^\s,]", _NAME.sub("x", listed)):
        raise FormatError(f"line {line}: put names with spaces in quotes, in {shown(listed)}")
    for name in filter(looks_numeric, successors):
        if not (name.isdigit() and match[1].isdigit()):
            raise FormatError(f"line {line}: {name} looks like a weight; if it is a node, quote it")
    nodes = (
        match[1].split()
        if re.fullmatch(_FILES, match[1]) and match[1][0] not in "\"'"
        else [_unquoted(match[1])]
    )
    return nodes, [_unquoted(name) for name in successors]


def _unquoted(name: str) -> str:
    return name[1:-1] if name[0] in "\"'" and name[1:].endswith(name[0]) else name
