"""Each flag of the command, against a value known from elsewhere."""

import csv
import io
import json
import signal
import sys
from concurrent.futures import Future, ProcessPoolExecutor
from contextlib import nullcontext
from pathlib import Path
from types import SimpleNamespace

import networkx as nx
import numpy as np
import oracles
import pytest
from oracles import HARD, KNOTS, READINGS, SITES, TANGLE, TOWN, WEB, as_csv, as_json
from pytest import approx

KNOT = KNOTS[0]
FILES = {
    "knot": as_json(KNOT),
    "web": as_json(WEB),
    "town": as_json(TOWN),
    "tangle": as_json(TANGLE),
    "hard": as_json(HARD),
    "sites": as_csv(SITES),
    "counts": as_csv(3 * SITES),
    "ring": "a b\nb c\nc a\n",
    "path": "graph { a -- b -- c }",
    "kept": "c a\nb c\n",
    "order": "b\nc\na\n",
}
SMALL = {"fas": "ring", "compare": "ring", "centrality": "ring", "cluster": "ring"}
SMALL["curveball"] = "sites --trace --rounds 2"
FIRST_HEADING = {"fas": "source", "compare": "method", "centrality": "node", "cluster": "node"}
FIRST_HEADING["curveball"] = "rounds"


@pytest.fixture
def run(command_line):
    def run(line, status=0):
        return command_line(
            line, {name: FILES[name] for name in FILES.keys() & line.split()}, status
        )

    return run


@pytest.fixture
def ask(run):
    return lambda line: json.loads(run(f"{line} --json").out)


@pytest.mark.parametrize("case", READINGS)
@pytest.mark.parametrize("command", SMALL)
def test_reading(run, command, case):
    content, options, links = READINGS[case]
    [(name, value)] = options.items()
    value = ",".join(value) if name == "columns" else value
    flag = {True: "--header", False: "--no-header"}.get(value, f"--{name} {value}")
    Path("file").write_bytes(content)
    nodes = sorted({node for link in links for node in link})
    if command == "compare" and name == "names":
        pytest.skip("compare names no node, so --names cannot show")
    if command == "compare":
        # Its table names no node, so only the message on the file can differ.
        assert run(f"compare file {flag}").err != run("compare file", None).err
        return
    data = json.loads(
        run(f"{command} file {flag} --json {'--rounds 0' * (command == 'curveball')}").out
    )
    if command == "curveball":
        assert sorted(map(tuple, data["edges"])) == links
    elif command == "centrality":
        assert sorted(row["node"] for row in data["scores"]) == nodes
    else:
        assert sorted(n for part in data.get("clusters") or [data["order"]] for n in part) == nodes


@pytest.mark.parametrize("command", SMALL)
def test_output_to_and_json(run, command):
    line, heading = f"{command} {SMALL[command]}", FIRST_HEADING[command]
    assert run(f"{line} --to tsv").out.startswith(f"{heading}\t")
    assert isinstance(json.loads(run(f"{line} --json").out), dict)
    assert run(f"{line} --output result.csv").out == ""
    assert Path("result.csv").read_text().startswith(f"{heading},")


@pytest.mark.parametrize("command", SMALL)
def test_quiet_progress_and_threads(run, command):
    line = f"{command} {SMALL[command]}"
    assert run(line).err and "100%" not in run(line).err
    assert run(f"{line} --quiet").err == ""
    assert "100%" in run(f"{line} --progress").err
    # The parser lets this through, so the refusal shows that it reached the library.
    assert "threads" in run(f"{line} --threads {2**40}", 2).err


@pytest.mark.parametrize("command", ["fas", "compare", "cluster", "curveball"])
def test_plot(run, monkeypatch, command):
    figure = pytest.importorskip("matplotlib.figure").Figure
    # Rendering is slow, and tested with the plots.
    monkeypatch.setattr(figure, "savefig", lambda _, to, format, **__: to.write(format.encode()))
    run(f"{command} {SMALL[command]} --plot picture.svg")
    assert Path("picture.svg").read_text() == "svg"


WEIGHTS = [("", "weight"), ("--weight cost", "cost"), ("--unweighted", None)]


