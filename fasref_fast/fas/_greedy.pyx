"""GreedyFAS on a tournament tree with eight children to a cell: one cache line a level.

Must agree with `fasref.textbook.geladaris.greedy_fas`.
`levels[0]` holds each node's out-weight minus in-weight, or -inf once it is removed, and each
cell of a higher level holds the maximum of eight below. Floats are added in the reference's order.
"""

from libc.math cimport INFINITY

from fasref_fast.native._runtime cimport (
    Adjacency, Arcs, Arena, Ticker, arcs_of, degree, int_array, lowest_tie, prefetch, tick,
    weight_at,
)


cdef struct Tournament:
    int height
    double* levels[12]

# The arcs on one side of each node, how many of them remain, and the nodes that have none.
cdef struct Peeling:
    Adjacency arcs
    int* remaining
    int* queue
    int first
    int last


cdef inline double largest(const double* cells) noexcept nogil:
    return max(
        max(max(cells[0], cells[1]), max(cells[2], cells[3])),
        max(max(cells[4], cells[5]), max(cells[6], cells[7])),
    )


cdef Tournament new_tournament(Arena arena, Arcs graph) except * nogil:
    cdef Tournament tree
    cdef int cell, arc, size = graph.n
    cdef double* level
    tree.height = 0
    while True:
        level = tree.levels[tree.height] = arena.doubles(size + 8)
        for cell in range(size, size + 8):
            level[cell] = -INFINITY
        if tree.height:
            for cell in range(size):
                level[cell] = largest(tree.levels[tree.height - 1] + 8 * cell)
        else:
            for arc in range(graph.m):
                level[graph.tail[arc]] += graph.weight[arc] if graph.weight else 1.0
                level[graph.head[arc]] -= graph.weight[arc] if graph.weight else 1.0
        if size <= 1:
            return tree
        tree.height += 1
        size = (size + 7) // 8


cdef inline void assign(Tournament* tree, int cell, double score) noexcept nogil:
    cdef int level
    cdef double old, above
    for level in range(tree.height):
        old, above = tree.levels[level][cell], tree.levels[level + 1][cell >> 3]
        tree.levels[level][cell] = score
        cell >>= 3
        if score <= above:
            if old < above:
                return
            score = largest(tree.levels[level] + 8 * cell)
            if score == above:
                return
    tree.levels[tree.height][0] = score


cdef inline int winner(Tournament* tree) noexcept nogil:
    cdef double floor = lowest_tie(tree.levels[tree.height][0])
    cdef int level, cell = 0
    for level in reversed(range(tree.height)):
        cell *= 8
        while tree.levels[level][cell] < floor:
            cell += 1
    return cell


cdef Peeling new_side(Arena arena, int n, Adjacency arcs) except * nogil:
    cdef Peeling side = Peeling(arcs, arena.ints(n), arena.ints(n + 1), 0, 0)
    cdef int node
    for node in range(n):
        side.remaining[node] = degree(arcs, node)
        side.queue[side.last] = node
        side.last += side.remaining[node] == 0
    return side


cdef inline void fetch_arcs(Adjacency arcs, int node) noexcept nogil:
    prefetch(arcs.node + arcs.start[node])
    if arcs.arc:
        prefetch(arcs.arc + arcs.start[node])


cdef inline void fetch_far_ends(
    Arcs graph, Tournament* tree, Adjacency arcs, Peeling* far, int node
) noexcept nogil:
    cdef int slot
    for slot in range(arcs.start[node], arcs.start[node + 1]):
        prefetch(tree.levels[0] + arcs.node[slot])
        prefetch(far.remaining + arcs.node[slot])
        if graph.weight:
            prefetch(graph.weight + arcs.arc[slot])


cdef inline void release(
    Arcs graph, Tournament* tree, Adjacency arcs, Peeling* far, int node, double sign
) noexcept nogil:
    """Take a removed node's arcs on one side away from their far ends."""
    cdef int slot, other
    cdef double* delta = tree.levels[0]
    for slot in range(arcs.start[node], arcs.start[node + 1]):
        other = arcs.node[slot]
        if delta[other] != -INFINITY:
            assign(tree, other, delta[other] + sign * weight_at(graph, arcs, slot))
            far.remaining[other] -= 1
            far.queue[far.last] = other
            far.last += far.remaining[other] == 0


cdef int* greedy(Arena arena, Arcs graph, Ticker ticker) except NULL nogil:
    cdef Tournament tree = new_tournament(arena, graph)
    cdef Peeling out = new_side(arena, graph.n, arena.outgoing(graph, graph.weight != NULL))
    cdef Peeling into = new_side(arena, graph.n, arena.incoming(graph, graph.weight != NULL))
    cdef int* order = arena.ints(graph.n)
    cdef int node, left = 0, right = graph.n
    cdef bint is_sink
    while left < right:
        # Removing a source makes no new sink, so this is the reference's order of removals.
        is_sink = out.first < out.last
        if is_sink:
            node = out.queue[out.first]
            out.first += 1
        elif into.first < into.last:
            node = into.queue[into.first]
            into.first += 1
        else:
            node = winner(&tree)
        if tree.levels[0][node] == -INFINITY:
            continue
        right -= is_sink
        order[right if is_sink else left] = node
        left += not is_sink
        # Both sides wait for memory at the same time.
        fetch_arcs(out.arcs, node)
        fetch_arcs(into.arcs, node)
        assign(&tree, node, -INFINITY)
        fetch_far_ends(graph, &tree, out.arcs, &into, node)
        fetch_far_ends(graph, &tree, into.arcs, &out, node)
        release(graph, &tree, out.arcs, &into, node, 1.0)
        release(graph, &tree, into.arcs, &out, node, -1.0)
        tick(ticker, 16)
    return order


def greedy_order(graph):
    cdef Arcs arcs = arcs_of(graph)
    cdef Arena arena = Arena()
    cdef Ticker ticker = Ticker()
    cdef int* order
    with nogil:
        order = greedy(arena, arcs, ticker)
    return int_array(order, arcs.n)
