"""The textbook against the papers' own examples, its definitions, and networkx."""

import inspect
import pickle
from collections import Counter
from fractions import Fraction as F
from itertools import islice

import networkx as nx
import pytest
from helpers import random_multigraph
from scipy.stats import chisquare

import fasref_fast
from fasref import Graph
from fasref.experiments._paper_tables import paper_rows
from fasref.textbook import (
    Stream,
    cited,
    geladaris,
    hagemann,
    karch_kersting,
    koenig,
    lecture,
    result_of,
)

GRAPHS = [random_multigraph(seed, nodes=7, arcs=16) for seed in range(25)]
TRIANGLES = Graph(nx.Graph([(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 5), (5, 3)]))


def test_greedy_fas_follows_table_2_1():
    steps = [(step.node, step.role) for step in geladaris.greedy_fas(koenig.EXAMPLE)]
    assert steps == [
        ("a", "source"),
        ("b", "source"),
        ("c", "maximum"),
        ("d", "sink"),
        ("e", "sink"),
    ]
    order = result_of(geladaris.greedy_fas(koenig.EXAMPLE))
    assert (order, geladaris.backward_arcs(koenig.EXAMPLE, order)) == (list("abced"), [6])


def test_sort_fas_follows_table_2_2():
    rounds = ["".join(step.arrangement) for step in geladaris.sort_fas(koenig.EXAMPLE)]
    assert rounds == ["abcde", "abcde", "abcde", "abdce", "eabdc"]


def test_both_node_pageranks_follow_table_3_1():
    table = [[4] * 5, [0, 2, 8, 6, 4], [0, 0, 7, 5, 8]]
    table = [{v: F(score, 20) for v, score in zip("abcde", row, strict=True)} for row in table]
    assert list(koenig.simplified_pagerank(koenig.EXAMPLE, 2, F(1))) == table
    assert list(geladaris.pagerank(koenig.EXAMPLE, 2, F(1))) == table[1:]


def test_betweenness_and_closeness_follow_tables_3_2_and_3_3():
    assert koenig.betweenness(koenig.EXAMPLE, F(1)) == {"a": 0, "b": 1, "c": 3, "d": 1, "e": 1}
    scores = result_of(koenig.closeness(koenig.EXAMPLE, one=F(1)))
    assert scores == {"a": F(1, 6), "b": F(1, 4), "c": F(1, 3), "d": F(1, 3), "e": F(1, 3)}


def test_pagerank_fas_shows_figure_2b():
    graph = Graph([("a", "b"), ("b", "c"), ("c", "d"), ("d", "c"), ("d", "b")])
    (step,) = geladaris.pagerank_fas(graph)
    assert step.scores == pytest.approx({1: 0.187, 2: 0.375, 3: 0.218, 4: 0.218}, abs=1e-3)
    assert step.arcs == [2]


@pytest.mark.parametrize("graph", GRAPHS)
def test_algorithm_3_builds_what_the_definition_says(graph):
    ids = graph.arc_ids
    wanted = [(e, f) for e in ids for f in ids if graph.head(e) == graph.tail(f)]
    assert sorted(geladaris.line_digraph(graph).arcs) == wanted
    assert all(a == b for a, b in koenig.theorem_4_1(graph))
    assert result_of(geladaris.pagerank_fas(graph)) == result_of(koenig.centrality_fas(graph))


@pytest.mark.parametrize("graph", GRAPHS)
def test_the_cited_algorithms_and_the_definitions_agree_with_networkx(graph):
    peer = nx.DiGraph(graph.to_networkx())
    found = {frozenset(component) for component in cited.strong_components(graph)}
    assert found == set(map(frozenset, nx.strongly_connected_components(peer)))
    assert cited.distances(graph, 0) == nx.shortest_path_length(peer, 0)
    assert lecture.is_acyclic(graph) == nx.is_directed_acyclic_graph(peer)
    assert lecture.is_connected(graph) == nx.is_strongly_connected(peer)
    if lecture.is_connected(graph):
        assert lecture.is_aperiodic(graph) == nx.is_aperiodic(peer)
    edges = Graph(graph, directed=False)
    assert lecture.is_forest(edges) == nx.is_forest(edges.to_networkx())
    assert karch_kersting.edge_betweenness(edges, F(1)) == karch_kersting.betweenness_by_definition(
        edges
    )
    for path in karch_kersting.shortest_paths(edges, 0, graph.node_count - 1):
        assert karch_kersting.is_walk(edges, path, 0, graph.node_count - 1)


