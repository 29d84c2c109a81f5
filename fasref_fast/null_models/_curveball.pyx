"""Chains of trades. A round's pairs share no row, so they trade in parallel, in place.

Must agree with `fasref.kernels._null_models.global_trades`, which runs the textbook's
`hagemann.global_trade` on the random choices of `fasref.null_models._mask`.
A trade draws from a stream seeded by its round and pair, never by its thread. The next round's
pairs are shuffled as one more task of this round, so nothing runs serially between two rounds.
"""

cimport cython
from cython.parallel cimport prange
from libc.stdint cimport int64_t, uint64_t

import numpy as np

from fasref_fast.native._pace cimport Pace, begin_job, end_job
from fasref_fast.native._random cimport below, branch
from fasref_fast.native._runtime cimport Arena, Ticker, ints_of, thread_number, tick
from fasref_fast.null_models._rounds cimport (
    finish_row, load_row, new_matrix, new_scratch, round_work, shuffle, trade, trade_pairs,
    turn_triangles,
)
from fasref_fast.null_models._trade cimport Matrix, Scratch

cdef enum:
    # Below this much work a round, threads cost more than they save.
    WORK_FOR_A_THREAD = 10_000
    # A smaller task would not fill a few batches.
    WORK_PER_TASK = 12_000
    # `_pace` counts smaller steps. By this, only rounds of under 60,000 ask it for their threads.
    STEPS_PER_WORK = 334


@cython.final
cdef class Trader:
    cdef Arena arena
    cdef Matrix matrix
    cdef Scratch* scratch
    cdef const int* source
    cdef int threads
    cdef int64_t work
    cdef object cells

    def __cinit__(self, rows, variant, int threads, bint is_graph=False):
        cdef Arena arena = Arena()
        self.arena, self.cells, self.source = arena, np.empty_like(rows.cells), ints_of(rows.cells)
        self.matrix = new_matrix(arena, rows, variant, is_graph, ints_of(self.cells))
        self.work = round_work(&self.matrix)
        self.threads = max(1, min(threads, self.work // WORK_FOR_A_THREAD, rows.shape[0] // 2))
        self.scratch = <Scratch*>arena.zeros(self.threads, sizeof(Scratch))
        for thread in range(self.threads):
            self.scratch[thread] = new_scratch(arena, rows)

    cdef void load(self) noexcept nogil:
        cdef int row
        for row in prange(self.matrix.height, num_threads=self.threads, schedule="static"):
            load_row(&self.matrix, row, self.source)

    cdef int finish(self, Ticker ticker) except -1 nogil:
        cdef int row, first = 0, end = 0
        while end < self.matrix.height:
            first = end
            while end < self.matrix.height and (
                self.matrix.starts[end] - self.matrix.starts[first] < 4_000_000
            ):
                end += 1
            for row in prange(first, end, num_threads=self.threads, schedule="guided"):
                finish_row(&self.matrix, row, self.scratch + thread_number())
            tick(ticker, self.work)
        return 0

    cdef int run_rounds(self, int64_t rounds, uint64_t seed, Ticker ticker) except -1 nogil:
        cdef int height = self.matrix.traders, pairs = height // 2
        cdef int* order = self.arena.ints(height)
        cdef int* next_order = self.arena.ints(height)
        # Tasks go in waves that are short enough for Ctrl-C.
        cdef int waves = 1 + self.work // 4_000_000
        cdef int wave_size = min(32 * self.threads, max(self.threads, self.work // WORK_PER_TASK))
        cdef int64_t task, tasks = <int64_t>waves * wave_size
        cdef int wave, threads  # no-cython-lint
        cdef Pace pace = Pace(0, 0, 0, 0, 0)
        shuffle(&self.matrix, order, branch(seed, 0))
        while ticker.done < rounds:
            if self.threads == 1 and waves == 1:
                trade_pairs(&self.matrix, order, 0, pairs, branch(seed, ticker.done), self.scratch)
                shuffle(&self.matrix, next_order, branch(seed, ticker.done + 1))
                tick(ticker, self.work)
            else:
                threads = begin_job(&pace, self.work * STEPS_PER_WORK, self.threads)
                for wave in range(waves):
                    for task in prange(
                        wave * wave_size - (wave == 0), (wave + 1) * wave_size,
                        num_threads=threads, schedule="dynamic",
                    ):
                        if task < 0:
                            shuffle(&self.matrix, next_order, branch(seed, ticker.done + 1))
                        else:
                            trade_pairs(
                                &self.matrix, order, pairs * task // tasks,
                                pairs * (task + 1) // tasks, branch(seed, ticker.done),
                                self.scratch + thread_number(),
                            )
                    tick(ticker, self.work)
                end_job(&pace)
            order, next_order = next_order, order
            ticker.done += 1
        return 0


def global_trades(matrix, variant, int64_t rounds, uint64_t seed, run):
    if not rounds:
        return matrix.cells.copy()
    cdef Trader trader = Trader(matrix, variant, run.threads)
    cdef Ticker ticker = Ticker(run, rounds)
    with nogil:
        trader.load()
        trader.run_rounds(rounds, seed, ticker)
        trader.finish(ticker)
    return trader.cells


def directed_trades(walk, uint64_t seed, run):
    cdef Trader trader = Trader(walk.start, walk.variant, run.threads, True)
    cdef Ticker ticker = Ticker(run, walk.rounds)
    cdef const int* triples = ints_of(walk.triples)
    cdef int count = len(walk.triples)
    with nogil:
        trader.load()
        trader.run_rounds(ticker.total, seed, ticker)
        turn_triangles(&trader.matrix, triples, count, seed)
        trader.finish(ticker)
    return trader.cells


def single_trades(matrix, variant, int64_t trades, uint64_t seed, run):
    cdef Trader trader = Trader(matrix, variant, 1)
    cdef Ticker ticker = Ticker(run, trades)
    cdef int u, v, height = trader.matrix.height
    with nogil:
        trader.load()
        while ticker.done < trades:
            u = below(&seed, height)
            v = below(&seed, height - 1)
            trade(&trader.matrix, u, v + (v >= u), trader.scratch, &seed)
            ticker.done += 1
            tick(ticker, trader.work // height)
        trader.finish(ticker)
    return trader.cells
