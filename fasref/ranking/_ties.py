"""Among orders with as few upsets, find one that follows the strengths."""

from itertools import pairwise

import numpy as np

from fasref.core._digraph import Digraph, FloatArray, IdArray, id_array, positions_in

# A pass takes the square of the items. Beyond this many, the order stays as it is.
_MOST_ITEMS, _MOST_PASSES = 3000, 20


def nearest_to(strength: FloatArray, net_wins: Digraph, order: IdArray) -> IdArray:
    """Move one item at a time past weaker or stronger ones, wherever that adds no upset."""
    n, weights = len(order), net_wins.weights_or_ones()
    if n > _MOST_ITEMS:
        return order
    ends = np.append(net_wins.tails, net_wins.heads)
    by_item = np.argsort(ends, kind="stable")
    opponents = np.append(net_wins.heads, net_wins.tails)[by_item]
    leads = np.append(weights, -weights)[by_item]
    slots = [slice(*pair) for pair in pairwise(ends[by_item].searchsorted(np.arange(n + 1)))]
    place, merit = positions_in(order), np.rint(strength * 1e6)
    for _ in range(_MOST_PASSES):
        has_moved = False
        for item in np.argsort(-strength, kind="stable").tolist():
            # Entry g is what it costs and gains to stand in the gap before place g.
            lead = np.bincount(place[opponents[slots[item]]] + 1, leads[slots[item]], n + 1)
            upsets, gain = lead.cumsum(), np.append(0, merit[order] - merit[item]).cumsum()
            old = place[item]
            gap = int(np.where(upsets <= upsets[old], gain, -np.inf).argmax())
            if gain[gap] > gain[old]:
                order = id_array(np.insert(np.delete(order, old), gap - (gap > old), item))
                place, has_moved = positions_in(order), True
        if not has_moved:
            break
    return order
