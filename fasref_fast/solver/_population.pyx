"""A population of orders that is kept diverse. A subclass brings the local search.

A child takes one parent's order, with one stretch put in the other's, and is then improved.
Survivors must keep a distance from each other, which shrinks to nothing as the budget is used
(Lugo, Segura and Miranda, "A diversity-aware memetic algorithm for the linear ordering problem").
"""

from cython.parallel cimport prange
from libc.math cimport INFINITY
from libc.string cimport memcpy

from fasref_fast.native._random cimport below, branch
from fasref_fast.native._runtime cimport vectorised

cdef extern from "_screen.h" nogil:
    int total_displacement(const int* first, const int* second, int n)

# Children are made in batches of about this many steps, between which Ctrl-C gets its turn.
BATCH_STEPS = 50_000_000
# Below this many steps, waking a second thread costs more than it saves.
MIN_PARALLEL_STEPS = 100_000


cdef inline int distance(int n, const Member* a, const Member* b) noexcept nogil:
    """At most n² / 2, which fits in an int since populations are for some thousand nodes."""
    return total_displacement(a.position, b.position, n)


cdef void shuffle(int n, int* order, uint64_t random) noexcept nogil:
    cdef int place, other
    for place in range(n):
        other = below(&random, place + 1)
        order[place], order[other] = order[other], order[place]


cdef void breed(
    int n, const Member* parents, int size, Breeding breeding, Member* child, uint64_t random
) noexcept nogil:
    cdef int first = below(&random, size), second = (first + 1 + below(&random, size - 1)) % size
    cdef const int* mother = parents[first].order
    cdef const int* father = parents[second].order
    cdef int* is_moved = child.position
    cdef int place, cursor = 0, start = below(&random, n)
    cdef int size_moved = breeding.least_tenths * n // 10
    size_moved += below(&random, (breeding.most_tenths - breeding.least_tenths) * n // 10)
    for place in range(n):
        is_moved[mother[place]] = (place - start + n) % n < size_moved
    for place in range(n):
        child.order[place] = mother[place]
        if is_moved[mother[place]]:
            while not is_moved[father[cursor]]:
                cursor += 1
            child.order[place], cursor = father[cursor], cursor + 1


cdef bint is_fitter(const Member* a, const Member* b, double wanted_distance) noexcept nogil:
    if min(a.distance, b.distance) > wanted_distance:
        return a.cost <= b.cost
    return a.distance > b.distance


cdef class Population:
    def __cinit__(self):
        self.group = 1
        self.breeding = Breeding(size_factor=0.25, max_size=32, least_tenths=2, most_tenths=8)

    cdef void improve(self, Member* member, uint64_t random) noexcept nogil:
        """Improve a group's orders, and set `cost` and `steps`. `position` is scratch space."""

    cdef evolve(self, int n, int* order, double child_steps, uint64_t seed, budget):
        """Replace `order` by the best one found."""
        cdef Arena arena = self.arena
        wanted = self.breeding.size_factor * (budget.steps / child_steps) ** 0.5
        cdef int index, size = int(min(max(wanted, 2 * self.group), self.breeding.max_size))
        cdef double first_distance = 0
        self.n, self.size = n, size
        self.members = <Member*>arena.zeros(2 * size, sizeof(Member))
        for index in range(2 * size):
            self.members[index] = Member(arena.ints(n), arena.ints(n), INFINITY, 0, 0)
        self.make_members(0, order, child_steps, seed, budget)
        for index in range(size):
            first_distance += vectorised(
                distance, n, self.members + index, self.members + size + index
            )
        first_distance *= 0.5 / size
        while (used := budget.used) < 1:
            self.select(first_distance * (1 - used))
            seed = branch(seed, 4 * size)
            self.make_members(size, NULL, child_steps, seed, budget)
        self.select(-1)
        if self.members[0].cost < INFINITY:
            memcpy(order, self.members[0].order, n * sizeof(int))

    cdef make_members(self, int first, const int* start, double child_steps, uint64_t seed, budget):
        """Fill the members from `first` on: as `start` and random orders, or else as children."""
        cdef int index, begin, end, total = 2 * self.size, group = self.group
        cdef int batch = int(min(max(BATCH_STEPS / child_steps, 8, 2 * group), total))
        cdef int threads = budget.threads if self.size * child_steps > MIN_PARALLEL_STEPS else 1
        batch -= batch % group
        for begin in range(first, total, batch):
            end = min(begin + batch, total)
            for index in prange(
                (end - begin) // group, nogil=True, num_threads=threads, schedule="dynamic"
            ):
                self.make_group(begin + index * group, start, seed)
            budget.spend(sum([self.members[index].steps for index in range(begin, end)]))
            if not budget.seconds_left:
                return

    cdef void make_group(self, int first, const int* start, uint64_t seed) noexcept nogil:
        cdef int index, place, n = self.n
        cdef Member* members = self.members
        for index in range(first, first + self.group):
            if start:
                memcpy(members[index].order, start, n * sizeof(int))
                shuffle(n if index else 0, members[index].order, branch(seed, index))
            else:
                breed(n, members, self.size, self.breeding, members + index, branch(seed, index))
        self.improve(members + first, branch(seed, 2 * self.size + first))
        for index in range(first, first + self.group):
            for place in range(n):
                members[index].position[members[index].order[place]] = place

    cdef void select(self, double wanted_distance) noexcept nogil:
        """Move the survivors to the front, best first. If all are too near, the furthest wins."""
        cdef Member* members = self.members
        cdef int survivor, other, best, total = 2 * self.size
        for other in range(total):
            members[other].distance = 1LL << 62
        for survivor in range(self.size):
            best = survivor
            for other in range(survivor + 1, total):
                if is_fitter(members + other, members + best, wanted_distance):
                    best = other
            members[survivor], members[best] = members[best], members[survivor]
            for other in range(survivor + 1, total):
                members[other].distance = min(
                    members[other].distance,
                    vectorised(distance, self.n, members + survivor, members + other),
                )
