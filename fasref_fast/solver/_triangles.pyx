"""The hot loops of the bound for dense graphs.

Does the job of `fasref.solver._triangles`, by choices of its own.
"""

cimport cython
from libc.math cimport fabs
from libc.stdint cimport int16_t, int64_t, uint64_t
from libcpp.vector cimport vector

from fasref_fast.native._heap cimport Entry, Heap, new_heap, pop, push
from fasref_fast.native._random cimport below, next_word
from fasref_fast.native._runtime cimport (
    Adjacency, Arcs, Arena, doubles_of, int_array, ints_of, vectorised,
)

cdef enum:
    WHOLE = 1 << 14
    # Shares within this of 0 or 1 count as whole: in a triangle, and in a ladder.
    NOISE = 2
    ROUGH = WHOLE // 50
    # A node's number fits below this, beside a violation in one int.
    NODES = 1 << 13
    # What each triangle adds to a ladder's slack, which keeps ladders short.
    RUNG = WHOLE // 60
    # A ladder with more slack is violated too little to lift the bound.
    MAX_SLACK = WHOLE * 9 // 10
    # The pairs that the search for one ladder settles at most. More finds longer ladders, slowly.
    MAX_SETTLED = 300


cdef inline int worst_third(
    const int16_t* ahead, const int16_t* behind, int begin, int end, int salt
) noexcept nogil:
    """The largest difference, with its node in the low bits. `salt` breaks ties."""
    cdef int node, most = 0
    for node in range(begin, end):
        most = max(most, (ahead[node] - behind[node]) * NODES + (node ^ salt))
    return most


cdef inline int scan(
    Arcs pairs, const int16_t* before, const int* low, const int* high, uint64_t random,
    int* found, int64_t* work,
) noexcept nogil:
    cdef int pair, u, v, most, salt, begin, end, count = 0
    cdef Py_ssize_t n = pairs.n
    for pair in range(pairs.m):
        u, v = pairs.tail[pair], pairs.head[pair]
        if before[v * n + u] > NOISE:
            # Outside this stretch both nodes stand as they began, on the same side of the third.
            begin, end = min(low[u], low[v]), max(high[u], high[v]) + 1
            salt = next_word(&random) % NODES
            most = worst_third(before + u * n, before + v * n, begin, end, salt)
            work[0] += 20 + (end - begin) // 6
            if most // NODES > before[u * n + v] + NOISE:
                found[count], found[count + 1], found[count + 2] = v, u, most % NODES ^ salt
                count += 3
    return count


cdef Arcs listed(pairs) except *:
    return Arcs(len(pairs.before), len(pairs), ints_of(pairs.first), ints_of(pairs.second), NULL)


def violated_triangles(pairs, uint64_t seed, budget):
    cdef Arcs ends = listed(pairs)
    cdef const int16_t[:, ::1] before = pairs.before
    cdef Arena arena = Arena()
    cdef int* low = arena.ints(ends.n)
    cdef int* high = arena.ints(ends.n)
    cdef int* found = arena.ints(3 * <Py_ssize_t>ends.m)
    cdef int pair, u, v, count
    cdef int64_t work = 4 * ends.m
    with nogil:
        for u in range(ends.n):
            low[u] = high[u] = u
        for pair in range(ends.m):
            u, v = ends.tail[pair], ends.head[pair]
            if before[v, u] > NOISE:
                low[v], high[u] = min(low[v], u), max(high[u], v)
        count = vectorised(scan, ends, &before[0, 0], low, high, seed, found, &work)
    budget.spend(work)
    return int_array(found, count)


# `asked` is the share that the pair's reduced cost calls for, before it is held to 0..1.
cdef struct Offer:
    double asked
    double slope

cdef double[2] SIGN = [1, -1]


cdef inline double held(double share) noexcept nogil:
    # Comparisons would compile to branches, which are mispredicted here.
    return 0.5 + 0.5 * (fabs(share) - fabs(share - 1))


