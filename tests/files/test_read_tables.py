import io

import numpy as np
import pytest

from fasref import FormatError, Graph, read_bipartite, read_graph
from fasref.tables._table import SAMPLE_ROWS

ARCS = (("ann", "bo b"), ("bo b", "çé"), ("çé", "ann"))
CLEAN = "source,target,weight\nann,bo b,1.5\nbo b,çé,2\nçé,ann,1000\n"


def read(content, **options):
    data = content.encode() if isinstance(content, str) else content
    return read_graph(io.BytesIO(data), **options)


def sides(text, **options):
    return read_bipartite(io.StringIO(text), **options)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.rstrip(),
        CLEAN + "\x1a",
        *(
            CLEAN.encode(name)
            for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
        ),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", "\n\n,,\n"),
        CLEAN.replace("\n", ",,\n"),
        CLEAN.replace(",", " , "),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", "|"),
        CLEAN.replace("\nbo b", "\nbo\xa0b").replace("\nçé", "\nc\u0327e\u0301"),
        CLEAN.replace(",", " ").replace("bo b", '"bo b"'),
        CLEAN.replace(",", ";").replace(".", ","),
        "sep=;\n" + CLEAN.replace(",", ";").replace(".", ",").replace("1000", "1.000"),
        CLEAN.replace("1000", '"1,000.00"'),
        CLEAN.replace("source,target,weight", "FROM,To,Weight"),
        CLEAN.replace("source,target", "Source Node  ID,Target Node  ID"),
        CLEAN.replace("source,target", "package,dependency"),
        CLEAN.replace("source,target,weight\n", ""),
        "Who calls whom, in May\n\n" + CLEAN,
        "Calls,,\n" + CLEAN,
        "# a comment\n% another\n" + CLEAN + "# the end\n",
        CLEAN.replace("çé,ann", "\ufeffsource,target,weight\nçé,ann"),
        "weight,loser,kind,winner\n1.5,bo b,x,ann\n2,çé,y,bo b\n1000,ann,z,çé\n",
        ",source,target,weight\n0,ann,bo b,1.5\n1,bo b,çé,2\n2,çé,ann,1000\n",
        '"from","to","weight"\n"1","ann","bo b",1.5\n"2","bo b","çé",2\n"3","çé","ann",1000\n',
        ",ann,bo b,çé\nann,0,1.5,0\nbo b,,,2\nçé,1000,0,NA\n",
        ',ANN,Bo b,çé\nann," 0",1.5,0\nbo b,0,0," 2"\nçé,1000,0,0\n',
        "who;çé;ann;bo b\nann;0;0;1,5\nbo b;2;0;0\nçé;0;1000;0\n",
    ],
)
def test_a_file_as_people_save_it_reads_like_the_clean_one(content):
    graph = read(content)
    assert graph.arcs == ARCS
    assert graph.weights.tolist() == [1.5, 2, 1000]