@pytest.mark.parametrize(("flag", "weight"), WEIGHTS)
def test_fas_and_compare_weigh(ask, flag, weight):
    best = oracles.optimum(WEB, weight)
    assert ask(f"fas web {flag}")["cost"] == ask(f"compare web {flag}")["lower_bound"] == best
    assert ask(f"fas web {flag} --method GreedyFAS")["arc_ids"] == oracles.greedy_fas(WEB, weight)


@pytest.mark.parametrize("command", ["fas", "compare"])
def test_directed_and_undirected(run, ask, command):
    run(f"{command} path", 2)
    assert ask(f"{command} path --directed")["lower_bound"] == 0
    assert "undirected" in run(f"{command} ring --undirected", 2).err


def test_fas_check(run):
    run("fas ring --check", 1)
    run("fas kept --check", 0)


@pytest.mark.parametrize(
    ("flags", "is_proven"),
    [("", True), ("--effort 0", False), ("--effort 0 --exact", True), ("--time-limit 0", False)],
)
def test_fas_proves(ask, flags, is_proven):
    data = ask(f"fas tangle {flags}")
    assert data["lower_bound"] <= oracles.optimum(TANGLE) <= data["cost"]
    assert data["optimal"] == is_proven


@pytest.mark.parametrize(
    "flags", ["--keep kept", "--keep-arc c a --keep-arc b c", "--initial-order order"]
)
def test_fas_is_steered(ask, flags):
    assert ask(f"fas ring {flags}")["arcs"] == [["a", "b"]]


@pytest.mark.parametrize(
    ("flags", "oracle", "options"),
    [
        ("--method SCCSortFAS*", oracles.sort_fas, {"scc": True, "passes": 5}),
        ("--method PageRankFAS --batch 0.25", oracles.pagerank_fas, {"batch": 0.25}),
        ("--method PageRankFAS --two-way", oracles.pagerank_fas, {"two_way": True}),
        ("--method KwikSortFAS --seed 7", oracles.kwiksort_fas, {"seed": 7}),
        (
            "--method SortFAS --initial-order down",
            oracles.sort_fas,
            {"initial_order": range(16)[::-1]},
        ),
    ],
)
def test_fas_runs_a_heuristic(ask, flags, oracle, options):
    Path("down").write_text("\n".join(map(str, range(16)[::-1])))
    assert ask(f"fas knot {flags}")["arc_ids"] == oracle(KNOT, **options) != oracle(KNOT)


def test_fas_minimal(ask):
    rough = oracles.simple_fas(KNOT)
    found = ask("fas knot --method SimpleFAS --minimal")["arc_ids"]
    assert found == oracles.make_minimal(KNOT, rough) != rough


def test_fas_seed_steers_the_solver(ask):
    cuts = [tuple(ask(f"fas hard --effort 0.002 --seed {s}")["arc_ids"]) for s in (1, 1, 2, 3)]
    assert cuts[0] == cuts[1] and len(set(cuts)) > 1


@pytest.mark.parametrize(
    ("flags", "rows"),
    [
        ("--show cut", ["c,a"]),
        ("--show order", ["1,a", "2,b", "3,c"]),
        ("--show dag", ["a,b", "b,c"]),
        ("--show reversed", ["a,b", "b,c", "a,c"]),
        ("--show marked", ["a,b,false", "b,c,false", "c,a,true"]),
        ("--cycles", ['c,a,"c -> a -> b -> c"']),
    ],
)
def test_fas_shows(run, flags, rows):
    assert run(f"fas ring {flags} --to csv").out.lower().splitlines()[1:] == rows


def test_fas_stops_a_search_on_start_of_its_bar_with_the_best_so_far(run, monkeypatch):
    class Impatient(io.StringIO):
        bars = 0

        def write(self, text):
            # The first bar is drawn before the search, and the second by it.
            self.bars += "%" in text
            if "%" in text and self.bars == 2:
                signal.raise_signal(signal.SIGINT)

    with monkeypatch.context() as patch:
        patch.setattr(sys, "stderr", Impatient())
        assert json.loads(run("fas hard --exact --progress --json", 130).out)["arcs"]


