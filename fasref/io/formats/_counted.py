"""Research formats that open with a count: LOLIB's matrices and METIS's lists. And TGF."""

from __future__ import annotations

import re
from math import isqrt

from fasref.core._errors import FormatError
from fasref.core._labels import Labels
from fasref.io._limits import claimed_count
from fasref.io._reading import Reading
from fasref.tables._errors import ambiguous, shown
from fasref.tables._lines import LINE, line_at, numbered_lines
from fasref.tables._numbers import is_plain_number, typed_value
from fasref.tables._options import Options

from ._builder import Builder
from ._numbered import NumberedEdges, check_count, node_number

# LOLIB's older files have a title above the size.
_LOLIB = re.compile(
    r"\s*+(?P<title>[^\d\s][^\r\n]*+\s++|\d++[^\d\s][^\r\n]*+\s++)?(?P<n>\d{1,9})[ \t]*+[\r\n]"
)
_METIS = re.compile(
    r"(?:\s*+%[^\r\n]*+)*+\s*+(\d{1,18})[ \t]++(\d{1,18})(?:[ \t]++0++)?[ \t]*+(?:\r\n?|\n|\Z)"
)
TGF = r"(?:\s*+\d++(?:[ \t][^\r\n]*+)?(?=[\r\n]))++\s++\#[ \t]*+[\r\n]\s*+\d++[ \t]++\d"


def is_lolib(text: str) -> bool:
    if not (match := _LOLIB.match(text)) or not 1 < (size := int(match["n"])) <= isqrt(len(text)):
        return False
    words = text[match.end() :].split()
    if len(words) != size * size or not all(map(is_plain_number, words[:1000])):
        return False
    width = len(next(numbered_lines(text[match.end() :]))[1].split())
    if width <= 3 and (width != size or any(word.strip("0.") for word in words[:: size + 1])):
        options = "format='lolib' (--format lolib), or header=True (--header) for a list of edges"
        raise ambiguous(
            line_at(text, match.start("n")), "could size a matrix, or count edges", options
        )
    return True


def read_lolib(text: str, options: Options) -> Reading:
    if not (match := _LOLIB.match(text)):
        raise FormatError("line 1: expected the size of the matrix, on a line of its own")
    above = line_at(text, match.start("n"))
    size, found, place, has_diagonal = claimed_count(match["n"], above), NumberedEdges(), 0, False
    for line, content in numbered_lines(text[match.end() - 1 :]):
        for word in content.split():
            row, column = divmod(place, max(size, 1))
            place += 1
            if word != "0" and typed_value(word) != 0:
                has_diagonal |= row == column
                if row != column:
                    found.add(row, column, word, above + line - 1)
    check_count(str(size * size), place, "entries")
    reading = found.reading("a LOLIB matrix", Labels(range(size)), True, options)
    reading.notes += ["arcs from row to column", *["title skipped"] * bool(match["title"])]
    reading.notes += ["the diagonal left out, as it counts in no order"] * has_diagonal
    reading.is_matrix = True
    return reading


def is_metis(text: str) -> bool:
    """The counts must be right, which an edge list's first line hardly is by chance."""
    match = _METIS.match(text)
    if not match or not 0 < (count := int(match[1])) <= len(text):
        return False
    # Finding a character is far quicker than counting it, and every long edge list passes here.
    feeds, returns, comments = (text.count(mark) if mark in text else 0 for mark in "\n\r%")
    if max(feeds, returns) - comments > count + 50 or int(match[2]) > len(text):
        return False
    try:
        parts = read_metis(text, Options()).parts
    except FormatError:
        return False
    return len(parts.tails) > 0 and len({*zip(parts.tails, parts.heads, strict=True)}) == len(
        parts.tails
    )


def read_metis(text: str, options: Options) -> Reading:
    """Line i lists the successors of node i. PACE 2022 counts arcs, and METIS itself edges."""
    if not (match := _METIS.match(text)):
        raise FormatError("line 1: expected `NODES EDGES 0`; METIS files with weights are not read")
    above = line_at(text, match.start(1))
    count, arcs, tail = claimed_count(match[1], above), [], 0
    for line, found in enumerate(LINE.finditer(text, match.end()), above + 1):
        if not found[1].lstrip().startswith("%"):
            for word in found[1].split():
                arcs.append(
                    (node_number(str(tail + 1), count, line), node_number(word, count, line), line)
                )
            tail += 1
    pairs = {arc[:2] for arc in arcs}
    is_undirected = len(arcs) == 2 * int(match[2]) > 0 and all(p[::-1] in pairs for p in pairs)
    if not is_undirected:
        check_count(match[2], len(arcs), "arcs")
    edges = NumberedEdges()
    for tail, head, line in arcs:
        if not is_undirected or options.directed or tail < head:
            edges.add(tail, head, None, line)
    reading = edges.reading("METIS", Labels(range(1, count + 1)), not is_undirected, options)
    reading.notes.append("line i lists the successors of node i")
    return reading


def read_tgf(text: str, options: Options) -> Reading:
    """The Trivial Graph Format: `id label` lines, a line `#`, and `tail head label` lines."""
    built, are_edges = Builder("TGF"), False
    for line, content in numbered_lines(text):
        words = content.split(None, 1 + are_edges)
        record = {"label": words[1 + are_edges]} if len(words) > 1 + are_edges else {}
        if content == "#":
            are_edges = True
        elif not are_edges:
            built.declare(words[0], record, f"line {line}")
        elif len(words) > 1:
            built.edge(words[0], words[1], record, f"line {line}")
        else:
            raise FormatError(f"line {line}: an edge needs two nodes, found {shown(content)}")
    return built.reading(options, by_label=True)
