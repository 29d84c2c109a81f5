"""Where a reading is in doubt the user is told, and the option that is advised settles it."""

import io

import pytest

import fasref
from fasref import FormatError, read_bipartite, read_graph, read_results

EFFORT = "site,Wren,Tit,Jay,Nets\nA,2,0,1,120\nB,0,1,1,300\nC,1,1,0,80\n"
TWO_CONTESTS = "Mayor 1st choice,Mayor 2nd choice,Judge 1st choice,Judge 2nd choice\nA,B,X,Y\n"


def text(content):
    return io.StringIO(content)


def test_a_row_that_starts_like_a_comment():
    games = "winner,loser\n#1 Georgia,Auburn\nAuburn,LSU\n"
    with pytest.warns(
        UserWarning, match="line 2, '#1 Georgia,Auburn'; put its first name in quotes"
    ):
        assert read_results(text(games)).items == ("Auburn", "LSU")
    assert read_results(text(games.replace("#1 Georgia", '"#1 Georgia"'))).decided == 2


def test_a_placeholder_is_a_name_only_in_quotes():
    with pytest.warns(UserWarning, match="line 2: 'NULL' looks like a missing value"):
        read_graph(text("parent,child\nNULL,a\na,b\n"))
    assert read_graph(text('parent,child\n"NULL",a\na,b\n')).nodes == ("NULL", "a", "b")


def test_a_first_row_unlike_the_rest():
    content = "Obere Ebene,Untere Ebene\nweb,core\ncore,web\n"
    with pytest.raises(FormatError, match="header=True or False"):
        read_graph(text(content))
    assert [read_graph(text(content), header=h).arc_count for h in (True, False)] == [2, 3]


def test_a_column_out_of_scale():
    with pytest.warns(UserWarning, match="'Nets' may describe the table.*skip= or keep="):
        read_bipartite(text(EFFORT), binarize=True)
    assert read_bipartite(text(EFFORT), binarize=True, skip=["Nets"]).shape == (3, 3)
    assert read_bipartite(text(EFFORT), binarize=True, keep=["Nets"]).shape == (3, 4)
    with pytest.raises(FormatError, match="no row or column is called 'Net'"):
        read_bipartite(text(EFFORT), skip=["Net"])


def test_a_species_that_is_called_like_a_measure():
    content = EFFORT.replace("Nets", "Area")
    with pytest.warns(UserWarning, match="the column 'Area'; keep="):
        assert read_bipartite(text(content), binarize=True).shape == (3, 3)
    assert read_bipartite(text(content), binarize=True, keep=["Area"]).shape == (3, 4)


def test_a_count_between_the_ends():
    content = "plotA\t1\toak\nplotA\t0\telm\nplotB\t3\telm\n"
    with pytest.raises(FormatError, match="columns 1 and 3"):
        read_bipartite(text(content))
    matrix = read_bipartite(text(content), columns=(1, 3), binarize=True)
    assert matrix.edges == [("plotA", "oak"), ("plotB", "elm")]


def test_names_in_the_last_column():
    matrix = read_bipartite(text("oak,elm,ash,site\n1,0,1,A\n0,1,0,B\n"))
    assert matrix.edges == [("A", "oak"), ("A", "ash"), ("B", "elm")]


def test_two_contests_in_one_table():
    with pytest.raises(FormatError, match="each start a ballot"):
        read_results(text(TWO_CONTESTS))
    assert read_results(text(TWO_CONTESTS), format="ballots", columns=(3, 4)).items == ("X", "Y")


def test_old_preflib_with_numbers_as_names():
    content = "3\n1,101\n2,102\n3,103\n3,3,2\n2,1,2,3\n1,3,2,1\n"
    assert read_results(text(content), format="preflib").items == ("101", "102", "103")


def test_dependencies_that_nearly_name_their_records():
    content = '[{"name": "a", "deps": ["b@1.0"]}, {"name": "b", "deps": ["a@2.0"]}]'
    with pytest.raises(FormatError, match="'a@2.0' may mean 'a'"):
        read_graph(text(content))
    assert read_graph(text(content), format="json").node_count == 4


def test_sides_that_spell_their_names_differently():
    with pytest.warns(UserWarning, match="no target is ever a source"):
        read_graph(text("source,target\nsrc/a,b\nsrc/b,a\n"))


def test_a_nested_install_is_found_before_the_top_one():
    lock = """{"packages": {"": {"name": "app", "dependencies": {"a": "1", "b": "1"}},
        "node_modules/a": {"dependencies": {"b": "2"}}, "node_modules/b": {},
        "node_modules/a/node_modules/b": {"dependencies": {"a": "1"}}}}"""
    arcs = read_graph(text(lock)).arcs
    assert ("node_modules/a", "node_modules/a/node_modules/b") in arcs
    assert ("node_modules/a/node_modules/b", "node_modules/a") in arcs and len(arcs) == 4


