"""Betweenness over blocks of sources, in parallel.

Must agree with `fasref.textbook.cited.brandes`.
The blocks depend on the graph alone and their tallies are added in order, so the thread count
changes no bit of the result. Without lengths, sources go eight at a time through `_lanes`.
With lengths, or where path counts outgrow a double, each takes a Dijkstra search.
The trees of an undirected graph need no search; see `_trees`.
"""

cimport cython
from cython.parallel cimport prange
from libc.math cimport ldexp
from libc.stdint cimport int64_t
from libc.string cimport memcpy

import numpy as np

from fasref.core._settings import LENGTH_TOLERANCE
from fasref_fast.centrality._traversal import component_numbers
from fasref_fast.centrality._trees import peel_trees

from fasref_fast.native._runtime cimport (
    Adjacency, arcs_of, doubles_of, group_by_tail, ints_of, reverse, thread_number, tick, weight_at,
)
from fasref_fast.centrality._bundle cimport WIDTH
from fasref_fast.centrality._distances cimport new_distances, search_from
from fasref_fast.centrality._lanes cimport add_bundle, new_bundle
from fasref_fast.centrality._traversal cimport group_nearby

cdef double STRETCH = 1 + LENGTH_TOLERANCE


cdef inline void add_count(Count* total, Count term) noexcept nogil:
    if term.exponent > total.exponent:
        total[0], term = term, total[0]
    if term.exponent < total.exponent:
        term.mantissa = ldexp(term.mantissa, term.exponent - total.exponent)
    total.mantissa += term.mantissa
    if total.mantissa > 1e100:
        total[0] = Count(ldexp(total.mantissa, -256), total.exponent + 256)


cdef inline double ratio(Count part, Count whole) noexcept nogil:
    cdef double share = part.mantissa / whole.mantissa
    cdef int shift = part.exponent - whole.exponent
    return ldexp(share, shift) if shift else share


cdef inline bint is_shortest(
    Arcs graph, Adjacency out, Distances* found, int tail, int slot
) noexcept nogil:
    cdef int head = out.node[slot]
    return (found.rank[tail] < found.rank[head]) & (
        found.to[tail] + weight_at(graph, out, slot) <= found.to[head] * STRETCH
    )


cdef void add_source(
    Arcs graph, Network network, int source, Worker* worker, Tally* tally
) noexcept nogil:
    cdef Distances found = worker.distances
    cdef Count* paths = worker.paths
    cdef Adjacency out = network.out
    cdef const double* mass = network.mass
    cdef int place, node, slot, head
    cdef double share, dependency
    search_from(graph, out, source, &found)
    worker.distances = found
    for place in range(found.count):
        node = found.order[place]
        paths[node] = Count(node == source, 0)
        tally.low, tally.high = min(tally.low, node), max(tally.high, node)
    for place in range(found.count):
        node = found.order[place]
        for slot in range(out.start[node], out.start[node + 1]):
            if is_shortest(graph, out, &found, node, slot):
                add_count(paths + out.node[slot], paths[node])
    for place in reversed(range(found.count)):
        node, dependency = found.order[place], 0
        for slot in range(out.start[node], out.start[node + 1]):
            if is_shortest(graph, out, &found, node, slot):
                head = out.node[slot]
                share = mass[source] * mass[head] + worker.dependency[head]
                share *= ratio(paths[node], paths[head])
                tally.slot[slot] += share
                dependency += share
        worker.dependency[node] = dependency
        if place and tally.node:
            tally.node[node] += dependency


