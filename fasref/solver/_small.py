"""A small sparse graph with whole weights, solved in one go and in integers, with no LP.

Nodes are bypassed as in `_reduction`. What is left is searched for a cut that weighs no more than
a packing of cycles, then for one that weighs a little more, and so on (iterative deepening).
"""

from __future__ import annotations

import math
from collections import defaultdict

from fasref.core._digraph import Digraph, IdArray, id_array
from fasref.core._graph import Graph
from fasref.textbook import cited

_Arc = tuple[int, int]
# A cycle's arcs, and the amount of their weight that it takes.
_Packed = tuple[list[_Arc], float]
# A search for a path counts as this many steps of the compiled one.
_STEPS_PER_PATH = 20


class _OutOfStepsError(Exception):
    pass


def small_cut(graph: Digraph, steps: int) -> tuple[IdArray, IdArray] | None:
    """A minimum cut and its order, or None if it takes too many steps."""
    whole = Graph.from_edges(graph.arcs, nodes=graph.nodes)
    mentions = dict.fromkeys(node for arc in graph.arcs for node in arc)
    appearance = {node: place for place, node in enumerate(mentions)}
    cut, search = [], _Search(steps)
    for nodes in map(set, cited.strong_components(whole)):
        arcs = [arc for arc, ends in enumerate(graph.arcs) if nodes.issuperset(ends)]
        try:
            found = _component_cut(graph, arcs, search)
        except _OutOfStepsError:
            return None
        usual = [arc for arc in arcs if appearance[graph.tail[arc]] >= appearance[graph.head[arc]]]
        cut += min(usual, found, key=lambda arcs: sum(graph.weight[arc] for arc in arcs))
    return id_array(sorted(cut)), id_array(cited.topological_order(whole.without(cut)))


def _component_cut(graph: Digraph, arcs: list[int], search: _Search) -> list[int]:
    # Parallel arcs are one, and a loop is cut.
    members: defaultdict[_Arc, list[int]] = defaultdict(list)
    cut: list[int] = []

    def add(tail: int, head: int, arcs: list[int]) -> None:
        (cut if tail == head else members[tail, head]).extend(arcs)

    def weight(*ends: _Arc) -> float:
        return sum(graph.weight[arc] for pair in ends for arc in members[pair])

    for arc in arcs:
        add(*graph.arcs[arc], [arc])
    size = math.inf
    while len(members) < size:
        size = len(members)
        for node in sorted({node for ends in members for node in ends}):
            entering, leaving = ([ends for ends in members if ends[at] == node] for at in (1, 0))
            for only, others in (entering, leaving), (leaving, entering):
                if len(only) == 1 and weight(*only) >= weight(*others):
                    leader = sum(only[0]) - node
                    del members[only[0]]
                    for ends in others:
                        add(*(leader if end == node else end for end in ends), members.pop(ends))  # type: ignore[call-arg, arg-type]
                    break
    found = search.cheapest({ends: weight(ends) for ends in sorted(members)})
    return cut + [arc for ends in found for arc in members[ends]]


class _Search:
    """`spare` is what the packed cycles leave of each arc's weight: infinite if it is kept."""

    def __init__(self, steps: int) -> None:
        self.steps, self.overshoot = steps, math.inf

    def cheapest(self, spare: dict[_Arc, float]) -> list[_Arc]:
        cycles, longest = list[_Packed](), 2
        while longest < 2 * len(spare):
            self._pack(list(spare), longest, spare, cycles)
            longest += max(longest // 3, 1)
        slack = 0.0
        while (found := self._within(slack, dict(spare), list(cycles))) is None:
            slack, self.overshoot = slack + self.overshoot, math.inf
        self.overshoot = math.inf
        return found

    def _within(
        self, slack: float, spare: dict[_Arc, float], cycles: list[_Packed]
    ) -> list[_Arc] | None:
        """A cut that weighs at most `slack` more than the packing, into which no more fits."""
        if slack < 0 or not cycles:
            self.overshoot = min(self.overshoot, -slack) if slack < 0 else self.overshoot
            return None if slack < 0 else []
        free = ([arc for arc in arcs if spare[arc] < math.inf] for arcs, _ in cycles)
        # One arc of each cycle is cut. Those that have had their turn are kept.
        for arc in min(free, key=len):
            left, others, freed = dict(spare), [], []
            for arcs, amount in cycles:
                if arc not in arcs:
                    others.append((arcs, amount))
                    continue
                freed += arcs
                for member in arcs:
                    left[member] += amount
            left[arc] = 0
            loss = spare[arc] + self._pack(freed, math.inf, left, others)
            if (found := self._within(slack - loss, left, others)) is not None:
                return [arc, *found]
            spare[arc] = math.inf
            if (slack := slack - self._pack([arc], math.inf, spare, cycles)) < 0:
                return self._within(slack, spare, cycles)
        return None

    def _pack(
        self, through: list[_Arc], longest: float, spare: dict[_Arc, float], cycles: list[_Packed]
    ) -> float:
        """Add shortest cycles through these arcs while any fits. Returns their amount."""
        total = 0.0
        for arc in through:
            while spare[arc] and (path := self._path(arc[1], arc[0], longest - 1, spare)):
                amount = min(spare[member] for member in (arc, *path))
                if amount == math.inf:
                    return amount
                for member in arc, *path:
                    spare[member] -= amount
                cycles.append(([arc, *path], amount))
                total += amount
        return total

    def _path(
        self, source: int, target: int, longest: float, spare: dict[_Arc, float]
    ) -> list[_Arc]:
        """Breadth first, over arcs with weight to spare. The path is listed from its end."""
        self.steps -= _STEPS_PER_PATH
        if self.steps < 0:
            raise _OutOfStepsError
        levels, seen = [{source}], {source}
        while target not in seen and levels[-1] and len(levels) <= longest:
            levels.append({v for (u, v), left in spare.items() if left and u in levels[-1]} - seen)
            seen |= levels[-1]
        path = []
        for level in levels[-2::-1] if target in seen else ():
            path.append((min(u for u in level if spare.get((u, target))), target))
            target = path[-1][0]
        return path