def test_the_lectures_definitions():
    graph = lecture.EXAMPLE
    assert [lecture.is_path(graph, nodes) for nodes in ("aabc", "ac")] == [True, False]
    assert [lecture.is_simple_path(graph, nodes) for nodes in ("abc", "aba")] == [True, False]
    assert [lecture.is_cycle(graph, nodes) for nodes in ("aa", "a", "ab")] == [True, False, False]
    assert [lecture.is_circle(TRIANGLES, nodes) for nodes in ([0, 1, 2, 0], [0, 1, 0])] == [
        True,
        False,
    ]
    assert [lecture.is_reachable(koenig.EXAMPLE, *ends) for ends in ("ae", "ea")] == [True, False]
    assert lecture.is_tree(TRIANGLES.without([0, 4])) and not lecture.is_tree(TRIANGLES)
    assert lecture.adjacency_matrix(graph) == [[1, 1, 0], [1, 0, 1], [0, 1, 0]]
    assert lecture.adjacency_lists(graph) == {"a": ["a", "b"], "b": ["a", "c"], "c": ["b"]}


def test_the_flow_formulation():
    half, rank = F(1, 2), [F(2, 5), F(2, 5), F(1, 5)]
    m = lecture.transition_matrix(lecture.EXAMPLE, F(1))
    assert m == [[half, half, 0], [half, 0, 1], [0, half, 0]]
    assert lecture.flow_solution(m) == rank
    assert lecture.is_stationary(m, rank) and not lecture.is_stationary(m, [1, 0, 0])
    assert next(lecture.power_iteration(m, 0)) == [F(1, 3), half, F(1, 6)]
    assert result_of(lecture.power_iteration(m, F(1, 10**6))) == pytest.approx(rank, abs=1e-5)
    visits = Counter(islice(lecture.random_surfer(lecture.EXAMPLE, Stream(1)), 20_000))
    assert [visits[v] / 20_000 for v in "abc"] == pytest.approx(rank, abs=0.02)


@pytest.mark.parametrize("graph", GRAPHS)
def test_general_pagerank_is_power_iteration_on_the_google_matrix(graph):
    on_matrix = lecture.power_iteration(lecture.google_matrix(graph, F(4, 5)), 0)
    on_graph = lecture.general_pagerank(graph, F(4, 5), 0)
    assert list(islice(on_matrix, 4)) == [[*scores.values()] for scores in islice(on_graph, 4)]
    assert lecture.satz_42(lecture.google_matrix(graph, 0.8)) == (True, True)
    verdict = lecture.satz_43(graph)
    assert verdict.conclusion or not verdict.premise


def test_satz_42_and_43_can_fail():
    assert lecture.satz_43(lecture.EXAMPLE) == (True, True)
    periodic = Graph([(0, 1), (1, 0), (1, 2), (2, 1)])
    assert lecture.satz_42(lecture.transition_matrix(periodic)) == (False, False)
    for graph in periodic, Graph([(0, 0), (1, 1)]), Graph([(0, 1)]):
        assert lecture.satz_43(graph) == (False, False)


@pytest.mark.parametrize(
    "cluster", [karch_kersting.cluster_by_recomputing, karch_kersting.cluster_by_sorting]
)
def test_the_clusterings(cluster):
    best = result_of(cluster(TRIANGLES))
    assert sorted(best, key=min) == [{0, 1, 2}, {3, 4, 5}]
    assert next(cluster(TRIANGLES)).value == F(5, 14)
    assert karch_kersting.intercluster_edges(TRIANGLES, best) == [3]
    assert karch_kersting.is_clustering(TRIANGLES, best)
    assert not karch_kersting.is_clustering(TRIANGLES, best[:1])


@pytest.mark.parametrize(
    "name",
    [
        "naive",
        "sort_sort",
        "sort_search",
        "search_sort",
        "set_search",
        "search_set",
        "uset_search",
        "search_uset",
    ],
)
def test_each_search_finds_definition_2_4(name):
    graph = Graph(nx.bipartite.random_graph(6, 20, 0.4, seed=1))
    vectors = hagemann.vectors_of(graph, range(6))
    assert hagemann.is_bipartition(graph, range(6)) and not hagemann.is_bipartition(graph, range(5))
    for u in range(5):
        c, d = getattr(hagemann, name)(vectors[u][::-1], vectors[u + 1])
        assert sorted(c) == sorted(hagemann.common_neighbourhood(graph, u, u + 1))
        assert sorted(d) == sorted(hagemann.disjoint_neighbourhood(graph, u, u + 1))


