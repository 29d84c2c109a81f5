"""Strong components, topological order and depths, with explicit stacks.

Must agree with `fasref.textbook.cited`.
"""

from fasref_fast.native._heap cimport Heap, new_heap, pop, push
from fasref_fast.native._runtime cimport Arcs, Arena, arcs_of, int_array


cdef int strong_components(int n, Adjacency out, int* component, int* scratch) noexcept nogil:
    """Tarjan's search, in 4n ints of scratch space. Returns the number of components.

    `lowest` is 0 for an unseen node and n + 1 for a finished one. Otherwise it starts as the
    node's height on the stack `unfinished`, which serves as well as the time of its discovery.
    """
    cdef int* lowest = scratch
    cdef int* unfinished = scratch + n
    cdef int* path = unfinished + n
    cdef int* untried = path + n
    cdef int root, node, slot, low, depth, height = 0, count = 0
    for node in range(n):
        lowest[node] = 0
    for root in reversed(range(n)):
        path[0], depth = root, lowest[root] == 0
        while depth:
            node = path[depth - 1]
            if not lowest[node]:
                unfinished[height], untried[depth - 1] = node, out.start[node]
                height += 1
                lowest[node] = height
            slot, low = untried[depth - 1], lowest[node]
            while slot < out.start[node + 1] and lowest[out.node[slot]]:
                low = min(low, lowest[out.node[slot]])
                slot += 1
            untried[depth - 1], lowest[node] = slot, low
            if slot < out.start[node + 1]:
                path[depth] = out.node[slot]
                depth += 1
                continue
            depth -= 1
            if unfinished[low - 1] == node:
                while height >= low:
                    height -= 1
                    component[unfinished[height]], lowest[unfinished[height]] = count, n + 1
                count += 1
    for node in range(n):
        component[node] = count - 1 - component[node]
    return count


cdef void group_nearby(int n, Adjacency out, int size, int* order, int* scratch) noexcept nogil:
    """Order the nodes so that each `size` in a row lie close together, in 2n ints of scratch.

    Searches from close sources reach a node at nearly the same level, and so share their work.
    """
    cdef int* state = scratch
    cdef int* seeds = scratch + n
    cdef int node, slot, other, scanned, end, count = 0, first = 0, last = 0, fresh = 0
    for node in range(n):
        state[node] = 0  # then 1 as a seed at the rim of a group, and 2 in a group
    while count < n:
        if first < last:
            node, first = seeds[first], first + 1
        else:
            node, fresh = fresh, fresh + 1
        if state[node] == 2:
            continue
        scanned, end = count, (count // size + 1) * size
        order[count], state[node], count = node, 2, count + 1
        while scanned < count:
            node, scanned = order[scanned], scanned + 1
            for slot in range(out.start[node], out.start[node + 1]):
                other = out.node[slot]
                if state[other] != 2 and count < end:
                    order[count], state[other], count = other, 2, count + 1
                elif state[other] == 0:
                    seeds[last], state[other], last = other, 1, last + 1


cdef inline int root_of(int* parent, int node) noexcept nogil:
    while parent[node] != node:
        parent[node] = parent[parent[node]]
        node = parent[node]
    return node


cdef void join_components(Arcs edges, int* component, int* parent) noexcept nogil:
    """Union-find, for an undirected graph.

    Tarjan's search would order the components by their last nodes, so those are the roots.
    """
    cdef int node, edge, first, second, count = edges.n
    for node in range(edges.n):
        parent[node] = node
    for edge in range(edges.m):
        first, second = root_of(parent, edges.tail[edge]), root_of(parent, edges.head[edge])
        if first != second:
            parent[min(first, second)] = max(first, second)
            count -= 1
            if count == 1:
                break
    for node in reversed(range(edges.n)):
        if parent[node] == node:
            count -= 1
            component[node] = count
        else:
            component[node] = component[parent[node]]


def component_numbers(graph):
    cdef Arcs arcs = arcs_of(graph)
    cdef Arena arena = Arena()
    cdef int* component = arena.ints(arcs.n)
    cdef bint is_directed = graph.directed
    cdef int* scratch = arena.ints((4 if is_directed else 1) * <Py_ssize_t>arcs.n)
    with nogil:
        if is_directed:
            strong_components(arcs.n, arena.outgoing(arcs, False), component, scratch)
        else:
            join_components(arcs, component, scratch)
    return int_array(component, arcs.n)


def topological_order(graph):
    cdef Arcs arcs = arcs_of(graph)
    cdef Arena arena = Arena()
    cdef int* order = arena.ints(arcs.n)
    cdef int* waiting_for = arena.ints(arcs.n)
    cdef Heap sources = new_heap(arena, arcs.n)
    cdef int node, slot, count = 0
    cdef Adjacency out
    with nogil:
        out = arena.outgoing(arcs, False)
        for slot in range(arcs.m):
            waiting_for[arcs.head[slot]] += 1
        for node in range(arcs.n):
            if not waiting_for[node]:
                push(&sources, 0, node)
        while sources.size:
            node = pop(&sources).item
            order[count], count = node, count + 1
            for slot in range(out.start[node], out.start[node + 1]):
                waiting_for[out.node[slot]] -= 1
                if not waiting_for[out.node[slot]]:
                    push(&sources, 0, out.node[slot])
    return int_array(order, count)


def search_depths(graph):
    cdef Arcs arcs = arcs_of(graph)
    cdef Arena arena = Arena()
    cdef int* depth = arena.ints(arcs.n, -1)
    cdef int* queue = arena.ints(arcs.n)
    cdef int root, node, slot, first = 0, last = 0
    cdef Adjacency out
    with nogil:
        out = arena.outgoing(arcs, False)
        for root in range(arcs.n):
            if depth[root] < 0:
                queue[last], depth[root], last = root, 0, last + 1
            while first < last:
                node, first = queue[first], first + 1
                for slot in range(out.start[node], out.start[node + 1]):
                    if depth[out.node[slot]] < 0:
                        depth[out.node[slot]] = depth[node] + 1
                        queue[last], last = out.node[slot], last + 1
    return int_array(depth, arcs.n)
