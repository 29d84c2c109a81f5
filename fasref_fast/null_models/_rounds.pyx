"""The steps of a round of global trades, on one thread.

Must agree with `fasref.textbook.hagemann.global_trade` and `fasref.null_models._graph_trades`.
"""

from libc.string cimport memcpy

from fasref_fast.native._random cimport below, branch
from fasref_fast.native._runtime cimport (
    ints_of, lowest_bit, prefetch, vectorised, vectorised_or_raise,
)
from fasref_fast.null_models._batches cimport trade_few_words, trade_lists
from fasref_fast.null_models._bitsets cimport bitset_trade, deposit_is_fast
from fasref_fast.null_models._markers cimport marker_trade, node_trade
from fasref_fast.null_models._masks cimport has_vectors
from fasref_fast.null_models._sorting cimport MOST_TO_RANK, sort_by_digits, sort_by_ranks
from fasref_fast.null_models._trade cimport FILTER_SIZE, Method, Row, Search, bits_of, row_of
from fasref_fast.null_models._variants cimport variant_trade

cdef enum:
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
        height, (rows.column_count + 63) // 64, int(rows.column_count).bit_length(),
        ints_of(rows.starts), cells, NULL, method_of(variant), 0 if is_graph else height, nodes,
    )
    for row in range(height if is_graph else 0):
        nodes[matrix.traders] = row
        matrix.traders += row_of(&matrix, row).size > 0
    if matrix.method.search == Search.BITSET:
        matrix.bits = <uint64_t*>arena.zeros(<Py_ssize_t>height * matrix.words, 8)
    return matrix


cdef Scratch new_scratch(Arena arena, rows) except *:
    # Vector code reads and writes a little past the end of a list.
    cdef Py_ssize_t cells = min(2 * int(rows.row_sums().max(initial=0)), rows.column_count) + 64
    cdef Py_ssize_t words = (rows.column_count + 63) // 64
    # A mask is read one word past its end. Behind it, `deal_in_lanes` keeps two lists of words,
    # which it goes through eight at a time.
    cdef Py_ssize_t mask_words = words + 2, list_words = words + 7
    return Scratch(
        common=arena.ints(cells),
        disjoint=arena.ints(cells),
        spare=arena.ints(cells),
        marked=arena.flags(rows.column_count),
        filter=arena.flags(FILTER_SIZE + 1),
        mask=<uint64_t*>arena.zeros(mask_words + 2 * list_words, sizeof(uint64_t)),
        is_wide=rows.column_count > WIDE,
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
        trade_few_words(matrix, order, first, end, seed, scratch)
    elif matrix.method.search == Search.MARKER and has_vectors():
        trade_lists(matrix, order, first, end, seed, scratch)
    else:
        vectorised_or_raise(trade_one_by_one, matrix, order, first, end, seed, scratch)
    return 0


cdef inline int trade_one_by_one(
    Matrix* matrix, const int* order, int first, int end, uint64_t seed, Scratch* scratch
) except -1 nogil:
    cdef int pair
    cdef uint64_t random
    for pair in range(first, end):
        if pair + 2 * AHEAD < end and not matrix.bits:
            fetch_ahead(matrix, order + 2 * pair)
            fetch_ahead(matrix, order + 2 * pair + 1)
        random = branch(seed, pair + 1)
        trade_rows(matrix, order[2 * pair], order[2 * pair + 1], scratch, &random)
    return 0


cdef inline void fetch_ahead(Matrix* matrix, const int* rows) noexcept nogil:
    cdef Row row = row_of(matrix, rows[2 * AHEAD])
    prefetch(matrix.starts + rows[4 * AHEAD])
    prefetch(row.cells)
    prefetch(row.cells + 15)
    prefetch(row.cells + min(row.size, 31))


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


cdef void finish_row(Matrix* matrix, int number, Scratch* scratch) noexcept nogil:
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
    elif row.size <= MOST_TO_RANK:
        vectorised(sort_by_ranks, row)
    elif not matrix.method.sorted_rows:
        sort_by_digits(row, matrix.column_bits, scratch.spare)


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
