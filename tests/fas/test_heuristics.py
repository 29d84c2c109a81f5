from collections import Counter

import networkx as nx
import numpy as np
import pytest
from helpers import KOENIG, assert_minimal, assert_valid, random_multigraph, ring

import fasref
import fasref_fast
from fasref.experiments._paper_tables import paper_rows

NAMES = list(fasref.HEURISTICS)
ROWS = list(paper_rows())


def test_koenig_table_2_1(fas):
    result = fas.greedy_fas(KOENIG)
    assert (result.order, result.arcs) == (list("abced"), [("d", "c")])


def test_koenig_table_2_2(fas):
    result = fas.sort_fas(KOENIG, initial_order="abcde")
    assert (result.order, result.arcs) == (list("eabdc"), [("c", "e")])


def test_sort_fas_matches_the_papers_tables(fas):
    assert [fas.sort_fas(row.graph).cost for row in ROWS] == [row.sort_fas for row in ROWS]


def test_greedy_fas_is_no_worse_than_the_papers_tables(fas):
    excess = Counter()
    for row in ROWS:
        excess[row.family] += fas.greedy_fas(row.graph).cost - row.greedy_fas
    assert len(excess) == 4
    assert max(excess.values()) <= 0


@pytest.mark.parametrize("family", ["erdos_renyi", "tournament", "de_bruijn", "imase_itoh"])
@pytest.mark.thorough
def test_pagerank_fas_matches_the_papers_tables_in_both_twins(family):
    rows = [row for row in ROWS if row.family == family]
    cuts = [fasref_fast.pagerank_fas(row.graph).arc_ids for row in rows]
    assert cuts == [fasref.pagerank_fas(row.graph).arc_ids for row in rows]
    sizes, published = [len(cut) for cut in cuts], [row.pagerank_fas for row in rows]
    assert sum(sizes) == pytest.approx(sum(published), rel=0.01)
    assert family != "tournament" or sizes == published


@pytest.mark.parametrize("name", ["GreedyFAS", "SCCGreedyFAS", "SortFAS", "SCCSortFAS*"])
def test_twins_agree_on_the_papers_graphs(name):
    for row in ROWS:
        plain, tuned = (package.HEURISTICS[name](row.graph) for package in (fasref, fasref_fast))
        assert plain.arc_ids == tuned.arc_ids


@pytest.mark.parametrize("name", NAMES)
def test_twins_agree_on_weighted_multigraphs(name):
    size = (10, 25) if "Closeness" in name or "Betweenness" in name else (30, 90)
    for seed in range(45):
        graph = random_multigraph(seed, *size)
        plain, tuned = fasref.HEURISTICS[name](graph), fasref_fast.HEURISTICS[name](graph)
        assert_valid(graph, tuned)
        assert (plain.arc_ids, plain.order) == (tuned.arc_ids, tuned.order)


@pytest.mark.parametrize(
    "options",
    [
        {"two_way": True},
        {"batch": 0.03},
        {"batch": 1.0},
        {"damping": 0.8, "two_way": True, "batch": 0.01},
        {"iterations": 1},
        {"iterations": 20},
        {"scc": False, "batch": 0.05},
    ],
)
def test_twins_agree_on_pagerank_options(options):
    for seed in range(12):
        graph = random_multigraph(seed, 150, 400)
        tuned = fasref_fast.pagerank_fas(graph, **options)
        assert_valid(graph, tuned)
        assert fasref.pagerank_fas(graph, **options).arc_ids == tuned.arc_ids


def test_corrected_scores_choose_what_fresh_scores_choose():
    graph = fasref.generators.random_digraph(1500, 5000, seed=1)
    fresh = fasref_fast.pagerank_fas(graph, line_graph=True)
    assert len(fresh) > 300
    assert fasref_fast.pagerank_fas(graph).arc_ids == fresh.arc_ids


@pytest.mark.parametrize("name", NAMES)
def test_empty_graphs_loops_and_parallel_arcs(fas, name):
    heuristic = fas.HEURISTICS[name]
    assert (heuristic([]).arcs, heuristic([]).optimal) == ([], True)
    assert heuristic({"a": []}).order == ["a"]
    assert (heuristic([(0, 0, 2.5)]).cost, heuristic([(0, 0)]).optimal) == (2.5, True)
    arcs = [(0, 1), (0, 1), (1, 0), (1, 1), (0, 1)]
    assert_valid(arcs, heuristic(arcs))


