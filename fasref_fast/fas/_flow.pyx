"""Edge PageRank of a component that loses arcs, corrected instead of recomputed.

Must agree with `fasref.textbook.koenig.edge_pagerank`.
All arcs out of a node have the same score, so `score` has one number a node. Scores start at 1,
not 1/m, which changes no comparison and does not depend on m.

To correct the scores we keep the history of the computation. For each iteration (a "level"),
`sent` holds the score with which each node entered it, and `arriving` the sum that reached each
node. Removing an arc changes its tail's out-degree and takes a term from its head's sum. Those two
nodes are "dirty": at the next level they send something else, which makes their successors dirty
in turn. After five levels most of the graph is still untouched. `dirty` lists these nodes, and
`listed` marks them so that none is listed twice.
"""

cimport cython
from libc.string cimport memcpy, memset

from fasref_fast.native._runtime cimport lowest_tie, tick, vectorised

cdef enum:
    # After more iterations than this, a change has reached most nodes anyway.
    MOST_LEVELS = 12
    # Corrections gather rounding errors, so we start afresh long before they near the tie rule.
    MOST_CORRECTIONS = 256


cdef inline int divide(
    int n, const double* arriving, const int* size, double damping, double* score
) noexcept nogil:
    cdef int node
    for node in range(n):
        score[node] = damping * (arriving[node] / (size[node] + (size[node] == 0))) + (1 - damping)
    return 0


@cython.final
cdef class Flow:
    def __cinit__(self, int n, iteration, bint exact):
        """`exact` is for callers that compare tiny scores, which corrections would blur."""
        self.arena, self.count, self.damping = Arena(), iteration.count, iteration.damping
        self.dynamic, self.growth = iteration.threshold is not None, 1 + (iteration.threshold or 0)
        self.incremental = not (exact or self.dynamic) and self.count <= MOST_LEVELS
        self.levels = self.count if self.incremental else 1
        self.score = self.arena.doubles(n)
        self.sent = self.arena.doubles(<Py_ssize_t>n * self.levels)
        self.arriving = self.arena.doubles(<Py_ssize_t>n * self.levels)
        self.dirty = self.arena.ints(n + 1)
        self.listed = self.arena.flags(n)

    cdef double share(self, const double* arriving, int node) noexcept nogil:
        return self.damping * (arriving[node] / max(self.out.size[node], 1)) + (1 - self.damping)

    cdef void start(self, int n, LiveArcs out) noexcept nogil:
        self.n, self.out = n, out

    cdef void step(self, double* sent, double* arriving) noexcept nogil:
        cdef LiveArcs out = self.out
        cdef int node, slot
        cdef double amount
        memcpy(sent, self.score, self.n * sizeof(double))
        memset(arriving, 0, self.n * sizeof(double))
        for node in range(self.n):
            amount = sent[node]
            for slot in range(out.arcs.start[node], out.arcs.start[node] + out.size[node]):
                arriving[out.arcs.node[slot]] += amount
        vectorised(divide, self.n, arriving, out.size, self.damping, self.score)

    cdef double highest(self) noexcept nogil:
        cdef int node
        cdef double highest = 0
        for node in range(self.n):
            highest = max(highest, self.score[node])
        return highest

    cdef int recompute(self, Ticker ticker) except -1 nogil:
        cdef int node, done = 0
        cdef Py_ssize_t offset
        cdef double before, highest = 1
        self.age = 0
        for node in range(self.n):
            self.score[node] = 1
        while self.dynamic or done < self.count:
            offset = <Py_ssize_t>self.n * done if self.incremental else 0
            self.step(self.sent + offset, self.arriving + offset)
            done += 1
            tick(ticker, self.out.arcs.start[self.n])
            if self.dynamic:
                before, highest = highest, self.highest()
                if lowest_tie(highest) <= before * self.growth:
                    break
        return 0

    cdef int pass_on(self, int level, int count) noexcept nogil:
        """Correct what the `count` dirty nodes sent. They and their successors are dirty next."""
        cdef LiveArcs out = self.out
        cdef double* sent = self.sent + <Py_ssize_t>self.n * level
        cdef double* arriving = self.arriving + <Py_ssize_t>self.n * level
        cdef int* dirty = self.dirty
        cdef uint8_t* listed = self.listed
        cdef int place, node, slot, head, end, total = count
        cdef bint is_last = level == self.count - 1
        cdef double change
        for place in range(count):
            node = dirty[place]
            # What the node should have sent follows from what arrived on the level before.
            change = self.share(arriving - self.n, node) - sent[node]
            sent[node] += change
            end = out.arcs.start[node] + out.size[node]
            if is_last:
                for slot in range(out.arcs.start[node], end):
                    arriving[out.arcs.node[slot]] += change
            elif change:
                for slot in range(out.arcs.start[node], end):
                    head = dirty[total] = out.arcs.node[slot]
                    arriving[head] += change
                    total += not listed[head]
                    listed[head] = True
        return total

    cdef int update(
        self, const int* tail, const int* head, const int* gone, int gone_count, Ticker ticker
    ) except -1 nogil:
        cdef int place, level, node, count = 0
        cdef Py_ssize_t offset = 0
        self.age += 1
        # With many lost arcs nearly every node gets dirty, and starting afresh is quicker.
        if not self.incremental or self.age > MOST_CORRECTIONS or 8 * gone_count > self.n:
            return self.recompute(ticker)
        # Both ends of each lost arc are dirty. A node is written in any case, and counted if new.
        for place in range(2 * gone_count):
            node = self.dirty[count] = (head if place & 1 else tail)[gone[place // 2]]
            count += not self.listed[node]
            self.listed[node] = True
        for level in range(self.count):
            offset = <Py_ssize_t>self.n * level
            for place in range(gone_count):
                self.arriving[offset + head[gone[place]]] -= self.sent[offset + tail[gone[place]]]
            if level:
                count = self.pass_on(level, count)
        for place in range(count):
            self.listed[self.dirty[place]] = False
        vectorised(divide, self.n, self.arriving + offset, self.out.size, self.damping, self.score)
        return tick(ticker, self.n + 16 * <Py_ssize_t>count)
