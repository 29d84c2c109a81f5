"""Collect a table's distinct cells, as `fasref.tables._table.table_of_rows` does with a dict.

`store` holds each distinct cell's bytes, followed by one byte that UTF-8 never uses, which also
says whether the cell was quoted. A cell finds its code through a hash table, with two exceptions. A
long fraction just gets a new code, as it is unlikely to come again. And small integers are not
stored at all: they take the last codes, in ascending order. Until it is known where those begin,
the integer v has the code ~v.
"""

cimport cython
from cpython.conversion cimport PyOS_string_to_double
from cpython.unicode cimport PyUnicode_DecodeUTF8
from libc.math cimport NAN, ldexp
from libc.string cimport memcmp, memcpy

import numpy as np

from fasref.tables._pool import Pool

from ..native._runtime cimport prefetch

cdef extern from *:
    ctypedef unsigned long long uint128 "unsigned __int128"
    int leading_zeros "__builtin_clzll"(uint64_t)

cdef enum:
    AFTER_BARE = 0xFE
    AFTER_QUOTED = 0xFF
    # Fractions of up to this many characters repeat often enough to be hashed.
    HASHED_FRACTION = 6
    # With the integers after them, the codes must fit 31 bits.
    MOST_STORED = 2_000_000_000

cdef enum Form:
    TEXT, INTEGER, FRACTION

cdef uint64_t ODD = 0x9E3779B97F4A7C15ULL


def pooled_texts(chunks):
    """Must agree with `fasref.tables._typed.pooled_texts`, in the cells but not in their codes."""
    cdef const uint8_t[::1] data
    cdef const int64_t[::1] starts
    cdef Py_ssize_t at, filled = 0
    array = np.zeros(sum(len(chunk[1]) - 1 for chunk in chunks) + 1, dtype=np.int32)
    cdef int[::1] codes = array
    cdef PoolBuilder pool = PoolBuilder(0)
    for data, starts in chunks:
        for at in range(starts.shape[0] - 1):
            if not 0 <= starts[at] <= starts[at + 1] <= data.shape[0]:
                raise ValueError("a text lies outside its buffer")
            if starts[at] < starts[at + 1]:
                pool.add(&data[starts[at]], starts[at + 1] - starts[at], True, &codes[filled])
            filled += 1
        pool.flush()
    return pool.finished(&codes[0], filled), array[:filled]


