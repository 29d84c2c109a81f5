"""A list of cycles as two arrays, which is also the matrix of the linear program."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise

import numpy as np
from numpy.typing import NDArray

from ._digraph import FloatArray, IdArray, Mask, id_array, mask_of


@dataclass(frozen=True, eq=False)
class Cycles:
    """`arcs` holds the cycles one after the other, and `sizes` says how long each is."""

    sizes: IdArray
    arcs: IdArray

    @classmethod
    def of(cls, cycles: list[list[int]]) -> Cycles:
        return cls(id_array([len(cycle) for cycle in cycles]), id_array([*chain(*cycles)]))

    def __len__(self) -> int:
        return len(self.sizes)

    def __add__(self, other: Cycles) -> Cycles:
        return Cycles(np.append(self.sizes, other.sizes), np.append(self.arcs, other.arcs))

    @cached_property
    def starts(self) -> IdArray:
        return np.cumsum(self.sizes, dtype=np.int32) - self.sizes

    def lists(self) -> list[list[int]]:
        arcs = self.arcs.tolist()
        return [arcs[start:end] for start, end in pairwise([*self.starts.tolist(), len(arcs)])]

    def only(self, chosen: Mask) -> Cycles:
        return Cycles(self.sizes[chosen], self.arcs[np.repeat(chosen, self.sizes)])

    def are_new_to(self, known: Cycles) -> Mask:
        """Of several copies of a new cycle, only the first counts."""
        prints, first = np.unique(self._fingerprints(), return_index=True)
        others = np.sort(np.append(known._fingerprints(), np.uint64(2**64 - 1)))
        return mask_of(
            id_array(first[others[np.searchsorted(others, prints)] != prints]), len(self)
        )

    def sums(self, values: FloatArray) -> FloatArray:
        """For each cycle, the total value of its arcs."""
        return np.add.reduceat(values[self.arcs], self.starts)

    def load(self, amounts: FloatArray, arc_count: int) -> FloatArray:
        """For each arc, the total amount of the cycles through it."""
        loads = np.bincount(self.arcs, np.repeat(amounts, self.sizes), arc_count)
        return loads.astype(np.float64, copy=False)

    def packed(self, amounts: FloatArray, weights: FloatArray) -> float:
        """A true lower bound from any amounts: each shrinks until it overloads no arc.

        A feedback arc set meets every cycle, so it weighs at least what fits into the weights.
        """
        amounts = np.fmax(amounts, 0)
        overload = np.maximum(self.load(amounts, len(weights)) / weights, 1)
        total = (amounts / np.maximum.reduceat(overload[self.arcs], self.starts)).sum()
        # No term has gone through more roundings than this, each of at most 2⁻⁵³.
        roundings = len(self.arcs) + len(self) + 4
        return float(np.nan_to_num(total, posinf=0)) * (1 - roundings * 2.0**-52)

    def _fingerprints(self) -> NDArray[np.uint64]:
        words = (self.arcs + 1).astype(np.uint64) * np.uint64(0x9E3779B97F4A7C15)
        words = (words ^ words >> np.uint64(29)) * np.uint64(0xBF58476D1CE4E5B9)
        return np.add.reduceat(words ^ words >> np.uint64(32), self.starts)
