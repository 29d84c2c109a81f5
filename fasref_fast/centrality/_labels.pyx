"""Distances along arcs with lengths, from up to 16 sources at once.

Must agree with `fasref.textbook.cited.distances`.
A node's label is its distance from each source, and an arc is one vector sum and minimum. A queue
holds the nodes whose label fell, and a node is scanned again until none does. Rounding is monotone,
so that ends at the very floats that Dijkstra's search finds. Which search runs thus changes no bit
of a result, and may depend on what a thread has met so far.

Most nodes are scanned one to five times. In the worst case it is far more often, so the scans are
counted. Past what they would have cost, single searches take over, and from those Dijkstra's.
"""

from libc.math cimport INFINITY
from libc.string cimport memcpy

from fasref_fast.native._heap cimport Entry, new_heap, pop, push
from fasref_fast.native._runtime cimport degree, vectorised
from fasref_fast.centrality._traversal cimport group_nearby

cdef enum State:
    UNSEEN = 0
    QUEUED = 1
    SCANNED = 2

cdef enum:
    # Fewer sources than this leave too many lanes empty.
    FEWEST_TOGETHER = 4
    # Work is counted in arcs. A scan and a turn through Dijkstra's heap cost this much more.
    SCAN_WORK = 4
    HEAP_WORK = 40
    # A search from many sources may pass its budget by so many scans of all arcs.
    HEAD_START = 8
    # A frontier has spread when it holds this many nodes a source, and half of those behind it.
    WIDE_FRONTIER = 64
    # With fewer sources in all, even the 16 closest lie too far apart to share their work.
    FEWEST_TO_GROUP = 192
    # A block of sources should end within about a second, so that Ctrl-C gets through.
    MOST_WORK_PER_BLOCK = 32_000_000
    # Smaller blocks would spend their time on being added up.
    WORK_PER_BLOCK = 4_000_000

# What a scan for one source costs, with all that follows it, as a share of a scan for 16.
cdef double SINGLE_SCAN_COST = 0.75


cdef Labels new_labels(Arena arena, int n, int m, bint has_lengths) except * nogil:
    cdef Labels labels
    labels.room = 1
    if has_lengths and <int64_t>n + m < MOST_WORK_PER_BLOCK // FEWEST_TOGETHER:
        labels.room = MOST_SOURCES
    labels.to = arena.doubles(<Py_ssize_t>n * labels.room)
    labels.size, labels.prepared = n, 0
    labels.width, labels.reached, labels.count = 1, arena.ints(n + 1), 0
    labels.is_ranked, labels.rank, labels.heap = False, arena.ints(n), new_heap(arena, m + 1)
    labels.ring_mask = 1
    while labels.ring_mask < <unsigned>n:
        labels.ring_mask = 2 * labels.ring_mask + 1
    labels.state, labels.again = arena.flags(n), arena.ints(<Py_ssize_t>labels.ring_mask + 1)
    labels.share_work, labels.single_scans = False, 1
    labels.together = labels.alone = Penalty(0, 0)
    return labels


cdef void load_lengths(Arcs graph, Roads roads) noexcept nogil:
    cdef int slot
    for slot in range(graph.m):
        roads.length[slot] = graph.weight[roads.out.arc[slot]]


