"""Cheap proofs that one node of a DAG reaches another.

Must agree with `fasref.solver._minimal.minimal_cut`.
We lay eight long paths through the DAG. Each node learns the first place on each path that it
reaches and the last place that reaches it. If u's first is not after v's last, u reaches v.
"""

cimport cython
from fasref_fast.native._random cimport next_word
from fasref_fast.native._runtime cimport prefetch, tick

cdef int NOWHERE = 2**31 - 1


cdef inline void keep_lower(Places* places, Places other) noexcept nogil:
    cdef int chain
    for chain in range(CHAINS):
        places.on[chain] = min(places.on[chain], other.on[chain])


cdef inline void keep_higher(Places* places, Places other) noexcept nogil:
    cdef int chain
    for chain in range(CHAINS):
        places.on[chain] = max(places.on[chain], other.on[chain])


cdef inline void look_ahead(
    Places* places, Adjacency out, const int* end, int node, int later_node
) noexcept nogil:
    cdef int slot
    prefetch(out.node + out.start[later_node])
    prefetch(places + node)
    for slot in range(out.start[node], end[node]):
        prefetch(places + out.node[slot])


@cython.final
cdef class Chains:
    def __cinit__(self, int n):
        self.arena, self.n = Arena(), n
        self.first_reached = <Places*>self.arena.zeros(n, sizeof(Places))
        self.last_reaching = <Places*>self.arena.zeros(n, sizeof(Places))

    cdef void lay(self, const int* order, Adjacency out, const int* end) noexcept nogil:
        """Each path is the longest under its own random node weights, so that the paths differ."""
        cdef Places* length = self.last_reaching
        cdef Places longest
        cdef int begins[CHAINS]
        cdef int place, node, slot, chain, best
        cdef uint64_t bits
        for place in reversed(range(self.n)):
            look_ahead(length, out, end, order[max(place - 4, 0)], order[max(place - 12, 0)])
            node, bits = order[place], next_word(&self.random)
            for chain in range(CHAINS):
                longest.on[chain], self.first_reached[node].on[chain] = 0, NOWHERE
            for slot in range(out.start[node], end[node]):
                keep_higher(&longest, length[out.node[slot]])
            for chain in range(CHAINS):
                length[node].on[chain] = longest.on[chain] + ((bits >> 8 * chain) & 7 == 0)
                if place == self.n - 1 or length[node].on[chain] >= length[begins[chain]].on[chain]:
                    begins[chain] = node
        for chain in range(CHAINS):
            node, place = begins[chain], 0
            while node >= 0:
                self.first_reached[node].on[chain], place, best = place, place + 1, -1
                for slot in range(out.start[node], end[node]):
                    if best < 0 or length[out.node[slot]].on[chain] > length[best].on[chain]:
                        best = out.node[slot]
                node = best

    cdef int index(self, const int* order, Adjacency out, const int* end, Ticker ticker) \
            except -1 nogil:
        cdef Places* first = self.first_reached
        cdef Places* last = self.last_reaching
        cdef int place, node, slot, chain, final = self.n - 1
        self.lay(order, out, end)
        for node in range(self.n):
            for chain in range(CHAINS):
                place = first[node].on[chain]
                last[node].on[chain] = -1 if place == NOWHERE else place
        for place in range(self.n):
            look_ahead(last, out, end, order[min(place + 4, final)], order[min(place + 12, final)])
            node = order[place]
            for slot in range(out.start[node], end[node]):
                keep_higher(last + out.node[slot], last[node])
            tick(ticker, 8)
        for place in reversed(range(self.n)):
            look_ahead(first, out, end, order[max(place - 4, 0)], order[max(place - 12, 0)])
            node = order[place]
            for slot in range(out.start[node], end[node]):
                keep_lower(first + node, first[out.node[slot]])
            tick(ticker, 8)
        return 0

    cdef void mark_cycles(
        self, Arcs graph, const int* arcs, int count, uint8_t* closes_cycle
    ) noexcept nogil:
        cdef int place, chain, tail, head
        for place in range(count):
            if not closes_cycle[place]:
                tail, head = graph.tail[arcs[place]], graph.head[arcs[place]]
                for chain in range(CHAINS):
                    closes_cycle[place] |= (
                        self.first_reached[head].on[chain] <= self.last_reaching[tail].on[chain]
                    )
