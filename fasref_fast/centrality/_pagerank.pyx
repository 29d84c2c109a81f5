"""General PageRank: power iteration, and the choice of a quicker way where that is slow.

Must agree with `fasref.textbook.lecture.general_pagerank`.
Small graphs take the reference's very steps. So does any graph where those might run into
`max_iterations`, since the caller must then be told. Otherwise an undirected graph starts from
`_conjugate_gradients`, and a directed one on which the steps gain little goes to
`_pagerank_by_components`.
"""

cimport cython
from cython.parallel cimport prange
from libc.math cimport INFINITY, fabs, log

from dataclasses import replace

import numpy as np

from fasref.core._settings import Surfer

from fasref_fast.native._runtime cimport Ticker, doubles_of, tick
from fasref_fast.centrality._conjugate_gradients cimport improve_scores
from fasref_fast.centrality._spreading cimport BLOCK, Spreader

from ._pagerank_by_components import solve_by_components

# In arcs, of which an undirected edge makes two.
LARGE = 2000
# Out-weights beyond this range could overflow, as reciprocals or squares.
_LIGHTEST, _HEAVIEST = 1e-100, 1e100
# Solving by components costs about as much as so many steps.
_STEPS_FOR_COMPONENTS = 64
# With fewer arcs a node, scores travel along chains, and each step gains little.
_LOWEST_DEGREE = 1.8


@cython.final
cdef class Walk:
    """The scores, and their steps. Between steps, a node's `sent` is its score over its weight."""

    cdef Spreader spreader
    cdef Ticker ticker
    cdef object surfer, result
    cdef const double* teleport
    cdef double* scores
    cdef double damping, enough, change, at_dead_ends

    def __cinit__(self, graph, surfer, start, convergence, run):
        self.spreader = spreader_for(graph, run.threads)
        self.ticker = Ticker(run, convergence.max_iterations)
        self.surfer, self.result = surfer, np.array(start, dtype=np.float64)
        self.teleport, self.scores = doubles_of(surfer.teleport), doubles_of(self.result)
        self.damping, self.enough = surfer.damping, convergence.largest_change(surfer.damping)
        self.begin()

    cdef void begin(self) noexcept:
        cdef int node
        self.change, self.at_dead_ends = INFINITY, 0
        for node in range(self.spreader.arcs.n):
            self.spreader.sent[node] = self.scores[node] * self.spreader.per_weight[node]
            self.at_dead_ends += 0 if self.spreader.per_weight[node] else self.scores[node]

    cdef double jumping(self) noexcept nogil:
        """The share of all surfers that jump in the next step."""
        return 1 - self.damping + self.damping * self.at_dead_ends

    cdef void step_block(self, int block, double jumping) noexcept nogil:
        cdef double got[BLOCK]
        cdef const double* per_weight = self.spreader.per_weight
        cdef const double* teleport = self.teleport
        cdef double* scores = self.scores
        cdef double* sent = self.spreader.sent
        cdef Py_ssize_t node, first = block * BLOCK, end = first + self.spreader.collect(block, got)
        cdef double score, change = 0, at_dead_ends = 0, damping = self.damping
        for node in range(first, end):
            score = damping * got[node - first] + jumping * teleport[node]
            change += fabs(score - scores[node])
            at_dead_ends += score * (per_weight[node] == 0)
            scores[node], sent[node] = score, score * per_weight[node]
        self.spreader.leave_sums(block, change, at_dead_ends)

    cdef int step(self) except -1 nogil:
        cdef double jumping = self.jumping()
        cdef int block
        self.spreader.choose_threads()
        self.spreader.spread(False)
        if self.spreader.threads == 1:
            for block in range(self.spreader.blocks):
                self.step_block(block, jumping)
        else:
            for block in prange(
                self.spreader.blocks, num_threads=self.spreader.threads, schedule="static"
            ):
                self.step_block(block, jumping)
        self.change, self.at_dead_ends = self.spreader.total(0), self.spreader.total(1)
        self.ticker.done += 1
        return tick(self.ticker, <Py_ssize_t>self.spreader.arcs.n + self.spreader.arcs.m)

    def settle(self):
        """Take steps, and tell whether the scores have settled."""
        with nogil:
            while self.change > self.enough and self.ticker.done < self.ticker.total:
                self.step()
        return self.change <= self.enough

    def settle_within(self, double most_steps):
        """As `settle`, but give up once it looks like more steps, with half of them still ahead."""
        cdef double before, pace, last_pace = 1, expected, ahead = 0
        with nogil:
            self.step()
            while self.change > self.enough and self.ticker.done < self.ticker.total:
                if ahead >= max(most_steps - self.ticker.done, most_steps / 2):
                    break
                before = self.change
                self.step()
                # On real graphs, steps that have begun to gain less go on doing so.
                pace = self.change / before
                expected = min(pace + 3 * max(pace - last_pace, 0), self.damping)
                ahead, last_pace = log(self.enough / self.change) / log(expected), pace
        return self.change <= self.enough

    def settle_symmetric(self):
        with nogil:
            # A little lower, so that one step mostly suffices afterwards.
            improve_scores(
                self.spreader, self.scores, self.teleport, self.damping, 0.9 * self.enough,
                self.ticker,
            )
        np.maximum(self.result, 0, out=self.result)
        if not 0 < (total := self.result.sum()) < INFINITY:
            return False
        self.result /= total
        self.begin()
        return self.settle()


