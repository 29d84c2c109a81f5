"""Draw random matrices or graphs with the same degrees, or test against them."""

from __future__ import annotations

import json
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from itertools import chain, zip_longest
from typing import Any

from fasref import Bipartite, Graph, MixingTrace
from fasref.io._reading import Reading
from fasref.io._write import graph_lines
from fasref.io._write_table import edge_table
from fasref.null_models._statistics import STATISTICS

from ._common import add_run_options, executor_for, positive, refuse_options, run_keywords
from ._input import add_input_options, load_bipartite, load_simple_graph
from ._null_report import report_of
from ._output import (
    ALL_FORMATS,
    TABLE_FORMATS,
    Report,
    add_output_options,
    emit,
    save_picture,
    settle_output,
)

_CURVES = ("rounds", "overall", "largest_row", "largest_column")
_ADJUSTMENTS = ("fdr", "holm")


def with_bare_adjust(words: Sequence[str]) -> list[str]:
    """argparse would take the file in `--adjust FILE` for the option's value."""
    return [
        "--adjust=fdr" if word == "--adjust" and after not in _ADJUSTMENTS else word
        for word, after in zip_longest(words, words[1:])
    ]


def configure(parser: ArgumentParser) -> None:
    job = parser.add_mutually_exclusive_group()
    names = [*chain(*STATISTICS.values())]
    job.add_argument("--test", choices=names, metavar="NAME", help=", ".join(names))
    job.add_argument("--trace", action="store_true", help="show how fast the chain mixes")
    add = parser.add_argument
    add("--model", choices=STATISTICS, default="bipartite", help="graph keeps a graph's degrees")
    add("--axis", choices=("rows", "columns"), help="whose pairs a test compares; default: rows")
    add(
        "--adjust",
        nargs="?",
        const="fdr",
        choices=_ADJUSTMENTS,
        help="test each pair's co-occurrence, adjust the p-values, and list the strongest first",
    )
    add(
        "--alternative",
        choices=("greater", "less", "two-sided"),
        help="what --adjust looks for; default: greater, to meet more often than by chance",
    )
    add(
        "--samples",
        type=positive,
        metavar="N",
        help="default 1, or 1000 in a test; {} in the output's name gives each its own file",
    )
    add("--rounds", type=int, metavar="N", help="default: as many as the margins need")
    add("--side", choices=("rows", "columns"), help="the side that trades")
    add("--variant", metavar="NAME", help="one of the 28, such as SortSort-sorted-Permutation")
    add_input_options(parser, bipartite=True)
    add_output_options(parser, ALL_FORMATS, "the null distribution or the mixing trace")
    add_run_options(parser, seed=None, spread=True)


def run(args: Namespace) -> int:
    if args.adjust and (args.trace or args.test not in (None, "cooccurrence")):
        raise ValueError("--adjust is for --test cooccurrence, which tests every pair")
    if args.adjust:
        args.test = "cooccurrence"
    else:
        refuse_options(args, ("alternative",), "anything but --adjust")
    is_sampling, is_graph = not (args.test or args.trace), args.model == "graph"
    has_own_file = (args.samples or 1) == 1 or "{}" in (args.output or "")
    if not (is_graph and is_sampling and has_own_file):
        args.formats = TABLE_FORMATS
    if not is_graph and args.directed is not None:
        raise ValueError("--directed and --undirected need --model graph")
    if is_graph:
        refuse_options(args, ("skip", "keep"), "--model graph")
    settle_output(args, "csv" if is_sampling else "table")
    if not args.test:
        refuse_options(args, ("processes", "dask", "axis"), "anything but a test")
    if not is_sampling:
        refuse_options(
            args, ("variant", *["samples"] * args.trace), "--test" if args.test else "--trace"
        )
    matrix, reading = load_simple_graph(args) if is_graph else load_bipartite(args)
    graph_options = {"model": "graph", "directed": args.directed, "binarize": args.binarize}
    chain_options = (graph_options if is_graph else {}) | {
        "rounds": args.rounds,
        "side": args.side,
        "seed": args.seed,
        **run_keywords(args),
    }
    if args.test:
        with executor_for(args) as executor:
            samples = args.samples or 1000
            result = args.api.null_model_test(
                matrix,
                args.test,
                samples=samples,
                axis=args.axis or "rows",
                executor=executor,
                **chain_options,
            )
        if args.plot:
            ax = result.plot()
            ax.set_xlabel(args.test)
            save_picture(ax.figure, args.plot)
        emit(args, report_of(args, result))
        return 0
    if is_sampling and args.rounds is not None:
        # The plot must follow the side that the samples take.
        chain_options["side"] = args.side or "rows"
    if args.trace or args.plot:
        trace = args.api.mixing_trace(matrix, **chain_options)
        if args.plot:
            save_picture(trace.plot().figure, args.plot)
        if args.trace:
            emit(args, _trace_report(trace))
            return 0
    drawn = args.api.curveball_samples(
        matrix, args.samples or 1, variant=args.variant, **chain_options
    )
    _write_samples(args, reading, drawn)
    return 0


def _trace_report(trace: MixingTrace) -> Report:
    curves = {name: getattr(trace, name).tolist() for name in _CURVES}
    data = curves | {"side": trace.side, "sample_rounds": trace.sample_rounds}
    rows = [[round(value, 6) for value in row] for row in zip(*curves.values(), strict=True)]
    summary = f"A sample takes {trace.sample_rounds:,} rounds on {trace.side}"
    return Report(_CURVES, lambda: rows, lambda: data, summary)


def _write_samples(args: Namespace, reading: Reading, samples: Iterator[Any]) -> None:
    """In the input's shape: a matrix for a matrix, and else a list of edges."""
    count, pattern = args.samples or 1, args.output or ""
    if count == 1 or "{}" in pattern:
        for number, sample in enumerate(samples, 1):
            args.output = pattern.replace("{}", str(number).zfill(len(str(count)))) or None
            emit(args, _sample_report(reading, sample))
        return
    reports = (_sample_report(reading, sample) for sample in samples)
    first = next(reports)
    numbered = enumerate(chain([first], reports), 1)
    emit(
        args,
        Report(
            ("sample_number", *first.header),
            lambda: ((number, *row) for number, report in numbered for row in report.rows()),
            lambda: [report.data() for _, report in numbered],
        ),
    )


def _graph_report(reading: Reading, sample: Graph) -> Report:
    def matrix_rows() -> Iterator[Sequence[Any]]:
        for node in sample.nodes:
            linked = set(sample.successors(node))
            yield node, *(int(other in linked) for other in sample.nodes)

    def data() -> Any:
        return json.loads("".join(graph_lines(sample, "json")))

    if reading.is_matrix:
        return Report(("", *sample.nodes), matrix_rows, data, graph=lambda: sample)
    header, rows = edge_table(sample)
    return Report(header, lambda: rows, data, graph=lambda: sample)


def _sample_report(reading: Reading, sample: Bipartite | Graph) -> Report:
    if isinstance(sample, Graph):
        return _graph_report(reading, sample)

    def data() -> dict[str, Any]:
        return {"rows": sample.rows, "columns": sample.columns, "edges": sample.edges}

    def matrix_rows() -> Iterator[Sequence[Any]]:
        return (
            (name, *row.tolist()) for name, row in zip(sample.rows, sample.to_numpy(), strict=True)
        )

    if reading.is_matrix:
        return Report(("", *sample.columns), matrix_rows, data)
    return Report(reading.end_names or ("row", "column"), lambda: sample.edges, data)
