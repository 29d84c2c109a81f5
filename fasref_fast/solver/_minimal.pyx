"""Put arcs back while keeping a topological order (Haeupler, Kavitha, Mathew, Sen and Tarjan).

Must agree with `fasref.solver._minimal.minimal_cut`.
For a backward arc, one search runs forward from its head, earliest node first, and one backward
from its tail, latest first. If they meet, the arc closes a cycle. Once they pass each other it
cannot, and the scanned nodes swap sides. On large graphs, `Chains` spares most of the searches.
"""

cimport cython
from libc.stdint cimport int64_t, uint8_t

import numpy as np

from fasref_fast.native._heap cimport Heap, new_heap, pop, push
from fasref_fast.native._runtime cimport (
    Adjacency, Arcs, Arena, Ticker, arcs_of, int_array, ints_of, prefetch, tick,
)
from fasref_fast.fas._chains cimport Chains
from fasref_fast.native._ordered_list cimport OrderedList, move_after, new_list, write_order


# One direction. Slots arcs.start[v] to end[v] hold the kept arcs; the rest is room for more.
cdef struct Search:
    Adjacency arcs
    int* end
    double sign
    Heap waiting
    int* scanned
    int scanned_count


cdef Search new_search(Arena arena, Arcs graph, double sign) except * nogil:
    cdef Search search = Search(
        arena.adjacency(graph.n, graph.m, False), arena.ints(graph.n), sign,
        new_heap(arena, graph.n), arena.ints(graph.n), 0,
    )
    cdef const int* near = graph.tail if sign > 0 else graph.head
    cdef int arc, node
    for arc in range(graph.m):
        search.arcs.start[near[arc] + 1] += 1
    for node in range(graph.n):
        search.end[node] = search.arcs.start[node]
        search.arcs.start[node + 1] += search.arcs.start[node]
    return search


@cython.final
cdef class Dag:
    cdef Arena arena
    cdef OrderedList nodes
    cdef Search forward, backward
    # +stamp or -stamp on the nodes that this turn's forward or backward search has reached.
    cdef int* reached
    cdef int stamp
    cdef int64_t work

    def __cinit__(self, graph, order):
        cdef Arcs arcs = arcs_of(graph)
        self.arena = Arena()
        self.nodes = new_list(self.arena, arcs.n, ints_of(order))
        self.forward = new_search(self.arena, arcs, 1)
        self.backward = new_search(self.arena, arcs, -1)
        self.reached = self.arena.ints(arcs.n)

    cdef inline void add(self, int tail, int head) noexcept nogil:
        self.forward.arcs.node[self.forward.end[tail]] = head
        self.backward.arcs.node[self.backward.end[head]] = tail
        self.forward.end[tail] += 1
        self.backward.end[head] += 1

    cdef inline void begin(self, Search* search, int node) noexcept nogil:
        search.waiting.size = search.scanned_count = 0
        self.reached[node] = <int>search.sign * self.stamp
        push(&search.waiting, search.sign * self.nodes.label[node], node)

    cdef inline bint scan_meets(self, Search* search, double last_key) noexcept nogil:
        cdef int slot, other, node = pop(&search.waiting).item
        cdef int mark = <int>search.sign * self.stamp
        cdef double key
        search.scanned[search.scanned_count] = node
        search.scanned_count += 1
        self.work += 1 + search.end[node] - search.arcs.start[node]
        for slot in range(search.arcs.start[node], search.end[node]):
            prefetch(self.nodes.label + search.arcs.node[slot])
            if self.reached[search.arcs.node[slot]] == -mark:
                return True
        for slot in range(search.arcs.start[node], search.end[node]):
            other = search.arcs.node[slot]
            key = search.sign * self.nodes.label[other]
            if key < last_key and self.reached[other] != mark:
                self.reached[other] = mark
                prefetch(search.arcs.start + other)
                prefetch(search.end + other)
                push(&search.waiting, key, other)
        return False

    cdef bint make_room(self, int tail, int head) noexcept nogil:
        """Move the tail before the head, or return False if the head reaches the tail."""
        cdef Search* ahead = &self.forward
        cdef Search* behind = &self.backward
        cdef int64_t balance = 0, before
        self.stamp += 1
        self.begin(ahead, head)
        self.begin(behind, tail)
        while ahead.waiting.size and behind.waiting.size:
            if ahead.waiting.entries[0].key > -behind.waiting.entries[0].key:
                break
            before = self.work
            if balance <= 0:
                if self.scan_meets(ahead, self.nodes.label[tail]):
                    return False
                balance += self.work - before
            else:
                if self.scan_meets(behind, -self.nodes.label[head]):
                    return False
                balance -= self.work - before
        self.swap_sides()
        return True

    cdef void swap_sides(self) noexcept nogil:
        cdef int place, last = self.forward.scanned[self.forward.scanned_count - 1]
        cdef Heap* unscanned = &self.backward.waiting
        if unscanned.size and -unscanned.entries[0].key > self.nodes.label[last]:
            last = unscanned.entries[0].item
        for place in reversed(range(self.backward.scanned_count)):
            move_after(self.nodes, self.backward.scanned[place], last)
            last = self.backward.scanned[place]
        for place in range(self.forward.scanned_count):
            move_after(self.nodes, self.forward.scanned[place], last)
            last = self.forward.scanned[place]


def minimal_cut(graph, cut, order, run):
    cdef Arcs arcs = arcs_of(graph)
    cdef Arena arena = Arena()
    cdef Dag dag = Dag(graph, order)
    cdef Chains chains = None
    cdef Ticker ticker = Ticker(run, len(cut))
    cdef const int* turn = ints_of(cut)
    cdef int place, arc, tail, head, count = len(cut), staying = 0
    cdef int* stays = arena.ints(count)
    cdef int* current_order = arena.ints(arcs.n)
    cdef uint8_t* is_cut = arena.flags(arcs.m)
    cdef uint8_t* closes_cycle = arena.flags(count)
    cdef int64_t before, patience = 100_000 + arcs.n + arcs.m
    cdef int64_t due = patience // 4
    with nogil:
        for place in range(count):
            is_cut[turn[place]] = True
        for arc in range(arcs.m):
            if not is_cut[arc]:
                dag.add(arcs.tail[arc], arcs.head[arc])
        for place in range(count):
            if dag.work > due:
                if chains is None:
                    with gil:
                        chains = Chains(arcs.n)
                write_order(dag.nodes, current_order)
                chains.index(current_order, dag.forward.arcs, dag.forward.end, ticker)
                chains.mark_cycles(arcs, turn + place, count - place, closes_cycle + place)
                due = dag.work + patience
            before, ticker.done = dag.work, place
            tail, head = arcs.tail[turn[place]], arcs.head[turn[place]]
            if tail != head and not closes_cycle[place] and (
                dag.nodes.label[tail] < dag.nodes.label[head] or dag.make_room(tail, head)
            ):
                dag.add(tail, head)
            else:
                stays[staying] = turn[place]
                staying += 1
            tick(ticker, 1 + dag.work - before)
    return np.sort(int_array(stays, staying))
