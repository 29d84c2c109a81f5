"""Untangle the imports of Python source."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from fasref.core._cuts import Cut
from fasref.core._digraph import Digraph, id_array
from fasref.core._display import counted
from fasref.core._kernels import Kernels
from fasref.core._options import Progress, Seed, running, seed_word, thread_count
from fasref.core._warn import warn
from fasref.imports._scan import Request, Scan, Scope
from fasref.results import Untangling
from fasref.results._cut import FeedbackArcSet
from fasref.results._untangling import ImportStatement
from fasref.solver._solve import Goal

from ._problem import Problem, numbered_graph
from ._solver import as_cut, solved, wrapped
from ._topic import Topic

if TYPE_CHECKING:
    from fasref.imports._advice import Advice
    from fasref.imports._survey import Survey


class Imports(Topic):
    def untangle(
        self,
        path: str | os.PathLike[str],
        easiest: bool = False,
        *,
        exclude: Iterable[str] = (),
        keep: Iterable[str] = (),
        depth: int | None = None,
        type_checking: bool = False,
        functions: bool = False,
        cache: bool = True,
        exact: bool = False,
        time_limit: float | None = None,
        seed: Seed = 0,
        threads: int | None = None,
        progress: Progress = None,
    ) -> Untangling:
        """Which modules crash on import, and which imports to cure so that no cycle is left.

        The code is never run or changed. docs/imports.md has the rules.

        Parameters
        ----------
        path : path
            A package, or a folder that holds some.
        easiest : bool
            Take the cut that is the least work, not the one with the fewest statements, and work
            out its patch.
        exclude : iterable of str
            Shell patterns for the modules or files to leave out, with all that is below them.
        keep : iterable of str
            Patterns `IMPORTER -> IMPORTED`, or `IMPORTER`, for the imports that must stay.
        depth : int or None
            Group the modules by this many parts of their names.
        type_checking : bool
            Also count the imports under `if TYPE_CHECKING`.
        functions : bool
            Also count those inside functions, and under `if __name__ == "__main__"`.
        cache : bool
            Use and fill the cache in the user's cache folder.
        exact : bool
            Go on until the optimum is proven.
        time_limit : float or None
            Let each search take this many seconds, or until there is a proof.
        seed : int, numpy.random.Generator or None
            Fixes the random choices, at any thread count. None draws anew.
        threads : int or None
            By default the usable CPUs, or `OMP_NUM_THREADS` if fewer. It changes no result.
        progress : bool, callable or None
            True for a bar, or a function that gets `(done, total)`.

        Returns
        -------
        Untangling
            The crashes, and the statements with their cures.

        Raises
        ------
        OSError
            There is no such folder.
        CycleError
            The imports to keep form a cycle.
        ValueError
            It holds no Python source, or an option is out of range.

        Examples
        --------
        >>> import json
        >>> untangle(json.__path__[0], cache=False).crashes
        []
        """
        exclude, keep = ([own] if isinstance(own, str) else list(own) for own in (exclude, keep))
        scope = Scope(exclude, depth, bool(type_checking), bool(functions))
        request = Request(os.fspath(path), scope, keep, (), None)
        goal = Goal(1.0, bool(exact), seed_word(seed))
        survey = surveyed(self._kernels, request, goal, time_limit, threads, bool(cache))
        for message in survey.found.doubts():
            warn(message)
        return untangled(survey, bool(easiest), progress)


def surveyed(
    kernels: Kernels,
    request: Request,
    goal: Goal,
    time_limit: float | None,
    threads: int | None,
    cache: bool,
) -> Survey:
    # Loading the replay takes time that no other job should wait for.
    from fasref.imports._survey import Survey

    def solve(graph: Digraph, keep: list[int]) -> Cut:
        problem = Problem(kernels, numbered_graph(graph), "weight")
        return as_cut(solved(problem, goal, keep, None, time_limit, threads, None))

    solver = f"{kernels.PACKAGE} {goal}" if time_limit is None else None
    return Survey(request._replace(solver=solver), kernels, solve, thread_count(threads), cache)


def untangled(survey: Survey, is_easiest: bool, progress: Progress) -> Untangling:
    with running(None, progress, "untangling") as run:
        advice = survey.advice(is_easiest, run.report)
    figures = advice.cost, advice.lower_bound, advice.optimal
    cut = Cut(id_array(advice.cut), id_array(advice.order), *figures)
    result = wrapped(Problem(survey.kernels, survey.statements.graph, None), cut)
    rows = [
        statement_at(survey, result, arc, *cure, source)
        for arc, cure, source in zip(advice.cut, advice.cures, advice.sources, strict=True)
    ]
    hunks = advice.hunks if is_easiest else None
    given = survey.found.shown(os.path.join(survey.found.folder, "_"))[:-1]
    summary = _summary(survey.found, advice, is_easiest)
    return Untangling(
        rows, advice.crashes, *figures, result, survey.found.folder, given, summary, hunks
    )


def statement_at(survey: Survey, cut: FeedbackArcSet, arc: int, *advice: str) -> ImportStatement:
    own, arcs = survey.found.imports[arc], survey.statements.arcs
    if not (cycle := cut.cycle(arc)):
        # Its cycle runs through another import that is only redirected.
        path = survey.kernels.path_finder(arcs)(int(arcs.heads[arc]), int(arcs.tails[arc]))
        cycle = survey.statements.graph._parts.labels.take(np.roll(path, 1))
    cure, reason, source = advice
    return ImportStatement(
        own.file, own.line, own.module, own.imported, cure, reason, source, cycle
    )


def _summary(found: Scan, advice: Advice, is_easiest: bool) -> str:
    total = counted(len({arc.statement for arc in found.imports}), "import statement")
    if not advice.cut:
        return f"No cycle among {total}" + " that could be read" * bool(found.broken)
    if is_easiest:
        proof = (
            "proven least work"
            if advice.optimal
            else f"work {advice.cost:,.0f}, at least {advice.lower_bound:,.0f}"
        )
        edits, by_hand = advice.easiest
        return f"Cure {edits + by_hand:,} of {total}, {by_hand:,} of them by hand ({proof})"
    proof = "proven fewest" if advice.optimal else f"at least {advice.lower_bound:,.0f} must go"
    return f"Remove {advice.cost:,.0f} of {total} ({proof})"
