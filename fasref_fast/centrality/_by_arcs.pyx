"""Eight searches in a sparse graph, where a node lies on many different levels.

Must agree with `fasref.textbook.cited.brandes`.
The search records each arc on a shortest path as a `LevelEntry`, with the lanes in which it does.
Both passes then run over those with no branch. They all count as one level.
"""

from fasref_fast.native._runtime cimport Adjacency, vectorised
from fasref_fast.centrality._bundle cimport Lanes, LevelEntry, add, dot, keep_lanes, lanes_of


cdef inline int search(Bundle bundle, Adjacency out, const int* tails, int size) noexcept nogil:
    """Search on from a frontier of `size` nodes. Returns how many nodes were reached."""
    cdef LevelEntry* step = bundle.visits
    cdef LevelEntry* last = bundle.visits
    cdef int place, node, slot, lanes, new, reached = 0
    cdef Lanes paths
    while size:
        for place in range(size):
            node = bundle.reached[reached] = bundle.frontier[place]
            reached += bundle.seen[node] == 0
            bundle.seen[node] |= bundle.fresh[node]
        for place in range(size):
            node = bundle.frontier[place]
            lanes, bundle.fresh[node] = bundle.fresh[node], 0
            for slot in range(out.start[node], out.start[node + 1]):
                new = lanes & ~bundle.seen[out.node[slot]]
                last.item, last.lanes = slot, new
                last += new != 0
        size = 0
        while step < last:
            node, paths = out.node[step.item], bundle.paths[tails[step.item]]
            keep_lanes(&paths, step.lanes)
            add(bundle.paths + node, &paths)
            bundle.frontier[size] = node
            size += bundle.fresh[node] == 0
            bundle.fresh[node] |= step.lanes
            step += 1
    bundle.level_ends[1] = last - bundle.visits
    return reached


cdef void count_paths(Bundle* bundle, Network graph, int sources) noexcept nogil:
    cdef int lane, node
    for lane in range(sources):
        node = bundle.frontier[lane]
        bundle.fresh[node], lanes_of(bundle.paths + node)[lane] = 1 << lane, 1
    bundle.reached_count = vectorised(search, bundle[0], graph.out, graph.tails, sources)


cdef inline int add_gains(Bundle bundle, Network graph, Tally tally) noexcept nogil:
    """Here `gain` lacks a node's own part, so times `paths` it is the dependency."""
    cdef LevelEntry* step = bundle.visits + bundle.level_ends[1]
    cdef int tail, head
    cdef Lanes gain
    while step > bundle.visits:
        step -= 1
        tail, head = graph.tails[step.item], graph.out.node[step.item]
        gain = bundle.gain[head]
        add(&gain, bundle.own + head)
        keep_lanes(&gain, step.lanes)
        add(bundle.gain + tail, &gain)
        tally.slot[step.item] += dot(bundle.paths + tail, &gain)
    return 0


cdef void pass_back(
    Bundle bundle, Network graph, const int* sources, int count, Tally tally
) noexcept nogil:
    cdef int place, node
    vectorised(add_gains, bundle, graph, tally)
    if tally.node:
        for place in range(count):
            lanes_of(bundle.paths + sources[place])[place] = 0
        for place in range(bundle.reached_count):
            node = bundle.reached[place]
            tally.node[node] += dot(bundle.paths + node, bundle.gain + node)