@pytest.mark.parametrize("deal", [hagemann.permutation, hagemann.distribution])
def test_a_trade_is_uniform(deal):
    random = Stream(1)
    trades = [hagemann.trade([0, 1, 2], [0, 3, 4, 5], random, deal=deal) for _ in range(2000)]
    counts = Counter(frozenset(u) for u, _ in trades)
    assert len(counts) == 10 and all(0 in u for u in counts)
    assert chisquare([*counts.values()]).pvalue > 1e-3


def test_a_global_trade_pairs_all_but_one_and_keeps_the_degrees():
    graph = Graph(nx.bipartite.random_graph(7, 9, 0.5, seed=2))
    vectors = hagemann.vectors_of(graph, range(7))
    traders = [v for step in hagemann.global_trade(vectors, Stream(1)) for v in step.nodes]
    assert len(set(traders)) == len(traders) == 6
    after = result_of(hagemann.global_trade(vectors, Stream(1)))
    edges = [(u, v) for u in after for v in after[u]]
    assert after != vectors
    assert hagemann.degree_sequence(
        Graph.from_edges(edges, nodes=graph.nodes)
    ) == hagemann.degree_sequence(graph)


def test_subgraphs_keep_their_arc_ids():
    part = koenig.EXAMPLE.subgraph([6, 4, 5])
    assert (part.nodes, part.arc_ids, part.tail(6)) == (tuple("cde"), (4, 5, 6), "d")
    assert part.without([5]).reversed().arcs_into("c") == (4,)


def test_the_lectures_pagerank_walks_undirected_edges_both_ways():
    path = Graph([(0, 1), (1, 2)], directed=False)
    scores = result_of(lecture.general_pagerank(path, 0.85, 1e-12))
    assert scores == pytest.approx(nx.pagerank(nx.path_graph(3), tol=1e-13, max_iter=999))


def test_slow_convergence_refutes_no_theorem():
    assert lecture.satz_43(Graph([*((i, (i + 1) % 9) for i in range(9)), (0, 2)])) == (True, True)
    assert lecture.satz_42([{0: 1}, {1: 0.99}]) == (True, True)


def test_the_flow_solution_takes_floats_and_sparse_rows():
    complete = Graph([(a, b) for a in range(3) for b in range(3)])
    assert lecture.flow_solution(lecture.transition_matrix(complete)) == [F(1, 3)] * 3
    assert lecture.flow_solution([{0: 0.5, 1: 1}, {0: 0.5}]) == [F(2, 3), F(1, 3)]


def test_what_a_paper_does_not_cover_is_refused_or_empty():
    with pytest.raises(ValueError, match="directed"):
        koenig.theorem_4_1(Graph([(0, 1)], directed=False))
    with pytest.raises(TypeError, match="total order"):
        hagemann.sort_search([frozenset([1]), frozenset([2])], [frozenset([2])])
    assert len(hagemann.sort_sort([frozenset([1])], [frozenset([2])]).disjoint) == 2
    assert (
        result_of(geladaris.pagerank(Graph([]))) == result_of(koenig.edge_pagerank(Graph([]))) == {}
    )


def test_fractions_tie_only_when_equal():
    assert karch_kersting.all_maximal({0: F(1), 1: 1 + F(1, 10**15)}) == [1]
    scores = result_of(koenig.closeness(Graph([(0, 1), (1, 2), (2, 0)]), one=F(1)))
    assert scores[0] == F(1, 3)


def functions_of_graphs():
    for paper in cited, geladaris, hagemann, karch_kersting, koenig, lecture:
        for name in paper.__all__:
            member = getattr(paper, name)
            if inspect.isfunction(member) and "graph" in inspect.signature(member).parameters:
                yield pytest.param(member, id=f"{paper.__name__.rpartition('.')[2]}.{name}")


def outcome_of(function, graph):
    offered = {"s": 0, "t": 4, "u": 0, "v": 4, "beta": F(1, 2), "epsilon": 1e-3, "edges": [0]}
    offered |= dict.fromkeys(["nodes", "order", "arrangement"], (0, 1, 2, 3, 4, 5))
    offered |= {"partition": [0, 3], "clusters": [{0, 1, 2}, {3, 4, 5}], "random": Stream(1)}
    taken = inspect.signature(function).parameters
    outcome = function(graph, **{name: offered[name] for name in taken if name in offered})
    outcome = list(islice(outcome, 9)) if inspect.isgenerator(outcome) else outcome
    parts = outcome if isinstance(outcome, list) else [outcome]
    return [part.arcs if isinstance(part, Graph) else part for part in parts]


