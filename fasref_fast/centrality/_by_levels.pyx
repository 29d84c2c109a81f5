"""Eight searches in a graph of high degree, where they share few, large levels.

Must agree with `fasref.textbook.cited.brandes`.
`paths` and `gain` change only when a whole level is done. A neighbour that has a value then lies
on the adjacent level, so the inner loops add up neighbours with no test. Each step between two
levels scans the arcs of whichever side has fewer.
"""

from libc.stdint cimport int64_t

from fasref_fast.native._runtime cimport Adjacency, degree, vectorised
from fasref_fast.centrality._bundle cimport (
    ZERO, Lanes, LevelEntry, add, dot, filled_lanes, keep_lanes, lanes_of,
)


cdef inline int push(
    Bundle* bundle, Adjacency out, LevelEntry* visit, LevelEntry* end
) noexcept nogil:
    """Add a small level's paths to `gain`, which is free so far. Returns the nodes touched."""
    cdef int slot, head, touched = 0
    cdef Lanes paths
    while visit < end:
        paths = bundle.paths[visit.item]
        for slot in range(out.start[visit.item], out.start[visit.item + 1]):
            head = bundle.frontier[touched] = out.node[slot]
            add(bundle.gain + head, &paths)
            touched += 1 - bundle.fresh[head]
            bundle.fresh[head] = 1
        visit += 1
    return touched


cdef inline int pull(Bundle* bundle, int n, Adjacency into, int everywhere) noexcept nogil:
    """As `push`, for a large level: the nodes that some lane still lacks collect its paths."""
    cdef int node, place, slot, touched = 0
    cdef Lanes total
    for node in range(n):
        bundle.frontier[touched] = node
        touched += bundle.seen[node] != everywhere
    for place in range(touched):
        node, total = bundle.frontier[place], ZERO
        for slot in range(into.start[node], into.start[node + 1]):
            add(&total, bundle.paths + into.node[slot])
        bundle.gain[node] = total
    return touched


cdef inline int search(
    Bundle bundle, int n, Adjacency out, Adjacency into, int touched, int* reached_count
) noexcept nogil:
    """Search from the nodes that are touched. Returns the number of levels."""
    cdef int place, node, lanes, reached = 0, levels = 0, everywhere = (1 << touched) - 1
    cdef int64_t arcs_out, arcs_to_open_nodes = into.start[n]
    cdef LevelEntry* end = bundle.visits
    cdef LevelEntry* first
    cdef Lanes arrived
    while True:
        first, arcs_out = end, 0
        for place in range(touched):
            node = bundle.frontier[place]
            arrived, bundle.gain[node], bundle.fresh[node] = bundle.gain[node], ZERO, 0
            lanes = filled_lanes(&arrived) & ~bundle.seen[node]
            keep_lanes(&arrived, lanes)
            add(bundle.paths + node, &arrived)
            bundle.reached[reached], end.item, end.lanes = node, node, lanes
            reached += (lanes != 0) & (bundle.seen[node] == 0)
            bundle.seen[node] |= lanes
            end += lanes != 0
            arcs_out += degree(out, node) * (lanes != 0)
            arcs_to_open_nodes -= degree(into, node) * (
                (lanes != 0) & (bundle.seen[node] == everywhere)
            )
        if first == end:
            reached_count[0] = reached
            return levels
        levels += 1
        bundle.level_ends[levels] = end - bundle.visits
        if 2 * arcs_out < arcs_to_open_nodes + n:
            touched = push(&bundle, out, first, end)
        else:
            touched = pull(&bundle, n, into, everywhere)


cdef void count_paths(Bundle* bundle, Network graph, int sources) noexcept nogil:
    cdef int lane
    for lane in range(sources):
        lanes_of(bundle.gain + bundle.frontier[lane])[lane] = 1
    bundle.levels = vectorised(
        search, bundle[0], graph.n, graph.out, graph.into, sources, &bundle.reached_count
    )


cdef inline int64_t arc_count(Adjacency side, LevelEntry* visit, LevelEntry* end) noexcept nogil:
    cdef int64_t total = 0
    while visit < end:
        total += degree(side, visit.item)
        visit += 1
    return total


cdef inline void collect(
    Bundle* bundle, Adjacency out, LevelEntry* visit, LevelEntry* end, double* score
) noexcept nogil:
    """Each node of a level adds up its successors' gains, in `pending`."""
    cdef int slot
    cdef Lanes paths, total, gain
    while visit < end:
        paths, total = bundle.paths[visit.item], ZERO
        keep_lanes(&paths, visit.lanes)
        for slot in range(out.start[visit.item], out.start[visit.item + 1]):
            gain = bundle.gain[out.node[slot]]
            add(&total, &gain)
            score[slot] += dot(&paths, &gain)
        bundle.pending[visit.item] = total
        visit += 1


cdef inline void hand_back(
    Bundle* bundle, Network* graph, LevelEntry* visit, LevelEntry* end, double* score
) noexcept nogil:
    """As `collect`, from the side of the successors."""
    cdef int slot, tail
    cdef Lanes gain
    while visit < end:
        gain = bundle.gain[visit.item]
        keep_lanes(&gain, visit.lanes)
        for slot in range(graph.into.start[visit.item], graph.into.start[visit.item + 1]):
            tail = graph.into.node[slot]
            add(bundle.pending + tail, &gain)
            score[graph.out_slot[slot]] += dot(bundle.paths + tail, &gain)
        visit += 1


cdef inline int add_gains(Bundle bundle, Network graph, Tally tally) noexcept nogil:
    """A finished level loses its `paths`, so that `hand_back` sees only the level before."""
    cdef LevelEntry* after = bundle.visits + bundle.level_ends[bundle.levels]
    cdef LevelEntry* end = after
    cdef LevelEntry* first
    cdef Py_ssize_t place
    cdef int level, node
    cdef Lanes total
    for level in reversed(range(bundle.levels)):
        first = bundle.visits + bundle.level_ends[level]
        if 5 * arc_count(graph.into, end, after) < 4 * arc_count(graph.out, first, end):
            for place in range(end - first):
                bundle.pending[first[place].item] = ZERO
            hand_back(&bundle, &graph, end, after, tally.slot)
        else:
            collect(&bundle, graph.out, first, end, tally.slot)
        for place in range(end - first):
            node = first[place].item
            total = bundle.pending[node]
            keep_lanes(&total, first[place].lanes)
            if level and tally.node:
                tally.node[node] += dot(bundle.paths + node, &total)
            add(&total, bundle.own + node)
            keep_lanes(&total, first[place].lanes)
            add(bundle.gain + node, &total)
            keep_lanes(bundle.paths + node, ~first[place].lanes)
        after, end = end, first
    return 0


cdef void pass_back(Bundle bundle, Network graph, Tally tally) noexcept nogil:
    vectorised(add_gains, bundle, graph, tally)
