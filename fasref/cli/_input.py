"""The options for reading a file, and the line that says how it was read."""

from __future__ import annotations

import shlex
from argparse import SUPPRESS, ArgumentParser, BooleanOptionalAction, Namespace
from collections.abc import Callable, Iterable
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from fasref import Bipartite, Graph
from fasref.core._display import preview
from fasref.io._content import Reader
from fasref.io._detection import FORMATS
from fasref.io._read import read, read_sides
from fasref.io._reading import Reading
from fasref.io._source import name_of
from fasref.tables._errors import shown
from fasref.tables._options import Options
from fasref.tables._vocabulary import weight_name

from ._common import say, wants_progress
from ._terminal import caution

DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
# Fewer arcs than this may all have an opposite by chance, or by design of an example.
_SYMMETRIC_BY_CHANCE = 30


def add_input_options(parser: ArgumentParser, *, bipartite: bool = False) -> None:
    parser.add_argument("file", metavar="FILE", help="the graph, or - for standard input")
    add = parser.add_argument_group("reading (by default the content decides)").add_argument
    add("--format", choices=FORMATS, metavar="NAME", help=", ".join(FORMATS))
    add_text_options(add)
    add("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark, . or ,")
    add("--columns", metavar="TAIL,HEAD", help="the columns of the ends, by name or from 1")
    add("--names", choices=("auto", "id", "label"), default="auto", help="what names a node")
    if bipartite:
        add("--binarize", action="store_true", help="count all above 0 as 1, and NA as 0")
        add("--skip", action="append", metavar="NAME", help="a row or column that holds no entries")
        add("--keep", action="append", metavar="NAME", help="one that does, whatever it looks like")
    add("--weight", default="auto", metavar="NAME", help="the column or attribute of the weights")
    add(
        "--unweighted",
        dest="weight",
        action="store_const",
        const=None,
        default=SUPPRESS,
        help="ignore the weights",
    )
    add("--directed", action="store_const", const=True, help="each edge is an arc, as listed")
    add("--undirected", dest="directed", action="store_const", const=False, help="arcs are edges")


def add_text_options(add: Callable[..., object]) -> None:
    add("--encoding", metavar="NAME", help="such as cp1252")
    add("--header", action=BooleanOptionalAction, help="whether a table's first row is a header")
    add("--delimiter", metavar="MARK", help="a character, tab or space")
    add("--sheet", metavar="NAME", help="one of several sheets or graphs, by name or from 1")


def names_in(flag: str | None) -> list[str] | None:
    return None if flag is None else [name.strip() for name in flag.split(",")]


def reader_for(args: Namespace) -> Reader:
    return args.api._reader(wants_progress(args))


def _options(args: Namespace) -> Options:
    return Options(
        args.format,
        args.encoding,
        args.directed,
        args.header,
        DELIMITERS.get(args.delimiter, args.delimiter),
        names_in(args.columns),
        args.weight,
        args.decimal,
        args.names,
        args.sheet,
    )


def load_graph(args: Namespace) -> tuple[Graph, Reading]:
    reading = read(args.file, _options(args), reader_for(args))
    graph = Graph(reading.parts)
    links = "arcs" if graph.directed else "undirected edges"
    size = f"{graph.node_count:,} nodes, {graph.arc_count:,} {links}"
    _describe(args, reading, f"{size}, {_weight_note(args, reading)}")
    return graph, reading


def load_digraph(args: Namespace, *, may_be_symmetric: bool = False) -> tuple[Graph, Reading]:
    graph, reading = load_graph(args)
    if not graph.directed:
        raise ValueError(
            f"{name_of(args.file)} holds an undirected graph, and a feedback arc set needs "
            "directions; --directed takes each edge as an arc in the direction listed"
        )
    if not (args.directed or may_be_symmetric) and _is_symmetric(graph, reading):
        raise ValueError(
            f"every arc in {name_of(args.file)} has an equal opposite, so it looks undirected, "
            "and any order cuts half of the arcs; --directed goes on all the same"
        )
    return graph, reading


def load_simple_graph(args: Namespace) -> tuple[Graph, Reading]:
    """For --undirected, an edge may be listed at both ends, so the library does the turning."""
    graph, reading = load_graph(Namespace(**vars(args) | {"directed": args.directed or None}))
    if args.directed is None and graph.directed and _is_symmetric(graph, reading):
        raise ValueError(
            f"every arc in {name_of(args.file)} has an equal opposite; say whether the samples "
            "are --undirected or --directed"
        )
    weights = {"weight": graph._parts.arc_columns[reading.weight]} if reading.weight else {}
    return Graph(replace(graph._parts, arc_columns=weights)), reading


def load_bipartite(args: Namespace) -> tuple[Bipartite, Reading]:
    options = replace(
        _options(args), binarize=args.binarize, skip=args.skip or (), keep=args.keep or ()
    )
    matrix, reading = read_sides(args.file, options, reader_for(args))
    rows, columns = matrix.shape
    counted = f", counted by {reading.weight!r}" * (reading.is_edge_list and bool(reading.weight))
    _describe(
        args, reading, f"{rows:,} rows, {columns:,} columns, {matrix.edge_count:,} edges{counted}"
    )
    return matrix, reading


def _describe(args: Namespace, reading: Reading, size: str) -> None:
    kind, *choices = reading.notes
    how = f" ({'; '.join(choices)})" if choices else ""
    used = reading.weight, getattr(args, "length", None)
    unused = [name for name in reading.parts.arc_columns if name not in used]
    if unused:
        size += f"; not used: {preview([*map(shown, unused[:12])], len(unused))}"
    say(args, f"Read {name_of(args.file)} as {kind}{how}: {size}")
    for message in reading.warnings:
        caution(message)


def _weight_note(args: Namespace, reading: Reading) -> str:
    if reading.weight is not None:
        return f"weighted by {reading.weight!r}"
    for name, column in reading.parts.arc_columns.items() if args.weight == "auto" else ():
        if len(column) and all(isinstance(value, Real) and not value < 0 for value in column[:100]):
            return f"unweighted (--weight {shlex.quote(str(name))} would use that attribute)"
    return "unweighted"


def _is_symmetric(graph: Graph, reading: Reading) -> bool:
    arcs = graph._digraph(graph._weights(reading.weight))
    if arcs.arc_count < (4 if reading.is_matrix else _SYMMETRIC_BY_CHANCE):
        return False
    if int(arcs.tails.sum(dtype=np.int64)) != int(arcs.heads.sum(dtype=np.int64)):
        return False
    arcs = arcs.without_loops()
    weights = arcs.weights_or_ones()
    forth = np.lexsort((weights, arcs.heads, arcs.tails))
    back = np.lexsort((weights, arcs.tails, arcs.heads))
    pairs = (arcs.tails, arcs.heads), (arcs.heads, arcs.tails), (weights, weights)
    return arcs.arc_count > 2 and all(np.array_equal(a[forth], b[back]) for a, b in pairs)


def attribute_named(reading: Reading, wanted: str | None) -> str | None:
    """For --length: a name in any case, or the position of a column without a heading."""
    names = list(reading.parts.arc_columns)
    return weight_name(names, f"column{wanted}" if f"column{wanted}" in names else wanted)


def nodes_named(graph: Graph, names: Iterable[Any], where: str) -> list[Any]:
    """The nodes that these words on the command line or in a side file stand for."""
    known = {str(node): node for node in graph.nodes}
    try:
        return [known[str(name)] for name in names]
    except KeyError as error:
        raise ValueError(f"{where} names {error.args[0]!r}, which is not a node") from None
