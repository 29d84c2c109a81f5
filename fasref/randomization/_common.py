"""Split two rows into their common neighbours and the disjoint rest (Hagemann's first step).

In a name, the first half says what happens to the larger row and the second half to the smaller:
SortSearch sorts the larger and searches it for each item of the smaller.
"""

from bisect import bisect_left
from collections.abc import Callable, Container, Iterable
from heapq import merge

from .._random import mix
from ._settings import Variant

Row = list[int]


class SortedRow:
    """Binary search in a row, which is sorted in place."""

    def __init__(self, row: Row) -> None:
        row.sort()
        self.row = row

    def __contains__(self, item: object) -> bool:
        assert isinstance(item, int)
        place = bisect_left(self.row, item)
        return place < len(self.row) and self.row[place] == item


class SearchTree:
    """A binary search tree. Scrambled keys keep it balanced in expectation."""

    def __init__(self, row: Iterable[int]) -> None:
        # A node is [key, left, right], and an empty list is an empty tree.
        self.root: list = []
        for item in row:
            self._find(mix(item)).extend([mix(item), [], []])

    def _find(self, key: int) -> list:
        node = self.root
        while node and node[0] != key:
            node = node[1] if key < node[0] else node[2]
        return node

    def __contains__(self, item: object) -> bool:
        assert isinstance(item, int)
        return bool(self._find(mix(item)))


# The structure, and whether it holds the larger row.
INDEXES: dict[str, tuple[Callable[[Row], Container[int]], bool]] = {
    "SortSearch": (SortedRow, True),
    "SearchSort": (SortedRow, False),
    "SetSearch": (SearchTree, True),
    "SearchSet": (SearchTree, False),
    "USetSearch": (set, True),
    "SearchUSet": (set, False),
    "Marker": (set, False),
    "Bitset": (set, False),
}


def split(large: Row, small: Row, variant: Variant) -> tuple[Row, Row]:
    """The common and the disjoint neighbours; both ascend if the rows are kept sorted."""
    if variant.search == "SortSort":
        return sort_sort(sorted(large), sorted(small))
    structure, holds_large = INDEXES[variant.search]
    held, probes = (large, small) if holds_large else (small, large)
    index = structure(held)
    common: Row = []
    only_probes: Row = []
    for item in probes:
        (common if item in index else only_probes).append(item)
    found = set(common)
    only_held = [item for item in held if item not in found]
    return common, join(only_probes, only_held, variant.sorted_rows)


def sort_sort(first: Row, second: Row) -> tuple[Row, Row]:
    """Walk two sorted rows side by side."""
    common: Row = []
    disjoint: Row = []
    i = j = 0
    while i < len(first) and j < len(second):
        a, b = first[i], second[j]
        (common if a == b else disjoint).append(min(a, b))
        i, j = i + (a <= b), j + (b <= a)
    return common, disjoint + first[i:] + second[j:]


def join(first: Row, second: Row, in_order: bool) -> Row:
    return list(merge(first, second)) if in_order else first + second
