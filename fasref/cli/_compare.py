"""Run the heuristics that suit a graph's size, and the solver, and show cost against time."""

from __future__ import annotations

import time
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from functools import partial
from inspect import signature
from typing import Any

import numpy as np

from fasref import FeedbackArcSet, Graph
from fasref.api import Api
from fasref.core._display import plain_number
from fasref.core._options import running

from ._common import add_run_options, say, wants_progress
from ._input import add_input_options, load_digraph
from ._output import TABLE_FORMATS, Report, add_output_options, emit, save_picture, settle_output

_FIELDS = ("method", "cost", "arcs_cut", "seconds")
# About a few seconds' worth of looks at an arc.
_AFFORDABLE_STEPS = 5e9
_WARM_UP = [(0, 1), (1, 2), (2, 0), (2, 1)]

_Method = Callable[..., FeedbackArcSet]


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--all", action="store_true", help="also the methods that would take long")
    add_input_options(parser)
    add_output_options(parser, TABLE_FORMATS, "cost against time")
    add_run_options(parser)


def run(args: Namespace) -> int:
    settle_output(args)
    graph, reading = load_digraph(args)
    methods: dict[str, _Method] = dict(args.api._heuristics)
    methods |= {
        "batch+minimal": partial(_in_batches, args.api),
        "solver": args.api.feedback_arc_set,
    }
    skipped = [] if args.all else _too_slow(args.api, graph)
    offered = {"weight": reading.weight, "seed": args.seed, "threads": args.threads}
    rows = []
    with running(1, wants_progress(args), "comparing") as progress:
        for name in (chosen := [name for name in methods if name not in skipped]):
            taken = signature(methods[name]).parameters
            call = partial(methods[name], **{k: v for k, v in offered.items() if k in taken})
            call(_WARM_UP, weight=None)  # loads the kernels
            start = time.perf_counter()
            result = call(graph)
            seconds = float(f"{time.perf_counter() - start:.3g}")
            rows.append((name, plain_number(result.cost), len(result), seconds))
            progress.report(len(rows), len(chosen))
    rows.sort(key=lambda row: (row[1], row[3]))
    if skipped:
        say(args, f"Too slow for this size, unless you add --all: {', '.join(skipped)}")
    bound = plain_number(float(result.lower_bound))
    methods_run = [dict(zip(_FIELDS, row, strict=True)) for row in rows]
    data = {"lower_bound": bound, "methods": methods_run, "skipped": skipped}
    if args.plot:
        from fasref.plots._comparison import draw

        save_picture(draw([(row[0], row[1], row[3]) for row in rows], bound), args.plot)
    emit(args, Report(_FIELDS, lambda: rows, lambda: data, f"No cut costs less than {bound:,}"))
    return 0


def _in_batches(api: Api, graph: Any, *, weight: str | None, threads: int | None) -> FeedbackArcSet:
    rough = api.pagerank_fas(graph, weight=weight, two_way=True, batch=0.002, threads=threads)
    return api.make_minimal(graph, rough._cut, weight=weight, threads=threads)


def _too_slow(api: Api, graph: Graph) -> list[str]:
    """A removal heuristic scores everything anew for each arc that it cuts."""
    arcs = graph._digraph()
    degrees = (np.bincount(ends, minlength=arcs.node_count) for ends in (arcs.tails, arcs.heads))
    size, line_size = (
        arcs.arc_count,
        float(np.multiply(*degrees, dtype=float).sum()) + arcs.arc_count,
    )
    slow = []
    for name, heuristic in api._heuristics.items():
        assert isinstance(heuristic, partial)
        steps, settings = 0.0, heuristic.keywords
        if heuristic.func == api.pagerank_fas:
            steps = 5 * size * line_size if settings.get("line_graph") else size * size
        elif heuristic.func.__name__ in ("closeness_fas", "betweenness_fas"):
            steps = size * size * line_size
        if steps * (1 if settings.get("scc", True) else 3) > _AFFORDABLE_STEPS:
            slow.append(name)
    return slow
