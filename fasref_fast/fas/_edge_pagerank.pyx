"""PageRankFAS on edges.

Must agree with `fasref.textbook.koenig.centrality_fas`.
`Parts` hands out strong components, `Component` follows one as it loses arcs, and `Flow` keeps
its scores. Here we pick the arcs: one pass over the nodes, which skips every node whose score
cannot reach the lowest that still has a chance.
"""

cimport cython
from libc.math cimport INFINITY
from libc.string cimport memcpy
from libcpp.algorithm cimport nth_element, sort
from libcpp.pair cimport pair
from libcpp.vector cimport vector

import numpy as np

from fasref_fast.native._runtime cimport (
    Arcs, Arena, Ticker, arcs_of, degree, doubles_of, int_array, ints_of, lowest_tie, tick,
)
from fasref_fast.fas._component cimport Component, LiveArcs
from fasref_fast.fas._flow cimport Flow
from fasref_fast.native._parts cimport Parts

# The negated score, so that the best sorts first, and the arc's number in its component.
ctypedef pair[double, int] Candidate


@cython.final
cdef class Cutter:
    cdef Parts parts
    cdef Component component
    cdef Flow forward, backward
    cdef Ticker ticker
    cdef bint two_way
    cdef double batch, lightest
    cdef vector[Candidate] candidates
    cdef vector[int] cut, chosen, fallen

    def __cinit__(self, graph, removal, run):
        n, m, exact = graph.node_count, graph.arc_count, graph.weights is not None
        self.parts, self.component = Parts(graph), Component(n, m)
        self.two_way, self.batch, self.ticker = removal.two_way, removal.batch, Ticker(run, m)
        self.forward = Flow(n, removal.iteration, exact)
        self.backward = Flow(n * self.two_way, removal.iteration, exact)
        self.lightest = graph.weights.min() if exact and m else 1.0

    cdef double prune(self, int count) noexcept nogil:
        """Keep the best `count` candidates and what ties with the last. Returns its score."""
        cdef Candidate* first = self.candidates.data()
        cdef size_t place, kept = count
        nth_element(first, first + count - 1, first + self.candidates.size())
        cdef double last = -first[count - 1].first
        for place in range(count, self.candidates.size()):
            first[kept] = first[place]
            kept += -first[place].first >= lowest_tie(last)
        self.candidates.erase(self.candidates.begin() + kept, self.candidates.end())
        return last

    cdef int collect(self, int count) except -1 nogil:
        cdef LiveArcs out = self.component.out
        cdef const double* weight = self.parts.local.weight
        cdef const double* ahead = self.forward.score
        cdef double most_behind = self.backward.highest() if self.two_way else 1.0
        cdef double score, floor = -INFINITY, node_floor = -INFINITY
        cdef size_t room = 2 * <size_t>count + 8
        cdef int node, slot, arc
        self.candidates.clear()
        for node in range(self.parts.local.n):
            if ahead[node] < node_floor:
                continue
            for slot in range(out.arcs.start[node], out.arcs.start[node] + out.size[node]):
                score, arc = ahead[node], out.arcs.arc[slot]
                if self.two_way:
                    score *= self.backward.score[out.arcs.node[slot]]
                if weight:
                    score = score / weight[arc] if weight[arc] else INFINITY
                if score >= floor:
                    self.candidates.push_back(Candidate(-score, arc))
            if self.candidates.size() >= room:
                floor = lowest_tie(self.prune(count))
                room = 2 * self.candidates.size() + 8
                if self.lightest and floor < INFINITY:
                    node_floor = lowest_tie(floor * self.lightest / most_behind)
        return 0

    cdef int choose(self, int count) except -1 nogil:
        """The rule of fasref.core._ties.highest. Local arc numbers ascend with the ids."""
        cdef size_t place
        self.collect(count)
        cdef double last = self.prune(count)
        cdef Candidate* first = self.candidates.data()
        for place in range(self.candidates.size()):
            first[place].first = lowest_tie(-first[place].first) <= last
        nth_element(first, first + count - 1, first + self.candidates.size())
        self.chosen.clear()
        for place in range(<size_t>count):
            self.chosen.push_back(first[place].second)
            self.cut.push_back(self.parts.ids[first[place].second])
        return 0

    cdef int cut_loaded_part(self) except -1 nogil:
        """Cut until a third of the nodes are gone, and list in `fallen` all arcs that remain."""
        cdef Arcs graph = self.parts.local
        cdef LiveArcs out = self.component.out
        cdef const int* gone = self.component.gone
        cdef int place, node, count
        self.component.load(graph)
        self.forward.start(graph.n, out)
        self.forward.recompute(self.ticker)
        if self.two_way:
            self.backward.start(graph.n, self.component.into)
            self.backward.recompute(self.ticker)
        while True:
            count = max(1, <int>(self.batch * self.component.arc_count))
            self.choose(count)
            self.component.remove(self.chosen.data(), count)
            for place in range(count, self.component.gone_count):
                self.fallen.push_back(self.parts.ids[gone[place]])
            count = self.component.gone_count
            self.ticker.done = (
                self.ticker.total - self.parts.waiting.size() - self.fallen.size()
                - self.component.arc_count
            )
            if 3 * <Py_ssize_t>self.component.node_count <= 2 * <Py_ssize_t>graph.n:
                break
            self.forward.update(graph.tail, graph.head, gone, count, self.ticker)
            if self.two_way:
                self.backward.update(graph.head, graph.tail, gone, count, self.ticker)
        for node in range(graph.n):
            for place in range(out.arcs.start[node], out.arcs.start[node] + out.size[node]):
                self.fallen.push_back(self.parts.ids[out.arcs.arc[place]])
        return 0

    cdef int cut_all(self, const int* arcs, int count) except -1 nogil:
        self.parts.split(arcs, count)
        while not self.parts.sizes.empty():
            self.parts.pop()
            self.fallen.clear()
            self.cut_loaded_part()
            # Arcs that fell off at different times share no cycle, so one search splits them all.
            sort(self.fallen.begin(), self.fallen.end())
            self.parts.split(self.fallen.data(), self.fallen.size())
            tick(self.ticker, 100)
        return 0


