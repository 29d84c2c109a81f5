import itertools
import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pandas as pd
import pytest

import fasref
import fasref_fast

MATRIX = (np.random.default_rng(0).random((12, 15)) < 0.4).astype(int)
FIELDS = ["observed", "mean", "std", "z_score", "p_greater", "p_less"]


def assert_same(first, second):
    for field in FIELDS:
        np.testing.assert_array_equal(getattr(first, field), getattr(second, field))


@pytest.mark.parametrize("density", [0.5, 0.03])
def test_built_in_statistics_follow_their_definitions(density):
    matrix = (np.random.default_rng(1).random((40, 70)) < density).astype(int)
    pairs = list(itertools.combinations(matrix, 2))
    nested = [
        100 * (a @ b) / min(a.sum(), b.sum()) if a.sum() != b.sum() and a @ b else 0
        for a, b in [*pairs, *itertools.combinations(matrix.T, 2)]
    ]
    expected = {
        "c_score": np.mean([(a.sum() - a @ b) * (b.sum() - a @ b) for a, b in pairs]),
        "mean_squared_cooccurrence": np.mean([(a @ b) ** 2 for a, b in pairs]),
        "nodf": np.mean(nested),
        "cooccurrence": matrix @ matrix.T,
    }
    for name, value in expected.items():
        assert fasref_fast.null_model_test(matrix, name, samples=1).observed == pytest.approx(value)


def test_summary_matches_the_sampled_values(fas):
    result = fas.null_model_test(MATRIX, "c_score", samples=99, seed=1)
    assert (result.mean, result.std) == pytest.approx((result.null.mean(), result.null.std(ddof=1)))
    assert result.p_greater == (1 + (result.null >= result.observed).sum()) / 100
    assert_same(result, fasref.null_model_test(MATRIX, "c_score", samples=99, seed=1))


def test_p_values_count_the_observed_matrix(fas):
    result = fas.null_model_test(MATRIX, lambda m: (m * MATRIX).sum(), samples=19, seed=1)
    assert (result.p_greater, result.p_less) == (1 / 20, 1)


def test_an_array_statistic_gets_the_inputs_kind(fas):
    frame = pd.DataFrame(MATRIX).add_prefix("site")
    result = fas.null_model_test(frame, lambda m: m[["site0", "site1"]].sum(), samples=5)
    assert (result.std.tolist(), result.p_less.tolist()) == ([0, 0], [1, 1])
    assert np.isnan(result.z_score).all()


def test_darwins_finches(data):
    finches = pd.read_csv(data / "bipartite/darwin_finches.csv", index_col=0)
    result = fasref_fast.null_model_test(
        finches, "mean_squared_cooccurrence", samples=20_000, seed=1
    )
    assert result.observed == pytest.approx(53.1154, abs=1e-4)
    assert (result.mean, result.std) == pytest.approx((50.705, 0.479), abs=0.012)
    assert 1e-4 < result.p_greater < 1e-3


def test_processes_give_the_same_result(fas):
    options = {"samples": 70, "seed": 2}
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        spread = fas.null_model_test(MATRIX, "cooccurrence", executor=pool, **options)
    assert_same(spread, fas.null_model_test(MATRIX, "cooccurrence", **options))


@pytest.mark.thorough
def test_a_dask_cluster_gives_the_same_result():
    from distributed import Client, LocalCluster

    def corner(matrix):
        return matrix[:4, :4].sum()

    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster, Client(cluster) as c:
        spread = fasref_fast.null_model_test(MATRIX, corner, executor=c.get_executor(), seed=2)
    assert_same(spread, fasref_fast.null_model_test(MATRIX, corner, seed=2))
