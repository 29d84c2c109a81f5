"""Find the imports that crash or close cycles in a Python package, and how to cure them."""

from __future__ import annotations

from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from fasref import FormatError, Untangling
from fasref.api._imports import statement_at, surveyed, untangled
from fasref.api._problem import Problem
from fasref.api._solver import wrapped
from fasref.core._display import counted, preview
from fasref.core._options import seed_word
from fasref.imports._baseline import Baseline, baseline_in, baseline_text
from fasref.imports._scan import Request, Scan, Scope
from fasref.solver._solve import Goal

from ._common import FOUND_A_CYCLE, add_run_options, positive, refuse_options, say, wants_progress
from ._imports_report import Verdict, show
from ._output import TABLE_FORMATS, add_output_options, add_report_option, settle_output, write
from ._project import apply_settings, nearby
from ._terminal import caution

if TYPE_CHECKING:
    from fasref.imports._survey import Survey


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", metavar="FOLDER", nargs="?", help="a package, or a folder of them; default: .")
    add(
        "--check",
        action="store_true",
        help="exit with 1 for a crash, a cycle, or a file that does not parse",
    )
    add(
        "--allow-harmless",
        action="store_true",
        help="with --check, let cycles pass that cause no crash",
    )
    add("--easiest", action="store_true", help="take the least work, not the fewest statements")
    add("--diff", action="store_true", help="print the easiest cures as a patch")
    add("--baseline", metavar="FILE", help="with --check, fail only on what is worse than this")
    add(
        "--write-baseline",
        action="store_true",
        help="accept today's imports, in the --baseline file",
    )
    add("--no-config", action="store_true", help="ignore [tool.fasref] in pyproject.toml")
    add("--no-cache", action="store_true", help="neither use nor fill the cache")
    add = parser.add_argument_group("what counts").add_argument
    add("--exclude", action="append", default=[], metavar="PATTERN", help="leave out these modules")
    add(
        "--depth",
        type=positive,
        metavar="N",
        help="group modules by the first N parts of their names",
    )
    add("--type-checking", action=BooleanOptionalAction, help="count imports under TYPE_CHECKING")
    add("--functions", action=BooleanOptionalAction, help="count imports inside functions")
    add = parser.add_argument_group("the solver").add_argument
    add(
        "--keep",
        action="append",
        default=[],
        metavar="PATTERN",
        help="'IMPORTER -> IMPORTED', or 'IMPORTER': imports that must stay",
    )
    add("--exact", action="store_true", help="go on until the optimum is proven")
    add("--time-limit", type=float, metavar="SECONDS", help="search for this long")
    add_report_option(add_output_options(parser, TABLE_FORMATS, "the tangles"))
    add_run_options(parser)


def run(args: Namespace) -> int:
    args.easiest |= args.diff
    if args.diff and not args.json:
        refuse_options(args, ("to",), "--diff")
        args.to = "table"
    settle_output(args)
    if not args.check:
        refuse_options(args, ("allow_harmless",), "anything but --check")
    own_patterns, is_narrowed = [*args.exclude, *args.keep], args.folder not in (None, ".")
    if settings := apply_settings(args):
        say(args, f"Settings from {nearby(settings)}")
    shared = [p for p in (*args.exclude, *args.keep) if is_narrowed and p not in own_patterns]
    if args.write_baseline and (args.check or not args.baseline):
        raise ValueError("--write-baseline needs --baseline FILE, and does not go with --check")
    scope = Scope(args.exclude, args.depth, bool(args.type_checking), bool(args.functions))
    request = Request(args.folder, scope, args.keep, shared, None)
    goal = Goal(1.0, args.exact, seed_word(args.seed))
    survey = surveyed(
        args.api._kernels, request, goal, args.time_limit, args.threads, not args.no_cache
    )
    found = survey.found
    _describe(args, found)
    if args.write_baseline and found.broken:
        raise ValueError("a baseline would lack those files' imports; mend or --exclude them")
    baseline = _baseline(args, scope) if args.check and args.baseline else None
    result = untangled(survey, args.easiest, wants_progress(args))
    if args.write_baseline:
        write([baseline_text(survey.statements.graph.arcs, result.crashes, scope)], args.baseline)
        say(args, f"Wrote {args.baseline}")
    verdict = baseline and _compared(args, survey, result, baseline)
    show(args, survey, result, verdict)
    crashes, statements = (verdict or result).crashes, (verdict or result).statements
    has_failed = found.broken or crashes or (statements and not args.allow_harmless)
    return FOUND_A_CYCLE if args.check and has_failed else 0


def _describe(args: Namespace, found: Scan) -> None:
    groups = f" in {len(found.nodes):,} groups" * bool(args.depth)
    count = len({arc.statement for arc in found.imports})
    say(
        args,
        f"Read {args.folder}: {counted(len(found.names), 'module')}{groups}, and "
        f"{counted(count, 'import statement')} between them; "
        f"left out {found.for_types:,} under TYPE_CHECKING "
        f"(--type-checking) and {found.deferred:,} in functions (--functions)",
    )
    for message in found.doubts():
        caution(message)


def _baseline(args: Namespace, scope: Scope) -> Baseline:
    try:
        return baseline_in(Path(args.baseline).read_text("utf-8-sig"), scope)
    except FileNotFoundError:
        raise ValueError(
            f"there is no baseline {args.baseline}; --write-baseline makes it"
        ) from None
    except (FormatError, UnicodeError) as error:
        raise FormatError(f"{args.baseline}: {error}") from None


def _compared(args: Namespace, survey: Survey, result: Untangling, baseline: Baseline) -> Verdict:
    crashes = baseline.refused(result.crashes, {*survey.found.names.values()})
    if baseline.crashes is None and (
        passed := [c.module for c in result.crashes if c not in crashes]
    ):
        caution(
            f"{preview(passed[:6], len(passed))} can crash on import, which this "
            "baseline does not record; --write-baseline makes one that does"
        )
    graph = survey.statements.graph
    is_new = np.array(baseline.are_new(graph.arcs), dtype=np.bool_)
    if not (worse := survey.statements.worsened_by(is_new)):
        return Verdict([], True, crashes)
    blamed = wrapped(Problem(survey.kernels, graph, None), worse)
    arcs = [arc for arc in blamed.arc_ids if is_new[arc]]
    return Verdict(
        [statement_at(survey, blamed, a, *survey.about(a)) for a in arcs], worse.optimal, crashes
    )
