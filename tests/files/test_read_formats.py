import bz2
import csv
import gzip
import io
import json
import lzma
import random
import tarfile
import zipfile

import networkx as nx
import pytest

from fasref import FormatError, read_bipartite, read_graph
from fasref.io import _limits

SAMPLES = {
    "dot": '/* x */ digraph "G" { edge [weight=2]; a -> b:p; b -> "c" [weight="3"] // y\n}',
    "gml": 'Creator "me" graph [ directed 1 node [ id 0 label "a" ] node [ id 1 label "b" ]\n'
    'node [ id 2 label "c" graphics [ x 1.0 ] ] edge [ source 0 target 1 weight 2 ]\n'
    "edge [ source 1 target 2 weight 3.0 ] ]",
    "graphml": '<graphml><key id="w" for="edge" attr.name="weight" attr.type="int"><default>2'
    '</default></key><graph edgedefault="directed"><node id="a"/><node id="b"/><node id="c"/>\n'
    '<edge source="a" target="b"/><edge source="b" target="c"><data key="w">3</data></edge>'
    "</graph></graphml>",
    "gexf": '<?xml version="1.0"?><gexf xmlns="http://gexf.net/1.3"><graph defaultedgetype='
    '"directed"><nodes><node id="0" label="a"/><node id="1" label="b"/><node id="2" label="c"/>\n'
    '</nodes><edges><edge source="0" target="1" weight="2"/><edge source="1" target="2" '
    'weight="3"/></edges></graph></gexf>',
    "pajek": '*Vertices 3\n1 "a"\n2 "b" 0.1 0.2\n3 c\n*Arcs\n1 2 2\n2 3 3 c Blue\n*Edges\n',
    "pajek matrix": '*Vertices 3\n1 "a"\n2 "b"\n3 "c"\n*Matrix\n0 2 0\n0 0 3\n0 0 0\n',
    "d3": '{"nodes": [{"name": "a"}, {"name": "b"}, {"name": "c"}], "links": '
    '[{"source": 0, "target": 1, "weight": 2}, {"source": 1, "target": 2, "weight": 3}]}',
    "mapping": '{"a": {"b": 2}, "b": {"c": {"weight": 3}}}',
    "list": '[["a", "b", 2], {"from": "b", "to": "c", "weight": 3}]',
    "mtx": "%%MatrixMarket matrix coordinate real general\n% x\n3 3 2\n1 2 2\n2 3 3e0\n",
    "dense mtx": "%%MatrixMarket matrix array real general\n3 3\n" + "\n".join("000200030"),
    "dimacs": "c x\np sp 3 2\na 1 2 2\na 2 3 3\n",
    "csv": 'title\nsource;target;weight\n"a";b;2,0\nb;c;3\n',
    "matrix": ",a,b,c\na,0,2,0\nb,0,0,3\nc,0,0,0\n",
}


def read(content, **options):
    data = content.encode() if isinstance(content, str) else content
    return read_graph(io.BytesIO(data), **options)


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize(
    ("ending", "encoding"), [("\n", "utf-8"), ("\r\n", "utf-16"), ("\r", "utf-8-sig")]
)
def test_the_content_tells_the_format(name, ending, encoding, tmp_path):
    path = tmp_path / "misleading.gml"
    path.write_bytes(SAMPLES[name].replace("\n", ending).encode(encoding))
    graph = read_graph(path)
    a, b, c = (1, 2, 3) if name.endswith(("mtx", "dimacs")) else "abc"
    assert graph.directed
    assert graph.arcs == ((a, b), (b, c))
    assert graph.weights.tolist() == [2, 3]


