"""Many questions about the paths of one graph: shortest ones, and how many nodes each one reaches.

Must agree with `fasref.kernels._traversal`.
"""

cimport cython
from libc.stdint cimport int64_t

from fasref_fast.native._runtime cimport (
    Adjacency,
    Arcs,
    Arena,
    Ticker,
    arcs_of,
    degree,
    int_array,
    tick,
    vectorised,
)
from fasref_fast.centrality._searches cimport (
    Searches, clear_searches, count_searches, set_search, unite,
)


# A breadth-first search. Its last level is queue[first:last], and `depth` is -1 where it was not.
cdef struct Ball:
    Adjacency side
    int* depth
    # The neighbour that is one nearer to the centre, and if `side` has arcs, the arc to it.
    int* parent
    int* via
    int* queue
    int first
    int last
    # The arcs of the last level, which growing would look at.
    int rim


@cython.final
cdef class PathFinder:
    """Searches from both ends, and so looks at about the root of the nodes that one search would.

    Of the shortest paths, a search from the source alone finds the one that always takes the
    earliest arc. So does this: the forward half runs in the same order, and the rest of the path
    takes the earliest arc that leads nearer to the target.
    """

    cdef Arena arena
    cdef Ball ahead
    cdef Ball behind
    cdef int* path

    def __init__(self, graph):
        cdef Arcs arcs = arcs_of(graph)
        self.arena = Arena()
        self.ahead = new_ball(self.arena, arcs.n, self.arena.outgoing(arcs, False))
        self.behind = new_ball(self.arena, arcs.n, self.arena.incoming(arcs, True))
        self.path = self.arena.ints(arcs.n)

    def __call__(self, int source, int target):
        restart(&self.ahead, source)
        restart(&self.behind, target)
        cdef int meeting = self.meeting_node()
        return int_array(self.path, 0 if meeting < 0 else self.trace(meeting))

    cdef int meeting_node(self) noexcept:
        """Grow the ball with the smaller rim until the two touch. -1 if there is no path."""
        cdef Ball* ahead = &self.ahead
        cdef Ball* behind = &self.behind
        cdef int at
        cdef bint have_met = ahead.queue[0] == behind.queue[0]
        while not have_met and ahead.first < ahead.last and behind.first < behind.last:
            if ahead.rim <= behind.rim:
                have_met = grow(ahead, behind)
            else:
                have_met = grow(behind, ahead)
        for at in range(ahead.first, ahead.last):
            if behind.depth[ahead.queue[at]] >= 0:
                return ahead.queue[at]
        return -1

    cdef int trace(self, int meeting) noexcept:
        """Write the path through this node, and return its number of nodes."""
        cdef int at, node = meeting, length = self.ahead.depth[meeting] + 1
        for at in range(length - 1, -1, -1):
            self.path[at] = node
            node = self.ahead.parent[node]
        for _ in range(self.behind.depth[meeting]):
            self.path[length] = self.behind.parent[self.path[length - 1]]
            length += 1
        return length


cdef Ball new_ball(Arena arena, int n, Adjacency side) except *:
    return Ball(side, arena.ints(n, -1), arena.ints(n), arena.ints(n), arena.ints(n), 0, 0, 0)


cdef void restart(Ball* ball, int centre) noexcept:
    cdef int at
    for at in range(ball.last):
        ball.depth[ball.queue[at]] = -1
    ball.queue[0], ball.depth[centre] = centre, 0
    ball.first, ball.last, ball.rim = 0, 1, degree(ball.side, centre)


cdef bint grow(Ball* ball, const Ball* other) noexcept:
    """Add a whole level, and tell whether it touches the other ball."""
    cdef int at, slot, node, new, end = ball.last
    cdef bint touches = False
    ball.rim = 0
    for at in range(ball.first, end):
        node = ball.queue[at]
        for slot in range(ball.side.start[node], ball.side.start[node + 1]):
            new = ball.side.node[slot]
            if ball.depth[new] < 0:
                ball.depth[new], ball.parent[new] = ball.depth[node] + 1, node
                ball.queue[ball.last] = new
                ball.last += 1
                ball.rim += degree(ball.side, new)
                ball.via[new] = ball.side.arc[slot] if ball.side.arc else -1
                touches |= other.depth[new] >= 0
            elif ball.side.arc and ball.depth[new] > ball.depth[node]:
                if ball.side.arc[slot] < ball.via[new]:
                    ball.parent[new], ball.via[new] = node, ball.side.arc[slot]
    ball.first = end
    return touches


def descendant_counts(dag):
    """Every arc leads to a higher number. The nodes are counted 256 at a time, a bit for each."""
    cdef Arcs arcs = arcs_of(dag)
    cdef Arena arena = Arena()
    cdef Ticker ticker = Ticker()
    cdef Adjacency out = arena.outgoing(arcs, False)
    cdef Searches* reached = <Searches*>arena.zeros(arcs.n, sizeof(Searches))
    cdef int* counts = arena.ints(arcs.n, -1)
    cdef int low, high
    with nogil:
        for low in range(0, arcs.n, 256):
            high = min(low + 256, arcs.n)
            vectorised(count_among, out, low, high, reached, counts)
            tick(ticker, <int64_t>high + out.start[high])
    return int_array(counts, arcs.n)


cdef inline int count_among(
    Adjacency out, int low, int high, Searches* reached, int* counts
) noexcept nogil:
    """Nodes from `high` on reach none of these, and their sets are still empty."""
    cdef int node, slot
    cdef Searches own
    for node in range(high - 1, -1, -1):
        clear_searches(&own)
        if node >= low:
            set_search(&own, node - low)
        for slot in range(out.start[node], out.start[node + 1]):
            unite(&own, &reached[out.node[slot]])
        reached[node] = own
        counts[node] += count_searches(&own)
    return 0
