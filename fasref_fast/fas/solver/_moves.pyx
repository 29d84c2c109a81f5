"""The annealing move. Each node has a place in 1..END-1 that no neighbour shares.

A move depends only on the neighbours' places, and needs no sort: every gap between them is
priced in a vector lane. Adding Gumbel noise and taking the least draws a gap by its Boltzmann
weight, with no exponential.
"""

from libc.math cimport INFINITY, isinf, log
from libc.stdint cimport uint32_t
from libc.string cimport memset

from fasref_fast._random cimport below, next_word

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
    DEGREE_CLASSES = 64

cdef float[NOISE_SIZE + ALL_GAPS_BELOW + 16] NOISE


cdef void fill_noise() noexcept:
    cdef uint64_t random = 0
    cdef int index
    for index in range(NOISE_SIZE + ALL_GAPS_BELOW + 16):
        # The shift keeps every value positive.
        NOISE[index] = 12 + log(-log((below(&random, 1 << 15) + 0.5) / (1 << 15)))


fill_noise()


cdef void sort_by_degree(int n, const int* degree, int* nodes) noexcept nogil:
    cdef int[DEGREE_CLASSES + 1] start
    cdef int node, size
    memset(start, 0, sizeof(start))
    for node in range(n):
        start[min(degree[node], DEGREE_CLASSES - 1) + 1] += 1
    for size in range(DEGREE_CLASSES):
        start[size + 1] += start[size]
    for node in range(n):
        size = min(degree[node], DEGREE_CLASSES - 1)
        nodes[start[size]] = node
        start[size] += 1


cdef Layout new_layout(Arena arena, Arcs graph, double unit, int* number) except * nogil:
    """Weights are divided by `unit`. `number` receives each node's number in the layout."""
    cdef Layout layout = Layout(
        graph.n, arena.ints(graph.n + 1), arena.ints(2 * graph.m),
        <float*>arena.zeros(2 * graph.m + 8, sizeof(float)),
    )
    cdef int* cursor = arena.ints(graph.n)
    cdef int* nodes = arena.ints(graph.n)
    cdef int arc, rank, tail, head
    cdef double weight
    for arc in range(graph.m):
        cursor[graph.tail[arc]] += 1
        cursor[graph.head[arc]] += 1
    sort_by_degree(graph.n, cursor, nodes)
    for rank in range(graph.n):
        layout.start[rank + 1] = layout.start[rank] + cursor[nodes[rank]]
        number[nodes[rank]], cursor[nodes[rank]] = rank, layout.start[rank]
    for arc in range(graph.m):
        tail, head = graph.tail[arc], graph.head[arc]
        weight = graph.weight[arc] if graph.weight else 1
        weight = INFINITY if isinf(weight) else min(weight / unit, 1e28)
        layout.node[cursor[tail]], layout.pull[cursor[tail]] = number[head], -weight
        layout.node[cursor[head]], layout.pull[cursor[head]] = number[tail], weight
        cursor[tail] += 1
        cursor[head] += 1
    return layout


cdef int scratch_size(Layout graph) noexcept nogil:
    """The ints that `sweep` needs, for this graph or any part of it."""
    cdef int node, degree = 0
    for node in range(graph.n):
        degree = max(degree, graph.start[node + 1] - graph.start[node])
    return 3 * degree + 64


cdef vectorised sweep(
    Layout graph, int* place, float temperature, uint64_t* random, int* scratch
) noexcept nogil:
    """Move every node once. `scratch` holds the gaps' starts: 0 and the neighbours' places."""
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
    for node in range(graph.n):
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
            first = below(&state, degree + 1)
            for slot in range(15):
                sample[slot] = scratch[first + slot - (degree + 1) * (first + slot > degree)]
            sample[15] = place[node]
            price_16(&choice, sample, 16, arcs, noise, temperature)
        chosen = chosen_place(&choice)
        room = room_above(at, degree + 1, chosen)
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


cdef vectorised measure(Layout graph, const int* place, double* cost) noexcept nogil:
    cdef int node, slot
    cdef double total = 0
    cdef float[2] paid = [0, 0]
    for node in range(graph.n):
        for slot in range(graph.start[node], graph.start[node + 1]):
            paid[1] = graph.pull[slot]
            total += paid[(paid[1] > 0) & (place[graph.node[slot]] > place[node])]
    cost[0] = total
    return 0
