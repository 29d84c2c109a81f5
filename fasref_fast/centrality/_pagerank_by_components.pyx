"""PageRank as the linear system y = teleport + damping · Pᵀy, normalised at the end.

Dead ends jump by `teleport` too, so they only scale y. Strong components are solved one after
another, each by Gauss-Seidel sweeps over its own arcs, with nodes renumbered so that it is one
range. A large component is cut into fixed blocks, which sweep in parallel and see each other's
values a sweep late. A sweep that changes y by δ leaves a residual of at most damping · δ, which
gives the same error bound as for the power iteration; normalising can double it.
"""

cimport cython
from cython.parallel cimport prange
from libc.math cimport fabs
from libc.string cimport memcpy

import numpy as np

from fasref_fast._runtime cimport Adjacency, Arcs, Arena, Ticker, arcs_of, doubles_of, tick
from fasref_fast.centrality._traversal cimport strong_components

cdef enum:
    BLOCKS = 8
    ARCS_FOR_BLOCKS = 100_000


cdef struct Sums:
    double change
    double size
    double leaving


@cython.final
cdef class System:
    """`sent` is what a node passes along an arc of weight 1, and `fixed` what it gets from outside.

    `inner` lists each node's predecessors in its component: as v for one in its own block, and
    as n + v for the copy of `sent` that other blocks read.
    """

    cdef Arena arena
    cdef Arcs graph
    cdef Adjacency into, inner
    cdef double* inner_weight
    cdef int* component
    cdef int* original
    cdef int* number
    cdef double* passes
    cdef double* kept
    cdef double* leaks
    cdef double* fixed
    cdef double* score
    cdef double* sent

    def __cinit__(self, graph):
        cdef Arena arena = Arena()
        self.arena, self.graph = arena, arcs_of(graph)
        cdef int n = self.graph.n, m = self.graph.m
        self.inner = arena.adjacency(n, m, False)
        self.inner_weight = arena.doubles(m) if self.graph.weight else <double*>NULL
        self.component, self.original, self.number = arena.ints(n), arena.ints(n), arena.ints(n)
        self.passes, self.kept, self.leaks = arena.doubles(n), arena.doubles(n), arena.doubles(n)
        self.fixed, self.score = arena.doubles(n), arena.doubles(n)
        self.sent = arena.doubles(2 * <Py_ssize_t>n)

    cdef int arrange(self, double damping) except -1 nogil:
        cdef Arcs graph = self.graph
        cdef int* cursor = self.arena.ints(4 * <Py_ssize_t>graph.n + 1)
        cdef double* out_weight = self.score
        cdef int node, arc, place, count
        self.into = self.arena.incoming(graph, graph.weight != NULL)
        count = strong_components(graph.n, self.into, self.component, cursor)
        for place in range(count + 1):
            cursor[place] = 0
        for node in range(graph.n):
            self.component[node] = count - 1 - self.component[node]
            cursor[self.component[node] + 1] += 1
        for place in range(count):
            cursor[place + 1] += cursor[place]
        for arc in range(graph.m):
            out_weight[graph.tail[arc]] += graph.weight[arc] if graph.weight else 1.0
        for node in range(graph.n):
            place = self.number[node] = cursor[self.component[node]]
            cursor[self.component[node]] += 1
            self.original[place], self.leaks[place] = node, 1
            self.passes[place] = damping / out_weight[node] if out_weight[node] else 0
            out_weight[node] = 0
        return 0

    cdef double gather(self, int low, int high, int first, int end, const double* teleport) \
            noexcept nogil:
        """Sort the arcs into one block of the component first..end. Returns what flows in."""
        cdef int node, slot, tail, count = self.inner.start[low]
        cdef double weight, fixed, loops, inflow = 0
        for node in range(low, high):
            fixed, loops = teleport[self.original[node]], 0
            for slot in range(
                self.into.start[self.original[node]], self.into.start[self.original[node] + 1]
            ):
                tail = self.number[self.into.node[slot]]
                weight = self.graph.weight[self.into.arc[slot]] if self.graph.weight else 1.0
                if tail < first:
                    fixed += weight * self.sent[tail]
                    continue
                self.leaks[tail] -= weight * self.passes[tail]
                if tail == node:
                    loops += weight
                    continue
                self.inner.node[count] = tail if low <= tail < high else self.graph.n + tail
                if self.inner_weight:
                    self.inner_weight[count] = weight
                count += 1
            self.inner.start[node + 1], self.fixed[node] = count, fixed
            self.kept[node] = 1 / (1 - loops * self.passes[node])
            inflow += fixed
        return inflow

    cdef Sums sweep(self, int low, int high) noexcept nogil:
        cdef const int* tails = self.inner.node
        cdef double* sent = self.sent
        cdef Sums sums = Sums(0, 0, 0)
        cdef int node, slot, end
        cdef double score, other
        for node in range(low, high):
            score, other = self.fixed[node], 0
            slot, end = self.inner.start[node], self.inner.start[node + 1]
            if self.inner_weight:
                for slot in range(slot, end):
                    score += self.inner_weight[slot] * sent[tails[slot]]
            else:
                while slot + 1 < end:
                    score, other = score + sent[tails[slot]], other + sent[tails[slot + 1]]
                    slot += 2
                if slot < end:
                    other += sent[tails[slot]]
            score = (score + other) * self.kept[node]
            sums.change += fabs(score - self.score[node])
            sums.size += score
            sums.leaving += score * self.leaks[node]
            self.score[node], sent[node] = score, score * self.passes[node]
        return sums

    cdef int solve(
        self, int first, int end, const double* teleport, double enough, int sweeps, int threads,
        Ticker ticker,
    ) except -1 nogil:
        """Returns whether the component first..end converged."""
        cdef int bounds[BLOCKS + 1]
        cdef Sums parts[BLOCKS]
        cdef Sums sums
        cdef int node, block, blocks, done
        cdef double scale, inflow = 0, arcs = 0
        for node in range(first, end):
            arcs += self.into.start[self.original[node] + 1] - self.into.start[self.original[node]]
        blocks = BLOCKS if arcs > ARCS_FOR_BLOCKS and end - first > 64 * BLOCKS else 1
        for block in range(blocks + 1):
            bounds[block] = first + <Py_ssize_t>(end - first) * block // blocks
        for block in range(blocks):
            inflow += self.gather(bounds[block], bounds[block + 1], first, end, teleport)
        for done in range(sweeps):
            if blocks == 1:
                sums = self.sweep(first, end)
            else:
                memcpy(
                    self.sent + self.graph.n + first, self.sent + first, <size_t>(end - first) * 8
                )
                for block in prange(blocks, num_threads=threads, schedule="dynamic"):
                    parts[block] = self.sweep(bounds[block], bounds[block + 1])
                sums = Sums(0, 0, 0)
                for block in range(blocks):
                    sums.change += parts[block].change
                    sums.size += parts[block].size
                    sums.leaving += parts[block].leaving
            tick(ticker, 1 + <Py_ssize_t>arcs)
            if sums.change <= enough * sums.size or end == first + 1:
                return True
            # As much must leave as flows in. Scaling to that removes the slowest error. It stops
            # in time for plain sweeps, which always converge.
            if done < sweeps // 2:
                scale = inflow / sums.leaving
                for node in range(first, end):
                    self.score[node] *= scale
                    self.sent[node] *= scale
        return False


