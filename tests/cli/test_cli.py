import csv
import io
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

import fasref.cli
import fasref_fast as fas
from fasref.cli._compare import _too_slow
from fasref.experiments import EXPERIMENTS
from fasref_fast.cli import main

COMMAND = [sys.executable, "-m", "fasref_fast"]
FILES = {
    "ring.csv": "from,to,Weight,kind\na,b,3,x\nb,c,1,y\nc,a,2,z\n",
    "dag.txt": "1 2\n2 3\n",
    "bad.txt": "1 2\n3\n",
    "undirected.dot": "graph { a -- b -- c -- a; c -- d -- e -- f -- d }",
    "symmetric.csv": ",a,b,c\na,0,1,1\nb,1,0,1\nc,1,1,0\n",
    "sites.csv": ",x,y,z,w\na,1,0,1,0\nb,0,1,0,0\nc,1,1,0,0\nd,0,0,0,0\n",
    "visits.csv": "plant,pollinator\nrose,bee\nivy,fly\nivy,bee\nfig,wasp\n",
    "keep.txt": "b c\n",
}


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)

    def run(line, status=0):
        assert main(line.split()) == status, capsys.readouterr().err
        return capsys.readouterr()

    return run


def test_fas_reports_how_it_read_and_what_it_found(run):
    out, err = run("fas ring.csv --cycles")
    assert err == (
        "Read ring.csv as an edge list (split at commas; from 'from' to 'to'): "
        "3 nodes, 3 arcs, weighted by 'Weight'; not used: 'kind'\n"
    )
    assert out.splitlines() == [
        "source  target  weight  cycle",
        'b       c       1       "b -> c -> a -> b"',
        "# Cut 1 of 3 arcs (33.33%): cost 1, lower bound 1, proven optimal",
    ]


def test_the_json_keys(run):
    assert json.loads(run("fas ring.csv --json").out) == {
        "node_count": 3,
        "arc_count": 3,
        "cost": 1,
        "lower_bound": 1,
        "optimal": True,
        "arcs": [["b", "c"]],
        "arc_ids": [1],
        "order": ["c", "a", "b"],
    }


@pytest.mark.parametrize(
    "options",
    ["--unweighted", "--keep keep.txt", "--keep-arc b c --exact", "--method dfsfas --minimal"],
)
def test_options_reach_the_search(run, options):
    assert json.loads(run(f"fas ring.csv --json {options}").out)["arcs"] == [["c", "a"]]


@pytest.mark.parametrize("name", ["order.txt", "order.csv", "order.json"])
def test_a_written_order_serves_as_the_initial_one(run, name):
    run(f"fas ring.csv --show order -o {name}")
    again = run(f"fas ring.csv --unweighted --json --initial-order {name}")
    assert json.loads(again.out)["arcs"] == [["b", "c"]]


@pytest.mark.parametrize("method", fas.HEURISTICS)
def test_every_method_runs(run, method):
    assert json.loads(run(f"fas ring.csv --json --method {method}").out)["cost"] >= 1


@pytest.mark.parametrize("suffix", ["txt", "csv", "tsv", "json", "dot", "graphml"])
@pytest.mark.parametrize(
    ("view", "kinds"),
    [
        ("dag", {("a", "b"): "x", ("c", "a"): "z"}),
        ("reversed", {("a", "b"): "x", ("c", "b"): "y", ("c", "a"): "z"}),
        ("marked", {("a", "b"): "x", ("b", "c"): "y", ("c", "a"): "z"}),
    ],
)
def test_graphs_come_out_with_their_attributes(run, view, kinds, suffix):
    assert json.loads(run(f"fas ring.csv --show {view} -o out.{suffix} --json").out)["cost"] == 1
    assert nx.get_edge_attributes(fas.read_graph(f"out.{suffix}").to_networkx(), "kind") == kinds


@pytest.mark.parametrize("format", ["table", "csv", "dot", "graphml"])
def test_the_cut_reads_back(run, format):
    cut = fas.read_graph(io.StringIO(run(f"fas ring.csv --cycles --to {format}").out))
    assert (cut.nodes, cut.arcs) == (("b", "c"), (("b", "c"),))


