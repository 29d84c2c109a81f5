"""Rounds of global trades on an undirected graph.

Must agree with `fasref.null_models._graph_trades.graph_trades`.

An edge belongs to two rows, so a trade changes the rows of the traders' neighbours too. To spare
those updates, we keep each edge once: with the end whose turn to trade comes first. When a node's
turn comes, all its edges have thus arrived at it. After the trade it sends each edge on to
whichever end now trades first, in this round or the next. A trade depends on those before it, so a
round runs on one thread.

Writing an edge straight into the receiver's row would miss the cache nearly every time. So turns
are grouped into blocks, and each block has one `Bag`, to which its edges are appended as `Letter`s.
Only when a block begins do we sort its bag into rows, which then all fit into the cache. `Post`
holds the bags of this round and the next. Turns count on from this round into the next, so that
the earlier of two turns is just the smaller number.
"""

from fasref_fast.native._random cimport branch
from fasref_fast.native._runtime cimport prefetch, vectorised
from fasref_fast.null_models._markers cimport (
    SHORT_ROW, deal_short_rows, node_trade, short_rows_may_meet,
)
from fasref_fast.null_models._masks cimport BATCH, Masks, draw_masks, has_vectors
from fasref_fast.null_models._rounds cimport shuffle
from fasref_fast.null_models._trade cimport row_of

cdef enum:
    # A block has up to 2 to this power of turns. The rows of a larger one outgrow the cache, and
    # smaller ones make more bags, whose ends then do.
    MOST_BLOCK_BITS = 10


cdef Post new_post(Arena arena, rows) except *:
    # A letter's 32 bits must hold a node and a place in a block.
    cdef int n = rows.shape[0], bits = min(MOST_BLOCK_BITS, 32 - int(n).bit_length())
    cdef int blocks = (n >> bits) + 1
    return Post(
        bits, blocks, <Bag*>arena.zeros(2 * blocks, sizeof(Bag)),
        <Letter*>arena.zeros(len(rows.cells), sizeof(Letter)),
        <Letter*>arena.zeros(len(rows.cells), sizeof(Letter)),
        arena.ints(n), arena.ints(n), arena.ints(n), arena.ints(n),
        <Row*>arena.zeros(1 << bits, sizeof(Row)),
    )


cdef void plan_next_round(Matrix* matrix, Post* post, uint64_t seed) noexcept nogil:
    """Draw the next round's turns, and give each bag room for all the edges of its nodes."""
    cdef Letter* free = post.next_mail
    cdef int place, node, bits = post.block_bits
    shuffle(matrix, post.next_order, seed)
    for place in range(matrix.traders):
        if place % (1 << bits) == 0:
            post.bags[post.blocks + (place >> bits)] = Bag(free, free)
        node = post.next_order[place]
        post.next_turn[node] = (post.blocks << bits) + place
        free += row_of(matrix, node).size


cdef void enter_next_round(Matrix* matrix, Post* post) noexcept nogil:
    """Make the planned round the current one, whose turns count from 0."""
    cdef int index
    post.order, post.next_order = post.next_order, post.order
    post.mail, post.next_mail = post.next_mail, post.mail
    for index in range(post.blocks):
        post.bags[index] = post.bags[post.blocks + index]
    for index in range(matrix.height):
        post.turn[index] = post.next_turn[index] - (post.blocks << post.block_bits)


cdef inline void send(Bag* bags, int bits, int turn, int other) noexcept nogil:
    """Send the edge between `other` and the node that has this turn."""
    cdef Bag* bag = bags + (turn >> bits)
    cdef Letter* end = bag.end
    bag.end = end + 1
    end[0] = <Letter>other << bits | turn & ((1 << bits) - 1)
    prefetch(end + 16)


cdef void begin_rounds(Matrix* matrix, Post* post, uint64_t first_seed) noexcept nogil:
    """The matrix lists each edge at both ends. Send it once, to the end that trades first."""
    cdef int node, cell
    plan_next_round(matrix, post, first_seed)
    enter_next_round(matrix, post)
    for node in range(matrix.height):
        for cell in range(matrix.starts[node], matrix.starts[node + 1]):
            if post.turn[node] < post.turn[matrix.cells[cell]]:
                send(post.bags, post.block_bits, post.turn[node], matrix.cells[cell])


cdef inline void send_row(Post* post, int node, Row row, int* turns) noexcept nogil:
    """Send each edge of a node that has just traded to the end whose next turn comes first.

    All turns are looked up in a loop of their own, so that their cache misses overlap.
    """
    cdef Bag* bags = post.bags
    cdef int place, turn, other, own = post.turn[node], bits = post.block_bits
    for place in range(row.size):
        other = row.cells[place]
        turn = post.turn[other]
        turns[place] = min(own, turn)
        # The letter names the end that does not get it: `node if turn < own else other`, written
        # with the difference's sign as a mask, since a branch would be mispredicted.
        row.cells[place] = other ^ ((other ^ node) & ((turn - own) >> 31))
    for place in range(row.size):
        send(bags, bits, turns[place], row.cells[place])


