"""No name steers a terminal, breaks a picture, or is read as an escape."""

import io
import json
import sys
from pathlib import Path
from xml.dom import minidom

import pytest

import fasref_fast as fas

ODD = "\x1b[31mred\x9b\u202e"
GRAPH = {"g.csv": f"source,target,weight\n{ODD},p,1\np,{ODD},2\n"}


@pytest.fixture
def on_terminal(command_line, monkeypatch):
    def run(*arguments):
        monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
        return command_line(*arguments)

    return run


@pytest.mark.parametrize(
    "line", ["fas", "fas --cycles", "fas --to csv", "fas --to dot", "rank", "centrality", "cluster"]
)
def test_a_terminal_gets_no_control_characters(on_terminal, line):
    out, err = on_terminal(f"{line} g.csv", GRAPH)
    assert "\\u001b[31mred" in out and all(part.isprintable() for part in (out + err).split("\n"))


def test_json_and_pipes_keep_the_name(command_line, on_terminal):
    assert ODD in command_line("fas g.csv --to csv", GRAPH).out
    assert ODD in json.loads(on_terminal("fas g.csv --json").out)["order"]


def test_a_long_name_leaves_the_table_aligned(on_terminal):
    files = {"g.csv": f"winner,loser\n{'long ' * 900}x,東京\n東京,b\n"}
    lines = on_terminal("rank g.csv", files).out.splitlines()
    assert len({len(line.replace("東京", "tttt")) for line in lines[1:4]}) == 1
    assert max(map(len, lines)) < 80 and "abridged" in lines[4]


@pytest.mark.parametrize("line", ["fas", "rank", "cluster"])
def test_an_svg_is_well_formed(command_line, line):
    command_line(f"{line} g.csv --plot a.svg", GRAPH)
    assert "u001b" in minidom.parseString(Path("a.svg").read_bytes()).toxml()


@pytest.mark.parametrize("name", ["C:\\new\\lib", "ends\\", '\\"q\\N', "a&amp;b"])
@pytest.mark.parametrize("has_label", [False, True])
def test_graphviz_draws_a_name_as_it_is(name, has_label):
    pygraphviz, nx = pytest.importorskip("pygraphviz"), pytest.importorskip("networkx")
    graph = nx.DiGraph([(name, "p")])
    graph.nodes[name].update({"label": name} if has_label else {})
    fas.write_graph(graph, out := io.StringIO(), format="dot")
    svg = minidom.parseString(pygraphviz.AGraph(out.getvalue()).draw(format="svg", prog="dot"))
    assert svg.getElementsByTagName("text")[0].firstChild.data == name
    again = fas.read_graph(io.StringIO(out.getvalue())).to_networkx()
    assert dict(again.nodes(data=True)) == dict(graph.nodes(data=True))


def test_adjust_leaves_the_file_its_name(command_line):
    files = {"m.csv": ",a,b,c\nx,1,0,1\ny,0,1,1\nz,1,1,0\n"}
    bare = command_line("curveball --seed 1 --samples 20 --adjust m.csv", files).out
    assert bare == command_line("curveball --seed 1 --samples 20 --adjust fdr m.csv").out


@pytest.mark.filterwarnings("default")
def test_a_warning_is_one_plain_line(command_line):
    err = command_line("curveball m.csv --test c_score --samples 5", {"m.csv": ",a,b\nx,1,0\n"}).err
    assert "fasref: warning: c_score is undefined" in err and "Warning" not in err


def test_a_long_name_goes_into_dot_in_pieces():
    name = '語\\"' * 5000
    fas.write_graph([(name, "p"), ("L" * 17_000, "p")], out := io.StringIO(), format="dot")
    assert "L" * 5000 not in out.getvalue()
    assert fas.read_graph(io.StringIO(out.getvalue())).arcs == ((name, "p"), ("L" * 17_000, "p"))