cdef void adjust_duals(
    int count, const int* sizes, const int* arcs, const double* wanted, const double* stride,
    double* dual, Offer* offer,
) noexcept nogil:
    cdef int row, place
    cdef double missing, change
    cdef Offer* a
    cdef Offer* b
    cdef Offer* c
    for row in range(count):
        missing = wanted[row]
        if sizes[row] == 3:
            a, b, c = offer + (arcs[0] >> 1), offer + (arcs[1] >> 1), offer + (arcs[2] >> 1)
            missing -= SIGN[arcs[0] & 1] * held(a.asked) + SIGN[arcs[1] & 1] * held(b.asked)
            missing -= SIGN[arcs[2] & 1] * held(c.asked)
            change = max(missing * stride[row], -dual[row])
            a.asked += SIGN[arcs[0] & 1] * a.slope * change
            b.asked += SIGN[arcs[1] & 1] * b.slope * change
            c.asked += SIGN[arcs[2] & 1] * c.slope * change
        else:
            for place in range(sizes[row]):
                missing -= SIGN[arcs[place] & 1] * held(offer[arcs[place] >> 1].asked)
            change = max(missing * stride[row], -dual[row])
            for place in range(sizes[row]):
                a = offer + (arcs[place] >> 1)
                a.asked += SIGN[arcs[place] & 1] * a.slope * change
        dual[row] += change
        arcs += sizes[row]


def proximal_steps(pairs, costs, slopes, rows, demands, duals, int steps, budget):
    cdef Arena arena = Arena()
    cdef int pair, row, place, arc, count = len(rows), pair_count = len(pairs)
    cdef Offer* offer = <Offer*>arena.zeros(pair_count, sizeof(Offer))
    cdef double* wanted = arena.doubles(count)
    cdef double* stride = arena.doubles(count)
    cdef const double* cost = doubles_of(costs)
    cdef const double* slope = doubles_of(slopes)
    cdef const double* demand = doubles_of(demands)
    cdef const int* sizes = ints_of(rows.sizes)
    cdef const int* arcs = ints_of(rows.arcs)
    cdef double* turned = doubles_of(pairs.turned)
    cdef double* dual = doubles_of(duals)
    cdef double share
    with nogil:
        for pair in range(pair_count):
            share = turned[pair] - slope[pair] * (cost[2 * pair] - cost[2 * pair + 1])
            offer[pair] = Offer(share, slope[pair])
        place = 0
        for row in range(count):
            wanted[row] = demand[row]
            for _ in range(sizes[row]):
                arc, place = arcs[place], place + 1
                offer[arc >> 1].asked += SIGN[arc & 1] * slope[arc >> 1] * dual[row]
                wanted[row] -= arc & 1
                stride[row] += slope[arc >> 1]
            stride[row] = 1 / stride[row]
        for _ in range(steps):
            for _ in range(2):
                adjust_duals(count, sizes, arcs, wanted, stride, dual, offer)
            for pair in range(pair_count):
                share = held(offer[pair].asked)
                offer[pair].asked += share - turned[pair]
                turned[pair] = share
    budget.spend(steps * (3 * len(rows.arcs) + pair_count))


# A search's state is 2 · pair + parity. It is void unless `stamp` is the current one.
cdef struct LadderLabel:
    int slack
    int stamp
    int previous
    int[3] triangle


