"""PageRank on an undirected graph, by conjugate gradients.

With the weights A and the out-weights D, the scores are D·x, where (D − damping · A)·x is what the
jumps bring. That matrix is symmetric and positive definite, so conjugate gradients need about the
root of the steps of power iteration. The residual is what such a step would change.

`scaled` is the residual over the out-weight, and the direction is what the spreader sends. Each
block leaves two sums: the residual's L1 norm, and its product with `scaled`.

This only finds a start. The power iteration that follows decides whether it is good enough.
"""

from cython.parallel cimport prange
from libc.math cimport INFINITY, fabs

from fasref_fast.native._runtime cimport tick, vectorised
from fasref_fast.centrality._spreading cimport BLOCK, sum_of_products


cdef struct Descent:
    double* scores
    double* scaled
    double* direction
    const double* out_weight
    const double* per_weight
    double damping


cdef inline Descent from_node(Descent whole, int first) noexcept nogil:
    return Descent(
        whole.scores + first, whole.scaled + first, whole.direction + first,
        whole.out_weight + first, whole.per_weight + first, whole.damping,
    )


cdef inline int add_up(Descent part, int size, double* sums) noexcept nogil:
    cdef double lengths[BLOCK]
    cdef double residuals[BLOCK]
    cdef int node
    for node in range(size):
        lengths[node] = fabs(part.scaled[node])
        residuals[node] = lengths[node] * part.out_weight[node]
    sums[0] = sum_of_products(lengths, part.out_weight, size)
    sums[1] = sum_of_products(lengths, residuals, size)
    return 0


cdef void begin_block(
    Spreader spreader, int block, Descent whole, const double* teleport, double jumping
) noexcept nogil:
    cdef double got[BLOCK]
    cdef Descent part = from_node(whole, block * BLOCK)
    cdef int node, size = spreader.collect(block, got)
    cdef double jumped
    for node in range(size):
        jumped = jumping * teleport[block * BLOCK + node]
        if not part.out_weight[node]:
            part.scores[node] = jumped
        part.scaled[node] = jumped + part.damping * got[node] - part.scores[node]
        part.scaled[node] *= part.per_weight[node]
    add_up(part, size, spreader.block_sums + 2 * block)


cdef inline int move(
    Descent part, int size, const double* got, double step, double* sums
) noexcept nogil:
    cdef int node
    for node in range(size):
        part.scores[node] += step * part.direction[node] * part.out_weight[node]
    for node in range(size):
        part.scaled[node] -= step * (
            part.direction[node] - part.damping * got[node] * part.per_weight[node]
        )
    return add_up(part, size, sums)


cdef void move_block(Spreader spreader, int block, Descent whole, double step) noexcept nogil:
    cdef double got[BLOCK]
    cdef int size = spreader.collect(block, got)
    cdef double* sums = spreader.block_sums + 2 * block
    vectorised(move, from_node(whole, block * BLOCK), size, got, step, sums)


cdef void turn_block(Descent whole, int n, int block, double carry) noexcept nogil:
    cdef int node
    for node in range(block * BLOCK, min((block + 1) * BLOCK, n)):
        whole.direction[node] = whole.scaled[node] + carry * whole.direction[node]


cdef int improve_scores(
    Spreader spreader, double* scores, const double* teleport, double damping, double enough,
    Ticker ticker,
) except -1 nogil:
    """Go on until a step of power iteration should change less than `enough`.

    It leaves half of the ticker's steps to those. The scores may end a little below 0.
    """
    cdef double* scaled = spreader.arena.doubles(spreader.arcs.n)
    cdef Descent descent = Descent(
        scores, scaled, spreader.sent, spreader.out_weight, spreader.per_weight, damping
    )
    cdef int node, block, n = spreader.arcs.n
    cdef double isolated = 0
    for node in range(n):
        spreader.sent[node] = scores[node] * spreader.per_weight[node]
        isolated += 0 if spreader.out_weight[node] else teleport[node]
    # The only dead ends are isolated nodes. They hold just what jumps to them, so the share of all
    # surfers that jump is known.
    cdef double jumping = (1 - damping) / (1 - damping * isolated)
    spreader.choose_threads()
    spreader.spread(False)
    for block in prange(spreader.blocks, num_threads=spreader.threads, schedule="static"):
        begin_block(spreader, block, descent, teleport, jumping)
    # `along` is p·D·p for the direction p, and `curvature` is p·(D − damping · A)·p.
    cdef double curvature, along = 0, carry = 0, product = spreader.total(1)
    while spreader.total(0) > enough and ticker.done < ticker.total // 2:
        spreader.choose_threads()
        # The residual is orthogonal to the last direction, so there is no mixed term.
        along = product + carry * carry * along
        for block in prange(spreader.blocks, num_threads=spreader.threads, schedule="static"):
            turn_block(descent, n, block, carry)
        curvature = along - damping * spreader.spread(True)
        if not curvature > 0:
            curvature, enough = INFINITY, INFINITY  # Rounding has taken over: move by 0, and end.
        for block in prange(spreader.blocks, num_threads=spreader.threads, schedule="static"):
            move_block(spreader, block, descent, product / curvature)
        carry, product = spreader.total(1) / product, spreader.total(1)
        ticker.done += 1
        tick(ticker, <Py_ssize_t>n + spreader.arcs.m)
    return 0
