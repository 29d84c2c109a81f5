from libc.stdint cimport uint32_t, uint64_t

from fasref_fast.native._runtime cimport Arena
from fasref_fast.null_models._trade cimport Matrix, Row, Scratch

# An edge on its way to a trader: the trader's place in its block in the low `block_bits`, and
# the other end above them.
ctypedef uint32_t Letter

# The letters for one block of turns.
cdef struct Bag:
    Letter* first
    Letter* end

# This round has the first `blocks` bags, and the next round as many behind them.
cdef struct Post:
    int block_bits
    int blocks
    Bag* bags
    Letter* mail
    Letter* next_mail
    int* order
    int* next_order
    # By node: its next turn, and the one in the next round.
    int* turn
    int* next_turn
    # The rows of the current block, by turn.
    Row* rows


cdef Post new_post(Arena arena, rows) except *
cdef void begin_rounds(Matrix* matrix, Post* post, uint64_t first_seed) noexcept nogil
cdef int undirected_round(
    Matrix* matrix, Post* post, uint64_t seed, uint64_t next_seed, Scratch* scratch
) noexcept nogil
cdef void end_rounds(Matrix* matrix, Post* post) noexcept nogil
