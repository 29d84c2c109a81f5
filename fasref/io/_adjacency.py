"""A line `node: successor successor` for each node, as make and many scripts write."""

from __future__ import annotations

import re
from itertools import islice

from fasref.core._errors import FormatError
from fasref.core.inputs._parts import parts_from_ends

from ._cells import COMMENT_MARKS, SAMPLE_ROWS
from ._reading import Options, Reading, at_lines, weight_name
from ._text import numbered_lines, shown
from ._values import looks_numeric, numbered_names

_NAME = re.compile(r"""\"[^"]*+"|'[^']*+'|[^\s,"'\[\]{}]++""")
_LINE = re.compile(r"""(\"[^"]*+"|'[^']*+'|[^\s,;]+?) ?:(?:\s++\[(.*)\]|\s++(.*)|)""")


def is_adjacency(text: str) -> bool:
    """Most lines must fit, and the first, which would otherwise be a table's header."""
    lines = islice(numbered_lines(text, COMMENT_MARKS), SAMPLE_ROWS)
    fits = [bool(_LINE.fullmatch(content)) for _, content in lines]
    return 2 * sum(fits) > len(fits) and fits[0]


def read(text: str, options: Options) -> Reading:
    weight_name([], options.weight)
    nodes, ends, lines = [], [], []
    for line, content in numbered_lines(text, COMMENT_MARKS):
        node, successors = _split(content, line)
        nodes.append(node)
        for successor in successors:
            ends += [node, successor]
            lines.append(line)
    labels, ids = numbered_names(ends + nodes)
    parts = parts_from_ends(labels, ids[: len(ends)])
    return Reading(parts, ["adjacency lines"], at_lines(lines))


def _split(content: str, line: int) -> tuple[str, list[str]]:
    match = _LINE.fullmatch(content.partition(" # ")[0].rstrip())
    listed = (match[2] or match[3] or "") if match else ""
    successors = _NAME.findall(listed)
    if not match or _NAME.sub("", listed).strip(", \t") or any(s[-1] == ":" for s in successors):
        raise FormatError(f"line {line}: expected `node: successors`, found {shown(content)}")
    if "," in listed and re.search(r"[^\s,]\s+[^\s,]", _NAME.sub("x", listed)):
        raise FormatError(f"line {line}: put names with spaces in quotes, in {shown(listed)}")
    for name in filter(looks_numeric, successors):
        if not (name.isdigit() and match[1].isdigit()):
            raise FormatError(f"line {line}: {name} looks like a weight; if it is a node, quote it")
    return _unquoted(match[1]), [_unquoted(name) for name in successors]


def _unquoted(name: str) -> str:
    return name[1:-1] if name[0] in "\"'" and name[1:].endswith(name[0]) else name
