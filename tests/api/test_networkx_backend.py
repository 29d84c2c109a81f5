import os
import pickle
import subprocess
import sys
from itertools import islice

import networkx as nx
import pytest


def weighted(kind, seed=3):
    graph = kind(nx.gnm_random_graph(30, 70, seed, directed=kind().is_directed()))
    graph.add_edges_from([(0, 0), (1, 2), (1, 2), (40, 41)])
    for number, (*_, data) in enumerate(graph.edges(data=True)):
        data["w"] = 1 + number % 3
    return graph


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
@pytest.mark.parametrize(
    ("function", "options"),
    [
        (nx.pagerank, {"weight": "w", "tol": 1e-12, "max_iter": 500}),
        (nx.pagerank, {"personalization": {1: 2, "other": 1}, "tol": 1e-12, "max_iter": 500}),
        (nx.betweenness_centrality, {}),
        (nx.betweenness_centrality, {"weight": "w", "normalized": False, "endpoints": True}),
        (nx.betweenness_centrality, {"k": 5, "seed": 1}),
        (nx.betweenness_centrality, {"k": 5, "seed": 1, "normalized": False}),
        (nx.betweenness_centrality, {"k": 5, "seed": 1, "endpoints": True}),
        (nx.betweenness_centrality, {"k": 5, "seed": 1, "endpoints": True, "normalized": False}),
        (nx.edge_betweenness_centrality, {"k": 5, "seed": 1}),
        (nx.edge_betweenness_centrality, {"weight": "w"}),
        (nx.edge_betweenness_centrality, {"k": 5, "seed": 1, "normalized": False}),
        (nx.closeness_centrality, {}),
        (nx.closeness_centrality, {"distance": "w"}),
        (
            nx.community.modularity,
            {"communities": [range(20), [*range(20, 30), 40, 41]], "weight": "w"},
        ),
    ],
)
def test_the_backend_agrees_with_networkx(kind, function, options):
    graph = weighted(kind)
    expected = function(graph, **options)
    assert function(graph, **options, backend="fasref") == pytest.approx(expected, abs=1e-9)


def test_girvan_newman_splits_as_networkx_does():
    graph = nx.karate_club_graph()
    ours = list(nx.community.girvan_newman(graph, backend="fasref"))
    assert ours[:6] == list(islice(nx.community.girvan_newman(graph), 6))
    assert [len(level) for level in ours] == list(range(2, 35))


@pytest.mark.parametrize(
    ("function", "options"),
    [
        (nx.pagerank, {"dangling": {0: 1}}),
        (nx.betweenness_centrality, {"weight": lambda *_: 1}),
        (nx.betweenness_centrality, {"weight": "zero"}),
        (nx.closeness_centrality, {"wf_improved": False}),
        (nx.community.girvan_newman, {"most_valuable_edge": max}),
    ],
)
def test_the_backend_declines_what_it_cannot_do(function, options):
    with pytest.raises(NotImplementedError):
        function(nx.Graph([(0, 1, {"zero": 0})]), **options, backend="fasref")


@pytest.mark.parametrize("options", [{"resolution": -1}, {"weight": "negative"}])
def test_a_declined_call_leaves_its_generator_unused(options):
    graph, parts = nx.Graph([(0, 1, {"negative": -1})]), iter([{0}, {1}])
    with pytest.raises(NotImplementedError):
        nx.community.modularity(graph, parts, **options, backend="fasref")
    assert list(parts) == [{0}, {1}]


def test_the_backend_leaves_no_trace_on_the_graph():
    graph = nx.path_graph(3)
    for _ in range(2):
        assert nx.betweenness_centrality(graph, backend="fasref")[1] == 1
    assert b"fasref" not in pickle.dumps(graph)


@pytest.mark.parametrize(("size", "calls"), [(4, 0), (100, 1)])
def test_a_tiny_graph_stays_with_networkx(size, calls, monkeypatch):
    from fasref_fast import _networkx

    seen = []
    monkeypatch.setattr(_networkx, "betweenness_centrality", lambda *a, **k: seen.append(a) or {})
    monkeypatch.setattr(nx.config.backend_priority, "algos", ["fasref"])
    nx.betweenness_centrality(nx.path_graph(size))
    assert len(seen) == calls


def test_networkx_tells_of_the_backend_in_its_help():
    from fasref_fast import _networkx

    listed = nx.utils.backends.backend_info["fasref"]["functions"]
    assert set(listed) == {
        n for n in nx.utils.backends._registered_algorithms if hasattr(_networkx, n)
    }
    assert "fasref" in nx.pagerank.__doc__


@pytest.mark.thorough
def test_networkx_passes_its_own_tests_on_the_backend(tmp_path):
    modules = [
        "link_analysis.tests.test_pagerank",
        "centrality.tests.test_betweenness_centrality",
        "centrality.tests.test_closeness_centrality",
        "community.tests.test_centrality",
        "community.tests.test_quality",
    ]
    # The fallback builds the test graphs, and runs what the backend declines.
    run = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", "--pyargs"]
        + [f"networkx.algorithms.{name}" for name in modules],
        env=os.environ | {"NETWORKX_TEST_BACKEND": "fasref", "NETWORKX_FALLBACK_TO_NX": "True"},
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stdout[-3000:]
    assert " passed" in run.stdout
