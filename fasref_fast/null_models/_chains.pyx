"""Whole tests: each thread runs chains of its own, and measures their samples where they lie.

Must agree with `fasref.kernels._null_models`. Threads work in waves, between which Ctrl-C and the
progress callback get their turn.
"""

cimport cython
from cython.parallel cimport prange
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy, memset

from math import comb

import numpy as np

from fasref.core._walk import PairSums
from fasref_fast.null_models._curveball import directed_trades

from fasref_fast.native._random cimport branch
from fasref_fast.native._runtime cimport Arena, Ticker, doubles_of, int_array, ints_of, tick
from fasref_fast.null_models._rounds cimport (
    finish_row, load_row, new_matrix, new_scratch, round_work, shuffle, trade_pairs,
    turn_triangles,
)
from fasref_fast.null_models._totals cimport Meter, Statistic, measure, new_meter
from fasref_fast.null_models._trade cimport Matrix, Scratch
from fasref_fast.null_models._undirected cimport (
    Post, begin_rounds, end_rounds, new_post, undirected_round,
)

cdef enum:
    WORK_PER_WAVE = 10_000_000
    # Below this much work in all, a thread costs more than it saves.
    WORK_FOR_A_THREAD = 50_000

STATISTICS = {
    "c_score": Statistic.C_SCORE, "nodf": Statistic.NODF,
    "mean_squared_cooccurrence": Statistic.MEAN_SQUARED_COOCCURRENCE,
    "reciprocity": Statistic.RECIPROCITY, "transitivity": Statistic.TRANSITIVITY,
    "assortativity": Statistic.ASSORTATIVITY,
}

# One thread's chain, and how far it has come.
cdef struct Walker:
    Matrix matrix
    Scratch scratch
    Post post
    Meter meter
    int* order
    int chain
    int64_t sample
    int64_t round
    int64_t samples_done


