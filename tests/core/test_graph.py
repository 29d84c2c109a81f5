import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from fasref import Graph

MATRIX = np.array([[0, 2, 0], [0, 0, 3], [4, 0, 0]])


@pytest.mark.parametrize(
    "data",
    [
        [(0, 1, 2), (1, 2, 3), (2, 0, 4)],
        iter([[0, 1, 2], [1, 2, 3], [2, 0, 4]]),
        {0: {1: 2}, 1: {2: 3}, 2: {0: 4}},
        nx.DiGraph(MATRIX),
        MATRIX,
        np.asfortranarray(MATRIX.astype(">f4")),
        sparse.csc_array(MATRIX),
        sparse.coo_matrix(MATRIX),
        pd.DataFrame(MATRIX)[[2, 0, 1]],
    ],
)
def test_every_kind_of_input(data):
    graph = pickle.loads(pickle.dumps(Graph(data)))
    assert (graph.nodes, graph.arcs) == ((0, 1, 2), ((0, 1), (1, 2), (2, 0)))
    assert graph.weights.tolist() == [2, 3, 4]


def test_node_order():
    assert Graph([(9, 2), (2, 2**70)]).nodes == (2, 9, 2**70)
    assert Graph([(9, "a"), ("a", 2)]).nodes == (9, "a", 2)
    assert Graph({"a": {"z", "y", "x"}}).nodes == ("a", "x", "y", "z")


def test_a_graph_is_immutable_and_owns_its_arrays():
    edges, weights = np.array([[0, 1]], dtype=np.int32), np.array([2.0])
    graph = Graph.from_edges(edges, weights)
    edges[0], weights[0] = 5, 7
    assert (graph.arcs, graph.weights[0]) == (((0, 1),), 2)
    with pytest.raises(AttributeError):
        graph.nodes = ()


@pytest.mark.parametrize("weight", [np.nan, np.inf, -1, "3", 10**400])
def test_a_bad_weight_names_its_arc(fas, weight):
    with pytest.raises(ValueError, match=r"arc 1 \('b', 'a'\)"):
        fas.greedy_fas([("a", "b", 1), ("b", "a", weight)])
    assert fas.greedy_fas([("a", "b", 1), ("b", "a", weight)], weight=None).cost == 1


@pytest.mark.parametrize(
    ("data", "error", "message"),
    [
        (np.zeros((5, 2)), ValueError, "Graph.from_edges"),
        ("graph.txt", TypeError, "read_graph"),
        ([(1, 2), (3,)], ValueError, "arc 1"),
        (["ab"], TypeError, "arc 0"),
        ({"a": "bc"}, TypeError, "successors of 'a'"),
        (nx.path_graph(3), ValueError, "undirected"),
    ],
)
def test_bad_input_is_explained(fas, data, error, message):
    with pytest.raises(error, match=message):
        fas.greedy_fas(data)


def test_many_numbered_nodes_are_found_like_few(fas):
    graph = fas.Graph.from_edges([(0, 1), (298, 299)], nodes=range(300))
    halves = [range(250), range(250, 300)]
    assert fas.modularity(graph, halves) == fas.modularity(graph, [map(float, h) for h in halves])
    for stranger in 300, -1, 2**40, "7":
        with pytest.raises(ValueError, match=f"names {stranger!r}, which is not a node"):
            fas.modularity(graph, [[*range(300), stranger]])


def test_a_line_graph_is_stored_with_its_labels(fas):
    lines = pickle.loads(pickle.dumps(fas.line_graph([("a", "b"), ("b", "c")])))
    assert lines.nodes == (("a", "b"), ("b", "c"))
