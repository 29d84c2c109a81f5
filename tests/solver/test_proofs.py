"""`optimal` means proven, and a bound is true, whatever the weights and whatever HiGHS says."""

import importlib
import random
import subprocess
import sys
from collections import Counter
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from hunt import check, hunt

import fasref_fast
from fasref import Graph, generators
from fasref.core._budget import Budget
from fasref.core._cycles import Cycles
from fasref.core._digraph import Digraph
from fasref.core._options import Run
from fasref.solver import _certificate, _highs


@pytest.mark.parametrize("first", [0, 200, 400])
def test_a_share_of_the_hunt(first):
    seen = Counter()
    for seed in range(first, first + 200):
        hunt(seed, seen)
    assert seen["LP"] > 80 and seen["branching"] > 5


def test_a_share_of_the_hunt_on_triangles():
    seen = Counter()
    for seed in range(600, 900):
        hunt(seed, seen, triangle_share=1)
    assert seen["triangles"] > 200 and seen["ladders"] > 5 and seen["triangle branching"] > 5


@pytest.mark.parametrize(("seed", "optimum"), [(5, 790), (38, 759), (39, 647)])
@pytest.mark.parametrize("heavy", [1e12, 1e18, 1e300])
def test_heavy_arcs_are_as_good_as_kept(seed, optimum, heavy):
    rng = np.random.default_rng(seed)
    place = rng.permutation(24)
    pairs = ((u, v) for u in range(24) for v in range(u) if rng.random() < 0.8)
    arcs = np.array([pair if rng.random() < 0.5 else pair[::-1] for pair in pairs])
    weights = rng.integers(1, 20, len(arcs)).astype(float)
    is_heavy = (place[arcs[:, 0]] < place[arcs[:, 1]]) & (rng.random(len(arcs)) < 0.35)
    kept = fasref_fast.exact_fas(Graph.from_edges(arcs, weights), keep=np.flatnonzero(is_heavy))
    graph = Graph.from_edges(arcs, np.where(is_heavy, heavy, weights))
    result = fasref_fast.feedback_arc_set(graph, effort=0, time_limit=60)
    assert (result.cost, result.lower_bound, result.optimal) == (kept.cost, kept.cost, True)
    assert result.cost == optimum


@pytest.mark.parametrize("heavy", [1e14, 1e18, np.pi * 1e200])
def test_a_heavy_component_proves_nothing_about_a_light_one(fas, heavy):
    hard = generators.tournament(60, seed=1).arcs
    arcs = [*hard, (100, 101, heavy), (101, 100, heavy)]
    assert not fas.feedback_arc_set(arcs, effort=0.01).optimal


