"""Split a table's text, and give each distinct cell a code, without making a Python object of any.

Must agree with `fasref.tables._splitter.split_table`, in the cells but not in their codes.

This reads only plain rows: cells between delimiters, perhaps padded or in simple quotes. It hands
any other row to the reference's `Splitter`: comments, doubled quotes, line breaks inside a cell,
unusual spaces, rules and guarded formulas. So an odd row is read the same wherever it stands.
"""

cimport cython
from libc.stdint cimport uint8_t, uint64_t
from libc.string cimport memcmp, memcpy

import numpy as np

from fasref.tables._splitter import SPACES, split_table as split_in_python
from fasref.tables._pool import Quoted
from fasref.tables._table import padded

from ..native._runtime cimport lowest_bit
from ._pool cimport PoolBuilder

cdef extern from "Python.h":
    const char* PyUnicode_AsUTF8AndSize(object text, Py_ssize_t* size) except NULL

# Bytes between two reports of progress, which also let Ctrl-C in.
cdef Py_ssize_t BYTES_PER_REPORT = 1 << 22
cdef uint64_t ONES = 0x0101010101010101ULL

# What a byte is to the splitter. A SUSPECT may start a space that only Python knows.
cdef enum:
    ORDINARY, PADDING, DELIMITER, LINE_END, SUSPECT


def split_table(splitter, report):
    mark = splitter.delimiter
    if len(mark) > 1 or not mark.isascii() or mark.isdigit():
        return split_in_python(splitter, report)
    return TextSplitter(splitter).table(report)


