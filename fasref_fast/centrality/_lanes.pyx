"""Brandes's algorithm for eight sources at once, one to a vector lane.

`seen` and `fresh` have a bit for each lane. The search records each arc that lies on a shortest
path as a `Step`, with the lanes in which it does, and both passes then run over the steps with
no branch. `paths` counts shortest paths. `gain` is (1 + dependency) / paths, which turns
Brandes's recurrence into a plain sum: gain[v] = 1 / paths[v] + Σ gain[successor].
The 1 is the pair of source and v, and becomes the product of their masses.
"""

from fasref_fast._runtime cimport vectorised

cdef extern from "_native.h" nogil:
    double* lanes_of(Lanes*)
    void add_masked(Lanes*, const Lanes*, const Lanes*)
    double add_masked_dot(Lanes*, const Lanes*, const Lanes*, const Lanes*)

cdef Arena tables = Arena()
cdef Lanes* MASKS = <Lanes*>tables.zeros(256, sizeof(Lanes))
for bits in range(256):
    for bit in range(WIDTH):
        lanes_of(MASKS + <int>bits)[<int>bit] = bits >> bit & 1


cdef Bundle new_bundle(Arena arena, int n, int m) except * nogil:
    return Bundle(
        NULL, <Lanes*>arena.zeros(n, sizeof(Lanes)), <Lanes*>arena.zeros(n, sizeof(Lanes)),
        arena.flags(n), arena.flags(n), arena.ints(n + 1), arena.ints(n + 1),
        <Step*>arena.zeros(WIDTH * <Py_ssize_t>m + 1, sizeof(Step)),
    )


cdef vectorised count_paths(
    Bundle bundle, Adjacency out, const int* tails, int size, Step** end
) noexcept nogil:
    """Search on from a frontier of `size` nodes. Returns how many nodes were visited."""
    cdef Step* step = bundle.steps
    cdef Step* last = bundle.steps
    cdef int place, node, slot, lanes, new, visited = 0
    while size:
        for place in range(size):
            node = bundle.frontier[place]
            bundle.visited[visited] = node
            visited += bundle.seen[node] == 0
            bundle.seen[node] |= bundle.fresh[node]
        for place in range(size):
            node = bundle.frontier[place]
            lanes, bundle.fresh[node] = bundle.fresh[node], 0
            for slot in range(out.start[node], out.start[node + 1]):
                new = lanes & ~bundle.seen[out.node[slot]]
                last.slot, last.lanes = slot, new
                last += new != 0
        size = 0
        while step < last:
            node, lanes = out.node[step.slot], step.lanes
            add_masked(bundle.paths + node, bundle.paths + tails[step.slot], MASKS + lanes)
            bundle.frontier[size] = node
            size += bundle.fresh[node] == 0
            bundle.fresh[node] |= lanes
            step += 1
    end[0] = last
    return visited


cdef vectorised start_gains(Bundle bundle, int visited, Lanes sources) noexcept nogil:
    """Returns whether every count fits in a double, with room for its reciprocal."""
    cdef int place, lane, fits = True
    cdef Lanes paths, gain
    cdef double mass, count
    for place in range(visited):
        paths, mass = bundle.paths[bundle.visited[place]], bundle.mass[bundle.visited[place]]
        for lane in range(WIDTH):
            count = lanes_of(&paths)[lane]
            fits &= count < 1e290
            lanes_of(&gain)[lane] = mass * lanes_of(&sources)[lane] / (count + (count == 0))
        bundle.gain[bundle.visited[place]] = gain
    return fits


cdef vectorised pass_back(
    Bundle bundle, Adjacency out, const int* tails, Step* step, Tally tally
) noexcept nogil:
    cdef int tail
    while step > bundle.steps:
        step -= 1
        tail = tails[step.slot]
        tally.slot[step.slot] += add_masked_dot(
            bundle.gain + tail, bundle.gain + out.node[step.slot], MASKS + step.lanes,
            bundle.paths + tail,
        )
    return 0


cdef vectorised add_dependencies(
    Bundle bundle, int visited, Lanes sources, Tally tally
) noexcept nogil:
    cdef int place, lane, node
    cdef Lanes paths, gain
    cdef double share[WIDTH]
    for place in range(visited):
        node = bundle.visited[place]
        paths, gain = bundle.paths[node], bundle.gain[node]
        for lane in range(WIDTH):
            share[lane] = lanes_of(&paths)[lane] + (lanes_of(&paths)[lane] == 0)
            share[lane] = bundle.mass[node] * lanes_of(&sources)[lane] / share[lane]
            share[lane] = lanes_of(&paths)[lane] * (lanes_of(&gain)[lane] - share[lane])
        tally.node[node] += ((share[0] + share[4]) + (share[1] + share[5])) + (
            (share[2] + share[6]) + (share[3] + share[7])
        )
    return 0


cdef bint add_bundle(
    Bundle bundle, Adjacency out, const int* tails, const int* sources, int count, Tally* tally
) noexcept nogil:
    """Add the sources' shares to the tally, or return False if the path counts are too large."""
    cdef int place, node, visited, low = tally.low, high = tally.high
    cdef Step* end
    cdef Lanes masses = MASKS[0]
    for place in range(count):
        node = bundle.frontier[place] = sources[place]
        bundle.fresh[node], lanes_of(bundle.paths + node)[place] = 1 << place, 1
        lanes_of(&masses)[place] = bundle.mass[node]
    visited = count_paths(bundle, out, tails, count, &end)
    cdef bint fits = start_gains(bundle, visited, masses)
    if fits:
        pass_back(bundle, out, tails, end, tally[0])
        for place in range(count):
            lanes_of(bundle.paths + sources[place])[place] = 0
        if tally.node:
            add_dependencies(bundle, visited, masses, tally[0])
    for place in range(visited):
        node = bundle.visited[place]
        bundle.paths[node], bundle.seen[node] = MASKS[0], 0
        low, high = min(low, node), max(high, node)
    tally.low, tally.high = low, high
    return fits