@pytest.mark.thorough
def test_every_listed_file_reads_as_listed(data):
    with open(data / "files.tsv") as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    assert rows
    for row in rows:
        if row["kind"] == "bipartite":
            sides = read_bipartite(data / row["file"], binarize=True)
            found = "{}x{}".format(*sides.shape), sides.edge_count, "bipartite"
        else:
            graph = read_graph(data / row["file"])
            kind = "undirected"
            if graph.directed:
                is_dag = nx.is_directed_acyclic_graph(graph.to_networkx())
                kind = "directed acyclic" if is_dag else "directed cyclic"
            found = str(graph.node_count), graph.arc_count, kind
        assert found == (row["nodes"], int(row["edges"]), row["kind"]), row["file"]


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.Graph, nx.MultiDiGraph])
@pytest.mark.parametrize(
    "lines",
    [
        nx.generate_gml,
        nx.generate_graphml,
        nx.generate_gexf,
        nx.generate_pajek,
        lambda graph: [json.dumps(nx.node_link_data(graph, edges="links"))],
        lambda graph: [json.dumps(nx.adjacency_data(graph))],
    ],
)
def test_what_networkx_writes(kind, lines):
    original = kind()
    original.add_weighted_edges_from([("é <x>", "b c", 0.5), ("b c", "d", 2), ("d", "d", 1e-9)])
    original.add_node("alone")
    graph = read("\n".join(lines(original)))
    assert (graph.nodes, graph.directed) == (tuple(original), original.is_directed())
    found = [(*arc, weight) for arc, weight in zip(graph.arcs, graph.weights, strict=True)]
    assert found == list(original.edges(data="weight"))


@pytest.mark.parametrize(
    "text",
    [
        "digraph { a -> {b c} -> d; {a, b} -> {e; f} }",
        "strict digraph { a -> b; a -> b; b -> a }",
        "digraph { subgraph s { a; subgraph { b } } c -> subgraph s { d } }",
        'digraph { "a b":x:n -> "c" + "d"; "q\\"" -> <h<b/>>; -1.5 -> é; "node" -> a }',
        'DiGraph G {\n# 1 "x"\n rankdir=LR; node [shape=box] "lo\\\nng" -> b [a=1, b=2][c=3] }',
        "graph { a -- b -- c; d, e -- f }",
    ],
)
def test_dot_means_what_it_means_to_graphviz(text):
    expected = pytest.importorskip("pygraphviz").AGraph(string=text)
    graph = read(text)
    assert sorted(graph.nodes) == sorted(expected.nodes())
    assert sorted(graph.arcs) == sorted(map(tuple, expected.edges()))


def test_labels_name_nodes_whose_ids_say_nothing():
    text = 'digraph { N0 [label="x"]; N1 [label="x"]; N2 [label="y"]; N0 -> N1 -> N2 }'
    assert read(text).nodes == ("x (N0)", "x (N1)", "y")
    assert read(text, names="id").nodes == ("N0", "N1", "N2")
    assert read('digraph { a [label="x"] }').nodes == ("a",)
    assert read('digraph { a [label="x"] }', names="label").nodes == ("x",)


def test_two_sided_graphs():
    expected = [[1, 0], [1, 1]]
    marked = nx.Graph([("x", "a"), ("b", "x"), ("b", "y")])
    nx.set_node_attributes(marked, {"a": 0, "b": 0, "x": 1, "y": 1}, "bipartite")
    for text in (
        "\n".join(nx.generate_graphml(marked)),
        "*Vertices 4 2\n*Edges\n1 3\n2 3\n4 2\n",
        "%%MatrixMarket matrix coordinate pattern general\n2 2 3\n1 1\n2 1\n2 2\n",
        '{"a": ["x"], "b": ["x", "y"]}',
    ):
        assert read_bipartite(io.StringIO(text)).to_numpy().tolist() == expected
    with pytest.raises(FormatError, match=r"line 3: the edge \(1, 2\) lies inside one side"):
        read_bipartite(io.StringIO("*Vertices 4 2\n*Edges\n1 2\n"))


def zipped(data, *names):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name in names or ("README", "graph"):
            archive.writestr(name, data)
    return packed.getvalue()


def tarred(data):
    with tarfile.open(fileobj=(packed := io.BytesIO()), mode="w:bz2") as archive:
        member = tarfile.TarInfo("net/out.net")
        member.size = len(data)
        archive.addfile(member, io.BytesIO(data))
    return packed.getvalue()


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress, zipped, tarred])
def test_archives(pack, monkeypatch):
    assert read(pack(b"a b\n")).arcs == (("a", "b"),)
    with pytest.raises(FormatError, match="damaged"):
        read(pack(b"a b\n" * 100)[:-9])
    monkeypatch.setattr(_limits, "UNPACKED_BYTES", 1 << 20)
    with pytest.raises(FormatError, match="unpacks to more than"):
        read(pack(bytes(3 << 20)))


