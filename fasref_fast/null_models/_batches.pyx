"""The default trades, a batch of pairs at a time. Both functions need `has_vectors`.

Must agree with `fasref.textbook.hagemann.trade`, by `search_uset` and our `mask`.
A short trade takes less time than a few mispredicted branches. So a batch goes through each stage
together: find the common columns, draw the masks, deal. Pairs may trade in any order, and those
of like size go one after another.
"""

from libc.stdint cimport uint32_t

from fasref_fast.native._random cimport branch
from fasref_fast.native._runtime cimport prefetch, vectorised
from fasref_fast.null_models._bitsets cimport count_disjoint, deal_bits, deal_one_word
from fasref_fast.null_models._markers cimport (
    SHORT_ROW, deal_short_rows, marker_trade, put_common_first,
    short_rows_may_meet, without,
)
from fasref_fast.null_models._masks cimport BATCH, Masks, draw_mask, draw_masks
from fasref_fast.null_models._trade cimport Row, bits_of, row_of

cdef enum:
    # Pairs whose larger row has up to 8, 16 and 32 cells, and the long ones.
    SIZE_CLASSES = 4
    LONG = 3
    # The cells of a long row that are fetched ahead. Past those, the processor takes over.
    MOST_FETCHED = 512
    # The starts of so many rows stay in the cache by themselves.
    FEW_ROWS = 20_000

# The round's pair `number`, and its rows, as places in the matrix's cells.
cdef struct Pair:
    int number
    int large
    int large_size
    int small
    int small_size

cdef struct Batch:
    Pair pairs[SIZE_CLASSES][BATCH]
    int counts[SIZE_CLASSES]
    Pair* in_order[BATCH]
    int size


cdef inline Row large_row(Matrix* matrix, const Pair* pair) noexcept nogil:
    return Row(matrix.cells + pair.large, pair.large_size)


cdef inline Row small_row(Matrix* matrix, const Pair* pair) noexcept nogil:
    return Row(matrix.cells + pair.small, pair.small_size)


cdef inline void plan(
    Batch* batch, Matrix* matrix, const int* order, int first, int end
) noexcept nogil:
    """No branch here depends on the rows. Of two that are as large, the first is the larger."""
    cdef const int* starts = matrix.starts
    cdef int number, u, v, u_size, v_size, swap, size, kind
    cdef Pair* pair
    # A byte for each class, so that the counts stay in a register.
    cdef uint32_t counts = 0
    for number in range(first, end):
        u, v = starts[order[2 * number]], starts[order[2 * number + 1]]
        u_size, v_size = starts[order[2 * number] + 1] - u, starts[order[2 * number + 1] + 1] - v
        swap, size = (u ^ v) & -(u_size < v_size), max(u_size, v_size)
        kind = (size > 8) + (size > 16) + (size > SHORT_ROW)
        pair = batch.in_order[number - first] = &batch.pairs[kind][counts >> 8 * kind & 255]
        counts += 1 << 8 * kind
        pair.number, pair.large, pair.small = number, u ^ swap, v ^ swap
        pair.large_size, pair.small_size = size, u_size + v_size - size
    batch.size = end - first
    for kind in range(SIZE_CLASSES):
        batch.counts[kind] = counts >> 8 * kind & 255


cdef inline void fetch_short(Matrix* matrix, const Pair* pair) noexcept nogil:
    cdef const int* large = matrix.cells + pair.large
    cdef const int* small = matrix.cells + pair.small
    prefetch(large)
    prefetch(large + (pair.large_size >> 1))
    prefetch(large + ((pair.large_size - 1) | 7))
    prefetch(small)
    prefetch(small + (pair.small_size >> 1))
    prefetch(small + ((pair.small_size - 1) | 7))


cdef inline void fetch_long(Row row) noexcept nogil:
    cdef int place
    for place in range(0, min(row.size, <int>MOST_FETCHED), 16):
        prefetch(row.cells + place)


cdef inline void spare_partners(Matrix* matrix, Pair* pair, const int* order) noexcept nogil:
    """In a graph, an arc between the two traders stays. That may change which row is the larger."""
    cdef int u = order[2 * pair.number], v = order[2 * pair.number + 1]
    cdef Row large = without(row_of(matrix, u), v), small = without(row_of(matrix, v), u)
    if large.size < small.size:
        large, small = small, large
    pair.large, pair.large_size = large.cells - matrix.cells, large.size
    pair.small, pair.small_size = small.cells - matrix.cells, small.size


cdef inline int set_common_aside(
    Matrix* matrix, Batch* batch, Pair** listed, const int* order, Scratch* scratch
) noexcept nogil:
    """List the short pairs, each with only its disjoint columns left, and count them."""
    cdef Pair* meeting[BATCH + 1]
    cdef Pair* pair
    cdef int kind, place, common, u, v, swap, count = 0, meetings = 0
    cdef int for_large = -1, for_small = -1
    for kind in range(LONG):
        for place in range(batch.counts[kind]):
            pair = listed[count] = meeting[meetings] = &batch.pairs[kind][place]
            count += 1
            if matrix.nodes:
                u, v = order[2 * pair.number], order[2 * pair.number + 1]
                swap = (u ^ v) & -(matrix.starts[u] != pair.large)
                for_large, for_small = v ^ swap, u ^ swap
            meetings += short_rows_may_meet(
                matrix.cells + pair.large, pair.large_size, matrix.cells + pair.small,
                pair.small_size, for_large, for_small,
            )
    for place in range(meetings):
        pair = meeting[place]
        if matrix.nodes:
            spare_partners(matrix, pair, order)
        common = put_common_first(large_row(matrix, pair), small_row(matrix, pair), scratch[0])
        pair.large, pair.large_size = pair.large + common, pair.large_size - common
        pair.small, pair.small_size = pair.small + common, pair.small_size - common
    return count


