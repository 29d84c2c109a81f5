"""Repeat an experiment from the papers, and write its table and plot."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fasref.core._options import running

from ._common import add_run_options, executor_for, say, wants_progress
from ._output import row_lines, save_picture, start_plotting, write

if TYPE_CHECKING:
    from fasref.experiments._runner import Mean


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("name", nargs="?", metavar="NAME", help="an experiment, an author or all; none lists them")
    add("--full", action="store_true", help="at the paper's size, which takes far longer")
    add(
        "-o",
        "--output",
        type=Path,
        default="experiments",
        metavar="FOLDER",
        help="default: experiments; runs found there are not repeated",
    )
    add_run_options(parser, spread=True, threads=False)


def run(args: Namespace) -> int:
    from fasref.experiments import EXPERIMENTS
    from fasref.experiments._runner import run_experiment

    if args.name is None:
        write([f"{name:26}{experiment.title}\n" for name, experiment in EXPERIMENTS.items()], None)
        return 0
    names = [name for name in EXPERIMENTS if args.name in (name, name.partition("-")[0], "all")]
    if not names:
        raise ValueError(
            f"there is no experiment {args.name!r}; choose from {', '.join(EXPERIMENTS)}"
        )
    args.output.mkdir(parents=True, exist_ok=True)
    with executor_for(args) as executor:
        for name in names:
            experiment, journal = EXPERIMENTS[name], args.output / f"{name}.runs.jsonl"
            with running(1, wants_progress(args), name) as progress:
                means = run_experiment(
                    args.api, experiment, args.full, args.seed, journal, executor, progress.report
                )
            stem = args.output / (name + "-full" * args.full)
            header, rows = _table(means)
            write(row_lines(header, rows, "csv"), f"{stem}.csv")
            write([f"# {name}: {experiment.title}\n", *row_lines(header, rows, "table")], None)
            try:
                start_plotting()
            except ImportError as error:
                say(args, f"Wrote {stem}.csv, but no picture: {error}")
                continue
            from fasref.experiments._figure import draw

            save_picture(draw(experiment, means), f"{stem}.png")
            say(args, f"Wrote {stem}.csv and {stem}.png")
    return 0


def _table(means: list[Mean]) -> tuple[list[str], list[list[Any]]]:
    measures = list(dict.fromkeys(name for *_, values in means for name in values))
    rows = [
        [
            *case.values(),
            method,
            *(float(f"{values[m]:.4g}") if m in values else None for m in measures),
        ]
        for case, method, values in means
    ]
    return [*means[0][0], "method", *measures], rows
