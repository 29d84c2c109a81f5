"""Curveball on simple graphs, against enumeration and networkx."""

import itertools
import json
import pickle
from collections import Counter

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
import rustworkx as rx
from scipy import sparse, stats

import fasref
import fasref_fast
from fasref import Graph, generators
from fasref_fast.cli import main

TRIANGLE = [(0, 1), (1, 2), (2, 0)]
SMALL = {
    "triangle": nx.DiGraph(TRIANGLE),
    "triangle under a source": nx.DiGraph([*TRIANGLE, (3, 0), (3, 1), (3, 2)]),
    "triangle beside free arcs": nx.DiGraph(
        [*TRIANGLE, *itertools.product((3, 4), (0, 1, 2)), (3, 5), (4, 6)]
    ),
    "two triangles": nx.DiGraph(
        [*TRIANGLE, (3, 4), (4, 5), (5, 3), *itertools.product((0, 1, 2), (3, 4, 5))]
    ),
    "ring": nx.cycle_graph(4, nx.DiGraph),
    "mixed": nx.DiGraph([(0, 1), (1, 0), (0, 2), (2, 3), (3, 1), (4, 0), (4, 3)]),
    "undirected ring": nx.cycle_graph(5),
    "undirected, odd": nx.Graph([(0, 1), (0, 2), (0, 3), (1, 2), (3, 4), (4, 5), (5, 6)]),
    "matching": nx.Graph([(0, 1), (2, 3), (4, 5)]),
}


def degrees(graph):
    sides = [graph.in_degree, graph.out_degree] if graph.is_directed() else [graph.degree]
    return [dict(side) for side in sides]


def edge_set(graph, edges):
    return frozenset(edges if graph.is_directed() else (tuple(sorted(edge)) for edge in edges))


def realisations(graph):
    def extend(nodes, wanted):
        if not nodes:
            return [[]] * (not any(wanted.values()))
        u, *rest = nodes
        others = [v for v in (graph if graph.is_directed() else rest) if v != u and wanted[v]]
        left = wanted if graph.is_directed() else wanted | {u: 0}
        return [
            [*((u, v) for v in heads), *more]
            for heads in itertools.combinations(
                others, graph.out_degree(u) if graph.is_directed() else wanted[u]
            )
            for more in extend(rest, left | {v: left[v] - 1 for v in heads})
        ]

    return {edge_set(graph, edges) for edges in extend(list(graph), degrees(graph)[0])}


@pytest.mark.parametrize("name", SMALL)
@pytest.mark.parametrize("side", ["rows", "columns"])
def test_uniform_over_all_graphs_with_these_degrees(name, side):
    graph, every = SMALL[name], realisations(SMALL[name])
    options = {"model": "graph", "side": side, "seed": 1}
    samples = fasref_fast.curveball_samples(Graph(graph), 200 + 12 * len(every), **options)
    counts = Counter(edge_set(graph, sample.arcs) for sample in samples)
    assert set(counts) == every and len(every) > 1
    assert stats.chisquare([*counts.values()]).pvalue > 1e-4


@pytest.mark.parametrize("directed", [True, False])
def test_twins_and_threads_agree(directed):
    for seed, (n, p) in enumerate(itertools.product([2, 7, 24], [0.15, 0.5, 0.9])):
        graph = nx.gnp_random_graph(n, p, seed, directed)
        first, second = (
            list(fas.curveball_samples(graph, 2, model="graph", seed=seed))[1]
            for fas in (fasref, fasref_fast)
        )
        assert list(first.edges) == list(second.edges)
        assert degrees(first) == degrees(graph) and not nx.number_of_selfloops(first)
    wide = nx.barabasi_albert_graph(2100, 3, seed=1)
    wide = Graph(Graph(wide), directed=directed)
    options = {"model": "graph", "seed": 1, "rounds": 2}
    assert len({fas.global_curveball(wide, **options).arcs for fas in (fasref, fasref_fast)}) == 1
    large = Graph(generators.planted_dag(9000, 60_000, 0, seed=1), directed=directed)
    options = {"model": "graph", "seed": 1, "rounds": 3}
    assert (
        len({fasref_fast.global_curveball(large, threads=t, **options).arcs for t in (1, 3)}) == 1
    )


@pytest.mark.parametrize("directed", [True, False])
def test_the_default_rounds_mix_a_hub(directed):
    graph = nx.gnm_random_graph(2000, 3000, 1, directed)
    graph.add_edges_from((0, v) for v in range(1, 700))
    trace = fasref_fast.mixing_trace(graph, model="graph", seed=1)
    at_default = trace.largest_row[trace.rounds.searchsorted(trace.sample_rounds)]
    long_run = fasref_fast.mixing_trace(graph, model="graph", rounds=4000, seed=2).largest_row[-1]
    assert at_default == pytest.approx(long_run, abs=0.06)


def test_the_default_rounds_find_the_few_free_arcs_of_a_nearly_complete_graph():
    matrix = 1 - np.eye(60, dtype=int)
    matrix[0, 1] = matrix[2, 3] = 0
    samples = fasref_fast.curveball_samples(matrix, 200, model="graph", seed=1)
    changes = np.count_nonzero(np.diff([sample[0, 1] for sample in samples]))
    assert 75 < changes < 125


