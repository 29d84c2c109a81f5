"""The thesis's 28 trades, on the containers that it names: std::set and std::unordered_set.

Must agree with `fasref.textbook.hagemann.trade`.
"""

from libc.string cimport memcpy
from libcpp.algorithm cimport lower_bound, sort
from libcpp.set cimport set as tree_set
from libcpp.unordered_set cimport unordered_set

from fasref_fast.native._random cimport below
from fasref_fast.null_models._trade cimport Search

cdef extern from "<algorithm>" namespace "std" nogil:
    int* merge(const int*, const int*, const int*, const int*, int*)

ctypedef tree_set[int] Tree
ctypedef unordered_set[int] HashTable
ctypedef fused Index:
    Tree
    HashTable


cdef inline void append(Row* row, int item, bint wanted) noexcept nogil:
    row.cells[row.size] = item
    row.size += wanted


cdef inline void sort_row(Row row) noexcept nogil:
    sort(row.cells, row.cells + row.size)


cdef int join(Row first, Row second, bint in_order, int* into) noexcept nogil:
    if in_order:
        merge(first.cells, first.cells + first.size, second.cells, second.cells + second.size, into)
    else:
        memcpy(into, first.cells, first.size * sizeof(int))
        memcpy(into + first.size, second.cells, second.size * sizeof(int))
    return first.size + second.size


cdef void walk_sorted(Row first, Row second, Row* common, Row* disjoint) noexcept nogil:
    cdef int a, b, i = 0, j = 0
    while i < first.size and j < second.size:
        a, b = first.cells[i], second.cells[j]
        append(common, a, a == b)
        append(disjoint, min(a, b), a != b)
        i, j = i + (a <= b), j + (b <= a)
    disjoint.size += join(
        Row(first.cells + i, first.size - i), Row(second.cells + j, second.size - j), False,
        disjoint.cells + disjoint.size,
    )


cdef inline void append_to_one(
    int item, bint to_first, Row* first, Row* second
) noexcept nogil:
    append(first, item, to_first)
    append(second, item, not to_first)


cdef void search_sorted(Row held, Row probes, Row* common, Row* only_probes) noexcept nogil:
    cdef int place, item
    cdef int* end = held.cells + held.size
    cdef int* found
    for place in range(probes.size):
        item = probes.cells[place]
        found = lower_bound(held.cells, end, item)
        append_to_one(item, found != end and found[0] == item, common, only_probes)


cdef int search_set(
    Index* index, Row held, Row probes, Row* common, Row* only_probes
) except -1 nogil:
    cdef int place
    if Index is HashTable:
        index.reserve(held.size)
    for place in range(held.size):
        index.insert(held.cells[place])
    for place in range(probes.size):
        append_to_one(probes.cells[place], index.count(probes.cells[place]), common, only_probes)
    return 0


cdef int split_by_index(
    Row held, Row probes, Method method, Scratch scratch, Row* common, Row* disjoint
) except -1 nogil:
    cdef Row only_probes = Row(probes.cells, 0), only_held = Row(held.cells, 0)
    cdef Tree tree
    cdef HashTable table
    cdef int place, item
    if method.search == Search.TREE:
        search_set(&tree, held, probes, common, &only_probes)
    elif method.search == Search.HASH_TABLE:
        search_set(&table, held, probes, common, &only_probes)
    else:
        if not method.sorted_rows:
            sort_row(held)
        search_sorted(held, probes, common, &only_probes)
    for place in range(common.size):
        scratch.marked[common.cells[place]] = True
    for place in range(held.size):
        item = held.cells[place]
        append(&only_held, item, not scratch.marked[item])
        scratch.marked[item] = False
    disjoint.size = join(only_probes, only_held, method.sorted_rows, disjoint.cells)
    return 0


cdef void shuffle_front(Row row, int count, uint64_t* random) noexcept nogil:
    cdef int place, other
    for place in range(count):
        other = place + below(random, row.size - place)
        row.cells[place], row.cells[other] = row.cells[other], row.cells[place]


cdef void distribute(Row disjoint, int count, Row* picked, Row* rest, uint64_t* random) \
        noexcept nogil:
    cdef int place
    cdef bint is_picked
    for place in range(disjoint.size):
        is_picked = count and <int>below(random, disjoint.size - place) < count - picked.size
        append_to_one(disjoint.cells[place], is_picked, picked, rest)


cdef int variant_trade(
    Row large, Row small, Method method, Scratch scratch, uint64_t* random
) except -1 nogil:
    cdef Row common = Row(scratch.common, 0), disjoint = Row(scratch.disjoint, 0)
    cdef Row picked = Row(scratch.spare, 0), rest = Row(scratch.disjoint, 0)
    if method.search == Search.SORT_SORT:
        if not method.sorted_rows:
            sort_row(large)
            sort_row(small)
        walk_sorted(large, small, &common, &disjoint)
    elif method.holds_large:
        split_by_index(large, small, method, scratch, &common, &disjoint)
    else:
        split_by_index(small, large, method, scratch, &common, &disjoint)

    cdef int count = small.size - common.size
    if method.permutation:
        shuffle_front(disjoint, count, random)
        picked = Row(disjoint.cells, count)
        rest = Row(disjoint.cells + count, disjoint.size - count)
        if method.sorted_rows:
            sort_row(picked)
            sort_row(rest)
    else:
        distribute(disjoint, count, &picked, &rest, random)
    join(common, picked, method.sorted_rows, small.cells)
    join(common, rest, method.sorted_rows, large.cells)
    return 0