@cython.final
cdef class PoolBuilder:
    def __init__(self, Py_ssize_t most_cells):
        # The salt changes with each run, so that no file can be made to collide. No code does.
        self.salt = hash("salt") & 0xFFFFFFFFFFFFFFFF
        # Each integer below the largest takes a code, whether it occurs or not.
        self.integer_limit = min(most_cells // 2 + 1000, 10_000_000)
        self.slots.resize(1024)
        self.starts.push_back(0)
        self.new_code(b"", 0, False)

    cdef int add(self, const uint8_t* cell, Py_ssize_t size, bint is_quoted, int* code) except -1:
        """Write the cell's code, by the next `flush` at the latest. Until then `cell` must stay."""
        cdef Py_ssize_t value
        if size == 0:
            code[0] = 0
            return 0
        if cell[0] <= c'9' and not is_quoted:
            value = small_integer(cell, size)
            if 0 <= value < self.integer_limit:
                code[0] = self.integer_code(value)
                return 0
            if size > HASHED_FRACTION and form_of(cell, size) == FRACTION:
                code[0] = self.new_code(cell, size, False)
                return 0
        cdef uint32_t hash = hash_of(cell, size, self.salt)
        prefetch(&self.slots[hash & (self.slots.size() - 1)])
        self.queue[self.waiting] = Waiting(cell, size, hash, is_quoted, code)
        self.waiting += 1
        return self.flush() if self.waiting == QUEUE else 0

    cdef int flush(self) except -1:
        cdef Waiting* next
        cdef Slot* slot
        cdef size_t place, mask
        cdef int turn
        if 2 * (self.slots_taken + QUEUE) > <Py_ssize_t>self.slots.size():
            self.grow()
        mask = self.slots.size() - 1
        for turn in range(self.waiting):
            prefetch(self.store.data() + self.slots[self.queue[turn].hash & mask].start)
        for turn in range(self.waiting):
            next = &self.queue[turn]
            place = next.hash & mask
            while self.slots[place].code and not holds(self, &self.slots[place], next):
                place = (place + 1) & mask
            slot = &self.slots[place]
            if not slot.code:
                slot.hash, slot.start = next.hash, self.store.size()
                slot.code = self.new_code(next.cell, next.size, next.is_quoted)
                self.slots_taken += 1
            next.code[0] = slot.code
        self.waiting = 0
        return 0

    cdef int new_code(self, const uint8_t* cell, Py_ssize_t size, bint is_quoted) except -1:
        cdef Form form = form_of(cell, size)
        if self.numbers.size() == MOST_STORED:
            raise MemoryError("the table has too many distinct cells")
        self.store.insert(self.store.end(), cell, cell + size)
        self.store.push_back(AFTER_QUOTED if is_quoted else AFTER_BARE)
        self.starts.push_back(self.store.size())
        self.numbers.push_back(NAN if form == TEXT else value_of(cell, size))
        self.is_integer.push_back(form == INTEGER)
        self.is_quoted.push_back(is_quoted)
        return self.numbers.size() - 1

    cdef int grow(self) except -1:
        cdef vector[Slot] old
        cdef Slot slot
        cdef size_t place
        old.swap(self.slots)
        self.slots.resize(2 * old.size())
        for slot in old:
            if slot.code:
                place = slot.hash & (self.slots.size() - 1)
                while self.slots[place].code:
                    place = (place + 1) & (self.slots.size() - 1)
                self.slots[place] = slot
        return 0

    cdef object finished(self, int* codes, Py_ssize_t count):
        """Give the integers among the cells their final codes, and hand the arrays over."""
        cdef vector[Slot] no_slots
        cdef vector[double] fractions
        self.flush()
        self.slots.swap(no_slots)
        self.numbers.swap(fractions)
        cdef Py_ssize_t at
        cdef int stored = fractions.size()
        for at in range(count):
            codes[at] = codes[at] if codes[at] >= 0 else stored + ~codes[at]
        numbers = np.arange(-stored, self.integer_count, dtype=np.float64)
        is_integer, is_quoted = np.ones(len(numbers), np.bool_), np.zeros(len(numbers), np.bool_)
        numbers[:stored] = <double[:stored]>fractions.data()
        is_integer[:stored] = <uint8_t[:stored]>self.is_integer.data()
        is_quoted[:stored] = <uint8_t[:stored]>self.is_quoted.data()
        return Pool(self.take, numbers, is_integer, is_quoted)

    def take(self, codes):
        cdef const int[::1] wanted = np.ascontiguousarray(codes, dtype=np.int32)
        cdef Py_ssize_t place
        cdef size_t code, stored = self.is_quoted.size()
        cells = []
        for place in range(wanted.shape[0]):
            code = wanted[place]
            if code >= stored:
                cells.append(str(code - stored))
                continue
            size = self.starts[code + 1] - self.starts[code] - 1
            cells.append(
                PyUnicode_DecodeUTF8(<char*>&self.store[self.starts[code]], size, "surrogatepass")
            )
        return cells


cdef inline bint holds(PoolBuilder pool, Slot* slot, Waiting* cell) noexcept:
    if slot.hash != cell.hash or slot.start + cell.size >= <int64_t>pool.store.size():
        return False
    cdef const uint8_t* stored = pool.store.data() + slot.start
    if stored[cell.size] != (AFTER_QUOTED if cell.is_quoted else AFTER_BARE):
        return False
    return not memcmp(stored, cell.cell, cell.size)


cdef inline uint32_t hash_of(const uint8_t* cell, Py_ssize_t size, uint64_t salt) noexcept:
    cdef uint64_t word = 0, state = salt + size
    cdef Py_ssize_t at
    if size < 8:
        for at in range(size):
            word = word << 8 | cell[at]
    else:
        for at in range(0, size - 8, 8):
            memcpy(&word, cell + at, 8)
            state = (state ^ word) * ODD
            state ^= state >> 29
        # The last eight bytes may overlap those before.
        memcpy(&word, cell + size - 8, 8)
    state = (state ^ word) * ODD
    return ((state ^ (state >> 32)) * ODD) >> 32


cdef inline bint is_digit(uint8_t byte) noexcept:
    return c'0' <= byte <= c'9'


cdef inline Py_ssize_t small_integer(const uint8_t* cell, Py_ssize_t size) noexcept:
    """-1 unless the cell is a few digits, with no zero before them."""
    cdef Py_ssize_t at, value = 0
    if size > INTEGER_DIGITS or (cell[0] == c'0' and size > 1):
        return -1
    for at in range(size):
        if not is_digit(cell[at]):
            return -1
        value = 10 * value + cell[at] - c'0'
    return value


cdef inline Py_ssize_t after_digits(const uint8_t* cell, Py_ssize_t at, Py_ssize_t size) noexcept:
    while at < size and is_digit(cell[at]):
        at += 1
    return at


cdef Form form_of(const uint8_t* cell, Py_ssize_t size) noexcept:
    """The patterns `is_plain_integer` and `is_plain_number` of `fasref.tables._numbers`."""
    if not 0 < size < 100:
        return TEXT
    cdef Py_ssize_t first = cell[0] == c'-'
    cdef Py_ssize_t at = after_digits(cell, first, size)
    cdef Py_ssize_t digits = at - first
    if digits > 1 and cell[first] == c'0':
        return TEXT
    if digits and at == size:
        return FRACTION if first and cell[1] == c'0' else INTEGER
    if at < size and cell[at] == c'.':
        first, at = at + 1, after_digits(cell, at + 1, size)
        digits += at - first
    if digits and at < size and cell[at] in (c'e', c'E'):
        first = at + 1 + (at + 1 < size and cell[at + 1] in (c'+', c'-'))
        at = after_digits(cell, first, size)
        digits = at - first
    return FRACTION if digits and at == size else TEXT


cdef double value_of(const uint8_t* cell, Py_ssize_t size) except? -1:
    """The nearest float to a plain number, as Python's `float` gives it."""
    cdef char copy[100]
    cdef uint64_t digits = 0, fives = 1
    cdef int decimals = 0
    cdef bint is_fraction = False
    cdef Py_ssize_t at
    for at in range(size):
        if cell[at] == c'.':
            is_fraction = True
        elif is_digit(cell[at]) and digits < 1000000000000000000ULL and decimals < 27:
            digits = 10 * digits + (cell[at] - c'0')
            fives *= 5 if is_fraction else 1
            decimals += is_fraction
        else:
            break
    else:
        # Ten is five times two, and dividing by two is exact.
        return ldexp(quotient(digits, fives), -decimals) if digits else 0.0
    memcpy(copy, cell, size)
    copy[size] = 0
    return PyOS_string_to_double(copy, NULL, NULL)


cdef inline double quotient(uint64_t above, uint64_t below) noexcept:
    """Rounded once: we work out 63 bits or more, and set the last if there is a remainder."""
    cdef int shift_above = leading_zeros(above), shift_below = leading_zeros(below)
    cdef uint128 wide = <uint128>(above << shift_above) << 63
    below <<= shift_below
    cdef uint64_t bits = wide // below
    bits |= <uint128>bits * below != wide
    return ldexp(<double>bits, shift_below - shift_above - 63)
