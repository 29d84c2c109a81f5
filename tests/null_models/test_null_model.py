import itertools
import json
import multiprocessing
import shutil
import subprocess
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from unittest import mock

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from statsmodels.stats.multitest import multipletests

import fasref
import fasref_fast
from fasref_fast.cli import main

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


def checkerboards(matrix):
    alone = matrix @ (1 - matrix).T
    return (alone * alone.T)[np.triu_indices(len(matrix), 1)].mean()


@pytest.mark.parametrize(("shape", "density"), [((9, 70), 0.4), ((70, 9), 0.3), ((90, 200), 0.008)])
@pytest.mark.parametrize("side", ["rows", "columns"])
@pytest.mark.parametrize("axis", ["rows", "columns"])
def test_the_kernels_agree_with_python_on_every_sample(shape, density, side, axis):
    matrix = (np.random.default_rng(1).random(shape) < density).astype(int)
    matrix[2] = matrix[:, 3] = 0
    options = {"samples": 5, "seed": 1, "side": side, "rounds": 2}

    def lines(m):
        return m if axis == "rows" else m.T

    definitions = {"c_score": lambda m: checkerboards(lines(m))}
    definitions["cooccurrence"] = lambda m: lines(m) @ lines(m).T
    for name in "c_score", "cooccurrence", "nodf", "mean_squared_cooccurrence":
        result = fasref_fast.null_model_test(matrix, name, axis=axis, threads=3, **options)
        assert_same(result, fasref.null_model_test(matrix, name, axis=axis, **options))
        assert result.axis == (None if name == "nodf" else axis)
        if name in definitions:
            plain = fasref_fast.null_model_test(matrix, definitions[name], **options)
            for field in FIELDS:
                np.testing.assert_allclose(getattr(result, field), getattr(plain, field), atol=1e-9)


@pytest.mark.parametrize("statistic", ["c_score", "cooccurrence", lambda m: np.sqrt(m @ m.T)])
def test_no_split_of_the_work_changes_a_bit(statistic):
    options = {"samples": 150, "seed": 2}
    alone = fasref_fast.null_model_test(MATRIX, statistic, threads=1, **options)
    assert_same(alone, fasref_fast.null_model_test(MATRIX, statistic, threads=3, **options))
    for workers in 1, 3, 100:
        with ThreadPoolExecutor(workers) as pool:
            pool.submit = mock.Mock(wraps=pool.submit)
            spread = fasref_fast.null_model_test(MATRIX, statistic, executor=pool, **options)
        assert_same(alone, spread)
        assert statistic == "c_score" or pool.submit.call_count < 2 * workers


@pytest.mark.parametrize("alternative", ["greater", "less", "two-sided"])
def test_adjusted_p_values_count_each_pair_once(alternative):
    matrix = np.kron(np.eye(3, dtype=int), np.ones((3, 7), dtype=int))
    matrix[::2, ::5] = 1
    result = fasref_fast.null_model_test(matrix, "cooccurrence", samples=2000, seed=1)
    pairs = np.triu_indices(9, 1)
    tails = {"greater": result.p_greater[pairs], "less": result.p_less[pairs]}
    p = tails.get(alternative, np.minimum(2 * np.minimum(*tails.values()), 1))
    fdr, holm = (result.p_adjusted(alternative, method) for method in ("fdr", "holm"))
    assert fdr[pairs] == pytest.approx(stats.false_discovery_control(p))
    assert holm[pairs] == pytest.approx(multipletests(p, method="holm")[1])
    assert np.array_equal(fdr, fdr.T, equal_nan=True) and np.isnan(fdr.diagonal()).all()
    cells = fasref_fast.null_model_test(matrix, lambda m: m[:2, :5], samples=99, seed=1)
    assert cells.p_adjusted().ravel() == pytest.approx(
        stats.false_discovery_control(cells.p_greater.ravel())
    )


def test_the_command_lists_pairs_by_name(tmp_path, capsys):
    def run(*options):
        assert main(["curveball", str(path), "--adjust", *options, "--seed", "1", "--json"]) == 0
        out, err = capsys.readouterr()
        return json.loads(out), err

    matrix = (np.random.default_rng(1).random((6, 60)) < 0.4).astype(int)
    matrix[4], matrix[5] = matrix[1], 1 - matrix[0]
    frame = pd.DataFrame(matrix, list("abcdef")).add_prefix("site")
    frame.to_csv(path := tmp_path / "sites.csv")
    found, err = run()
    first = found["pairs"][0]
    assert (first["first"], first["second"], "too few" in err) == ("b", "e", False)
    assert first["p_adjusted"] == pytest.approx(15 / 1001)
    first = run("holm", "--alternative", "less")[0]["pairs"][0]
    assert (first["first"], first["second"]) == ("a", "f")
    found, err = run("--axis", "columns", "--samples", "99")
    assert (found["axis"], len(found["pairs"]), "too few" in err) == ("columns", 1770, True)


@pytest.mark.thorough
@pytest.mark.parametrize(
    ("name", "theirs"),
    [
        ("c_score", "nestedchecker(t(m))$C.score"),
        ("nodf", 'nestednodf(m)$statistic[["NODF"]]'),
    ],
)
def test_statistics_and_their_distributions_are_vegans(name, theirs):
    if not shutil.which("Rscript") or subprocess.call(["Rscript", "-e", "library(vegan)"]):
        pytest.skip("R's vegan is not installed")
    program = f"""library(vegan); set.seed(1); m <- as.matrix(read.table(file("stdin")))
        f <- function(m) {theirs}
        cat(f(m), apply(simulate(nullmodel(m, "curveball"), 1500, thin=300), 3, f))"""
    text = "".join(" ".join(map(str, row)) + "\n" for row in MATRIX)
    printed = subprocess.check_output(["Rscript", "-e", program], input=text, text=True)
    observed, *null = map(float, printed.split())
    result = fasref_fast.null_model_test(MATRIX, name, samples=5000, seed=1)
    assert result.observed == pytest.approx(observed, rel=1e-6)
    assert stats.ks_2samp(result.null.round(3), np.round(null, 3)).pvalue > 1e-3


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
