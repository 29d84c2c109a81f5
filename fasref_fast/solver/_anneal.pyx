"""Annealing on threads. How the work is split depends on the graph alone, never on the threads.

Does the job of `fasref.solver._anneal.annealed_order`, by choices of its own.
A small graph is annealed as a population, whose worst orders give way to copies of the best.
A large one has a single order, and its nodes move colour by colour: those of one colour share no
arc, so moving them side by side is the same as moving them in turn.
"""

cimport cython
from cython.parallel cimport prange
from libc.stdint cimport int64_t, uint64_t

import numpy as np

from fasref.core._digraph import id_array, positions_in
from fasref.core._budget import Cooling
from fasref_fast.solver._colours import colours_of
from fasref_fast.solver._replicas import fits_lanes, order_in_lanes

from fasref_fast.native._pace cimport Pace, begin_job, end_job
from fasref_fast.native._random cimport branch
from fasref_fast.native._runtime cimport Arcs, Arena, Ticker, arcs_of, ints_of, thread_number, tick
from fasref_fast.solver._moves cimport (
    Neighbourhoods, measure, new_neighbourhoods, scratch_size, sort_by_place, spread, sweep,
)
from fasref_fast.solver._population cimport Member, Population

cdef enum:
    # Gaps narrow with every move, so the places are spread out again after this many sweeps.
    SWEEPS_PER_SPREAD = 8
    # What a move costs beside its neighbours.
    STEPS_PER_NODE = 12
    # A step counts as this many in a large graph, with its cache misses and its barriers.
    LARGE_STEP = 2
    # The sweeps that one child of a population gets at most.
    MAX_SWEEPS = 512
    # A thread takes this much work at a time, and a colour with less stays on one thread.
    STEPS_PER_PIECE = 2048
    # Between batches of this much work, the temperature falls.
    STEPS_PER_BATCH = 2_000_000

# The temperature of the last sweep, as a share of the coldest: no move goes uphill any more.
cdef float FROZEN = 0.01
# With more arcs, one long annealing beats a population of short ones.
MAX_POPULATION_ARCS = 5000
# Beyond this degree, a loop's end is too rare for its prediction to matter.
MAX_SORTED_DEGREE = 63


cdef inline int64_t steps_of(Neighbourhoods graph, int first, int end) noexcept nogil:
    return graph.start[end] - graph.start[first] + STEPS_PER_NODE * <int64_t>(end - first)


cdef inline int64_t sweep_steps(Neighbourhoods graph) noexcept nogil:
    return steps_of(graph, 0, graph.n)


@cython.final
cdef class Quenches(Population):
    """Each child gets a short annealing, which is too cold to make it forget its parents."""

    cdef Neighbourhoods graph
    cdef int sweeps, width
    cdef int* scratch
    cdef float[MAX_SWEEPS] temperatures

    cdef run(self, Neighbourhoods graph, int* order, cooling, uint64_t seed, budget):
        self.arena, self.graph = Arena(), graph
        self.width = scratch_size(graph) + graph.n
        self.scratch = self.arena.ints(self.width * budget.run.threads)
        affordable = budget.steps / sweep_steps(graph)
        self.sweeps = int(min(max(affordable**0.5 / 14, 4), MAX_SWEEPS))
        quench = Cooling(max(cooling.hot / 3, cooling.cold), cooling.cold)
        for turn in range(self.sweeps):
            self.temperatures[turn] = quench.at(turn / (self.sweeps - 1.0)) / cooling.cold
        self.temperatures[self.sweeps - 1] = FROZEN
        self.evolve(graph.n, order, self.sweeps * sweep_steps(graph), seed, budget)

    cdef void improve(self, Member* member, uint64_t random) noexcept nogil:
        cdef int turn, n = self.graph.n
        cdef int* place = member.position
        cdef int* scratch = self.scratch + self.width * thread_number()
        for turn in range(self.sweeps):
            if turn % SWEEPS_PER_SPREAD == 0:
                spread(n, member.order, place)
            sweep(self.graph, 0, n, place, self.temperatures[turn], &random, scratch)
            if (turn + 1) % SWEEPS_PER_SPREAD == 0 or turn + 1 == self.sweeps:
                sort_by_place(n, place, member.order, scratch)
        spread(n, member.order, place)
        measure(self.graph, place, &member.cost)
        member.steps = self.sweeps * sweep_steps(self.graph)


