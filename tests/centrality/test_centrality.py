import itertools

import networkx as nx
import numpy as np
import pytest
from helpers import KOENIG, random_multigraph

import fasref
import fasref_fast

LECTURE = [tuple(arc) for arc in ["aa", "ab", "ba", "bc", "cb"]]


def close(scores, expected):
    return [scores[key] for key in expected] == pytest.approx(list(expected.values()), abs=1e-9)


def test_the_lectures_example(fas):
    expected = {"a": 0.4, "b": 0.4, "c": 0.2}
    assert close(fas.pagerank(LECTURE, damping=1), expected)
    matrix = np.array([[0.5, 0.5, 0], [0.5, 0, 1], [0, 0.5, 0]])
    assert fas.power_iteration(matrix).array == pytest.approx([0.4, 0.4, 0.2])
    walk = fas.random_surfer(LECTURE, steps=40_000, damping=1, seed=1)
    assert dict(walk) == pytest.approx(expected, abs=0.02)
    with pytest.raises(ValueError, match="column 1 adds up to 1.5"):
        fas.power_iteration(matrix.T)


def test_periodic_graphs_do_not_converge(fas):
    with pytest.raises(fas.ConvergenceError):
        fas.power_iteration(np.roll(np.eye(3), 1, axis=0), start=[1, 0, 0])
    with pytest.raises(fas.ConvergenceError):
        fas.pagerank([(0, 1), (1, 0), (1, 2), (2, 1)], damping=1)


def test_dead_end_spider_trap_and_personalisation(fas):
    assert close(fas.pagerank([("a", "b")], damping=1), {"a": 1 / 3, "b": 2 / 3})
    trap = [*LECTURE[:4], ("c", "c")]
    assert close(fas.pagerank(trap, damping=1), {"a": 0, "b": 0, "c": 1})
    assert close(fas.pagerank(trap, damping=0.8), {"a": 7 / 33, "b": 5 / 33, "c": 21 / 33})
    assert dict(fas.pagerank([(1, 2)], personalization={2: 1})) == {1: 0, 2: 1}


@pytest.mark.parametrize("damping", [0, 0.5, 0.85, 0.99])
def test_pagerank_against_a_direct_solve(fas, damping):
    for seed in range(12):
        graph = random_multigraph(seed, directed=seed % 2 == 0)
        links = nx.to_numpy_array(graph.to_networkx())
        teleport = np.random.default_rng(seed).random(graph.node_count)
        steps = links / np.where(links.any(axis=1), links.sum(axis=1), 1)[:, None]
        exact = np.linalg.solve(np.eye(len(links)) - damping * steps.T, teleport)
        scores = fas.pagerank(graph, damping=damping, personalization=teleport, tolerance=1e-7)
        assert abs(scores.array - exact / exact.sum()).sum() <= 1e-7


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize("nodes", [3000, 80_000])
def test_large_pagerank_keeps_its_error_bound_at_any_thread_count(nodes, weighted):
    rng = np.random.default_rng(1)
    weights = rng.integers(3, size=160_000) * 1e-300 if weighted else None
    graph = fasref.Graph.from_edges(rng.integers(nodes, size=(160_000, 2)), weights)
    exact = nx.pagerank(graph.to_networkx(), tol=1e-18, max_iter=1000)
    one, three = (fasref_fast.pagerank(graph, threads=threads).array for threads in (1, 3))
    assert (one == three).all()
    assert abs(one - list(exact.values())).sum() <= 1e-10


def test_surfers_of_both_twins_take_the_same_walk():
    for seed in range(6):
        graph = random_multigraph(seed)
        plain, tuned = (p.random_surfer(graph, steps=5000, seed=1) for p in (fasref, fasref_fast))
        assert (plain.array == tuned.array).all()
        assert abs(tuned.array - fasref.pagerank(graph).array).max() < 0.04


def test_period_and_components(fas):
    rings = [(0, 1), (1, 2), (2, 3), (3, 0), (3, 4), (4, 5), (5, 4)]
    assert [fas.period(g) for g in (rings, rings[:4], LECTURE, [(0, 1)], [])] == [2, 4, 1, 0, 0]
    for seed in range(20):
        graph = random_multigraph(seed, arcs=50)
        expected = nx.strongly_connected_components(graph.to_networkx())
        found = fas.strongly_connected_components(graph)
        assert set(map(frozenset, found)) == set(map(frozenset, expected))


