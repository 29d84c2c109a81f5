"""Find a smallest set of arcs whose removal leaves no cycle."""

from __future__ import annotations

import signal
import threading
from argparse import ArgumentParser, Namespace
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from inspect import signature
from typing import Any

from fasref import FeedbackArcSet, Graph
from fasref.api._problem import Problem, without_loops
from fasref.api._solver import solved
from fasref.core._budget import Budget
from fasref.core._options import real, seed_word
from fasref.io._read import read
from fasref.io._source import content_of
from fasref.io._text import decoded
from fasref.solver._solve import Goal
from fasref.tables._lines import numbered_lines
from fasref.tables._options import Options

from ._common import (
    FOUND_A_CYCLE,
    INTERRUPTED,
    add_run_options,
    refuse_options,
    run_keywords,
    say,
    wants_progress,
)
from ._fas_report import VIEWS, show
from ._input import add_input_options, load_digraph, nodes_named, reader_for
from ._output import ALL_FORMATS, add_output_options, add_report_option, save_picture, settle_output


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--check", action="store_true", help="exit with 1 if there is a cycle")
    parser.add_argument(
        "--ignore-loops",
        action="store_true",
        help="a pair of one name only declares a node, as for tsort",
    )
    add = parser.add_argument_group("the solver").add_argument
    add("--exact", action="store_true", help="go on until the optimum is proven")
    add("--effort", type=float, metavar="X", help="scale the default amount of work")
    add("--time-limit", type=float, metavar="SECONDS", help="search for this long")
    add("--keep", metavar="FILE", help="a graph of the arcs that must not be cut")
    add("--keep-arc", nargs=2, action="append", metavar=("TAIL", "HEAD"), help="one such arc")
    add("--initial-order", metavar="FILE", help="an order to improve on, one node a line")
    add = parser.add_argument_group("a heuristic in its place").add_argument
    add("--method", metavar="NAME", help=", ".join(parser.get_default("api")._heuristics))
    add("--batch", type=float, metavar="SHARE", help="PageRank: the share of arcs cut per round")
    add("--two-way", action="store_true", help="PageRank: score the reversed graph too")
    add("--minimal", action="store_true", help="put back the arcs that close no cycle")
    add_input_options(parser)
    add_report_option(writing := add_output_options(parser, ALL_FORMATS, "the cut"))
    add = writing.add_argument
    add(
        "--show",
        choices=VIEWS,
        metavar="WHAT",
        help="; ".join(f"{k}: {v}" for k, v in VIEWS.items()),
    )
    add("--cycles", action="store_true", help="show the cycle that each cut arc closes")
    add_run_options(parser)


def run(args: Namespace) -> int:
    settle_output(args)
    if args.method is None:
        refuse_options(args, ("batch", "two_way", "minimal"), "the solver; add --method")
    else:
        refuse_options(args, ("exact", "effort", "time_limit", "keep", "keep_arc"), "--method")
        args.method = _method_named(args.method, args.api._heuristics)
    graph, reading = load_digraph(args, may_be_symmetric=args.check)
    if args.check and not graph.arc_count:
        say(args, "fasref: warning: the input is empty of arcs, so there was nothing to check")
    if loops := int(graph._digraph().loops().sum()):
        how = "ignored" if args.ignore_loops else "cut; --ignore-loops would leave them out"
        say(args, f"{loops:,} loops are {how}")
        graph = without_loops(graph) if args.ignore_loops else graph
    with _stopping_at_interrupt() as search:
        if args.method is None:
            result = _solve(args, graph, reading.weight, search)
        else:
            result = _run_heuristic(args, graph, reading.weight)
    if search.was_stopped:
        say(args, "Interrupted: this is the best answer so far.")
    if args.plot:
        save_picture(result.plot().figure, args.plot)
    if args.report:
        result.to_html(args.report)
    show(args, result, reading)
    if search.was_stopped:
        return INTERRUPTED
    return FOUND_A_CYCLE if args.check and len(result) else 0


def _method_named(name: str, methods: Collection[str]) -> str:
    for known in methods:
        if known.casefold() == name.casefold():
            return known
    raise ValueError(f"there is no method {name!r}; choose from {', '.join(methods)}")


class _Search:
    budget: Budget | None = None
    was_stopped = False

    def start(self, budget: Budget) -> None:
        self.budget = budget

    def interrupt(self, *_: Any) -> None:
        if self.budget is None or self.was_stopped:
            raise KeyboardInterrupt
        self.was_stopped = True
        self.budget.stop()


@contextmanager
def _stopping_at_interrupt() -> Iterator[_Search]:
    """The first Ctrl-C ends the search, and the second the command."""
    search = _Search()
    if threading.current_thread() is not threading.main_thread():
        yield search
        return
    previous = signal.signal(signal.SIGINT, search.interrupt)
    try:
        yield search
    finally:
        signal.signal(signal.SIGINT, previous)


def _solve(args: Namespace, graph: Graph, weight: str | None, search: _Search) -> FeedbackArcSet:
    effort = 1.0 if args.effort is None else real("--effort", args.effort)
    return solved(
        Problem(args.api._kernels, graph, weight),
        Goal(effort, args.exact, seed_word(args.seed)),
        _arcs_to_keep(args, graph),
        _initial_order(args, graph),
        args.time_limit,
        args.threads,
        wants_progress(args),
        search.start,
    )


def _run_heuristic(args: Namespace, graph: Graph, weight: str | None) -> FeedbackArcSet:
    heuristic = args.api._heuristics[args.method]
    taken = signature(heuristic).parameters
    own = {
        "batch": args.batch,
        "two_way": args.two_way,
        "initial_order": _initial_order(args, graph),
    }
    refuse_options(args, tuple(name for name in own if name not in taken), args.method)
    offered = {"weight": weight, "seed": args.seed, **own, **run_keywords(args)}
    result = heuristic(graph, **{name: value for name, value in offered.items() if name in taken})
    # A heuristic may cut an arc that is on no cycle, which must not fail a check.
    if args.minimal or args.check:
        return args.api.make_minimal(graph, result.arc_ids, weight=weight, **run_keywords(args))
    return result


def _arcs_to_keep(args: Namespace, graph: Graph) -> list[tuple[Any, Any]]:
    ends = [end for arc in args.keep_arc or () for end in arc]
    if args.keep:
        options = Options(encoding=args.encoding, weight=None, names=args.names)
        ends += [
            end
            for arc in Graph(read(args.keep, options, reader_for(args)).parts).arcs
            for end in arc
        ]
    nodes = nodes_named(graph, ends, "--keep") if ends else []
    return list(zip(nodes[::2], nodes[1::2], strict=True))


def _initial_order(args: Namespace, graph: Graph) -> list[Any] | None:
    """One node a line, or what `--show order` or `--json` wrote."""
    if args.initial_order is None:
        return None
    text = decoded(content_of(args.initial_order), args.encoding)[0]
    names: Any = [line for _, line in numbered_lines(text, ("# ",))]
    if text.startswith('{"node_count"'):
        import json

        names = json.loads(text)["order"]
    elif names and names[0].replace(",", " ").split() == ["position", "node"]:
        options = Options(columns=("position", "node"))
        ranks = Graph(read(args.initial_order, options, reader_for(args)).parts).arcs
        names = [node for _, node in sorted(ranks, key=lambda pair: int(pair[0]))]
    return nodes_named(graph, names, args.initial_order)
