"""Score nodes or edges by PageRank, closeness or betweenness."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from inspect import signature

from fasref import Scores

from ._common import add_run_options, positive, refuse_options, run_keywords
from ._input import add_input_options, attribute_named, load_graph, nodes_named
from ._output import ALL_FORMATS, Report, add_output_options, annotated, emit, settle_output

_MEASURES = "pagerank", "closeness", "betweenness", "edge-betweenness"
_OWN_OPTIONS = (
    "damping",
    "tolerance",
    "personalization",
    "length",
    "direction",
    "normalized",
    "samples",
)


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--measure", choices=_MEASURES, default="pagerank", help="default: pagerank")
    add("--top", type=positive, metavar="N", help="only the N highest")
    add("--damping", type=float, metavar="X", help="PageRank: default 0.85")
    add("--tolerance", type=float, metavar="X", help="PageRank: the L1 error, default 1e-10")
    add("--personalization", action="append", metavar="NODE", help="PageRank: teleport only here")
    add("--length", metavar="NAME", help="the column or attribute of the distances")
    add("--direction", choices=("out", "in"), help="closeness: default out")
    add("--normalized", action="store_true", help="betweenness: divide by the number of pairs")
    add("--samples", type=positive, metavar="N", help="estimate from N random nodes")
    add_input_options(parser)
    add_output_options(parser, ALL_FORMATS, None)
    add_run_options(parser)


def run(args: Namespace) -> int:
    settle_output(args)
    measure = getattr(args.api, args.measure.replace("-", "_"))
    taken = signature(measure).parameters
    refuse_options(args, tuple(name for name in _OWN_OPTIONS if name not in taken), args.measure)
    if "weight" not in taken and args.weight not in ("auto", None):
        raise ValueError(f"{args.measure} takes distances, not weights: use --length {args.weight}")
    if "weight" not in taken and args.length is None:
        args.weight = None
    graph, reading = load_graph(args)
    args.length = attribute_named(reading, args.length)
    if args.personalization:
        nodes = nodes_named(graph, args.personalization, "--personalization")
        args.personalization = dict.fromkeys(nodes, 1)
    given = {name: getattr(args, name) for name in _OWN_OPTIONS if getattr(args, name) is not None}
    offered = {"weight": reading.weight, "seed": args.seed, **given, **run_keywords(args)}
    scores = measure(graph, **{name: value for name, value in offered.items() if name in taken})
    emit(args, _report(args, scores))
    return 0


def _report(args: Namespace, scores: Scores) -> Report:
    name, of_arcs = args.measure.replace("-", "_"), scores._of_arcs
    ends = ("source", "target") if of_arcs else ("node",)
    best = scores.top(args.top or len(scores))
    rows = [(*(label if of_arcs else [label]), score) for label, score in best]
    brief = [(*row[:-1], float(f"{row[-1]:.7g}")) for row in rows] if args.to == "table" else rows
    column = {"arcs" if of_arcs else "nodes": {name: scores.array}}
    return Report(
        (*ends, name),
        lambda: brief,
        lambda: {
            "measure": args.measure,
            "scores": [dict(zip((*ends, "score"), row, strict=True)) for row in rows],
        },
        graph=lambda: annotated(scores._graph, **column),
    )