@pytest.mark.parametrize("function", list(functions_of_graphs()))
def test_each_function_takes_pairs_and_networkx(function):
    pairs = [(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 5), (5, 3)]
    on_edges = function.__module__.endswith("kersting")
    on_edges |= function in (lecture.is_circle, lecture.is_forest, lecture.is_tree)
    assert outcome_of(function, pairs) == outcome_of(function, Graph(pairs, directed=not on_edges))
    peer = nx.Graph(pairs) if on_edges else nx.DiGraph(pairs)
    assert outcome_of(function, peer) == outcome_of(function, Graph(peer))


def test_a_mapping_lists_each_edge_at_both_ends():
    assert lecture.is_tree({"a": ["b", "c"], "b": ["a"], "c": ["a"]})


def test_printed_steps_show_arcs_by_their_ends():
    part = koenig.EXAMPLE.without([0, 1])
    assert (part.ends(6), part.subgraph([4, 6]).ends(6)) == (("d", "c"), ("d", "c"))
    (step,) = koenig.centrality_fas(part)
    assert repr(step).endswith(", arcs=[#4 ('c', 'e')])") and "#6 ('d', 'c'): 0.33" in repr(step)
    assert step == pickle.loads(pickle.dumps(step)) == (dict(step.scores), [4])
    assert repr(next(geladaris.pagerank_fas(part))) == repr(step)
    assert "removed=[#3 (2, 3)]" in repr(next(karch_kersting.cluster_by_sorting(TRIANGLES)))
    assert repr(next(koenig.theorem_4_1(part))).count("#5 ('e', 'd'): Fraction(1, 5)") == 2


@pytest.mark.parametrize("recompute", [True, False])
def test_the_clusterings_choose_as_the_public_function_does(recompute):
    cluster = karch_kersting.cluster_by_recomputing
    cluster = cluster if recompute else karch_kersting.cluster_by_sorting
    apart = [(0, 1), (1, 2), (2, 0), (3, 4), (4, 5), (5, 3)]
    assert result_of(cluster(apart)) == [{0, 1, 2}, {3, 4, 5}]
    with pytest.warns(UserWarning, match="undirected"):
        assert result_of(cluster(nx.DiGraph([(0, 1), (2, 3)]))) == [{0, 1}, {2, 3}]
    for graph in (nx.gnm_random_graph(9, 10, seed) for seed in range(15)):
        public = fasref_fast.betweenness_clustering(graph, recompute=recompute).clusters
        assert sorted(result_of(cluster(graph)), key=min) == sorted(public, key=min)


def test_the_theorem_gives_both_sides_and_a_verdict_that_can_fail(monkeypatch):
    sides = result_of(koenig.theorem_4_1(koenig.EXAMPLE, 2))
    assert sides == (*list(koenig.theorem_4_1(koenig.EXAMPLE, 2))[-1], True)
    monkeypatch.setattr(koenig, "line_digraph", lambda g: geladaris.line_digraph(g).without([0]))
    assert not result_of(koenig.theorem_4_1(koenig.EXAMPLE, 2)).holds


@pytest.mark.parametrize("search", [hagemann.sort_sort, hagemann.uset_search])
def test_distribution_keeps_vectors_in_order_without_sorting(search, monkeypatch):
    monkeypatch.setattr(hagemann, "sorted", None, raising=False)
    for seed in range(20):
        after = hagemann.trade(
            [0, 2, 4, 5, 9], [1, 4, 7], Stream(seed), search, hagemann.distribution, True
        )
        assert [*map(sorted, after)] == [*after]
        assert sorted(after[0] + after[1]) == [0, 1, 2, 4, 4, 5, 7, 9]


def test_period_and_aperiodicity_differ_only_without_strong_connection():
    for graph in filter(lecture.is_connected, GRAPHS):
        assert lecture.is_aperiodic(graph) == (fasref_fast.period(graph) == 1)
    apart = [(0, 1), (1, 0), (2, 3), (3, 4), (4, 2)]
    assert (fasref_fast.period(apart), lecture.is_aperiodic(apart)) == (1, False)


def test_array_fas_gives_the_papers_values_for_greedy_fas():
    rows = list(paper_rows())
    cuts = [len(geladaris.backward_arcs(r.graph, geladaris.array_fas(r.graph))) for r in rows]
    assert cuts == [row.greedy_fas for row in rows]