@cython.final
cdef class Brandes:
    """Working space for any number of graphs of up to n nodes and m arcs."""

    def __cinit__(self, int n, int m, int threads, bint score_nodes):
        cdef Arena arena = Arena()
        cdef int i
        self.arena, self.threads = arena, threads
        self.tally_count = threads * (8 if threads > 1 and m < 200_000 else 1)
        self.network = Network(
            n, arena.adjacency(n, m, True), arena.adjacency(n, m, True), arena.ints(m),
            arena.ints(m), arena.doubles(n),
        )
        self.slot_of = arena.ints(m)
        self.order, self.scratch = arena.ints(n), arena.ints(2 * n)
        self.workers = <Worker*>arena.zeros(threads, sizeof(Worker))
        self.tallies = <Tally*>arena.zeros(self.tally_count, sizeof(Tally))
        for i in range(n):
            self.network.mass[i] = 1
        for i in range(threads):
            self.workers[i] = Worker(
                new_bundle(arena, n, m), new_distances(arena, n, m),
                <Count*>arena.zeros(n, sizeof(Count)), arena.doubles(n),
            )
        for i in range(self.tally_count):
            self.tallies[i].node = arena.doubles(n) if score_nodes else NULL
            self.tallies[i].slot = arena.doubles(m)

    cdef void load(self, Arcs graph) noexcept nogil:
        cdef Network network = self.network
        cdef int slot
        self.graph, self.network.n = graph, graph.n
        group_by_tail(graph, network.out)
        group_by_tail(reverse(graph), network.into)
        for slot in range(graph.m):
            network.tails[slot] = graph.tail[network.out.arc[slot]]
            self.slot_of[network.out.arc[slot]] = slot
        for slot in range(graph.m):
            network.out_slot[slot] = self.slot_of[network.into.arc[slot]]

    cdef void add_block(self, const int* sources, int count, Tally* shared) noexcept nogil:
        cdef Worker* worker = self.workers + thread_number()
        cdef Tally tally = Tally(shared.node, shared.slot, self.graph.n, -1)
        cdef int place, size
        while count:
            size = min(count, WIDTH)
            if self.graph.weight or not add_bundle(
                worker.bundle, self.network, sources, size, &tally
            ):
                for place in range(size):
                    add_source(self.graph, self.network, sources[place], worker, &tally)
            sources, count = sources + size, count - size
        shared[0] = tally

    cdef void merge(self, Tally* tally, double* node_score, double* arc_score) noexcept nogil:
        cdef Adjacency out = self.network.out
        cdef int node, slot
        if tally.node:
            for node in range(tally.low, tally.high + 1):
                node_score[node] += tally.node[node]
                tally.node[node] = 0
        for slot in range(out.start[tally.low], out.start[tally.high + 1]):
            arc_score[out.arc[slot]] += tally.slot[slot]
            tally.slot[slot] = 0

    cdef int add_scores(
        self, Arcs graph, const int* sources, int count, double* node_score, double* arc_score,
        Ticker ticker,
    ) except -1 nogil:
        """Add the shares of `count` distinct sources, and that count to `ticker.done`."""
        cdef int block, blocks, first
        cdef int threads = self.threads if <int64_t>count * graph.m > 40_000 else 1
        # Some eight blocks, each large enough to pay for its merge and short enough for Ctrl-C.
        cdef int size = min(count // (8 * WIDTH) + 1, 16, 1_000_000 // (graph.m + 1) + 1)
        size *= 1 if graph.weight else WIDTH
        cdef int64_t each = (2_000_000 if graph.weight else 16_000_000) // (
            <int64_t>size * (graph.m + graph.n) + 1
        ) + 1
        cdef int between_checks = min(self.tally_count, threads * each)
        self.load(graph)
        if count == graph.n:
            group_nearby(graph.n, self.network.out, WIDTH, self.order, self.scratch)
            sources = self.order
        while count:
            blocks = min(between_checks, (count + size - 1) // size)
            for block in prange(blocks, num_threads=threads, schedule="dynamic"):
                first = block * size
                self.add_block(sources + first, min(size, count - first), self.tallies + block)
            for block in range(blocks):
                self.merge(self.tallies + block, node_score, arc_score)
            first = min(count, blocks * size)
            sources, count = sources + first, count - first
            ticker.done += first
            tick(ticker, <int64_t>first * (1 + graph.m))
        return 0


def brandes(graph, sources, run):
    # With lengths, a tree's own length decides which paths tie, so it has to stay.
    if graph.directed or graph.weights is not None or len(sources) < graph.node_count:
        return _searched(graph, sources, None, run)
    mass, nodes, hanging = peel_trees(graph)
    component = component_numbers(graph.both_ways())
    reach = np.bincount(component)[component]
    nodes += (mass - 1) * (reach - mass)
    edges = hanging * (reach[graph.tails] - hanging)
    in_core = hanging == 0
    core = np.union1d(graph.tails[in_core], graph.heads[in_core])
    every_node = np.arange(len(core), dtype=np.int32)
    of_core, edges[in_core] = _searched(graph.subgraph(in_core), every_node, mass[core], run)
    nodes[core] += of_core
    return nodes, edges


def _searched(graph, sources, masses, run):
    both_ways = graph.both_ways()
    cdef Arcs arcs = arcs_of(both_ways)
    nodes, slots = np.zeros(arcs.n), np.zeros(arcs.m)
    cdef int count = len(sources)
    cdef Brandes space = Brandes(arcs.n, arcs.m, min(run.threads, 1 + count // WIDTH), True)
    if masses is not None and arcs.n:
        memcpy(space.network.mass, doubles_of(masses), arcs.n * sizeof(double))
    cdef Ticker ticker = Ticker(run, count)
    cdef const int* first = ints_of(sources)
    cdef double* node_score = doubles_of(nodes)
    cdef double* arc_score = doubles_of(slots)
    with nogil:
        space.add_scores(arcs, first, count, node_score, arc_score, ticker)
    return (nodes, slots) if graph.directed else (nodes / 2, (slots[::2] + slots[1::2]) / 2)
