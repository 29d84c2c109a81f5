"""Digests of seeded results, which must be the same on every processor and system.

`python tests/fingerprints.py > tests/native/fingerprints.json` stores them anew, for a change to
the solver that is meant. Those of samples never change, since people publish their seeds.
"""

import hashlib
import json
from functools import partial

import numpy as np

import fasref_fast as fas


def numbers(count, bound, salt=0):
    """Not by NumPy's generators, which a later version may change."""
    data = hashlib.shake_128(bytes([salt])).digest(4 * count)
    return (np.frombuffer(data, "<u4") % bound).astype(np.int64)


def arcs(nodes, count):
    pairs = np.column_stack([numbers(count, nodes, 1), numbers(count, nodes, 2)])
    return np.unique(pairs[pairs[:, 0] != pairs[:, 1]], axis=0)


def matrix(rows, columns, most):
    """Its rows have from none to `most` cells."""
    sizes, found = numbers(rows, most + 1), np.zeros((rows, columns), np.int8)
    found[np.repeat(np.arange(rows), sizes), numbers(int(sizes.sum()), columns, 3)] = 1
    return found


def skewed(rows, columns, cells):
    """Rows from one cell to thousands, which often share the first columns."""
    found = np.zeros((rows, columns), np.int8)
    ends = (numbers(cells, size, salt) ** 4 // size**3 for salt, size in enumerate(found.shape))
    found[tuple(ends)] = 1
    return np.flatnonzero(fas.global_curveball(found, rounds=12, seed=1))


def sample(shape, **options):
    return np.flatnonzero(fas.global_curveball(matrix(*shape), rounds=5, seed=1, **options))


def graph_sample(nodes, count, directed):
    pairs = arcs(nodes, count)
    graph = fas.Graph(pairs[(pairs[:, 0] < pairs[:, 1]) | directed].tolist(), directed=directed)
    return fas.global_curveball(graph, model="graph", rounds=5, seed=1).arcs


def c_score():
    found = fas.null_model_test(matrix(14, 20, 15), "c_score", samples=50, seed=1)
    return [round(found.mean, 9), round(found.std, 9)]


def cut(nodes, count, is_weighted=False, **options):
    pairs = arcs(nodes, count)
    graph = fas.Graph.from_edges(pairs, 1 + numbers(len(pairs), 9) if is_weighted else None)
    found = fas.feedback_arc_set(graph, **options)
    return [found.cost, found.lower_bound, *found.arc_ids]


def optimum(nodes, count):
    """HiGHS's version may decide which minimum cut is found, so only its cost counts."""
    found = fas.exact_fas(arcs(nodes, count).tolist())
    return [found.cost, found.lower_bound]


def weighted_scores(function, option):
    pairs = arcs(400, 6000)
    graph = fas.Graph.from_edges(pairs, 1 + numbers(len(pairs), 90) / 10, directed=False)
    return function(graph, **{option: "weight"}).array


def scores(function):
    return [*function(arcs(300, 1500).tolist()).values()]


JOBS = {
    "sample: wide": partial(sample, (601, 70_000, 40)),
    "sample: wide with common columns": partial(sample, (300, 2100, 34)),
    "sample: skewed": partial(skewed, 900, 9000, 30_000),
    "sample: long rows": partial(sample, (60, 150_000, 1500)),
    "sample: rows past the filter": partial(sample, (20, 90_000, 4000)),
    "sample: long rows with common columns": partial(sample, (200, 6000, 300)),
    "sample: one word": partial(sample, (41, 60, 50)),
    "sample: a few words": partial(sample, (90, 450, 120)),
    "sample: many words": partial(sample, (30, 5000, 2000)),
    "sample: directed": partial(graph_sample, 2500, 20_000, True),
    "sample: undirected": partial(graph_sample, 2501, 40_000, False),
    "sample: directed and dense": partial(graph_sample, 300, 15_000, True),
    "sample: C-score": c_score,
    "cut: GreedyFAS": lambda: fas.greedy_fas(arcs(500, 3000).tolist()).arc_ids,
    "cut: PageRankFAS": lambda: fas.pagerank_fas(arcs(200, 900).tolist()).arc_ids,
    "cut: small": partial(cut, 20, 60),
    "cut: replicas": partial(cut, 200, 1500, effort=0.05),
    "cut: annealing": partial(cut, 3000, 20_000, effort=0.02),
    "cut: weighted": partial(cut, 900, 9000, True, effort=0.02),
    "cut: dense": partial(cut, 120, 9000, True, effort=0.05),
    "cut: routed": partial(cut, 450, 25_000, effort=0.02),
    "cut: optimum": partial(optimum, 140, 330),
    "scores: betweenness": partial(scores, fas.edge_betweenness),
    "scores: closeness": partial(scores, fas.closeness),
    "scores: betweenness by length": partial(weighted_scores, fas.edge_betweenness, "length"),
    "scores: closeness by length": partial(weighted_scores, fas.closeness, "length"),
    "scores: PageRank": partial(weighted_scores, fas.pagerank, "weight"),
}


def digest(name):
    values = np.array(JOBS[name](), "<f8")
    return hashlib.sha256(values.tobytes()).hexdigest()[:16]


if __name__ == "__main__":
    print(json.dumps({name: digest(name) for name in JOBS}, indent=1))
