"""What `fasref imports` writes."""

from __future__ import annotations

from argparse import Namespace
from typing import Any

import numpy as np

from fasref import FeedbackArcSet
from fasref.core._digraph import Mask
from fasref.core._display import counted
from fasref.imports._scan import Scan

from ._common import say
from ._fas_report import as_data, as_text
from ._output import Report, emit, save_picture, save_report


def show(
    args: Namespace,
    found: Scan,
    result: FeedbackArcSet,
    is_new: Mask | None,
    blamed: FeedbackArcSet | None,
) -> None:
    """With a baseline, the table lists only the imports that make things worse."""
    cut = _records(found, result, result.arc_ids)
    worse = (
        None
        if is_new is None
        else _records(found, blamed, [a for a in blamed.arc_ids if is_new[a]])
        if blamed
        else []
    )
    summary = _summary(result, found)
    layers = _layers(result) if args.depth else None
    if args.plot:
        ax = result.plot()
        ax.set_title("\n".join([summary, *ax.get_title().splitlines()[1:]]))
        save_picture(ax.figure, args.plot)
    if args.report:
        save_report(result, args.report, summary.split(" (")[0])

    def data() -> dict[str, Any]:
        more: dict[str, Any] = {
            "imports": cut,
            "broken": found.broken,
            "layers": layers,
            "worse": worse,
        }
        more["left_out"] = {"type_checking": found.for_types, "functions": found.deferred}
        known = {key: value for key, value in more.items() if value is not None}
        return as_data(result, [record["cycle"] for record in cut]) | known

    listed = cut if worse is None else worse
    cycles = as_text([record["cycle"] for record in listed])
    rows = [
        (f"{r['file']}:{r['line']}", r["imported"], cycle)
        for r, cycle in zip(listed, cycles, strict=True)
    ]
    if worse:
        doubt = "" if blamed and blamed.optimal else " (not proven; --exact would settle it)"
        summary += (
            f". Worse than the baseline, by the {counted(len(worse), 'import')} listed{doubt}"
        )
    elif worse is not None:
        summary += ". No worse than the baseline"
    emit(args, Report(("statement", "imported", "cycle"), lambda: rows, data, summary))
    if layers:
        say(args, "Layers, from the top; without those statements, each imports only from below:")
        for number, layer in enumerate(layers, 1):
            say(args, f"{number:4}  {' '.join(layer)}")


def _records(found: Scan, result: FeedbackArcSet, arcs: list[int]) -> list[dict[str, Any]]:
    return [
        {key: getattr(found.imports[arc], key) for key in ("file", "line", "module", "imported")}
        | {"cycle": result.cycle(arc)}
        for arc in arcs
    ]


def _summary(result: FeedbackArcSet, found: Scan) -> str:
    total = len({arc.statement for arc in found.imports})
    if not len(result):
        return (
            f"No cycle among {counted(total, 'import statement')}"
            + " that could be read" * bool(found.broken)
        )
    proof = "proven fewest" if result.optimal else f"at least {result.lower_bound:,.0f} must go"
    return f"Remove {result.cost:,.0f} of {counted(total, 'import statement')} ({proof})"


def _layers(result: FeedbackArcSet) -> list[list[str]]:
    """Each node stands just above the highest that it still imports."""
    rest, height = result._rest, np.zeros(result._graph.node_count, dtype=int)
    for node in result._order[::-1].tolist():
        height[node] = height[rest.successors(node)].max(initial=-1) + 1
    labels = result._graph._parts.labels
    return [labels.take(np.flatnonzero(height == h)) for h in range(height.max(initial=-1), -1, -1)]
