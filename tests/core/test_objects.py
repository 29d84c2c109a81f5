"""Other libraries' objects are read as what they are, or refused with the way out."""

import datetime
from collections import Counter
from decimal import Decimal

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import sparse

from fasref import Bipartite, Graph

RING = [("a", "b"), ("b", "c"), ("c", "a")]
MULTI = nx.MultiDiGraph([("a", "b", {"weight": w}) for w in (2, 2)] + [("b", "a", {"weight": 3})])
BIG = 2**60


@pytest.fixture(params=[pd.DataFrame, pl.DataFrame, pa.table, pa.record_batch])
def frame(request):
    return request.param


@pytest.mark.parametrize("make", [Graph, Graph.from_edges])
@pytest.mark.parametrize(
    ("view", "cost"),
    [
        (nx.DiGraph(RING).edges, 1),
        (nx.DiGraph(RING).in_edges, 1),
        (nx.MultiDiGraph(RING).edges, 1),
        (nx.MultiDiGraph(RING).edges("abc", keys=True), 1),
        (MULTI.edges, 3),
        (MULTI.edges(), 1),
        (MULTI.edges(data=True), 3),
        (MULTI.edges(data="weight"), 3),
        (MULTI.in_edges(keys=True, data=True), 3),
    ],
)
def test_edge_views(fas, make, view, cost):
    assert fas.feedback_arc_set(make(view)).cost == cost


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph])
def test_the_edges_of_an_undirected_graph_have_no_direction(kind):
    assert not Graph(kind(RING).edges).directed
    assert not Graph(kind(RING).edges(data=True)).directed


@pytest.mark.parametrize("data", [nx.to_dict_of_dicts(MULTI), MULTI.adj, dict(MULTI.adjacency())])
def test_a_multigraph_as_nested_mappings(fas, data):
    result = fas.feedback_arc_set(data)
    assert (result.arcs, result.cost) == ([("b", "a", 0)], 3)


def test_keys_in_a_plain_list_get_a_warning():
    with pytest.warns(UserWarning, match="multigraph's keys") as caught:
        Graph(list(MULTI.edges))
    assert caught[0].filename == __file__


