"""A strong component that loses arcs, kept up to date without running Tarjan's search again.

Must agree with `fasref.textbook.cited.strong_subgraphs`.
Two trees prove that a root reaches every node and that every node reaches the root. Most
removals touch neither. A node that loses its tree arc usually finds another to a shallower
node; what cannot be hung back has left the component.
"""

cimport cython
from fasref_fast.native._runtime cimport degree, group_by_tail, reverse

cdef int DETACHED = 2**31 - 1


cdef LiveArcs new_side(Arena arena, int n, int m) except * nogil:
    return LiveArcs(arena.adjacency(n, m, True), arena.ints(n), arena.ints(m))


cdef void fill(LiveArcs side, Arcs graph) noexcept nogil:
    cdef int node, slot
    group_by_tail(graph, side.arcs)
    for node in range(graph.n):
        side.size[node] = degree(side.arcs, node)
    for slot in range(graph.m):
        side.slot_of[side.arcs.arc[slot]] = slot


cdef inline void drop(LiveArcs side, int node, int arc) noexcept nogil:
    side.size[node] -= 1
    cdef int slot = side.slot_of[arc], last = side.arcs.start[node] + side.size[node]
    side.arcs.node[slot], side.arcs.arc[slot] = side.arcs.node[last], side.arcs.arc[last]
    side.slot_of[side.arcs.arc[slot]] = slot


cdef void grow(Tree tree, LiveArcs down, int* queue, int last) noexcept nogil:
    """Hang every detached node that the queued nodes reach."""
    cdef int node, slot, child, first = 0
    while first < last:
        node, first = queue[first], first + 1
        for slot in range(down.arcs.start[node], down.arcs.start[node] + down.size[node]):
            child = down.arcs.node[slot]
            if tree.depth[child] == DETACHED:
                tree.depth[child], tree.parent[child] = tree.depth[node] + 1, down.arcs.arc[slot]
                queue[last], last = child, last + 1


cdef inline bint hang(Tree tree, LiveArcs up, int node) noexcept nogil:
    """Look for a shallower parent, which cannot be a descendant."""
    cdef int slot, depth = tree.depth[node]
    for slot in range(up.arcs.start[node], up.arcs.start[node] + up.size[node]):
        if tree.depth[up.arcs.node[slot]] < depth:
            depth, tree.parent[node] = tree.depth[up.arcs.node[slot]], up.arcs.arc[slot]
            if depth + 1 == tree.depth[node]:
                return True
    if depth == tree.depth[node]:
        tree.depth[node] = DETACHED
        return False
    tree.depth[node] = depth + 1
    return True


@cython.final
cdef class Component:
    def __cinit__(self, int n, int m):
        cdef Arena arena = Arena()
        self.arena, self.out, self.into = arena, new_side(arena, n, m), new_side(arena, n, m)
        self.from_root = Tree(arena.ints(n), arena.ints(n))
        self.to_root = Tree(arena.ints(n), arena.ints(n))
        self.gone, self.orphans, self.queue = arena.ints(m), arena.ints(2 * n), arena.ints(n)

    cdef void load(self, Arcs graph) noexcept nogil:
        cdef int node, root = 0
        cdef int* out = self.out.size
        cdef int* into = self.into.size
        self.graph, self.node_count, self.arc_count = graph, graph.n, graph.m
        fill(self.out, graph)
        fill(self.into, reverse(graph))
        for node in range(graph.n):
            self.from_root.depth[node] = self.to_root.depth[node] = DETACHED
            if min(out[node], into[node]) > min(out[root], into[root]):
                root = node
        self.from_root.depth[root] = self.to_root.depth[root] = 0
        self.from_root.parent[root] = self.to_root.parent[root] = -1
        self.queue[0] = root
        grow(self.from_root, self.out, self.queue, 1)
        grow(self.to_root, self.into, self.queue, 1)

    cdef void unlink(self, int arc) noexcept nogil:
        drop(self.out, self.graph.tail[arc], arc)
        drop(self.into, self.graph.head[arc], arc)
        self.gone[self.gone_count] = arc
        self.gone_count += 1
        self.arc_count -= 1

    cdef int mend(self, Tree tree, LiveArcs down, LiveArcs up, const int* lower_end, int* lost) \
            noexcept nogil:
        """Repair a tree after the arcs in `gone` went. Lists and counts the nodes left out."""
        cdef int place, node, slot, child, count = 0, scanned = 0, hung = 0
        for place in range(self.gone_count):
            node = lower_end[self.gone[place]]
            if tree.parent[node] == self.gone[place] and tree.depth[node] != DETACHED:
                if not hang(tree, up, node):
                    lost[count], count = node, count + 1
        while scanned < count:
            node, scanned = lost[scanned], scanned + 1
            for slot in range(down.arcs.start[node], down.arcs.start[node] + down.size[node]):
                child = down.arcs.node[slot]
                if tree.parent[child] == down.arcs.arc[slot] and tree.depth[child] != DETACHED:
                    if not hang(tree, up, child):
                        lost[count], count = child, count + 1
        for place in range(count):
            if hang(tree, up, lost[place]):
                self.queue[hung], hung = lost[place], hung + 1
        grow(tree, down, self.queue, hung)
        count = 0
        for place in range(scanned):
            lost[count] = lost[place]
            count += tree.depth[lost[place]] == DETACHED
        return count

    cdef void remove(self, const int* arcs, int count) noexcept nogil:
        cdef int place, node
        self.gone_count = 0
        for place in range(count):
            self.unlink(arcs[place])
        count = self.mend(self.from_root, self.out, self.into, self.graph.head, self.orphans)
        count += self.mend(self.to_root, self.into, self.out, self.graph.tail, self.orphans + count)
        for place in range(count):
            node = self.orphans[place]
            self.node_count -= self.from_root.parent[node] != -1
            self.from_root.parent[node] = -1
            while self.out.size[node]:
                self.unlink(self.out.arcs.arc[self.out.arcs.start[node]])
            while self.into.size[node]:
                self.unlink(self.into.arcs.arc[self.into.arcs.start[node]])
