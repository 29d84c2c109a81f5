"""Each option of the feedback arc set functions, against a value known from elsewhere."""

from functools import cache

import networkx as nx
import numpy as np
import oracles
import pytest
from oracles import HARD, KNOTS, TANGLE, WEB

WEIGHTS = [{"weight": "cost"}, {"weight": None}]
PAGERANK = [
    {"iterations": 1},
    {"threshold": 0.01},
    {"threshold": 0.3},
    {"damping": 0.3},
    {"scc": False},
    {"two_way": True},
    {"batch": 0.25},
]
OPTIONS = {
    "greedy_fas": [*WEIGHTS, {"scc": True}],
    "sort_fas": [*WEIGHTS, {"scc": True}, {"passes": 2}, {"initial_order": range(15, -1, -1)}],
    "pagerank_fas": [*WEIGHTS, *PAGERANK],
    "closeness_fas": [*WEIGHTS, {"scc": False}],
    "betweenness_fas": [*WEIGHTS, {"scc": False}],
    "simple_fas": [*WEIGHTS, {"seed": 7}],
    "berger_shor_fas": [*WEIGHTS, {"seed": 7}],
    "kwiksort_fas": [*WEIGHTS, {"seed": 7}],
    "dfs_fas": WEIGHTS,
}
CASES = [(name, options) for name, choices in OPTIONS.items() for options in [{}, *choices]]
RING = [("a", "b"), ("b", "c"), ("c", "a")]
SOLVERS = ["feedback_arc_set", "exact_fas"]


@cache
def known(name, **options):
    cuts = [getattr(oracles, name)(graph, **options) for graph in KNOTS]
    weight = options.get("weight", "weight")
    return [(cut, oracles.cost_of(g, cut, weight)) for g, cut in zip(KNOTS, cuts, strict=True)]


def found(function, **options):
    results = [function(graph, **options) for graph in KNOTS]
    return [(result.arc_ids, result.cost) for result in results]


@pytest.mark.parametrize(("name", "options"), CASES, ids=str)
def test_a_heuristic_cuts_what_its_oracle_cuts(fas, name, options):
    assert found(getattr(fas, name), **options) == known(name, **options)


@pytest.mark.parametrize("options", PAGERANK, ids=str)
def test_pagerank_fas_follows_its_options_on_the_line_graph_too(fas, options):
    assert found(fas.pagerank_fas, line_graph=True, **options) == known("pagerank_fas", **options)


@pytest.mark.parametrize("name", oracles.HEURISTICS)
def test_each_of_the_heuristics_is_what_its_name_says(fas, name):
    oracle, options = oracles.HEURISTICS[name]
    assert found(fas.HEURISTICS[name]) == known(oracle.__name__, **options)


def test_the_graphs_tell_all_cases_apart():
    """Otherwise an option could be ignored unnoticed."""
    named = [(oracle.__name__, options) for oracle, options in oracles.HEURISTICS.values()]
    for cases in CASES, named:
        outcomes = {str(case): str(known(case[0], **case[1])) for case in cases}
        assert len(set(outcomes.values())) == len(outcomes)


def test_no_heuristic_lacks_an_oracle(fas):
    assert set(fas.HEURISTICS) == set(oracles.HEURISTICS)


@pytest.mark.parametrize("name", ["pagerank_fas", *(n for n in oracles.HEURISTICS if "LGPR" in n)])
def test_line_graph_is_built_and_so_can_be_too_large(fas, name):
    # 2 · 24,000² is above 2³⁰. With batch=1, a call that builds no line graph ends at once.
    graph = fas.Graph.from_edges(np.tile([[0, 1], [1, 0]], (24_000, 1)))
    with pytest.raises(fas.LineGraphTooLargeError):
        if name == "pagerank_fas":
            fas.pagerank_fas(graph, line_graph=True, batch=1)
        else:
            fas.HEURISTICS[name](graph, batch=1)


@pytest.mark.parametrize("options", [{}, *WEIGHTS], ids=str)
def test_make_minimal_puts_back_by_weight(fas, options):
    everything = range(len(KNOTS[0].edges))
    result = fas.make_minimal(KNOTS[0], everything, **options)
    assert result.arc_ids == oracles.make_minimal(KNOTS[0], everything, **options)


@pytest.mark.parametrize("options", [{}, *WEIGHTS], ids=str)
@pytest.mark.parametrize("name", SOLVERS)
def test_the_result_is_the_optimum_and_its_lower_bound(fas, name, options):
    result = getattr(fas, name)(WEB, **options)
    best = oracles.optimum(WEB, options.get("weight", "weight"))
    assert (result.cost, result.lower_bound, result.optimal) == (best, best, True)


@pytest.mark.parametrize("name", SOLVERS)
def test_keep_moves_the_cut(fas, name):
    assert getattr(fas, name)(RING).arcs == [("c", "a")]
    assert getattr(fas, name)(RING, keep=[("c", "a"), 1]).arcs == [("a", "b")]


def test_initial_order_stays_if_nothing_is_better(fas):
    result = fas.feedback_arc_set(RING, initial_order=["b", "c", "a"])
    assert (result.arcs, result.order) == ([("a", "b")], ["b", "c", "a"])


def test_a_result_has_the_order_that_was_found(fas):
    # Each node moves as far left as it can for free, so unrelated nodes turn around.
    graph = nx.empty_graph(4, nx.DiGraph)
    assert fas.sort_fas(graph, initial_order=[2, 0, 3, 1]).order == [1, 3, 0, 2]


@pytest.mark.parametrize(
    ("name", "options", "is_proven"),
    [
        ("feedback_arc_set", {}, True),
        ("feedback_arc_set", {"effort": 0}, False),
        ("feedback_arc_set", {"effort": 0, "time_limit": 600}, True),
        ("feedback_arc_set", {"time_limit": 0}, False),
        ("exact_fas", {}, True),
        ("exact_fas", {"time_limit": 0}, False),
    ],
    ids=str,
)
def test_a_proof_takes_work(fas, name, options, is_proven):
    result = getattr(fas, name)(TANGLE, **options)
    assert result.lower_bound <= oracles.optimum(TANGLE) <= result.cost
    assert result.optimal == is_proven == (result.lower_bound == result.cost)


def test_the_seed_of_feedback_arc_set_steers_a_short_search(fas):
    cuts = [fas.feedback_arc_set(HARD, effort=0.002, seed=seed).arc_ids for seed in (1, 1, 2, 3)]
    assert cuts[0] == cuts[1]
    assert cuts[0] != cuts[2] or cuts[0] != cuts[3]


def test_to_dag_can_reverse_or_flip_the_cut(fas):
    result = fas.feedback_arc_set(RING)
    assert set(result.to_dag().edges) == {("a", "b"), ("b", "c")}
    assert set(result.to_dag(reverse=True).edges) == {("a", "b"), ("b", "c"), ("a", "c")}