@cython.final
cdef class Chains:
    """Chain c has the samples from `first[c]` to `first[c + 1]`."""

    cdef Arena arena
    cdef Walker** walkers
    cdef const int* source
    cdef const int* triples
    cdef uint64_t* seeds
    cdef int64_t* first
    cdef double* totals
    cdef int64_t rounds
    cdef int threads, chain_count, triple_count
    cdef bint is_undirected

    def __cinit__(self, walk, tasks, int threads):
        cdef Arena arena = Arena()
        cdef Walker* walker
        rows = walk.start
        self.arena, self.rounds, self.chain_count = arena, walk.rounds, len(tasks)
        self.source, self.is_undirected = ints_of(rows.cells), walk.kind == "undirected"
        self.triples, self.triple_count = ints_of(walk.triples), len(walk.triples)
        self.seeds = <uint64_t*>arena.zeros(len(tasks), 8)
        self.first = <int64_t*>arena.zeros(len(tasks) + 1, 8)
        for chain, (seed, samples) in enumerate(tasks):
            self.seeds[chain], self.first[chain + 1] = seed, self.first[chain] + samples
        work = (len(rows.cells) + 1) * (walk.rounds + 1) * <object>self.first[len(tasks)]
        self.threads = max(1, min(threads, len(tasks), work // WORK_FOR_A_THREAD))
        self.walkers = <Walker**>arena.zeros(self.threads, sizeof(Walker*))
        for thread in range(self.threads):
            walker = self.walkers[thread] = <Walker*>arena.zeros(1, sizeof(Walker))
            walker.matrix = new_matrix(
                arena, rows, walk.variant, walk.kind != "bipartite", arena.ints(len(rows.cells))
            )
            walker.scratch, walker.order = new_scratch(arena, rows), arena.ints(rows.shape[0])
            walker.chain = thread
            if self.is_undirected:
                walker.post = new_post(arena, rows)

    cdef add_meters(self, rows, Statistic statistic, bint by_columns):
        cdef Walker* walker
        for thread in range(self.threads):
            walker = self.walkers[thread]
            walker.meter = new_meter(self.arena, rows, statistic, by_columns, walker.matrix.cells)

    cdef void restart(self, Walker* walker) noexcept nogil:
        cdef Matrix* matrix = &walker.matrix
        cdef int row
        if matrix.bits:
            memset(matrix.bits, 0, <size_t>matrix.height * matrix.words * 8)
        for row in range(matrix.height):
            load_row(matrix, row, self.source)

    cdef int next_round(self, Walker* walker, uint64_t seed) except -1 nogil:
        cdef Matrix* matrix = &walker.matrix
        cdef uint64_t round_seed = branch(seed, walker.round)
        if not self.is_undirected:
            shuffle(matrix, walker.order, round_seed)
            trade_pairs(matrix, walker.order, 0, matrix.traders // 2, round_seed, &walker.scratch)
        else:
            if walker.round == 0:
                begin_rounds(matrix, &walker.post, round_seed)
            undirected_round(
                matrix, &walker.post, round_seed, branch(seed, walker.round + 1), &walker.scratch
            )
        walker.round += 1
        return 0

    cdef void settle(self, Walker* walker, uint64_t seed) noexcept nogil:
        """Leave the sample in `cells`, sorted."""
        cdef int row
        if self.rounds and self.is_undirected:
            end_rounds(&walker.matrix, &walker.post)
        elif self.rounds:
            turn_triangles(&walker.matrix, self.triples, self.triple_count, seed)
        for row in range(walker.matrix.height):
            finish_row(&walker.matrix, row, &walker.scratch)

    cdef int wave(self, Walker* walker) except -1 nogil:
        cdef int64_t work = 0, per_round = round_work(&walker.matrix) + 1
        cdef uint64_t seed
        while walker.chain < self.chain_count and work < WORK_PER_WAVE:
            seed = branch(self.seeds[walker.chain], walker.sample)
            if walker.sample == 0 and walker.round == 0:
                self.restart(walker)
            while walker.round < self.rounds and work < WORK_PER_WAVE:
                self.next_round(walker, seed)
                work += per_round
            if walker.round < self.rounds:
                break
            self.settle(walker, seed)
            self.totals[self.first[walker.chain] + walker.sample] = measure(&walker.meter)
            work += walker.meter.work
            walker.round, walker.sample = 0, walker.sample + 1
            walker.samples_done += 1
            if self.first[walker.chain] + walker.sample == self.first[walker.chain + 1]:
                walker.chain, walker.sample = walker.chain + self.threads, 0
        return 0

    cdef run(self, run):
        cdef int64_t samples = self.first[self.chain_count]
        cdef Ticker ticker = Ticker(run, samples)
        cdef int thread
        totals = np.empty(samples)
        self.totals = doubles_of(totals)
        with nogil:
            while ticker.done < samples:
                for thread in prange(self.threads, num_threads=self.threads):
                    self.wave(self.walkers[thread])
                ticker.done = 0
                for thread in range(self.threads):
                    ticker.done += self.walkers[thread].samples_done
                ticker.check()
        return totals


def graph_trades(walk, uint64_t seed, run):
    if not walk.rounds:
        return walk.start.cells.copy()
    if walk.kind == "directed":
        return directed_trades(walk, seed, run)
    cdef Chains chains = Chains(walk, [(seed, 1)], 1)
    cdef Walker* walker = chains.walkers[0]
    cdef Ticker ticker = Ticker(run, walk.rounds)
    with nogil:
        chains.restart(walker)
        while walker.round < chains.rounds:
            chains.next_round(walker, seed)
            ticker.done = walker.round
            tick(ticker, round_work(&walker.matrix))
        chains.settle(walker, seed)
    return int_array(walker.matrix.cells, len(walk.start.cells))


def sampled_totals(walk, statistic, by_columns, tasks, run):
    cdef Chains chains = Chains(walk, tasks, run.threads)
    chains.add_meters(walk.start, STATISTICS[statistic], by_columns)
    return chains.run(run)


def sampled_pairs(walk, by_columns, tasks, run):
    cdef Chains chains = Chains(walk, tasks, run.threads)
    cdef Meter* meter = &chains.walkers[0].meter
    cdef int64_t[:, :, ::1] view
    chains.add_meters(walk.start, Statistic.COOCCURRENCE, by_columns)
    # One more, so that there is memory to point at.
    pairs = comb(walk.start.shape[by_columns], 2)
    observed = np.zeros(pairs + 1, dtype=np.int32)
    view = sums = np.zeros((chains.threads, pairs + 1, 4), dtype=np.int64)
    if len(walk.start.cells):
        memcpy(meter.sides[0].cells, chains.source, len(walk.start.cells) * sizeof(int))
    meter.observed = ints_of(observed)
    with nogil:
        measure(meter)
    for thread in range(chains.threads):
        chains.walkers[thread].meter.observed = meter.observed
        chains.walkers[thread].meter.sums = &view[thread, 0, 0]
    chains.run(run)
    for more in sums[1:]:
        sums[0] += more
    # A pair that shares nothing in a sample may have been passed over.
    sums[0, observed == 0, 2] = chains.first[chains.chain_count]
    return PairSums(*sums[0, :pairs].T)
