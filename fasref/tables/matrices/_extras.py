"""The rows and columns of a matrix that are not its entries: totals, and descriptions.

One set of rules serves rows and columns, which are both called lines here.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fasref.tables._errors import some_of
from fasref.tables._pool import Codes, Flags, Numbers, Pool, looked_up
from fasref.tables._vocabulary import word_of, word_set, words_of

_is_total = re.compile(
    r"(?:row|col|column|grand)?(?:totals?|sums?|summe|gesamt)(?:count|abundance)?|richness"
    r"|mean|average|median"
).fullmatch
_MEASURES = word_set(
    """lat latitude lon long lng longitude elevation altitude area depth ph temperature salinity
    year month date distance easting northing temp moisture humidity rainfall precipitation slope
    aspect sampled effort abundance frequency
    plot site replicate treatment block transect quadrat"""
)
# What else the heading of a measure may hold: units, and words that qualify it.
_QUALIFIERS = word_set(
    """m km cm mm ha c f deg degrees degree percent pct ppt psu asl sq utm dd n e s w 2 in of to
    the mean min max avg annual soil water air id island sampling num number occurrences"""
)
# A line is out of scale if its least entry is this many times the largest of the usual line.
_OUT_OF_SCALE = 5

# What a cell is, by its code.
BLANK, ZERO, ONE, WHOLE, FRACTION, MISSING_VALUE, TEXT = range(7)


@dataclass
class Lines:
    """The rows of `codes`, with their names and what their cells are."""

    what: str
    names: list[str]
    codes: Codes
    kinds: NDArray[np.uint8]
    # By code.
    values: Numbers
    pool: Pool

    def count(self, *kinds: int) -> NDArray[np.intp]:
        return sum(np.count_nonzero(self.kinds == kind, axis=1) for kind in kinds)  # type: ignore[return-value]

    def numbers(self, lines: Any) -> Numbers:
        return np.nan_to_num(looked_up(self.values, self.codes[lines]))

    @cached_property
    def last_is_sum(self) -> bool:
        last = self.numbers(slice(-1, None))[0]
        # The first few cells rule out most tables.
        for cells in slice(20), slice(None):
            sums = np.nan_to_num(looked_up(self.values, self.codes[:-1, cells])).sum(axis=0)
            if not np.allclose(sums, last[cells], rtol=1e-9, atol=0):
                return False
        return bool(last.max(initial=0) > 1)


def kinds_by_code(pool: Pool, values: Numbers, used: Codes) -> NDArray[np.uint8]:
    with np.errstate(invalid="ignore"):
        tests = [np.isnan(values), values == 0, values == 1, values % 1 == 0]
    kinds = np.select(tests, [TEXT, ZERO, ONE, WHOLE], FRACTION).astype(np.uint8)
    words = used[kinds[used] == TEXT]
    kinds[words[[cell.lower() in ("na", "nan") for cell in pool.cells(words)]]] = MISSING_VALUE
    kinds[0] = BLANK
    return kinds


def totals_among(lines: Lines, nodes: Collection[str] = ()) -> set[int]:
    """pandas calls its margins "All", as a species might be, so that one must add up."""
    names = lines.names
    found = {n for n, name in enumerate(names) if _is_total(word_of(name)) and name not in nodes}
    if names and names[-1] == "All" and "All" not in nodes and lines.last_is_sum:
        found.add(len(names) - 1)
    return found


def descriptions_among(lines: Lines, totals: set[int], warnings: list[str]) -> set[int]:
    """The lines that describe the others' sites or species. Those in doubt stay, with a warning."""
    size, count = lines.codes.shape[1], len(lines.names)
    zeros, ones, texts = lines.count(BLANK, ZERO), lines.count(ONE), lines.count(TEXT)
    is_text = 2 * texts > size - lines.count(BLANK) if texts.any() else texts > 0
    is_binary = zeros + ones == size
    is_found = is_text | _is_of_another_type(lines, is_binary, zeros + ones == 0, len(totals))

    # A measure has no zeros, and is often far larger than the counts beside it.
    is_full = (zeros == 0) & ~is_binary & ~is_found
    usual = lines.numbers(np.flatnonzero(~is_found)[:: count // 50 + 1]).max(axis=1, initial=1)
    scale = _OUT_OF_SCALE * np.sort(usual)[(len(usual) - 1) // 2] if len(usual) else np.inf
    first_words = Counter(word for name in lines.names for word in words_of(name)[:1])
    doubtful = []
    for n in np.flatnonzero(~is_binary & ~is_found).tolist():
        words = words_of(re.sub(r"\(.*\)|\[.*\]", "", lines.names[n]).replace("pH", "ph"))
        # `Area 1, Area 2, Area 3` are the sites themselves.
        is_measure = bool(_MEASURES & {*words}) and 2 * first_words[words[0]] <= max(count, 2)
        is_large = is_full[n] and size > 1 and np.abs(lines.numbers([n])).min() >= scale
        if is_measure and ({*words} <= _MEASURES | _QUALIFIERS or is_large):
            is_found[n] = True
        elif n not in totals and is_full[n] and size > 2 and (is_large or is_measure):
            doubtful.append(lines.names[n])
    if 0 < len(doubtful) <= max(count // 10, 3):
        warnings.append(
            f"the {lines.what} {some_of(doubtful, 3)} may describe the table, but is read as "
            "entries; settle it with skip= or keep= (--skip NAME, --keep NAME)"
        )
    return {*np.flatnonzero(is_found).tolist()}


def _is_of_another_type(lines: Lines, is_binary: Flags, has_no_bits: Flags, totals: int) -> Flags:
    """Among counts, a column of fractions or of yes and no. Among presences, one of neither."""
    count, size = lines.codes.shape
    if lines.what == "row" or not size:
        return np.zeros(count, dtype=np.bool_)
    is_odd = 2 * lines.count(FRACTION) > size
    answers = {"yes", "no", "true", "false"}
    for n in np.flatnonzero(
        np.isnan(lines.pool.numbers[lines.codes[:, 0]]) & (lines.codes[:, 0] > 0)
    ):
        is_odd[n] |= {
            cell.lower() for cell in lines.pool.cells(np.unique(lines.codes[n]))
        } <= answers
    are_counts = count - is_odd.sum() >= max(3, 3 * count / 5)
    are_presences = is_binary.sum() >= max(2, 2 * (count - totals) / 3) and size > 2
    return (is_odd & are_counts) | (has_no_bits & are_presences)
