import itertools
import re

import igraph
import networkx as nx
import numpy as np
import pytest
from helpers import (
    assert_minimal,
    assert_valid,
    brute_force_cost,
    random_multigraph,
    ring,
    weights_of,
)

import fasref
import fasref_fast
from fasref import CycleError, Graph, generators
from fasref.core._budget import Budget, Cooling
from fasref.core._options import Run
from fasref.experiments._paper_tables import paper_rows
from fasref.solver import _reduction, _solve, _tuning
from fasref_fast.solver import _replicas


@pytest.fixture(params=["small", "subsets", "search and LP", "triangles"])
def method(request, monkeypatch):
    """Small components never reach the search and the LP unless they are made to."""
    if request.param != "small":
        monkeypatch.setattr(_solve, "_MAX_SMALL_NODES", 0)
    if request.param in ("search and LP", "triangles"):
        monkeypatch.setattr(_tuning, "MAX_TINY_NODES", 1)
    if request.param == "triangles":
        monkeypatch.setattr(_tuning, "BANDED_DEGREE", 0)


def acyclic_choice(graph, seed):
    rng = np.random.default_rng(seed)
    rank = rng.permutation(graph.node_count)
    forward = [arc for arc, (tail, head) in enumerate(graph.arcs) if rank[tail] < rank[head]]
    return [arc for arc in forward if rng.random() < 0.4]


def assert_best(graph, result, optimum):
    assert_valid(graph, result)
    assert_minimal(graph, result)
    assert result.optimal
    assert result.cost == pytest.approx(optimum, rel=1e-11, abs=0)
    assert result.lower_bound == result.cost


def igraph_optimum(graph):
    peer = igraph.Graph(graph.node_count, graph.arcs, directed=True)
    weights = weights_of(graph)
    return weights[peer.feedback_arc_set(weights.tolist(), method="ip")].sum()


@pytest.mark.parametrize("keeping", [False, True])
def test_small_multigraphs_against_brute_force(fas, method, keeping):
    for seed in range(600 if fas is fasref_fast else 120):
        graph = random_multigraph(seed, nodes=8, arcs=32)
        keep = acyclic_choice(graph, seed) if keeping else []
        result = (fas.exact_fas if seed % 2 else fas.feedback_arc_set)(graph, keep=keep)
        assert_best(graph, result, brute_force_cost(graph, keep))
        assert not set(keep) & set(result.arc_ids)
        assert nx.is_directed_acyclic_graph(result.to_dag(reverse=True))


@pytest.mark.parametrize("rule", ["merge", "split", "bypass_after", "bypass_before", "reduce"])
def test_each_reduction_keeps_the_optimum_and_lifts_every_order(fas, rule):
    def as_graph(digraph):
        return Graph.from_edges(digraph.arcs, digraph.weights, digraph.nodes)

    shrunk = 0
    for seed in range(300):
        graph = random_multigraph(seed, nodes=7, arcs=14)
        before = graph._digraph(graph.weights).without_loops()
        after, paid, lift = getattr(_reduction, rule)(fas._api._kernels, before)
        optimum = brute_force_cost(as_graph(before))
        assert brute_force_cost(as_graph(after)) + paid == pytest.approx(optimum)
        order = np.random.default_rng(seed).permutation(after.node_count).astype(np.int32)
        lifted = lift(order)
        assert sorted(lifted) == list(before.nodes)
        promised = after.weight_of(after.backward_arcs(order)) + paid
        assert before.weight_of(before.backward_arcs(lifted)) <= promised + 1e-9
        shrunk += after.arc_count < before.arc_count
    assert shrunk > 30


@pytest.mark.parametrize("seed", range(9))
def test_mid_sized_graphs_against_igraph(fas, seed):
    plain = generators.random_digraph(36, 130, seed=seed)
    rng = np.random.default_rng(seed)
    weights = [None, rng.integers(1, 20, 130), rng.random(130)][seed % 3]
    graph = Graph.from_edges(plain.arcs, weights, plain.nodes)
    optimum = igraph_optimum(graph)
    assert_best(graph, fas.exact_fas(graph), optimum)
    hasty = fas.feedback_arc_set(graph, effort=0.001)
    assert_valid(graph, hasty)
    assert_minimal(graph, hasty)
    assert hasty.lower_bound <= optimum * (1 + 1e-11)
    assert not hasty.optimal or hasty.cost == pytest.approx(optimum)


