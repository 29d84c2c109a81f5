"""What `fasref imports` writes."""

from __future__ import annotations

import os
import sys
import textwrap
from argparse import Namespace
from collections.abc import Iterator
from itertools import groupby
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from fasref import FeedbackArcSet, Untangling
from fasref.core._display import counted, preview
from fasref.imports._crashes import Crash
from fasref.io._output import replacing
from fasref.results._untangling import ImportStatement

from ._common import say
from ._fas_report import as_data, as_text
from ._output import Report, emit, save_picture, write

if TYPE_CHECKING:
    from fasref.imports._survey import Survey

_MODULES_SHOWN = 6


class Verdict(NamedTuple):
    """How the code compares with a baseline."""

    statements: list[ImportStatement]
    is_proven: bool
    crashes: list[Crash]


def show(args: Namespace, survey: Survey, result: Untangling, verdict: Verdict | None) -> None:
    """With a baseline, only what makes things worse is listed."""
    if args.plot:
        save_picture(result.plot().figure, args.plot)
    if args.report:
        result.to_html(args.report)
    layers = _layers(result._cut) if args.depth else None
    listed, crashes = (
        (result.statements, result.crashes)
        if verdict is None
        else (verdict.statements, verdict.crashes)
    )
    summary = _last_line(args, survey, result, verdict)

    def data() -> dict[str, Any]:
        more = {
            "crashes": [crash._asdict() for crash in result.crashes],
            "imports": [row._asdict() for row in result.statements],
            "broken": survey.found.broken,
            "left_out": {
                "type_checking": survey.found.for_types,
                "functions": survey.found.deferred,
            },
            "layers": layers,
            "worse": verdict and [row._asdict() for row in verdict.statements],
            "new_crashes": verdict and [crash._asdict() for crash in verdict.crashes],
            "diff": result.diff() if args.diff else None,
        }
        known = {key: value for key, value in more.items() if value is not None}
        return as_data(result._cut, [row.cycle for row in result.statements]) | known

    is_table_in_view = args.to == "table" and not (args.output or args.diff)
    if is_table_in_view:
        write((f"# {line}\n" for line in _crash_lines(crashes)), None)
    else:
        for line in _crash_lines(crashes):
            say(args, line)
    cycles = as_text([row.cycle for row in listed])
    rows = [
        (f"{r.file}:{r.line}", r.imported, cycle, r.cure, r.reason)
        for r, cycle in zip(listed, cycles, strict=True)
    ]
    header = "statement", "imported", "cycle", "cure", "reason"
    if args.diff and not args.json:
        _write_diff(args, result)
        for row in (row for row in listed if row.cure == "manual"):
            say(args, f"By hand: {row.file}:{row.line} imports {row.imported} ({row.reason})")
        say(args, summary)
    elif args.to == "table":
        # The cycle is the widest column, so people get it last.
        turned = [(*row[:2], *row[3:], row[2]) for row in (header, *rows)]
        emit(args, Report(turned[0], lambda: turned[1:], data, summary))
    else:
        emit(args, Report(header, lambda: rows, data, summary))
    if layers:
        say(args, "Layers, from the top; without those statements, each imports only from below:")
        for number, layer in enumerate(layers, 1):
            say(args, f"{number:4}  {' '.join(layer)}")


def _crash_lines(crashes: list[Crash]) -> Iterator[str]:
    for (file, line), group in groupby(crashes, key=lambda crash: (crash.file, crash.line)):
        first, *others = group
        modules = [crash.module for crash in (first, *others)]
        yield f"Crash at {file}:{line}: {first.cause()}"
        when = f"when imported first: {preview(modules[:_MODULES_SHOWN], len(modules))}"
        count = f" ({len(modules):,} modules)" * (len(modules) > _MODULES_SHOWN)
        for text in when + count, f"through {' -> '.join(first.chain)}":
            yield from textwrap.wrap(
                text,
                98,
                initial_indent="  ",
                subsequent_indent="    ",
                break_long_words=False,
                break_on_hyphens=False,
            )


def _write_diff(args: Namespace, result: Untangling) -> None:
    patch = result.diff().encode("utf-8", "surrogateescape")
    if args.output:
        with replacing(args.output) as stream:
            stream.write(patch)
    elif sys.stdout.isatty():
        write([patch.decode("utf-8", "replace")], None)
    else:
        sys.stdout.flush()
        sys.stdout.buffer.write(patch)
    if patch and result._base() != os.getcwd():
        say(args, f"The package lies outside this folder, so apply the patch in {result._base()}")


def _last_line(args: Namespace, survey: Survey, result: Untangling, verdict: Verdict | None) -> str:
    parts = [result._summary]
    if result.crashes:
        parts.append(f"{counted(len(result.crashes), 'module')} can crash")
    if verdict is None:
        if result.statements and not args.easiest:
            edits, by_hand = survey.advice(False).easiest
            parts.append(
                f"--easiest would edit about {edits:,}, and leave about {by_hand:,} by hand"
            )
    elif verdict.statements or verdict.crashes:
        doubt = "" if verdict.is_proven else " (not proven; --exact would settle it)"
        causes = [counted(len(verdict.statements), "import")] * bool(verdict.statements)
        causes += [counted(len(verdict.crashes), "crashing module")] * bool(verdict.crashes)
        parts.append(f"Worse than the baseline, by the {' and '.join(causes)} listed{doubt}")
    else:
        parts.append("No worse than the baseline")
    return ". ".join(parts)


def _layers(result: FeedbackArcSet) -> list[list[str]]:
    """Each node stands just above the highest that it still imports."""
    rest, height = result._rest, np.zeros(result._graph.node_count, dtype=int)
    for node in result._order[::-1].tolist():
        height[node] = height[rest.successors(node)].max(initial=-1) + 1
    labels = result._graph._parts.labels
    return [labels.take(np.flatnonzero(height == h)) for h in range(height.max(initial=-1), -1, -1)]