@pytest.mark.parametrize("seed", range(4))
def test_whole_weights_are_exact_up_to_2_to_the_53(fas, seed):
    rng = random.Random(seed)
    pairs = [pair[:: rng.choice([1, -1])] for pair in combinations(range(14), 2)]
    arcs = [(*pair, 2**53 // 92 - rng.randrange(4)) for pair in pairs]
    result = fas.exact_fas(arcs)
    assert result.optimal
    check(arcs, [], result)


def test_a_whole_weight_is_no_multiple_of_another_by_rounding(fas):
    arcs = [(0, 1, 3 * 10**15 + 1), (1, 0, 3 * 10**15), (1, 2, 3)]
    assert fas.exact_fas(arcs).arc_ids == [1]
    assert fas.exact_fas([(u, v, w) for v, u, w in arcs][::-1]).cost == 3 * 10**15


def test_many_parallel_arcs_add_up_without_drift(fas):
    small = 0.1234567890123456
    arcs = [(0, 1, small)] * 300_000
    for factor, cut in (1 + 2e-12, 300_000), (1 - 2e-12, 1):
        assert len(fas.exact_fas([*arcs, (1, 0, 300_000 * small * factor)])) == cut


def test_a_solver_that_always_fails_gives_no_proof_and_no_hang(monkeypatch):
    def fail(simplex, budget):
        return _highs.Hint(np.zeros(simplex._highs.getNumRow()), None, False)

    monkeypatch.setattr(_highs.Simplex, "run", fail)
    monkeypatch.setattr("fasref.solver._tuning.TRIANGLES_DEGREE", 99)
    monkeypatch.setattr("fasref.solver._tuning.MAX_BLIND_SPLITS", 20)
    result = fasref_fast.exact_fas(generators.tournament(34, seed=78))
    assert not result.optimal
    assert result.lower_bound <= 188 <= result.cost


def test_a_certificate_never_passes_its_value_in_fractions():
    for seed in range(200):
        rng = np.random.default_rng(seed)
        rows = [rng.integers(12, size=rng.integers(1, 9)).tolist() for _ in range(20)]
        demands, size = rng.integers(1, 4, 20).astype(float), 10.0 ** rng.integers(16)
        costs, duals = size * rng.random(12), size * rng.random(20) / 10
        layers = [duals, duals * rng.uniform(-1, 1, 20) * 10.0 ** -rng.integers(16)][: 1 + seed % 2]
        must_cut = rng.random(12) < 0.2
        may_cut = must_cut | (rng.random(12) < 0.8)
        proof = _certificate.certify(Cycles.of(rows), demands, costs, (must_cut, may_cut), layers)
        used = [sum(map(Fraction, terms)) for terms in zip(*proof.duals, strict=True)]
        assert min(used) >= 0
        value = sum(y * int(demand) for y, demand in zip(used, demands, strict=True))
        for arc, cost in enumerate(costs):
            load = sum(y * row.count(arc) for y, row in zip(used, rows, strict=True))
            reduced = Fraction(cost) - load
            value += min(reduced * int(must_cut[arc]), reduced * int(may_cut[arc]))
            assert 0 <= Fraction(proof.reduced_costs[arc]) / reduced <= 1
        assert value - Fraction(size) / 10**12 < proof.bound <= value


@pytest.mark.parametrize("before", ["", "solve(3)"])
def test_the_users_own_highs_models_still_run(before):
    program = f"""
import highspy, fasref_fast as fas
run, runs = highspy.Highs.run, []
highspy.Highs.run = lambda model: runs.append(1) or run(model)
def solve(threads):
    model = highspy.Highs()
    model.setOptionValue("output_flag", False)
    model.setOptionValue("threads", threads)
    model.addVar(0, 1)
    assert model.run() == highspy.HighsStatus.kOk
{before}
runs.clear()
fas.feedback_arc_set(fas.generators.de_bruijn(100, 3), effort=0.2)
assert runs
solve(3)
"""
    subprocess.run([sys.executable, "-c", program], check=True)


@pytest.mark.parametrize("seed", range(5))
def test_routed_cycles_are_cycles_that_fit_the_weights(fas, seed):
    rng = np.random.default_rng(seed)
    first, second = np.nonzero(np.triu(rng.random((90, 90)) < 0.3, 1))
    is_back = rng.random(len(first)) < 0.1
    tails, heads = (
        np.where(is_back, *ends).astype(np.int32) for ends in [(second, first), (first, second)]
    )
    graph = Digraph(90, tails, heads, rng.integers(1, 5, len(tails)) / 4)
    through = np.flatnonzero(is_back).astype(np.int32)
    kernels = importlib.import_module(f"{fas.__name__}.kernels")
    cycles, amounts = kernels.routed_cycles(graph, through, Budget(1e12, Run()))
    for arcs in cycles.lists():
        assert sorted(tails[arcs]) == sorted(heads[arcs])
    assert (cycles.load(amounts, len(tails)) <= graph.weights).all()
    assert 0.6 * graph.weight_of(through) < amounts.sum() <= graph.weight_of(through)


def test_long_partial_ballots_get_a_close_bound():
    rng = np.random.default_rng(1)
    lists = [np.argsort(np.arange(900) + rng.normal(0, 300, 900))[:450] for _ in range(4)]
    found = fasref_fast.kemeny([own[rng.random(450) < 0.8] for own in lists])
    assert 0.9 * found.cost < found.lower_bound <= found.cost