NAMED = nx.relabel_nodes(nx.gnm_random_graph(9, 20, 3, True), "abcdefghi".__getitem__)
FRAME = nx.to_pandas_edgelist(NAMED)
KINDS = {
    "pairs": list(NAMED.edges),
    "mapping": nx.to_dict_of_lists(NAMED),
    "networkx": NAMED,
    "undirected": NAMED.to_undirected(),
    "Graph": Graph(NAMED),
    "igraph": igraph.Graph.TupleList(NAMED.edges, directed=True),
    "rustworkx": rx.directed_gnm_random_graph(9, 20, 1),
    "array": nx.to_numpy_array(NAMED, dtype=bool),
    "sparse": sparse.coo_array(nx.to_numpy_array(NAMED)),
    "pandas matrix": nx.to_pandas_adjacency(NAMED).iloc[:, ::-1],
    "pandas edges": FRAME[["target", "source"]].astype("category"),
    "polars edges": pl.DataFrame(FRAME.to_dict("list")),
}


@pytest.mark.parametrize("kind", KINDS)
def test_the_kind_that_goes_in_comes_back(kind):
    sample = fasref_fast.global_curveball(KINDS[kind], model="graph", seed=1)
    assert type(sample) is type(KINDS[kind])
    before, after = (Graph(data).to_networkx() for data in (KINDS[kind], sample))
    assert degrees(after) == degrees(before) and set(after.edges) != set(before.edges)


def test_a_symmetric_matrix_is_undirected_on_request(fas):
    matrix = nx.to_numpy_array(nx.karate_club_graph(), weight=None)
    with pytest.warns(UserWarning, match="directed=False"):
        fas.global_curveball(matrix, model="graph", rounds=1)
    sample = fas.global_curveball(matrix, model="graph", directed=False, seed=1)
    assert (sample == sample.T).all() and (sample.sum(0) == matrix.sum(0)).all()
    lower = np.tril(matrix)
    assert (fas.global_curveball(lower, model="graph", directed=False, rounds=0) == lower).all()
    with pytest.raises(ValueError, match="is undirected"):
        fas.global_curveball(nx.path_graph(3), model="graph", directed=True)
    pairs = fas.global_curveball([(0, 1), (2, 3)], model="graph", directed=False)
    assert sorted(itertools.chain(*pairs)) == [0, 1, 2, 3]


@pytest.mark.parametrize(
    ("extra", "fault"), [((1, 1), "is a loop"), ((0, 1), "more than once"), ((0, 1, 3), "weighs 3")]
)
def test_only_binarize_takes_what_is_not_simple(fas, extra, fault):
    with pytest.raises(ValueError, match=f"{fault}.*binarize=True"):
        fas.global_curveball([*TRIANGLE, extra], model="graph")
    sample = fas.global_curveball([*TRIANGLE, extra], model="graph", binarize=True, rounds=0)
    assert sample == TRIANGLE


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("side", ["rows", "columns"])
@pytest.mark.parametrize(
    ("name", "definition"),
    [
        ("reciprocity", nx.overall_reciprocity),
        ("transitivity", nx.transitivity),
        ("assortativity", nx.degree_assortativity_coefficient),
        ("fas_cost", lambda g: len(igraph.Graph.from_networkx(g).feedback_arc_set(method="ip"))),
    ],
)
def test_each_statistic_is_that_of_a_peer_on_every_sample(fas, name, definition, side, directed):
    graph = nx.gnm_random_graph(14, 32, 2, directed)
    options = {"model": "graph", "samples": 70, "seed": 3, "side": side, "rounds": 3}
    if not directed and name in ("reciprocity", "fas_cost"):
        with pytest.raises(ValueError, match="needs a directed graph"):
            fas.null_model_test(graph, name, **options)
        return
    ours, theirs = (fas.null_model_test(graph, how, **options) for how in (name, definition))
    assert ours.observed == pytest.approx(theirs.observed)
    assert ours.null == pytest.approx(theirs.null) and ours.std > 0
    assert pickle.loads(pickle.dumps(ours)).axis is None


def test_an_unproven_cut_is_said_to_be(monkeypatch):
    monkeypatch.setattr("fasref.solver._solve.default_steps", lambda arcs: 1)
    with pytest.warns(UserWarning, match="not proven"):
        graph = generators.random_digraph(200, 1500, seed=1)
        fasref_fast.null_model_test(graph, "fas_cost", model="graph", samples=1)


def test_the_command(tmp_path, capsys):
    def run(*options):
        return main(["curveball", str(path), "--model", "graph", *options]), *capsys.readouterr()

    FRAME.to_csv(path := tmp_path / "arcs.csv", index=False)
    run("-o", str(tmp_path / "sample.dot"))
    assert degrees(fasref.read_graph(tmp_path / "sample.dot").to_networkx()) == degrees(NAMED)
    tested = json.loads(run("--test", "reciprocity", "--json")[1])
    assert tested["observed"] == nx.overall_reciprocity(NAMED)
    nx.to_pandas_adjacency(nx.cycle_graph("abcdef"), dtype=int).to_csv(path)
    assert "--undirected" in run()[2]
    run("--undirected", "-o", str(path))
    sample = pd.read_csv(path, index_col=0).to_numpy()
    assert (sample == sample.T).all() and set(sample.sum(0)) == {2}
    assert len(json.loads(run("--directed", "--samples", "2", "--json")[1])) == 2
    assert "--model bipartite" in run("--directed", "--test", "nodf")[2]


@pytest.mark.thorough
def test_node_ids_that_leave_few_bits_for_a_turn():
    ends = np.array(fasref.generators.random_digraph(1500, 4000, seed=1).arcs)
    ends = np.unique(np.sort(ends, axis=1), axis=0)
    wide = 2**23 + 5
    small, large = (
        fasref_fast.global_curveball(
            fasref.Graph.from_edges(ends + n - 1500, None, range(n), directed=False),
            model="graph",
            rounds=3,
            seed=1,
        )
        for n in (1500, wide)
    )
    assert np.array_equal(np.array(large.arcs) - wide + 1500, small.arcs)