@cython.final
cdef class TextSplitter:
    cdef object splitter
    cdef PoolBuilder pool
    cdef list marks
    # The text as UTF-8, with a NUL after it. `encoded` owns that, unless the text is ASCII.
    cdef bytes encoded
    cdef const uint8_t* text
    cdef Py_ssize_t size
    cdef uint8_t delimiter
    cdef bint is_spaced
    cdef uint8_t kind[256]
    # A place in the bytes, and the same place in Python's string.
    cdef Py_ssize_t known_byte, known_character
    # The codes of all cells so far.
    cdef int* codes
    cdef Py_ssize_t filled

    def __init__(self, splitter):
        cdef int byte
        self.splitter = splitter
        self.marks = [mark.encode() for mark in splitter.marks]
        if splitter.text.isascii():
            self.text = <const uint8_t*>PyUnicode_AsUTF8AndSize(splitter.text, &self.size)
        else:
            self.encoded = splitter.text.encode("utf-8", "surrogatepass")
            self.text, self.size = self.encoded, len(self.encoded)
        self.delimiter, self.is_spaced = ord(splitter.delimiter), splitter.delimiter == SPACES
        for byte in range(256):
            self.kind[byte] = SUSPECT if byte < 32 or byte in (0xC2, 0xE1, 0xE2, 0xE3) else ORDINARY
        self.kind[32] = self.kind[9] = PADDING
        self.kind[0] = self.kind[10] = self.kind[13] = LINE_END
        if not self.is_spaced:
            self.kind[self.delimiter] = DELIMITER

    def table(self, report):
        cdef Py_ssize_t most_rows, most_cells, end, before, at = 0, rows = 0, due = 0
        cdef int breaks, line = 1
        most_rows, most_cells = self.upper_bounds()
        arrays = [np.empty(size, np.int32) for size in (most_cells, most_rows, most_rows)]
        cdef int[::1] codes = arrays[0], widths = arrays[1], lines = arrays[2]
        self.codes, self.pool = &codes[0], PoolBuilder(most_cells)
        self.splitter.comments = []
        while at < self.size:
            if at >= due:
                report(at, self.size)
                due = at + BYTES_PER_REPORT
            before, breaks = self.filled, 1
            # The first line may be Excel's hint at the delimiter.
            end = self.plain_row(at) if line > 1 else -1
            if end < 0:
                self.pool.flush()
                self.filled = before
                end, breaks = self.odd_row(at, line)
            if self.filled > before:
                widths[rows], lines[rows] = self.filled - before, line
                rows += 1
            at, line = end, line + breaks
        pool = self.pool.finished(self.codes, self.filled)
        return padded(pool, arrays[0][: self.filled], arrays[1][:rows], arrays[2][:rows])

    cdef (Py_ssize_t, Py_ssize_t) upper_bounds(self) noexcept:
        """Each row ends at a line break, and each cell there or at a delimiter."""
        cdef Py_ssize_t start, at, breaks = 1, gaps = 0
        cdef uint8_t byte, few_breaks, few_gaps, delimiter = self.delimiter
        cdef uint8_t is_spaced = self.is_spaced
        cdef const uint8_t* text = self.text
        # Counting in single bytes, 240 at a time, lets the compiler use vector instructions.
        for start in range(0, self.size, 240):
            few_breaks = few_gaps = 0
            for at in range(start, min(start + 240, self.size)):
                byte = text[at]
                few_breaks += (byte == 10) | ((byte == 13) & (text[at + 1] != 10))
                few_gaps += (byte == delimiter) | (is_spaced & ((byte < 32) | (byte >= 0xC2)))
            breaks += few_breaks
            gaps += few_gaps
        return breaks, breaks + gaps

    cdef Py_ssize_t plain_row(self, Py_ssize_t at) except -2:
        """Take the row's cells, and return where the next row starts. Return -1 if it is odd."""
        cdef const uint8_t* text = self.text
        cdef Py_ssize_t start, end, before = self.filled
        cdef bint is_quoted, is_empty = True
        if self.is_comment(at):
            return -1
        while True:
            end = self.integer_cell(at)
            if end >= 0:
                at, is_empty = end, False
                if self.kind[text[at]] == LINE_END:
                    break
                at += 1
                continue
            at = self.after_padding(at)
            if self.is_spaced and self.kind[text[at]] == LINE_END:
                break
            is_quoted = text[at] == c'"'
            if is_quoted:
                start = at + 1
                end = self.closing_quote(start)
                if end < 0:
                    return -1
                at = self.after_padding(end + 1)
                if self.kind[text[at]] not in (DELIMITER, LINE_END):
                    if not (self.is_spaced and at > end + 1):
                        return -1
            else:
                start = at
                at = end = self.end_of_bare_cell(start)
                if end < 0:
                    return -1
                while end > start and self.kind[text[end - 1]] == PADDING:
                    end -= 1
            if end > start and self.is_odd_cell(text + start, end - start):
                return -1
            self.pool.add(text + start, end - start, is_quoted, self.codes + self.filled)
            self.filled += 1
            is_empty &= end == start
            if self.kind[text[at]] == LINE_END:
                break
            at += not self.is_spaced
        if text[at] == 0 and at < self.size:
            return -1
        if is_empty:
            self.filled = before
        return at + 1 + (text[at] == 13 and text[at + 1] == 10)

    cdef inline Py_ssize_t integer_cell(self, Py_ssize_t at) noexcept:
        """A shortcut for a small integer with nothing around it. Returns its end, or else -1."""
        cdef uint64_t word, others
        if at + 8 > self.size or not c'0' <= self.text[at] <= c'9':
            return -1
        memcpy(&word, self.text + at, 8)
        word ^= ONES * 48
        # Digits are now 0 to 9. The addition sets the top bit of any larger byte.
        others = (word | (word + ONES * 118)) & (ONES * 128)
        cdef int size = lowest_bit(others) // 8 if others else 0
        if not size or (size > 1 and self.text[at] == c'0'):
            return -1
        if self.text[at + size] != self.delimiter and self.kind[self.text[at + size]] != LINE_END:
            return -1
        # Join the digits to twos, fours and eights.
        word <<= 64 - 8 * size
        word = (word * 10 + (word >> 8)) & 0x00FF00FF00FF00FFULL
        word = (word * 100 + (word >> 16)) & 0x0000FFFF0000FFFFULL
        word = (word * 10000 + (word >> 32)) & 0xFFFFFFFFULL
        if word >= <uint64_t>self.pool.integer_limit:
            return -1
        self.codes[self.filled] = self.pool.integer_code(word)
        self.filled += 1
        return at + size

    cdef inline Py_ssize_t after_padding(self, Py_ssize_t at) noexcept:
        while self.kind[self.text[at]] == PADDING:
            at += 1
        return at

    cdef inline bint is_comment(self, Py_ssize_t at) except -1:
        cdef bytes mark
        while self.text[at] in (32, 9):
            at += 1
        if self.text[at] in (c'#', c'%', c'/'):
            for mark in self.marks:
                size = len(mark)
                if at + size <= self.size and not memcmp(self.text + at, <char*>mark, size):
                    return True
        return False

    cdef inline bint is_odd_cell(self, const uint8_t* cell, Py_ssize_t size) noexcept:
        """It may be a guarded formula, part of a rule, or start a comment or a dictionary."""
        if cell[0] == c"'" or (size > 2 and cell[1] == c'-' and cell[2] == c'-'):
            return True
        return self.is_spaced and (cell[0] == c'{' or (cell[0] == c'#' and size == 1))

    cdef inline Py_ssize_t closing_quote(self, Py_ssize_t at) noexcept:
        """-1 if the line ends first."""
        while self.text[at] != c'"':
            if self.kind[self.text[at]] == LINE_END:
                return -1
            at += 1
        return at

    cdef inline Py_ssize_t end_of_bare_cell(self, Py_ssize_t at) noexcept:
        """-1 if the cell holds a space that only Python knows."""
        cdef const uint8_t* text = self.text
        cdef uint8_t kind
        while True:
            at = self.after_ordinary(at)
            kind = self.kind[text[at]]
            if kind == SUSPECT and is_rare_space(text + at):
                return -1
            if kind == DELIMITER or kind == LINE_END or (kind == PADDING and self.is_spaced):
                return at
            at += 1

    cdef inline Py_ssize_t after_ordinary(self, Py_ssize_t at) noexcept:
        """Skip printable ASCII other than the delimiter, eight bytes at a time."""
        cdef uint64_t word, others, stops
        while at + 8 <= self.size:
            memcpy(&word, self.text + at, 8)
            others = word ^ (ONES * self.delimiter)
            # A subtraction sets the top bit of a byte that is too small for it. Its borrow may
            # spoil the bytes above, but only the lowest that is set counts.
            stops = (word | (word - ONES * 33) | ((others - ONES) & ~others)) & (ONES * 128)
            if stops:
                return at + lowest_bit(stops) // 8
            at += 8
        return at

    cdef (Py_ssize_t, int) odd_row(self, Py_ssize_t at, int line) except *:
        """Let the reference split the row. Returns where it ends, and its line breaks."""
        cdef bytes data
        cdef Py_ssize_t place
        for place in range(self.known_byte, at):
            self.known_character += self.text[place] & 0xC0 != 0x80
        self.known_byte = at
        cells, end, breaks = self.splitter.row_at(self.known_character, line)
        for cell in cells:
            data = cell.encode("utf-8", "surrogatepass")
            self.pool.add(data, len(data), isinstance(cell, Quoted), self.codes + self.filled)
            self.pool.flush()
            self.filled += 1
        row = self.splitter.text[self.known_character : end]
        return at + len(row.encode("utf-8", "surrogatepass")), breaks


cdef inline bint is_rare_space(const uint8_t* at) noexcept:
    """A control character, or what may be one of Unicode's spaces, as UTF-8 writes them."""
    if at[0] == 0xC2:
        return at[1] in (0x85, 0xA0)
    if at[0] == 0xE2:
        return at[1] == 0x81 or (at[1] == 0x80 and not 0x90 <= at[2] < 0xA8)
    if at[0] == 0xE1:
        return at[1] == 0x9A
    return at[0] < 32 or (at[1] == 0x80 and at[2] == 0x80)