def test_small_sparse_graphs_get_the_same_minimum_cut_from_both_kernels():
    solved = 0
    for seed in range(120):
        rng = np.random.default_rng(seed)
        n = int(rng.choice([4, 12, 30, 70, 128]))
        m = int(n * rng.uniform(1, 1.5 + 10 / n))
        weights = rng.integers(1, [2, 4, 2**40][seed % 3], m)
        graph = Graph.from_edges(rng.integers(n, size=(m, 2)), weights, range(n))
        digraph = graph._digraph(graph.weights)
        cut, order = fasref_fast._api._kernels.small_cut(digraph, 10**8)
        assert np.array_equal(np.flatnonzero(digraph.backward_arcs(order)), cut)
        if seed % 3 != 2:  # igraph's LP solver cannot tell sums near 2**40 apart.
            assert weights[cut].sum() == igraph_optimum(graph)
        if found := fasref._api._kernels.small_cut(digraph, 50_000):
            assert (found[0].tolist(), found[1].tolist()) == (cut.tolist(), order.tolist())
            solved += 1
    assert solved > 100


@pytest.mark.parametrize("weighted", [False, True])
def test_annealing_in_lanes_reaches_the_optimum(weighted):
    plain = generators.random_digraph(50, 200, seed=5)
    graph = Graph.from_edges(plain.arcs, np.arange(200) % 5 + 1 if weighted else None, plain.nodes)
    digraph, budget = graph._digraph(graph.weights), Budget(2e7, Run(2))
    assert _replicas.fits_lanes(digraph, budget)
    start = np.arange(50, dtype=np.int32)
    order = _replicas.order_in_lanes(digraph, start, Cooling(0.5, 0.05), 1, budget)
    assert digraph.weight_of(digraph.backward_arcs(order)) == igraph_optimum(graph)


@pytest.mark.parametrize(
    "graph", [generators.tournament(70, seed=3), generators.random_digraph(700, 4000, seed=3)]
)
@pytest.mark.thorough
def test_more_work_than_the_defaults_never_gives_less(graph):
    usual = fasref_fast.feedback_arc_set(graph)
    for more in {"effort": 1.3}, {"time_limit": 8}:
        result = fasref_fast.feedback_arc_set(graph, **more)
        assert result.cost <= usual.cost and result.lower_bound >= usual.lower_bound


def test_the_bar_shows_the_cut_and_the_bound(capsys):
    graph = generators.random_digraph(300, 1500, seed=1)
    result = fasref_fast.feedback_arc_set(graph, effort=0.1, progress=True)
    shown = re.findall(r"cut (\d+), bound (\d+)", capsys.readouterr().err)
    assert int(shown[-1][0]) >= result.cost and int(shown[-1][1]) == result.lower_bound


@pytest.mark.parametrize(
    "scales",
    [[1e-9], [1e12], [1e-9, 1e12], [0, 1], [0], [1e-300], [1e300], [5e-324, 1], [1e-300, 1e300]],
    ids=str,
)
@pytest.mark.parametrize("whole", [True, False])
def test_weights_of_any_scale(fas, method, scales, whole):
    for seed in range(12):
        rng = np.random.default_rng(seed)
        factors = rng.integers(1, 9, 30) if whole else 1 + rng.random(30)
        graph = Graph.from_edges(rng.integers(8, size=(30, 2)), factors * rng.choice(scales, 30))
        assert_best(graph, fas.exact_fas(graph), brute_force_cost(graph))


@pytest.mark.parametrize("labels", ["abcde", [5, 3, 9, 1], range(50), ["x", "y"]], ids=str)
def test_a_ring_loses_its_closing_arc(fas, labels):
    arcs = list(itertools.pairwise([*labels, labels[0]]))
    assert fas.feedback_arc_set(arcs).arcs == [arcs[-1]]


def test_a_dag_in_order_keeps_its_order(fas):
    result = fas.feedback_arc_set({"a": ["c"], "b": ["c"], "c": [], "d": []})
    assert (result.arcs, result.cost, result.optimal) == ([], 0, True)
    assert fas.feedback_arc_set([(0, 3), (1, 2)]).order == [0, 1, 2, 3]
    assert fas.feedback_arc_set([]).order == []


def test_repeated_results_add_up_to_a_ranking(fas):
    games = [("a", "b")] * 3 + [("b", "c")] * 3 + [("c", "a")] * 4 + [("a", "c")] * 2
    result = fas.feedback_arc_set(games)
    assert (result.order, result.cost) == (["a", "b", "c"], 4)


