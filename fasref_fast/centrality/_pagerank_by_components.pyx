"""PageRank as the linear system y = teleport + damping · Pᵀy, normalised at the end.

Must agree with `fasref.textbook.lecture.general_pagerank`.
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

from fasref_fast.native._runtime cimport (
    Adjacency, Arcs, Arena, Ticker, arcs_of, degree, doubles_of, group_by_tail, reverse, tick,
)
from fasref_fast.centrality._traversal cimport strong_components

cdef enum:
    MOST_BLOCKS = 16
    # Work is counted in arcs.
    WORK_PER_NODE = 12
    WORK_FOR_BLOCKS = 30_000
    # More blocks keep more threads busy, but see more values a sweep late, and so converge slower.
    WORK_PER_BLOCK = 1_000_000


cdef struct Sums:
    double change
    double size
    double leaving


cdef inline double four_of(const double* values, const int* at) noexcept nogil:
    return (values[at[0]] + values[at[1]]) + (values[at[2]] + values[at[3]])


@cython.final
cdef class System:
    """`sent` is what a node passes along an arc of weight 1, and `fixed` what it gets from outside.

    `inner` lists each node's predecessors in its component: as v for one in its own block, and
    as n + v for the copy of `sent` that other blocks read. `leaks` first adds up a node's arcs
    within its component, and then becomes the share of its score that leaves.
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
        # NumPy asks for huge pages only for a large block, and many small pages are slow to get.
        cdef Py_ssize_t size = n
        cdef int* ints = arena.ints(3 * size)
        cdef double* reals = arena.doubles(7 * size)
        self.component, self.original, self.number = ints, ints + size, ints + 2 * size
        self.passes, self.kept, self.leaks = reals, reals + size, reals + 2 * size
        self.fixed, self.score, self.sent = reals + 3 * size, reals + 4 * size, reals + 5 * size
        self.into = arena.adjacency(n, m, self.graph.weight != NULL)

    cdef int arrange(self, double damping, int threads) except -1 nogil:
        cdef Arcs graph = self.graph
        cdef int* cursor = self.arena.ints(4 * <Py_ssize_t>graph.n + 1)
        cdef double* out_weight = self.score
        cdef int node, arc, place, task, count = 0
        cdef bint lists_both = threads > 1
        if lists_both:
            # `inner` is not needed yet, and lends its room to the arcs by tail.
            for task in prange(2, num_threads=2):
                if task == 0:
                    group_by_tail(graph, self.inner)
                    count += strong_components(graph.n, self.inner, self.component, cursor)
                else:
                    group_by_tail(reverse(graph), self.into)
        else:
            # This may list independent components in another order, which changes no sum.
            group_by_tail(reverse(graph), self.into)
            count = strong_components(graph.n, self.into, self.component, cursor)
            for node in range(graph.n):
                self.component[node] = count - 1 - self.component[node]
        if lists_both and not graph.weight:
            for node in range(graph.n):
                out_weight[node] = degree(self.inner, node)
        else:
            for arc in range(graph.m):
                out_weight[graph.tail[arc]] += graph.weight[arc] if graph.weight else 1.0
        for place in range(count + 1):
            cursor[place] = 0
        for node in range(graph.n):
            cursor[self.component[node] + 1] += 1
        for place in range(count):
            cursor[place + 1] += cursor[place]
        for node in range(graph.n):
            place = self.number[node] = cursor[self.component[node]]
            cursor[self.component[node]] += 1
            self.original[place] = node
            self.passes[place] = damping / out_weight[node] if out_weight[node] else 0
            out_weight[node] = 0
        return 0

    cdef bint is_settled(
        self, const double* start, const double* teleport, double damping, double enough
    ) noexcept nogil:
        """Whether one step of power iteration changes no more than `enough`.

        Nearly always the first few nodes show that it does.
        """
        cdef int node, slot, tail
        cdef double arrived, weight, jumping = 1 - damping, change = 0
        for node in range(self.graph.n):
            jumping += 0 if self.passes[self.number[node]] else damping * start[node]
        for node in range(self.graph.n):
            arrived = jumping * teleport[node]
            for slot in range(self.into.start[node], self.into.start[node + 1]):
                tail = self.into.node[slot]
                weight = self.graph.weight[self.into.arc[slot]] if self.graph.weight else 1.0
                arrived += start[tail] * weight * self.passes[self.number[tail]]
            change += fabs(arrived - start[node])
            if change > enough:
                return False
        return True

    cdef double gather(self, int low, int high, int first, int end, const double* teleport) \
            noexcept nogil:
        """Sort the arcs into one block of the component first..end. Returns what flows in."""
        cdef Adjacency into = self.into
        cdef const int* number = self.number
        cdef const double* weights = self.graph.weight
        cdef int* tails = self.inner.node
        cdef double* inside = self.leaks
        cdef int node, slot, tail, n = self.graph.n, count = self.inner.start[low]
        cdef double weight, fixed, loops, inflow = 0
        for node in range(low, high):
            fixed, loops = teleport[self.original[node]], 0
            for slot in range(into.start[self.original[node]], into.start[self.original[node] + 1]):
                tail = number[into.node[slot]]
                weight = weights[into.arc[slot]] if weights else 1.0
                if tail < first:
                    fixed += weight * self.sent[tail]
                    continue
                inside[tail] += weight
                if tail == node:
                    loops += weight
                    continue
                tails[count] = tail + n * (<unsigned int>(tail - low) >= <unsigned int>(high - low))
                if weights:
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
        cdef Py_ssize_t node, slot, end
        cdef double score
        for node in range(low, high):
            score, slot, end = self.fixed[node], self.inner.start[node], self.inner.start[node + 1]
            if self.inner_weight:
                for slot in range(slot, end):
                    score += self.inner_weight[slot] * sent[tails[slot]]
            else:
                # Adding in fours keeps a hub's long sum from waiting for each term.
                while slot + 8 <= end:
                    score += four_of(sent, tails + slot) + four_of(sent, tails + slot + 4)
                    slot += 8
                for slot in range(slot, end):
                    score += sent[tails[slot]]
            score *= self.kept[node]
            sums.change += fabs(score - self.score[node])
            sums.size += score
            sums.leaving += score * self.leaks[node]
            self.score[node], sent[node] = score, score * self.passes[node]
        return sums

    cdef void rescale(self, int low, int high, double scale, bint publish) noexcept nogil:
        cdef double* score = self.score
        cdef double* sent = self.sent
        cdef int node
        for node in range(low, high):
            score[node] *= scale
            sent[node] *= scale
        if publish:
            memcpy(sent + self.graph.n + low, sent + low, (high - low) * sizeof(double))

    cdef inline Py_ssize_t work_at(self, int node) noexcept nogil:
        return WORK_PER_NODE + degree(self.into, self.original[node])

    cdef int divide(self, int first, int end, Py_ssize_t work, int* bounds) noexcept nogil:
        """Cut into blocks of like work. Returns their number."""
        cdef int node, blocks = 0, wanted = 2 if work > WORK_FOR_BLOCKS else 1
        while wanted < MOST_BLOCKS and work > <Py_ssize_t>wanted * WORK_PER_BLOCK:
            wanted *= 2
        cdef Py_ssize_t before = 0, share = work // wanted + 1
        for node in range(first, end):
            if before >= share * blocks:
                bounds[blocks], blocks = node, blocks + 1
            before += self.work_at(node)
        bounds[blocks] = end
        return blocks

    cdef int solve(
        self, int first, int end, const double* teleport, double enough, int sweeps, int threads,
        Ticker ticker,
    ) except -1 nogil:
        """Returns whether the component first..end converged."""
        cdef int bounds[MOST_BLOCKS + 1]
        cdef Sums parts[MOST_BLOCKS]
        cdef Sums sums
        cdef int node, block, blocks, done
        cdef Py_ssize_t work = 0
        cdef double scale, inflow = 0
        for node in range(first, end):
            work += self.work_at(node)
        blocks = self.divide(first, end, work, bounds)
        for block in range(blocks):
            inflow += self.gather(bounds[block], bounds[block + 1], first, end, teleport)
        for node in range(first, end):
            self.leaks[node] = 1 - self.leaks[node] * self.passes[node]
        for done in range(sweeps):
            if blocks == 1:
                sums = self.sweep(first, end)
            else:
                # A fixed schedule keeps each block in one core's cache.
                for block in prange(blocks, num_threads=threads, schedule="static"):
                    parts[block] = self.sweep(bounds[block], bounds[block + 1])
                sums = Sums(0, 0, 0)
                for block in range(blocks):
                    sums.change += parts[block].change
                    sums.size += parts[block].size
                    sums.leaving += parts[block].leaving
            tick(ticker, work)
            if sums.change <= enough * sums.size or end == first + 1:
                return True
            # As much must leave as flows in. Scaling to that removes the slowest error. It stops
            # in time for plain sweeps, which always converge.
            scale = inflow / sums.leaving if done < sweeps // 2 else 1
            if blocks == 1:
                self.rescale(first, end, scale, False)
            else:
                for block in prange(blocks, num_threads=threads, schedule="static"):
                    self.rescale(bounds[block], bounds[block + 1], scale, True)
        return False


def solve_by_components(graph, surfer, start, convergence, run):
    """None if the start is the answer already, as power iteration then finds at once."""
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
        system.arrange(damping, threads)
    if system.is_settled(doubles_of(start), teleport, damping, 2 * enough):
        return None
    with nogil:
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
