"""The built-in statistics of one sample.

Must agree with `fasref.null_models._statistics`, which follows the definitions. Here, what is
linear in the overlaps comes from the margins. The squared overlaps of the rows add up to those of
the columns, diagonals included, so either side will do.
"""

from libc.string cimport memcpy, memset

import numpy as np

from fasref_fast.native._runtime cimport ints_of, popcount, vectorised

# What a path through a shared column costs, against one word of two bitsets.
PATH_COST = 4


cdef int* copy_of(Arena arena, values) except NULL:
    values = np.ascontiguousarray(values, dtype=np.int32)
    cdef int* copy = arena.ints(len(values))
    if len(values):
        memcpy(copy, ints_of(values), len(values) * sizeof(int))
    return copy


cdef Meter new_meter(
    Arena arena, rows, Statistic statistic, bint by_columns, int* cells
) except *:
    cdef Meter meter
    memset(&meter, 0, sizeof(Meter))
    sums, longest = (rows.row_sums().astype(np.int64), rows.column_sums()), max(rows.shape) + 1
    meter.statistic, meter.wanted, meter.work = statistic, by_columns, 4 * len(rows.cells) + longest
    for side, line in enumerate(sums):
        meter.sides[side].count = len(line)
        meter.sides[side].starts = copy_of(arena, np.append(0, line.cumsum()))
        if statistic == NODF:
            meter.sides[side].by_sum = copy_of(arena, np.argsort(-line))
    meter.sides[0].cells, meter.sides[1].cells = cells, arena.ints(len(rows.cells))
    meter.shared, meter.touched = arena.ints(longest), arena.ints(longest)
    meter.cursor = arena.ints(longest)
    if statistic == TRANSITIVITY:
        meter.work += int(sums[0] @ sums[1])
    if statistic not in (C_SCORE, MEAN_SQUARED_COOCCURRENCE, COOCCURRENCE):
        return meter
    ways = []
    for side in [by_columns] if statistic == COOCCURRENCE else [0, 1]:
        words = (rows.shape[1 - side] + 127) // 128 * 2
        ways.append((rows.shape[side] ** 2 * (words + 1), side, words))
        ways.append((PATH_COST * int(sums[1 - side] @ sums[1 - side]), side, 0))
    cost, meter.compared, meter.words = min(ways)
    meter.work += cost // 2
    # An empty line at the end lets `squared_overlaps` take the lines in twos.
    meter.bits = <uint64_t*>arena.zeros((rows.shape[meter.compared] + 1) * meter.words, 8)
    return meter


cdef inline int size_of(Lines side, int line) noexcept nogil:
    return side.starts[line + 1] - side.starts[line]


cdef void list_columns(Meter* meter) noexcept nogil:
    cdef Lines rows = meter.sides[0], columns = meter.sides[1]
    cdef int row, cell
    memcpy(meter.cursor, columns.starts, columns.count * sizeof(int))
    for row in range(rows.count):
        for cell in range(rows.starts[row], rows.starts[row + 1]):
            columns.cells[meter.cursor[rows.cells[cell]]] = row
            meter.cursor[rows.cells[cell]] += 1


cdef void prepare_overlaps(Meter* meter) noexcept nogil:
    cdef Lines rows = meter.sides[0], other = meter.sides[1 - meter.compared]
    cdef Py_ssize_t row, cell, line, bit
    if not meter.words:
        list_columns(meter)
        memcpy(meter.cursor, other.starts, other.count * sizeof(int))
        return
    memset(meter.bits, 0, <size_t>meter.sides[meter.compared].count * meter.words * 8)
    for row in range(rows.count):
        for cell in range(rows.starts[row], rows.starts[row + 1]):
            line = rows.cells[cell] if meter.compared else row
            bit = row if meter.compared else rows.cells[cell]
            meter.bits[line * meter.words + (bit >> 6)] |= 1ULL << (bit & 63)


cdef inline int overlaps(Meter* meter, int line) noexcept nogil:
    """Fill `shared` for the later lines, and list in `touched` those that may share any.

    Lines must come in ascending order, so that `cursor` stands on this one in each crossing line.
    """
    cdef Lines side = meter.sides[meter.compared], other = meter.sides[1 - meter.compared]
    cdef int* shared = meter.shared
    cdef int* touched = meter.touched
    cdef Py_ssize_t later, cell, place, crossing, count = 0, words = meter.words
    cdef const uint64_t* own = meter.bits + line * words
    cdef const uint64_t* theirs
    cdef int total
    if words:
        for later in range(line + 1, side.count):
            total, theirs = 0, own + (later - line) * words
            for place in range(0, words, 2):
                total += popcount(own[place] & theirs[place])
                total += popcount(own[place + 1] & theirs[place + 1])
            shared[later], touched[later - line - 1] = total, later
        return side.count - line - 1
    for cell in range(side.starts[line], side.starts[line + 1]):
        crossing = side.cells[cell]
        meter.cursor[crossing] += 1
        for place in range(meter.cursor[crossing], other.starts[crossing + 1]):
            later = touched[count] = other.cells[place]
            count += shared[later] == 0
            shared[later] += 1
    return count


