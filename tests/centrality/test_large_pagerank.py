"""PageRank where the quicker methods take part, against a direct solve."""

import networkx as nx
import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.linalg import spsolve

import fasref_fast as fas


def pairs_of(drawn):
    return np.array(nx.convert_node_labels_to_integers(drawn).edges)


def web(rng):
    """Links between close pages, with loops, dead ends and components of all sizes."""
    tails = np.sort(rng.integers(9000, size=25_000))
    return np.column_stack([tails, (tails + rng.integers(-9, 9, len(tails))).clip(0, 8999)])


def both_ways(pairs):
    return np.concatenate([pairs, pairs[:, ::-1]])


def torus(side):
    """Each node gets as many arcs as it sends, and yet no arc has an opposite one."""
    at = np.arange(side * side).reshape(side, side)
    heads = np.concatenate([np.roll(at, 1, 0), np.roll(at, 1, 1)], axis=None)
    return np.column_stack([np.tile(at.ravel(), 2), heads])


# The arcs, and whether they are directed.
SHAPES = {
    "random": lambda rng: (rng.integers(700, size=(16_000, 2)), True),
    "dense": lambda rng: (rng.integers(200, size=(250_000, 2)), False),
    "web": lambda rng: (web(rng), True),
    "web, shuffled": lambda rng: (rng.permutation(9000)[rng.permutation(web(rng))], True),
    "undirected, with loops and isolated nodes": lambda rng: (web(rng)[::2], False),
    "grid": lambda rng: (pairs_of(nx.grid_2d_graph(90, 90)), False),
    "grid, both ways": lambda rng: (both_ways(pairs_of(nx.grid_2d_graph(70, 70))), True),
    "torus": lambda rng: (torus(80), True),
    "star": lambda rng: (pairs_of(nx.star_graph(6000)), False),
}
WEIGHTS = {
    "none": lambda rng, count: None,
    "some zero": lambda rng, count: rng.integers(4, size=count),
    "wide": lambda rng, count: 10 ** rng.uniform(-9, 9, count),
    "extreme": lambda rng, count: 10 ** rng.uniform(-300, 300, count),
}


def solved(pairs, weights, directed, damping, teleport):
    values = np.ones(len(pairs)) if weights is None else weights
    if not directed:
        is_edge = pairs[:, 0] != pairs[:, 1]
        pairs = np.concatenate([pairs, pairs[is_edge, ::-1]])
        values = np.concatenate([values, values[is_edge]])
    (tails, heads), nodes = pairs.T, len(teleport)
    totals = np.bincount(tails, values, nodes)[tails]
    shares = values / np.where(totals > 0, totals, 1)
    steps = sparse.csc_array((shares, (heads, tails)), (nodes, nodes))
    scores = spsolve(sparse.eye_array(nodes, format="csc") - damping * steps, teleport)
    return scores / scores.sum()


@pytest.mark.parametrize("weights", WEIGHTS)
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(("damping", "jumps_to"), [(0.85, 1.0), (0.99, 0.02)])
def test_the_error_is_within_the_tolerance_at_any_thread_count(shape, weights, damping, jumps_to):
    rng = np.random.default_rng(1)
    pairs, directed = SHAPES[shape](rng)
    values, nodes = WEIGHTS[weights](rng, len(pairs)), pairs.max() + 1
    teleport = (rng.permutation(nodes) < jumps_to * nodes).astype(float)
    graph = fas.Graph.from_edges(pairs, values, range(nodes), directed)
    exact = solved(pairs, values, directed, damping, teleport)
    for tolerance in 1e-4, 1e-10:
        options = {"damping": damping, "personalization": teleport, "tolerance": tolerance}
        one, three = (fas.pagerank(graph, threads=n, **options).array for n in (1, 3))
        assert (one == three).all()
        assert one.min() >= 0
        assert one.sum() == pytest.approx(1, abs=1e-12)
        assert abs(one - exact).sum() <= tolerance


def test_too_few_iterations_fail_on_a_large_graph_too():
    with pytest.raises(fas.ConvergenceError):
        fas.pagerank(nx.grid_2d_graph(90, 90), max_iterations=5)


@pytest.mark.parametrize("weights", [[7, 2], [1, 5], [1] * 49])
@pytest.mark.parametrize(("damping", "tolerance"), [(0.99, 1e-12), (0.999, 1e-10)])
def test_a_path_settles_where_rounding_keeps_the_steps_swinging(weights, damping, tolerance):
    pairs = pairs_of(nx.path_graph(len(weights) + 1))
    graph = fas.Graph.from_edges(pairs, weights, directed=False)
    exact = solved(pairs, np.array(weights), False, damping, np.ones(graph.node_count))
    found = fas.pagerank(graph, damping=damping, tolerance=tolerance).array
    assert abs(found - exact).sum() <= tolerance
