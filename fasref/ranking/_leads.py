"""By how much each item leads another, in whole numbers, so that no sum is ever rounded."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fasref.core._digraph import Digraph, IdArray, Mask, id_array, positions_in
from fasref.core._kernels import Kernels
from fasref.core._units import EXACT_BELOW, in_common_unit


@dataclass(frozen=True, eq=False)
class Leads:
    """The wins that are left once opposite ones cancel. Orders differ in cost only by these."""

    arcs: Digraph
    # In one common unit. They are Python's own integers where a float could not hold their sum.
    amounts: NDArray[Any]

    @property
    def fit_floats(self) -> bool:
        return self.amounts.dtype != object

    def cost_of(self, order: IdArray) -> int:
        return int(self.amounts[self.arcs.backward_arcs(order)].sum())

    def only(self, arcs: Mask | IdArray) -> Leads:
        return Leads(self.arcs.with_arcs(arcs), self.amounts[arcs])

    def against(self, item: int) -> tuple[IdArray, NDArray[Any]]:
        """The item's opponents, and its lead over each, which is negative where it trails."""
        starts, opponents, amounts = self._by_item
        own = slice(starts[item], starts[item + 1])
        return opponents[own], amounts[own]

    @cached_property
    def _by_item(self) -> tuple[list[int], IdArray, NDArray[Any]]:
        ends = np.append(self.arcs.tails, self.arcs.heads)
        # NumPy sorts short integers by their digits, which is several times as fast.
        by_item = np.argsort(ends.astype(np.min_scalar_type(self.arcs.node_count)), kind="stable")
        starts = np.append(0, np.bincount(ends, minlength=self.arcs.node_count).cumsum())
        opponents = np.append(self.arcs.heads, self.arcs.tails)[by_item]
        return starts.tolist(), opponents, np.append(self.amounts, -self.amounts)[by_item]

    def matrix(self, items: IdArray) -> NDArray[Any]:
        """Entry (i, j) is the lead of items[i] over items[j], or 0. `items` ascend."""
        found = np.zeros((len(items), len(items)), dtype=self.amounts.dtype)
        for row, item in zip(found, items.tolist(), strict=True):
            opponents, amounts = self.against(item)
            at = items.searchsorted(opponents) % len(items)
            is_inside = (items[at] == opponents) & (amounts > 0)
            row[at[is_inside]] = amounts[is_inside]
        return found

    def respected_by(self, order: IdArray) -> Digraph:
        """Every topological order of this graph is at least as good as `order`."""
        place = positions_in(order)
        return self.arcs.with_arcs(place[self.arcs.tails] < place[self.arcs.heads])


def leads_of(kernels: Kernels, wins: Digraph) -> Leads:
    """Decimals count as they are written, so that 0.1 and 0.2 tie with 0.3."""
    scaled, _, is_integral = in_common_unit(wins)
    if is_integral and scaled.weights_or_ones().sum() < EXACT_BELOW:
        net = kernels.net_arcs(scaled)[0]
        return Leads(net.unweighted(), net.weights_or_ones().astype(np.int64))
    ratio_of = {weight: _as_written(weight) for weight in {*wins.weight}}
    common = math.lcm(*{denominator for _, denominator in ratio_of.values()})
    amount_of = {weight: top * (common // bottom) for weight, (top, bottom) in ratio_of.items()}
    lead = Counter[tuple[int, int]]()
    for (tail, head), weight in zip(wins.arcs, wins.weight, strict=True):
        lead[tail, head] += amount_of[weight]
        lead[head, tail] -= amount_of[weight]
    positive = +lead
    tails, heads = (id_array([pair[end] for pair in positive]) for end in (0, 1))
    return Leads(Digraph(wins.node_count, tails, heads), np.array([*positive.values()], object))


def _as_written(weight: float) -> tuple[int, int]:
    """As a fraction: the short decimal that it is but for rounding, or else its very bits."""
    short = f"{weight:.11e}"
    is_short = math.isclose(float(short), weight, rel_tol=1e-15) and not weight.is_integer()
    return (Decimal(short) if is_short else weight).as_integer_ratio()