def test_check(run):
    assert "b -> c -> a -> b" in run("fas ring.csv --check", 1).out
    assert "No cycle" in run("fas dag.txt --check").out


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("fas bad.txt", "bad.txt: line 2"),
        ("fas nothing.txt", "nothing.txt: No such file"),
        ("fas undirected.dot", "undirected graph"),
        ("fas symmetric.csv", "looks undirected"),
        ("fas ring.csv --keep ring.csv", "form the cycle"),
        ("fas ring.csv --keep-arc a q", "'q', which is not a node"),
        ("fas ring.csv --method Best", "choose from GreedyFAS"),
        ("fas ring.csv --method GreedyFAS --effort 2", "--effort does not go with --method"),
        ("fas ring.csv --method GreedyFAS --batch 0.1", "--batch does not go with GreedyFAS"),
        ("fas ring.csv --effort -1", "--effort must be at least 0"),
        ("fas ring.csv -o no/out.csv", "there is no folder"),
        ("fas ring.csv -o out.xlsx", "cannot write .xlsx"),
        ("fas ring.csv --plot out.doc", "must end in .png"),
        ("centrality ring.csv --measure closeness --damping 1", "--damping does not go"),
        ("centrality ring.csv --measure closeness --length km", "no attribute"),
        ("curveball ring.csv", "--binarize"),
        ("experiment nothing", "choose from geladaris-nodes"),
    ],
)
def test_errors_are_one_clear_line(run, line, message):
    out, err = run(f"{line} -q", 2)
    assert (out, err.count("\n")) == ("", 1)
    assert message in err


def test_centrality(run):
    top = json.loads(run("centrality undirected.dot --measure edge-betweenness --top 1 --json").out)
    assert top["scores"] == [{"source": "c", "target": "d", "score": 9}]
    assert (
        run("centrality ring.csv --measure closeness --length weight --to csv").out.split()[1]
        == "b,0.5"
    )
    assert run("centrality dag.txt --personalization 3 --to csv").out.split()[1] == "3,1"
    run("centrality dag.txt --measure betweenness -o out.graphml")
    assert nx.read_graphml("out.graphml").nodes["2"]["betweenness"] == 1


def test_cluster(run, tmp_path):
    found = json.loads(run("cluster undirected.dot --json --plot out.svg").out)
    assert found["clusters"] == [["a", "b", "c"], ["d", "e", "f"]]
    assert "<svg" in (tmp_path / "out.svg").read_text()


@pytest.mark.parametrize("name", ["sites.csv", "visits.csv"])
def test_samples_have_the_shape_and_margins_of_the_input(run, name):
    def margins(matrix):
        cells = matrix.to_numpy()
        return dict(zip(matrix.rows, cells.sum(1), strict=True)), dict(
            zip(matrix.columns, cells.sum(0), strict=True)
        )

    assert run(f"curveball {name}").out.split()[0] == FILES[name].split()[0]
    run(f"curveball {name} --samples 10 --seed 1 -o s{{}}.csv")
    samples = [fas.read_bipartite(f"s{n:02}.csv") for n in range(1, 11)]
    assert all(margins(sample) == margins(fas.read_bipartite(name)) for sample in samples)
    assert len({frozenset(sample.edges) for sample in samples}) > 1
    assert len(run(f"curveball {name} --samples 3").out.split()) == 1 + 3 * 4


def test_a_heuristic_fails_no_check_on_a_path(run, tmp_path):
    (tmp_path / "path.txt").write_text("a b\nb c\nc d\nd e\n")
    assert main(["fas", str(tmp_path / "path.txt"), "--check", "--method", "SimpleFAS"]) == 0


def test_null_models_and_traces(run, tmp_path):
    line = "curveball sites.csv --test c_score --samples 99 --seed 1 --json"
    expected = fas.null_model_test(fas.read_bipartite("sites.csv"), "c_score", samples=99, seed=1)
    assert json.loads(run(f"{line} --plot null.png").out)["p_greater"] == expected.p_greater
    assert run(f"{line} --processes 2").out == run(line).out
    assert len(run("curveball sites.csv --test cooccurrence --to csv").out.split()) == 1 + 6
    assert json.loads(run("curveball sites.csv --trace --json").out)["overall"][0] == 1
    assert (tmp_path / "null.png").read_bytes().startswith(b"\x89PNG")


