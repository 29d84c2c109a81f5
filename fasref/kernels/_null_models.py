"""Hagemann's trades, with a random stream for each pair so that threads can repeat them."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import count

import numpy as np

from fasref.core._options import Run
from fasref.core._random import Stream, branch
from fasref.core._rows import Rows
from fasref.core._variants import Variant
from fasref.core._walk import PairSums, Task, Walk
from fasref.null_models._graph_trades import graph_trades
from fasref.null_models._mask import mask
from fasref.null_models._statistics import SCALARS, cooccurrence, turned_over
from fasref.textbook import hagemann, result_of

from ._bridge import reported

_Row = list[int]
_Trade = Callable[[_Row, _Row, Stream], tuple[_Row, _Row]]

_SEARCHES = {
    "SortSort": hagemann.sort_sort,
    "SortSearch": hagemann.sort_search,
    "SearchSort": hagemann.search_sort,
    "SetSearch": hagemann.set_search,
    "SearchSet": hagemann.search_set,
    "USetSearch": hagemann.uset_search,
    "SearchUSet": hagemann.search_uset,
    # Our two defaults find the same neighbours in the same order, by other means.
    "Marker": hagemann.search_uset,
    "Bitset": hagemann.search_uset,
}
_DEALS = {"Permutation": hagemann.permutation, "Distribution": hagemann.distribution, "Mask": mask}


def global_trades(matrix: Rows, variant: Variant, rounds: int, seed: int, run: Run) -> list[int]:
    rows, trade = dict(enumerate(matrix.lists())), _trade_of(variant)
    for done in range(rounds):
        streams = (
            Stream(branch(round_seed, n)) for round_seed in [branch(seed, done)] for n in count()
        )
        rows = result_of(hagemann.global_trade(rows, next(streams), _on_own_stream(trade, streams)))
        run.report(done, rounds)
    return _cells(rows)


def sampled_totals(
    walk: Walk, statistic: str, by_columns: bool, tasks: Sequence[Task], run: Run
) -> list[float]:
    """The statistic's total on each sample, chain by chain."""
    return [SCALARS[statistic].total(sample) for sample in _samples(walk, by_columns, tasks, run)]


def sampled_pairs(walk: Walk, by_columns: bool, tasks: Sequence[Task], run: Run) -> PairSums:
    observed = cooccurrence(turned_over(walk.start) if by_columns else walk.start)
    sums = np.zeros((4, len(observed)), dtype=np.int64)
    for shared in map(cooccurrence, _samples(walk, by_columns, tasks, run)):
        sums += np.array([shared, shared**2, shared >= observed, shared > observed])
    return PairSums(*sums)


def _samples(walk: Walk, by_columns: bool, tasks: Sequence[Task], run: Run) -> Iterator[Rows]:
    done, total = count(), sum(samples for _, samples in tasks)
    for chain_seed, samples in tasks:
        state = walk.start
        for seed in (branch(chain_seed, number) for number in range(samples)):
            if walk.kind == "bipartite":
                cells = global_trades(state, walk.variant, walk.rounds, seed, Run())
            else:
                cells = graph_trades(walk._replace(start=state), seed, Run())
            state = state.with_cells(cells)
            run.report(next(done), total)
            yield turned_over(state) if by_columns else state


def single_trades(matrix: Rows, variant: Variant, trades: int, seed: int, run: Run) -> list[int]:
    rows = dict(enumerate(matrix.lists()))
    steps = hagemann.curveball(rows, trades, Stream(seed), _trade_of(variant))
    return _cells(reported(steps, run, trades))


def _trade_of(variant: Variant) -> _Trade:
    search, deal = _SEARCHES[variant.search], _DEALS[variant.deal]
    return partial(hagemann.trade, search=search, deal=deal, presorted=variant.sorted_rows)


def _on_own_stream(trade: _Trade, streams: Iterator[Stream]) -> _Trade:
    return lambda u, v, shared: trade(u, v, next(streams))


def _cells(rows: dict[int, _Row]) -> list[int]:
    return [column for row in rows.values() for column in sorted(row)]