cdef inline void draw_ahead(
    Matrix* matrix, const int* order, int place, uint64_t seed, Masks* masks
) noexcept nogil:
    """The masks of the next trades depend only on the degrees, unless the rows share a node."""
    cdef int pair, pairs = min(BATCH, (matrix.traders - place) // 2)
    cdef const int* nodes = order + place
    cdef int first, second
    for pair in range(pairs):
        first = row_of(matrix, nodes[2 * pair]).size
        second = row_of(matrix, nodes[2 * pair + 1]).size
        if max(first, second) > SHORT_ROW:
            first = second = 0
        masks.size[pair], masks.count[pair] = first + second, min(first, second)
        masks.pair[pair] = place // 2 + pair
    draw_masks(masks, pairs, seed)


cdef inline bint short_trade(const Row* rows, const int* nodes, uint64_t mask) noexcept nogil:
    """Trade by the mask that was drawn ahead, or return False if it does not suit these rows."""
    cdef bint swap = rows[0].size < rows[1].size
    cdef Row large = rows[swap], small = rows[not swap]
    if large.size > SHORT_ROW or short_rows_may_meet(
        large.cells, large.size, small.cells, small.size, nodes[not swap], nodes[swap]
    ):
        return False
    deal_short_rows(large.cells, large.size, small.cells, small.size, mask)
    return True


cdef int undirected_round(
    Matrix* matrix, Post* post, uint64_t seed, uint64_t next_seed, Scratch* scratch
) noexcept nogil:
    return vectorised(trade_in_turns, matrix, post, seed, next_seed, scratch)


cdef inline int trade_in_turns(
    Matrix* matrix, Post* post, uint64_t seed, uint64_t next_seed, Scratch* scratch
) noexcept nogil:
    """Until `end_rounds`, the matrix's cells only serve as room for a block's rows."""
    cdef int block, first, place, cell, side, size, end, count = matrix.traders
    cdef int bits = post.block_bits, last = (1 << bits) - 1
    cdef const int* nodes
    cdef int* free
    cdef Row* row
    cdef Letter* letter
    cdef Bag* bag
    cdef uint64_t random
    cdef Masks masks
    cdef bint draws_ahead = scratch.is_wide and has_vectors()
    plan_next_round(matrix, post, next_seed)
    for block in range((count + last) >> bits):
        first = block << bits
        end, free, bag = min(first + last + 1, count), matrix.cells, post.bags + block
        # Trades keep the degrees, so we know how much room each row of the block needs.
        for place in range(first, end):
            post.rows[place - first] = Row(free, 0)
            free += row_of(matrix, post.order[place]).size
        letter = bag.first
        for place in range(first, end, 2):
            if draws_ahead and place % (2 * BATCH) == 0:
                draw_ahead(matrix, post.order, place, seed, &masks)
            # Earlier trades of this block may have added letters to its own bag.
            while letter < bag.end:
                row = post.rows + (letter[0] & last)
                row.cells[row.size], row.size = letter[0] >> bits, row.size + 1
                letter += 1
            # Of an odd number of nodes, the last has no partner and only passes its edges on.
            nodes, size, row = post.order + place, min(2, end - place), post.rows + place - first
            for side in range(size):
                prefetch(post.next_turn + nodes[side])
            # The neighbours' turns arrive in the cache during the trade.
            for cell in range(row[0].size + (row[1].size if size == 2 else 0)):
                prefetch(post.turn + row.cells[cell])
            if size == 2 and not (
                draws_ahead and short_trade(row, nodes, masks.mask[place // 2 % BATCH])
            ):
                random = branch(seed, place // 2 + 1)
                node_trade(row[0], row[1], nodes[0], nodes[1], scratch[0], &random)
            for side in range(size):
                post.turn[nodes[side]] = post.next_turn[nodes[side]]
            for side in range(size):
                send_row(post, nodes[side], row[side], scratch.disjoint)
    enter_next_round(matrix, post)
    return 0


cdef void end_rounds(Matrix* matrix, Post* post) noexcept nogil:
    """List each edge in the rows of both its ends."""
    # `next_turn` is no longer needed, and now holds where each row's next cell goes.
    cdef int* ends = post.next_turn
    cdef int block, node, other, bits = post.block_bits, last = (1 << bits) - 1
    cdef Letter* letter
    for node in range(matrix.height):
        ends[node] = matrix.starts[node]
    for block in range((matrix.traders + last) >> bits):
        letter = post.bags[block].first
        while letter < post.bags[block].end:
            node, other = post.order[block << bits | letter[0] & last], letter[0] >> bits
            matrix.cells[ends[node]], matrix.cells[ends[other]] = other, node
            ends[node] += 1
            ends[other] += 1
            letter += 1
