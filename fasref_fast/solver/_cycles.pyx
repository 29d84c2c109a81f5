"""Short cycles by a search from both ends, which on small-world graphs sees few of the arcs.

Does the job of `fasref.solver._cycles`, by choices of its own.
"""

cimport cython
from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from fasref.core._cycles import Cycles

from fasref_fast.native._heap cimport Entry, Heap, new_heap, pop, push
from fasref_fast.native._runtime cimport (
    Adjacency, Arcs, Arena, arcs_of, degree, doubles_of, int_array, ints_of, reverse,
)

cdef enum:
    # For the budget: what scanning an arc and settling a node cost.
    STEPS_PER_ARC = 5
    STEPS_PER_NODE = 40
    # The steps between two looks at the budget, each of which takes the GIL.
    STEPS_PER_SPENDING = 2_000_000


# What a search knows of a node; void unless `stamp` is the current one.
cdef struct NodeLabel:
    double distance
    int arrival
    int stamp

# The search forward from the cut arc's head, or the one backward from its tail.
cdef struct HalfSearch:
    Adjacency arcs
    const int* previous
    NodeLabel* visit
    Heap waiting
    int64_t work


cdef HalfSearch new_half_search(Arena arena, Arcs graph) except * nogil:
    return HalfSearch(
        arena.outgoing(graph, True),
        graph.tail,
        <NodeLabel*>arena.zeros(graph.n, sizeof(NodeLabel)),
        new_heap(arena, graph.m + 1),
        0,
    )


@cython.final
cdef class Finder:
    cdef Arena arena
    cdef Arcs graph
    cdef HalfSearch ahead, behind
    cdef double* length
    cdef int stamp
    cdef double reach
    # The shortest path so far, and the arc at which its two halves meet.
    cdef double shortest
    cdef int bridge
    cdef vector[int] sizes, members

    cdef inline void begin(self, HalfSearch* side, int node) noexcept nogil:
        side.waiting.size, side.work, side.visit[node] = 0, 0, NodeLabel(0, -1, self.stamp)
        push(&side.waiting, 0, node)

    cdef inline void scan(self, HalfSearch* side, const HalfSearch* other) noexcept nogil:
        cdef Entry nearest = pop(&side.waiting)
        cdef int slot, node, arc
        cdef double distance, rest = other.waiting.entries[0].key
        if nearest.key > side.visit[nearest.item].distance:
            return
        side.work += STEPS_PER_NODE + STEPS_PER_ARC * degree(side.arcs, nearest.item)
        for slot in range(side.arcs.start[nearest.item], side.arcs.start[nearest.item + 1]):
            node, arc = side.arcs.node[slot], side.arcs.arc[slot]
            distance = nearest.key + self.length[arc]
            if other.visit[node].stamp == self.stamp:
                if distance + other.visit[node].distance < self.shortest:
                    self.shortest, self.bridge = distance + other.visit[node].distance, arc
            if distance + rest < self.shortest and (
                side.visit[node].stamp != self.stamp or distance < side.visit[node].distance
            ):
                side.visit[node] = NodeLabel(distance, arc, self.stamp)
                push(&side.waiting, distance, node)

    cdef int64_t search(self, int arc) except -1 nogil:
        """Record the arc's cheapest cycle, if it costs less than 1. Returns the work done."""
        self.stamp += 1
        self.shortest, self.bridge = 1 - self.length[arc], -1
        self.begin(&self.ahead, self.graph.head[arc])
        self.begin(&self.behind, self.graph.tail[arc])
        while self.ahead.waiting.size and self.behind.waiting.size and (
            self.ahead.waiting.entries[0].key + self.behind.waiting.entries[0].key < self.shortest
        ) and self.ahead.work + self.behind.work < self.reach:
            if self.next_work(&self.ahead) <= self.next_work(&self.behind):
                self.scan(&self.ahead, &self.behind)
            else:
                self.scan(&self.behind, &self.ahead)
        if self.bridge >= 0:
            self.record(arc)
        return STEPS_PER_NODE + self.ahead.work + self.behind.work

    cdef inline int64_t next_work(self, const HalfSearch* side) noexcept nogil:
        return side.work + STEPS_PER_ARC * <int64_t>degree(side.arcs, side.waiting.entries[0].item)

    cdef int record(self, int arc) except -1 nogil:
        cdef size_t place, first = self.members.size()
        self.members.push_back(arc)
        self.members.push_back(self.bridge)
        self.walk_back(&self.ahead, self.graph.tail[self.bridge])
        self.walk_back(&self.behind, self.graph.head[self.bridge])
        self.sizes.push_back(self.members.size() - first)
        cdef double rise = max(1 - self.length[arc] - self.shortest, 0) / self.sizes.back()
        for place in range(first, self.members.size()):
            self.length[self.members[place]] += rise
        return 0

    cdef int walk_back(self, const HalfSearch* side, int node) except -1 nogil:
        while side.visit[node].arrival >= 0:
            self.members.push_back(side.visit[node].arrival)
            node = side.previous[side.visit[node].arrival]
        return 0


