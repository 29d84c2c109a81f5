"""A minimum cut of a small graph with whole weights, in integers and with no LP.

Must agree with `fasref.solver._small.small_cut`.

Each strong component first shrinks by the solver's reductions (`bypass`). Then we pack cycles: each
takes an amount of weight from all its arcs, until no cycle is left among the arcs with weight to
spare. A cut has an arc of every cycle, so it weighs at least the packed amounts together.

`within` looks for a cut that weighs at most `slack` more than that. It takes a packed cycle, and
tries each of its arcs as the one that is cut. Cutting an arc uses up slack: its spare weight, and
the amounts of the new cycles that fit once those through the arc are unpacked. If slack runs out,
the branch holds no such cut. `search` starts with a slack of 0, and raises it by the least that
would have let some branch go on, so the first cut that is found is a minimum.

A set of nodes is one 128-bit number, so a breadth-first search handles a whole level at once.
"""

cimport cython
from libc.stdint cimport int16_t, int64_t, uint8_t, uint64_t
from libc.string cimport memcpy, memset
from libcpp.vector cimport vector

from fasref_fast.native._runtime cimport Arcs, arcs_of, int_array, lowest_bit

cdef extern from *:
    ctypedef unsigned long long Nodes "unsigned __int128"

cdef enum:
    # `fasref.solver._solve.is_small` holds the graph to these.
    MAX_NODES = 128
    MAX_ARCS = 512
    OUT_OF_STEPS = -1

# The spare weight of an arc that must not be cut. Packing takes a little off, so anything above
# half of this counts as kept.
cdef int64_t KEPT = 1LL << 60

# A packed cycle. Its arcs are the `size` entries of `Solver.paths` from `arcs` on.
cdef struct Packed:
    int arcs
    int size
    int64_t amount

# One depth of the search. `spare` is what the packing leaves of each arc's weight, and `open` holds
# each node's successors by arcs with some to spare. The packing is `Solver.cycles` from `first` on.
cdef struct State:
    int64_t* spare
    Nodes* open
    size_t first


cdef inline Nodes only(int node) noexcept nogil:
    return <Nodes>1 << node


cdef inline int first_of(Nodes nodes) noexcept nogil:
    cdef uint64_t low = <uint64_t>nodes
    return lowest_bit(low) if low else 64 + lowest_bit(<uint64_t>(nodes >> 64))


cdef inline int take(Nodes* nodes) noexcept nogil:
    """Remove the lowest node from the set, and return it."""
    cdef int node = first_of(nodes[0])
    nodes[0] &= nodes[0] - 1
    return node


cdef Nodes reached(const Nodes* after, int start, Nodes allowed) noexcept nogil:
    """The nodes that `start` reaches through allowed ones. `after` holds the neighbours of each."""
    cdef Nodes seen = only(start), waiting = seen, new
    while waiting:
        new = after[take(&waiting)] & allowed & ~seen
        seen, waiting = seen | new, waiting | new
    return seen


