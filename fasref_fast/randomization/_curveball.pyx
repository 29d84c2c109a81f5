"""Chains of trades. A round's pairs share no row, so they trade in parallel, in place.

Must agree with `fasref.textbook.hagemann.global_trade`.
A trade draws from a stream seeded by its round and pair, never by its thread. The next round's
pairs are shuffled as one more task of this round, so nothing runs serially between two rounds.
"""

cimport cython
from cython.parallel cimport prange
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy
from libcpp.algorithm cimport sort

import numpy as np

from fasref_fast._random cimport below, branch
from fasref_fast._runtime cimport (
    Arena, Ticker, ints_of, lowest_bit, prefetch, thread_number, tick, vectorised,
)
from fasref_fast.randomization._defaults cimport bitset_trade, marker_trade
from fasref_fast.randomization._trade cimport Method, Row, Scratch, Search
from fasref_fast.randomization._variants cimport variant_trade

cdef enum:
    SHORT_ROW = 128
    # Below this much work a round, threads cost more than they save.
    WORK_FOR_A_THREAD = 30_000

# With bitsets, row r is `words` words from bits[r · words], and `cells` is filled at the end.
cdef struct Matrix:
    int height
    int words
    const int* starts
    int* cells
    uint64_t* bits
    Method method


cdef Method method_of(variant) except *:
    searches = {
        "SortSort": Search.SORT_SORT, "Marker": Search.MARKER, "Bitset": Search.BITSET,
        "Sort": Search.SORTED_ROW, "Set": Search.TREE, "USet": Search.HASH_TABLE,
    }
    return Method(
        searches[variant.search.replace("Search", "")], variant.search.endswith("Search"),
        variant.sorted_rows, variant.deal == "Permutation",
    )


cdef inline Row row_of(Matrix* matrix, int row) noexcept nogil:
    return Row(matrix.cells + matrix.starts[row], matrix.starts[row + 1] - matrix.starts[row])


cdef inline uint64_t* bits_of(Matrix* matrix, Py_ssize_t row) noexcept nogil:
    return matrix.bits + row * matrix.words


cdef vectorised trade(
    Matrix* matrix, int u, int v, Scratch* scratch, uint64_t* random
) except -1 nogil:
    cdef int swap = (u ^ v) & -(row_of(matrix, u).size < row_of(matrix, v).size)
    u, v = u ^ swap, v ^ swap
    if matrix.method.search == Search.MARKER:
        marker_trade(row_of(matrix, u), row_of(matrix, v), scratch[0], random)
    elif matrix.method.search == Search.BITSET:
        bitset_trade(bits_of(matrix, u), bits_of(matrix, v), matrix.words, scratch.mask, random)
    else:
        variant_trade(row_of(matrix, u), row_of(matrix, v), matrix.method, scratch[0], random)
    return 0