def test_compare_gives_each_method_its_cost_and_seed(ask):
    costs = {row["method"]: row["cost"] for row in ask("compare knot --seed 7")["methods"]}
    for name, (oracle, options) in oracles.HEURISTICS.items():
        seed = {"seed": 7} if name in ("SimpleFAS", "BergerShorFAS", "KwikSortFAS") else {}
        assert costs[name] == oracles.cost_of(KNOT, oracle(KNOT, **options, **seed), "weight"), name


def test_compare_all(ask):
    # Large enough to be thought slow, but without a cycle there is nothing to do.
    Path("long").write_text("".join(f"{n} {n + 1}\n" for n in range(2000)))
    assert "LGClosenessFAS" in ask("compare long")["skipped"]
    assert "LGClosenessFAS" in [row["method"] for row in ask("compare long --all")["methods"]]


def scores_of(data):
    rows = data["scores"]
    return {r["node"] if "node" in r else (r["source"], r["target"]): r["score"] for r in rows}


def pagerank(**options):
    return nx.pagerank(WEB, tol=1e-14, max_iter=1000, **options)


SCORES = {
    "web": pagerank,
    "web --weight cost": lambda: pagerank(weight="cost"),
    "web --unweighted": lambda: pagerank(weight=None),
    "web --damping 0.4": lambda: pagerank(alpha=0.4),
    "web --personalization 2 --personalization 5": lambda: pagerank(personalization={2: 1, 5: 1}),
    "web --top 2": lambda: dict(sorted(pagerank().items(), key=lambda pair: -pair[1])[:2]),
    "web --measure closeness": lambda: nx.closeness_centrality(WEB.reverse()),
    "web --measure closeness --direction in": lambda: nx.closeness_centrality(WEB),
    "web --measure closeness --length km": lambda: nx.closeness_centrality(
        WEB.reverse(), None, "km"
    ),
    "web --measure betweenness": lambda: nx.betweenness_centrality(WEB, normalized=False),
    "web --measure betweenness --normalized": lambda: nx.betweenness_centrality(WEB),
    "web --measure edge-betweenness": lambda: nx.edge_betweenness_centrality(WEB, normalized=False),
    "path --measure closeness --directed": lambda: {"a": 2 / 3, "b": 1 / 2, "c": 0},
    "ring --measure closeness --undirected": lambda: {"a": 1, "b": 1, "c": 1},
}


@pytest.mark.parametrize("flags", SCORES)
def test_centrality(ask, flags):
    assert scores_of(ask(f"centrality {flags}")) == approx(SCORES[flags](), abs=1e-9)


def test_centrality_tolerance(ask):
    rough = scores_of(ask("centrality web --tolerance 0.1"))
    assert 1e-9 < sum(abs(rough[node] - score) for node, score in pagerank().items()) <= 0.1


def test_centrality_samples_and_seed(ask):
    possible = list(oracles.estimates(WEB, "closeness", 2))
    line = "centrality web --measure closeness --samples 2 --seed"
    found = [tuple(map(scores_of(ask(f"{line} {seed}")).get, WEB)) for seed in (1, 1, 2, 3)]
    assert all(np.isclose(possible, scores).all(axis=1).any() for scores in found)
    assert found[0] == found[1] and len(set(found)) > 1


def levels_of(data):
    return [(level["removals"], level["cluster_count"]) for level in data["levels"]]


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("--weight cost", {"weight": "cost"}),
        ("--unweighted", {"weight": None}),
        ("--unweighted --ties first", {"weight": None, "ties": "first"}),
        ("--once", {"recompute": False}),
        ("--length km", {"length": "km"}),
        ("--batch 4", {"batch": 4}),
        ("--max-clusters 3", {"max_clusters": 3}),
        ("--max-removals 9", {"max_removals": 9}),
    ],
)
def test_cluster(ask, flags, options):
    found = levels_of(ask(f"cluster town {flags}"))
    assert found == oracles.levels(TOWN, **options) != oracles.levels(TOWN)


