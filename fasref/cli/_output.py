"""Where a result goes and in which format, and the picture beside it."""

from __future__ import annotations

import io
import json
import os
import sys
import warnings
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from importlib import import_module
from itertools import chain
from pathlib import Path
from typing import Any

from fasref import Graph
from fasref.io._output import replacing, replacing_text
from fasref.io._write import format_of, graph_lines, is_for_spreadsheets, json_value
from fasref.io._write_table import DELIMITERS, cell, edge_lines, table_lines

from ._common import say
from ._terminal import aligned, caution, fitted, harmless

TABLE_FORMATS = ("table", "csv", "tsv", "json")
ALL_FORMATS = (*TABLE_FORMATS, "dot", "graphml", "mermaid")


@dataclass
class Report:
    """One result in each shape. Only the shape that is asked for is built."""

    header: Sequence[str]
    rows: Callable[[], Iterable[Sequence[Any]]]
    data: Callable[[], Any]
    summary: str = ""
    graph: Callable[[], Graph] | None = None
    # The input's own DOT text, edited.
    drawing: str | None = None
    # Whether the table is just the graph's edges, which have a quicker way to be written.
    lists_edges: bool = False


def add_output_options(parser: ArgumentParser, formats: Sequence[str], plot: str | None) -> Any:
    group = parser.add_argument_group("writing")
    group.add_argument("-o", "--output", metavar="FILE", help="its suffix chooses the format")
    group.add_argument("--to", choices=formats, metavar="NAME", help=", ".join(formats))
    group.add_argument("--json", action="store_true", help="print the result as JSON")
    if plot:
        group.add_argument("--plot", metavar="FILE", help=f"draw {plot} (.png, .svg, .pdf)")
    parser.set_defaults(formats=formats, plot=None, report=None)
    return group


def add_report_option(group: Any) -> None:
    group.add_argument("--report", metavar="FILE", help="write a page to explore the cut (.html)")


def settle_output(args: Namespace, default: str = "table") -> None:
    """Find out before the work, not after it, whether the result can be written."""
    args.output = None if args.output == "-" else args.output
    if args.json and args.to not in (None, "json") and not args.output:
        raise ValueError(f"--json and --to {args.to} both want standard output; add -o FILE")
    if args.to is None:
        suffix = format_of(args.output or "")
        args.to = {"": "json" if args.json else default, "edges": "table"}.get(suffix, suffix)
    if args.to not in args.formats:
        raise ValueError(f"cannot write .{args.to} here; --to takes {', '.join(args.formats)}")
    for path in filter(None, (args.output, args.plot, args.report)):
        if not Path(path).parent.is_dir():
            raise ValueError(f"{path}: there is no folder {Path(path).parent}")
        if Path(path).is_dir():
            raise ValueError(f"{path} is a folder; name a file")
    if args.plot:
        start_plotting()
        from matplotlib.backend_bases import FigureCanvasBase

        if Path(args.plot).suffix[1:].lower() not in FigureCanvasBase.get_supported_filetypes():
            raise ValueError(f"--plot {args.plot}: the name must end in .png, .svg or .pdf")


def start_plotting() -> None:
    import_module("fasref.plots")
    import_module("matplotlib").use("agg")


def save_picture(figure: Any, path: str | os.PathLike[str]) -> None:
    import matplotlib.pyplot as plt

    with replacing(path) as stream, warnings.catch_warnings(record=True) as doubts:
        figure.savefig(stream, format=Path(path).suffix[1:].lower(), dpi=130)
    plt.close(figure)
    if any("missing from" in str(doubt.message) for doubt in doubts):
        caution("matplotlib's font lacks some letters of the names")


def emit(args: Namespace, report: Report) -> None:
    is_table_in_view = args.to == "table" and not args.output
    if is_table_in_view and sys.stdout.isatty():
        lines: Iterable[str] = row_lines(
            report.header, report.rows(), "table", is_for_terminal=True
        )
    else:
        lines = _lines(report, args.to, is_for_spreadsheets(args.output, args.to))
    write(
        chain(lines, [f"# {report.summary}\n"]) if is_table_in_view and report.summary else lines,
        args.output,
    )
    if args.json and args.output and args.to != "json":
        write(_lines(report, "json"), None)
    if report.summary and not is_table_in_view:
        say(args, report.summary)


def write(lines: Iterable[str], path: str | os.PathLike[str] | None) -> None:
    if path is not None:
        with replacing_text(path) as stream:
            stream.writelines(lines)
        return
    if sys.stdout.isatty():
        lines = map(harmless, lines)
    elif isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace", newline="")
    sys.stdout.writelines(lines)


def _lines(report: Report, format: str, guard: bool = False) -> Iterable[str]:
    if format == "json":
        return [
            json.dumps(report.data(), ensure_ascii=False, allow_nan=False, default=json_value),
            "\n",
        ]
    if report.lists_edges and report.graph and format in DELIMITERS:
        return edge_lines(report.graph(), DELIMITERS[format], guard)
    if format in TABLE_FORMATS:
        return row_lines(report.header, report.rows(), format, guard)
    if format == "dot" and report.drawing is not None:
        return [report.drawing]
    assert report.graph is not None
    return graph_lines(report.graph(), format)


def row_lines(
    header: Sequence[Any],
    rows: Iterable[Sequence[Any]],
    format: str,
    guard: bool = False,
    is_for_terminal: bool = False,
) -> Iterator[str]:
    if format != "table":
        yield from table_lines(header, rows, DELIMITERS[format], guard)
        return
    table = [[cell(value, " ") for value in row] for row in (header, *rows)]
    for cells in table[1:]:
        if cells == table[0]:  # would read back as a repeated header
            cells[0] = f'"{cells[0]}"'
    if len(table) > 1:
        yield from fitted(table) if is_for_terminal else aligned(table)


def annotated(graph: Graph, *, nodes: Any = None, arcs: Any = None) -> Graph:
    """The graph with more columns of attributes."""
    parts = graph._parts
    parts = replace(parts, node_columns=parts.node_columns | (nodes or {}))
    return Graph(replace(parts, arc_columns=parts.arc_columns | (arcs or {})))
