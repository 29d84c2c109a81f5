"""Each option of the scores and the communities, against networkx or a short oracle."""

import networkx as nx
import numpy as np
import oracles
import pytest
from oracles import KNOTS, TOWN, WEB
from pytest import approx

SURFERS = [{}, {"weight": "cost"}, {"weight": None}, {"damping": 0.4}, {"personalization": {2: 1}}]
SAMPLED = ["closeness", "betweenness", "edge_betweenness"]
# From (1, 0), step k changes the scores by 2⁻ᵏ in L1 and leaves (1 + 2⁻ᵏ) / 2 on the first.
LAZY = [[0.75, 0.25], [0.25, 0.75]]


def pagerank_of(damping=0.85, **options):
    return nx.pagerank(WEB, damping, tol=1e-14, max_iter=1000, **options)


@pytest.mark.parametrize("options", SURFERS, ids=str)
def test_pagerank(fas, options):
    assert dict(fas.pagerank(WEB, **options)) == approx(pagerank_of(**options), abs=1e-9)


def test_pagerank_stops_at_its_tolerance_or_max_iterations(fas):
    rough = fas.pagerank(WEB, tolerance=0.1, max_iterations=12)
    assert sum(abs(rough[node] - score) for node, score in pagerank_of().items()) <= 0.1
    with pytest.raises(fas.ConvergenceError):
        fas.pagerank(WEB, max_iterations=12)


def test_power_iteration_goes_from_start_to_tolerance_within_max_iterations(fas):
    scores = fas.power_iteration(LAZY, start=[1, 0], tolerance=0.2, max_iterations=3)
    assert scores.array.tolist() == [9 / 16, 7 / 16]
    with pytest.raises(fas.ConvergenceError):
        fas.power_iteration(LAZY, start=[1, 0], tolerance=0.2, max_iterations=2)


@pytest.mark.parametrize("options", SURFERS, ids=str)
def test_random_surfer(fas, options):
    scores = fas.random_surfer(WEB, steps=20_000, seed=1, **options)
    assert dict(scores) == approx(pagerank_of(**options), abs=0.008)
    assert not options or pagerank_of() != approx(pagerank_of(**options), abs=0.016)


def test_random_surfer_takes_so_many_steps(fas):
    scores = fas.random_surfer(nx.cycle_graph(5, nx.DiGraph), steps=3, damping=1)
    assert sorted(scores.array) == approx([0, 0, 1 / 3, 1 / 3, 1 / 3])


@pytest.mark.parametrize("options", [{}, {"direction": "in"}, {"length": "km"}], ids=str)
def test_closeness(fas, options):
    graph = WEB if "direction" in options else WEB.reverse()
    known = nx.closeness_centrality(graph, distance=options.get("length"))
    assert dict(fas.closeness(WEB, **options)) == approx(known)


@pytest.mark.parametrize("options", [{}, {"normalized": True}, {"length": "km"}], ids=str)
@pytest.mark.parametrize("name", ["betweenness", "edge_betweenness"])
def test_paths_are_counted_as_in_networkx(fas, name, options):
    for graph in WEB, TOWN:
        known = getattr(nx, f"{name}_centrality")(
            graph, normalized="normalized" in options, weight=options.get("length")
        )
        assert dict(getattr(fas, name)(graph, **options)) == approx(known)


@pytest.mark.parametrize("name", SAMPLED)
def test_samples_are_so_many_nodes_that_the_seed_picks(fas, name):
    possible = list(oracles.estimates(WEB, name, 2))
    found = [tuple(getattr(fas, name)(WEB, samples=2, seed=s).array) for s in (1, 1, 2, 3)]
    # How a node's share is scaled up is the estimator's choice, so only its sign is pinned.
    seen = np.sign if name == "betweenness" else np.array
    assert all(np.isclose(seen(possible), seen(scores)).all(axis=1).any() for scores in found)
    assert found[0] == found[1] and len(set(found)) > 1


