import csv
import itertools
import tracemalloc
from collections import Counter, deque

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse, stats

import fasref
import fasref_fast
from fasref.kernels import _null_models

VARIANTS = [None, *fasref.CURVEBALL_VARIANTS]
ODD = np.array([[1, 1, 1, 0], [1, 0, 0, 1], [0, 1, 0, 0]])
EVEN = np.array([[1, 1, 0], [0, 1, 1], [1, 0, 0], [0, 0, 1]])


def random_matrix(rows, columns, density, seed=0):
    rng = np.random.default_rng(seed)
    return (rng.random((rows, columns)) < 2 * density * rng.random((rows, 1))).astype(int)


def uniformity(matrix, samples):
    """The chi-square p-value over all matrices with these margins."""
    width = matrix.shape[1]
    rows = [
        [row for row in itertools.product((0, 1), repeat=width) if sum(row) == total]
        for total in matrix.sum(axis=1)
    ]
    states = [s for s in itertools.product(*rows) if (np.sum(s, axis=0) == matrix.sum(0)).all()]
    seen = Counter(tuple(map(tuple, sample[:, :width].tolist())) for sample in samples)
    assert set(seen) <= set(states)
    return stats.chisquare([seen[state] for state in states]).pvalue


@pytest.mark.parametrize("matrix", [ODD, EVEN])
@pytest.mark.parametrize("variant", VARIANTS, ids=str)
def test_samples_are_uniform(matrix, variant):
    samples = fasref_fast.curveball_samples(matrix, 3000, variant=variant, seed=1)
    assert uniformity(matrix, samples) > 1e-4


def test_sparse_default_and_single_trades_are_uniform():
    wide = np.pad(ODD, [(0, 0), (0, 200)])
    assert uniformity(ODD, fasref_fast.curveball_samples(wide, 3000, rounds=20, seed=1)) > 1e-4
    singles = (fasref_fast.curveball(EVEN, trades=60, seed=seed) for seed in range(2000))
    assert uniformity(EVEN, singles) > 1e-4


def test_the_uniformity_test_catches_a_biased_trade(monkeypatch):
    def sattolo(disjoint, count, random):
        for place in range(count):
            other = place + 1 + random.below(len(disjoint) - place - 1)
            disjoint[place], disjoint[other] = disjoint[other], disjoint[place]
        return disjoint[count:], disjoint[:count]

    def p_value():
        variant = ("SortSort", True, "Permutation")
        return uniformity(ODD, fasref.curveball_samples(ODD, 1500, variant=variant, seed=1))

    assert p_value() > 1e-4
    monkeypatch.setitem(_null_models._DEALS, "Permutation", sattolo)
    assert p_value() < 1e-6


def test_a_trade_that_changes_nothing_is_a_step(fas):
    stayed = sum(fas.curveball(np.eye(2), trades=1, seed=seed)[0, 0] for seed in range(400))
    assert 160 < stayed < 240


@pytest.mark.parametrize("variant", VARIANTS, ids=str)
def test_twins_agree(variant):
    for shape in (15, 300, 0.4), (31, 900, 0.01), (8, 9, 0.5), (7, 20_000, 0.008):
        matrix = random_matrix(*shape)
        for name, steps in ("global_curveball", {"rounds": 3}), ("curveball", {"trades": 20}):
            plain, tuned = (
                getattr(package, name)(matrix, variant=variant, seed=5, **steps)
                for package in (fasref, fasref_fast)
            )
            assert (plain == tuned).all()
            assert (tuned != matrix).any()
            for axis in 0, 1:
                assert (tuned.sum(axis) == matrix.sum(axis)).all()


@pytest.mark.parametrize("variant", VARIANTS, ids=str)
def test_threads_change_nothing(variant):
    for shape in (2001, 2000, 0.02), (8000, 300, 0.1):
        matrix = sparse.csr_array(random_matrix(*shape))
        one, three = (
            fasref_fast.global_curveball(matrix, rounds=2, variant=variant, seed=1, threads=threads)
            for threads in (1, 3)
        )
        assert (one.indices == three.indices).all()


