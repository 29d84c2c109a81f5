"""PageRank as the linear system y = teleport + damping · Pᵀy, normalised at the end.

Must agree with `fasref.textbook.lecture.general_pagerank`.
Dead ends jump by `teleport` too, so they only scale y. Strong components are solved one after
another, each by Gauss-Seidel sweeps over its own arcs, which `_anderson` speeds up. A large
component is cut into fixed blocks, which sweep in parallel and see each other's values a sweep
late. From any start, a sweep that changes y by δ leaves a residual of at most damping · δ, which
gives the same error bound as for the power iteration; normalising can double it.
"""

cimport cython
from cython.parallel cimport prange
from libc.math cimport fabs
from libc.string cimport memcpy, memset

from fasref_fast.native._runtime cimport (
    Adjacency, Arcs, Arena, Ticker, degree, doubles_of, group_by_tail, is_grouped, reverse,
    start_groups, tick, vectorised,
)
from fasref_fast.centrality._anderson cimport MEMORY, Products, find_mix
from fasref_fast.centrality._spreading cimport Spreader, sum_of_products
from fasref_fast.centrality._traversal cimport strong_components

cdef enum:
    MOST_BLOCKS = 16
    # Work is counted in arcs.
    WORK_PER_NODE = 12
    WORK_FOR_BLOCKS = 30_000
    # More blocks keep more threads busy, but see more values a sweep late, and so converge slower.
    WORK_PER_BLOCK = 2_000_000

# A node of the component at hand. The slots `first` to `end` hold its inner arcs, but no loop.
cdef struct Equation:
    int first
    int end
    double from_outside
    double gain_by_loops

# What one sweep of a block adds up. `products` are those of its changes with the remembered ones.
cdef struct Sums:
    double change
    double size
    double products[MEMORY]

# The results and changes of the last sweeps, which take the places in turn, and the next start.
cdef struct History:
    double* start
    double* scores[MEMORY]
    double* changes[MEMORY]


cdef inline double four_of(const double* values, const int* at) noexcept nogil:
    return (values[at[0]] + values[at[1]]) + (values[at[2]] + values[at[3]])


cdef inline double arriving(
    const double* sent, const int* tails, const double* weights, Py_ssize_t slot, Py_ssize_t end
) noexcept nogil:
    """Adding in groups keeps a hub's long sum from waiting for each term."""
    cdef double total = 0
    if weights:
        while slot + 2 <= end:
            total += weights[slot] * sent[tails[slot]] + weights[slot + 1] * sent[tails[slot + 1]]
            slot += 2
        if slot < end:
            total += weights[slot] * sent[tails[slot]]
        return total
    while slot + 8 <= end:
        total += four_of(sent, tails + slot) + four_of(sent, tails + slot + 4)
        slot += 8
    for slot in range(slot, end):
        total += sent[tails[slot]]
    return total


cdef inline int multiply_changes(
    History* history, int place, int low, int high, Sums* sums
) noexcept nogil:
    cdef int other
    for other in range(MEMORY):
        sums.products[other] = sum_of_products(
            history.changes[place] + low, history.changes[other] + low, high - low
        )
    return 0


cdef inline int mix_results(History history, int low, int high, const double* mix) noexcept nogil:
    cdef double weights[MEMORY]
    cdef Py_ssize_t node, place
    cdef double score
    memcpy(weights, mix, sizeof(weights))
    for node in range(low, high):
        score = 0
        for place in range(MEMORY):
            score += weights[place] * history.scores[place][node]
        history.start[node] = score
    return 0


