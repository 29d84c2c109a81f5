"""Pack cycles through the cut arcs, with a bit set of the arcs that have weight left at each node.

Does the job of `fasref.solver._routing`, which says why that gives a bound. A search never lists
the last level of its nodes: one AND of two bit sets tells whether a node is two arcs from the end.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

import numpy as np

from fasref.core._cycles import Cycles

from fasref_fast.native._runtime cimport (
    Adjacency, Arcs, Arena, arcs_of, degree, int_array, ints_of, lowest_bit,
)

cdef enum:
    # The steps between two looks at the budget, each of which takes the GIL.
    STEPS_PER_SPENDING = 5_000_000


@cython.final
cdef class Router:
    cdef Arena arena
    cdef Arcs graph
    cdef Adjacency out
    cdef Py_ssize_t words
    # By node, the heads of its forward arcs that have weight left, and the tails of those into it.
    cdef uint64_t* ahead
    cdef uint64_t* behind
    cdef uint64_t* seen
    cdef double* left
    cdef int* parent
    cdef int* queue
    cdef int64_t work
    cdef vector[int] sizes, members
    cdef vector[double] amounts

    def __cinit__(self, graph):
        cdef Arena arena = Arena()
        cdef Arcs arcs = arcs_of(graph)
        cdef int arc
        self.arena, self.graph, self.out = arena, arcs, arena.outgoing(arcs, True)
        self.words = (arcs.n + 63) // 64
        self.ahead = <uint64_t*>arena.zeros(arcs.n * self.words, 8)
        self.behind = <uint64_t*>arena.zeros(arcs.n * self.words, 8)
        self.seen = <uint64_t*>arena.zeros(self.words, 8)
        self.left = arena.doubles(arcs.m)
        self.parent, self.queue = arena.ints(arcs.n), arena.ints(arcs.n)
        for arc in range(arcs.m):
            self.left[arc] = arcs.weight[arc] if arcs.weight else 1.0
            if arcs.tail[arc] < arcs.head[arc]:
                self.toggle(arcs.tail[arc], arcs.head[arc])

    cdef inline void toggle(self, int tail, int head) noexcept nogil:
        self.ahead[tail * self.words + (head >> 6)] ^= 1ULL << (head & 63)
        self.behind[head * self.words + (tail >> 6)] ^= 1ULL << (tail & 63)

    cdef bint find_way(self, int source, int target) noexcept nogil:
        """Breadth first. `parent` then leads back from the target."""
        cdef const uint64_t* into_target = self.behind + target * self.words
        cdef const uint64_t* onward
        cdef uint64_t nodes
        cdef int node, word, first = 0, end = 1, last_word = target >> 6
        for word in range(source >> 6, last_word):
            self.seen[word] = 0
        # No node behind the target can lead to it.
        self.seen[last_word], self.queue[0] = ~0ULL << (target & 63), source
        while first < end:
            node, first = self.queue[first], first + 1
            onward = self.ahead + node * self.words
            self.work += 10 + 2 * (last_word - (node >> 6))
            for word in range(node >> 6, last_word + 1):
                if onward[word] & into_target[word]:
                    self.parent[target] = 64 * word + lowest_bit(onward[word] & into_target[word])
                    self.parent[self.parent[target]] = node
                    return True
            for word in range(node >> 6, last_word + 1):
                nodes = onward[word] & ~self.seen[word]
                self.seen[word] |= nodes
                while nodes:
                    self.queue[end] = 64 * word + lowest_bit(nodes)
                    self.parent[self.queue[end]] = node
                    end, nodes = end + 1, nodes & (nodes - 1)
        return False

    cdef int arc_between(self, int tail, int head) noexcept nogil:
        cdef int slot = self.out.start[tail]
        while self.out.node[slot] != head:
            slot += 1
        self.work += degree(self.out, tail) // 4
        return self.out.arc[slot]

    cdef int route(self, int arc) except -1 nogil:
        cdef int node, member, source = self.graph.head[arc]
        cdef size_t place, first
        cdef double amount
        while self.left[arc] > 0 and self.find_way(source, self.graph.tail[arc]):
            first, node, amount = self.members.size(), self.graph.tail[arc], self.left[arc]
            while node != source:
                member = self.arc_between(self.parent[node], node)
                self.members.push_back(member)
                node, amount = self.parent[node], min(amount, self.left[member])
            for place in range(first, self.members.size()):
                member = self.members[place]
                self.left[member] -= amount
                if self.left[member] == 0:
                    self.toggle(self.graph.tail[member], self.graph.head[member])
            self.left[arc] -= amount
            self.members.push_back(arc)
            self.sizes.push_back(self.members.size() - first)
            self.amounts.push_back(amount)
        return 0


def routed_cycles(graph, through, budget):
    cdef Router router = Router(graph)
    cdef const int* turn = ints_of(through)
    cdef int done = 0, count = len(through)
    while done < count and budget.used < 1:
        with nogil:
            router.work = 0
            while done < count and router.work < STEPS_PER_SPENDING:
                router.route(turn[done])
                done += 1
        budget.spend(router.work)
    cycles = Cycles(
        int_array(router.sizes.data(), router.sizes.size()),
        int_array(router.members.data(), router.members.size()),
    )
    return cycles, np.array(router.amounts, dtype=np.float64)