ENTITIES = (
    '<?xml version="1.0"?><!DOCTYPE g [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><graphml>&b;</graphml>'
)
GROUP = "{" + " ".join(f"n{n}" for n in range(4000)) + "}"
REFUSED = [
    (f"*Vertices {10**12}\n", "line 1.*limit"),
    (f"p sp {10**12} 0\n", "line 1.*limit"),
    (f"%%MatrixMarket matrix coordinate real general\n{10**12} {10**12} 0\n", "line 2.*limit"),
    ("digraph " + "{" * 10**5, "nested more than"),
    ("graph [ " + "a [ " * 10**5, "nested more than"),
    ("[" * 10**5, "nested more than"),
    ("<graphml>" + "<a>" * 10**5, "nested more than"),
    (ENTITIES, "entity 'a' is refused"),
    (f"digraph {{ {GROUP} -> {GROUP} }}", "groups expand"),
    (gzip.compress(gzip.compress(gzip.compress(gzip.compress(b"a b")))), "packed more than"),
    (zipped(b"a b", "one", "two"), "holds 2 files"),
    (zipped(b"", "[Content_Types].xml"), "save the sheet as CSV"),
    ("<!DOCTYPE html><html></html>", "neither GraphML nor GEXF"),
    ("digraph {\n a -> \n}", "line 3: expected a name"),
    ("digraph { a -- b }", "line 1: -- does not belong"),
    ("digraph { a }\ndigraph { b }", "line 2: expected one graph only"),
    (
        "graph [ node [ id 1 ]\n edge [ source 1 target 2 ] ]",
        "line 2: the node '2' is not declared",
    ),
    ("graph [ node [ id 1 ]\n node [ id 1 ] ]", "line 2: the node '1' is declared twice"),
    ("*Vertices 2\n*Arcs\n1 3\n", "line 3: '3' is not a node"),
    ("p sp 2 2\na 1 2 1\n", "promises '2' edges, but 1 follow"),
    ('{"a": ["b"],\n "a": []}', "'a' stands twice"),
    ('{"a": ["b"],\n "b"}', "line 2"),
    ('digraph { a -> b\n b -> a [weight="heavy"] }', "line 2: the weight 'heavy'"),
]


@pytest.mark.parametrize(("content", "message"), REFUSED, ids=[case[1] for case in REFUSED])
def test_refusals_name_their_cause(content, message):
    with pytest.raises(FormatError, match=message):
        read(content)


PIECES = [
    *'"\\\n\r{}[]<>,;:#%*-. \t019é²\0',
    "->",
    "null",
    "1e999",
    "-1",
    "9" * 5000,
    "nan",
    "true",
    '""',
]


def mutated(text, rng):
    for _ in range(rng.randint(1, 4)):
        start = rng.randrange(len(text) + 1)
        end = start + rng.choice([0, 0, 1, 1, 2, 5, 20])
        other = rng.randrange(len(text) + 1)
        text = (
            text[:start]
            + rng.choice(["", rng.choice(PIECES), text[other : other + 9]])
            + text[end:]
        )
    return text


FUZZED = {**SAMPLES, "adjacency": "a: b c # x\n'b': [c, \"a\"]\nc:\n"}


@pytest.mark.parametrize("name", FUZZED)
@pytest.mark.parametrize("reader", [read_graph, read_bipartite])
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_damaged_files_give_a_graph_or_a_format_error(name, reader, request):
    rng, refused = random.Random(name), 0
    for _ in range(request.config.getoption("fuzz")):
        text = mutated(FUZZED[name], rng)
        try:
            reader(io.StringIO(text))
        except FormatError:
            refused += 1
        except Exception as error:
            pytest.fail(f"{error!r} on {text[:600]!r}")
    assert refused
