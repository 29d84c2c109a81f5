"""Find the fewest import statements whose removal leaves a Python package without cycles."""

from __future__ import annotations

import os
import sys
from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from collections.abc import Sequence
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np

from fasref import FormatError
from fasref.api._problem import Problem, numbered_graph
from fasref.api._solver import as_cut, solved, wrapped
from fasref.core._cuts import Cut
from fasref.core._digraph import Digraph, Mask, id_array
from fasref.core._display import counted
from fasref.core._options import seed_word, thread_count
from fasref.imports._baseline import are_new, baseline_text
from fasref.imports._modules import matches
from fasref.imports._scan import Scan, Scope, scan
from fasref.imports._statements import Statement, parsed_files
from fasref.imports._untangle import Statements
from fasref.solver._solve import Goal

from ._common import FOUND_A_CYCLE, add_run_options, positive, say, wants_progress
from ._imports_report import show
from ._output import TABLE_FORMATS, add_output_options, add_report_option, settle_output, write
from ._project import apply_settings

# With fewer files, starting a process takes longer than it saves.
_FILES_PER_PROCESS = 150


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", metavar="FOLDER", nargs="?", help="a package, or a folder of them; default: .")
    add(
        "--check",
        action="store_true",
        help="exit with 1 for a cycle, or a file that does not parse",
    )
    add("--baseline", metavar="FILE", help="with --check, fail only on what is worse than this")
    add(
        "--write-baseline",
        action="store_true",
        help="accept today's imports, in the --baseline file",
    )
    add("--no-config", action="store_true", help="ignore [tool.fasref] in pyproject.toml")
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
    settle_output(args)
    own_patterns, is_narrowed = [*args.exclude, *args.keep], args.folder not in (None, ".")
    if settings := apply_settings(args):
        say(args, f"Settings from {os.path.relpath(settings)}")
    shared = [p for p in (*args.exclude, *args.keep) if is_narrowed and p not in own_patterns]
    if args.write_baseline and (args.check or not args.baseline):
        raise ValueError("--write-baseline needs --baseline FILE, and does not go with --check")
    scope = Scope(args.exclude, args.depth, bool(args.type_checking), bool(args.functions))
    parse = partial(_parsed_in_parallel, threads=thread_count(args.threads))
    found = scan(args.folder, scope, parse, shared)
    is_kept = _kept(found, args.keep, shared)
    _describe(args, found)
    if args.write_baseline:
        if found.broken:
            raise ValueError("a baseline would lack those files' imports; mend or --exclude them")
        write([baseline_text(found.graph.arcs, scope)], args.baseline)
        say(args, f"Wrote {args.baseline}")
    is_new = _new(args, found, scope) if args.check and args.baseline else None

    kernels, goal = args.api._kernels, Goal(1.0, args.exact, seed_word(args.seed))

    def solve(graph: Digraph, keep: list[int]) -> Cut:
        problem = Problem(kernels, numbered_graph(graph), "weight")
        limits = args.time_limit, args.threads, wants_progress(args)
        return as_cut(solved(problem, goal, keep, None, *limits))

    numbers = id_array([arc.statement for arc in found.imports])
    statements = Statements(kernels, found.graph, numbers, is_kept, solve)
    fewest = statements.fewest()
    worse = None if is_new is None else statements.worsened_by(is_new, fewest)
    imports = Problem(kernels, found.graph, None)
    result, blamed = wrapped(imports, fewest), None if worse is None else wrapped(imports, worse)
    show(args, found, result, is_new, blamed)
    has_failed = found.broken or (len(result) if is_new is None else blamed is not None)
    return FOUND_A_CYCLE if args.check and has_failed else 0


def _parsed_in_parallel(paths: Sequence[Path], threads: int) -> list[list[Statement] | str]:
    """Only a fork starts quickly enough, and only Linux forks safely."""
    workers = min(threads, len(paths) // _FILES_PER_PROCESS)
    if workers < 2 or sys.platform != "linux":
        return parsed_files(paths)
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    batches = [paths[first : first + 20] for first in range(0, len(paths), 20)]
    with ProcessPoolExecutor(workers, get_context("fork")) as pool:
        return [*chain(*pool.map(parsed_files, batches))]


def _describe(args: Namespace, found: Scan) -> None:
    groups = f" in {found.graph.node_count:,} groups" * bool(args.depth)
    count = len({arc.statement for arc in found.imports})
    say(
        args,
        f"Read {args.folder}: {counted(found.module_count, 'module')}{groups}, and "
        f"{counted(count, 'import statement')} between them; "
        f"left out {found.for_types:,} under TYPE_CHECKING "
        f"(--type-checking) and {found.deferred:,} in functions (--functions)",
    )
    for message in (
        *found.warnings,
        *(f"{f} does not parse: {why}" for f, why in found.broken.items()),
    ):
        print(f"fasref: warning: {message}", file=sys.stderr)


def _kept(found: Scan, patterns: list[str], shared: list[str]) -> Mask:
    is_kept = np.zeros(len(found.imports), dtype=np.bool_)
    modules = {name for arc in found.imports for name in (arc.module, arc.imported)}
    for pattern in patterns:
        importer, _, imported = (part.strip() or "*" for part in pattern.partition("->"))
        tails, heads = ({m for m in modules if matches(part, m)} for part in (importer, imported))
        fits = [arc.module in tails and arc.imported in heads for arc in found.imports]
        is_kept |= np.array(fits, dtype=np.bool_)
        if not any(fits) and pattern not in shared:
            found.warnings.append(f"the pattern {pattern!r} keeps nothing")
    return is_kept


def _new(args: Namespace, found: Scan, scope: Scope) -> Any:
    try:
        text = Path(args.baseline).read_text("utf-8-sig")
        return np.array(are_new(found.graph.arcs, text, scope), dtype=np.bool_)
    except FileNotFoundError:
        raise ValueError(
            f"there is no baseline {args.baseline}; --write-baseline makes it"
        ) from None
    except (FormatError, UnicodeError) as error:
        raise FormatError(f"{args.baseline}: {error}") from None
