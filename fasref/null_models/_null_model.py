"""A statistic over the samples of some chains, in parts whose sum no split can change.

Each kind of test is all that a worker needs, in one picklable object. `part` runs some chains,
`merged` joins two neighbouring parts, and `figures` sums up the whole.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from functools import reduce
from itertools import islice
from typing import Any, Protocol

import numpy as np

from fasref.core._digraph import FloatArray
from fasref.core._hints import Executor
from fasref.core._options import Run
from fasref.core._rows import Rows
from fasref.core._walk import PairSums, Task
from fasref.core._warn import warn

from ._chain import Chain
from ._statistics import SCALARS, cooccurrence, turned_over
from ._summary import Summary

_LIKELY_WORKERS = 8


class Test(Protocol):
    is_scalar: bool

    def part(self, tasks: Sequence[Task], run: Run) -> Any: ...
    def merged(self, first: Any, second: Any) -> Any: ...
    def figures(self, whole: Any, samples: int) -> tuple[list[Any], FloatArray | None]: ...


def joined(test: Test, parts: Iterator[Any], tasks: int, depth: float = math.inf) -> Any:
    """Merge in a balanced tree, of which `parts` are the subtrees at this depth."""
    if tasks == 1 or not depth:
        return next(parts)
    first = joined(test, parts, tasks // 2, depth - 1)
    return test.merged(first, joined(test, parts, tasks - tasks // 2, depth - 1))


def spread(test: Test, tasks: Sequence[Task], executor: Executor, threads: int, run: Run) -> Any:
    """Arrays are heavy, so each worker sums up as many chains as it can before it sends any."""
    depth = len(tasks) if test.is_scalar else (_worker_count(executor) - 1).bit_length()
    futures = [executor.submit(_work, test, some, threads) for some in _halves(tasks, depth)]

    def parts(total: int) -> Iterator[Any]:
        while futures:
            run.report(total - len(futures), total)
            yield futures.pop(0).result()

    try:
        return joined(test, parts(len(futures)), len(tasks), depth)
    finally:
        for future in futures:
            future.cancel()


def _work(test: Test, tasks: Sequence[Task], threads: int) -> Any:
    return test.part(tasks, Run(threads))


def _halves(tasks: Sequence[Task], depth: int) -> list[Sequence[Task]]:
    if not depth or len(tasks) == 1:
        return [tasks]
    return _halves(tasks[: len(tasks) // 2], depth - 1) + _halves(
        tasks[len(tasks) // 2 :], depth - 1
    )


def _worker_count(executor: Executor) -> int:
    """Executors have no public way to tell. A wrong guess costs only time."""
    if hasattr(client := getattr(executor, "_client", None), "nthreads"):
        return sum(client.nthreads().values()) or _LIKELY_WORKERS  # type: ignore[union-attr]
    return getattr(executor, "_max_workers", None) or _LIKELY_WORKERS


class BuiltInTest:
    """A scalar statistic, for which chains and all run in the kernel."""

    is_scalar = True

    def __init__(self, chain: Chain, name: str, axis: str) -> None:
        self.chain, self.name, self.axis = chain, name, axis

    def part(self, tasks: Sequence[Task], run: Run) -> FloatArray:
        return self._totals(self.chain.rounds, tasks, run)

    def merged(self, first: FloatArray, second: FloatArray) -> FloatArray:
        return np.append(first, second)

    def figures(self, whole: FloatArray, samples: int) -> tuple[list[Any], FloatArray]:
        chain, totals = self.chain, np.append(self._totals(0, [(0, 1)], Run()), whole)
        matrix = chain.matrix if self.axis == "rows" else chain.kernels.transposed(chain.matrix)
        values = SCALARS[self.name].scaled(totals, matrix)
        if np.isnan(values[0]):
            warn(f"{self.name} is undefined here: there is no pair to compare, or no degree varies")
        return Summary.of(values[1:], values[0]).figures(values[0]), values[1:]

    def _totals(self, rounds: int, tasks: Sequence[Task], run: Run) -> FloatArray:
        chain = self.chain
        walk, by_columns = chain.walk(chain.start, rounds), self.axis != chain.side
        totals = chain.kernels.sampled_totals(walk, self.name, by_columns, tasks, run)
        return np.asarray(totals, dtype=np.float64)


class CooccurrenceTest:
    """Whole numbers add up exactly, in any order."""

    is_scalar = False

    def __init__(self, chain: Chain, axis: str) -> None:
        self.chain, self.axis = chain, axis

    def part(self, tasks: Sequence[Task], run: Run) -> PairSums:
        chain = self.chain
        walk = chain.walk(chain.start, chain.rounds)
        sums = chain.kernels.sampled_pairs(walk, self.axis != chain.side, tasks, run)
        # They may have to travel.
        return PairSums(*(s.astype(np.min_scalar_type(s.max(initial=0))) for s in sums))

    def merged(self, first: PairSums, second: PairSums) -> PairSums:
        pairs = zip(first, second, strict=True)
        return PairSums(*(a.astype(np.int64) + b.astype(np.int64) for a, b in pairs))

    def figures(self, whole: PairSums, samples: int) -> tuple[list[Any], None]:
        matrix = self.chain.matrix if self.axis == "rows" else turned_over(self.chain.matrix)
        sums = matrix.row_sums().astype(np.float64)
        # Empty rows of the side that trades were left out.
        rows = np.flatnonzero(sums) if self.axis == self.chain.side else np.arange(len(sums))
        is_pair = np.zeros((len(sums), len(sums)), dtype=np.bool_)
        is_pair[np.ix_(rows, rows)] = rows[:, None] < rows
        observed = cooccurrence(matrix.without_empty_rows() if len(rows) < len(sums) else matrix)
        total, squares, at_least, more = (column.astype(np.int64) for column in whole)
        # Counted from the mean's whole part, the squares are small and nothing cancels.
        base, rest = np.divmod(total, samples)
        deviations = squares - base * (total + rest) - rest * (rest / samples)
        summary = Summary(samples, total / samples, deviations, at_least, samples - more)  # type: ignore[arg-type]
        tables = []
        for figure, fixed in zip(
            summary.figures(observed.astype(np.float64)),
            (0, 0, 0 if samples > 1 else np.nan, np.nan, 1, 1),
            strict=True,
        ):
            tables.append(np.full(is_pair.shape, fixed, dtype=np.float64))
            tables[-1][is_pair] = tables[-1].T[is_pair] = figure
        for table in tables[:2]:
            np.fill_diagonal(table, sums)
        return tables, None


class FunctionTest:
    """A statistic in Python. A scalar's values are kept, and an array's are summed up."""

    def __init__(
        self, chain: Chain, statistic: Callable[[Any], Any], restore: Callable[[Rows], Any]
    ) -> None:
        self.chain, self.statistic, self.restore = chain, statistic, restore
        self.observed = self._measure(chain.matrix.with_cells(chain.matrix.cells.copy()))
        self.is_scalar = self.observed.ndim == 0

    def part(self, tasks: Sequence[Task], run: Run) -> Any:
        def chains() -> Iterator[Any]:
            for done, (seed, count) in enumerate(tasks):
                run.report(done, len(tasks))
                values = map(self._value, islice(self.chain.samples(seed, run.quietly()), count))
                if self.is_scalar:
                    yield np.array(list(values))
                else:
                    yield reduce(
                        Summary.merge, (Summary.of(v[None], self.observed) for v in values)
                    )

        return joined(self, chains(), len(tasks))

    def merged(self, first: Any, second: Any) -> Any:
        return np.append(first, second) if self.is_scalar else first.merge(second)

    def figures(self, whole: Any, samples: int) -> tuple[list[Any], FloatArray | None]:
        if self.is_scalar:
            return Summary.of(whole, self.observed).figures(self.observed), whole
        return whole.figures(self.observed), None

    def _value(self, sample: Rows) -> FloatArray:
        if (value := self._measure(sample)).shape != self.observed.shape:
            raise ValueError(
                f"the statistic has the shape {self.observed.shape} on the observed matrix, "
                f"but {value.shape} on a sample"
            )
        return value

    def _measure(self, matrix: Rows) -> FloatArray:
        value = self.statistic(self.restore(matrix))
        value = np.asarray(value.toarray() if hasattr(value, "toarray") else value)
        if value.dtype.kind not in "biuf":
            raise TypeError(f"the statistic must return real numbers, not {value.tolist()!r}")
        return value.astype(np.float64)
