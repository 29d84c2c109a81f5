import subprocess
import sys

import igraph
import numpy as np
import pandas as pd
import pytest
import rustworkx

from fasref import Graph


def test_igraph_keeps_its_names_and_edge_ids(fas):
    graph = igraph.Graph.TupleList(
        [("b", "c", 5), ("a", "b", 1), ("c", "a", 4)], True, weights=True
    )
    result = fas.feedback_arc_set(graph)
    assert (result.arcs, result.arc_ids, result.cost) == ([("a", "b")], [1], 1)
    assert not Graph(igraph.Graph.Ring(3)).directed
    assert Graph(igraph.Graph(3)).nodes == (0, 1, 2)


def test_rustworkx_ids_hold_after_removals(fas):
    graph = rustworkx.PyDiGraph()
    graph.add_nodes_from("wxyz")
    graph.add_edges_from([(0, 1, None), (1, 2, 5), (3, 0, 1), (2, 3, {"weight": 2}), (3, 1, 4)])
    graph.remove_node(0)
    result = fas.feedback_arc_set(graph)
    assert (result.arcs, result.arc_ids, result.cycle(3)) == ([(2, 3)], [3], [2, 3, 1])
    for keep in ([3], [(2, 3)]):
        assert fas.feedback_arc_set(graph, keep=keep).arc_ids == [4]
    assert fas.is_feedback_arc_set(graph, [4])
    with pytest.raises(ValueError, match="holds 2, which is not an arc id"):
        fas.make_minimal(graph, [2])


def test_a_table_of_edges(fas):
    table = pd.DataFrame(
        {"Weight": [3, 1, 2], "loser": ["b", "c", "a"], "winner": ["a", "b", "c"]}, index=[9, 8, 7]
    )
    result = fas.feedback_arc_set(table)
    assert (result.arcs, result.arc_ids, result.order) == ([("b", "c")], [1], ["c", "a", "b"])
    assert Graph(pd.DataFrame({"u": [1, 2], "v": [2, 3]})).arcs == ((1, 2), (2, 3))
    big = pd.DataFrame({"from": np.array([2**63 + 1], np.uint64), "to": [2**62 + 1]})
    assert Graph(big).arcs == ((2**63 + 1, 2**62 + 1),)
    with pytest.raises(ValueError, match="row 1 of the table lacks a node"):
        Graph(pd.DataFrame({"source": ["a", None], "target": ["b", "a"]}))


def test_a_labelled_matrix_is_no_table_of_edges():
    names = ["source", "target"]
    assert Graph(pd.DataFrame([[0, 1], [0, 0]], names, names)).arcs == (("source", "target"),)


@pytest.mark.parametrize(
    ("statement", "absent"),
    [
        ("import fasref_fast.cli", "networkx scipy highspy tqdm matplotlib pandas multiprocessing"),
        ("import fasref_fast.cli", "fasref_fast.fas._greedy numpy.random"),
        ("import networkx", "fasref fasref_fast"),
        ("import fasref; fasref.feedback_arc_set([(0, 1), (1, 0)])", "fasref_fast"),
    ],
)
def test_imports_stay_light(statement, absent):
    program = f"{statement}; import sys; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert not set(absent.split()) & set(loaded)