cdef int sources_per_block(int count, int64_t graph_size) noexcept nogil:
    """How many sources a thread takes at a time, where the graph has so many nodes and arcs."""
    cdef int64_t affordable = MOST_WORK_PER_BLOCK // (graph_size + 1)
    if affordable < MOST_SOURCES or count < 2 * MOST_SOURCES:
        return max(1, min(affordable, (count + 1) // 2))
    cdef int64_t searches = WORK_PER_BLOCK // (MOST_SOURCES * (graph_size + 1))
    return MOST_SOURCES * max(1, min(searches, count // (8 * MOST_SOURCES)))


cdef bint order_sources(
    Roads roads, const int* sources, int count, int* order, int* scratch
) noexcept nogil:
    """Write the sources to `order`, and tell whether each 16 in a row lie close together.

    `order` has room for n ints, and `scratch` for 2n.
    """
    cdef int place, kept = 0
    if count < min(FEWEST_TO_GROUP, roads.n // 4):
        memcpy(order, sources, count * sizeof(int))
        return False
    group_nearby(roads.n, roads.out, MOST_SOURCES * (roads.n // count), order, scratch)
    cdef int* is_source = scratch
    for place in range(roads.n):
        is_source[place] = False
    for place in range(count):
        is_source[sources[place]] = True
    for place in range(roads.n):
        if is_source[order[place]]:
            order[kept] = order[place]
            kept += 1
    return True


cdef inline void forget(Labels* labels, int width) noexcept nogil:
    cdef Py_ssize_t place, lane, node
    for place in range(labels.count):
        node = labels.reached[place]
        labels.state[node] = UNSEEN
        for lane in range(width):
            labels.to[node * width + lane] = INFINITY
    labels.count, labels.is_ranked = 0, False


cdef void clear(Labels* labels, int width) noexcept nogil:
    """Make all labels of this width infinite. Memory that no search needs is never touched."""
    cdef double* to = labels.to
    cdef Py_ssize_t place
    for place in range(labels.prepared, labels.size * width):
        to[place] = INFINITY
    labels.prepared = max(labels.prepared, labels.size * width)
    if labels.width == 1:
        forget(labels, 1)
    else:
        forget(labels, MOST_SOURCES)


cdef inline bint correct_labels(
    Labels* labels, Roads roads, const int* sources, int source_count, int width
) noexcept nogil:
    """Returns False if the budget ran out. The labels are then unfinished.

    Nodes wait for their first scan in `reached`, and for a later one in `again`. While the frontier
    is narrow, as in a road map, later scans come first (Pallottino), so that the labels behind it
    are settled before they travel on. Once it spreads, as in a social network, they come last.
    """
    cdef double* to = labels.to
    cdef uint8_t* state = labels.state
    cdef int* reached = labels.reached
    cdef int* again = labels.again
    cdef unsigned mask = labels.ring_mask, first_again = 0, end_again = 0
    cdef Py_ssize_t slot, node, head, lane, scanned = 0, count = source_count
    cdef Py_ssize_t wide = min(WIDE_FRONTIER * (source_count + 1), roads.n // 4)
    cdef int64_t work = 0, one_scan = 0
    # Searches that start apart need some scans before they travel as one.
    cdef int64_t budget = HEAD_START * <int64_t>roads.out.start[roads.n] if width > 1 else 0
    cdef double by_singles, single_scans = labels.single_scans
    cdef int before, fell, arcs
    cdef bint has_spread = False
    cdef double own[MOST_SOURCES]
    for lane in range(source_count):
        node = reached[lane] = sources[lane]
        to[node * width + lane], state[node] = 0, QUEUED
    while work <= budget:
        if scanned < count and (has_spread or first_again == end_again):
            node = reached[scanned]
            fetch_ahead(roads, reached, scanned, count)
            scanned += 1
            has_spread |= count - scanned > wide + scanned // 2
            # The budget grows by what the next best search would spend on this node.
            arcs = degree(roads.out, node)
            if width == 1:
                budget += HEAP_WORK + arcs
                one_scan += SCAN_WORK + arcs
            else:
                by_singles = single_scans * (SCAN_WORK + arcs)
                budget += <int64_t>(source_count * min(<double>HEAP_WORK + arcs, by_singles))
        elif first_again != end_again:
            node = again[first_again & mask]
            first_again += 1
        else:
            break
        work += SCAN_WORK + degree(roads.out, node)
        state[node] = SCANNED
        for lane in range(width):
            own[lane] = to[node * width + lane]
        # No branch: the head is written to both queues, and their ends move only if it stays.
        for slot in range(roads.out.start[node], roads.out.start[node + 1]):
            head = roads.out.node[slot]
            before = state[head]
            fell = relax(to + head * width, own, roads.length[slot], width)
            reached[count] = again[end_again & mask] = head
            count += before == UNSEEN
            end_again += fell & (before == SCANNED)
            state[head] = before ^ ((before ^ QUEUED) & -fell)
    labels.count, labels.width = count, width
    labels.share_work |= has_spread
    if width == 1:
        labels.single_scans = SINGLE_SCAN_COST * work / one_scan
    return work <= budget


cdef inline int search_together(
    Labels* labels, Roads roads, const int* sources, int count
) noexcept nogil:
    return correct_labels(labels, roads, sources, count, MOST_SOURCES)


cdef inline int search_alone(Labels* labels, Roads roads, const int* source) noexcept nogil:
    return correct_labels(labels, roads, source, 1, 1)


cdef void dijkstra(Labels* labels, Roads roads, int source) noexcept nogil:
    """Takes the nodes in the reference's order, which decides between equal distances."""
    clear(labels, 1)
    cdef double* to = labels.to
    cdef Heap waiting = labels.heap
    cdef int slot, count = 0
    cdef double length
    cdef Entry nearest
    to[source] = 0
    push(&waiting, 0, source)
    while waiting.size:
        nearest = pop(&waiting)
        if nearest.key > to[nearest.item]:
            continue
        labels.reached[count], labels.rank[nearest.item] = nearest.item, count
        count += 1
        for slot in range(roads.out.start[nearest.item], roads.out.start[nearest.item + 1]):
            length = nearest.key + length_at(roads, slot)
            if length < to[roads.out.node[slot]]:
                to[roads.out.node[slot]] = length
                push(&waiting, length, roads.out.node[slot])
    labels.count, labels.width, labels.is_ranked = count, 1, True


cdef inline void penalise(Penalty* penalty, int sources) noexcept nogil:
    penalty.last = penalty.sources_left = 2 * penalty.last + 4 * sources


cdef int search(Labels* labels, Roads roads, const int* sources, int count) noexcept nogil:
    """Search from the first of these distinct sources or from several, and return from how many.

    Searches share their work if the sources lie close, or if frontiers spread and so soon meet.
    """
    count = min(count, labels.room)
    if labels.share_work and count >= FEWEST_TOGETHER and labels.together.sources_left <= 0:
        clear(labels, MOST_SOURCES)
        if vectorised(search_together, labels, roads, sources, count):
            labels.together.last //= 2
            return count
        penalise(&labels.together, count)
    labels.together.sources_left -= 1
    if roads.length and labels.alone.sources_left <= 0:
        clear(labels, 1)
        if vectorised(search_alone, labels, roads, sources):
            labels.alone.last //= 2
            return 1
        penalise(&labels.alone, 1)
    labels.alone.sources_left -= 1
    labels.single_scans = INFINITY
    dijkstra(labels, roads, sources[0])
    return 1
