"""Pajek networks (.net), and the networks of a project file (.paj)."""

from __future__ import annotations

import re
from collections.abc import Iterator

from fasref.core._errors import FormatError
from fasref.core._labels import Labels
from fasref.io._limits import claimed_count
from fasref.io._reading import Reading, chosen
from fasref.tables._errors import shown
from fasref.tables._lines import numbered_lines
from fasref.tables._numbers import looks_numeric
from fasref.tables._options import Options

from ._builder import told_apart
from ._numbered import NumberedEdges, node_number

_WORD = re.compile(r'"([^"]*)"|(\S+)')
_EDGE_SECTIONS = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")
_OTHER_DATA = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")

# tail, head, weight, line, and whether it is directed
_Edge = tuple[int, int, str | None, int, bool]
_Lines = list[tuple[int, list[str]]]


def read(text: str, options: Options) -> Reading:
    networks, asides = _networks(text)
    title = chosen(options.sheet, list(networks), "network")
    sections = networks.pop(title)
    (line, header), *vertices = sections[0]
    count = claimed_count(header[1] if len(header) > 1 else "", line)
    row_count = node_number(header[2], count, line) + 1 if len(header) > 2 else None
    names = {node_number(words[0], count, line): words[1:2] for line, words in vertices}
    edges = [edge for section in sections[1:] for edge in _edges(section, count, row_count)]
    kinds = {edge[4] for edge in edges}
    is_mixed = len(kinds) == 2 and options.directed is not False
    found = NumberedEdges()
    for tail, head, weight, line, is_arc in edges:
        found.add(tail, head, weight, line)
        if is_mixed and not is_arc and tail != head:
            found.add(head, tail, weight, line)
    labels = Labels(range(1, count + 1))
    if any(names.values()) and options.names != "id":
        given = [next(iter(names.get(node, ())), None) for node in range(count)]
        labels = Labels(told_apart(given, labels.all))
    reading = found.reading("Pajek", labels, kinds != {False}, options)
    reading.notes += ["undirected edges as two arcs each"] * is_mixed
    if asides or networks:
        reading.notes.append(f"left out: {', '.join(map(shown, [*networks, *asides][:12]))}")
    reading.row_count = row_count
    return reading


def _networks(text: str) -> tuple[dict[str, list[_Lines]], list[str]]:
    """By title, *Vertices and the sections of edges with their headers. And what else there is."""
    networks: dict[str, list[_Lines]] = {}
    sections: list[_Lines] = []
    asides, title, is_aside = [], "", False
    for line, content in numbered_lines(text, ("%", "#")):
        words = [quoted or bare for quoted, bare in _WORD.findall(content)]
        keyword = words[0].lower()
        if keyword == "*network":
            title, is_aside = " ".join(words[1:]), False
        elif keyword in _OTHER_DATA:
            asides.append(content)
            is_aside = True
        elif is_aside and keyword not in _EDGE_SECTIONS:
            continue
        elif keyword == "*vertices":
            title = title if title and title not in networks else f"{title}#{len(networks) + 1}"
            networks[title] = sections = [[(line, words)]]
        elif sections and keyword in _EDGE_SECTIONS and not is_aside:
            sections.append([(line, words)])
        elif not sections or content.startswith("*"):
            raise FormatError(f"line {line}: did not expect {shown(words[0])} here")
        else:
            sections[-1].append((line, words))
    if not networks:
        raise FormatError("there is no *Vertices line of a network")
    return networks, asides


def _edges(section: _Lines, count: int, row_count: int | None) -> Iterator[_Edge]:
    (_, header), *lines = section
    keyword = header[0].lower()
    if keyword == "*matrix":
        yield from _matrix_edges(section, count, row_count)
        return
    is_arc = keyword.startswith("*arcs")
    for line, words in lines:
        tail = node_number(words[0], count, line)
        if keyword.endswith("list"):
            yield from ((tail, node_number(w, count, line), None, line, is_arc) for w in words[1:])
        elif len(words) < 2:
            raise FormatError(f"line {line}: an edge needs two nodes")
        else:
            # Drawing hints are pairs such as `c Blue`; a lone third word is meant as a weight.
            has_weight = len(words) == 3 or (len(words) > 3 and looks_numeric(words[2]))
            weight = words[2] if has_weight else None
            yield tail, node_number(words[1], count, line), weight, line, is_arc


def _matrix_edges(section: _Lines, count: int, row_count: int | None) -> Iterator[_Edge]:
    first = row_count or 0
    cells = [(line, word) for line, words in section[1:] for word in words]
    if len(cells) != (expected := (row_count or count) * (count - first)):
        raise FormatError(f"line {section[0][0]}: expected {expected:,} cells, not {len(cells):,}")
    for place, (line, word) in enumerate(cells):
        if word.strip("0."):
            row, column = divmod(place, count - first)
            yield row, first + column, word, line, True