@pytest.mark.parametrize("side", ["rows", "columns"])
def test_the_same_kind_comes_back(fas, side):
    matrix = np.pad(random_matrix(9, 7, 0.4), 1).astype(np.int8)

    def shuffled(data):
        return fas.global_curveball(data, side=side, seed=3)

    expected = shuffled(matrix)
    assert expected.dtype == np.int8
    for kind in sparse.csr_array, sparse.csc_matrix, sparse.coo_array, sparse.lil_array:
        result = shuffled(kind(matrix))
        assert type(result) is kind
        assert (result.toarray() == expected).all()
    labels = {"index": list("abcdefghijk"), "columns": list("rstuvwxyz")}
    assert shuffled(pd.DataFrame(matrix, **labels)).equals(pd.DataFrame(expected, **labels))
    assert shuffled(matrix.tolist()) == expected.tolist()
    assert (shuffled(fas.Bipartite(matrix)).to_numpy() == expected).all()

    women = nx.davis_southern_women_graph()
    result = shuffled(women)
    assert (dict(result.degree), dict(result.nodes)) == (dict(women.degree), dict(women.nodes))
    assert all(women.nodes[u]["bipartite"] != women.nodes[v]["bipartite"] for u, v in result.edges)
    pairs = shuffled(list(women.edges))
    assert Counter(itertools.chain(*pairs)) == dict(women.degree)
    assert set(pairs) != set(women.edges)


@pytest.mark.parametrize(
    "matrix",
    [np.ones((1, 5)), np.ones((5, 1)), np.zeros((0, 0)), np.zeros((3, 4)), np.ones((4, 4)),
     np.tri(30)[::-1]],
)  # fmt: skip
def test_rigid_matrices_return_at_once(fas, matrix):
    for rounds in None, 10**15:
        assert (fas.global_curveball(matrix, rounds=rounds) == matrix).all()
        assert (fas.curveball(matrix, trades=rounds) == matrix).all()


def test_a_lone_checkerboard_gets_enough_rounds():
    matrix = np.tri(40, dtype=int)
    matrix[20, 20], matrix[19, 20], matrix[20, 21], matrix[19, 19] = 1, 1, 1, 1
    matrix[19, 21], matrix[19, 20], matrix[20, 21] = 1, 0, 0
    stayed = sum(fasref_fast.global_curveball(matrix, seed=seed)[19, 21] for seed in range(200))
    assert 70 < stayed < 130


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (np.array([[1, 0], [0, np.nan]]), r"\(1, 1\) holds nan"),
        (pd.DataFrame([[1, 3]], index=["bee"], columns=["a", "b"]), r"\('bee', 'b'\) holds 3"),
        (sparse.coo_array(([1, 1], ([0, 0], [1, 1])), shape=(2, 2)), r"\(0, 1\) holds 2"),
        ([("a", "x"), ("b", "y"), ("a", "x")], r"\('a', 'x'\) is listed more than once"),
    ],
)
def test_what_is_not_binary_is_named(fas, data, message):
    with pytest.raises(ValueError, match=message):
        fas.global_curveball(data)
    assert fas.Bipartite(fas.global_curveball(data, binarize=True)).edge_count in (1, 2)


def test_an_edge_inside_a_side_is_named(fas):
    graph = nx.complete_bipartite_graph(2, 2)
    graph.add_edge(0, 1)
    with pytest.raises(ValueError, match=r"\(0, 1\) lies inside one side"):
        fas.global_curveball(graph)


def test_samples_stream_and_are_uncorrelated():
    matrix = random_matrix(20, 30, 0.3)

    def peak(count):
        tracemalloc.start()
        deque(fasref_fast.curveball_samples(matrix, count, seed=1), maxlen=0)
        size = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return size

    assert peak(2000) < peak(10) + 200_000
    overlap = [(s * matrix).sum() for s in fasref_fast.curveball_samples(matrix, 2000, seed=1)]
    assert abs(np.corrcoef(overlap[1:], overlap[:-1])[0, 1]) < 0.07


@pytest.mark.parametrize("name", ["marvel_hero_comic_edges", "tcga_brca_birewire_edges"])
@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.thorough
def test_the_default_mixes_skewed_data(data, name, step):
    with (data / f"bipartite/{name}.csv").open(encoding="utf-8") as file:
        edges = [tuple(row[:2][::step]) for row in csv.reader(file)][1:]
    matrix = fasref_fast.Bipartite(edges)
    rounds = fasref_fast.mixing_trace(matrix, rounds=0).sample_rounds

    def shares_left(rounds):
        traces = [fasref_fast.mixing_trace(matrix, rounds=rounds, seed=seed) for seed in range(3)]
        return np.mean(
            [[t.overall[-1], t.largest_row[-1], t.largest_column[-1]] for t in traces], 0
        )

    assert (abs(shares_left(rounds) - shares_left(4 * rounds)) < [0.002, 0.05, 0.05]).all()