@pytest.mark.parametrize(
    ("text", "arcs", "weights"),
    [
        ("NA null\nnull nan\n", [("NA", "null"), ("null", "nan")], None),
        ("007 7\n7 +7\n", [("007", "7"), ("7", "+7")], None),
        (f"{10**19 - 1} {10**19 - 2}\n", [(10**19 - 1, 10**19 - 2)], None),
        ("1 2 cites\n2 1 quotes\n", [(1, 2), (2, 1)], None),
        ("1 2 1262304017\n2 1 1262390400\n", [(1, 2), (2, 1)], None),
        ("1,2,2020-01-31\n2,1,2020-02-01\n", [(1, 2), (2, 1)], None),
        ("1 2 20200131\n2 1 20200201\n", [(1, 2), (2, 1)], None),
        ("from,to,time\n1,2,5\n2,1,6\n", [(1, 2), (2, 1)], None),
        ("% asym unweighted\n1 2 1 99\n2 1 1 98\n", [(1, 2), (2, 1)], None),
        ("1 2 1e12\n2 1 2e12\n", [(1, 2), (2, 1)], [1e12, 2e12]),
        ("# ToNodeId\tFromNodeId\n1\t2\n", [(2, 1)], None),
        ("a b 0,5\nb a 2\n", [("a", "b"), ("b", "a")], [0.5, 2]),
        ("a b\nb a 2.5\n", [("a", "b"), ("b", "a")], [1, 2.5]),
        ("a b {'weight': 2, 'x': \"y\"}\nb a {}\n", [("a", "b"), ("b", "a")], [2, 1]),
        ("a b -> c -> d\nd -> a b\n", [("a b", "c"), ("c", "d"), ("d", "a b")], None),
        ('a b "x, y -> z"\nb a "z, y -> x"\n', [("a", "b"), ("b", "a")], None),
        ("#a,#b\n#b,#a\n", [("#a", "#b"), ("#b", "#a")], None),
        ("1 2 # first\n2 1\n", [(1, 2), (2, 1)], None),
        (
            "source sink\nsink a\na source\n",
            [("source", "sink"), ("sink", "a"), ("a", "source")],
            None,
        ),
        ("3 4\n0 1\n1 2\n2 0\n1 0\n", [(0, 1), (1, 2), (2, 0), (1, 0)], None),
        ("2 2\n1 2 5\n2 1 6\n", [(1, 2), (2, 1)], [5, 6]),
        ("u v\n1 2\n2 1\n", [(1, 2), (2, 1)], None),
        ("My web graph of May\n1 2\n2 1\n", [(1, 2), (2, 1)], None),
        ("0 1 0\n0 0 1\n1 0 0\n", [(0, 1), (1, 2), (2, 0)], None),
        ("0 1 4\n1 2 5\n2 0 6\n", [(0, 1), (1, 2), (2, 0)], [4, 5, 6]),
        (",1,2\n1,0,3\n2,4,0\n", [(1, 2), (2, 1)], [3, 4]),
        ("a b\na 0 3\nb 4 0\n", [("a", "b"), ("b", "a")], [3, 4]),
        ("p q 1 2\nq p 3 4\n", [("p", "q"), ("q", "p")], [1, 3]),
        ("graph tree\ntree graph\n", [("graph", "tree"), ("tree", "graph")], None),
        (
            "Source,Target,Type\na,b,Undirected\nb,c,Directed\n",
            [("a", "b"), ("b", "c"), ("b", "a")],
            None,
        ),
        ("a: b c\nb:\nc : a # back\n", [("a", "b"), ("a", "c"), ("c", "a")], None),
        ("x::y: ['b c', d]\nd: []\n", [("x::y", "b c"), ("x::y", "d")], None),
        ("1: 2, 3\n2: 1\n", [(1, 2), (1, 3), (2, 1)], None),
        ("from,to\nx: a,b\ny: a,b\n", [("x: a", "b"), ("y: a", "b")], None),
        ("a:1 b:2\nb:2 a:1\n", [("a:1", "b:2"), ("b:2", "a:1")], None),
        ("", [], None),
        ("source,target\n", [], None),
    ],
)
def test_what_a_table_means(text, arcs, weights):
    graph = read(text)
    assert list(graph.arcs) == arcs
    assert weights == (None if graph.weights is None else graph.weights.tolist())