def test_koenig_table_3_3(fas):
    assert close(fas.betweenness(KOENIG), {"a": 0, "b": 1, "c": 3, "d": 1, "e": 1})


@pytest.mark.parametrize("length", [None, "km"])
@pytest.mark.parametrize("directed", [False, True])
def test_against_networkx(fas, directed, length):
    for seed, (nodes, edges) in enumerate([(1, 0), (2, 1), (5, 0), (30, 25), (45, 200), (70, 90)]):
        graph = nx.gnm_random_graph(nodes, edges, seed=seed, directed=directed)
        graph.add_edge(0, 0)
        nx.set_edge_attributes(graph, {edge: 1 + sum(edge) % 3 for edge in graph.edges}, "km")
        for normalized in False, True:
            options = {"normalized": normalized, "weight": length}
            ours = {"normalized": normalized, "length": length}
            assert close(
                fas.betweenness(graph, **ours), nx.betweenness_centrality(graph, **options)
            )
            expected = nx.edge_betweenness_centrality(graph, **options)
            assert close(fas.edge_betweenness(graph, **ours), expected)
        expected = nx.closeness_centrality(graph, distance=length)
        assert close(fas.closeness(graph, direction="in", length=length), expected)


@pytest.mark.parametrize("name", ["betweenness", "edge_betweenness", "closeness"])
@pytest.mark.parametrize("length", [None, "weight"])
def test_threads_change_no_bit_and_samples_agree(name, length):
    rng = np.random.default_rng(2)
    graph = fasref.Graph.from_edges(rng.integers(700, size=(2500, 2)), 1 + rng.random(2500))
    function = getattr(fasref_fast, name)
    one, three = (function(graph, length=length, threads=threads).array for threads in (1, 3))
    assert (one == three).all()
    sampled = function(graph, length=length, samples=100, seed=3).array
    plain = getattr(fasref, name)(graph, length=length, samples=100, seed=3).array
    assert sampled == pytest.approx(plain)
    assert sampled.sum() == pytest.approx(one.sum(), rel=0.1)


def test_closeness_of_many_nodes_against_networkx():
    graph = nx.gnm_random_graph(700, 1500, seed=1, directed=True)
    assert close(fasref_fast.closeness(graph), nx.closeness_centrality(graph.reverse()))


def test_the_grid():
    scores = fasref_fast.betweenness(nx.grid_2d_graph(50, 50))
    assert scores.array.max() == pytest.approx(90107.6986, abs=1e-4)


@pytest.mark.parametrize("package", [fasref, fasref_fast])
def test_path_counts_beyond_a_double(package):
    count = 1100
    arcs = [
        (3 * d + u, 3 * d + v) for d in range(count) for u, v in [(0, 1), (0, 2), (1, 3), (2, 3)]
    ]
    if package is fasref:
        # One source is enough here, and all would take a minute.
        from fasref.textbook import cited, result_of

        scores = result_of(cited.brandes(fasref.Graph(arcs), [0]))[0]
        assert scores[1] == pytest.approx((3 * count - 2) / 2)
    else:
        scores = package.betweenness(arcs).array
        joints = np.arange(0, 3 * count + 1, 3)
        assert scores[joints] == pytest.approx(joints * joints[::-1])
        assert scores[joints[:-1] + 1] == pytest.approx((joints[:-1] + 1) * (joints[:0:-1] - 2) / 2)


def test_the_centre_of_a_large_star():
    assert fasref_fast.betweenness(nx.star_graph(69_999), normalized=True)[0] == pytest.approx(1)


