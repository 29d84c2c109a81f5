import networkx as nx
import pytest
from helpers import random_multigraph

import fasref
import fasref_fast

TABLE = {
    "karate.gml": [(0.4013, 5), (0.1596, 12)],
    "dolphins.gml": [(0.5194, 5), (0.3502, 14)],
    "football.gml": [(0.5996, 10), (0.5441, 7)],
    "lesmis.gml": [(0.5381, 11), (0.3911, 35)],
    "jazz.net": [(0.4030, 37), (0.3015, 65)],
}


def outline(result):
    return [(level.removals, level.modularity, level.clusters) for level in result.levels]


def summary(result):
    return round(result.modularity, 4), len(result.clusters)


def test_karate(fas):
    karate = nx.karate_club_graph()
    results = [fas.betweenness_clustering(karate, weight=None, recompute=r) for r in (True, False)]
    assert list(map(summary, results)) == TABLE["karate.gml"]


@pytest.mark.parametrize("name", TABLE)
@pytest.mark.thorough
def test_the_modularity_table(data, name):
    graph = fasref_fast.read_graph(data / "communities" / name)
    for recompute, expected in zip((True, False), TABLE[name], strict=True):
        options = {"weight": None, "recompute": recompute}
        one, three = (
            fasref_fast.betweenness_clustering(graph, threads=t, **options) for t in (1, 3)
        )
        assert summary(one) == expected
        assert outline(one) == outline(three)
        if graph.arc_count < 300 or not recompute:
            assert outline(one) == outline(fasref.betweenness_clustering(graph, **options))


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"ties": "first"},
        {"batch": 3},
        {"batch": 3, "ties": "first", "max_removals": 10},
        {"samples": 4, "seed": 1},
        {"max_clusters": 4},
        {"recompute": False, "batch": 4},
        {"recompute": False, "ties": "first", "samples": 5, "max_removals": 20},
    ],
)
def test_twins_agree_and_every_level_has_its_modularity(options):
    for seed in range(12):
        graph = random_multigraph(seed, 20, 45, directed=False)
        length = "weight" if seed % 3 == 2 else None
        result = fasref_fast.betweenness_clustering(graph, length=length, **options)
        plain = fasref.betweenness_clustering(graph, length=length, **options)
        assert outline(result) == outline(plain)
        assert result.levels[-1].removals <= options.get("max_removals", 45)
        assert all(len(x.clusters) <= options.get("max_clusters", 20) for x in result.levels[1:])
        for level in result.levels:
            assert fasref.modularity(graph, level.clusters) == pytest.approx(level.modularity)


@pytest.mark.parametrize("options", [{}, {"ties": "first"}, {"batch": 3}])
@pytest.mark.parametrize(
    "graph",
    [
        nx.gnm_random_graph(120, 500, seed=1),
        nx.gnm_random_graph(200, 220, seed=2),
        nx.barabasi_albert_graph(150, 2, seed=3),
        nx.grid_2d_graph(9, 14),
        nx.lollipop_graph(12, 90),
        nx.disjoint_union_all([nx.gnm_random_graph(50, 120, seed=4)] * 3),
    ],
    ids=["dense", "sparse", "hubs", "grid", "lollipop", "copies"],
)
@pytest.mark.thorough
def test_corrected_scores_remove_the_same_edges_as_fresh_ones(graph, options):
    for number, edge in enumerate(graph.edges.values()):
        edge.update(even=2, uneven=10.0 ** (number * 7 % 13 - 6))
    for weight in (None, "uneven"):
        # With lengths other than 1, every round starts afresh.
        corrected, fresh = (
            fasref_fast.betweenness_clustering(graph, weight=weight, length=length, **options)
            for length in (None, "even")
        )
        assert outline(corrected) == outline(fresh)


def test_modularity_against_networkx(fas):
    for seed in range(1, 10):
        graph = random_multigraph(seed, directed=seed % 2 == 0).to_networkx()
        clusters = [set(list(graph)[first::3]) for first in range(3)]
        expected = nx.community.modularity(graph, clusters, resolution=0.7)
        assert fas.modularity(graph, clusters, resolution=0.7, directed=True) == pytest.approx(
            expected
        )
    with pytest.raises(ValueError, match="node 1 is in no cluster"):
        fas.modularity([(0, 1)], [{0}])


def test_the_strong_edge_does_not_go_first(fas):
    ring = [(0, 1, 5), (1, 2, 1), (2, 3, 1), (3, 0, 1)]
    for ties in "all", "first":
        assert any(
            {0, 1} <= c for c in fas.betweenness_clustering(ring, ties=ties).levels[1].clusters
        )


def test_the_starting_components_are_a_candidate(fas):
    triangles = nx.disjoint_union(nx.complete_graph(3), nx.complete_graph(3))
    assert summary(fas.betweenness_clustering(triangles)) == (0.5, 2)
    assert summary(fas.betweenness_clustering(nx.empty_graph(3))) == (0, 3)
    assert summary(fas.betweenness_clustering([], recompute=False)) == (0, 0)


def test_planted_clusters_are_found():
    graph, planted = fasref.generators.gaussian_clusters(100, 0.9, 0.02, seed=1)
    assert 5 <= len(planted) <= 10
    assert fasref_fast.betweenness_clustering(graph).clusters == planted
