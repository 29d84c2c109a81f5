"""What `fasref fas` writes."""

from __future__ import annotations

import json
from argparse import Namespace
from dataclasses import replace
from typing import Any

import numpy as np

from fasref import FeedbackArcSet, Graph
from fasref.core._digraph import positions_in
from fasref.core._display import plain_number, short_number
from fasref.io._reading import Reading
from fasref.io._write import graph_lines
from fasref.io._write_table import DELIMITERS, edge_table

from ._output import TABLE_FORMATS, Report, annotated, emit, write

VIEWS = {
    "cut": "the cut arcs (default)",
    "order": "the nodes in order",
    "dag": "the graph without the cut",
    "reversed": "the graph with the cut reversed",
    "marked": "the whole graph, with the attribute cut",
}


def show(args: Namespace, result: FeedbackArcSet, reading: Reading) -> None:
    view, weight = args.show or "cut", reading.weight
    if args.cycles and view != "cut":
        raise ValueError(f"--cycles does not go with --show {view}")
    wants_cycles = args.cycles or (args.check and args.to == "table" and view == "cut")
    cycles = [result.cycle(arc) for arc in result.arc_ids] if wants_cycles else None
    report = Report((), list, lambda: as_data(result, cycles), _summary(result))
    if view == "order":
        places = {"position": positions_in(result._order) + 1}
        report.header, report.rows = ("position", "node"), lambda: enumerate(result.order, 1)
        report.graph = lambda: annotated(result._dag(False), nodes=places)
    elif view == "cut" and args.to == "table":
        report.header, rows = _brief_cut(result, weight, cycles)
        report.rows = lambda: rows
    elif view != "cut" or args.to != "json":
        graph = _graph_in_view(result, view, args.to, cycles)
        report.graph = lambda: graph
        if args.to == "json":
            report = replace(report, data=lambda: json.loads("".join(graph_lines(graph, "json"))))
            if args.json and args.output:
                write([json.dumps(as_data(result, cycles)), "\n"], None)
        elif args.to == "dot" and view != "cut" and reading.drawing:
            changed = result.arc_ids
            if view != "marked":
                # Loops cannot be turned around, and those that were ignored go too.
                all_arcs = reading.parts
                changed = (
                    changed
                    if view == "dag"
                    else result._graph._arc_ids(
                        np.flatnonzero(result._graph._digraph().backward_arcs(result._order))
                    )
                )
                changed = [*changed, *np.flatnonzero(all_arcs.tails == all_arcs.heads).tolist()]
            report.drawing = reading.drawing.edited(set(changed), view)
        elif args.to in DELIMITERS:
            report.lists_edges = True
        elif args.to in TABLE_FORMATS:
            report.header, rows = edge_table(graph)
            report.rows = lambda: rows
    emit(args, report)


def _summary(result: FeedbackArcSet) -> str:
    total = result._graph.arc_count
    if not total:
        return "No cycle, as there are no arcs"
    if not len(result):
        return f"No cycle: 0 of {total:,} arcs cut, cost 0, proven optimal"
    proof = "proven optimal" if result.optimal else "not proven optimal"
    return (
        f"Cut {len(result):,} of {total:,} arcs ({len(result) / total:.2%}): cost "
        f"{short_number(result.cost)}, lower bound {short_number(result.lower_bound)}, {proof}"
    )


def as_data(result: FeedbackArcSet, cycles: list[list[Any]] | None) -> dict[str, Any]:
    data = {
        "node_count": result._graph.node_count,
        "arc_count": result._graph.arc_count,
        "cost": plain_number(result.cost),
        "lower_bound": plain_number(float(result.lower_bound)),
        "optimal": bool(result.optimal),
        "arcs": result.arcs,
        "arc_ids": result.arc_ids,
        "order": result.order,
    }
    return data if cycles is None else data | {"cycles": cycles}


def as_text(cycles: list[list[Any]]) -> list[str]:
    return [" -> ".join(map(str, cycle + cycle[:1])) for cycle in cycles]


def _brief_cut(
    result: FeedbackArcSet, weight: str | None, cycles: list[list[Any]] | None
) -> tuple[list[str], list[tuple[Any, ...]]]:
    columns: dict[str, Any] = {}
    if (weights := result._graph._weights(weight)) is not None:
        columns["weight"] = weights[result._cut].tolist()
    if cycles is not None:
        columns["cycle"] = as_text(cycles)
    rows = zip(result.arcs, *columns.values(), strict=True)
    return ["source", "target", *columns], [(*arc, *rest) for arc, *rest in rows]


def _graph_in_view(
    result: FeedbackArcSet, view: str, format: str, cycles: list[list[Any]] | None
) -> Graph:
    graph = result._graph
    if view == "marked":
        marks: dict[str, Any] = {"cut": (~result._is_kept).tolist()}
        if format == "dot":
            colours = graph._parts.arc_columns.get("color", [None] * graph.arc_count)
            marks["color"] = [
                c if kept else "red" for c, kept in zip(colours, result._is_kept, strict=True)
            ]
        return annotated(graph, arcs=marks)
    if view != "cut":
        return result._dag(reverse=view == "reversed")
    cut = graph._edited(result._cut)
    touched = np.union1d(cut._parts.tails, cut._parts.heads)
    return annotated(cut._on_nodes(touched), arcs=cycles and {"cycle": as_text(cycles)})
