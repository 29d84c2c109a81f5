"""Random matrices and graphs with given degrees, and tests against them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np

from fasref.core._cuts import Cut
from fasref.core._digraph import Digraph
from fasref.core._graph import Graph
from fasref.core._hints import Executor
from fasref.core._options import (
    Progress,
    Run,
    Seed,
    choice,
    integer,
    running,
    seed_word,
    thread_count,
)
from fasref.core._random import branch
from fasref.core._rows import Rows
from fasref.core._simple_graph import adjacency_of
from fasref.core._walk import Kind
from fasref.core.inputs._tables import Incidence, table_of
from fasref.null_models._chain import Chain
from fasref.null_models._fas_cost import FasCostTest, Solve
from fasref.null_models._null_model import BuiltInTest, CooccurrenceTest, FunctionTest, Test, spread
from fasref.null_models._statistics import STATISTICS, WITH_AXIS
from fasref.results import MixingTrace, NullModelResult
from fasref.solver._solve import Goal

from ._problem import Problem, numbered_graph
from ._solver import as_cut, solved
from ._topic import Topic

# A test runs this many chains, whoever runs them, so that an executor changes no result.
_CHAINS = 64
_TRACE_POINTS = 100
_OTHER_MODEL = {"bipartite": "graph", "graph": "bipartite"}


class NullModels(Topic):
    def global_curveball(
        self,
        matrix: Any,
        *,
        rounds: int | None = None,
        variant: Any = None,
        side: str | None = None,
        model: str = "bipartite",
        directed: bool | None = None,
        binarize: bool = False,
        seed: Seed = None,
        threads: int | None = None,
        progress: Progress = None,
    ) -> Any:
        """A random matrix or graph with the same degrees, by global trades. O(n + m) a round.

        Parameters
        ----------
        matrix : matrix-like or graph-like
            Anything that `Bipartite` takes, or with model="graph" anything that `Graph` takes.
        rounds : int or None
            The global trades for a sample. By default as many as these margins need.
        variant : str, member of CURVEBALL_VARIANTS or None
            One of Hagemann's 28 ways to trade. None is the fastest, which is ours.
        side : {"rows", "columns"} or None
            The side that trades. By default the cheaper one, or the rows if you set the number of
            steps.
        model : {"bipartite", "graph"}
            Keep the margins of a matrix, or every degree of a simple graph.
        directed : bool or None
            For model="graph": False takes pairs or a symmetric matrix as undirected edges.
        binarize : bool
            Count all above 0 as 1, NaN as 0 and a repeated edge once, in place of an error. A
            graph also loses its loops.
        seed : int, numpy.random.Generator or None
            Fixes the random choices, at any thread count. None draws anew.
        threads : int or None
            By default the usable CPUs, or `OMP_NUM_THREADS` if fewer. It changes no result.
        progress : bool, callable or None
            True for a bar, or a function that gets `(done, total)`.

        Returns
        -------
        matrix-like
            Of the input's kind, with its labels.

        Raises
        ------
        ValueError
            A cell is not 0 or 1, a graph is not simple, or an option is out of range.

        See Also
        --------
        fasref.textbook.hagemann.global_trade

        References
        ----------
        Hagemann, *Implementierung und experimentelle Untersuchung von Parallelem Global-Curveball
        zur Randomisierung Massiver Bipartiter Graphen*, bachelor's thesis, Goethe University
        Frankfurt, 2020.

        Examples
        --------
        >>> global_curveball(np.eye(3, dtype=int), seed=1).sum(axis=0).tolist()
        [1, 1, 1]
        """
        table, kind = self._table_of(matrix, model, directed, binarize)
        chain = Chain(self._kernels, table.matrix, rounds, side, variant, kind)
        with running(threads, progress, "Curveball") as run:
            first = branch(seed_word(seed), 0)
            sample = chain.as_input(chain.after_rounds(chain.start, chain.rounds, first, run))
        del chain  # Its copy of the matrix need not live beside the result's values.
        return table.restore(sample)

    def curveball(
        self,
        matrix: Any,
        *,
        trades: int | None = None,
        variant: Any = None,
        side: str | None = None,
        binarize: bool = False,
        seed: Seed = None,
        progress: Progress = None,
    ) -> Any:
        """As `global_curveball`, but one random pair trades at a time.

        Parameters
        ----------
        matrix : matrix-like
            Anything that `Bipartite` takes.
        trades : int or None
            The number of trades. By default as many as these margins need.
        variant : str, member of CURVEBALL_VARIANTS or None
            One of Hagemann's 28 ways to trade. None is the fastest, which is ours.
        side : {"rows", "columns"} or None
            The side that trades. By default the cheaper one, or the rows if you set the number of
            steps.
        binarize : bool
            Count all above 0 as 1, NaN as 0 and a repeated edge once, in place of an error.
        seed : int, numpy.random.Generator or None
            Fixes the random choices, at any thread count. None draws anew.
        progress : bool, callable or None
            True for a bar, or a function that gets `(done, total)`.

        Returns
        -------
        matrix-like
            Of the input's kind, with its labels.

        Raises
        ------
        ValueError
            A cell is not 0 or 1, or an option is out of range.

        See Also
        --------
        fasref.textbook.hagemann.curveball

        References
        ----------
        Hagemann, *Implementierung und experimentelle Untersuchung von Parallelem Global-Curveball
        zur Randomisierung Massiver Bipartiter Graphen*, bachelor's thesis, Goethe University
        Frankfurt, 2020, section 2.4.

        Examples
        --------
        >>> len(curveball([("bee", "rose"), ("fly", "iris")], trades=5, seed=1))
        2
        """
        table = table_of(matrix, binarize)
        chain = Chain(self._kernels, table.matrix, None if trades is None else 0, side, variant)
        if trades is None:
            trades = chain.rounds * chain.start.shape[0] // 2
        with running(1, progress, "Curveball") as run:
            state = chain.after_trades(integer("trades", trades, 0, 2**62), seed_word(seed), run)
        return table.restore(chain.as_input(state))

    def curveball_samples(
        self,
        matrix: Any,
        count: int,
        *,
        rounds: int | None = None,
        variant: Any = None,
        side: str | None = None,
        model: str = "bipartite",
        directed: bool | None = None,
        binarize: bool = False,
        seed: Seed = None,
        threads: int | None = None,
        progress: Progress = None,
    ) -> Iterator[Any]:
        """Samples from one chain, `rounds` apart, held one at a time.

        Parameters
        ----------
        matrix : matrix-like or graph-like
            Anything that `Bipartite` takes, or with model="graph" anything that `Graph` takes.
        count : int
            The number of samples.
        rounds : int or None
            The global trades for a sample. By default as many as these margins need.
        variant : str, member of CURVEBALL_VARIANTS or None
            One of Hagemann's 28 ways to trade. None is the fastest, which is ours.
        side : {"rows", "columns"} or None
            The side that trades. By default the cheaper one, or the rows if you set the number of
            steps.
        model : {"bipartite", "graph"}
            Keep the margins of a matrix, or every degree of a simple graph.
        directed : bool or None
            For model="graph": False takes pairs or a symmetric matrix as undirected edges.
        binarize : bool
            Count all above 0 as 1, NaN as 0 and a repeated edge once, in place of an error. A
            graph also loses its loops.
        seed : int, numpy.random.Generator or None
            Fixes the random choices, at any thread count. None draws anew.
        threads : int or None
            By default the usable CPUs, or `OMP_NUM_THREADS` if fewer. It changes no result.
        progress : bool, callable or None
            True for a bar, or a function that gets `(done, total)`.

        Returns
        -------
        iterator
            Of matrices of the input's kind, with its labels.

        Raises
        ------
        ValueError
            A cell is not 0 or 1, a graph is not simple, or an option is out of range.

        See Also
        --------
        fasref.textbook.hagemann.global_trade

        References
        ----------
        Hagemann, *Implementierung und experimentelle Untersuchung von Parallelem Global-Curveball
        zur Randomisierung Massiver Bipartiter Graphen*, bachelor's thesis, Goethe University
        Frankfurt, 2020.

        Examples
        --------
        >>> sum(sample.trace() for sample in curveball_samples(np.ones((2, 2), int), 3)).item()
        6
        """
        count = integer("count", count, 0, 2**62)
        table, kind = self._table_of(matrix, model, directed, binarize)
        # The caller may change the matrix between two samples.
        start = Rows(
            table.matrix.column_count, table.matrix.starts.copy(), table.matrix.cells.copy()
        )
        chain = Chain(self._kernels, start, rounds, side, variant, kind)
        samples = islice(chain.samples(seed_word(seed), Run(thread_count(threads))), count)

        def stream() -> Iterator[Any]:
            with running(threads, progress, "Curveball samples") as run:
                for done, sample in enumerate(samples):
                    run.report(done, count)
                    yield table.restore(sample)

        return stream()

    def null_model_test(
        self,
        matrix: Any,
        statistic: str | Callable[[Any], Any],
        *,
        samples: int = 1000,
        axis: str = "rows",
        executor: Executor | None = None,
        rounds: int | None = None,
        side: str | None = None,
        model: str = "bipartite",
        directed: bool | None = None,
        binarize: bool = False,
        seed: Seed = None,
        threads: int | None = None,
        progress: Progress = None,
    ) -> NullModelResult:
        """Compare a statistic with its values on random matrices of the same margins.

        Parameters
        ----------
        matrix : matrix-like or graph-like
            Anything that `Bipartite` takes, or with model="graph" anything that `Graph` takes.
        statistic : str or callable
            "c_score", "nodf", "mean_squared_cooccurrence" or "cooccurrence"; for a graph
            "reciprocity", "transitivity", "assortativity" or "fas_cost"; or a function that gets a
            sample of the input's kind, and returns a number or an array.
        samples : int
            The number of random matrices.
        axis : {"rows", "columns"}
            Whose pairs a built-in statistic compares. NODF takes both.
        executor : concurrent.futures.Executor or None
            Spreads the work, on one thread a task unless `threads` is set. It changes no result.
        rounds : int or None
            The global trades for a sample. By default as many as these margins need.
        side : {"rows", "columns"} or None
            The side that trades. By default the cheaper one, or the rows if you set the number of
            steps.
        model : {"bipartite", "graph"}
            Keep the margins of a matrix, or every degree of a simple graph.
        directed : bool or None
            For model="graph": False takes pairs or a symmetric matrix as undirected edges.
        binarize : bool
            Count all above 0 as 1, NaN as 0 and a repeated edge once, in place of an error. A
            graph also loses its loops.
        seed : int, numpy.random.Generator or None
            Fixes the random choices, at any thread count. None draws anew.
        threads : int or None
            By default the usable CPUs, or `OMP_NUM_THREADS` if fewer. It changes no result.
        progress : bool, callable or None
            True for a bar, or a function that gets `(done, total)`.

        Returns
        -------
        NullModelResult
            The observed value against the null distribution.

        Raises
        ------
        ValueError
            A cell is not 0 or 1, a graph is not simple, or an option is out of range.
        TypeError
            The statistic returns something other than real numbers.

        References
        ----------
        Hagemann, *Implementierung und experimentelle Untersuchung von Parallelem Global-Curveball
        zur Randomisierung Massiver Bipartiter Graphen*, bachelor's thesis, Goethe University
        Frankfurt, 2020.

        Examples
        --------
        >>> null_model_test(np.eye(3), "c_score", samples=9).p_greater
        1.0
        """
        samples, other = (
            integer("samples", samples, 1, 2**62),
            _OTHER_MODEL.get(str(model), "graph"),
        )
        if isinstance(statistic, str) and statistic in STATISTICS[other]:
            raise ValueError(f"the statistic {statistic} needs model={other!r} (--model {other})")
        table, kind = self._table_of(matrix, model, directed, binarize)
        chain = Chain(self._kernels, table.matrix, rounds, side, None, kind)
        test, word = _test_of(chain, statistic, axis, table, self._default_cut), seed_word(seed)
        tasks = [
            (branch(word, n), len(range(n, samples, _CHAINS))) for n in range(min(samples, _CHAINS))
        ]
        with running(threads, progress, "null model") as run:
            if executor is None:
                whole = test.part(tasks, run)
            else:
                whole = spread(test, tasks, executor, thread_count(threads or 1), run)
            figures, null = test.figures(whole, samples)
        result = NullModelResult(*figures, samples, chain.rounds, null)  # type: ignore[call-arg]
        if callable(statistic) or statistic not in WITH_AXIS:
            return result
        labels = table.rows if axis == "rows" else table.columns
        return replace(result, axis=axis, labels=None if test.is_scalar else labels.all)

    def mixing_trace(
        self,
        matrix: Any,
        *,
        rounds: int | None = None,
        side: str | None = None,
        model: str = "bipartite",
        directed: bool | None = None,
        binarize: bool = False,
        seed: Seed = None,
        threads: int | None = None,
        progress: Progress = None,
    ) -> MixingTrace:
        """Watch a chain forget its start.

        Parameters
        ----------
        matrix : matrix-like or graph-like
            Anything that `Bipartite` takes, or with model="graph" anything that `Graph` takes.
        rounds : int or None
            How far to follow it. By default for twice the rounds that a sample takes.
        side : {"rows", "columns"} or None
            The side that trades. By default the cheaper one.
        model : {"bipartite", "graph"}
            Keep the margins of a matrix, or every degree of a simple graph.
        directed : bool or None
            For model="graph": False takes pairs or a symmetric matrix as undirected edges.
        binarize : bool
            Count all above 0 as 1, NaN as 0 and a repeated edge once, in place of an error. A
            graph also loses its loops.
        seed : int, numpy.random.Generator or None
            Fixes the random choices, at any thread count. None draws anew.
        threads : int or None
            By default the usable CPUs, or `OMP_NUM_THREADS` if fewer. It changes no result.
        progress : bool, callable or None
            True for a bar, or a function that gets `(done, total)`.

        Returns
        -------
        MixingTrace
            The share of the original entries that is left over time.

        Raises
        ------
        ValueError
            A cell is not 0 or 1, a graph is not simple, or an option is out of range.

        References
        ----------
        Hagemann, *Implementierung und experimentelle Untersuchung von Parallelem Global-Curveball
        zur Randomisierung Massiver Bipartiter Graphen*, bachelor's thesis, Goethe University
        Frankfurt, 2020.

        Examples
        --------
        >>> mixing_trace(np.eye(50), seed=1).overall[0].item()
        1.0
        """
        table, kind = self._table_of(matrix, model, directed, binarize)
        start = table.matrix
        chain = Chain(self._kernels, start, None, side, None, kind)
        last = 2 * chain.rounds if rounds is None else integer("rounds", rounds)
        points = np.unique(np.geomspace(1, last + 1, _TRACE_POINTS).round().astype(np.int64) - 1)
        row_of = start.row_of_cells().astype(np.int64)
        original = row_of * start.column_count + start.cells
        groups: list[Any] = [slice(None)] * 3
        if len(original):
            groups[1:] = (
                row_of == start.row_sums().argmax(),
                start.cells == start.column_sums().argmax(),
            )

        state, word, shares = chain.start, seed_word(seed), []
        with running(threads, progress, "mixing trace") as run:
            for point, step in zip(
                points.tolist(), np.diff(points, prepend=0).tolist(), strict=True
            ):
                state = chain.after_rounds(state, step, branch(word, point), run.quietly())
                now = row_of * start.column_count + chain.as_input(state).cells
                is_left = now[now.searchsorted(original).clip(max=len(now) - 1)] == original
                shares.append([is_left[group].mean() if len(now) else 1.0 for group in groups])
                run.report(point, max(last, 1))
        overall, row, column = np.array(shares).T
        return MixingTrace(points, overall, row, column, chain.side, chain.rounds)

    def _default_cut(self, graph: Digraph, threads: int | None) -> Cut:
        problem = Problem(self._kernels, numbered_graph(graph), None)
        return as_cut(solved(problem, Goal(), (), None, None, threads, None))

    def _table_of(
        self, data: Any, model: str, directed: bool | None, binarize: bool
    ) -> tuple[Incidence, Kind]:
        if choice("model", model, STATISTICS) == "graph":
            directed = None if directed is None else bool(directed)
            return adjacency_of(self._kernels, data, binarize, directed)
        if directed is not None:
            raise ValueError('directed= needs model="graph"')
        if isinstance(data, Graph):
            raise TypeError('a Graph needs model="graph"; for a matrix, use read_bipartite')
        return table_of(data, binarize), "bipartite"


def _test_of(chain: Chain, statistic: Any, axis: str, table: Incidence, solve: Solve) -> Test:
    choice("axis", axis, ("rows", "columns"))
    if axis == "columns" and (callable(statistic) or chain.kind != "bipartite"):
        raise ValueError(f"axis= (--axis) is for the statistics {', '.join(WITH_AXIS)}")
    if callable(statistic):
        return FunctionTest(chain, statistic, table.restore)
    choice(
        "statistic", statistic, STATISTICS["bipartite" if chain.kind == "bipartite" else "graph"]
    )
    if chain.kind == "undirected" and statistic in ("reciprocity", "fas_cost"):
        raise ValueError(f"the statistic {statistic} needs a directed graph")
    if statistic == "fas_cost":
        return FasCostTest(chain, solve)
    if statistic == "cooccurrence":
        return CooccurrenceTest(chain, axis)
    return BuiltInTest(chain, statistic, axis)
