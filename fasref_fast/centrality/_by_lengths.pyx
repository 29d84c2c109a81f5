"""Brandes's algorithm on arcs with lengths, and wherever path counts outgrow a double.

Must agree with `fasref.textbook.cited.brandes`.
`_labels` finds the distances from several sources. One pass over the arcs then lists those that
are tight, which is on a shortest path, from any of them. Each source has about one tight arc a
node. Kahn's order over those stands in for the order by distance, so nothing is sorted.
"""

from libc.math cimport ldexp
from libc.string cimport memcpy

from fasref.core._settings import LENGTH_TOLERANCE

from fasref_fast.native._runtime cimport vectorised
from fasref_fast.centrality._labels cimport (
    MOST_SOURCES, dijkstra, fetch_ahead, length_at, new_labels, search, tight_lanes,
)

cdef extern from "_set_bits.h" nogil:
    int* append_places(int* end, const uint8_t* bytes, int first, int bit)

cdef double STRETCH = 1 + LENGTH_TOLERANCE
# A path count is `paths` · 2^`exponent`. Below this it needs no exponent.
cdef double MOST_PLAIN_PATHS = 1e290

cdef enum:
    # Lists are read and written eight places at a time, and so need that much room to spare.
    SPARE = 8


cdef Shares new_shares(Arena arena, int n, int m, bint has_lengths) except * nogil:
    cdef Shares shares
    shares.labels = new_labels(arena, n, m, has_lengths)
    shares.tight, shares.tight_count = <TightArc*>arena.zeros(m + 1, sizeof(TightArc)), 0
    shares.lanes[0], shares.lanes[1] = arena.flags(m + SPARE), arena.flags(m + SPARE)
    shares.chosen, shares.ordered = arena.ints(m + SPARE), arena.ints(m + SPARE)
    shares.visits = <Visit*>arena.zeros(n, sizeof(Visit))
    return shares


cdef double tiny_length(Roads roads) noexcept nogil:
    """An arc that is longer than this is tight only towards a node that is farther away."""
    cdef int slot
    cdef double longest = 0
    for slot in range(roads.out.start[roads.n]):
        longest = max(longest, roads.length[slot])
    return 2 * (STRETCH - 1) * (longest * roads.n)


cdef inline int no_farther(const double* first, const double* second, int width) noexcept nogil:
    """The lanes in which the first distance is finite, and at most the second."""
    return tight_lanes(second, first, 0, 1, width)


cdef inline int list_tight_arcs(
    Shares* shares, Roads roads, double tiny, Tally* tally, int width
) noexcept nogil:
    """Returns the lanes whose lists are in doubt.

    An arc counts only if Dijkstra's search takes its tail first, or tiny lengths could close a
    cycle of ties. Between equal distances, only that search itself can tell.
    """
    cdef const double* to = shares.labels.to
    cdef TightArc* tight = shares.tight
    cdef uint8_t* low_lanes = shares.lanes[0]
    cdef uint8_t* high_lanes = shares.lanes[1]
    cdef Py_ssize_t place, slot, tail, head, count = 0
    cdef int lanes, doubts = 0, low = tally.low, high = tally.high
    cdef double length, stretch = STRETCH
    for place in range(shares.labels.count):
        tail = shares.labels.reached[place]
        fetch_ahead(roads, shares.labels.reached, place, shares.labels.count)
        low, high = min(low, <int>tail), max(high, <int>tail)
        for slot in range(roads.out.start[tail], roads.out.start[tail + 1]):
            head, length = roads.out.node[slot], length_at(roads, slot)
            lanes = tight_lanes(to + head * width, to + tail * width, length, stretch, width)
            if length <= tiny:
                lanes &= no_farther(to + tail * width, to + head * width, width) * (tail != head)
                doubts |= lanes & no_farther(to + head * width, to + tail * width, width)
            # No branch: each arc is written, and the next one overwrites it unless it is tight.
            tight[count] = TightArc(tail, head, slot)
            low_lanes[count] = lanes & 255
            if width > 1:
                high_lanes[count] = lanes >> 8
            count += lanes != 0
    for place in range(count, count + SPARE):
        low_lanes[place] = high_lanes[place] = 0
    shares.tight_count, tally.low, tally.high = count, low, high
    return doubts


cdef inline int list_for_many(
    Shares* shares, Roads roads, double tiny, Tally* tally
) noexcept nogil:
    return list_tight_arcs(shares, roads, tiny, tally, MOST_SOURCES)


cdef int list_for_one(Shares* shares, Roads roads, double tiny, Tally* tally) noexcept nogil:
    return list_tight_arcs(shares, roads, tiny, tally, 1)