def test_mermaid_inside_markdown():
    block = "```mermaid\ngraph TD\n  {} --> b\n```\n"
    page = "# Design\n\nText --> more.\n\n" + block.format("a")
    assert read_graph(text(page)).arcs == (("a", "b"),)
    with pytest.raises(FormatError, match="there are 2 flowcharts"):
        read_graph(text(page + block.format("c")))
    assert read_graph(text(page + block.format("c")), sheet=2).arcs == (("c", "b"),)


@pytest.mark.parametrize(
    "table",
    [
        "+--------+--------+\n| source | target |\n+--------+--------+\n| a      | b c    |\n"
        "+--------+--------+\n1 row in set (0.00 sec)\n",
        "┌─────────┬─────────┐\n│ source  │ target  │\n│ varchar │ varchar │\n"
        "├─────────┼─────────┤\n│ a       │ b c     │\n└─────────┴─────────┘\n",
    ],
)
def test_ruled_tables(table):
    assert read_graph(text(table)).arcs == (("a", "b c"),)


def test_plantuml_is_refused_by_name():
    with pytest.raises(FormatError, match="line 2: PlantUML"):
        read_graph(text("' a note\n@startuml\n[a] --> [b]\n@enduml\n"))


@pytest.mark.parametrize(
    ("content", "arcs"),
    [
        ("id,parent_id\n1,3.0\n2,1.0\n3,2.0\n4,\n", ((1, 3), (2, 1), (3, 2))),
        ("CC = gcc\na: b\n\t$(CC) -o a b\nb: a\n", (("a", "b"), ("b", "a"))),
        ("0,1\nx,y\ny,x\n", (("x", "y"), ("y", "x"))),
        ("source|target\na|b\n(1 row)\nTime: 0.4 ms\n", (("a", "b"),)),
        (
            '[{"name": "a", "depends": ["b"]}, {"name": "b", "depends": ["a >=3.8"]}]',
            (("a", "b"), ("b", "a")),
        ),
        (
            """{"packages": {"node_modules/a": {"resolved": "p/a", "link": true},
            "node_modules/b": {"resolved": "p/b", "link": true},
            "p/a": {"dependencies": {"b": "*"}}, "p/b": {"dependencies": {"a": "*"}}}}""",
            (("p/a", "p/b"), ("p/b", "p/a")),
        ),
    ],
)
def test_what_tools_print(content, arcs):
    assert read_graph(text(content)).arcs == arcs


@pytest.mark.parametrize(
    ("reader", "content", "words"),
    [
        (read_graph, "source,target\n# of orders,Profit\nProfit,Price\n", "skipped as comments"),
        (read_graph, "source,target\na,b\nb,c\nTotal,2\n", "looks like a total"),
        (
            read_graph,
            '{"a": {"dependencies": ["b"]}, "b": {"peerDependencies": ["a"]}}',
            "'peerDependencies' names records too",
        ),
        (read_results, "Timestamp,Likes\nt1,A;B;C\nt2,B;C\n", "as ticked boxes do"),
    ],
)
def test_signs_of_a_misreading(reader, content, words):
    with pytest.warns(UserWarning, match=words):
        reader(text(content))


def test_a_column_that_refers_to_another():
    content = "EMPNO,ENAME,MGR\n73,SMITH,79\n79,FORD,73\n"
    with pytest.raises(FormatError, match="could have 'EMPNO' and 'MGR' as the ends"):
        read_graph(text(content))
    assert read_graph(text(content), columns=("EMPNO", "MGR")).arcs == ((73, 79), (79, 73))


def test_points_are_not_taken_for_ranks():
    content = "voter,Points [A],Points [B],Points [C]\nv1,3,2,1\nv2,3,1,2\n"
    with pytest.raises(FormatError, match="ranks or ratings"):
        read_results(text(content))
    assert fasref.rank(read_results(text(content), format="ratings")).order[0] == "A"


def test_ballots_under_unusual_or_double_headings():
    content = "voter,Gold,Silver,Bronze\nv1,C,B,A\nv2,B,C,A\nv3,C,A,B\n"
    assert read_results(text(content), format="ballots").items == ("A", "B", "C")
    content = "Respondent ID,Rank these,,\n,A,B,C\n1181,1,2,3\n1182,2,1,3\n"
    assert read_results(text(content)).items == ("A", "B", "C")


@pytest.mark.parametrize("heading", ["pH", "Plot", "Replicate"])
def test_whole_numbers_that_describe_the_sites(heading):
    content = f"site,{heading},Poa,Carex,Bellis\ns0,5,12,0,3\ns1,6,0,8,5\ns2,7,4,20,0\n"
    with pytest.warns(UserWarning, match=heading):
        assert read_bipartite(text(content), binarize=True).shape == (3, 3)