@cython.final
cdef class Ladders:
    cdef Arena arena
    cdef Arcs pairs
    cdef Adjacency partners
    cdef const int16_t* before
    cdef LadderLabel* visit
    cdef Heap waiting
    cdef int stamp, capacity, least, meeting
    cdef int64_t work
    cdef unsigned char* is_used
    cdef vector[int] sizes, nodes

    cdef inline void scan(self, int state, int hinge, int end) noexcept nogil:
        """Go on through each triangle of `hinge`, `end` and another partner of `hinge`."""
        cdef Py_ssize_t n = self.pairs.n
        cdef const int16_t* of_hinge = self.before + hinge * n
        cdef const int16_t* of_end = self.before + end * n
        cdef int slot, third, slack, side, new, base = self.visit[state].slack + RUNG
        cdef bint is_turned
        cdef LadderLabel* there
        self.work += 20 + 9 * (self.partners.start[hinge + 1] - self.partners.start[hinge])
        for slot in range(self.partners.start[hinge], self.partners.start[hinge + 1]):
            third = self.partners.node[slot]
            # The slack of hinge → third → end → hinge; the other way round has the rest of 1.
            slack, side = of_hinge[end] + of_end[third] - of_hinge[third], of_end[third]
            is_turned = 2 * slack > WHOLE
            slack = base + max(min(slack, WHOLE - slack), 0) + min(side, WHOLE - side)
            if 2 * slack >= self.least + WHOLE // 8 or third == end:
                continue
            new = 1 + (hinge > third) + (end > hinge) + (2 * side > WHOLE) + is_turned
            new = 2 * self.partners.arc[slot] + ((state + new) & 1)
            there = self.visit + new
            if there.stamp == self.stamp and there.slack <= slack:
                continue
            there.slack, there.stamp, there.previous = slack, self.stamp, state
            there.triangle[0] = hinge
            there.triangle[1] = end if is_turned else third
            there.triangle[2] = third if is_turned else end
            if self.waiting.size < self.capacity:
                push(&self.waiting, slack, new)
            there = self.visit + (new ^ 1)
            if there.stamp == self.stamp and there.slack + slack < self.least:
                self.least, self.meeting = there.slack + slack, new

    cdef int search(self, int pair) except -1 nogil:
        cdef Entry nearest
        cdef int state, settled = 0
        cdef size_t first = self.nodes.size()
        self.stamp += 1
        self.visit[2 * pair].slack, self.visit[2 * pair].previous = 0, -1
        self.visit[2 * pair].stamp = self.stamp
        self.waiting.size, self.least, self.meeting = 0, MAX_SLACK, -1
        push(&self.waiting, 0, 2 * pair)
        while self.waiting.size and settled < MAX_SETTLED:
            nearest = pop(&self.waiting)
            if 2 * nearest.key + RUNG >= self.least:
                break
            if nearest.key == self.visit[nearest.item].slack:
                settled, state = settled + 1, nearest.item
                self.scan(state, self.pairs.tail[state >> 1], self.pairs.head[state >> 1])
                self.scan(state, self.pairs.head[state >> 1], self.pairs.tail[state >> 1])
                self.work += 200
        if self.meeting >= 0:
            self.record(self.meeting, self.meeting ^ 1)
            self.sizes.push_back((self.nodes.size() - first) // 3)
        return 0

    cdef int record(self, int one, int other) except -1 nogil:
        """Both paths, back to where they part."""
        while one != other:
            if self.visit[one].slack < self.visit[other].slack:
                one, other = other, one
            self.is_used[one >> 1] = True
            for corner in range(3):
                self.nodes.push_back(self.visit[one].triangle[corner])
            one = self.visit[one].previous
        return 0


def odd_ladders(pairs, uint64_t seed, budget):
    cdef Arcs ends = listed(pairs)
    cdef const int16_t[:, ::1] before = pairs.before
    cdef Arena arena = Arena()
    cdef int* tails = arena.ints(2 * <Py_ssize_t>ends.m)
    cdef int* heads = arena.ints(2 * <Py_ssize_t>ends.m)
    cdef int pair, other, slot, count = 0, done = 0
    for pair in range(ends.m):
        if ROUGH < before[ends.tail[pair], ends.head[pair]] < WHOLE - ROUGH:
            other = below(&seed, count + 1)
            tails[count], heads[count] = tails[other], heads[other]
            tails[other], heads[other], count = ends.tail[pair], ends.head[pair], count + 1
    for pair in range(count):
        tails[count + pair], heads[count + pair] = heads[pair], tails[pair]
    cdef Ladders ladders = Ladders()
    ladders.arena, ladders.before = arena, &before[0, 0]
    ladders.pairs = Arcs(ends.n, count, tails, heads, NULL)
    ladders.partners = arena.outgoing(Arcs(ends.n, 2 * count, tails, heads, NULL), True)
    for slot in range(2 * count):
        ladders.partners.arc[slot] %= count
    ladders.visit = <LadderLabel*>arena.zeros(2 * count, sizeof(LadderLabel))
    ladders.is_used, ladders.capacity = arena.flags(count), 8 * count
    ladders.waiting = new_heap(arena, ladders.capacity)
    while done < count and budget.used < 1:
        with nogil:
            ladders.work = 0
            while done < count and ladders.work < 2_000_000:
                if not ladders.is_used[done]:
                    ladders.search(done)
                done += 1
        budget.spend(ladders.work)
    return (
        int_array(ladders.sizes.data(), ladders.sizes.size()),
        int_array(ladders.nodes.data(), ladders.nodes.size()),
    )
