"""The steps of a round of global trades, on one thread.

Must agree with `fasref.textbook.hagemann.global_trade` and `fasref.null_models._graph_trades`.
"""

from libc.string cimport memcpy
from libcpp.algorithm cimport sort

from fasref_fast.native._random cimport below, branch
from fasref_fast.native._runtime cimport (
    ints_of, lowest_bit, prefetch, vectorised, vectorised_or_raise,
)
from fasref_fast.null_models._defaults cimport (
    BATCH, Masks, bitset_trade, count_disjoint, deal_bits, deal_one_word, deposit_is_fast,
    draw_mask, draw_masks, expect_no_common, marker_trade, node_trade, short_trade,
)
from fasref_fast.null_models._trade cimport Search
from fasref_fast.null_models._variants cimport variant_trade

cdef enum:
    SHORT_ROW = 128
    # With more columns, most pairs of short rows have none in common.
    WIDE = 2000
    # The pairs whose cells are on their way into the cache.
    AHEAD = 8
    # The words of a bit set up to which a batch of rows stays in the fastest cache.
    FEW_WORDS = 32


cdef Method method_of(variant) except *:
    searches = {
        "SortSort": Search.SORT_SORT, "Marker": Search.MARKER, "Bitset": Search.BITSET,
        "Sort": Search.SORTED_ROW, "Set": Search.TREE, "USet": Search.HASH_TABLE,
    }
    return Method(
        searches[variant.search.replace("Search", "")], variant.search.endswith("Search"),
        variant.sorted_rows, variant.deal == "Permutation",
    )


cdef Matrix new_matrix(Arena arena, rows, variant, bint is_graph, int* cells) except *:
    cdef int row, height = rows.shape[0]
    cdef int* nodes = arena.ints(height) if is_graph else NULL
    cdef Matrix matrix = Matrix(
        height, (rows.column_count + 63) // 64, ints_of(rows.starts), cells, NULL,
        method_of(variant), 0 if is_graph else height, nodes,
    )
    for row in range(height if is_graph else 0):
        nodes[matrix.traders] = row
        matrix.traders += row_of(&matrix, row).size > 0
    if matrix.method.search == Search.BITSET:
        matrix.bits = <uint64_t*>arena.zeros(<Py_ssize_t>height * matrix.words, 8)
    return matrix


