"""Hunt for false proofs, with a checker in Python's integers that owes the solver nothing.

`python tests/hunt.py FIRST LAST` tries the graphs of those seeds; `test_proofs.py` tries a few.
"""

import math
import random
import sys
from collections import Counter
from contextlib import ExitStack
from fractions import Fraction
from itertools import combinations
from unittest import mock

import networkx as nx
import numpy as np

import fasref
import fasref_fast
from fasref.core._cycles import Cycles
from fasref.solver import (
    _branching,
    _highs,
    _incumbent,
    _ordering,
    _ordering_tree,
    _packing,
    _solve,
    _tuning,
)

TOLERANCE = Fraction(1, 10**12)


def exact_optimum(nodes, arcs, keep=()):
    """Dynamic programming over the sets of nodes that come first. Arcs are (u, v, weight)."""
    place = {node: number for number, node in enumerate(nodes)}
    denominator = math.lcm(*(Fraction(weight).denominator for *_, weight in arcs))
    counts = [int(Fraction(weight) * denominator) for *_, weight in arcs]
    never = sum(counts) + 1
    weight = [[0] * len(place) for _ in place]
    for arc, ((tail, head, _), count) in enumerate(zip(arcs, counts, strict=True)):
        weight[place[tail]][place[head]] += never if arc in keep else count
    # into[v][s] is the weight of the arcs from v into the set s.
    into = []
    for row in weight:
        into.append([0])
        for amount in row:
            into[-1] += [total + amount for total in into[-1]]
    best = [0]
    for first in range(1, 2 ** len(place)):
        last_nodes = (v for v in range(len(place)) if first >> v & 1)
        best.append(min(best[first ^ 1 << v] + into[v][first] for v in last_nodes))
    return Fraction(best[-1], denominator)


def check(arcs, keep, result):
    """Assert what the manual promises, for each strong component by itself."""
    cut, position = set(result.arc_ids), {node: at for at, node in enumerate(result.order)}
    assert not cut & set(keep)
    assert all(position[u] < position[v] for arc, (u, v, _) in enumerate(arcs) if arc not in cut)
    weights = [Fraction(weight) for *_, weight in arcs]
    is_exact = all(w.denominator == 1 for w in weights) and sum(weights) < 2**53
    slack = 1 if is_exact else 1 + TOLERANCE
    total = 0
    for nodes in nx.strongly_connected_components(nx.DiGraph([arc[:2] for arc in arcs])):
        ids = [arc for arc, (u, v, _) in enumerate(arcs) if u in nodes and v in nodes]
        kept = {place for place, arc in enumerate(ids) if arc in keep}
        optimum = exact_optimum(nodes, [arcs[arc] for arc in ids], kept)
        total += optimum
        if result.optimal:
            assert sum(weights[arc] for arc in ids if arc in cut) <= optimum * slack
    assert Fraction(result.lower_bound) <= total * (slack if result.optimal else 1)
    cost = sum(weights[arc] for arc in cut)
    assert abs(Fraction(result.cost) - cost) <= cost * (slack - 1)


def weigher(rng):
    small, base = rng.randint, rng.choice([10**9, 10**12, 10**13, 10**14])
    scales = [10.0 ** rng.randint(-300, 300) for _ in range(rng.randint(1, 4))]
    gap, heavy = 10.0 ** -rng.randint(6, 15), rng.choice([1e10, 1e14, 1e18, 1e300])
    return rng.choice(
        [
            lambda: 1,
            lambda: small(0, 3),
            lambda: small(1, 20),
            lambda: small(1, 99) / 10,
            rng.random,
            lambda: base + small(0, 9),
            lambda: base * small(0, 1) + small(0, 9),
            lambda: small(1, base),
            lambda: 1 + gap * rng.random(),
            lambda: scales[0] * (small(1, 2) + gap * small(0, 9)),
            lambda: rng.choice(scales) * small(0, 9),
            lambda: rng.choice(scales) * rng.random(),
            lambda: 10 ** rng.uniform(-300, 300),
            lambda: 10 ** rng.uniform(-9, 9),
            lambda: heavy if rng.random() < 0.3 else small(1, 20),
            lambda: 5e-324 * small(0, 9),
        ]
    )


