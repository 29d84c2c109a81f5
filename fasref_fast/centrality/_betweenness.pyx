"""Betweenness over blocks of sources, in parallel.

Must agree with `fasref.textbook.cited.brandes`.
The blocks depend on the graph alone and their tallies are added in order, so the thread count
changes no bit of the result. Without lengths, sources go eight at a time through `_lanes`.
With lengths, or where path counts outgrow a double, they go through `_by_lengths`.
The trees of an undirected graph need no search; see `_trees`.
"""

cimport cython
from cython.parallel cimport prange
from libc.stdint cimport int64_t
from libc.string cimport memcpy

import numpy as np

from fasref_fast.centrality._detours import useful_arcs
from fasref_fast.centrality._traversal import component_numbers
from fasref_fast.centrality._trees import peel_trees

from fasref_fast.native._runtime cimport (
    Adjacency, arcs_of, doubles_of, group_by_tail, ints_of, reverse, thread_number, tick,
)
from fasref_fast.centrality._bundle cimport WIDTH
from fasref_fast.centrality._by_lengths cimport add_sources, new_shares, tiny_length
from fasref_fast.centrality._labels cimport load_lengths, order_sources, sources_per_block
from fasref_fast.centrality._lanes cimport add_bundle, new_bundle
from fasref_fast.centrality._traversal cimport group_nearby


@cython.final
cdef class Brandes:
    """Working space for any number of graphs of up to n nodes and m arcs."""

    def __cinit__(self, int n, int m, bint has_lengths, int threads, bint score_nodes):
        cdef Arena arena = Arena()
        cdef int i
        self.arena, self.threads = arena, threads
        self.tally_count = threads * (8 if threads > 1 and m < 200_000 else 1)
        self.network.out, self.network.mass = arena.adjacency(n, m, True), arena.doubles(n)
        self.roads = Roads(n, self.network.out, NULL)
        if has_lengths:
            self.roads.length = arena.doubles(m)
        else:
            self.network.into = arena.adjacency(n, m, True)
            self.network.tails, self.network.out_slot = arena.ints(m), arena.ints(m)
            self.slot_of = arena.ints(m)
        self.order, self.scratch = arena.ints(n), arena.ints(2 * n)
        self.workers = <Worker*>arena.zeros(threads, sizeof(Worker))
        self.tallies = <Tally*>arena.zeros(self.tally_count, sizeof(Tally))
        for i in range(n):
            self.network.mass[i] = 1
        for i in range(threads):
            self.workers[i].shares = new_shares(arena, n, m, has_lengths)
            if not has_lengths:
                self.workers[i].bundle = new_bundle(arena, n, m)
        for i in range(self.tally_count):
            self.tallies[i].node = arena.doubles(n) if score_nodes else NULL
            self.tallies[i].slot = arena.doubles(m)

    cdef void load(self, Arcs graph) noexcept nogil:
        cdef Network network = self.network
        cdef int slot
        self.graph = graph
        self.network.n = self.roads.n = graph.n
        group_by_tail(graph, network.out)
        if graph.weight:
            load_lengths(graph, self.roads)
            self.tiny = tiny_length(self.roads)
            return
        group_by_tail(reverse(graph), network.into)
        for slot in range(graph.m):
            network.tails[slot] = graph.tail[network.out.arc[slot]]
            self.slot_of[network.out.arc[slot]] = slot
        for slot in range(graph.m):
            network.out_slot[slot] = self.slot_of[network.into.arc[slot]]

    cdef const int* arrange(self, const int* sources, int count) noexcept nogil:
        """The sources in an order in which those that are searched together lie close."""
        cdef int thread
        cdef bint are_close
        if self.graph.weight:
            are_close = order_sources(self.roads, sources, count, self.order, self.scratch)
            for thread in range(self.threads):
                self.workers[thread].shares.labels.share_work = are_close
            return self.order
        if count == self.graph.n:
            group_nearby(count, self.network.out, WIDTH, self.order, self.scratch)
            return self.order
        return sources

    cdef void add_block(self, const int* sources, int count, Tally* shared) noexcept nogil:
        # Copies, since the threads' counters would share a cache line.
        cdef Worker worker = self.workers[thread_number()]
        cdef Tally tally = Tally(shared.node, shared.slot, self.graph.n, -1)
        cdef const double* mass = self.network.mass
        cdef int size
        if self.graph.weight:
            add_sources(&worker.shares, self.roads, self.tiny, mass, sources, count, &tally)
        else:
            while count:
                size = min(count, WIDTH)
                if not add_bundle(worker.bundle, self.network, sources, size, &tally):
                    add_sources(&worker.shares, self.roads, 0, mass, sources, size, &tally)
                sources, count = sources + size, count - size
        self.workers[thread_number()], shared[0] = worker, tally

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
        cdef int64_t graph_size = <int64_t>graph.m + graph.n
        # Some eight blocks, each large enough to pay for its merge and short enough for Ctrl-C.
        cdef int size = WIDTH * min(count // (8 * WIDTH) + 1, 16, 1_000_000 // (graph.m + 1) + 1)
        if graph.weight:
            size = sources_per_block(count, graph_size)
        cdef int64_t blocks_per_thread = 16_000_000 // (size * graph_size + 1) + 1
        cdef int between_checks = min(self.tally_count, threads * blocks_per_thread)
        self.load(graph)
        sources = self.arrange(sources, count)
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
    if (is_useful := useful_arcs(graph, len(sources))) is not None:
        arcs = np.zeros(graph.arc_count)
        nodes, arcs[is_useful] = _searched(graph.with_arcs(is_useful), sources, None, run)
        return nodes, arcs
    if graph.directed or len(sources) < graph.node_count:
        return _searched(graph, sources, None, run)
    mass, nodes, hanging = peel_trees(graph)
    if graph.weights is not None:
        # A tree's own length decides which paths through the core tie, so it has to stay. Only
        # in a forest is there no choice of paths.
        if not hanging.all():
            return _searched(graph, sources, None, run)
        graph = graph.unweighted()
    component = component_numbers(graph)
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
    threads = min(run.threads, 1 + count // WIDTH)
    cdef Brandes space = Brandes(arcs.n, arcs.m, arcs.weight != NULL, threads, True)
    if masses is not None and arcs.n:
        memcpy(space.network.mass, doubles_of(masses), arcs.n * sizeof(double))
    cdef Ticker ticker = Ticker(run, count)
    cdef const int* first = ints_of(sources)
    cdef double* node_score = doubles_of(nodes)
    cdef double* arc_score = doubles_of(slots)
    with nogil:
        space.add_scores(arcs, first, count, node_score, arc_score, ticker)
    return (nodes, slots) if graph.directed else (nodes / 2, (slots[::2] + slots[1::2]) / 2)
