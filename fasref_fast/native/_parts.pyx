"""A stack of strong components, each a list of arc ids, that allocates nothing for a component."""

cimport cython
from fasref_fast.native._runtime cimport arcs_of, group_by_tail
from fasref_fast.centrality._traversal cimport strong_components


@cython.final
cdef class Parts:
    def __cinit__(self, graph):
        cdef Arena arena = Arena()
        self.arena, self.whole = arena, arcs_of(graph)
        cdef int n = self.whole.n, m = self.whole.m
        self.local.tail, self.local.head, self.ids = arena.ints(m), arena.ints(m), arena.ints(m)
        self.local.weight = arena.doubles(m) if self.whole.weight else NULL
        self.out, self.number = arena.adjacency(n, m, False), arena.ints(n, -1)
        self.component, self.scratch = arena.ints(n), arena.ints(4 * <Py_ssize_t>n + 1)

    cdef void load(self, const int* arcs, int count) noexcept nogil:
        """Nodes are numbered as their arcs come, which keeps the input's locality."""
        cdef int place, node, side, n = 0
        for side in range(2):
            for place in range(count):
                node = (self.whole.head if side else self.whole.tail)[arcs[place]]
                if self.number[node] < 0:
                    self.number[node], self.scratch[n], n = n, node, n + 1
                (<int*>(self.local.head if side else self.local.tail))[place] = self.number[node]
        for place in range(count):
            self.ids[place] = arcs[place]
            if self.whole.weight:
                (<double*>self.local.weight)[place] = self.whole.weight[arcs[place]]
        for place in range(n):
            self.number[self.scratch[place]] = -1
        self.local.n, self.local.m = n, count

    cdef int split(self, const int* arcs, int count) except -1 nogil:
        """Push the strong components of these arcs. Overwrites the loaded part."""
        self.load(arcs, count)
        group_by_tail(self.local, self.out)
        cdef int parts = strong_components(self.local.n, self.out, self.component, self.scratch)
        cdef int* cursor = self.scratch
        cdef int arc, part, size, end = self.waiting.size()
        for part in range(parts):
            cursor[part] = 0
        for arc in range(count):
            part = self.component[self.local.tail[arc]]
            cursor[part] += part == self.component[self.local.head[arc]]
        for part in range(parts):
            size, cursor[part] = cursor[part], end
            end += size
            if size:
                self.sizes.push_back(size)
        self.waiting.resize(end)
        for arc in range(count):
            part = self.component[self.local.tail[arc]]
            if part == self.component[self.local.head[arc]]:
                self.waiting[cursor[part]] = self.ids[arc]
                cursor[part] += 1
        return 0

    cdef void pop(self) noexcept nogil:
        cdef int size = self.sizes.back()
        self.load(self.waiting.data() + self.waiting.size() - size, size)
        self.waiting.erase(self.waiting.end() - size, self.waiting.end())
        self.sizes.pop_back()
