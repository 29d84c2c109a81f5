"""Annealing for small graphs with small whole weights: sixteen children in one vector's lanes.

Does the job of `fasref.solver._anneal.annealed_order`, by choices of its own. The move is that of
`_moves.pyx`, in 16-bit integers.
"""

cimport cython
from libc.stdint cimport int16_t, int64_t, uint64_t

import numpy as np

from fasref.core._budget import Cooling
from fasref.core._digraph import id_array

from fasref_fast.native._random cimport next_word
from fasref_fast.native._runtime cimport Arcs, Arena, arcs_of, ints_of, thread_number, vectorised
from fasref_fast.solver._population cimport Member, Population

cdef extern from "_replicas.h" nogil:
    void move_in_lanes(
        int16_t* places, int node, const int* neighbour, const int16_t* change, int entering,
        int degree, const int16_t* noise, const int16_t* fractions, int16_t* scratch,
    )
    void rank_in_lanes(const int16_t* places, int n, int16_t* ranks)

cdef enum:
    LANES = 16
    END = 32767
    SWEEPS_PER_SPREAD = 4
    # Each of so many temperatures has a table of noise, of which a move reads a random stretch.
    STAGES = 4
    TABLE_SIZE = 4096

# With more nodes, places lie too close, and ranking them costs more than moving them.
MAX_NODES = 600
# A weight of 1 is this many units of cost. A node's arcs and the noise must fit in 16 bits.
UNIT = 16
MOST_COST = 28_000
MOST_NOISE = 4000
# The vector operations that count as one step of the budget.
OPERATIONS_PER_STEP = 5
# A budget must allow so many children of so many sweeps. With less, `_anneal` does better.
FEWEST_CHILDREN = 128
FEWEST_SWEEPS = 8
# A child's first temperature, as a share of the search's. It is low, since with whole weights moves
# among equally good places are worth more than moves uphill.
HOT_SHARE = 0.2
# The children in a search for each sweep that one gets. More breeds more, and anneals each less.
CHILDREN_PER_SWEEP = 12


cdef inline int sweeps_of(
    void* replicas, int16_t* places, int16_t* scratch, uint64_t random
) noexcept nogil:
    """`vectorised` passes on no Python object."""
    return sweeps_in_lanes(<Replicas>replicas, places, scratch, random)