@cython.final
cdef class Solver:
    """The graph while it shrinks, and the stacks of the search.

    A `side` is 0 for the successors and 1 for the predecessors, so that one function serves a rule
    and its mirror image.
    """

    cdef Arcs graph
    # The path searches that we may still make.
    cdef int64_t steps
    # The least by which a closed branch exceeded its slack.
    cdef int64_t overshoot
    # Each node's neighbours on either side, and a matrix of the arc between each two nodes.
    cdef Nodes[2][MAX_NODES] sides
    cdef int16_t* between
    # An arc that became parallel to another is merged into that `leader`, and is cut with it.
    cdef int[MAX_ARCS] leader
    cdef int64_t[MAX_ARCS] weight
    cdef uint8_t[MAX_ARCS] is_cut
    # What is left for the search, numbered anew. `original` gives an arc's number in `graph`.
    cdef int n, m
    cdef int[MAX_ARCS] tail, head, original
    # Stacks on which each depth of the search puts its cycles and its `State`'s two arrays.
    cdef vector[int] paths
    cdef vector[Packed] cycles
    cdef vector[int64_t] spares
    cdef vector[Nodes] opens

    cdef inline int16_t* arc(self, int side, int node, int other) noexcept nogil:
        return self.between + (other * MAX_NODES + node if side else node * MAX_NODES + other)

    cdef void add(self, int side, int node, int other, int arc) noexcept nogil:
        """Link `node` to `other` by this arc. A loop is cut, and a parallel arc is merged."""
        if node == other:
            self.is_cut[arc] = True
        elif self.sides[side][node] & only(other):
            self.leader[arc] = self.arc(side, node, other)[0]
            self.weight[self.leader[arc]] += self.weight[arc]
        else:
            self.arc(side, node, other)[0] = arc
            self.sides[side][node] |= only(other)
            self.sides[1 - side][other] |= only(node)

    cdef bint bypass(self, int side, int node) noexcept nogil:
        """Merge the node into its only neighbour on the other side, if their arc is heavy enough.

        If that arc weighs as much as all the node's arcs on this side, then cutting those instead
        breaks the same cycles and costs no more. So some minimum cut keeps it.
        """
        cdef Nodes single = self.sides[1 - side][node], others = self.sides[side][node]
        if not single or single & (single - 1):
            return False
        cdef int other, leader = first_of(single)
        cdef int64_t total = 0
        while others:
            total += self.weight[self.arc(side, node, take(&others))[0]]
        if total > self.weight[self.arc(side, leader, node)[0]]:
            return False
        others = self.sides[side][node]
        self.sides[side][leader] &= ~only(node)
        self.sides[0][node] = self.sides[1][node] = 0
        while others:
            other = take(&others)
            self.sides[1 - side][other] &= ~only(node)
            self.add(side, leader, other, self.arc(side, node, other)[0])
        return True

    cdef inline void change(self, State state, int arc, int64_t spare) noexcept nogil:
        """Set an arc's spare weight, and keep `open` in step with it."""
        state.spare[arc] = spare
        state.open[self.tail[arc]] &= ~only(self.head[arc])
        state.open[self.tail[arc]] |= only(self.head[arc]) if spare else 0

    cdef int path(self, State state, int source, int target, int longest) except -1 nogil:
        """Append a shortest path's arcs to `paths`, from its end, and return their number."""
        cdef Nodes[MAX_NODES + 1] levels
        cdef Nodes level, seen = only(source)
        cdef int node, depth = 0
        levels[0] = seen
        self.steps -= 1
        while not seen & only(target):
            level = levels[depth]
            if not level or depth == longest:
                return 0
            depth += 1
            levels[depth] = 0
            while level:
                levels[depth] |= state.open[take(&level)] & ~seen
            seen |= levels[depth]
        for longest in reversed(range(depth)):
            node = take(&levels[longest])
            while not state.open[node] & only(target):
                node = take(&levels[longest])
            self.paths.push_back(self.arc(0, node, target)[0])
            target = node
        return depth

    cdef int64_t pack(self, State state, int arc, int longest) except -1 nogil:
        """Pack shortest cycles through the arc while any fits, and return their total amount."""
        cdef int64_t amount, total = 0
        cdef int first, size, member
        while state.spare[arc]:
            first = self.paths.size()
            self.paths.push_back(arc)
            size = 1 + self.path(state, self.head[arc], self.tail[arc], longest - 1)
            if size == 1:
                self.paths.pop_back()
                break
            amount = KEPT
            for member in range(first, first + size):
                amount = min(amount, state.spare[self.paths[member]])
            if amount > KEPT // 2:
                # Kept arcs close a cycle, so this branch holds no cut. This exceeds any slack.
                return KEPT // MAX_ARCS
            for member in range(first, first + size):
                self.change(state, self.paths[member], state.spare[self.paths[member]] - amount)
            self.cycles.push_back(Packed(first, size, amount))
            total += amount
        return total

    cdef inline bint holds(self, Packed cycle, int arc) noexcept nogil:
        cdef int member
        for member in range(cycle.arcs, cycle.arcs + cycle.size):
            if self.paths[member] == arc:
                return True
        return False

    cdef Packed shortest(self, State state) noexcept nogil:
        """The packed cycle with the fewest arcs that may be cut, and so the fewest branches."""
        cdef Packed cycle, best = self.cycles[state.first]
        cdef int member, free, fewest = MAX_ARCS
        cdef size_t index
        for index in range(state.first, self.cycles.size()):
            cycle, free = self.cycles[index], 0
            for member in range(cycle.arcs, cycle.arcs + cycle.size):
                free += state.spare[self.paths[member]] < KEPT // 2
            if free < fewest:
                best, fewest = cycle, free
        return best

    cdef State copy(self, State state) noexcept nogil:
        """A state one depth further down, with the same spare weights and no cycles yet."""
        cdef State child = State(state.spare + self.m, state.open + self.n, self.cycles.size())
        memcpy(child.spare, state.spare, self.m * sizeof(int64_t))
        memcpy(child.open, state.open, self.n * sizeof(Nodes))
        return child

    cdef int within(self, int64_t slack, State state) except -2 nogil:
        """Mark a cut that weighs at most `slack` more than the packing, into which no more fits.

        Returns whether there is one, or `OUT_OF_STEPS`.
        """
        if slack < 0:
            self.overshoot = min(self.overshoot, -slack)
            return False
        if state.first == self.cycles.size():
            return True
        if self.steps < 0:
            return OUT_OF_STEPS
        cdef Packed cycle, chosen = self.shortest(state)
        cdef State child
        cdef size_t index, path_count
        cdef int place, arc, member, found
        cdef int64_t loss
        for place in range(chosen.arcs, chosen.arcs + chosen.size):
            arc = self.paths[place]
            if state.spare[arc] > KEPT // 2:
                continue
            # Cut the arc. The cycles through it are broken, and give their amounts back.
            child, path_count, loss = self.copy(state), self.paths.size(), state.spare[arc]
            for index in range(state.first, child.first):
                cycle = self.cycles[index]
                if not self.holds(cycle, arc):
                    self.cycles.push_back(cycle)
                    continue
                for member in range(cycle.arcs, cycle.arcs + cycle.size):
                    self.change(
                        child, self.paths[member], child.spare[self.paths[member]] + cycle.amount
                    )
            self.change(child, arc, 0)
            # New cycles can only fit where weight was given back.
            for index in range(state.first, child.first):
                cycle = self.cycles[index]
                for member in range(cycle.size if self.holds(cycle, arc) else 0):
                    loss += self.pack(child, self.paths[cycle.arcs + member], MAX_NODES)
                    loss = min(loss, KEPT)
            if found := self.within(slack - loss, child):
                self.is_cut[self.original[arc]] = True
                return found
            # No cut within the slack has this arc, so the remaining branches keep it. Its endless
            # weight lets more cycles fit, which uses up slack for all of them.
            self.cycles.resize(child.first)
            self.paths.resize(path_count)
            self.change(state, arc, KEPT)
            slack -= self.pack(state, arc, MAX_NODES)
            if slack < 0:
                return self.within(slack, state)
        return False

    cdef int search(self, Nodes nodes) except -2 nogil:
        """Mark a minimum cut of what the reductions have left of these nodes."""
        cdef int[MAX_NODES] number
        cdef Nodes heads, tails = nodes
        cdef int node, head, arc, found = False, longest = 2
        self.n = self.m = 0
        while tails:
            node = take(&tails)
            number[node], heads = self.n, self.sides[0][node]
            self.n += heads != 0 or self.sides[1][node] != 0
            while heads:
                head = take(&heads)
                self.tail[self.m], self.head[self.m] = node, head
                self.original[self.m] = self.arc(0, node, head)[0]
                self.m += 1
        if not self.m:
            return True
        # Each depth of the search cuts an arc, so there are hardly more depths than arcs.
        self.spares.resize(self.m * (self.m + 3))
        self.opens.assign(self.n * (self.m + 3), 0)
        self.cycles.clear()
        cdef State trial, root = State(self.spares.data(), self.opens.data(), 0)
        for arc in range(self.m):
            self.tail[arc], self.head[arc] = number[self.tail[arc]], number[self.head[arc]]
            self.arc(0, self.tail[arc], self.head[arc])[0] = arc
            self.change(root, arc, self.weight[self.original[arc]])
        # Short cycles go first, since they use up the least weight for their amount.
        while longest < 2 * self.m:
            for arc in range(self.m):
                self.pack(root, arc, longest)
            longest += max(longest // 3, 1)
        cdef size_t index, count = self.cycles.size(), path_count = self.paths.size()
        cdef int64_t slack = 0
        while not found:
            self.cycles.resize(count)
            self.paths.resize(path_count)
            trial, self.overshoot = self.copy(root), KEPT
            for index in range(count):
                self.cycles.push_back(self.cycles[index])
            found = self.within(slack, trial)
            slack += self.overshoot
        return found

    cdef int solve_component(self, Nodes nodes, const int* appearance) except -2 nogil:
        """Reduce and search one strong component. `appearance` ranks nodes by first mention."""
        cdef const int* tail = self.graph.tail
        cdef const int* head = self.graph.head
        cdef int[MAX_ARCS] arcs
        cdef int arc, root, place, node, count = 0
        cdef bint is_shrinking = True
        cdef int64_t saving = 0
        cdef Nodes waiting = nodes
        while waiting:
            node = take(&waiting)
            self.sides[0][node] = self.sides[1][node] = 0
        for arc in range(self.graph.m):
            if nodes & only(tail[arc]) and nodes & only(head[arc]):
                arcs[count], self.leader[arc], self.weight[arc] = arc, arc, self.own_weight(arc)
                self.add(0, tail[arc], head[arc], arc)
                count += 1
        while is_shrinking:
            is_shrinking, waiting = False, nodes
            while waiting:
                node = take(&waiting)
                is_shrinking |= self.bypass(0, node) or self.bypass(1, node)
        if self.search(nodes) == OUT_OF_STEPS:
            return OUT_OF_STEPS
        for place in range(count):
            root = arc = arcs[place]
            while self.leader[root] != root:
                root = self.leader[root]
            self.is_cut[arc] = self.is_cut[root]
            saving += self.own_weight(arc) * (
                <int>(appearance[tail[arc]] >= appearance[head[arc]]) - self.is_cut[arc]
            )
        # If the order of first mention is just as good, we promise the user that one's cut.
        for place in range(0 if saving else count):
            arc = arcs[place]
            self.is_cut[arc] = appearance[tail[arc]] >= appearance[head[arc]]
        return True

    cdef inline int64_t own_weight(self, int arc) noexcept nogil:
        return <int64_t>self.graph.weight[arc] if self.graph.weight else 1

    cdef int solve(self) except -2 nogil:
        """Solve each strong component: the nodes that a node both reaches and is reached by."""
        cdef Arcs graph = self.graph
        cdef int[MAX_NODES] appearance
        cdef int arc, node
        cdef Nodes nodes, left = 0
        for arc in reversed(range(graph.m)):
            appearance[graph.head[arc]] = 2 * arc + 1
            appearance[graph.tail[arc]] = 2 * arc
            self.sides[0][graph.tail[arc]] |= only(graph.head[arc])
            self.sides[1][graph.head[arc]] |= only(graph.tail[arc])
            self.is_cut[arc] = graph.tail[arc] == graph.head[arc]
            left |= only(graph.tail[arc])
        while left:
            node = first_of(left)
            nodes = reached(self.sides[1], node, reached(self.sides[0], node, left))
            left &= ~nodes
            if nodes != only(node) and self.solve_component(nodes, appearance) == OUT_OF_STEPS:
                return OUT_OF_STEPS
        return True

    cdef void order(self, int* order) noexcept nogil:
        """A topological order of the arcs that are not cut: always take the lowest source."""
        cdef int arc, node, place
        cdef Nodes heads, sources = 0
        memset(self.sides, 0, sizeof(self.sides))
        for arc in range(self.graph.m):
            if not self.is_cut[arc]:
                self.sides[0][self.graph.tail[arc]] |= only(self.graph.head[arc])
                self.sides[1][self.graph.head[arc]] |= only(self.graph.tail[arc])
        for node in range(self.graph.n):
            sources |= 0 if self.sides[1][node] else only(node)
        for place in range(self.graph.n):
            order[place] = take(&sources)
            heads = self.sides[0][order[place]]
            while heads:
                node = take(&heads)
                self.sides[1][node] &= ~only(order[place])
                sources |= 0 if self.sides[1][node] else only(node)


def small_cut(graph, int64_t steps):
    cdef Solver solver = Solver()
    cdef int16_t[MAX_NODES * MAX_NODES] between
    cdef int[MAX_ARCS] cut
    cdef int[MAX_NODES] order
    cdef int arc, outcome, count = 0
    solver.graph, solver.steps, solver.between = arcs_of(graph), steps, between
    with nogil:
        outcome = solver.solve()
    if outcome == OUT_OF_STEPS:
        return None
    for arc in range(solver.graph.m):
        if solver.is_cut[arc]:
            cut[count] = arc
            count += 1
    solver.order(order)
    return int_array(cut, count), int_array(order, solver.graph.n)
