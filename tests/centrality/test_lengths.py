"""The searches along lengths, on graphs large enough for each of the tuned ways through them."""

import networkx as nx
import numpy as np
import pytest

import fasref
import fasref_fast
from fasref_fast.centrality._detours import useful_arcs

SHAPES = {
    "random": lambda: nx.gnm_random_graph(130, 700, seed=1, directed=True),
    "with dead ends": lambda: nx.gnm_random_graph(130, 170, seed=1, directed=True),
    "scale-free": lambda: nx.barabasi_albert_graph(120, 2, seed=1),
    "grid": lambda: nx.grid_2d_graph(11, 11),
    "dense": lambda: nx.gnm_random_graph(100, 900, seed=1),
    "dense and directed": lambda: nx.gnm_random_graph(100, 1500, seed=1, directed=True),
    "ring": lambda: nx.cycle_graph(70),
    "forest": lambda: nx.disjoint_union(nx.path_graph(40), nx.star_graph(30)),
    "loops and parallel edges": lambda: nx.configuration_model([5] * 40, seed=1),
}
LENGTHS = {
    "real": lambda rng, count: rng.uniform(1, 10, count),
    "whole": lambda rng, count: rng.integers(1, 6, count),
    "tenths": lambda rng, count: rng.integers(1, 4, count) / 10,
    "wide": lambda rng, count: 10 ** rng.uniform(-9, 9, count),
    # A short arc vanishes in the sum, or ties within the tolerance, so order alone decides.
    "vanishing": lambda rng, count: rng.choice([1e-20, 1e-13, 1.0], count),
}


def graph_of(shape, lengths):
    drawn = nx.convert_node_labels_to_integers(SHAPES[shape]())
    ends = np.array(list(drawn.edges()))
    values = LENGTHS[lengths](np.random.default_rng(1), len(ends))
    return fasref.Graph.from_edges(ends, values, range(len(drawn)), drawn.is_directed())


@pytest.mark.parametrize("lengths", LENGTHS)
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    ("function", "samples"),
    [("edge_betweenness", None), ("betweenness", 21), ("closeness", None), ("closeness", 3)],
)
def test_the_kernels_give_the_textbooks_scores(shape, lengths, function, samples):
    graph, options = graph_of(shape, lengths), {"length": "weight", "samples": samples}
    found = getattr(fasref_fast, function)(graph, **options).array
    assert found == pytest.approx(getattr(fasref, function)(graph, **options).array, rel=1e-10)


@pytest.mark.parametrize("shape", [name for name in SHAPES if "parallel" not in name])
def test_whole_lengths_give_networkxs_scores(shape):
    graph = graph_of(shape, "whole")
    expected = nx.betweenness_centrality(graph.to_networkx(), weight="weight", normalized=False)
    assert dict(fasref_fast.betweenness(graph, length="weight")) == pytest.approx(expected)
    expected = nx.closeness_centrality(graph.to_networkx(), distance="weight")
    found = fasref_fast.closeness(graph, length="weight", direction="in")
    assert dict(found) == pytest.approx(expected)


def halving_ladder(nodes):
    """Each arc's detour is longer in arcs and a little shorter, so labels fall again and again."""
    tails, heads = np.triu_indices(nodes, 1)
    return fasref.Graph.from_edges(
        np.column_stack([tails, heads])[::-1], ((heads - tails) ** 2.0)[::-1]
    )


@pytest.mark.parametrize("function", ["betweenness", "closeness"])
@pytest.mark.parametrize("samples", [None, 40])
def test_threads_change_no_bit_when_searches_give_up(function, samples):
    """Each thread learns by itself which search to use."""
    drawn = nx.random_geometric_graph(900, 0.06, seed=1)
    ends = np.array(drawn.edges)
    lengths = 10 ** np.random.default_rng(1).uniform(-30, 30, len(ends))
    for graph in fasref.Graph.from_edges(ends, lengths, directed=False), halving_ladder(300):
        call = getattr(fasref_fast, function)
        first, *others = (
            call(graph, length="weight", samples=samples, threads=threads).array.tolist()
            for threads in (1, 2, 3)
        )
        assert others == [first, first]


def test_a_search_that_gives_up_has_the_right_distances():
    nodes = 300
    behind = np.arange(nodes)[::-1]
    expected = 2 * behind / (behind + 1) / (nodes - 1)
    found = fasref_fast.closeness(halving_ladder(nodes), length="weight")
    assert [found[node] for node in range(nodes)] == pytest.approx(expected)


def test_path_counts_past_a_double_with_lengths():
    """Along a chain of doubled arcs, the paths double at each of 1,100 steps."""
    nodes = 1100
    ends = np.repeat(np.column_stack([np.arange(nodes - 1), np.arange(1, nodes)]), 2, axis=0)
    graph = fasref.Graph.from_edges(ends, np.full(len(ends), 2.5))
    before = np.arange(nodes)
    found = fasref_fast.betweenness(graph, length="weight").array
    assert found == pytest.approx(before * before[::-1])


@pytest.mark.parametrize("lengths", ["real", "wide"])
def test_only_arcs_on_no_shortest_path_are_left_out(lengths):
    graph = graph_of("dense and directed", lengths)
    is_useful = useful_arcs(graph._digraph(graph.weights), graph.node_count)
    assert not is_useful.all()
    assert not fasref.edge_betweenness(graph, length="weight").array[~is_useful].any()