@pytest.mark.parametrize(
    ("content", "message", "options", "first_arc"),
    [
        (CLEAN.encode("cp1252"), "line 3.*--encoding", {"encoding": "cp1252"}, ARCS[0]),
        ("a;b;1,234\n", "line 1.*--decimal", {"decimal": ","}, ("a", "b")),
        ("a;b;1.234\n", "line 1.*--decimal", {"decimal": "."}, ("a", "b")),
        ("module,foo\na,b\nb,a\n", "line 1.*--no-header", {"header": True}, ("a", "b")),
        ("x,y,z\n1,a,b\n2,b,a\n", "line 1.*--columns", {"columns": ("y", "z")}, ("a", "b")),
        ("a pp b\nb pp a\n", "columns 1 and 3.*--columns", {"columns": (1, 3)}, ("a", "b")),
        ("1 > 2\n3 > 4\n", "columns 1 and 3.*--columns", {"columns": (1, 3)}, (1, 2)),
        ("1 beats 2\n2 beats 3\n", "columns 1 and 3.*--columns", {"columns": (1, 3)}, (1, 2)),
        ("0 1 5\n1 0 3\n1 2 0\n", "--format", {"format": "edges"}, (0, 1)),
        ("4 4\n1 2\n2 3\n3 4\n4 1\n", "line 1.*--header", {"header": True}, (1, 2)),
        ("a b 1999\nb c 2001\nc a 2020\n", "year.*--weight", {"weight": 3}, ("a", "b")),
        ("a b 1\nb a -1\n", "line 2.*negative.*--unweighted", {"weight": None}, ("a", "b")),
    ],
)
def test_an_ambiguous_file_names_the_option_that_settles_it(content, message, options, first_arc):
    with pytest.raises(FormatError, match=message):
        read(content)
    assert read(content, **options).arcs[0] == first_arc


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 2\n\n# note\n3\n2 1\n", "line 4: an edge needs two nodes"),
        ("1\n1 2\n2 1\n", "line 1: an edge needs two nodes"),
        ("a,b\nb,\nb,a\n", "line 2: an edge needs two nodes"),
        ("1 2\n2 3 4\n3 1\n", "line 2: expected 2 fields"),
        ("1 2\n2 3 4\n3 1 4\n", "line 1 has fewer fields"),
        ("1 2 3\n2 3 x\n3 1 4\n", "line 2: the weight 'x' is not a number"),
        ("1 2 x\n2 3 3\n3 1 4\n", "line 1: the weight 'x' is not a number"),
        ("1 2 3\n2 3 nan\n", "line 2: the weight 'nan'"),
        ("1 2 3\n2 3 1e999\n", "line 2: the weight inf"),
        ('a,b\nb,"a\nb,a\n', "line 2: a quote that never closes"),
        ('a,b\n"x\ny",a\nb,a,c,d\nb,a\n', "line 4: expected 2 fields"),
        ("a;b;1,5\nb;a;2.5\n", "line 2: '2.5' is not a number if ','"),
        (",a,b\na,0,1\nb,1\n", "line 3: expected 2 entries"),
        (",a,b,c\na,0,1,0\nb,1,0,0\nd,0,0,0\n", "column 'c' has no row"),
        (",a,b,c\na,0,1,0\nb,1,0,?\nc,0,0,0\n", "line 3: entry 3 of the row 'b'"),
        ("a: b\nb: a 2.5\n", "line 2: 2.5 looks like a weight"),
        ("a: b\nb: c\nc a\n", "line 3: expected `node: successors`"),
        ("source,weight\na,1\nb,2\n", "line 1 has one column beside 'weight'"),
        ('```json\n{"a": ["b"]}\n```\n', "line 1: a Markdown fence"),
        ('// note\n{"a": ["b"]}\n', "line 1, column 1"),
        ("a: b c, d\n", "line 1: put names with spaces in quotes"),
        ("% bip unweighted\n1 1\n", "bipartite"),
        ("a b\n\0", "line 2: a NUL byte"),
    ],
)
def test_a_bad_line_is_named(text, message):
    with pytest.raises(FormatError, match=message):
        read(text)


@pytest.mark.parametrize(
    "text",
    ["% sym unweighted\n1 2\n", "# Undirected graph: x\n1 2\n", "from,to,Type\n1,2,Undirected\n"],
)
def test_a_table_can_say_that_it_is_undirected(text):
    assert not read(text).directed
    assert read(text, directed=True).directed


def test_the_weight_can_be_any_column():
    text = "from,to,weight,Calls\na,b,1,7\n"
    assert read(text, weight="calls").weights.tolist() == [7]
    assert read(text, weight=4).weights.tolist() == [7]
    assert read(text, weight=None).weights is None
    with pytest.raises(FormatError, match="no column 'size'"):
        read(text, weight="size")


LONG = np.random.default_rng(0).integers(5, 900, (3 * SAMPLE_ROWS, 2))