@cython.final
cdef class System:
    """Nodes are numbered anew, so that each component is one range, in topological order.

    `sent` is what a node passes along an arc of weight 1, by its new number. Behind those n
    values lies the copy that other blocks read. When a component's turn comes, its part of `into`
    is rewritten to hold places in `sent`, and `weights` is filled alongside.
    """

    cdef Arena arena
    cdef Arcs graph
    cdef Adjacency into
    cdef double* weights
    cdef int* component
    cdef int* original
    cdef int* number
    cdef double* sent
    cdef double* result
    cdef const double* teleport
    cdef const double* per_weight
    cdef double damping
    # These go by a node's place in the component at hand, which begins at the number `first`.
    cdef Equation* equations
    cdef double* passes
    cdef History history
    cdef int first

    def __cinit__(self, Spreader spreader, surfer, result):
        self.arena, self.graph = Arena(), spreader.arcs
        cdef Py_ssize_t n = self.graph.n, m = self.graph.m
        cdef int* ints = self.arena.ints(3 * n)
        self.component, self.original, self.number = ints, ints + n, ints + 2 * n
        self.into = self.arena.adjacency(n, m, self.graph.weight != NULL)
        self.weights = self.arena.doubles(m) if self.graph.weight else <double*>NULL
        self.teleport, self.damping = doubles_of(surfer.teleport), surfer.damping
        self.result, self.per_weight = doubles_of(result), spreader.per_weight
        # Fresh memory is slow to get, and the spreader is done with its `sent` and `got`.
        self.sent = spreader.sent

    cdef int find_components(self, int* scratch, int threads) except -1 nogil:
        """Also sorts the arcs by head. Returns the number of components."""
        cdef Arcs graph = self.graph
        cdef int node, task, count = 0
        cdef Adjacency out
        if threads > 1 and is_grouped(graph):
            # The arcs are sorted by tail as they stand, so one thread can search them meanwhile.
            out = Adjacency(self.arena.ints(graph.n + 2), <int*>graph.head, NULL)
            for task in prange(2, num_threads=2):
                if task == 0:
                    start_groups(graph, out.start)
                    count += strong_components(graph.n, out, self.component, scratch)
                else:
                    group_by_tail(reverse(graph), self.into)
            return count
        # This may list independent components in another order, which changes no sum.
        group_by_tail(reverse(graph), self.into)
        count = strong_components(graph.n, self.into, self.component, scratch)
        for node in range(graph.n):
            self.component[node] = count - 1 - self.component[node]
        return count

    cdef int arrange(self, int threads) except -1 nogil:
        cdef Py_ssize_t n = self.graph.n, largest = 0
        cdef int* cursor = self.arena.ints(4 * n + 1)
        cdef int node, place, count = self.find_components(cursor, threads)
        memset(cursor, 0, (count + 1) * sizeof(int))
        for node in range(n):
            cursor[self.component[node] + 1] += 1
        for place in range(count):
            largest = max(largest, cursor[place + 1])
            cursor[place + 1] += cursor[place]
        for node in range(n):
            place = self.number[node] = cursor[self.component[node]]
            cursor[self.component[node]] += 1
            self.original[place] = node
        self.equations = <Equation*>self.arena.zeros(largest, sizeof(Equation))
        self.passes = self.arena.doubles((2 + 2 * MEMORY) * largest)
        self.history.start = self.passes + largest
        cdef double* remembered = self.passes + 2 * largest
        for place in range(MEMORY):
            self.history.scores[place] = remembered + 2 * place * largest
            self.history.changes[place] = remembered + (2 * place + 1) * largest
        return 0

    cdef void gather(self, int low, int high) noexcept nogil:
        """Set up the equations of one block, which start from the scores in `result`."""
        cdef Adjacency into = self.into
        cdef const int* number = self.number
        cdef const double* weights = self.graph.weight
        cdef int node, own, slot, tail, end, n = self.graph.n, first = self.first
        cdef double weight, from_outside, loops, passes
        for node in range(first + low, first + high):
            own = self.original[node]
            from_outside, loops, end = self.teleport[own], 0, into.start[own]
            for slot in range(into.start[own], into.start[own + 1]):
                tail = number[into.node[slot]]
                weight = weights[into.arc[slot]] if weights else 1.0
                if tail < first:
                    from_outside += weight * self.sent[tail]
                elif tail == node:
                    loops += weight
                else:
                    # No branch: a tail in another block is read from the copy, n places on.
                    into.node[end] = tail + n * (<unsigned>(tail - first - low) >= high - low)
                    if weights:
                        self.weights[end] = weight
                    end += 1
            passes = self.damping * self.per_weight[own]
            self.equations[node - first] = Equation(
                into.start[own], end, from_outside, 1 / (1 - loops * passes)
            )
            self.passes[node - first], self.history.start[node - first] = passes, self.result[own]
            self.sent[node] = self.sent[n + node] = self.result[own] * passes

    cdef Sums sweep(self, int low, int high, int place) noexcept nogil:
        cdef double* own_sent = self.sent + self.first
        cdef double* scores = self.history.scores[place]
        cdef double* changes = self.history.changes[place]
        cdef const double* start = self.history.start
        cdef const double* passes = self.passes
        cdef Equation* equation
        cdef Sums sums
        cdef Py_ssize_t node
        cdef double score, change = 0, size = 0
        for node in range(low, high):
            equation = self.equations + node
            score = equation.gain_by_loops * (
                equation.from_outside
                + arriving(self.sent, self.into.node, self.weights, equation.first, equation.end)
            )
            own_sent[node] = score * passes[node]
            scores[node], changes[node] = score, score - start[node]
            change += fabs(score - start[node])
            size += score
        sums.change, sums.size = change, size
        vectorised(multiply_changes, &self.history, place, low, high, &sums)
        return sums

    cdef void restart(self, int low, int high, const double* mix) noexcept nogil:
        """Take the mix of the remembered results for the block's scores."""
        cdef double* own_sent = self.sent + self.first
        cdef double* copy = own_sent + self.graph.n
        cdef const double* start = self.history.start
        cdef const double* passes = self.passes
        cdef Py_ssize_t node
        vectorised(mix_results, self.history, low, high, mix)
        for node in range(low, high):
            own_sent[node] = copy[node] = start[node] * passes[node]

    cdef inline Py_ssize_t work_at(self, int node) noexcept nogil:
        return WORK_PER_NODE + degree(self.into, self.original[self.first + node])

    cdef int divide(self, int size, Py_ssize_t work, int* bounds) noexcept nogil:
        """Cut into blocks of like work. Returns their number."""
        cdef int node, blocks = 0, wanted = 2 if work > WORK_FOR_BLOCKS else 1
        while wanted < MOST_BLOCKS and work > <Py_ssize_t>wanted * WORK_PER_BLOCK:
            wanted *= 2
        cdef Py_ssize_t before = 0, share = work // wanted + 1
        for node in range(size):
            if before >= share * blocks:
                bounds[blocks], blocks = node, blocks + 1
            before += self.work_at(node)
        bounds[blocks] = size
        return blocks

    cdef void solve_alone(self) noexcept nogil:
        """A component of one node needs no sweep."""
        self.gather(0, 1)
        cdef double score = max(self.equations.gain_by_loops * self.equations.from_outside, 0)
        self.result[self.original[self.first]] = score
        self.sent[self.first] = score * self.passes[0]

    cdef int solve(self, int size, double enough, int sweeps, int threads, Ticker ticker) \
            except -1 nogil:
        """Returns whether the component at hand converged."""
        cdef int bounds[MOST_BLOCKS + 1]
        cdef double mix[MEMORY]
        cdef Sums parts[MOST_BLOCKS]
        cdef Products products
        cdef int node, block, blocks, done, place, other
        cdef Py_ssize_t work = 0
        for node in range(size):
            work += self.work_at(node)
        blocks = self.divide(size, work, bounds)
        if blocks == 1:
            self.gather(0, size)
        else:
            # A fixed schedule keeps each block in one core's cache.
            for block in prange(blocks, num_threads=threads, schedule="static"):
                self.gather(bounds[block], bounds[block + 1])
        for done in range(sweeps):
            place = done % MEMORY
            if blocks == 1:
                parts[0] = self.sweep(0, size, place)
            else:
                for block in prange(blocks, num_threads=threads, schedule="static"):
                    parts[block] = self.sweep(bounds[block], bounds[block + 1], place)
            for block in range(1, blocks):
                add_sums(parts, parts + block)
            tick(ticker, work)
            if parts.change <= enough * parts.size:
                for node in range(size):
                    self.result[self.original[self.first + node]] = max(
                        self.history.scores[place][node], 0
                    )
                return True
            for other in range(MEMORY):
                products.of[place][other] = products.of[other][place] = parts.products[other]
                mix[other] = 0
            # Mixing stops in time for plain sweeps, which always converge.
            if done >= sweeps // 2 or not find_mix(&products, min(done + 1, MEMORY), mix):
                for other in range(MEMORY):
                    mix[other] = other == place
            if blocks == 1:
                self.restart(0, size, mix)
            else:
                for block in prange(blocks, num_threads=threads, schedule="static"):
                    self.restart(bounds[block], bounds[block + 1], mix)
        return False


cdef inline void add_sums(Sums* total, const Sums* part) noexcept nogil:
    cdef int place
    total.change += part.change
    total.size += part.size
    for place in range(MEMORY):
        total.products[place] += part.products[place]


def solve_by_components(Spreader spreader, surfer, result, jumping, convergence, run):
    """Improve the scores in `result`, by which the share `jumping` of all surfers jump.

    Returns False if rounding kept a component from the tolerance.
    """
    result /= jumping
    cdef System system = System(spreader, surfer, result)
    cdef Ticker ticker = Ticker(run, spreader.arcs.n)
    cdef double enough = convergence.largest_change(surfer.damping) / 2
    cdef int own, end = 0, n = spreader.arcs.n
    cdef int sweeps = convergence.max_iterations, threads = run.threads
    if spreader.most_threads == 1:
        threads = 1
    cdef bint converged = True
    with nogil:
        system.arrange(threads)
        while converged and end < n:
            ticker.done = system.first = end
            own = system.component[system.original[end]]
            while end < n and system.component[system.original[end]] == own:
                end += 1
            if end == system.first + 1:
                system.solve_alone()
            else:
                converged = system.solve(end - system.first, enough, sweeps, threads, ticker)
    if converged:
        result /= result.sum()
    return converged
