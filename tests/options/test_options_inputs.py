"""Each option of the graph types, the generators, the readers and the writer, worked by hand."""

import io
import json
import random
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from oracles import READINGS


def test_graph_takes_data_and_directed(fas):
    assert fas.Graph().arcs == ()
    assert fas.Graph(data=[(1, 2)]).arcs == ((1, 2),)
    assert fas.Graph([(1, 2)]).directed and not fas.Graph([(1, 2)], directed=False).directed
    assert fas.Graph(nx.path_graph(2), directed=True).directed


def test_from_edges_takes_weights_nodes_and_directed(fas):
    plain = fas.Graph.from_edges([(1, 2)])
    assert (plain.weights, plain.nodes, plain.directed) == (None, (1, 2), True)
    full = fas.Graph.from_edges([(1, 2)], weights=[2.5], nodes=[3, 2, 1], directed=False)
    assert (full.weights.tolist(), full.nodes, full.directed) == ([2.5], (3, 2, 1), False)
    assert not fas.Graph.from_edges([(1, 2)], directed=False).directed


def test_bipartite_can_binarize(fas):
    counts = np.array([[2, 0], [np.nan, 1]])
    assert fas.Bipartite(counts, binarize=True).edges == [(0, 0), (1, 1)]
    with pytest.raises(ValueError, match="binarize"):
        fas.Bipartite(counts)


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        ("random_digraph", (10, 30)),
        ("planted_dag", (10, 30, 3)),
        ("erdos_renyi", (10, 3)),
        ("tournament", (10,)),
        ("gaussian_clusters", (20, 0.7, 0.2)),
    ],
)
def test_a_seed_repeats_its_graph(fas, name, arguments):
    made = (getattr(fas.generators, name)(*arguments, seed=seed) for seed in (1, 1, 2))
    first, again, other = ((g[0] if isinstance(g, tuple) else g).arcs for g in made)
    assert first == again != other


def test_a_tournament_draws_from_pythons_generator(fas):
    draw = random.Random(5).random
    known = tuple(pair if draw() < 0.5 else pair[::-1] for pair in combinations(range(6), 2))
    assert fas.generators.tournament(6, seed=5).arcs == known


def test_gaussian_clusters_plants_so_many(fas):
    # The default for 20 nodes is 3 or 4.
    graph, planted = fas.generators.gaussian_clusters(20, 1, 0, clusters=7, seed=1)
    assert len(planted) == 7
    assert set(graph.arcs) == {pair for nodes in planted for pair in combinations(sorted(nodes), 2)}


def outcome(fas, read):
    try:
        return sorted(read())
    except fas.FormatError:
        return None


@pytest.mark.parametrize("case", READINGS)
@pytest.mark.parametrize(("name", "links"), [("read_graph", "arcs"), ("read_bipartite", "edges")])
def test_an_option_settles_how_a_file_is_read(fas, name, links, case):
    content, options, known = READINGS[case]

    def read(**options):
        return outcome(
            fas, lambda: getattr(getattr(fas, name)(io.BytesIO(content), **options), links)
        )

    assert read(**options) == known != read()


@pytest.mark.parametrize(
    ("options", "known"), [({}, [2]), ({"weight": "km"}, [7]), ({"weight": None}, None)], ids=str
)
def test_read_graph_takes_the_weight(fas, options, known):
    weights = fas.read_graph(io.StringIO("from,to,weight,km\na,b,2,7\n"), **options).weights
    assert known == (None if weights is None else weights.tolist())


@pytest.mark.parametrize(("decimal", "known"), [(",", 1.234), (".", 1234)])
def test_read_graph_takes_the_decimal_mark(fas, decimal, known):
    graph = fas.read_graph(io.StringIO("from;to;weight\na;b;1,234\n"), decimal=decimal)
    assert graph.weights.tolist() == [known]


def test_read_graph_takes_directed(fas):
    assert fas.read_graph(io.StringIO("graph { a -- b }"), directed=True).directed
    assert not fas.read_graph(io.StringIO("digraph { a -> b }"), directed=False).directed


def test_read_bipartite_can_binarize(fas):
    text = ",x,y\na,3,0\nb,NA,1\n"
    assert fas.read_bipartite(io.StringIO(text), binarize=True).edges == [("a", "x"), ("b", "y")]
    with pytest.raises(ValueError, match="binarize"):
        fas.read_bipartite(io.StringIO(text))


def test_write_graph_puts_format_above_the_suffix(fas, tmp_path):
    fas.write_graph([("a", "b")], path := tmp_path / "graph.csv")
    assert path.read_text() == "source,target\na,b\n"
    fas.write_graph([("a", "b")], path, format="tsv")
    assert path.read_text() == "source\ttarget\na\tb\n"
    fas.write_graph([("a", "b")], path, format="json")
    assert json.loads(path.read_text())["nodes"] == [{"id": "a"}, {"id": "b"}]


@pytest.mark.parametrize("format", ["json", "graphml", "dot"])
def test_write_graph_keeps_nodes_typed_as_they_were(fas, tmp_path, format):
    fas.write_graph([("1", "2")], tmp_path / "graph", format=format)
    assert fas.read_graph(tmp_path / "graph").arcs == (("1", "2"),)


def test_write_graph_adds_no_mark_to_json_whose_ids_are_typed(fas):
    fas.write_graph([("1", "2")], stream := io.StringIO(), format="json")
    assert json.loads(stream.getvalue())["graph"] == {}
