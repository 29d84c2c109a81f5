"""The annealing move. Each node has a place in 1..END-1 that no neighbour shares.

Does the job of `fasref.solver._anneal.annealed_order`, by choices of its own.
Places are spread widely, so a node moves by taking a new number and no other node shifts. A
node of degree d has d + 1 gaps to choose from: one that starts at 0, and one that starts at each
neighbour's place. Its cost is the same anywhere in a gap. Each gap is priced in a vector lane, so
the neighbours need no sorting.

We want gap g with a probability proportional to exp(-cost(g) / temperature). That is the gap with
the least cost(g) + temperature · noise(g), if the noise is log(-log(uniform)): the Gumbel trick.
`NOISE` is a table of such values, of which a move reads a random stretch.
"""

from libc.math cimport INFINITY, isinf, log
from libc.stdint cimport uint32_t
from libc.string cimport memset

from fasref_fast.native._random cimport below, next_word
from fasref_fast.native._runtime cimport vectorised

cdef extern from "_gaps.h" nogil:
    struct Choice:
        pass
    struct Neighbours:
        pass
    void begin_choice(Choice*, int place)
    void pad(int* at, int place)
    Neighbours split_pulls(const int* at, const float* pull, int degree, int* scratch)
    void price_8 "price_gaps<1>"(Choice*, const int*, int, Neighbours, const float*, float)
    void price_16 "price_gaps<2>"(Choice*, const int*, int, Neighbours, const float*, float)
    int chosen_place(const Choice*)
    uint32_t room_above(const int* at, int count, int place)

cdef enum:
    END = 1 << 30
    NOISE_SIZE = 4096
    # A node with more neighbours tries only a sample of its gaps.
    ALL_GAPS_BELOW = 48

cdef float[NOISE_SIZE + ALL_GAPS_BELOW + 16] NOISE


cdef void fill_noise() noexcept:
    cdef uint64_t random = 0
    cdef int index
    for index in range(NOISE_SIZE + ALL_GAPS_BELOW + 16):
        # Adding 12 keeps every cost positive, which `chosen_place` relies on.
        NOISE[index] = 12 + log(-log((below(&random, 1 << 15) + 0.5) / (1 << 15)))


fill_noise()


cdef Neighbourhoods new_neighbourhoods(
    Arena arena, Arcs graph, double unit, const int* number, int* start
) except * nogil:
    """Weights are divided by `unit`. `number` is each node's number in the layout."""
    cdef Neighbourhoods layout = Neighbourhoods(
        graph.n, start, arena.ints(2 * graph.m), <float*>arena.zeros(2 * graph.m + 8, sizeof(float))
    )
    cdef int* cursor = arena.ints(graph.n)
    cdef int arc, node, tail, head
    cdef double weight
    for node in range(graph.n):
        cursor[node] = start[number[node]]
    for arc in range(graph.m):
        tail, head = graph.tail[arc], graph.head[arc]
        weight = graph.weight[arc] if graph.weight else 1
        weight = INFINITY if isinf(weight) else min(weight / unit, 1e28)
        layout.node[cursor[tail]], layout.pull[cursor[tail]] = number[head], -weight
        layout.node[cursor[head]], layout.pull[cursor[head]] = number[tail], weight
        cursor[tail] += 1
        cursor[head] += 1
    return layout


cdef int scratch_size(Neighbourhoods graph) noexcept nogil:
    """The ints that `sweep` needs."""
    cdef int node, degree = 0
    for node in range(graph.n):
        degree = max(degree, graph.start[node + 1] - graph.start[node])
    return 4 * degree + 64


cdef inline void sample_gaps(
    const int* starts, int count, int place, uint64_t* random, int* near, int* sample
) noexcept nogil:
    """Fill `sample` with 15 gaps near `place`, and with `place` itself, so that a hub may stay.

    Far gaps are nearly always worse. "Near" is the whole order, or a half, down to a 32nd.
    """
    cdef uint32_t reach = END >> below(random, 6)
    cdef int slot, found = 0
    for slot in range(count):
        near[found] = starts[slot]
        found += <uint32_t>(starts[slot] - place) + reach <= 2 * reach
    cdef int first = below(random, found) if found > 15 else 0
    for slot in range(16):
        sample[slot] = place
    for slot in range(min(found, 15)):
        sample[slot] = near[first + slot - found * (first + slot >= found)]


