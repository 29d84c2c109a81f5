"""Draw random bipartite networks with the same degrees, or test against them."""

from __future__ import annotations

import math
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from itertools import chain, combinations
from typing import Any

import numpy as np

from fasref import Bipartite, MixingTrace, NullModelResult
from fasref.io._reading import Reading
from fasref.null_models._statistics import STATISTICS

from .. import curveball_samples, mixing_trace, null_model_test
from ._common import add_run_options, executor_for, positive, refuse_options, run_keywords
from ._input import add_input_options, load_bipartite
from ._output import (
    TABLE_FORMATS,
    Report,
    add_output_options,
    emit,
    save_picture,
    settle_output,
)

_FIELDS = ("observed", "mean", "std", "z_score", "p_greater", "p_less")
_CURVES = ("rounds", "overall", "largest_row", "largest_column")


def configure(parser: ArgumentParser) -> None:
    job = parser.add_mutually_exclusive_group()
    job.add_argument("--test", choices=STATISTICS, metavar="NAME", help=", ".join(STATISTICS))
    job.add_argument("--trace", action="store_true", help="show how fast the chain mixes")
    add = parser.add_argument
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
    add_output_options(parser, TABLE_FORMATS, "the null distribution or the mixing trace")
    add_run_options(parser, seed=None, spread=True)


def run(args: Namespace) -> int:
    is_sampling = not (args.test or args.trace)
    settle_output(args, "csv" if is_sampling else "table")
    if not args.test:
        refuse_options(args, ("processes", "dask"), "anything but --test")
    if not is_sampling:
        refuse_options(
            args, ("variant", *["samples"] * args.trace), "--test" if args.test else "--trace"
        )
    matrix, reading = load_bipartite(args)
    chain_options = {
        "rounds": args.rounds,
        "side": args.side,
        "seed": args.seed,
        **run_keywords(args),
    }
    if args.test:
        with executor_for(args) as executor:
            samples = args.samples or 1000
            result = null_model_test(
                matrix, args.test, samples=samples, executor=executor, **chain_options
            )
        if args.plot:
            ax = result.plot()
            ax.set_xlabel(args.test)
            save_picture(ax.figure, args.plot)
        emit(args, _test_report(args, matrix, result))
        return 0
    if is_sampling and args.rounds is not None:
        # The plot must follow the side that the samples take.
        chain_options["side"] = args.side or "rows"
    if args.trace or args.plot:
        trace = mixing_trace(matrix, **chain_options)
        if args.plot:
            save_picture(trace.plot().figure, args.plot)
        if args.trace:
            emit(args, _trace_report(trace))
            return 0
    drawn = curveball_samples(matrix, args.samples or 1, variant=args.variant, **chain_options)
    _write_samples(args, reading, drawn)
    return 0


def _trace_report(trace: MixingTrace) -> Report:
    curves = {name: getattr(trace, name).tolist() for name in _CURVES}
    data = curves | {"side": trace.side, "sample_rounds": trace.sample_rounds}
    rows = [[round(value, 6) for value in row] for row in zip(*curves.values(), strict=True)]
    summary = f"A sample takes {trace.sample_rounds:,} rounds on {trace.side}"
    return Report(_CURVES, lambda: rows, lambda: data, summary)


def _test_report(args: Namespace, matrix: Bipartite, result: NullModelResult) -> Report:
    fields = [np.asarray(getattr(result, name), dtype=float) for name in _FIELDS]

    def values(at: Any) -> list[float]:
        found = [float(field[at]) for field in fields]
        return [float(f"{value:.6g}") for value in found] if args.to == "table" else found

    def rows() -> Iterator[Sequence[Any]]:
        if result.null is not None:
            yield args.test, *values(())
            return
        for first, second in combinations(range(matrix.shape[0]), 2):
            yield matrix.rows[first], matrix.rows[second], *values((first, second))

    def data() -> dict[str, Any]:
        known = {n: _without_nan(field.tolist()) for n, field in zip(_FIELDS, fields, strict=True)}
        labels = {"rows": matrix.rows} if result.null is None else {}
        return (
            {"statistic": args.test, "samples": result.samples, "rounds": result.rounds}
            | labels
            | known
        )

    first = ("row1", "row2") if result.null is None else ("statistic",)
    summary = f"{result.samples:,} samples, {result.rounds:,} rounds apart"
    return Report((*first, *_FIELDS), rows, data, summary)


def _without_nan(value: Any) -> Any:
    if isinstance(value, list):
        return [_without_nan(item) for item in value]
    return value if math.isfinite(value) else None


def _write_samples(args: Namespace, reading: Reading, samples: Iterator[Bipartite]) -> None:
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


def _sample_report(reading: Reading, sample: Bipartite) -> Report:
    def data() -> dict[str, Any]:
        return {"rows": sample.rows, "columns": sample.columns, "edges": sample.edges}

    def matrix_rows() -> Iterator[Sequence[Any]]:
        return (
            (name, *row.tolist()) for name, row in zip(sample.rows, sample.to_numpy(), strict=True)
        )

    if reading.is_matrix:
        return Report(("", *sample.columns), matrix_rows, data)
    return Report(reading.end_names or ("row", "column"), lambda: sample.edges, data)