@pytest.mark.parametrize("seed", range(20))
def test_graphs_with_many_trees_agree_with_networkx(seed):
    graph = nx.gnm_random_graph(60, 30 + 3 * seed, seed)
    graph.add_edge(seed, seed)
    expected = nx.betweenness_centrality(graph, normalized=False)
    assert dict(fasref_fast.betweenness(graph)) == pytest.approx(expected)
    expected = nx.edge_betweenness_centrality(graph, normalized=False)
    assert dict(fasref_fast.edge_betweenness(graph)) == pytest.approx(expected)


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("seed", range(5))
def test_dense_graphs_agree_with_networkx(seed, directed):
    graph = nx.gnm_random_graph(61, 600 + 100 * seed, seed, directed)
    nx.add_path(graph, [0, *range(100, 110), 1])
    graph.add_edges_from([(2, 2), (3, 200), (201, 3), (300, 301)])
    expected = nx.betweenness_centrality(graph, normalized=False)
    assert dict(fasref_fast.betweenness(graph)) == pytest.approx(expected)
    expected = nx.edge_betweenness_centrality(graph, normalized=False)
    assert dict(fasref_fast.edge_betweenness(graph)) == pytest.approx(expected)


def test_wide_layers_whose_path_counts_pass_a_double():
    layers = [range(8 * n, 8 * n + 8) for n in range(360)]
    arcs = [arc for pair in itertools.pairwise(layers) for arc in itertools.product(*pair)]
    expected = [8 * (node // 8) * (359 - node // 8) for node in range(8 * 360)]
    assert fasref_fast.betweenness(arcs).array == pytest.approx(expected)


def test_trees_on_a_graph_whose_path_counts_pass_a_double():
    diamonds = [
        (3 * n + end, 3 * n + side) for n in range(1100) for end in (0, 3) for side in (1, 2)
    ]
    graph = nx.Graph([*diamonds, (0, -1), (-1, -2), (1651, -3)])
    peeled = fasref_fast.betweenness(graph).array
    assert peeled == pytest.approx(fasref_fast.betweenness(graph.to_directed()).array / 2)


@pytest.mark.parametrize("scale", [1, 1e-12, 1e15])
def test_lengths_tie_despite_rounding(fas, scale):
    arcs = [("s", "m", 0.1 * scale), ("m", "t", 0.2 * scale), ("s", "t", 0.3 * scale)]
    for order in itertools.permutations(arcs):
        assert fas.betweenness(order, length="weight")["m"] == 0.5


def test_a_vanishing_length(fas):
    graph = nx.cycle_graph(5)
    nx.set_edge_attributes(graph, 1, "km")
    graph[1][2]["km"] = graph[2][3]["km"] = 1e-23
    assert np.isfinite(fas.edge_betweenness(graph, length="km").array).all()
    graph[1][2]["km"] = 0
    with pytest.raises(ValueError, match=r"\(1, 2\) has the length 0"):
        fas.betweenness(graph, length="km")


def test_parallel_arcs_share_and_empty_graphs_work(fas):
    assert fas.edge_betweenness([(0, 1), (0, 1), (1, 1)]).array.tolist() == [0.5, 0.5, 0]
    for name in "pagerank", "random_surfer", "closeness", "betweenness", "edge_betweenness":
        assert dict(getattr(fas, name)([])) == {}


@pytest.mark.parametrize("samples", [1, 2, 3])
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_sampled_betweenness_stays_within_what_is_possible(fas, samples, kind):
    star = kind(nx.star_graph(3))
    for seed in range(12):
        centre = fas.betweenness(star, normalized=True, samples=samples, seed=seed)[0]
        assert centre == 1 or (samples, centre) == (1, 0)
        edges = fas.edge_betweenness(star, normalized=True, samples=samples, seed=seed)
        assert max(edges.values()) <= 1


def test_max_iterations_counts_steps_of_power_iteration_at_any_size(fas):
    # Score takes three steps from the leaves to node 2, and the fourth sees no change.
    leaves = np.arange(3, 110_000)
    arcs = np.concatenate([np.column_stack([leaves, 0 * leaves]), [[0, 1], [1, 2], [2, 2]]])
    graph = fas.Graph.from_edges(arcs)
    with pytest.raises(fas.ConvergenceError):
        fas.pagerank(graph, max_iterations=3)
    assert fas.pagerank(graph, max_iterations=4)[2] == pytest.approx(0.85**3, rel=1e-3)
