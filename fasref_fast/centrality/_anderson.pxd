# Anderson acceleration: go on from that mix of the last few sweeps' results whose changes, mixed
# alike, come nearest to cancelling (Walker and Ni, "Anderson Acceleration for Fixed-Point
# Iterations").

cdef enum:
    # How many sweeps are remembered, the last one among them.
    MEMORY = 3

# `of[i][j]` is the dot product of the changes that are remembered in the places i and j.
cdef struct Products:
    double of[MEMORY][MEMORY]


cdef inline bint find_mix(const Products* products, int count, double* mix) noexcept nogil:
    """Weights for the first `count` places that add up to 1, or False where rounding rules.

    They solve `products` · mix = (1, ..., 1), up to a factor.
    """
    cdef Products left = products[0]
    cdef int row, column, pivot
    cdef double factor, total = 0
    for row in range(count):
        # Changes are often nearly parallel. A heavier diagonal keeps the weights moderate.
        left.of[row][row] *= 1 + 1e-10
        mix[row] = 1
    for pivot in range(count):
        if not left.of[pivot][pivot] > 1e-280:
            return False
        for row in range(pivot + 1, count):
            factor = left.of[row][pivot] / left.of[pivot][pivot]
            mix[row] -= factor * mix[pivot]
            for column in range(pivot, count):
                left.of[row][column] -= factor * left.of[pivot][column]
    for row in reversed(range(count)):
        for column in range(row + 1, count):
            mix[row] -= left.of[row][column] * mix[column]
        mix[row] /= left.of[row][row]
        total += mix[row]
    if not 0 < total < 1e300:
        return False
    for row in range(count):
        mix[row] /= total
    return True