def cut_components(graph, removal, run):
    every_arc = np.arange(graph.arc_count, dtype=np.int32)
    cdef Cutter cutter = Cutter(graph, removal, run)
    cdef const int* arcs = ints_of(every_arc)
    cdef int count = graph.arc_count
    with nogil:
        cutter.cut_all(arcs, count)
    return int_array(cutter.cut.data(), cutter.cut.size())


cdef LiveArcs all_arcs(Arena arena, Arcs arcs) except *:
    cdef LiveArcs out = LiveArcs(arena.outgoing(arcs, True), arena.ints(arcs.n), NULL)
    cdef int node
    for node in range(arcs.n):
        out.size[node] = degree(out.arcs, node)
    return out


cdef object scores_by_arc(Flow flow, graph):
    scores = np.empty(flow.n)
    if flow.n:
        memcpy(doubles_of(scores), flow.score, flow.n * sizeof(double))
    return scores[graph.tails]


def scores_after_each_iteration(graph, iteration):
    """What `Flow` holds for each arc, from a start of 1. This lays it open to Theorem 4.1."""
    cdef Arcs arcs = arcs_of(graph)
    cdef Arena arena = Arena()
    cdef Flow flow = Flow(arcs.n, iteration, True)
    cdef int node
    flow.start(arcs.n, all_arcs(arena, arcs))
    for node in range(arcs.n):
        flow.score[node] = 1
    for _ in range(iteration.count):
        flow.step(flow.sent, flow.arriving)
        yield scores_by_arc(flow, graph)


def scores_after_removals(graph, iteration, removed):
    """What `Flow` holds for each arc, from a start of 1, once it has corrected for `removed`.

    This lays the scores open to the tests. The graph need not be strong.
    """
    cdef Arcs arcs = arcs_of(graph)
    cdef Arena arena = Arena()
    cdef Ticker ticker = Ticker()
    cdef LiveArcs out = all_arcs(arena, arcs)
    cdef Flow flow = Flow(arcs.n, iteration, False)
    cdef int node, arc, slot, last
    flow.start(arcs.n, out)
    flow.recompute(ticker)
    for arc in removed:
        node = arcs.tail[arc]
        out.size[node] -= 1
        last = out.arcs.start[node] + out.size[node]
        for slot in range(out.arcs.start[node], last):
            if out.arcs.arc[slot] == arc:
                out.arcs.arc[slot], out.arcs.node[slot] = out.arcs.arc[last], out.arcs.node[last]
        flow.update(arcs.tail, arcs.head, &arc, 1, ticker)
    return scores_by_arc(flow, graph)