@pytest.mark.parametrize(
    "line", ["{} {}\n", "{},{}\r\n", "  {}   {}\n", "{};{};2\n", "{}\t{}\t0.25e-01\n"]
)
def test_long_numeric_files_give_the_graph_of_from_edges(line):
    graph = read("# big\n" + "".join(line.format(*arc) for arc in LONG))
    expected = Graph.from_edges(LONG)
    assert (graph.nodes, graph.arcs) == (expected.nodes, expected.arcs)


@pytest.mark.parametrize("digits", [8, 9, 16, 17, 18])
def test_integers_of_every_length_across_many_pieces(digits):
    rng = np.random.default_rng(digits)
    ends = rng.integers(10**digits, size=(30_000, 2)) // 10 ** rng.integers(
        digits, size=(30_000, 2)
    )
    assert read("\n".join(f"{u} {v}" for u, v in ends)).arcs == tuple(map(tuple, ends.tolist()))


@pytest.mark.parametrize(
    "late", ["007", "+7", "-0", "-07", "1.0", "1e3", "x", str(2**63 - 1), str(2**64)]
)
@pytest.mark.parametrize("mark", [" ", ",", ";"])
def test_a_late_odd_name_survives_the_fast_reader(late, mark):
    text = "".join(f"{u}{mark}{v}\n" for u, v in LONG)
    assert str(read(f"{text}1{mark}{late}\n").arcs[-1][1]) == late
    assert str(read(f"{text}{late}{mark}1\n").arcs[-1][0]) == late


@pytest.mark.parametrize("late", ["1 2\n3 4 5 6\n", "1 2 -3\n", "1\n", "1 2 \n"])
def test_a_late_bad_line_is_named(late):
    with pytest.raises(FormatError, match=f"line {len(LONG) + 1}:"):
        read("".join(f"{u} {v} 1\n" for u, v in LONG) + late)


@pytest.mark.parametrize(
    "text",
    [
        ",x,y,z\na,1,0,1\nb,0,1,0\n",
        "species\tx\ty\tz\na\t1\t\t1\nb\t\t1\t\n",
        "Survey of May\n\n,x,y,z\na,TRUE,FALSE,TRUE\nb,FALSE,TRUE,FALSE\n",
        "x y z\na 1 0 1\nb 0 1 0\n",
        "plant,pollinator\na,x\nb,y\na,z\n",
        "a x 1\nb y 1\na z 1\nb z 0\n",
    ],
)
def test_two_sided_tables(text):
    found = sides(text)
    assert (found.rows, found.columns) == (("a", "b"), ("x", "y", "z"))
    assert found.to_numpy().tolist() == [[1, 0, 1], [0, 1, 0]]


def test_each_side_has_its_own_names():
    assert sides("% bip unweighted\n1 1\n2 1\n").edges == [(1, 1), (2, 1)]
    assert sides("1 0 1\n0 1 0\n").edges == [(0, 0), (0, 2), (1, 1)]


@pytest.mark.parametrize(
    ("text", "cell"),
    [
        (",x,y\na,1,3\n", "'a', 'y'"),
        (",x,y\na,1,NA\n", "line 2: entry 2"),
        ("a,x\nb,x\na,x\n", "'a', 'x'"),
    ],
)
def test_only_binarize_accepts_counts_gaps_and_repeats(text, cell):
    with pytest.raises(FormatError, match=f"{cell}.*--binarize"):
        sides(text)
    assert sides(text, binarize=True).to_numpy().max() == 1


def test_a_surname_that_is_also_a_node_makes_no_list():
    people = ["Powell", "Grace", "Powell, Grace", *(f"Last{n}, First{n}" for n in range(30))]
    rows = [f'"{name}",{book}\n' for name in people for book in ("x", "y", "z")]
    with pytest.warns(UserWarning, match="'Powell, Grace' looks like a list"):
        assert sides("".join(["Source,Target\n", *rows])).shape == (33, 3)
    with pytest.raises(FormatError, match="'Powell, Grace' looks like a list"):
        sides("".join(["Source,Target\n", *rows[:12]]))