@pytest.mark.parametrize("name", [name for name in NAMES if name != "dfsFAS"])
def test_the_light_arc_of_a_pair_goes(fas, name):
    assert fas.HEURISTICS[name]([(0, 1, 9), (1, 0, 2)]).cost == 2
    assert fas.HEURISTICS[name]([(0, 1, 2), (1, 0, 9)]).cost == 2


@pytest.mark.parametrize("name", ["GreedyFAS", "SCCSortFAS*", "SCCEdgePRItFAS", "dfsFAS"])
def test_a_ring_of_a_million_nodes(name):
    assert fasref_fast.HEURISTICS[name](ring(1_000_000)).cost == 1


@pytest.mark.parametrize("name", ["SCCGreedyFAS", "SCCLGPRItFAS", "dfsFAS"])
def test_the_reference_does_not_recurse(name):
    assert fasref.HEURISTICS[name](ring(20_000)).cost == 1


def test_make_minimal(fas):
    for seed in range(60):
        graph = random_multigraph(seed)
        start = fas.simple_fas(graph).arc_ids
        result = fas.make_minimal(graph, start)
        assert_valid(graph, result)
        assert_minimal(graph, result)
        assert set(result.arc_ids) <= set(start)
        assert result.arc_ids == fasref.make_minimal(graph, start).arc_ids


def test_make_minimal_with_reachability_proofs():
    graph = fasref.generators.random_digraph(1500, 15_000, seed=2)
    plain, tuned = (p.make_minimal(graph, range(15_000)) for p in (fasref, fasref_fast))
    assert plain.arc_ids == tuned.arc_ids


def test_make_minimal_names_the_cycle_that_is_left(fas):
    with pytest.raises(fas.CycleError) as error:
        fas.make_minimal(KOENIG, [0])
    assert sorted(error.value.cycle) == ["c", "d", "e"]
    with pytest.raises(ValueError, match="7, which is not an arc id"):
        fas.is_feedback_arc_set(KOENIG, [7])


def test_result_shows_cycles_and_keeps_attributes(fas):
    graph = nx.MultiDiGraph(name="g")
    graph.add_edges_from(
        [("a", "b", "k", {"weight": 5}), ("b", "c", "k", {"weight": 5}), ("c", "a", "x", {"n": 1})]
    )
    graph.add_node("a", colour="red")
    result = fas.greedy_fas(graph)
    assert (result.arcs, result.cycle(2)) == ([("c", "a", "x")], ["c", "a", "b"])
    assert result.to_dag().number_of_edges() == 2
    dag = result.to_dag(reverse=True)
    assert (dag["a"]["c"]["x"], dag.nodes["a"], dag.name) == ({"n": 1}, {"colour": "red"}, "g")
    assert graph.has_edge("c", "a")


def test_a_huge_line_graph_is_refused(fas):
    leaves = np.arange(1, 200_001)
    spokes = np.column_stack([0 * leaves, leaves])
    star = fas.Graph.from_edges(np.concatenate([spokes, spokes[:, ::-1]]))
    with pytest.raises(fas.LineGraphTooLargeError, match="Edge PageRank"):
        fas.line_graph(star)


def test_generators_match_the_published_graphs(data):
    for row in ROWS:
        numbers = row.name.removeprefix(row.family).split("_")[1:]
        (path,) = (data / "fas/paper").glob(f"{row.family}_n{'_*[a-z]'.join(numbers)}.txt")
        assert sorted(row.graph.arcs) == sorted(map(tuple, np.loadtxt(path, dtype=int).tolist()))


def test_random_generators_have_the_asked_shape(fas):
    graph = fas.generators.random_digraph(6, 30, seed=0)
    assert len(set(graph.arcs)) == 30
    assert all(tail != head for tail, head in graph.arcs)
    assert fas.is_feedback_arc_set(fas.generators.planted_dag(30, 200, 0, seed=0), [])
    assert not fas.is_feedback_arc_set(fas.generators.planted_dag(30, 200, 20, seed=0), [])