def test_compare_leaves_out_what_would_take_long(run):
    small = json.loads(run("compare ring.csv --json --plot out.pdf").out)
    assert (
        {row["method"] for row in small["methods"]} > set(fas.HEURISTICS),
        small["skipped"],
    ) == (True, [])
    slow = _too_slow(fas._api, fas.generators.de_bruijn(3000, 2))
    assert "SCCLGBetweennessFAS" in slow
    assert "SCCEdgePRItFAS" not in slow


@pytest.mark.parametrize("name", EXPERIMENTS)
def test_every_experiment_measures_its_smallest_case(name):
    outcome = EXPERIMENTS[name].measure(fas._api, EXPERIMENTS[name].quick[0], 1)
    assert outcome and all(outcome.values())
    assert all(value >= 0 for measures in outcome.values() for value in measures.values())


@pytest.mark.parametrize("spread", ["--processes 2", "--dask local"])
@pytest.mark.thorough
def test_an_experiment_resumes_and_spreads_to_the_same_table(run, tmp_path, spread):
    def table():
        with open(tmp_path / "experiments/koenig-iterations.csv") as file:
            return list(csv.DictReader(file))

    run("experiment koenig-iterations")
    first, journal = table(), tmp_path / "experiments/koenig-iterations.runs.jsonl"
    journal.write_text(journal.read_text()[:3000])
    run(f"experiment koenig-iterations {spread}")
    assert table()[:5] == first[:5]  # with the times of the first run
    assert [row["cut_percent"] for row in table()] == [row["cut_percent"] for row in first]
    assert (tmp_path / "experiments/koenig-iterations.png").exists()


def test_standard_input_and_a_closed_pipe():
    arcs = "".join(f"{n} {n}\n" for n in range(50_000)).encode()
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([*COMMAND, "fas", "-", "-q"], **pipes) as process:
        process.stdin.write(arcs)
        process.stdin.close()
        assert process.stdout.readline().split() == [b"source", b"target"]
        process.stdout.close()
        assert process.stderr.read() == b""


@pytest.mark.skipif(os.name == "nt", reason="Windows sends no Ctrl-C to a single other process")
def test_ctrl_c_prints_the_best_answer_so_far(tmp_path):
    graph = fas.generators.random_digraph(400, 4000, seed=1)
    fas.write_graph(graph, tmp_path / "hard.txt")
    line = [*COMMAND, "fas", tmp_path / "hard.txt", "--exact", "--json", "--progress", "-q"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stderr.read(200)  # the bar shows that the search runs
        process.send_signal(signal.SIGINT)
        result = json.loads(process.communicate(timeout=60)[0])
    assert (process.returncode, result["optimal"]) == (130, False)
    assert fas.is_feedback_arc_set(graph, result["arc_ids"])


def test_the_version_tells_the_build():
    assert "OpenMP" in subprocess.check_output([*COMMAND, "--version"], text=True)


@pytest.mark.parametrize(
    "line",
    [
        "fas examples/modules.dot --cycles",
        "fas examples/modules.dot --method PageRankFAS",
        "imports examples/shop --no-config",
        "rank examples/league.csv",
        "centrality examples/modules.dot --measure betweenness",
        "cluster examples/modules.dot",
        "curveball examples/islands.csv --test nodf --samples 20 --seed 1",
    ],
)
def test_the_command_prints_the_same_on_the_reference(line, monkeypatch, capsys):
    monkeypatch.chdir(Path(__file__).parents[2])
    assert main(line.split()) == 0
    tuned = capsys.readouterr()
    assert fasref.cli.run(fasref._api, line.split()) == 0
    assert capsys.readouterr() == tuned


def test_the_reference_runs_without_the_kernels_and_the_script_says_so():
    without = "import runpy, sys; sys.modules['fasref_fast'] = None; "
    starts = {"runpy.run_module('fasref', run_name='__main__')": 0}
    starts["import _fasref_script; _fasref_script.main()"] = 1
    for start, warnings in starts.items():
        command = [sys.executable, "-c", without + start, "--version"]
        done = subprocess.run(command, capture_output=True, text=True, check=True)
        assert "pure Python" in done.stdout
        assert done.stderr.count("kernels do not load") == warnings