def short_cycles(graph, prices, through, surcharge, reach, budget):
    lengths = prices + surcharge
    cdef Finder finder = Finder()
    cdef Arcs arcs = arcs_of(graph)
    finder.arena, finder.graph, finder.length = Arena(), arcs, doubles_of(lengths)
    finder.reach = reach
    cdef const int* turn = ints_of(through)
    cdef int done = 0, count = len(through)
    cdef int64_t work
    with nogil:
        finder.ahead = new_half_search(finder.arena, arcs)
        finder.behind = new_half_search(finder.arena, reverse(arcs))
    while done < count and budget.used < 1:
        with nogil:
            work = 0
            while done < count and work < STEPS_PER_SPENDING:
                work += finder.search(turn[done])
                done += 1
        budget.spend(work)
    return Cycles(
        int_array(finder.sizes.data(), finder.sizes.size()),
        int_array(finder.members.data(), finder.members.size()),
    )


# `asked` is the price that the arc's load calls for, before it is cut off at 0.
cdef struct Offer:
    double asked
    double slope


cdef void adjust_amounts(
    int count, const int* sizes, const int* arcs, double* amount, Offer* offer
) noexcept nogil:
    cdef int cycle, place
    cdef double price, slope, change
    for cycle in range(count):
        price = slope = 0
        for place in range(sizes[cycle]):
            price += max(offer[arcs[place]].asked, 0.0)
            slope += offer[arcs[place]].slope
        change = max((1 - price) / slope, -amount[cycle])
        if change != 0:
            amount[cycle] += change
            for place in range(sizes[cycle]):
                offer[arcs[place]].asked += change * offer[arcs[place]].slope
        arcs += sizes[cycle]


def augmented_lagrangian(graph, cycles, amounts, prices, double penalty, int sweeps, budget):
    cdef Arcs arcs = arcs_of(graph)
    cdef Arena arena = Arena()
    cdef Offer* offer = <Offer*>arena.zeros(arcs.m, sizeof(Offer))
    loads = cycles.load(amounts, arcs.m)
    cdef const double* load = doubles_of(loads)
    cdef const int* sizes = ints_of(cycles.sizes)
    cdef const int* members = ints_of(cycles.arcs)
    cdef double* amount = doubles_of(amounts)
    cdef double* price = doubles_of(prices)
    cdef double new_price
    cdef int arc, count = len(cycles)
    for arc in range(arcs.m):
        offer[arc].slope = penalty / arcs.weight[arc] if arcs.weight else penalty
        offer[arc].asked = price[arc] + offer[arc].slope * load[arc] - penalty
    for _ in range(sweeps):
        with nogil:
            adjust_amounts(count, sizes, members, amount, offer)
            for arc in range(arcs.m):
                new_price = max(offer[arc].asked, 0.0)
                offer[arc].asked += new_price - price[arc]
                price[arc] = new_price
        budget.spend(4 * len(cycles.arcs) + arcs.m)
        if not budget.seconds_left:
            return