def test_keep_by_label(fas):
    arcs = [("a", "b"), ("b", "c"), ("c", "a"), ("c", "a")]
    assert fas.feedback_arc_set(arcs, keep=[("a", "b"), ("b", "c")]).arc_ids == [2, 3]
    with pytest.raises(ValueError, match=r"\('b', 'a'\), which is not an arc"):
        fas.feedback_arc_set(arcs, keep=[("b", "a")])


@pytest.mark.parametrize("cycle", [["a"], ["a", "b", "c"]])
def test_a_cycle_of_kept_arcs_is_named(fas, cycle):
    arcs = list(itertools.pairwise([*cycle, "a"]))
    with pytest.raises(CycleError, match="'a' -> ") as caught:
        fas.exact_fas([("z", "a"), *arcs], keep=arcs)
    assert caught.value.cycle == cycle


def test_never_worse_than_the_initial_order(fas):
    graph = generators.random_digraph(150, 900, seed=1)
    good = fasref_fast.feedback_arc_set(graph, effort=0.3)
    assert fas.feedback_arc_set(graph, effort=0).cost > good.cost
    assert fas.feedback_arc_set(graph, effort=0, initial_order=good.order).cost <= good.cost


def test_the_answer_repeats_at_any_thread_count():
    graphs = [generators.random_digraph(n, 5 * n, seed=2) for n in (200, 3000)]
    for graph in *graphs, generators.tournament(60, seed=2):
        results = [fasref_fast.feedback_arc_set(graph, effort=0.1, threads=t) for t in (1, 2, 3)]
        assert len({(tuple(result.order), result.lower_bound) for result in results}) == 1


def test_a_few_sweeps_cut_a_fifth_less_than_greedy_on_a_large_random_graph():
    graph = generators.random_digraph(50_000, 500_000, seed=1)
    # As many steps an arc as the largest graphs get.
    result = fasref_fast.feedback_arc_set(graph, effort=0.1)
    assert result.cost < 0.8 * fasref_fast.greedy_fas(graph).cost


def test_kept_arcs_stay_when_nodes_move_side_by_side():
    graph = generators.random_digraph(2000, 16_000, seed=4)
    keep = acyclic_choice(graph, 4)
    result = fasref_fast.feedback_arc_set(graph, keep=keep, effort=0.05, threads=2)
    assert_valid(graph, result)
    assert not set(keep) & set(result.arc_ids)


@pytest.mark.parametrize("limit", [0, 0.2])
def test_a_time_limit_gives_a_valid_answer_without_proof(fas, limit):
    graph = generators.random_digraph(300, 3000, seed=3)
    for solve in fas.feedback_arc_set, fas.exact_fas:
        result = solve(graph, time_limit=limit)
        assert_valid(graph, result)
        assert_minimal(graph, result)
        assert not result.optimal


def test_a_ring_of_a_million_nodes():
    result = fasref_fast.feedback_arc_set(ring(10**6))
    assert (result.arcs, result.optimal) == ([(10**6 - 1, 0)], True)


@pytest.mark.thorough
def test_the_papers_graphs_get_true_bounds_and_nearly_the_optimum():
    for row in list(paper_rows())[::4]:
        result = fasref_fast.feedback_arc_set(row.graph)
        assert result.lower_bound <= row.optimum <= result.cost <= row.optimum + 1, row.name


@pytest.mark.parametrize("folder", ["chemical", "circuits_weighted"])
@pytest.mark.thorough
def test_published_optima_are_proven(data, folder):
    rows = [line.split("\t") for line in (data / "fas/known.tsv").read_text().splitlines()]
    known = [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]
    chosen = [row for row in known if row["file"].startswith(f"{folder}/")]
    assert chosen
    for row in chosen:
        result = fasref_fast.feedback_arc_set(fasref_fast.read_graph(data / "fas" / row["file"]))
        assert result.optimal, row["file"]
        assert result.cost <= float(row["best"]), row["file"]
        assert result.cost == float(row["best"]) or row["kind"] != "optimum", row["file"]


def test_the_progress_of_a_proof_does_not_rest_at_its_end():
    shares, graph = [], fasref_fast.generators.random_digraph(150, 900, seed=1)

    def note(done, total):
        shares.append(done / total)
        if len(shares) == 30:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        fasref_fast.exact_fas(graph, progress=note)
    assert 0 < shares[-1] < 0.9
