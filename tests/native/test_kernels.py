"""The tuned kernels against the textbook, with none of the shared glue between them."""

import itertools

import numpy as np
import pytest

from fasref import Graph
from fasref import kernels as reference
from fasref.core._budget import Budget
from fasref.core._digraph import Digraph, id_array
from fasref.core._options import Run
from fasref.core._settings import Convergence, Iteration, Plan, Removal, Surfer
from fasref.textbook import cited, geladaris, karch_kersting, koenig, lecture, result_of
from fasref_fast import betweenness_clustering, kernels
from fasref_fast.fas._edge_pagerank import scores_after_removals

pytestmark = pytest.mark.parametrize("seed", range(15))


def both(seed, nodes=12, arcs=36, directed=True):
    """One graph without loops, as the textbook takes it and as the kernels do."""
    ends = np.random.default_rng(seed).integers(nodes, size=(arcs, 2))
    ends = ends[ends[:, 0] != ends[:, 1]]
    ends = ends if directed else np.unique(np.sort(ends), axis=0)
    arrays = Digraph(nodes, id_array(ends[:, 0]), id_array(ends[:, 1]), None, directed)
    return Graph.from_edges(ends, nodes=range(nodes), directed=directed), arrays


def values(scores):
    return pytest.approx([*map(float, scores.values())], rel=1e-9, abs=1e-12)


def test_arrangements(seed):
    graph, arrays = both(seed)
    nodes = np.arange(12, dtype=np.int32)
    assert kernels.greedy_order(arrays).tolist() == result_of(geladaris.greedy_fas(graph))
    assert kernels.dfs_order(arrays).tolist() == geladaris.dfs_fas(graph)
    assert kernels.simple_order(arrays, nodes).tolist() == geladaris.simple_fas(graph, range(12))
    assert kernels.berger_shor_order(arrays, nodes).tolist() == geladaris.berger_shor_fas(
        graph, range(12)
    )
    # The paper knows no parallel arcs.
    simple = sorted(set(graph.arcs))
    graph, arrays = Graph.from_edges(simple, nodes=range(12)), Digraph.of(12, simple)
    assert kernels.sort_order(arrays, nodes, 5, Run()).tolist() == result_of(
        koenig.sort_fas_star(graph)
    )
    assert kernels.kwiksort_order(arrays, nodes).tolist() == geladaris.kwiksort_fas(graph)


def test_pagerank_fas(seed):
    graph, arrays = both(seed)
    expected = sorted(result_of(geladaris.pagerank_fas(graph)))
    assert sorted(kernels.pagerank_cut(arrays, Removal(), Run())) == expected
    assert sorted(kernels.line_graph_cut(arrays, "pagerank", Removal(), Run())) == expected


def test_corrected_edge_pagerank_is_pagerank_on_the_line_graph(seed):
    graph, arrays = both(seed, 40, 120)
    removed = np.random.default_rng(seed).permutation(graph.arc_count)[:10].tolist()
    rest = graph.without(removed)
    found = scores_after_removals(arrays, Iteration(5), removed)[list(rest.arc_ids)]
    assert found / rest.arc_count == values(
        result_of(geladaris.pagerank(geladaris.line_digraph(rest)))
    )


def test_scores(seed):
    graph, arrays = both(seed)
    nodes, equal = np.arange(12, dtype=np.int32), np.full(12, 1 / 12)
    of_nodes, of_arcs = result_of(cited.brandes(graph))
    assert kernels.brandes(arrays, nodes, Run()) == (values(of_nodes), values(of_arcs))
    assert kernels.arc_scores(arrays, Iteration(), Run()) == values(
        result_of(koenig.edge_pagerank(graph))
    )
    closeness = result_of(koenig.closeness(graph, scale=lambda v, reached: reached**2 / 11))
    assert kernels.closeness_scores(arrays, nodes, Run()) == values(closeness)
    found = kernels.stationary_scores(
        arrays, Surfer(0.8, equal), equal, Convergence(1e-13, 999), Run()
    )
    assert found == values(result_of(lecture.general_pagerank(graph, 0.8, 1e-13)))


@pytest.mark.parametrize("recompute", [True, False])
def test_clustering(seed, recompute):
    graph, arrays = both(seed, 14, 24, directed=False)
    kernel = kernels.removal_rounds if recompute else kernels.sorted_rounds
    algorithm = (
        karch_kersting.cluster_by_recomputing if recompute else karch_kersting.cluster_by_sorting
    )
    steps = list(algorithm(graph))
    round_of = kernel(arrays, np.ones(graph.arc_count), Plan(True, 1, 99, 0, 99, 99), Run())
    assert dict(enumerate(round_of)) == {
        e: n for n, step in enumerate(steps, 1) for e in step.removed
    }
    value = {len(step.clusters): step.value for step in steps}
    for level in betweenness_clustering(graph, recompute=recompute).levels[1:]:
        assert level.modularity == pytest.approx(value[level.cluster_count])


@pytest.mark.parametrize("unit", [1, 0.5, 2**21, 2**28])
def test_best_insertion_leaves_no_node_that_could_gain(seed, unit):
    """Sizes lie around a block of lanes, and the sums of weights on both sides of an int's end."""
    n, rng = (13, 31, 32, 33, 70)[seed % 5], np.random.default_rng(seed)
    weight = unit * rng.integers(10, size=(n, n)) * (1 - np.eye(n))
    tails, heads = map(id_array, weight.nonzero())
    graph = Digraph(n, tails, heads, weight[tails, heads])
    order = kernels.insertion_order(graph, id_array(range(n)), seed, Budget(1e5, Run(1)))
    assert sorted(order) == list(range(n))
    saving = (weight - weight.T)[np.ix_(order, order)]
    for place, row in enumerate(saving):
        costs = np.append(0, row.cumsum())
        assert costs[place] == costs.min()


def test_one_finder_gives_the_textbooks_paths(seed):
    ends = np.random.default_rng(seed).integers(0, 30, (2, 10 * (seed + 2)), dtype=np.int32)
    graph = Digraph(30, *ends)
    fast, plain = kernels.path_finder(graph), reference.path_finder(graph)
    for pair in itertools.product(range(30), repeat=2):
        assert fast(*pair).tolist() == plain(*pair)


def test_the_components_of_an_undirected_graph_come_in_tarjans_order(seed):
    _, arrays = both(seed, 40, 5 * seed + 2, directed=False)
    expected = reference.component_numbers(arrays.both_ways())
    assert kernels.component_numbers(arrays).tolist() == expected
    assert reference.component_numbers(arrays) == expected
