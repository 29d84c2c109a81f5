"""DIMACS: a line `p NAME NODES EDGES`, then arcs `a U V ...` or undirected edges `e U V`."""

from __future__ import annotations

from fasref.core._errors import FormatError
from fasref.core._labels import Labels
from fasref.io._limits import claimed_count
from fasref.io._reading import Reading
from fasref.tables._errors import shown
from fasref.tables._lines import numbered_lines
from fasref.tables._options import Options

from ._numbered import NumberedEdges, check_count, node_number


def read(text: str, options: Options) -> Reading:
    lines = numbered_lines(text, ("c",))
    line, content = next(lines, (1, ""))
    problem = content.split()
    if len(problem) < 3 or problem[0] != "p":
        raise FormatError(f"line {line}: expected `p NAME NODES EDGES`, found {shown(content)}")
    count = claimed_count(problem[-2], line)
    # The arcs of a minimum-cost flow list two capacities before their cost.
    weight_at = 5 if problem[1] == "min" else 3
    found, kind = NumberedEdges(), None
    for line, content in lines:
        words = content.split()
        if words[0] == "n":
            continue
        kind = kind or (words[0] if words[0] in ("a", "e") else "a")
        if words[0] != kind or len(words) < 3:
            raise FormatError(f"line {line}: expected `{kind} U V`, found {shown(content)}")
        tail, head = (node_number(word, count, line) for word in words[1:3])
        found.add(tail, head, words[weight_at] if len(words) > weight_at else None, line)
    # Some colouring benchmarks count each undirected edge from both of its ends.
    if kind != "e" or problem[-1] != str(2 * len(found.lines)):
        check_count(problem[-1], len(found.lines), "edges")
    return found.reading("DIMACS", Labels(range(1, count + 1)), kind != "e", options)
