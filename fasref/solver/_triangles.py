"""The hot loops of the bound for dense graphs: find violated rows, and move the duals."""

import heapq
from random import Random

import numpy as np

from fasref.core._budget import PLAIN_STEP, Budget
from fasref.core._cycles import Cycles
from fasref.core._digraph import FloatArray
from fasref.core._pairs import WHOLE, Pairs

# These are shares of a pair, of which `WHOLE` is 1. A triangle violated by less is left out.
_NOISE = 2
# A pair this near to 0 or 1 counts as decided, and joins no two triangles of a ladder.
_ROUGH = WHOLE // 50
# What each triangle adds to a ladder's slack. More keeps ladders short, and hides long ones.
_RUNG = WHOLE // 60
# A ladder with a slack below 1 is violated. One with more than this is violated too little.
_MAX_SLACK = 0.9 * WHOLE

_Pair = tuple[int, int]
_Triangle = tuple[int, int, int]


def violated_triangles(pairs: Pairs, seed: int, budget: Budget) -> list[int]:
    """For each turned pair, the corners of the triangle through it that is nearest to a cycle."""
    random, before, corners = Random(seed), pairs.before, []
    for u, v in zip(pairs.first.tolist(), pairs.second.tolist(), strict=True):
        if before[v, u] > _NOISE:
            excess = before[u] - before[v] - before[u, v]
            if excess.max() > _NOISE:
                corners += [v, u, random.choice(np.flatnonzero(excess == excess.max()).tolist())]
            budget.spend(20 * PLAIN_STEP)
    return corners


def proximal_steps(
    pairs: Pairs,
    costs: FloatArray,
    slopes: FloatArray,
    rows: Cycles,
    demands: FloatArray,
    duals: FloatArray,
    steps: int,
    budget: Budget,
) -> None:
    """Move `pairs.turned` and `duals` towards the LP's optimum.

    A step seeks the cheapest point near the last one. Each pair turns by its slope times what that
    would save, and each row in turn, twice, changes its dual by what it lacks (Hildreth).
    """
    members, slope, dual = rows.lists(), slopes.tolist(), duals.tolist()
    load = rows.load(duals, len(costs))
    saving = (costs[1::2] - load[1::2] - costs[::2] + load[::2]).tolist()
    turned = pairs.turned.tolist()

    def asked(pair: int) -> float:
        return min(max(turned[pair] + slope[pair] * saving[pair], 0.0), 1.0)

    for _ in range(steps):
        for row, arcs in 2 * list(enumerate(members)):
            lack = demands[row] - sum(abs(arc % 2 - asked(arc // 2)) for arc in arcs)
            change = max(lack / sum(slope[arc // 2] for arc in arcs), -dual[row])
            dual[row] += change
            for arc in arcs:
                saving[arc // 2] += -change if arc % 2 else change
        turned = [asked(pair) for pair in range(len(pairs))]
        budget.spend(PLAIN_STEP * (len(rows.arcs) + len(pairs)))
        if budget.used == 1:
            break
    pairs.turned[:], duals[:] = turned, dual


def odd_ladders(pairs: Pairs, seed: int, budget: Budget) -> tuple[list[int], list[int]]:
    """Rings of triangles that give violated {0, ½}-cuts: how many each has, and their corners.

    Two neighbours in a ring share a pair that is only partly turned. Möbius ladders are such rings,
    and a search for a shortest odd cycle finds them (Caprara and Fischetti).
    """
    before: list[list[int]] = pairs.before.tolist()
    listed = zip(pairs.first.tolist(), pairs.second.tolist(), strict=True)
    partial = [(u, v) for u, v in listed if _ROUGH < before[u][v] < WHOLE - _ROUGH]
    partners: list[list[int]] = [[] for _ in before]
    for u, v in partial:
        partners[u].append(v)
        partners[v].append(u)
    Random(seed).shuffle(partial)
    ladders = [_ladder(pair, before, partners, budget) for pair in partial if budget.used < 1]
    corners = [corner for ladder in ladders for triangle in ladder for corner in triangle]
    return [len(ladder) for ladder in ladders if ladder], corners


def _ladder(
    start: _Pair, before: list[list[int]], partners: list[list[int]], budget: Budget
) -> list[_Triangle]:
    """The way from a pair back to itself with an odd demand and the least slack (Dijkstra)."""
    waiting: list[tuple[int, _Pair, int, list[_Triangle]]] = [(0, start, 0, [])]
    settled = set()
    while waiting and waiting[0][0] < _MAX_SLACK:
        slack, pair, parity, triangles = heapq.heappop(waiting)
        if (pair, parity) == (start, 1):
            return triangles
        if (pair, parity) in settled:
            continue
        settled.add((pair, parity))
        for hinge, end in pair, pair[::-1]:
            for third in set(partners[hinge]) - {end}:
                side = before[end][third]
                loose = before[hinge][end] + side - before[hinge][third]
                is_turned = 2 * loose > WHOLE
                more = _RUNG + max(min(loose, WHOLE - loose), 0) + min(side, WHOLE - side)
                odd = 1 + (hinge > third) + (end > hinge) + (2 * side > WHOLE) + is_turned
                triangle = (hinge, end, third) if is_turned else (hinge, third, end)
                onward = min(hinge, third), max(hinge, third)
                entry = slack + more, onward, (parity + odd) % 2, [*triangles, triangle]
                heapq.heappush(waiting, entry)
            budget.spend(5 * PLAIN_STEP * len(partners[hinge]))
    return []
