"""Rounds on an undirected graph. Each edge waits in the row of the end that trades next.

Must agree with `fasref.null_models._graph_trades.graph_trades`.
A trade sends edges to nodes that trade later in the round, so a round runs on one thread. Writing
each into its row would miss the cache. So edges are gathered by blocks of turns, and sorted into
rows only when their block has come.
"""

from fasref_fast._random cimport branch
from fasref_fast._runtime cimport prefetch
from fasref_fast.randomization._defaults cimport node_trade
from fasref_fast.randomization._rounds cimport row_of, shuffle

cdef enum:
    # Empirical: the rows of so many turns stay in the cache.
    MOST_BLOCK_BITS = 10


cdef Post new_post(Arena arena, rows) except *:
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
    cdef Letter* free = post.next_mail
    cdef int place, node, bits = post.block_bits
    shuffle(matrix, post.next_order, seed)
    for place in range(matrix.traders):
        if place >> bits << bits == place:
            post.bags[post.blocks + (place >> bits)] = Bag(free, free)
        node = post.next_order[place]
        post.next_turn[node] = (post.blocks << bits) + place
        free += row_of(matrix, node).size


cdef void enter_next_round(Matrix* matrix, Post* post) noexcept nogil:
    cdef int index
    post.order, post.next_order = post.next_order, post.order
    post.mail, post.next_mail = post.next_mail, post.mail
    for index in range(post.blocks):
        post.bags[index] = post.bags[post.blocks + index]
    for index in range(matrix.height):
        post.turn[index] = post.next_turn[index] - (post.blocks << post.block_bits)


cdef inline void send(Bag* bags, int bits, int turn, int other) noexcept nogil:
    cdef Bag* bag = bags + (turn >> bits)
    cdef Letter* end = bag.end
    bag.end = end + 1
    end[0] = <Letter>other << bits | turn & ((1 << bits) - 1)
    prefetch(end + 16)


cdef void begin_rounds(Matrix* matrix, Post* post, uint64_t first_seed) noexcept nogil:
    cdef int node, cell
    plan_next_round(matrix, post, first_seed)
    enter_next_round(matrix, post)
    for node in range(matrix.height):
        for cell in range(matrix.starts[node], matrix.starts[node + 1]):
            if post.turn[node] < post.turn[matrix.cells[cell]]:
                send(post.bags, post.block_bits, post.turn[node], matrix.cells[cell])


cdef inline void send_row(Post* post, int node, Row row, int* turns) noexcept nogil:
    """All turns are looked up first, so that their cache misses overlap."""
    cdef Bag* bags = post.bags
    cdef int place, turn, other, own = post.turn[node], bits = post.block_bits
    for place in range(row.size):
        other = row.cells[place]
        turn = post.turn[other]
        turns[place], row.cells[place] = min(own, turn), other ^ (other ^ node) & (turn - own) >> 31
    for place in range(row.size):
        send(bags, bits, turns[place], row.cells[place])


cdef vectorised undirected_round(
    Matrix* matrix, Post* post, uint64_t seed, uint64_t next_seed, Scratch* scratch
) noexcept nogil:
    """Until `end_rounds`, the matrix's cells only serve as room for a block's rows."""
    cdef int block, first, place, side, size, end, count = matrix.traders
    cdef int bits = post.block_bits, last = (1 << bits) - 1
    cdef const int* nodes
    cdef int* free
    cdef Row* row
    cdef Letter* letter
    cdef Bag* bag
    cdef uint64_t random
    plan_next_round(matrix, post, next_seed)
    for block in range((count + last) >> bits):
        first = block << bits
        end, free, bag = min(first + last + 1, count), matrix.cells, post.bags + block
        for place in range(first, end):
            post.rows[place - first] = Row(free, 0)
            free += row_of(matrix, post.order[place]).size
        letter = bag.first
        for place in range(first, end, 2):
            while letter < bag.end:
                row = post.rows + (letter[0] & last)
                row.cells[row.size], row.size = letter[0] >> bits, row.size + 1
                letter += 1
            nodes, size, row = post.order + place, min(2, end - place), post.rows + place - first
            for side in range(size):
                prefetch(post.next_turn + nodes[side])
            if size == 2:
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