cdef inline int sweeps_in_lanes(
    Replicas self, int16_t* places, int16_t* scratch, uint64_t random
) noexcept nogil:
    """Leaves each node's rank in `scratch`."""
    cdef int turn, node, first, cell, step = END // (self.n + 1)
    cdef const int16_t* noise
    cdef uint64_t word
    for turn in range(self.sweeps):
        if turn % SWEEPS_PER_SPREAD == 0:
            for cell in range(LANES * self.n):
                places[cell] = (scratch[cell] + 1) * step
        noise = self.noise + self.table_size * (turn * STAGES // self.sweeps)
        for node in range(self.n):
            first, word = self.start[node], next_word(&random)
            move_in_lanes(
                places, node, self.neighbour + first, self.change + LANES * first,
                self.entering[node], self.start[node + 1] - first, noise + word % TABLE_SIZE,
                self.fractions + (word >> 32) % TABLE_SIZE, scratch,
            )
        if (turn + 1) % SWEEPS_PER_SPREAD == 0 or turn + 1 == self.sweeps:
            rank_in_lanes(places, self.n, scratch)
    return 0


@cython.final
cdef class Replicas(Population):
    """Slots start[v] to start[v + 1] hold v's predecessors, and then its successors."""

    cdef Arcs graph
    cdef list arrays
    cdef const int* start
    cdef const int* entering
    cdef const int* neighbour
    cdef const int16_t* change
    cdef const int16_t* noise
    cdef const int16_t* fractions
    cdef int16_t* scratch
    cdef int sweeps, width, table_size
    cdef int64_t child_steps

    cdef const int16_t* shorts(self, values) except NULL:
        cdef const int16_t[::1] view = np.ravel(values).astype(np.int16)
        self.arrays.append(view)
        return &view[0]

    cdef run(self, graph, order, cooling, uint64_t seed, budget):
        n, weights = graph.node_count, graph.weights_or_ones()
        ends = np.concatenate([graph.heads, graph.tails])
        slots, degrees = np.argsort(ends, kind="stable"), np.bincount(ends, minlength=n)
        start = id_array(np.append(0, degrees.cumsum()))
        entering = id_array(np.bincount(graph.heads, minlength=n))
        neighbour = np.concatenate([graph.tails, graph.heads])[slots]
        self.arena, self.graph, self.arrays, self.group = Arena(), arcs_of(graph), [], LANES
        self.start, self.entering = ints_of(start), ints_of(entering)
        self.neighbour = ints_of(neighbour)
        self.change = self.shorts(np.repeat(UNIT * np.append(-weights, weights)[slots], LANES))
        self.width = LANES * (n + max(n, degrees.max()))
        self.scratch = <int16_t*>self.arena.zeros(self.width * budget.run.threads, 2)

        rng, self.table_size = np.random.default_rng(seed), TABLE_SIZE + LANES * (degrees.max() + 1)
        quench = Cooling(max(HOT_SHARE * cooling.hot, cooling.cold), cooling.cold)
        temperatures = [quench.at(stage / (STAGES - 1.0)) for stage in range(STAGES)]
        noise = np.outer(temperatures, -UNIT * rng.gumbel(size=self.table_size))
        self.noise = self.shorts(np.rint(noise).clip(-MOST_NOISE, MOST_NOISE))
        self.fractions = self.shorts(rng.integers(-END - 1, END + 1, TABLE_SIZE + LANES))

        steps = sweep_steps(graph)
        self.sweeps = int(max((budget.steps / steps / CHILDREN_PER_SWEEP) ** 0.5, FEWEST_SWEEPS))
        self.child_steps = self.sweeps * steps + overhead(graph)
        self.evolve(n, ints_of(order), self.child_steps, seed, budget)

    cdef void improve(self, Member* members, uint64_t random) noexcept nogil:
        cdef int16_t* places = self.scratch + self.width * thread_number()
        cdef int16_t* ranks = places + LANES * self.n
        cdef int lane, node, arc, rank
        cdef int[LANES] costs
        cdef const int16_t* tail
        cdef const int16_t* head
        for lane in range(LANES):
            costs[lane] = 0
            for rank in range(self.n):
                ranks[LANES * members[lane].order[rank] + lane] = rank
        vectorised(sweeps_of, <void*>self, places, ranks, random)
        for arc in range(self.graph.m):
            tail, head = ranks + LANES * self.graph.tail[arc], ranks + LANES * self.graph.head[arc]
            rank = <int>self.graph.weight[arc] if self.graph.weight else 1
            for lane in range(LANES):
                costs[lane] += rank & -(tail[lane] > head[lane])
        for lane in range(LANES):
            members[lane].cost, members[lane].steps = costs[lane], self.child_steps
            for node in range(self.n):
                members[lane].order[ranks[LANES * node + lane]] = node


def sweep_steps(graph):
    """What one sweep costs for one child."""
    n = graph.node_count
    entering, leaving = (np.bincount(ends, minlength=n) for ends in (graph.heads, graph.tails))
    operations = ((entering + 4) * (entering + leaving) + 40).sum() + n * n / 2 / SWEEPS_PER_SPREAD
    return operations / LANES / OPERATIONS_PER_STEP


def overhead(graph):
    """What breeding, measuring and selecting a child costs."""
    return 4 * graph.node_count


def fits_lanes(graph, budget):
    if graph.node_count > MAX_NODES:
        return False
    weights = graph.weights_or_ones()
    heaviest = max([np.bincount(ends, weights).max() for ends in (graph.tails, graph.heads)])
    if UNIT * heaviest > MOST_COST or np.any(weights != np.rint(weights)):
        return False
    return budget.steps > FEWEST_CHILDREN * (FEWEST_SWEEPS * sweep_steps(graph) + overhead(graph))


def order_in_lanes(graph, order, cooling, seed, budget):
    order = order.copy()
    Replicas().run(graph, order, cooling, seed, budget)
    return order
