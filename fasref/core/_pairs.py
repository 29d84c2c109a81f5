"""A fractional order: for each two nodes, how much of the one stands before the other."""

from __future__ import annotations

import numpy as np

from ._digraph import FloatArray, IdArray, id_array

# What 1 is in `before`. Its small integers let a kernel compare many at once.
WHOLE = 2**14


class Pairs:
    """Starts as the order 0..n-1. Only the pairs that have been listed ever leave it.

    Pair p is `first[p]` < `second[p]`, and is turned around by `turned[p]`, from 0 to 1. It has two
    arcs, whether the graph has them or not: 2p leads forward, and is cut by as much as the pair is
    turned, and 2p + 1 leads back, and is cut by the rest.
    """

    def __init__(self, node_count: int) -> None:
        self.first, self.second = id_array([]), id_array([])
        self.turned: FloatArray = np.zeros(0)
        self.before = np.triu(np.full((node_count, node_count), WHOLE, dtype=np.int16), 1)
        # One more than the pair's number, so that pages which are never touched cost no memory.
        self._numbers = np.zeros(node_count**2, dtype=np.int32)

    def __len__(self) -> int:
        return len(self.first)

    def arcs(self, tails: IdArray, heads: IdArray) -> IdArray:
        """The numbers of these arcs. Pairs that are new are listed behind the others."""
        cells = np.minimum(tails, heads) * len(self.before) + np.maximum(tails, heads)
        if len(new := np.unique(cells[self._numbers[cells] == 0])):
            self._numbers[new] = len(self) + 1 + np.arange(len(new))
            first, second = np.divmod(new, len(self.before))
            self.first, self.second = np.append(self.first, first), np.append(self.second, second)
            self.turned = np.append(self.turned, np.zeros(len(new)))
        return id_array(2 * self._numbers[cells] - 2 + (tails > heads))

    def shares(self, arcs: IdArray) -> FloatArray:
        """By how much each of these arcs is cut."""
        return np.abs((arcs & 1) - self.turned[arcs >> 1])

    def refresh(self) -> None:
        """Bring `before` up to date with `turned`."""
        turned, n = (self.turned * WHOLE + 0.5).astype(np.int16), len(self.before)
        cells = self.before.reshape(-1)
        cells[self.second * n + self.first] = turned
        cells[self.first * n + self.second] = WHOLE - turned