def random_case(rng):
    """One or two components. Fences and Möbius ladders have a fractional LP even when small."""
    arcs, first = [], 0
    for size in rng.choice([[6], [7], [8], [8], [9], [10], [6, 6], [4, 8]]):
        weigh, half, density = weigher(rng), size // 2, rng.choice([0.7, 1])
        pairs = [pair[:: rng.choice([1, -1])] for pair in combinations(range(size), 2)]
        pairs = [pair for pair in pairs if rng.random() < density]
        if rng.random() < 0.6:
            fence = [(u, half + u) for u in range(half)]
            fence += [(half + u, v) for u in range(half) for v in range(half) if u != v]
            pairs = fence + rng.sample(pairs, min(len(pairs), rng.randint(0, 5)))
        pairs += [(rng.randrange(size), rng.randrange(size)) for _ in range(rng.randint(0, 2))]
        arcs += [(first + u, first + v, weigh()) for u, v in pairs]
        first += size
    rng.shuffle(arcs)
    rank, share = rng.sample(range(first), first), rng.choice([0, 0, 0.3])
    forward = [arc for arc, (u, v, _) in enumerate(arcs) if rank[u] < rank[v]]
    return arcs, [arc for arc in forward if rng.random() < share]


def lie(hint, rng):
    """What a solver with bad tolerances, or a bug, might say."""
    noise = np.random.default_rng(rng.getrandbits(32))
    duals = hint.duals * (1 + rng.choice([1e-12, 1e-6, 0.3]) * noise.normal(size=len(hint.duals)))
    if len(duals) and rng.random() < 0.1:
        duals[rng.randrange(len(duals))] = rng.choice([np.nan, np.inf, -np.inf, 1e300])
    values = hint.values
    if values is not None and rng.random() < 0.5:
        values = rng.choice([None, np.ceil(values), np.ones(len(values)), values * np.nan])
    return hint._replace(duals=duals, values=values)


def on_triangles(rng, reached):
    """Patches that send a graph to the ordering LP, perhaps with no dives, or with wild duals."""
    advance, split = _ordering.OrderingLP.advance, _ordering_tree.OrderingTree.split
    halved, is_wild = _ordering.halved, rng.random() < 0.2

    def watched_advance(lp, *arguments):
        reached.add("triangles")
        advance(lp, *arguments)
        if is_wild and rng.random() < 0.1:
            lp.duals *= np.random.default_rng(rng.getrandbits(32)).uniform(0, 3, len(lp.duals))

    def watched_split(*arguments):
        reached.add("triangle branching")
        split(*arguments)

    def watched_halved(*arguments):
        reached.add("ladders")
        return halved(*arguments)

    patches = [
        (_tuning, "BANDED_DEGREE", 0),
        (_ordering.OrderingLP, "advance", watched_advance),
        (_ordering_tree.OrderingTree, "split", watched_split),
        (_ordering, "halved", watched_halved),
    ]
    if rng.random() < 0.5:
        patches.append((_ordering_tree.OrderingTree, "dive", lambda *_: None))
    return patches


def hunt(seed, seen, triangle_share=0.35):
    """Solve one graph with the stages before the LP taken away, and count what it reached."""
    rng = random.Random(seed)
    arcs, keep = random_case(rng)
    is_honest, reached = rng.random() < 0.7, {"graphs"}
    run, split = _highs.Simplex.run, _branching._split

    def watched_run(simplex, budget):
        reached.add("LP")
        hint = run(simplex, budget)
        return hint if is_honest or rng.random() < 0.5 else lie(hint, rng)

    def watched_split(*arguments):
        reached.add("branching")
        return split(*arguments)

    patches = [(_highs.Simplex, "run", watched_run), (_branching, "_split", watched_split)]
    if rng.random() < 0.97:
        patches += [
            (_tuning, "MAX_TINY_NODES", 1),
            (_solve, "_MAX_SMALL_NODES", 0),
            (_incumbent.Incumbent, "search", lambda *_: None),
        ]
    if rng.random() < 0.9:
        patches.append((_packing.Packing, "grow", lambda packing, budget: None))
    if rng.random() < 0.7:
        no_cuts = Cycles.of([]), np.zeros(0)
        patches.append((_branching, "zero_half_cuts", lambda *_: no_cuts))
    if rng.random() < triangle_share:
        patches += on_triangles(rng, reached)
    package = fasref if seed % 10 == 0 else fasref_fast
    with ExitStack() as stack:
        for patch in patches:
            stack.enter_context(mock.patch.object(*patch))
        if rng.random() < 0.9:
            result = package.exact_fas(arcs, keep=keep, threads=1)
            assert result.optimal or not is_honest
        else:
            result = package.feedback_arc_set(arcs, keep=keep, effort=rng.random() / 10, threads=1)
    check(arcs, keep, result)
    seen.update(reached | ({"proven"} if result.optimal else set()))


if __name__ == "__main__":
    seen = Counter()
    for seed in range(*map(int, sys.argv[1:])):
        try:
            hunt(seed, seen)
        except Exception as error:
            seen["failed"] += 1
            print(f"seed {seed}: {error!r}", flush=True)
    print(dict(seen))
    sys.exit(bool(seen["failed"]))
