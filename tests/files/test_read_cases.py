"""Files as tools print them and people type them, through the command.

A case in `cases/` has the file's `name` and `text`, and may have `encoding` and `run` (the
subcommand and options). It must either be `refused` with one of these words, or give what it
`want`s (values of --json, where a number stands for a list's length) and what it `says` (words in
messages).
"""

import io
import json
import shutil
import subprocess
import tomllib
from pathlib import Path

import pytest

from fasref_fast.cli import main

CASES = [
    case
    for path in sorted(Path(__file__).with_name("cases").glob("*.toml"))
    for case in tomllib.loads(path.read_text(encoding="utf-8"))["case"]
]


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(text, line="fas", name="input", encoding="utf-8"):
        Path(name).write_bytes(text.encode(encoding))
        subcommand, *options = line.split()
        return main([subcommand, name, *options]), *capsys.readouterr()

    return run


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_case(run, case):
    line, name = case.get("run", "fas") + " --json", "input" + Path(case["name"]).suffix
    status, out, err = run(case["text"], line, name, case.get("encoding", "utf-8"))
    if "refused" in case:
        assert status == 2 and any(word.lower() in err.lower() for word in case["refused"]), err
        return
    assert status == 0, err
    printed = json.loads(out)
    for key, want in case["want"].items():
        got = printed[key]
        assert (len(got) if isinstance(got, list) and isinstance(want, int) else got) == want
    assert all(word.lower() in err.lower() for word in case.get("says", ()))


TWO_NETWORKS = "*Network a\n*Vertices 2\n*Arcs\n1 2\n*Network b\n*Vertices 2\n*Arcs\n1 2\n2 1\n"
ADVICE = {
    "ragged": ("a b c\nb d\nc e d\ne a\n", "--format adjacency", (5, 6, 1)),
    "scripts": ('[["a.js", "b.js"], ["b.js", "a.js"]]', "--format json", (2, 2, 1)),
    "matrix or list": ("2\n1 2\n3 4\n", "--format lolib", (2, 2, 2)),
    "list or matrix": ("2\n1 2\n3 4\n", "--header", (4, 2, 0)),
    "networks": (TWO_NETWORKS, "--sheet b", (2, 2, 1)),
    "keys": ('[{"x": "a", "y": "b"}, {"x": "b", "y": "a"}]', "--columns x,y", (2, 2, 1)),
    "weights": ("from,to,weight\na,b,-1\nb,a,2\n", "--unweighted", (2, 2, 1)),
    "decimal": ("from;to;weight\na;b;1,234\nb;a;2,000\n", "--decimal ,", (2, 2, 1.234)),
}


@pytest.mark.parametrize("name", ADVICE)
def test_following_the_advice_gives_the_right_answer(run, name):
    text, advice, want = ADVICE[name]
    status, _, err = run(text)
    assert status == 2 and advice.split()[0] in err
    printed = json.loads(run(text, f"fas --json {advice}")[1])
    assert (printed["node_count"], printed["arc_count"], printed["cost"]) == want


def test_a_doubtful_encoding_is_refused_and_the_flag_settles_it(run):
    text = "Москва,Тверь\nТверь,Москва\n"
    status, _, err = run(text, encoding="cp1251")
    assert status == 2 and "--encoding" in err
    assert "Москва" in run(text, "fas --encoding cp1251", encoding="cp1251")[1]


def test_a_pair_of_one_name_declares_a_node(run, fas):
    assert run("a b\nc c\n", "fas --check")[0] == 1
    assert run("a b\nc c\n", "fas --check --ignore-loops")[0] == 0
    for solve in fas.feedback_arc_set, fas.exact_fas:
        result = solve([("c", "c"), ("a", "b"), ("b", "a")], ignore_loops=True)
        assert (result.cost, result.lower_bound, set(result.order)) == (1, 1, {"a", "b", "c"})
        assert result.arc_ids[0] in (1, 2)
        assert solve([("c", "c")]).cost == 1


def test_warnings(run):
    assert "letter case" in run("Api,db\ndb,api\n", "fas --check")[2]
    assert "warning" in run("", "fas --check")[2]


def test_only_files_for_spreadsheets_guard_against_formulas(run, fas):
    text = "from,to\n@scope/a,=b\n=b,@scope/a\n"
    assert "'" not in run(text, "fas --to csv")[1]
    for name in "all.csv", "all.txt":
        run(text, f"fas --show reversed -o {name}")
        assert ("'@" in Path(name).read_text() or "'=" in Path(name).read_text()) == ("csv" in name)
        assert set(fas.read_graph(name).nodes) == {"@scope/a", "=b"}


DRAWING = """digraph G { rankdir=LR; node [shape=record]
  subgraph cluster_x { label="core"; a [label="<p> in|<q> out"]; b }  // stays
  a:q -> b:n -> c [style=bold, weight=5];
  c -> a:p -> d [label=<<b>back</b>>]
}
"""


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
def test_marking_gives_the_drawing_back(run):
    def laid_out(text):
        done = subprocess.run(["dot", "-Tdot_json"], input=text, text=True, capture_output=True)
        found = json.loads(done.stdout)
        return found["objects"], found["edges"]

    marked = run(DRAWING, "fas --show marked --to dot")[1]
    (objects, edges), (new_objects, new_edges) = laid_out(DRAWING), laid_out(marked)
    assert objects == new_objects and "// stays" in marked
    changed = [(old, new) for old, new in zip(edges, new_edges, strict=True) if old != new]
    assert len(changed) == 1
    old, new = changed[0]
    assert old.items() <= new.items() and new["color"]


def test_a_long_table_of_presences_takes_its_counts_from_the_column_named(fas):
    text = "site,species,x,y\nA,oak,1,0\nB,oak,0,1\n"
    assert fas.read_bipartite(io.StringIO(text), weight="x").edges == [("A", "oak")]
    assert fas.read_bipartite(io.StringIO(text), weight="y").edges == [("B", "oak")]