cdef inline int64_t squared_overlaps(Meter* meter, int line) noexcept nogil:
    """With the later lines, from bitsets. Nothing is stored, and two pairs share each load."""
    cdef Py_ssize_t place, words = meter.words
    cdef const uint64_t* own = meter.bits + line * words
    cdef const uint64_t* end = meter.bits + meter.sides[meter.compared].count * words
    cdef const uint64_t* theirs = own + words
    cdef int64_t first, second, total = 0
    while theirs < end:
        first = second = 0
        for place in range(0, words, 2):
            first += popcount(own[place] & theirs[place])
            second += popcount(own[place] & theirs[words + place])
            first += popcount(own[place + 1] & theirs[place + 1])
            second += popcount(own[place + 1] & theirs[words + place + 1])
        total, theirs = total + first * first + second * second, theirs + 2 * words
    return total


cdef inline int add_overlaps(Meter* meter, double* squares) noexcept nogil:
    """Sum the squares over the pairs. For a test of each pair, add to its sums instead."""
    cdef int64_t line, place, later, pair, value, total, lines = meter.sides[meter.compared].count
    cdef int64_t* sums
    prepare_overlaps(meter)
    for line in range(lines):
        if meter.words and not meter.observed:
            squares[0] += squared_overlaps(meter, line)
            continue
        total = 0
        for place in range(overlaps(meter, line)):
            later = meter.touched[place]
            value, meter.shared[later] = meter.shared[later], 0
            total += value * value
            if meter.observed:
                pair = line * lines - (line + 1) * (line + 2) // 2 + later
                if not meter.sums:
                    meter.observed[pair] = value
                    continue
                sums = meter.sums + 4 * pair
                sums[0], sums[1] = sums[0] + value, sums[1] + value * value
                sums[2] += value >= meter.observed[pair]
                sums[3] += value > meter.observed[pair]
        squares[0] += total
    return 0


cdef double squared_sums(Lines side) noexcept nogil:
    cdef double total = 0
    cdef int line
    for line in range(side.count):
        total += <double>size_of(side, line) * size_of(side, line)
    return total


cdef double degree_products(Meter* meter) noexcept nogil:
    cdef Lines rows = meter.sides[0]
    cdef int row, cell
    cdef int64_t heads
    cdef double total = 0
    for row in range(rows.count):
        heads = 0
        for cell in range(rows.starts[row], rows.starts[row + 1]):
            heads += size_of(meter.sides[1], rows.cells[cell])
        total += <double>heads * size_of(rows, row)
    return total


cdef double nested_shares(Meter* meter, Lines side, int crossing_count) noexcept nogil:
    """`shared` counts, in each crossing line, the lines of a larger sum than the current one."""
    cdef int place, line, cell, counted = 0
    cdef int64_t covered
    cdef double total = 0
    for place in range(side.count):
        line, covered = side.by_sum[place], 0
        while size_of(side, side.by_sum[counted]) > size_of(side, line):
            for cell in range(
                side.starts[side.by_sum[counted]], side.starts[side.by_sum[counted] + 1]
            ):
                meter.shared[side.cells[cell]] += 1
            counted += 1
        for cell in range(side.starts[line], side.starts[line + 1]):
            covered += meter.shared[side.cells[cell]]
        meter.touched[line] = covered
    memset(meter.shared, 0, crossing_count * sizeof(int))
    for line in range(side.count):
        total += <double>meter.touched[line] / max(size_of(side, line), 1)
    return total


cdef inline void mark(Lines side, int line, int* marks, int value) noexcept nogil:
    cdef int cell
    for cell in range(side.starts[line], side.starts[line + 1]):
        marks[side.cells[cell]] = value


cdef inline int marked(Lines side, int line, const int* marks) noexcept nogil:
    cdef int cell, count = 0
    for cell in range(side.starts[line], side.starts[line + 1]):
        count += marks[side.cells[cell]]
    return count


cdef double closed_paths(Meter* meter) noexcept nogil:
    """The successors of each node that are also its predecessors, or a successor's successors."""
    cdef Lines rows = meter.sides[0]
    cdef int node, cell
    cdef int64_t total = 0
    if meter.statistic == RECIPROCITY:
        list_columns(meter)
    for node in range(rows.count):
        mark(rows, node, meter.shared, 1)
        if meter.statistic == RECIPROCITY:
            total += marked(meter.sides[1], node, meter.shared)
        else:
            for cell in range(rows.starts[node], rows.starts[node + 1]):
                total += marked(rows, rows.cells[cell], meter.shared)
        mark(rows, node, meter.shared, 0)
    return total


cdef double measure(Meter* meter) noexcept nogil:
    cdef Lines rows = meter.sides[0], columns = meter.sides[1]
    if meter.statistic == ASSORTATIVITY:
        return degree_products(meter)
    if meter.statistic == RECIPROCITY or meter.statistic == TRANSITIVITY:
        return closed_paths(meter)
    if meter.statistic == NODF:
        list_columns(meter)
        return nested_shares(meter, rows, columns.count) + nested_shares(meter, columns, rows.count)
    cdef double own = squared_sums(meter.sides[meter.wanted]), cells = rows.starts[rows.count]
    cdef double squares = (squared_sums(meter.sides[meter.compared]) - own) / 2
    vectorised(add_overlaps, meter, &squares)
    if meter.statistic != C_SCORE:
        return squares
    # Two lines of the sums a and b that share s have (a - s)(b - s) checkerboards.
    return (cells * cells - own) / 2 - (degree_products(meter) - own) + squares