cdef void settle_doubts(Shares* shares, int lane) noexcept nogil:
    """Take the lane from those tight arcs that lead against the order of Dijkstra's search."""
    cdef const int* rank = shares.labels.rank
    cdef uint8_t* lanes = shares.lanes[lane // 8]
    cdef const TightArc* tight = shares.tight
    cdef int place
    for place in range(shares.tight_count):
        lanes[place] &= ~((rank[tight[place].tail] > rank[tight[place].head]) << lane % 8)


cdef inline int choose_arcs(Shares* shares, int lane) noexcept nogil:
    """List the lane's tight arcs in `chosen`, note them at their ends, and return their number."""
    cdef const uint8_t* lanes = shares.lanes[lane // 8]
    cdef const TightArc* tight = shares.tight
    cdef Visit* visits = shares.visits
    cdef int* chosen = shares.chosen
    cdef int* end = chosen
    cdef int place
    cdef TightArc arc
    for place in range(0, shares.tight_count, 8):
        end = append_places(end, lanes, place, lane % 8)
    for place in range(end - chosen):
        arc = tight[chosen[place]]
        visits[arc.head].waiting += 1
        visits[arc.tail].arcs += 1
        visits[arc.tail].end = place + 1
    return end - chosen


cdef inline double count_paths(Shares* shares, int source) noexcept nogil:
    """Put the chosen arcs in Kahn's order, and return the largest number of paths to a node."""
    cdef const TightArc* tight = shares.tight
    cdef Visit* visits = shares.visits
    cdef Visit* head = visits + source
    cdef const int* chosen = shares.chosen
    cdef int* step = shares.ordered
    cdef int* end = step + head.arcs
    cdef int freed
    cdef double paths, most = 1
    cdef TightArc arc
    memcpy(step, chosen + head.end - head.arcs, head.arcs * sizeof(int))
    while step < end:
        arc = tight[step[0]]
        step += 1
        head = visits + arc.head
        paths = head.paths + visits[arc.tail].paths
        head.paths, most = paths, max(most, paths)
        head.waiting -= 1
        # The head's first arcs are always copied, and count only once it waits for no other.
        freed = head.arcs & -(head.waiting == 0)
        memcpy(end, chosen + head.end - head.arcs, SPARE * sizeof(int))
        if freed > SPARE:
            memcpy(end, chosen + head.end - freed, freed * sizeof(int))
        end += freed
    return most


cdef double count_paths_by_rank(Shares* shares) noexcept nogil:
    """As `count_paths`, in the order of Dijkstra's search, where that has run anyway."""
    cdef const TightArc* tight = shares.tight
    cdef const int* chosen = shares.chosen
    cdef Visit* visits = shares.visits
    cdef Visit* tail
    cdef int* end = shares.ordered
    cdef int place, index
    cdef double most = 1
    for place in range(shares.labels.count):
        tail = visits + shares.labels.reached[place]
        most = max(most, tail.paths)
        for index in range(tail.end - tail.arcs, tail.end):
            end[0] = chosen[index]
            visits[tight[end[0]].head].paths += tail.paths
            end += 1
    return most


cdef void count_with_exponents(Shares* shares, int count) noexcept nogil:
    """Count again along the ordered arcs, where the paths are too many for a double."""
    cdef Visit* tail
    cdef Visit* head
    cdef int place, exponent
    for place in range(count):
        shares.visits[shares.tight[shares.ordered[place]].head].paths = 0
    for place in range(count):
        tail = shares.visits + shares.tight[shares.ordered[place]].tail
        head = shares.visits + shares.tight[shares.ordered[place]].head
        exponent = max(tail.exponent, head.exponent)
        head.paths = scaled(head.paths, head.exponent - exponent)
        head.paths += scaled(tail.paths, tail.exponent - exponent)
        head.exponent = exponent
        if head.paths > 1e100:
            head.paths, head.exponent = ldexp(head.paths, -256), exponent + 256


cdef inline double scaled(double value, int exponent) noexcept nogil:
    return ldexp(value, exponent) if exponent else value


cdef inline void pass_back(
    Shares* shares, int count, const double* mass, int source, Tally* tally, bint has_exponents
) noexcept nogil:
    """Brandes's recurrence, against Kahn's order. This leaves `visits` as zeros again."""
    cdef const TightArc* tight = shares.tight
    cdef const int* ordered = shares.ordered
    cdef Visit* visits = shares.visits
    cdef double* slot_score = tally.slot
    cdef double* node_score = tally.node
    cdef Visit* tail
    cdef Visit* head
    cdef Py_ssize_t place
    cdef double share, own_mass = mass[source]
    cdef TightArc arc
    for place in reversed(range(count)):
        arc = tight[ordered[place]]
        tail, head = visits + arc.tail, visits + arc.head
        share = tail.paths / head.paths
        if has_exponents:
            share = scaled(share, tail.exponent - head.exponent)
        share *= own_mass * mass[arc.head] + head.dependency
        slot_score[arc.slot] += share
        tail.dependency += share
    for place in range(count):
        arc = tight[ordered[place]]
        if node_score:
            node_score[arc.head] += visits[arc.head].dependency
        visits[arc.head] = Visit(0, 0, 0, 0, 0, 0)
    visits[source] = Visit(0, 0, 0, 0, 0, 0)


cdef inline int add_source(
    Shares* shares, int lane, bint has_doubts, const double* mass, int source, Tally* tally
) noexcept nogil:
    if has_doubts:
        settle_doubts(shares, lane)
    cdef int count = choose_arcs(shares, lane)
    shares.visits[source].paths = 1
    cdef double most = count_paths_by_rank(shares) if has_doubts else count_paths(shares, source)
    if most < MOST_PLAIN_PATHS:
        pass_back(shares, count, mass, source, tally, False)
    else:
        count_with_exponents(shares, count)
        pass_back(shares, count, mass, source, tally, True)
    return 0


cdef void add_sources(
    Shares* shares, Roads roads, double tiny, const double* mass, const int* sources, int count,
    Tally* tally,
) noexcept nogil:
    """Add the sources' shares to the tally, in their order whichever search finds them."""
    cdef int lane, found, doubts
    cdef bint has_doubts
    while count:
        found = search(&shares.labels, roads, sources, count)
        if shares.labels.width == 1:
            doubts = list_for_one(shares, roads, tiny, tally)
        else:
            doubts = vectorised(list_for_many, shares, roads, tiny, tally)
        for lane in range(found):
            has_doubts = doubts >> lane & 1
            if has_doubts and (found > 1 or not shares.labels.is_ranked):
                dijkstra(&shares.labels, roads, sources[lane])
            vectorised(add_source, shares, lane, has_doubts, mass, sources[lane], tally)
        sources, count = sources + found, count - found
