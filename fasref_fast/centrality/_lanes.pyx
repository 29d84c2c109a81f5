"""Brandes's algorithm for eight sources at once, one to a vector lane.

Must agree with `fasref.textbook.cited.brandes`.
`seen` has a bit for each lane, and `paths` counts shortest paths. `gain` is (1 + dependency) /
paths, which turns Brandes's recurrence into a plain sum: gain[v] = own[v] + Σ gain[successor],
where own[v] is 1 / paths[v], times the masses of v and the source. Sparse graphs are searched
arc by arc, in `_by_arcs`, and the others level by level, in `_by_levels`.
"""

from fasref_fast.native._runtime cimport vectorised
from fasref_fast.centrality cimport _by_arcs, _by_levels
from fasref_fast.centrality._bundle cimport WIDTH, ZERO, Lanes, LevelEntry, lanes_of

cdef enum:
    DENSE_DEGREE = 6


cdef Bundle new_bundle(Arena arena, int n, int m) except * nogil:
    return Bundle(
        <Lanes*>arena.zeros(n, sizeof(Lanes)), <Lanes*>arena.zeros(n, sizeof(Lanes)),
        <Lanes*>arena.zeros(n, sizeof(Lanes)), <Lanes*>arena.zeros(n, sizeof(Lanes)),
        arena.flags(n), arena.flags(n), arena.ints(n + 1), arena.ints(n + 1),
        <LevelEntry*>arena.zeros(
            WIDTH * min(m, DENSE_DEGREE * <Py_ssize_t>n) + 9, sizeof(LevelEntry)
        ),
        <Py_ssize_t*>arena.zeros(n + 2, sizeof(Py_ssize_t)), 0, 0,
    )


cdef inline int find_own_gains(Bundle bundle, const double* masses, Lanes sources) noexcept nogil:
    """Returns whether every count fits in a double, with room for its reciprocal."""
    cdef int place, lane, fits = True
    cdef Lanes paths, own
    cdef double mass, count
    for place in range(bundle.reached_count):
        paths, mass = bundle.paths[bundle.reached[place]], masses[bundle.reached[place]]
        for lane in range(WIDTH):
            count = lanes_of(&paths)[lane]
            fits &= count < 1e290
            lanes_of(&own)[lane] = mass * lanes_of(&sources)[lane] / (count + (count == 0))
        bundle.own[bundle.reached[place]] = own
    return fits


cdef bint add_bundle(
    Bundle bundle, Network graph, const int* sources, int count, Tally* tally
) noexcept nogil:
    """Add the sources' shares to the tally, or return False if the path counts are too large."""
    cdef int place, node, low = tally.low, high = tally.high
    cdef bint is_dense = graph.out.start[graph.n] > DENSE_DEGREE * <Py_ssize_t>graph.n
    cdef Lanes masses = ZERO
    for place in range(count):
        node = bundle.frontier[place] = sources[place]
        lanes_of(&masses)[place] = graph.mass[node]
    if is_dense:
        _by_levels.count_paths(&bundle, graph, count)
    else:
        _by_arcs.count_paths(&bundle, graph, count)
    cdef bint fits = vectorised(find_own_gains, bundle, graph.mass, masses)
    if fits and is_dense:
        _by_levels.pass_back(bundle, graph, tally[0])
    elif fits:
        _by_arcs.pass_back(bundle, graph, sources, count, tally[0])
    for place in range(bundle.reached_count):
        node = bundle.reached[place]
        bundle.paths[node], bundle.gain[node], bundle.seen[node] = ZERO, ZERO, 0
        low, high = min(low, node), max(high, node)
    tally.low, tally.high = low, high
    return fits