cdef Spreader spreader_for(graph, int threads):
    cdef Spreader spreader = Spreader(graph, threads)
    cdef int node
    cdef double weight, lightest = _LIGHTEST, heaviest = _HEAVIEST
    cdef bint is_extreme = False
    for node in range(spreader.arcs.n if spreader.arcs.weight else 0):
        weight = spreader.out_weight[node]
        is_extreme |= (0 < weight < lightest) or weight > heaviest
    if not is_extreme:
        return spreader
    graph = graph.as_walked()
    totals = np.bincount(graph.tails, graph.weights)[graph.tails]
    shares = graph.weights / np.where(totals > 0, totals, 1)
    return Spreader(replace(graph, weights=shares), threads)


def _steps_worth_trying(graph):
    if graph.arc_count < _LOWEST_DEGREE * graph.node_count:
        return 0
    # Steps also gain little where most arcs join nodes with close numbers, as in a web crawl.
    stride = graph.arc_count // 256 + 1
    spans = np.abs(graph.tails[::stride] - graph.heads[::stride])
    if 2 * np.count_nonzero(spans < graph.node_count // 100) > len(spans):
        return 0
    return _STEPS_FOR_COMPONENTS


def _by_steps(Walk walk, convergence, run):
    return walk.settle()


def _by_quicker_means(Walk walk, convergence, run):
    cdef Spreader spreader = walk.spreader
    if spreader.is_directed and walk.settle_within(_steps_worth_trying(spreader.graph)):
        return True
    if spreader.is_symmetric():
        return walk.settle_symmetric()
    return solve_by_components(
        spreader, walk.surfer, walk.result, walk.jumping(), convergence, run
    )


def stationary_scores(graph, surfer, start, convergence, run):
    """With enough steps, only rounding can make a method fail, and the other may still succeed."""
    if not surfer.damping or convergence.max_iterations < convergence.steps_needed(surfer.damping):
        methods = [_by_steps]
    elif graph.arc_count * (1 if graph.directed else 2) > LARGE:
        methods = [_by_quicker_means, _by_steps]
    else:
        methods = [_by_steps, _by_quicker_means]
    cdef Walk walk
    for has_settled in methods:
        walk = Walk(graph, surfer, start, convergence, run)
        if has_settled(walk, convergence, run):
            return walk.result
    raise convergence.failure()


def power_scores(graph, start, convergence, run):
    return stationary_scores(graph, Surfer(1.0, start), start, convergence, run)
