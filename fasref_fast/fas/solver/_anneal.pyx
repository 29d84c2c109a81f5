"""Annealing on threads. How the work is split depends on the graph alone, never on the threads.

A small graph is annealed as a population, whose worst orders give way to copies of the best.
A large one has a single order, cut into stretches that are annealed side by side: an arc
between two stretches keeps its direction whatever happens within them.
"""

cimport cython
from cython.parallel cimport prange
from libc.stdint cimport int64_t, uint64_t

import numpy as np

from fasref.fas.solver._budget import Cooling

from fasref_fast._random cimport below, branch
from fasref_fast._runtime cimport Arcs, Arena, arcs_of, ints_of, thread_number
from fasref_fast.fas.solver._moves cimport (
    Layout, measure, new_layout, scratch_size, sort_by_degree, sort_by_place, spread, sweep,
)
from fasref_fast.fas.solver._population cimport Member, Population

cdef enum:
    # Gaps narrow with every move, so the places are spread out again after this many sweeps.
    SWEEPS_PER_SPREAD = 8
    # What a move costs beside its neighbours.
    STEPS_PER_NODE = 12
    MAX_STRETCHES = 4
    MAX_SWEEPS = 512

cdef float FROZEN = 0.01
MIN_NODES_FOR_MORE_PARTS = 200_000
MAX_POPULATION_ARCS = 5000


cdef inline int64_t sweep_steps(Layout graph) noexcept nogil:
    return graph.start[graph.n] + STEPS_PER_NODE * <int64_t>graph.n


@cython.final
cdef class Quenches(Population):
    """Each child gets a short annealing, which is too cold to make it forget its parents."""

    cdef Layout graph
    cdef int sweeps, width
    cdef int* scratch
    cdef float[MAX_SWEEPS] temperatures

    cdef run(self, Layout graph, int* order, cooling, uint64_t seed, budget):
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
            sweep(self.graph, place, self.temperatures[turn], &random, scratch)
            if (turn + 1) % SWEEPS_PER_SPREAD == 0 or turn + 1 == self.sweeps:
                sort_by_place(n, place, member.order, scratch)
        spread(n, member.order, place)
        measure(self.graph, place, &member.cost)
        member.steps = self.sweeps * sweep_steps(self.graph)


# The nodes from position `first` on, as a graph of their own in slices of shared arrays.
cdef struct Stretch:
    int first
    Layout graph
    int* nodes
    int* place
    int* scratch
    uint64_t random