cdef int trade_pairs(
    Matrix* matrix, const int* order, int first, int end, uint64_t seed, Scratch* scratch
) except -1 nogil:
    cdef int pair, place
    cdef uint64_t random
    cdef Row coming
    for pair in range(first, end):
        if pair + 6 < end and not matrix.bits:
            for place in range(2):
                prefetch(matrix.starts + order[2 * (pair + 6) + place])
                coming = row_of(matrix, order[2 * (pair + 2) + place])
                prefetch(coming.cells)
                prefetch(coming.cells + coming.size // 2)
                prefetch(coming.cells + coming.size)
        random = branch(seed, pair + 1)
        trade(matrix, order[2 * pair], order[2 * pair + 1], scratch, &random)
    return 0


cdef void shuffle(int* order, int size, uint64_t round_seed) noexcept nogil:
    cdef uint64_t random = branch(round_seed, 0)
    cdef int place, other
    for place in range(size):
        other = below(&random, place + 1)
        order[place] = order[other]
        order[other] = place


cdef void load_row(Matrix* matrix, int number, const int* source) noexcept nogil:
    cdef Row row = row_of(matrix, number)
    cdef int place
    cdef uint64_t word = 0
    source += matrix.starts[number]
    if not matrix.bits:
        memcpy(row.cells, source, row.size * sizeof(int))
        return
    # Columns ascend, so a word is built in a register and never read back.
    for place in range(row.size):
        word &= -<uint64_t>(source[place] >> 6 == source[max(place - 1, 0)] >> 6)
        word |= 1ULL << (source[place] & 63)
        bits_of(matrix, number)[source[place] >> 6] = word


cdef vectorised sort_short(Row row) noexcept nogil:
    """An item's place is the number of smaller ones, counted eight at a time."""
    cdef int items[SHORT_ROW]
    cdef int rank[8]
    cdef int place, lane, first
    memcpy(items, row.cells, row.size * sizeof(int))
    for place in range(row.size, (row.size + 7) & ~7):
        items[place] = 0
    for first in range(0, row.size, 8):
        for lane in range(8):
            rank[lane] = 0
        for place in range(row.size):
            for lane in range(8):
                rank[lane] += items[place] < items[first + lane]
        for lane in range(min(8, row.size - first)):
            row.cells[rank[lane]] = items[first + lane]
    return 0


cdef void finish_row(Matrix* matrix, int number) noexcept nogil:
    cdef Row row = row_of(matrix, number)
    cdef int place
    cdef uint64_t word
    if matrix.bits:
        for place in range(matrix.words):
            word = bits_of(matrix, number)[place]
            while word:
                row.cells[0] = 64 * place + lowest_bit(word)
                row.cells += 1
                word &= word - 1
    elif row.size <= SHORT_ROW:
        sort_short(row)
    elif not matrix.method.sorted_rows:
        sort(row.cells, row.cells + row.size)


@cython.final
cdef class Trader:
    cdef Arena arena
    cdef Matrix matrix
    cdef Scratch* scratch
    cdef const int* source
    cdef int threads
    cdef int64_t work
    cdef object cells

    def __cinit__(self, rows, variant, int threads):
        cdef Arena arena = Arena()
        cdef int height = rows.shape[0], width = rows.column_count, thread
        cdef Py_ssize_t room = min(2 * int(rows.row_sums().max(initial=0)), width) + 1
        self.arena, self.cells, self.source = arena, np.empty_like(rows.cells), ints_of(rows.cells)
        self.matrix = Matrix(
            height, (width + 63) // 64, ints_of(rows.starts), ints_of(self.cells), NULL,
            method_of(variant),
        )
        self.work = 8 * <int64_t>height + len(rows.cells)
        if self.matrix.method.search == Search.BITSET:
            self.matrix.bits = <uint64_t*>arena.zeros(<Py_ssize_t>height * self.matrix.words, 8)
            self.work = <int64_t>height * (8 + self.matrix.words)
        self.threads = max(1, min(threads, self.work // WORK_FOR_A_THREAD, height // 2))
        self.scratch = <Scratch*>arena.zeros(self.threads, sizeof(Scratch))
        for thread in range(self.threads):
            self.scratch[thread] = Scratch(
                arena.ints(room), arena.ints(room), arena.ints(room), arena.flags(width),
                <uint64_t*>arena.zeros(room // 64 + 2, 8),
            )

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
                finish_row(&self.matrix, row)
            tick(ticker, self.work)
        return 0

    cdef int run_rounds(self, int64_t rounds, uint64_t seed, Ticker ticker) except -1 nogil:
        cdef int height = self.matrix.height, pairs = height // 2
        cdef int* order = self.arena.ints(height)
        cdef int* next_order = self.arena.ints(height)
        # Tasks go in waves that are short enough for Ctrl-C.
        cdef int wave_size = 32 * self.threads, waves = 1 + self.work // 4_000_000
        cdef int64_t task, tasks = <int64_t>waves * wave_size
        cdef int wave
        shuffle(order, height, branch(seed, 0))
        while ticker.done < rounds:
            if self.threads == 1 and waves == 1:
                trade_pairs(&self.matrix, order, 0, pairs, branch(seed, ticker.done), self.scratch)
                shuffle(next_order, height, branch(seed, ticker.done + 1))
                tick(ticker, self.work)
            else:
                for wave in range(waves):
                    for task in prange(
                        wave * wave_size - (wave == 0), (wave + 1) * wave_size,
                        num_threads=self.threads, schedule="dynamic",
                    ):
                        if task < 0:
                            shuffle(next_order, height, branch(seed, ticker.done + 1))
                        else:
                            trade_pairs(
                                &self.matrix, order, pairs * task // tasks,
                                pairs * (task + 1) // tasks, branch(seed, ticker.done),
                                self.scratch + thread_number(),
                            )
                    tick(ticker, self.work)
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
