"""Move among the orders that have as few upsets, one item at a time."""

import time
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fasref.core._digraph import FloatArray, IdArray, Mask, positions_in

from ._leads import Leads

# A pass over the items takes their square. Beyond this many, none is made.
MOST_MOVED_ITEMS = 3000
_MOST_PASSES = 20


class Moves:
    """An order that changes. Gap g is the one before place g."""

    def __init__(self, leads: Leads, order: IdArray) -> None:
        self.leads, self.order, self.place = leads, order.copy(), positions_in(order)

    def free_gaps(self, item: int) -> Mask:
        """Where the item could stand without adding an upset."""
        opponents, amounts = self.leads.against(item)
        gaps = self.place[opponents] + 1
        upsets: NDArray[Any] = np.zeros(len(self.order) + 1, amounts.dtype)
        if self.leads.fit_floats:
            upsets[gaps] = amounts
            upsets = upsets.cumsum()
            return upsets <= upsets[self.place[item]]
        # Long integers are slow, so they are added only where an opponent stands.
        by_gap = gaps.argsort()
        upsets, starts = np.append(upsets[:1], amounts[by_gap]).cumsum(), gaps[by_gap]
        is_free = upsets <= upsets[starts.searchsorted(self.place[item], "right")]
        return is_free.repeat(np.diff(starts, prepend=0, append=len(self.order) + 1))

    def move(self, item: int, gap: int) -> None:
        old = int(self.place[item])
        new = gap if gap <= old else gap - 1
        low, high = min(old, new), max(old, new)
        if new < old:
            self.order[low + 1 : high + 1] = self.order[low:high]
        else:
            self.order[low:high] = self.order[low + 1 : high + 1]
        self.order[new] = item
        self.place[self.order[low : high + 1]] = np.arange(low, high + 1)


def nearest_to(strength: FloatArray, leads: Leads, order: IdArray, deadline: float) -> IdArray:
    """Move each item past weaker or stronger ones, wherever that adds no upset."""
    if len(order) > MOST_MOVED_ITEMS:
        return order
    moves, merit = Moves(leads, order), np.rint(strength * 1e6)
    for _ in range(_MOST_PASSES):
        has_moved = False
        for item in np.argsort(-strength, kind="stable").tolist():
            if time.monotonic() > deadline:
                return moves.order
            gain = np.append(0, merit[moves.order] - merit[item]).cumsum()
            gap = int(np.where(moves.free_gaps(item), gain, -np.inf).argmax())
            if gain[gap] > gain[moves.place[item]]:
                moves.move(item, gap)
                has_moved = True
        if not has_moved:
            break
    return moves.order