@cython.final
cdef class Sweeper:
    """Piece p is the nodes from `piece[p]` on, and colour c the pieces from `colour[c]` on."""

    cdef Arena arena
    cdef Ticker ticker
    cdef Pace pace
    cdef Neighbourhoods graph
    cdef int* order
    cdef int* place
    cdef int* piece
    cdef int* colour
    cdef int* scratch
    cdef int colour_count, width, threads

    cdef prepare(self, Neighbourhoods graph, int* order, const int* colour_of, int threads):
        cdef Arena arena = Arena()
        cdef int node, count = 0, n = graph.n
        cdef bint is_new_colour
        self.arena, self.graph, self.order, self.threads = arena, graph, order, threads
        self.place, self.piece, self.colour = arena.ints(n), arena.ints(n + 1), arena.ints(n + 1)
        self.ticker, self.width = Ticker(), scratch_size(graph)
        self.scratch = arena.ints(max(self.width * <Py_ssize_t>threads, n))
        for node in range(n):
            is_new_colour = node == 0 or colour_of[node] != colour_of[node - 1]
            if is_new_colour:
                self.colour[self.colour_count] = count
                self.colour_count += 1
            if is_new_colour or steps_of(graph, self.piece[count - 1], node) > STEPS_PER_PIECE:
                self.piece[count] = node
                count += 1
        self.piece[count], self.colour[self.colour_count] = n, count
        spread(n, order, self.place)

    cdef void move_piece(self, int piece, float temperature, uint64_t seed) noexcept nogil:
        cdef uint64_t random = branch(seed, piece)
        sweep(
            self.graph, self.piece[piece], self.piece[piece + 1], self.place, temperature, &random,
            self.scratch + self.width * <Py_ssize_t>thread_number(),
        )

    cdef int move_all(self, float temperature, uint64_t seed) except -1 nogil:
        cdef int colour, piece, first, end
        cdef int threads = begin_job(&self.pace, sweep_steps(self.graph), self.threads)
        for colour in range(self.colour_count):
            first, end = self.colour[colour], self.colour[colour + 1]
            if end - first == 1 or threads == 1:
                for piece in range(first, end):
                    self.move_piece(piece, temperature, seed)
            else:
                for piece in prange(first, end, num_threads=threads, schedule="dynamic"):
                    self.move_piece(piece, temperature, seed)
            tick(self.ticker, steps_of(self.graph, self.piece[first], self.piece[end]))
        end_job(&self.pace)
        return 0

    cdef void settle(self) noexcept nogil:
        sort_by_place(self.graph.n, self.place, self.order, self.scratch)
        spread(self.graph.n, self.order, self.place)

    cdef run(self, cooling, uint64_t seed, budget):
        cdef int64_t steps = LARGE_STEP * sweep_steps(self.graph), turn = 0
        cdef int batch = max(min(STEPS_PER_BATCH, budget.steps / 50) // steps, 1)
        cdef float temperature
        finished = False
        while not finished:
            finished, self.threads = budget.used == 1, budget.threads
            temperature = FROZEN if finished else cooling.at(budget.used) / cooling.cold
            if finished:
                batch = 3 if budget.seconds_left else 1
            with nogil:
                for _ in range(batch):
                    turn += 1
                    self.move_all(temperature, branch(seed, turn))
                    if turn % SWEEPS_PER_SPREAD == 0:
                        self.settle()
            budget.spend(batch * steps)
        with nogil:
            self.settle()


def annealed_order(graph, order, cooling, seed, budget):
    if fits_lanes(graph, budget):
        return order_in_lanes(graph, order, cooling, seed, budget)
    cdef Arcs arcs = arcs_of(graph)
    cdef Arena arena = Arena()
    cdef double unit = cooling.cold
    is_small = arcs.m <= MAX_POPULATION_ARCS
    degrees = sum([np.bincount(ends, minlength=arcs.n) for ends in (graph.tails, graph.heads)])
    colours = np.zeros(arcs.n, dtype=np.int32) if is_small else colours_of(graph, degrees)
    nodes = id_array(np.lexsort((np.minimum(degrees, MAX_SORTED_DEGREE), colours)))
    numbers, colours = positions_in(nodes), colours[nodes]
    starts = id_array(np.concatenate([[0], np.cumsum(degrees[nodes])]))
    cdef const int* number = ints_of(numbers)
    cdef int* start = ints_of(starts)
    cdef Neighbourhoods neighbourhoods
    cdef Sweeper sweeper
    with nogil:
        neighbourhoods = new_neighbourhoods(arena, arcs, unit, number, start)
    order = numbers[order]
    if is_small:
        Quenches().run(neighbourhoods, ints_of(order), cooling, seed, budget)
    else:
        sweeper = Sweeper()
        sweeper.prepare(neighbourhoods, ints_of(order), ints_of(colours), budget.run.threads)
        sweeper.run(cooling, seed, budget)
    return nodes[order]
