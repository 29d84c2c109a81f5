"""Algorithm 1, recomputing only what a removal changed.

Must agree with `fasref.textbook.karch_kersting.cluster_by_recomputing`.
Only the components that lost an edge are scored again. Without lengths or sampling, a few sources
often cover every pair whose paths changed (see `_halves`), and the scores are corrected by the
difference of those sources' shares before and after.

Edge e is loaded as the arcs 2e and 2e + 1. A cluster goes by the id of its first edge, and the
arrays of `Divider` hold:

- `alive`, `lost`: the edges that are left, and those that went in the last round.
- `cluster_of`, `round_of`: for each edge, its cluster, and the round in which it went.
- `joined`: for each cluster, its nodes less one. There are n clusters less the sum of these, so
  the count is mended by taking out a cluster that lost an edge and adding what it fell into.
- `changed_in`: for each cluster, the last round in which it lost an edge.
- `betweenness`, `score`: for each edge, before and after the division by its strength.
- `turnover`: for each edge, the size of all that corrections have added and taken.
- `tickets`: a random number for each node. A sample's sources are those with the lowest.
"""

cimport cython
from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memset
from libcpp.algorithm cimport nth_element
from libcpp.pair cimport pair

from fasref_fast.native._pace cimport Pace, begin_job, end_job
from fasref_fast.native._parts cimport Parts
from fasref_fast.native._random cimport branch
from fasref_fast.native._runtime cimport (
    Arcs, Arena, Ticker, doubles_of, group_by_tail, int_array, lowest_tie, tick,
)
from fasref_fast.centrality._betweenness cimport Brandes
from fasref_fast.centrality._bundle cimport WIDTH
from fasref_fast.clustering._halves cimport Halves, new_halves, smaller_half

ctypedef pair[uint64_t, int] Ticket

# Rounding errors grow with an edge's turnover, the sum of all that its corrections added and took.
# Past this multiple of its betweenness it is computed afresh, long before they could break a tie.
cdef double MAX_TURNOVER = 1e4


cdef inline bint is_worth_correcting(int sources, int n) noexcept nogil:
    """A correction searches from each source twice, and searches run WIDTH at a time."""
    return 2 * (sources + WIDTH) < n


