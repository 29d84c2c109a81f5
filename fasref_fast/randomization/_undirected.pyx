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
    BLOCK_BITS = 10
    BLOCK = 1 << BLOCK_BITS


cdef Post new_post(Arena arena, rows) except *:
    cdef int n = rows.shape[0], blocks = n // BLOCK + 1
    return Post(
        blocks, <Bag*>arena.zeros(2 * blocks, sizeof(Bag)),
        <Letter*>arena.zeros(len(rows.cells), sizeof(Letter)),
        <Letter*>arena.zeros(len(rows.cells), sizeof(Letter)),
        arena.ints(n), arena.ints(n), arena.ints(n), arena.ints(n),
        <Row*>arena.zeros(BLOCK, sizeof(Row)),
    )


cdef void plan_next_round(Matrix* matrix, Post* post, uint64_t seed) noexcept nogil:
    cdef Letter* free = post.next_mail
    cdef int place, node
    shuffle(matrix, post.next_order, seed)
    for place in range(matrix.traders):
        if place % BLOCK == 0:
            post.bags[post.blocks + place // BLOCK] = Bag(free, free)
        node = post.next_order[place]
        post.next_turn[node] = post.blocks * BLOCK + place
        free += row_of(matrix, node).size


cdef void enter_next_round(Matrix* matrix, Post* post) noexcept nogil:
    cdef int index
    post.order, post.next_order = post.next_order, post.order
    post.mail, post.next_mail = post.next_mail, post.mail
    for index in range(post.blocks):
        post.bags[index] = post.bags[post.blocks + index]
    for index in range(matrix.height):
        post.turn[index] = post.next_turn[index] - post.blocks * BLOCK


cdef inline void send(Bag* bags, int turn, int other) noexcept nogil:
    cdef Bag* bag = bags + (turn >> BLOCK_BITS)
    bag.end[0] = Letter(turn, other)
    bag.end += 1
    prefetch(bag.end + 8)


cdef void begin_rounds(Matrix* matrix, Post* post, uint64_t first_seed) noexcept nogil:
    cdef int node, cell
    plan_next_round(matrix, post, first_seed)
    enter_next_round(matrix, post)
    for node in range(matrix.height):
        for cell in range(matrix.starts[node], matrix.starts[node + 1]):
            if post.turn[node] < post.turn[matrix.cells[cell]]:
                send(post.bags, post.turn[node], matrix.cells[cell])


cdef inline void send_row(Post* post, int node, Row row) noexcept nogil:
    cdef const int* turns = post.turn
    cdef Bag* bags = post.bags
    cdef int place, other, own = turns[node]
    for place in range(row.size):
        other = row.cells[place]
        send(bags, min(own, turns[other]), other ^ (other ^ node) & (turns[other] - own) >> 31)


cdef vectorised undirected_round(
    Matrix* matrix, Post* post, uint64_t seed, uint64_t next_seed, Scratch* scratch
) noexcept nogil:
    """Until `end_rounds`, the matrix's cells only serve as room for a block's rows."""
    cdef int block, first, place, side, size, end, count = matrix.traders
    cdef const int* nodes
    cdef int* free
    cdef Row* row
    cdef Letter* letter
    cdef Bag* bag
    cdef uint64_t random
    plan_next_round(matrix, post, next_seed)
    for block in range((count + BLOCK - 1) // BLOCK):
        first = block * BLOCK
        end, free, bag = min(first + BLOCK, count), matrix.cells, post.bags + block
        for place in range(first, end):
            post.rows[place - first] = Row(free, 0)
            free += row_of(matrix, post.order[place]).size
        letter = bag.first
        for place in range(first, end, 2):
            while letter < bag.end:
                row = post.rows + (letter.turn & (BLOCK - 1))
                row.cells[row.size] = letter.other
                row.size, letter = row.size + 1, letter + 1
            nodes, size, row = post.order + place, min(2, end - place), post.rows + place - first
            for side in range(size):
                prefetch(post.next_turn + nodes[side])
            if size == 2:
                random = branch(seed, place // 2 + 1)
                node_trade(row[0], row[1], nodes[0], nodes[1], scratch[0], &random)
            for side in range(size):
                post.turn[nodes[side]] = post.next_turn[nodes[side]]
            for side in range(size):
                send_row(post, nodes[side], row[side])
    enter_next_round(matrix, post)
    return 0


cdef void end_rounds(Matrix* matrix, Post* post) noexcept nogil:
    """List each edge in the rows of both its ends."""
    cdef int* ends = post.next_turn
    cdef int block, node
    cdef Letter* letter
    for node in range(matrix.height):
        ends[node] = matrix.starts[node]
    for block in range((matrix.traders + BLOCK - 1) // BLOCK):
        letter = post.bags[block].first
        while letter < post.bags[block].end:
            node = post.order[block * BLOCK + (letter.turn & (BLOCK - 1))]
            matrix.cells[ends[node]], matrix.cells[ends[letter.other]] = letter.other, node
            ends[node] += 1
            ends[letter.other] += 1
            letter += 1