class Tensor:
    def __array__(self):
        return np.eye(2)

    def __iter__(self):
        return iter(np.eye(2))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (nx.DiGraph(RING).nodes, "NodeView"),
        (nx.DiGraph(RING).degree, "DegreeView"),
        (dict(MULTI.edges), "look like arcs"),
        (Counter(RING), "look like arcs"),
        ({"source": ["a", "b"], "target": ["b", "a"]}, "look like columns"),
        ({"a": [("b", 3)], "b": [("a", 1)]}, "node with a weight"),
        ({"nodes": [{"id": 1}], "links": []}, "read_graph"),
        ({"a": {"b": {"x": {"weight": 2}}}}, "parallel arcs by key"),
        ([[0, 1, 0], [0, 0, 1], [1, 0, 0]], "matrix or three"),
        (pd.Series([[1, 2], [2, 0], [0, 1]]), "Series"),
        (list(pd.DataFrame([(1, 2), (2, 1)]).itertuples()), "row number"),
        (pd.DataFrame({"source": [1, 2], "target": ["2", "x"]}), "number in one column"),
        (pl.LazyFrame(RING, orient="row"), "lazy"),
        (pl.DataFrame(np.arange(16).reshape(4, 4)), "NumPy array"),
        (Tensor(), "Tensor"),
        ({"a": pd.Series({"b": 2}), "b": pd.Series({"a": 3})}, "to_dict"),
        (pd.DataFrame({"target": ["a"], "p": [0.5]}), "name them source and target"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_look_alikes_are_refused(data, message):
    with pytest.raises((TypeError, ValueError), match=message):
        Graph(data)


def test_ends_in_the_index(fas):
    table = pd.DataFrame({"source": list("abc"), "target": list("bca"), "weight": [4, 3, 5]})
    for index in "source", ["source", "target"]:
        assert fas.feedback_arc_set(table.set_index(index)).arcs == [("b", "c")]


def test_matrices_that_are_no_arrays():
    ring = igraph.Graph.Ring(3, directed=True).get_adjacency()
    assert Graph(ring).arcs == ((0, 1), (1, 2), (2, 0))
    repeated = sparse.coo_array((np.ones(256, "u1"), ([0] * 256, [1] * 256)), shape=(2, 2))
    assert Graph(repeated).weights.tolist() == [256]
    with pytest.raises(ValueError, match="column of a matrix or the ends"):
        Bipartite(pl.DataFrame({"id": list("xyz"), "a": [1, 0, 1]}))


def test_nodes_may_still_be_pairs():
    grid = nx.grid_2d_graph(2, 2).to_directed()
    for data in nx.to_dict_of_dicts(grid), nx.to_dict_of_lists(grid):
        assert set(Graph(data).arcs) == set(grid.edges)


@pytest.mark.parametrize("data", [nx.DiGraph(RING), {"ab": ["ba"]}, "ab"])
def test_from_edges_takes_only_edges(data):
    with pytest.raises(TypeError, match="Graph\\(data\\)"):
        Graph.from_edges(data)


@pytest.mark.parametrize("make", [Graph, Graph.from_edges])
def test_any_frame_of_edges(fas, frame, make):
    table = frame(
        {"to": list("bca"), "note": list("xyz"), "from": list("abc"), "Weight": [3, 1, 2]}
    )
    result = fas.feedback_arc_set(make(table))
    assert (result.arcs, result.cost) == ([("b", "c")], 1)
    assert result.to_dag().edges["a", "b"] == {"note": "x", "weight": 3}


@pytest.mark.parametrize("make", [Graph, Graph.from_edges])
def test_columns_of_two_types_keep_every_digit(frame, make):
    tails, heads = np.array([BIG, BIG + 1], np.int64), np.array([BIG + 1, BIG + 2], np.uint64)
    assert make(frame({"u": tails, "v": heads})).nodes == (BIG, BIG + 1, BIG + 2)
    nodes = make(frame({"u": [BIG + 1, 2], "v": [2.0, 3.0]})).nodes
    assert [(type(node), node) for node in nodes] == [(int, 2), (int, 3), (int, BIG + 1)]


@pytest.mark.parametrize("ends", [["a", None], [1, None], [1.0, np.nan]])
def test_a_gap_in_a_frame_is_no_node(frame, ends):
    with pytest.raises(ValueError, match="row 1 of the table lacks a node in 'target'"):
        Graph(frame({"source": [ends[0]] * 2, "target": ends}))


@pytest.mark.parametrize("weights", [[1, None], [Decimal(1), None]])
def test_a_gap_in_a_frame_is_no_weight(fas, frame, weights):
    with pytest.raises(ValueError, match="arc 1"):
        fas.greedy_fas(frame({"source": [1, 2], "target": [2, 1], "weight": weights}))


@pytest.mark.parametrize("gap", [None, pd.NA, pd.NaT, np.float32("nan"), np.datetime64("NaT", "s")])
def test_a_missing_value_is_no_node(gap):
    for make in Graph, Bipartite:
        with pytest.raises(ValueError, match="cannot be a node"):
            make([("a", gap), (gap, "a")])


def test_masked_values_are_not_read():
    edges = np.ma.array([[0, 1], [1, 0]], mask=[[0, 0], [1, 1]])
    with pytest.raises(ValueError, match="row 1 of the edges is masked"):
        Graph.from_edges(edges)
    assert Graph.from_edges(np.ma.compress_rows(edges)).arcs == ((0, 1),)
    with pytest.raises(ValueError, match="arc 1"):
        Graph.from_edges(edges.data, weights=np.ma.array([1, 2], mask=[0, 1]))


def test_times_stay_times(frame):
    times = np.array(["2024-01-01", "2024-01-01T00:00:00.000000001"], "datetime64[ns]")
    assert Graph.from_edges(times[None, :]).nodes == tuple(times)
    assert [
        np.datetime64(pd.Timestamp(n).asm8) for n in Graph(frame({"u": times, "v": times})).nodes
    ] == list(times)
    days = [datetime.date(2024, 1, 1), datetime.date(2024, 1, 2)]
    assert Graph(frame({"u": days, "v": days[::-1]})).nodes == tuple(days)


def test_categories_are_their_values(fas):
    columns = {"source": ["a", "b", "c"], "target": ["b", "c", "a"]}
    tables = [
        pd.DataFrame({n: pd.Categorical(v, [*v, "unused"]) for n, v in columns.items()}),
        pl.DataFrame(columns).cast(pl.Categorical),
        pa.table({name: pa.array(values).dictionary_encode() for name, values in columns.items()}),
    ]
    for table in tables:
        assert Graph(table).arcs == tuple(RING)
    numbered = pd.DataFrame({"u": [BIG + 1, 7], "v": [7, BIG + 1], "weight": [5, 2]}).astype(
        "category"
    )
    assert fas.exact_fas(numbered).arcs == [(7, BIG + 1)]
    assert fas.global_curveball(tables[0], seed=1).dtypes.equals(tables[0].dtypes)


@pytest.mark.parametrize("names", [("source", "target"), ("species_id", "site_id")])
def test_a_frame_of_integer_edges_for_curveball(fas, frame, names):
    table = frame(dict(zip(names, ([10, 10, 20, 30], [1, 2, 2, 3]), strict=True)))
    assert Bipartite(table).edges == [(10, 1), (10, 2), (20, 2), (30, 3)]
    sample = fas.global_curveball(table, seed=1)
    assert type(sample) is type(table) or isinstance(table, pa.RecordBatch)
    assert Bipartite(sample).to_numpy().sum(axis=0).tolist() == [1, 2, 1]


def test_ids_are_never_advised_to_be_binarized(frame):
    columns = {"a": [10, 10, 20, 30], "b": [1, 2, 2, 3]}
    for data in frame(columns), np.array(list(columns.values())).T:
        with pytest.raises(ValueError, match="could be edges or counts") as caught:
            Bipartite(data)
        assert "binarize" not in str(caught.value)


def test_a_matrix_in_any_frame_comes_back_with_its_names(fas, frame):
    table = frame({"name": ["x", "y", "z"], "p": [1, 0, 0], "q": [0, 1, 0], "r": [0, 0, 1]})
    samples = [Bipartite(sample) for sample in fas.curveball_samples(table, 40, seed=1)]
    assert {(sample.rows, sample.columns) for sample in samples} == {(tuple("xyz"), tuple("pqr"))}
    assert len({tuple(sample.edges) for sample in samples}) == 6


def test_a_cluster_for_each_node_is_no_list_of_clusters(fas):
    with pytest.raises(TypeError, match="list of sets"):
        fas.modularity(RING, {"a": 0, "b": 0, "c": 1})