def solve_by_components(graph, surfer, convergence, run):
    if graph.weights is not None:
        # Shares in place of weights, whose reciprocals could overflow.
        totals = np.bincount(graph.tails, graph.weights)[graph.tails]
        shares = graph.weights / np.where(totals > 0, totals, 1)
        graph = type(graph)(graph.node_count, graph.tails, graph.heads, shares)
    result = np.empty(graph.node_count)
    cdef System system = System(graph)
    cdef Ticker ticker = Ticker(run, graph.node_count)
    cdef const double* teleport = doubles_of(surfer.teleport)
    cdef double* scores = doubles_of(result)
    cdef double damping = surfer.damping, enough = convergence.largest_change(surfer.damping) / 2
    cdef int node, first = 0, end = 0, n = graph.node_count
    cdef int sweeps = convergence.max_iterations, threads = run.threads
    cdef bint converged = True
    with nogil:
        system.arrange(damping)
        while converged and end < n:
            ticker.done = first = end
            while end < n and (
                system.component[system.original[end]] == system.component[system.original[first]]
            ):
                end += 1
            converged = system.solve(first, end, teleport, enough, sweeps, threads, ticker)
        for node in range(n):
            scores[node] = system.score[system.number[node]]
    if not converged:
        raise convergence.failure()
    return result / result.sum()