def test_cluster_samples_and_seed(ask):
    possible = [oracles.levels(TOWN, recompute=False, sources=[node]) for node in TOWN]
    found = [levels_of(ask(f"cluster town --once --samples 1 --seed {s}")) for s in (1, 1, 2, 3)]
    assert all(levels in possible for levels in found)
    assert found[0] == found[1] and len(set(map(tuple, found))) > 1


def test_cluster_levels(run):
    rows = csv.DictReader(run("cluster town --levels --to csv").out.splitlines())
    assert [(int(r["removals"]), int(r["cluster_count"])) for r in rows] == oracles.levels(TOWN)


def test_cluster_writes_the_graph_directed_or_undirected(run):
    assert "->" in run("cluster path --directed --to dot").out
    assert "->" not in run("cluster ring --undirected --to dot").out


def drawn(run, flags):
    _, *rows = csv.reader(run(f"curveball {flags}").out.splitlines())
    return [[int(cell) for cell in row[1:]] for row in rows]


@pytest.mark.parametrize("side", ["rows", "columns"])
def test_curveball_rounds_and_side(run, ask, side):
    sample = drawn(run, f"sites --rounds 1 --side {side} --seed 1")
    assert oracles.sides_that_traded_once(SITES, sample) == [side]
    trace = ask(f"curveball sites --trace --rounds 2 --side {side}")
    assert (trace["rounds"], trace["side"]) == ([0, 1, 2], side)


def test_curveball_seed_binarize_and_variant(run):
    first = drawn(run, "sites --seed 1")
    assert first == drawn(run, "counts --binarize --seed 1") != drawn(run, "sites --seed 2")
    line = "sites --seed 1 --variant SortSort-sorted-"
    assert drawn(run, line + "Permutation") != drawn(run, line + "Distribution")


def test_curveball_samples_and_test(ask):
    assert len(ask("curveball sites --samples 3")) == 3
    data = ask("curveball sites --test c_score --samples 7 --rounds 0")
    assert (data["samples"], data["mean"]) == (7, approx(oracles.c_score(SITES)))


@pytest.fixture
def handed_to(monkeypatch):
    """Who got each task. The first runs here and answers for all, so no worker starts."""
    takers, answers = [], []

    def submit(taker, function, *arguments):
        takers.append(taker)
        answers[:] = answers if len(takers) > 1 else [function(*arguments)]
        future = Future()
        future.set_result(answers[0])
        return future

    def client(address):
        executor = SimpleNamespace(submit=lambda *task: submit(address, *task))
        return nullcontext(SimpleNamespace(get_executor=lambda **_: executor))

    monkeypatch.setattr(ProcessPoolExecutor, "submit", lambda p, *t: submit(p._max_workers, *t))
    monkeypatch.setitem(sys.modules, "distributed", SimpleNamespace(Client=client))
    # Without it an experiment writes only its table.
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    return takers


@pytest.mark.parametrize(("flag", "taker"), [("--processes 3", 3), ("--dask mock", "mock")])
@pytest.mark.parametrize(
    "line", ["curveball sites --test nodf --samples 2", "experiment koenig-edges"]
)
def test_work_is_spread(run, handed_to, line, flag, taker):
    run(f"{line} {flag}")
    assert set(handed_to) == {taker}


def test_experiment_full_output_and_seed(run, handed_to):
    def column(flags, path, name):
        handed_to.clear()
        run(f"experiment koenig-edges --processes 1 {flags}")
        return {row[name] for row in csv.DictReader(Path(path).read_text().splitlines())}

    assert "3000" in column("--full --output big", "big/koenig-edges-full.csv", "nodes")
    first, again, *others = (
        column(f"--seed {seed} -o {folder}", f"{folder}/koenig-edges.csv", "cut_percent")
        for folder, seed in enumerate((1, 1, 2, 3, 4))
    )
    assert first == again and any(first != other for other in others)


def test_experiment_quiet_and_progress(run, handed_to):
    line = "experiment koenig-edges --processes 1"
    assert run(line).err and run(f"{line} --quiet").err == ""
    assert "100%" in run(f"{line} --progress").err