def test_normalized_betweenness_from_samples(fas):
    exact = nx.betweenness_centrality(WEB)
    assert dict(fas.betweenness(WEB, normalized=True, samples=len(WEB))) == approx(exact)
    assert all(0 <= s <= 1 for s in fas.betweenness(WEB, normalized=True, samples=4).values())


@pytest.mark.parametrize("options", [{}, {"iterations": 2}], ids=str)
def test_simplified_pagerank_and_edge_pagerank(fas, options):
    on_nodes = oracles.simplified_pagerank(nx.to_numpy_array(WEB, weight=None), **options)
    on_arcs = oracles.simplified_pagerank(oracles.follows(WEB.edges), **options)
    assert fas.simplified_pagerank(WEB, **options).array == approx(on_nodes)
    assert fas.edge_pagerank(WEB, **options).array == approx(on_arcs)


def test_check_theorem_4_1_looks_at_its_iterations(fas):
    # The theorem holds after any number, so only a refusal can show.
    assert fas.check_theorem_4_1(WEB, iterations=2).holds
    with pytest.raises(ValueError, match="iterations"):
        fas.check_theorem_4_1(WEB, iterations=-1)


def test_top_gives_count_scores(fas):
    scores, known = fas.pagerank(KNOTS[0]), nx.pagerank(KNOTS[0], tol=1e-12, max_iter=1000)
    ranking = sorted(known, key=known.get, reverse=True)
    assert [node for node, _ in scores.top()] == ranking[:10]
    assert [node for node, _ in scores.top(count=3)] == ranking[:3]


def levels_of(clustering):
    return [(level.removals, level.cluster_count) for level in clustering.levels]


@pytest.mark.parametrize("recompute", [True, False], ids="recompute={}".format)
@pytest.mark.parametrize(
    ("base", "option"),
    [
        ({}, {"weight": "cost"}),
        ({}, {"weight": None}),
        ({}, {"length": "km"}),
        ({"weight": None}, {"ties": "first"}),
        ({}, {"batch": 4}),
        ({}, {"max_clusters": 3}),
        ({}, {"max_removals": 9}),
    ],
    ids=str,
)
def test_betweenness_clustering(fas, base, option, recompute):
    known = oracles.levels(TOWN, recompute=recompute, **base, **option)
    assert known != oracles.levels(TOWN, recompute=recompute, **base)
    found = fas.betweenness_clustering(TOWN, recompute=recompute, **base, **option)
    assert levels_of(found) == known
    weight = (base | option).get("weight", "weight")
    assert found.modularity == approx(nx.community.modularity(TOWN, found.clusters, weight))


def test_betweenness_clustering_takes_samples_by_its_seed(fas):
    def found(**options):
        return [
            tuple(levels_of(fas.betweenness_clustering(TOWN, samples=1, seed=seed, **options)))
            for seed in (1, 1, 2, 3)
        ]

    once = found(recompute=False)
    assert set(once) <= {tuple(oracles.levels(TOWN, recompute=False, sources=[v])) for v in TOWN}
    for outcomes in once, found():
        assert outcomes[0] == outcomes[1] and len(set(outcomes)) > 1
    assert levels_of(fas.betweenness_clustering(TOWN, samples=12)) == oracles.levels(TOWN)


@pytest.mark.parametrize(
    "options",
    [{}, {"weight": "cost"}, {"weight": None}, {"resolution": 2}, {"directed": True}],
    ids=str,
)
def test_modularity(fas, options):
    clusters, graph = [{0, 1, 2}, {3, 4}, {5, 6, 7}], WEB
    if "directed" not in options:
        graph = nx.MultiGraph(list(WEB.edges(data=True)))
    known = nx.community.modularity(
        graph, clusters, options.get("weight", "weight"), options.get("resolution", 1)
    )
    assert fas.modularity(WEB, clusters, **options) == approx(known)
