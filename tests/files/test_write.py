import io
import json
import os
import stat

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fasref import Graph, read_graph, write_graph
from fasref.io._output import replacing
from fasref.io._write import GRAPH_FORMATS

AWKWARD = [
    *('say "x"', "<b>&amp;", "two\nlines", "\r", " padded ", "a,b;c|d\te", "a -> b", "a: b"),
    *("=1+1", "'=x", "@a", "-x", "#tag", "%", "//", "back\\", 'x\\"y', "a\\\nb", "\\N"),
    *("NA", "007", "7", "-1", "1.5", "node", "source", "target", "{}", "sep="),
    *("é", "e\u0301", "a b", "a\xa0b"),
]
NAMES = st.sampled_from(AWKWARD) | st.text("ab'\"\\ ,#=\n1", min_size=1, max_size=4)


def written(graph, format):
    write_graph(graph, stream := io.StringIO(), format=format)
    return stream.getvalue()


def read_back(graph, format):
    return read_graph(io.BytesIO(written(graph, format).encode()))


@pytest.mark.parametrize("format", GRAPH_FORMATS)
@given(
    arcs=st.lists(st.tuples(NAMES, NAMES, st.floats(0, 1e30)), min_size=1, max_size=6),
    directed=st.booleans(),
)
@pytest.mark.filterwarnings("ignore:.*differ only in letter case")
def test_what_we_write_we_read_back_the_same(format, arcs, directed):
    nodes = dict.fromkeys(["all alone", *(end for arc in arcs for end in arc[:2])])
    graph = Graph.from_edges(arcs, nodes=nodes, directed=directed)
    again = read_back(graph, format)
    assert (set(again.nodes), again.arcs, again.directed) == (set(nodes), graph.arcs, directed)
    assert again.weights.tolist() == graph.weights.tolist()


@pytest.mark.parametrize("format", ["json", "dot", "graphml"])
@pytest.mark.parametrize("nodes", [(2, 1), ("2", "1"), ("n2", "n1")])
def test_attributes_and_the_kind_of_name_survive(format, nodes):
    graph = nx.DiGraph(title="T")
    graph.add_node(nodes[0], label="first", size=3)
    graph.add_edge(*nodes, kind="007", share=0.5)
    assert nx.utils.graphs_equal(read_back(graph, format).to_networkx(), graph)


def test_other_programs_read_what_we_write():
    arcs = [(name, "end") for name in AWKWARD]
    assert set(nx.parse_graphml(written(arcs, "graphml")).edges) == set(arcs)
    assert set(nx.node_link_graph(json.loads(written(arcs, "json")), edges="edges").edges) == set(
        arcs
    )
    drawn = pytest.importorskip("pygraphviz").AGraph(string=written(arcs, "dot"))
    assert drawn.number_of_edges() == len(arcs)


def test_a_spreadsheet_sees_no_formula():
    assert written([("=A1", "+x"), ("@y", -3)], "csv") == "source,target\n'=A1,'+x\n'@y,-3\n"


@pytest.mark.parametrize(
    "name", ["g.csv", "g.TSV", "g.txt.gz", "g.gv.xz", "g.json.bz2", "g.graphml"]
)
def test_the_suffix_chooses_format_and_compression(name, tmp_path):
    write_graph([(1, 2)], tmp_path / name)
    assert read_graph(tmp_path / name).arcs == ((1, 2),)
    assert (b"1" in (data := (tmp_path / name).read_bytes()) and data.isascii()) == (
        name.count(".") == 1
    )


@pytest.mark.parametrize(
    ("arcs", "name", "message"),
    [
        ([("a", "b"), ("b", "\x01")], "g.graphml", "control character"),
        ([(1, "1")], "g.dot", "same name"),
        ([("", "a")], "g.csv", "empty name"),
        ([("a", "b")], "g.what", "does not tell the format"),
    ],
)
def test_a_failed_write_leaves_the_old_file(arcs, name, message, tmp_path):
    (tmp_path / name).write_text("old")
    with pytest.raises(ValueError, match=message):
        write_graph(arcs, tmp_path / name)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, "old")]


def test_an_interrupted_write_leaves_the_old_file(tmp_path):
    (path := tmp_path / "g.csv").write_text("old")
    with pytest.raises(KeyboardInterrupt), replacing(path) as stream:
        stream.write(b"half")
        raise KeyboardInterrupt
    assert [item.read_text() for item in tmp_path.iterdir()] == ["old"]


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such modes, and Wine makes no links")
def test_links_and_permissions_stay(tmp_path):
    (target := tmp_path / "real.csv").write_text("old")
    target.chmod(0o640)
    (link := tmp_path / "link.csv").symlink_to(target)
    write_graph([(1, 2)], link)
    assert link.is_symlink()
    assert stat.S_IMODE(os.stat(target).st_mode) == 0o640
    assert read_graph(target).arc_count == 1