@cython.final
cdef class Stretches:
    cdef Arena arena
    cdef Layout whole, room
    cdef int* order
    cdef int* position
    cdef int* number
    cdef int* nodes
    cdef int* place
    cdef int* scratch
    cdef int width, count
    cdef Stretch[MAX_STRETCHES + 1] stretch

    cdef prepare(self, Layout whole, int* order):
        cdef Arena arena = Arena()
        cdef int n = whole.n, slots = whole.start[n]
        self.arena, self.whole, self.order = arena, whole, order
        self.room = Layout(
            n, arena.ints(n + MAX_STRETCHES + 1), arena.ints(slots),
            <float*>arena.zeros(slots + 8, sizeof(float)),
        )
        self.position, self.number = arena.ints(n), arena.ints(n)
        self.nodes, self.place = arena.ints(n), arena.ints(n)
        self.width = scratch_size(whole)
        self.scratch = arena.ints(2 * n + (MAX_STRETCHES + 1) * self.width)

    cdef void divide(self, int parts, uint64_t random) noexcept nogil:
        """Cut into `parts` of equal work from a random point, so the two ends make one part."""
        cdef int64_t share = self.whole.start[self.whole.n] // parts + 1
        cdef int64_t due = below(&random, share), slots = 0
        cdef int rank, node
        self.count = 0
        self.begin(0, 0, random)
        for rank in range(self.whole.n):
            if slots > due:
                self.begin(rank, slots, random)
                due += share
            node = self.order[rank]
            self.position[node] = rank
            self.stretch[self.count - 1].graph.n += 1
            slots += self.whole.start[node + 1] - self.whole.start[node]

    cdef void begin(self, int rank, int slot, uint64_t random) noexcept nogil:
        cdef Layout room = self.room
        self.stretch[self.count] = Stretch(
            rank,
            Layout(0, room.start + rank + self.count, room.node + slot, room.pull + slot),
            self.nodes + rank,
            self.place + rank,
            self.scratch + 2 * rank + self.count * self.width,
            branch(random, self.count),
        )
        self.count += 1

    cdef void extract(self, Stretch* stretch) noexcept nogil:
        cdef Layout whole = self.whole, part = stretch.graph
        cdef const int* order = self.order + stretch.first
        cdef const int* position = self.position
        cdef int* number = self.number + stretch.first
        cdef int* degree = stretch.scratch
        cdef int* ranks = stretch.scratch + part.n
        cdef int rank, node, original, slot, end = 0, first = stretch.first
        cdef unsigned int other, n = part.n
        for rank in range(part.n):
            node, end = order[rank], 0
            for slot in range(whole.start[node], whole.start[node + 1]):
                end += <unsigned int>(position[whole.node[slot]] - first) < n
            degree[rank] = end
        sort_by_degree(part.n, degree, ranks)
        for node in range(part.n):
            number[ranks[node]], stretch.nodes[node] = node, order[ranks[node]]
        part.start[0] = end = 0
        for node in range(part.n):
            original = stretch.nodes[node]
            for slot in range(whole.start[original], whole.start[original + 1]):
                other = position[whole.node[slot]] - first
                part.node[end], part.pull[end] = other, whole.pull[slot]
                end += other < n
            part.start[node + 1] = end
        for slot in range(end):
            part.node[slot] = number[part.node[slot]]
        spread(part.n, number, stretch.place)

    cdef void anneal(
        self, Stretch* stretch, int first, int last, int total, float temperature
    ) noexcept nogil:
        """Run the sweeps `first` to `last` of `total`."""
        cdef int turn, rank, n = stretch.graph.n
        cdef int* order = stretch.scratch
        for turn in range(first, last):
            if turn == 0:
                self.extract(stretch)
            sweep(stretch.graph, stretch.place, temperature, &stretch.random, stretch.scratch)
            if (turn + 1) % SWEEPS_PER_SPREAD == 0 or turn + 1 == total:
                sort_by_place(n, stretch.place, order, order + n)
                spread(n, order, stretch.place)
        if last == total:
            for rank in range(n):
                self.order[stretch.first + rank] = stretch.nodes[order[rank]]


cdef anneal_stretches(Layout graph, int* order, cooling, uint64_t seed, budget):
    cdef Stretches stretches = Stretches()
    stretches.prepare(graph, order)
    cdef int64_t steps = sweep_steps(graph)
    cdef int total = int(min(max(budget.steps / steps / 30, 4), 16))
    # Between batches, Ctrl-C and the clock get their turn.
    cdef int batch = min(max(20_000_000 // steps, 1), total)
    # More parts keep more cores busy, but a node then moves less far.
    cdef int parts = 2 if graph.n < MIN_NODES_FOR_MORE_PARTS else MAX_STRETCHES
    cdef int part, index, first, threads = min(budget.run.threads, parts)
    cdef float temperature
    finished = False
    while not finished:
        finished = budget.used == 1
        if not budget.seconds_left:
            total = 2
        seed = branch(seed, 0)
        stretches.divide(parts, seed)
        for first in range(0, total, batch):
            temperature = FROZEN if finished else cooling.at(budget.used) / cooling.cold
            for part in prange(parts, nogil=True, num_threads=threads, schedule="dynamic"):
                for index in range(stretches.count):
                    if index % parts == part:
                        stretches.anneal(
                            &stretches.stretch[index], first, min(first + batch, total), total,
                            temperature,
                        )
            budget.spend(min(batch, total - first) * steps)


def annealed_order(graph, order, cooling, seed, budget):
    cdef Arcs arcs = arcs_of(graph)
    cdef Arena arena = Arena()
    cdef double unit = cooling.cold
    numbers = np.empty(arcs.n, dtype=np.int32)
    cdef int* number = ints_of(numbers)
    cdef Layout layout
    with nogil:
        layout = new_layout(arena, arcs, unit, number)
    order = numbers[order]
    if arcs.m <= MAX_POPULATION_ARCS:
        Quenches().run(layout, ints_of(order), cooling, seed, budget)
    else:
        anneal_stretches(layout, ints_of(order), cooling, seed, budget)
    return np.argsort(numbers)[order]