cdef int sweep(
    Neighbourhoods graph,
    int begin,
    int end,
    int* place,
    float temperature,
    uint64_t* random,
    int* scratch,
) noexcept nogil:
    return vectorised(sweep_nodes, graph, begin, end, place, temperature, random, scratch)


cdef inline int sweep_nodes(
    Neighbourhoods graph,
    int begin,
    int end,
    int* place,
    float temperature,
    uint64_t* random,
    int* scratch,
) noexcept nogil:
    """Move these nodes once.

    `scratch` begins with the gaps' starts: 0, and then `at`, the neighbours' places. Behind their
    padding come the arcs' directions and weights, and then room for a hub's sample of gaps.
    """
    cdef int* at = scratch + 1
    cdef int[16] sample
    cdef Py_ssize_t node, slot, degree, first
    cdef int chosen
    cdef Neighbours arcs
    cdef const int* neighbour
    cdef const float* pull
    cdef const float* noise
    cdef uint64_t word, room, state = random[0]
    cdef Choice choice
    scratch[0] = 0
    for node in range(begin, end):
        first = graph.start[node]
        degree = graph.start[node + 1] - first
        neighbour, pull = graph.node + first, graph.pull + first
        for slot in range(degree):
            at[slot] = place[neighbour[slot]]
        pad(at + degree, END)
        arcs = split_pulls(at, pull, degree, at + degree + 16)
        word = next_word(&state)
        noise = &NOISE[word % NOISE_SIZE]
        begin_choice(&choice, place[node])
        if degree < ALL_GAPS_BELOW:
            first = 0
            while degree - first >= 8:
                price_16(
                    &choice, scratch + first, degree + 1 - first, arcs, noise + first, temperature
                )
                first += 16
            if first <= degree:
                price_8(
                    &choice, scratch + first, degree + 1 - first, arcs, noise + first, temperature
                )
        else:
            sample_gaps(scratch, degree + 1, place[node], &state, at + 3 * degree + 48, sample)
            price_16(&choice, sample, 16, arcs, noise, temperature)
        chosen = chosen_place(&choice)
        room = room_above(at, degree + 1, chosen)
        # The node goes to a random free place in the gap, which is 32 random bits times the room.
        if room and chosen != place[node]:
            place[node] = chosen + 1 + <int>((word >> 32) * room >> 32)
    random[0] = state
    return 0


cdef void spread(int n, const int* order, int* place) noexcept nogil:
    cdef int rank, step = END // (n + 1)
    for rank in range(n):
        place[order[rank]] = (rank + 1) * step


cdef void sort_by_place(int n, const int* place, int* order, int* scratch) noexcept nogil:
    """A radix sort, in n ints of scratch space."""
    cdef int[1025] start
    cdef int bits = 10 if n > 256 else 6, passes = 30 // bits, mask = (1 << bits) - 1
    cdef int turn, rank, node, digit
    cdef int* source = scratch
    cdef int* target = order
    for node in range(n):
        source[node] = node
    # An odd number of passes ends in `order`.
    for turn in range(passes):
        memset(start, 0, (mask + 2) * sizeof(int))
        for node in range(n):
            start[(place[node] >> turn * bits & mask) + 1] += 1
        for digit in range(mask):
            start[digit + 1] += start[digit]
        for rank in range(n):
            digit = place[source[rank]] >> turn * bits & mask
            target[start[digit]] = source[rank]
            start[digit] += 1
        source, target = target, source


cdef int measure(Neighbourhoods graph, const int* place, double* cost) noexcept nogil:
    return vectorised(add_up_cost, graph, place, cost)


cdef inline int add_up_cost(Neighbourhoods graph, const int* place, double* cost) noexcept nogil:
    cdef int node, slot
    cdef double total = 0
    cdef float[2] paid = [0, 0]
    for node in range(graph.n):
        for slot in range(graph.start[node], graph.start[node + 1]):
            paid[1] = graph.pull[slot]
            total += paid[(paid[1] > 0) & (place[graph.node[slot]] > place[node])]
    cost[0] = total
    return 0