cdef Scratch new_scratch(Arena arena, rows) except *:
    cdef Py_ssize_t room = min(2 * int(rows.row_sums().max(initial=0)), rows.column_count) + 64
    return Scratch(
        arena.ints(room), arena.ints(room), arena.ints(room), arena.flags(rows.column_count),
        <uint64_t*>arena.zeros(3 * (rows.column_count // 64) + 19, 8), rows.column_count > WIDE,
    )


cdef int64_t round_work(Matrix* matrix) noexcept nogil:
    if matrix.bits:
        return <int64_t>matrix.height * (8 + matrix.words)
    return 8 * <int64_t>matrix.height + matrix.starts[matrix.height]


cdef inline int trade_rows(
    Matrix* matrix, int u, int v, Scratch* scratch, uint64_t* random
) except -1 nogil:
    if matrix.nodes:
        node_trade(row_of(matrix, u), row_of(matrix, v), u, v, scratch[0], random)
        return 0
    cdef int swap = (u ^ v) & -(row_of(matrix, u).size < row_of(matrix, v).size)
    u, v = u ^ swap, v ^ swap
    if matrix.method.search == Search.MARKER:
        marker_trade(row_of(matrix, u), row_of(matrix, v), scratch[0], random)
    elif matrix.method.search == Search.BITSET:
        bitset_trade(bits_of(matrix, u), bits_of(matrix, v), matrix.words, scratch.mask, random)
    else:
        variant_trade(row_of(matrix, u), row_of(matrix, v), matrix.method, scratch[0], random)
    return 0


cdef int trade(
    Matrix* matrix, int u, int v, Scratch* scratch, uint64_t* random
) except -1 nogil:
    return vectorised_or_raise(trade_rows, matrix, u, v, scratch, random)


cdef int trade_pairs(
    Matrix* matrix, const int* order, int first, int end, uint64_t seed, Scratch* scratch
) except -1 nogil:
    """Pair p has the stream `branch(seed, p + 1)`, so the pairs may trade in any order."""
    if matrix.bits and matrix.words <= FEW_WORDS and deposit_is_fast():
        return vectorised(trade_few_words, matrix, order, first, end, seed, scratch)
    return vectorised_or_raise(trade_in_batches, matrix, order, first, end, seed, scratch)


cdef inline int trade_in_batches(
    Matrix* matrix, const int* order, int first, int end, uint64_t seed, Scratch* scratch
) except -1 nogil:
    """Short rows of a wide matrix seldom share a column, so their masks are drawn ahead.

    Meanwhile their cells arrive in the cache.
    """
    cdef bint expects_short = scratch.is_wide and matrix.method.search == Search.MARKER
    cdef bint is_graph = matrix.nodes != NULL
    cdef int pair, pairs, place, u, v
    cdef const int* nodes
    cdef uint64_t random
    cdef Masks masks
    cdef Row rows[2 * BATCH]
    masks.drawn = 0
    while first < end:
        nodes, pairs = order + 2 * first, min(BATCH, end - first)
        for place in range(2 * pairs):
            rows[place] = row_of(matrix, nodes[place])
        for place in range(2 * pairs, 2 * min(2 * BATCH, end - first)):
            prefetch(matrix.starts + nodes[place])
        if expects_short:
            for pair in range(pairs):
                expect_no_common(&masks, pair, rows[2 * pair].size, rows[2 * pair + 1].size)
        if not matrix.bits:
            for place in range(min(2 * AHEAD, 2 * pairs)):
                fetch(rows[place])
        if expects_short:
            draw_masks(&masks, pairs, seed, first + 1)
        for pair in range(pairs):
            if pair + AHEAD < pairs and not matrix.bits:
                fetch(rows[2 * (pair + AHEAD)])
                fetch(rows[2 * (pair + AHEAD) + 1])
            u, v = nodes[2 * pair], nodes[2 * pair + 1]
            if not short_trade(
                rows[2 * pair], rows[2 * pair + 1], u if is_graph else -1, v if is_graph else -1,
                &masks, pair,
            ):
                random = branch(seed, first + pair + 1)
                trade_rows(matrix, u, v, scratch, &random)
        first += pairs
    return 0


cdef inline void fetch(Row row) noexcept nogil:
    """The lines that `_short_rows.h` reads, some of them past the row's end."""
    prefetch(row.cells)
    prefetch(row.cells + 15)
    prefetch(row.cells + (15 if row.size < 14 else 31))


cdef inline int trade_few_words(
    Matrix* matrix, const int* order, int first, int end, uint64_t seed, Scratch* scratch
) noexcept nogil:
    """`bitset_trade` in three passes over a batch, so that the masks can be drawn together."""
    cdef int pair, pairs, u, v, swap, words = matrix.words
    cdef uint64_t random
    cdef uint64_t* large[BATCH]
    cdef uint64_t* small[BATCH]
    cdef Masks masks
    while first < end:
        pairs = min(BATCH, end - first)
        for pair in range(pairs):
            u, v = order[2 * (first + pair)], order[2 * (first + pair) + 1]
            swap = (u ^ v) & -(row_of(matrix, u).size < row_of(matrix, v).size)
            large[pair], small[pair] = bits_of(matrix, u ^ swap), bits_of(matrix, v ^ swap)
            count_disjoint(large[pair], small[pair], words, masks.size + pair, masks.count + pair)
        draw_masks(&masks, pairs, seed, first + 1)
        for pair in range(pairs):
            if masks.drawn >> pair & 1:
                deal_one_word(large[pair], small[pair], words, masks.mask[pair])
            elif masks.count[pair]:
                random = branch(seed, first + pair + 1)
                draw_mask(scratch.mask, masks.size[pair], masks.count[pair], &random)
                deal_bits(large[pair], small[pair], words, scratch.mask)
        first += pairs
    return 0


cdef void shuffle(Matrix* matrix, int* order, uint64_t round_seed) noexcept nogil:
    cdef uint64_t random = branch(round_seed, 0)
    cdef int place, other
    for place in range(matrix.traders):
        other = below(&random, place + 1)
        order[place] = order[other]
        order[other] = matrix.nodes[place] if matrix.nodes else place


cdef void load_row(Matrix* matrix, int number, const int* source) noexcept nogil:
    cdef Row row = row_of(matrix, number)
    cdef int place
    cdef uint64_t word = 0
    source += matrix.starts[number]
    if not matrix.bits:
        memcpy(row.cells, source, row.size * sizeof(int))
        return
    # Columns ascend, so a word is built in a register and never read back.
    for place in range(row.size):
        word &= -<uint64_t>(source[place] >> 6 == source[max(place - 1, 0)] >> 6)
        word |= 1ULL << (source[place] & 63)
        bits_of(matrix, number)[source[place] >> 6] = word


cdef inline int sort_short(Row row) noexcept nogil:
    """An item's place is the number of smaller ones, counted eight at a time."""
    cdef int items[SHORT_ROW]
    cdef int rank[8]
    cdef int place, lane, first
    memcpy(items, row.cells, row.size * sizeof(int))
    for place in range(row.size, (row.size + 7) & ~7):
        items[place] = 0
    for first in range(0, row.size, 8):
        for lane in range(8):
            rank[lane] = 0
        for place in range(row.size):
            for lane in range(8):
                rank[lane] += items[place] < items[first + lane]
        for lane in range(min(8, row.size - first)):
            row.cells[rank[lane]] = items[first + lane]
    return 0


cdef void finish_row(Matrix* matrix, int number) noexcept nogil:
    cdef Row row = row_of(matrix, number)
    cdef int place
    cdef uint64_t word
    if matrix.bits:
        for place in range(matrix.words):
            word = bits_of(matrix, number)[place]
            while word:
                row.cells[0] = 64 * place + lowest_bit(word)
                row.cells += 1
                word &= word - 1
    elif row.size <= SHORT_ROW:
        vectorised(sort_short, row)
    elif not matrix.method.sorted_rows:
        sort(row.cells, row.cells + row.size)


cdef int* only_link(Row row, int a, int b) noexcept nogil:
    """The cell that holds one of two nodes, unless there are two or none."""
    cdef int place, count = 0
    cdef int* found = NULL
    for place in range(row.size):
        if row.cells[place] == a or row.cells[place] == b:
            found, count = row.cells + place, count + 1
    return found if count == 1 else NULL


cdef void turn_triangles(Matrix* matrix, const int* nodes, int count, uint64_t seed) noexcept nogil:
    cdef uint64_t coins = branch(seed, 1ULL << 63)
    cdef int first, u, v, w
    cdef int* a
    cdef int* b
    cdef int* c
    for first in range(0, count, 3):
        if not below(&coins, 2):
            continue
        u, v, w = nodes[first], nodes[first + 1], nodes[first + 2]
        a, b = only_link(row_of(matrix, u), v, w), only_link(row_of(matrix, v), u, w)
        c = only_link(row_of(matrix, w), u, v)
        if a and b and c and a[0] != b[0] and b[0] != c[0] and c[0] != a[0]:
            a[0], b[0], c[0] = v ^ w ^ a[0], u ^ w ^ b[0], u ^ v ^ c[0]
