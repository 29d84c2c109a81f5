# A linked list of nodes whose labels ascend, so that "is u before v?" is one comparison and a
# move takes amortised O(log n) (Dietz and Sleator). Items n and n + 1 are the front and the back.

from libc.stdint cimport int64_t

from fasref_fast.native._runtime cimport Arena


cdef struct OrderedList:
    int front
    int back
    int* previous
    int* next
    int64_t* label


cdef inline OrderedList new_list(Arena arena, int n, const int* order) except * nogil:
    cdef OrderedList nodes = OrderedList(
        n, n + 1, arena.ints(n + 2), arena.ints(n + 2), <int64_t*>arena.zeros(n + 2, 8)
    )
    cdef int place, node, last = nodes.front
    for place in range(n + 1):
        node = order[place] if place < n else nodes.back
        nodes.next[last], nodes.previous[node] = node, last
        last = node
    # 53 bits, so that a label is exact as a heap's key.
    nodes.label[nodes.back] = 1LL << 53
    spread(nodes, nodes.front, nodes.back, n)
    return nodes


cdef inline void spread(OrderedList nodes, int left, int right, int64_t between) noexcept nogil:
    cdef int64_t step = (nodes.label[right] - nodes.label[left]) // (between + 1)
    while nodes.next[left] != right:
        nodes.label[nodes.next[left]] = nodes.label[left] + step
        left = nodes.next[left]


cdef inline void move_after(OrderedList nodes, int node, int left) noexcept nogil:
    if node == left or nodes.previous[node] == left:
        return
    nodes.next[nodes.previous[node]] = nodes.next[node]
    nodes.previous[nodes.next[node]] = nodes.previous[node]
    cdef int right = nodes.next[left]
    nodes.next[left] = nodes.previous[right] = node
    nodes.previous[node], nodes.next[node] = left, right
    cdef int64_t between = 1
    while nodes.label[right] - nodes.label[left] <= between * min(between, 1 << 22):
        if left != nodes.front:
            left, between = nodes.previous[left], between + 1
        if right != nodes.back:
            right, between = nodes.next[right], between + 1
    spread(nodes, left, right, between)


cdef inline void write_order(OrderedList nodes, int* order) noexcept nogil:
    cdef int place, node = nodes.front
    for place in range(nodes.front):
        node = nodes.next[node]
        order[place] = node
