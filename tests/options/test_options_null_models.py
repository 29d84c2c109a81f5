"""Each option of Curveball and the tests built on it, by what a trade must leave unchanged."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from oracles import SITES, c_score, sides_that_traded_once

WITH_ROUNDS = ["global_curveball", "curveball_samples", "null_model_test"]
WITH_VARIANT = ["global_curveball", "curveball_samples", "curveball"]
SAMPLERS = [*WITH_ROUNDS, "curveball"]


def sample(fas, name, matrix=SITES, **options):
    options = {"seed": 1} | options
    if name == "curveball_samples":
        return next(fas.curveball_samples(matrix, 1, **options))
    if name == "null_model_test":
        # The mean of one sample is that sample.
        return fas.null_model_test(matrix, np.array, samples=1, **options).mean
    return getattr(fas, name)(matrix, **options)


@pytest.mark.parametrize("name", WITH_ROUNDS)
def test_rounds_and_side(fas, name):
    assert (sample(fas, name, rounds=0) == SITES).all()
    for options, sides in [
        ({"rounds": 1}, ["rows"]),
        ({"rounds": 1, "side": "rows"}, ["rows"]),
        ({"rounds": 1, "side": "columns"}, ["columns"]),
        ({"rounds": 2}, []),
    ]:
        assert sides_that_traded_once(SITES, sample(fas, name, **options)) == sides


@pytest.mark.parametrize(("side", "axis"), [("rows", 1), ("columns", 0)])
def test_curveball_trades_one_pair_of_a_side_at_a_time(fas, side, axis):
    def changed(trades):
        samples = (fas.curveball(SITES, trades=trades, side=side, seed=s) for s in range(8))
        return max((drawn != SITES).any(axis=axis).sum() for drawn in samples)

    assert [changed(trades) for trades in (0, 1, 2)] == [0, 2, 4]


@pytest.mark.parametrize("name", SAMPLERS)
def test_a_seed_repeats_its_sample(fas, name):
    first, again, other = (sample(fas, name, seed=seed).tolist() for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize("name", SAMPLERS)
def test_binarize_counts_all_above_0_as_1(fas, name):
    assert (sample(fas, name, 3 * SITES, binarize=True) == sample(fas, name)).all()
    with pytest.raises(ValueError, match="binarize"):
        sample(fas, name, 3 * SITES)


@pytest.mark.parametrize("name", WITH_VARIANT)
def test_a_variant_deals_in_its_own_way(fas, name):
    named, member, other = (
        sample(fas, name, variant=variant).tolist()
        for variant in (
            "SortSort-sorted-Permutation",
            ("SortSort", True, "Permutation"),
            "SortSort-sorted-Distribution",
        )
    )
    assert named == member != other
    with pytest.raises(ValueError, match="variant"):
        sample(fas, name, variant="Shuffle")


def test_null_model_test_draws_so_many_samples(fas):
    result = fas.null_model_test(SITES, "c_score", samples=7, rounds=0)
    assert (result.samples, result.rounds) == (7, 0)
    assert result.null == pytest.approx([c_score(SITES)] * 7)


def test_null_model_test_hands_its_work_to_the_executor(fas):
    started, options = [], {"samples": 5, "rounds": 2, "seed": 1}
    with ThreadPoolExecutor(1, initializer=lambda: started.append(True)) as executor:
        spread = fas.null_model_test(SITES, "c_score", executor=executor, **options)
    assert started
    assert spread.null.tolist() == fas.null_model_test(SITES, "c_score", **options).null.tolist()


@pytest.mark.parametrize("side", ["rows", "columns"])
def test_mixing_trace_takes_rounds_and_side(fas, side):
    trace = fas.mixing_trace(SITES, rounds=3, side=side)
    assert (trace.rounds.tolist(), trace.side) == ([0, 1, 2, 3], side)


def test_mixing_trace_takes_seed_and_binarize(fas):
    first, again, other = (
        fas.mixing_trace(factor * SITES, rounds=5, seed=seed, binarize=factor > 1).overall.tolist()
        for factor, seed in [(1, 1), (3, 1), (1, 2)]
    )
    assert first == again != other