cdef inline void trade_short_pairs(
    Matrix* matrix, Batch* batch, const int* order, uint64_t seed, Scratch* scratch,
    const Batch* coming,
) noexcept nogil:
    """Meanwhile, the rows of the coming batch are fetched."""
    cdef Pair* listed[BATCH]
    cdef Pair* pair
    cdef Masks masks
    cdef int place, count = set_common_aside(matrix, batch, listed, order, scratch)
    for place in range(count):
        pair = listed[place]
        masks.size[place] = pair.large_size + pair.small_size
        masks.count[place], masks.pair[place] = pair.small_size, pair.number
    draw_masks(&masks, count, seed)
    for place in range(count):
        if place < coming.size:
            fetch_short(matrix, coming.in_order[place])
        pair = listed[place]
        deal_short_rows(
            matrix.cells + pair.large, pair.large_size, matrix.cells + pair.small, pair.small_size,
            masks.mask[place],
        )
    for place in range(count, coming.size):
        fetch_short(matrix, coming.in_order[place])


cdef inline void trade_long_pairs(
    Matrix* matrix, Batch* batch, const int* order, uint64_t seed, Scratch* scratch
) noexcept nogil:
    cdef Pair* pair = batch.pairs[<int>LONG]
    cdef Pair* end = pair + batch.counts[<int>LONG]
    cdef uint64_t random
    while pair < end:
        if pair + 2 < end and pair[2].large_size > 48:
            fetch_long(large_row(matrix, pair + 2))
            fetch_long(small_row(matrix, pair + 2))
        if matrix.nodes:
            spare_partners(matrix, pair, order)
        random = branch(seed, pair.number + 1)
        marker_trade(large_row(matrix, pair), small_row(matrix, pair), scratch[0], &random)
        pair += 1


cdef inline int trade_in_batches(
    Matrix* shared, const int* order, int first, int end, uint64_t seed, Scratch* scratch
) noexcept nogil:
    """Each batch is planned a turn ahead, and the starts of its rows are fetched two ahead."""
    # A copy, which the compiler knows no cell to overwrite.
    cdef Matrix matrix = shared[0]
    cdef Batch batches[2]
    cdef Batch* batch = batches
    cdef Batch* coming = batches + 1
    cdef int place
    plan(coming, &matrix, order, first, min(first + BATCH, end))
    for place in range(coming.size):
        fetch_short(&matrix, coming.in_order[place])
    while coming.size:
        batch, coming = coming, batch
        first += batch.size
        plan(coming, &matrix, order, first, min(first + BATCH, end))
        if matrix.height > FEW_ROWS:
            for place in range(2 * (first + BATCH), 2 * min(first + 2 * BATCH, end)):
                prefetch(matrix.starts + order[place])
        trade_short_pairs(&matrix, batch, order, seed, scratch, coming)
        trade_long_pairs(&matrix, batch, order, seed, scratch)
    return 0


cdef void trade_lists(
    Matrix* matrix, const int* order, int first, int end, uint64_t seed, Scratch* scratch
) noexcept nogil:
    vectorised(trade_in_batches, matrix, order, first, end, seed, scratch)


cdef inline int trade_bit_sets(
    Matrix* matrix, const int* order, int first, int end, uint64_t seed, Scratch* scratch
) noexcept nogil:
    """A pair whose mask is longer than a word trades at once, and the others together."""
    cdef int number, place, shorts, u, v, swap, size, count, words = matrix.words
    cdef uint64_t random
    cdef uint64_t* large[BATCH]
    cdef uint64_t* small[BATCH]
    cdef Masks masks
    while first < end:
        shorts = 0
        for number in range(first, min(first + BATCH, end)):
            u, v = order[2 * number], order[2 * number + 1]
            swap = (u ^ v) & -(row_of(matrix, u).size < row_of(matrix, v).size)
            large[shorts], small[shorts] = bits_of(matrix, u ^ swap), bits_of(matrix, v ^ swap)
            count_disjoint(large[shorts], small[shorts], words, &size, &count)
            if size <= 64:
                masks.size[shorts], masks.count[shorts], masks.pair[shorts] = size, count, number
                shorts += count > 0
            elif count:
                random = branch(seed, number + 1)
                draw_mask(scratch.mask, size, count, &random)
                deal_bits(large[shorts], small[shorts], words, scratch.mask)
        draw_masks(&masks, shorts, seed)
        for place in range(shorts):
            deal_one_word(large[place], small[place], words, masks.mask[place])
        first += BATCH
    return 0


cdef void trade_few_words(
    Matrix* matrix, const int* order, int first, int end, uint64_t seed, Scratch* scratch
) noexcept nogil:
    vectorised(trade_bit_sets, matrix, order, first, end, seed, scratch)