@cython.final
cdef class Divider:
    cdef Arena arena
    cdef Parts parts
    cdef Brandes brandes
    cdef Ticker ticker, silent
    cdef Pace pace
    cdef Halves halves
    cdef int edge_count, alive_count, lost_count, cluster_count, samples, threads
    cdef uint64_t seed
    cdef const double* strength
    cdef int* alive
    cdef int* lost
    cdef int* round_of
    cdef int* cluster_of
    cdef int* joined
    cdef int* changed_in
    cdef int* arcs
    cdef int* sources
    cdef Ticket* tickets
    cdef double* betweenness
    cdef double* turnover
    cdef double* score
    cdef double* scratch

    def __cinit__(self, both_ways, strengths, plan, run):
        cdef Arena arena = Arena()
        cdef int edge, n = both_ways.node_count, m = len(strengths)
        self.arena, self.parts = arena, Parts(both_ways)
        self.threads = run.threads
        self.brandes = Brandes(n, 2 * m, both_ways.weights is not None, run.threads, False)
        self.ticker, self.silent = Ticker(run, min(m, plan.max_removals)), Ticker()
        self.edge_count, self.alive_count, self.cluster_count = m, m, n
        self.samples, self.seed, self.strength = plan.samples, plan.seed, doubles_of(strengths)
        self.alive, self.round_of, self.cluster_of = arena.ints(m), arena.ints(m), arena.ints(m)
        self.joined, self.changed_in, self.arcs = arena.ints(m), arena.ints(m), arena.ints(2 * m)
        self.sources, self.tickets = arena.ints(n), <Ticket*>arena.zeros(n, sizeof(Ticket))
        self.betweenness, self.turnover = arena.doubles(m), arena.doubles(m)
        self.score, self.scratch = arena.doubles(m), arena.doubles(2 * m)
        self.lost, self.halves = arena.ints(m), new_halves(arena, n)
        for edge in range(m):
            self.alive[edge] = edge

    cdef int draw_sources(self, int number) noexcept nogil:
        cdef Arcs part = self.parts.local
        cdef uint64_t seed = branch(self.seed, number)
        cdef int arc, place, count = min(part.n, self.samples)
        if count < part.n:
            for arc in range(part.m):
                place = part.tail[arc]
                self.tickets[place].first = branch(seed, self.parts.whole.tail[self.parts.ids[arc]])
                self.tickets[place].second = place
            nth_element(self.tickets, self.tickets + count, self.tickets + part.n)
        for place in range(count):
            self.sources[place] = self.tickets[place].second if count < part.n else place
        return count

    cdef int cover_changes(self, int kept) except -1 nogil:
        """Choose sources such that each pair whose paths used a lost edge has an end among them.

        The lost edges are the loaded arcs past `kept`. A path counts by the product of its ends'
        masses, so we give the sources a mass of ½. A pair with one end among them is then found
        once, at ½, and a pair with both ends twice, at ¼: every pair comes to ½.
        """
        cdef Arcs part = self.parts.local
        cdef double* mass = self.brandes.network.mass
        cdef int arc, place, node, size, count = 0
        group_by_tail(part, self.parts.out)
        for arc in range(kept, part.m, 2):
            size = smaller_half(self.halves, self.parts.out, part.tail[arc], part.head[arc])
            for place in range(size):
                node = self.halves.queue[place]
                if mass[node] == 1:
                    self.sources[count], mass[node], count = node, 0.5, count + 1
            if not is_worth_correcting(count, part.n):
                break
            tick(self.silent, part.m)
        return count

    cdef int add_shares(self, Arcs part, int count, double factor) except -1 nogil:
        """Add a multiple of the sources' shares to the betweenness of the loaded edges."""
        cdef int arc, edge
        cdef double share
        memset(self.scratch, 0, part.m * sizeof(double))
        self.brandes.threads = begin_job(&self.pace, <int64_t>count * part.m, self.threads)
        self.brandes.add_scores(part, self.sources, count, NULL, self.scratch, self.silent)
        end_job(&self.pace)
        for arc in range(0, part.m, 2):
            edge = self.parts.ids[arc] // 2
            share = factor * (self.scratch[arc] + self.scratch[arc + 1])
            self.turnover[edge] += fabs(self.betweenness[edge]) + fabs(share)
            self.betweenness[edge] += share
        return 0

    cdef bint correct(self, int kept) except -1 nogil:
        """Correct the betweenness of the first `kept` of `arcs`, or return False."""
        cdef int place
        if self.parts.whole.weight or not self.lost_count:
            return False
        for place in range(2 * self.lost_count):
            self.arcs[kept + place] = 2 * self.lost[place // 2] + place % 2
        self.parts.load(self.arcs, kept + 2 * self.lost_count)
        cdef Arcs part = self.parts.local
        # Sampled scores have no exact base to correct, and each lost edge costs a search.
        if self.samples < part.n or self.lost_count > part.n // WIDTH:
            return False
        cdef int count = self.cover_changes(kept)
        cdef bint pays = is_worth_correcting(count, part.n)
        if pays:
            # Take out what these pairs gave with the lost edges, and add what they give without.
            # The factor 2 makes up for the ½. The lost arcs are loaded last, so a smaller m
            # leaves them out.
            self.add_shares(part, count, -2)
            part.m = kept
            self.add_shares(part, count, 2)
        for place in range(count):
            self.brandes.network.mass[self.sources[place]] = 1
        return pays

    cdef int score_loaded_part(self, int number, bint is_known) except -1 nogil:
        cdef Arcs part = self.parts.local
        cdef int arc, edge, count, name = self.parts.ids[0] // 2
        cdef double strength
        for arc in range(0, part.m, 2):
            edge = self.parts.ids[arc] // 2
            is_known &= self.turnover[edge] < MAX_TURNOVER * self.betweenness[edge]
        if not is_known:
            for arc in range(0, part.m, 2):
                edge = self.parts.ids[arc] // 2
                self.betweenness[edge] = self.turnover[edge] = 0
            count = self.draw_sources(number)
            self.add_shares(part, count, 0.5 * part.n / count)
        self.joined[name] = part.n - 1
        self.cluster_count -= part.n - 1
        for arc in range(0, part.m, 2):
            edge = self.parts.ids[arc] // 2
            strength, self.cluster_of[edge] = self.strength[edge], name
            self.score[edge] = self.betweenness[edge] / strength if strength else INFINITY
        return 0

    cdef int rescore(self, int number) except -1 nogil:
        cdef int place, edge, count = 0
        for place in range(self.alive_count):
            edge = self.alive[place]
            if self.changed_in[self.cluster_of[edge]] == number - 1:
                self.arcs[count], self.arcs[count + 1] = 2 * edge, 2 * edge + 1
                count += 2
        cdef bint is_corrected = self.correct(count)
        self.parts.split(self.arcs, count)
        while not self.parts.sizes.empty():
            self.parts.pop()
            self.score_loaded_part(number, is_corrected)
        return 0

    cdef double ranked(self, int count) noexcept nogil:
        """The `count`-th highest score. Leaves the scores of all alive edges in `scratch`."""
        cdef int place
        cdef double* last = self.scratch + self.alive_count - count
        cdef double highest = 0
        for place in range(self.alive_count):
            self.scratch[place] = self.score[self.alive[place]]
            highest = max(highest, self.scratch[place])
        if count == 1:
            return highest
        nth_element(self.scratch, last, self.scratch + self.alive_count)
        return last[0]

    cdef int count_ties(self, int count) noexcept nogil:
        cdef double floor = lowest_tie(self.ranked(count))
        cdef int place, total = 0
        for place in range(self.alive_count):
            total += self.scratch[place] >= floor
        return total

    cdef void remove_highest(self, int count, int number) noexcept nogil:
        """The rule of fasref.core._ties.highest."""
        cdef double last = self.ranked(count)
        cdef double floor = lowest_tie(last)
        cdef int place, edge, name, kept = 0, ties = count
        for place in range(self.alive_count):
            ties -= lowest_tie(self.scratch[place]) > last
        self.lost_count = 0
        for place in range(self.alive_count):
            edge = self.alive[place]
            if lowest_tie(self.score[edge]) <= last:
                if not ties or self.score[edge] < floor:
                    self.alive[kept], kept = edge, kept + 1
                    continue
                ties -= 1
            name, self.round_of[edge] = self.cluster_of[edge], number
            self.lost[self.lost_count] = edge
            self.lost_count += 1
            self.cluster_count += self.joined[name]
            self.joined[name], self.changed_in[name] = 0, number
        self.alive_count = kept


def removal_rounds(graph, strengths, plan, run):
    both_ways = graph.both_ways()
    cdef Divider divider = Divider(both_ways, strengths, plan, run)
    cdef Ticker ticker = divider.ticker
    cdef int count, number = 1, batch = plan.batch
    cdef int max_clusters = plan.max_clusters, max_removals = plan.max_removals
    cdef bint all_ties = plan.all_ties
    with nogil:
        while divider.alive_count and ticker.done < max_removals:
            divider.rescore(number)
            if divider.cluster_count >= max_clusters:
                break
            count = min(batch, divider.alive_count)
            if all_ties:
                count = divider.count_ties(count)
            divider.remove_highest(min(count, max_removals - ticker.done), number)
            ticker.done, number = divider.edge_count - divider.alive_count, number + 1
            tick(ticker, 64 * <Py_ssize_t>divider.alive_count)
    return int_array(divider.round_of, divider.edge_count)
