"""The report: one HTML file, whose script builds the page from data and never from markup."""

from __future__ import annotations

import json
import os
from importlib.resources import files
from itertools import groupby
from typing import Any

import numpy as np

from fasref.core._display import plain_number, short_name, short_number
from fasref.core._labels import as_list
from fasref.io._output import replacing_text
from fasref.layout._drawing import drawing_of
from fasref.layout._tangles import Tangle, tangles_of, without_prefix
from fasref.results import FeedbackArcSet, Untangling

# Layers take some milliseconds an arc. Once so many are laid out, the other tangles get a matrix.
_MOST_ARCS_IN_LAYERS = 4000


def page_of(result: FeedbackArcSet, path: str | os.PathLike[str] | None) -> str:
    return _page(_data(result), path)


def page_of_imports(result: Untangling, path: str | os.PathLike[str] | None) -> str:
    def short(place: str) -> str:
        """From the package's own folder."""
        return place.removeprefix(result._given)

    rows = result.statements
    crashes = [list(group) for _, group in groupby(result.crashes, lambda c: (c.file, c.line))]
    own = {
        "summary": result._summary.split(" (")[0],
        "proof": "Proven: no cut is less work."
        if result.optimal and result._hunks is not None
        else None,
        "hidesEnds": True,
        "columns": [
            ("statement", [short(f"{row.file}:{row.line}") for row in rows]),
            ("source", [row.source for row in rows]),
            ("cure", [f"{row.cure}: {row.reason}" for row in rows]),
        ],
        "cycles": [row.cycle for row in rows],
        "crashes": [
            {
                "place": short(f"{first.file}:{first.line}"),
                "cause": first.cause(),
                "modules": [crash.module for crash in (first, *others)],
                "chain": [*map(short, first.chain)],
            }
            for first, *others in crashes
        ],
    }
    return _page(_data(result._cut) | {key: value for key, value in own.items() if value}, path)


def _page(content: dict[str, Any], path: str | os.PathLike[str] | None) -> str:
    # Without "<", nothing in the data can end its element.
    data = json.dumps(content, separators=(",", ":")).replace("<", "\\u003c")
    page, style, script = (
        files(__name__).joinpath(f"report.{kind}").read_text("utf-8")
        for kind in ("html", "css", "js")
    )
    page = page.replace("/*style*/", style).replace("/*script*/", script).replace("/*data*/", data)
    if path is not None:
        with replacing_text(path) as stream:
            stream.write(page)
    return page


def _data(result: FeedbackArcSet) -> dict[str, Any]:
    graph, names = result._graph, [str(label) for label in result._graph.nodes]
    tangles, room = [], _MOST_ARCS_IN_LAYERS
    for tangle in tangles_of(result):
        room -= len(tangle.arcs) * tangle.fits_layers
        tangles.append(_tangle(tangle, names, tangle.fits_layers and room > 0))
    columns, cut = graph._parts.arc_columns, result._cut.tolist()
    shown = {
        str(name): [_cell(cells[arc]) for arc in cut]
        for name, column in columns.items()
        for cells in [as_list(column) if isinstance(column, np.ndarray) else column]
    }
    if {"file", "line"} <= shown.keys():
        places = zip(shown.pop("file"), shown.pop("line"), strict=True)
        shown["statement"] = [f"{file}:{line}" for file, line in places]
    cost, bound = short_number(result.cost), short_number(result.lower_bound)
    return {
        "summary": f"Cut {len(result):,} of {graph.arc_count:,} arcs, costing {cost}",
        "optimal": bool(result.optimal),
        "proof": "Proven: no cut is smaller."
        if result.optimal
        else f"Not proven. No cut costs less than {bound}.",
        "names": names,
        "tangles": tangles,
        "tails": graph._parts.tails[cut].tolist(),
        "heads": graph._parts.heads[cut].tolist(),
        "columns": list(shown.items())[:4],
    }


def _cell(value: Any) -> str | float:
    is_number = (
        isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 2**53
    )
    return plain_number(float(value)) if is_number else "" if value is None else str(value)


def _tangle(tangle: Tangle, names: list[str], in_layers: bool) -> dict[str, Any]:
    prefix, rest = without_prefix([names[node] for node in tangle.nodes])
    data = {
        "nodes": tangle.nodes,
        "arcs": [int(number) for arc in tangle.arcs for number in arc],
        "cutCount": tangle.cut_count,
        "prefix": prefix,
        "labels": (labels := [short_name(name) for name in rest]),
    }
    if in_layers:
        drawing = drawing_of(tangle, labels)
        data |= {
            name: np.round(getattr(drawing, name), 3).tolist()
            for name in ("size", "centres", "widths")
        }
        data["curves"] = [np.round(curve, 3).tolist() for curve in drawing.curves]
    return data
