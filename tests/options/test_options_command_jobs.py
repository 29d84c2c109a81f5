"""The flags of `rank` and `imports`, and those for workbooks, graph models and pair tests."""

import json
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from oracles import HARD, SITES, TANGLE, as_csv, c_score

from fasref.solver._component import Component

RING = {"p/a.py": "import p.b", "p/b.py": "import p.c", "p/c.py": "import p.a"}
GAMES = {"games": "winner,loser\n" + "a,b\n" * 6 + "b,a\n" * 5}
JOBS = {"imports p": (RING, "statement"), "rank games": (GAMES, "rank")}


@pytest.fixture
def run(command_line):
    return command_line


@pytest.fixture
def ask(run):
    return lambda line, files=(): json.loads(run(f"{line} --json", files).out)


def package_of(graph):
    return {f"p/m{u}.py": "".join(f"import p.m{v}\n" for v in graph[u]) for u in graph}


@pytest.mark.parametrize("line", JOBS)
def test_output_to_and_json(run, ask, line):
    files, heading = JOBS[line]
    assert ask(line, files)["optimal"]
    assert run(f"{line} --to csv").out.startswith(f"{heading},")
    assert run(f"{line} --to tsv").out.startswith(f"{heading}\t")
    assert run(f"{line} --output result.csv").out == ""
    assert Path("result.csv").read_text().startswith(f"{heading},")


@pytest.mark.parametrize("line", JOBS)
def test_quiet_progress_threads_and_plot(run, monkeypatch, line):
    assert "100%" not in run(line, JOBS[line][0]).err != ""
    assert run(f"{line} --quiet").err == ""
    assert "100%" in run(f"{line} --progress").err
    assert "threads" in run(f"{line} --threads {2**40}", status=2).err
    figure = pytest.importorskip("matplotlib.figure").Figure
    monkeypatch.setattr(figure, "savefig", lambda _, to, format, **__: to.write(format.encode()))
    run(f"{line} --plot picture.svg")
    assert Path("picture.svg").read_text() == "svg"


@pytest.mark.parametrize("line", ["imports p", "fas ring"])
def test_report(run, line):
    run(f"{line} --report page.html", RING | {"ring": "p.a p.b\np.b p.a\n"})
    assert "p.b" in Path("page.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("flag", "files", "costs"),
    [
        ("--exclude p.c", {}, (1, 0)),
        ("--depth 2", {"p/c.py": "import p.q.x", "p/q/x.py": "", "p/q/y.py": "import p.a"}, (0, 1)),
        ("--type-checking", {"p/c.py": "if TYPE_CHECKING:\n import p.a"}, (0, 1)),
        ("--functions", {"p/c.py": "def f():\n import p.a"}, (0, 1)),
        ("--no-config", {"pyproject.toml": '[tool.fasref]\nexclude = ["p.c"]'}, (0, 1)),
        (
            "--no-type-checking",
            {
                "p/c.py": "if TYPE_CHECKING:\n import p.a",
                "pyproject.toml": "[tool.fasref]\ntype-checking = true",
            },
            (1, 0),
        ),
        (
            "--no-functions",
            {
                "p/c.py": "def f():\n import p.a",
                "pyproject.toml": "[tool.fasref]\nfunctions = true",
            },
            (1, 0),
        ),
    ],
)
def test_what_imports_counts(ask, flag, files, costs):
    assert (ask("imports p", RING | files)["cost"], ask(f"imports p {flag}")["cost"]) == costs


def test_imports_keep(ask):
    assert ask("imports p --keep p.a --keep p.c", RING)["arcs"] == [["p.b", "p.c"]]
    assert ask("imports p --keep p.b --keep p.c")["arcs"] == [["p.a", "p.b"]]


def test_imports_check_baseline_and_write_baseline(run):
    run("imports p --check", RING, status=1)
    run("imports p --baseline known.json --write-baseline")
    run("imports p --check --baseline known.json")


@pytest.mark.parametrize("new", RING)
def test_imports_blames_what_the_baseline_lacks(run, new):
    run("imports p --baseline known.json --write-baseline", RING | {new: ""})
    found = json.loads(run("imports p --check --baseline known.json --json", RING, status=1).out)
    assert [row["file"] for row in found["worse"]] == [new]


def test_imports_time_limit_exact_and_seed(ask, monkeypatch):
    assert not ask("imports p --time-limit 0", package_of(TANGLE))["optimal"]
    # Where the default's pass does nothing, only --exact leads to a proof.
    improve = Component.improve
    with monkeypatch.context() as patch:
        patch.setattr(Component, "improve", lambda *a: improve(*a) if a[2:] else None)
        patch.setattr("fasref.solver._solve._MAX_SMALL_NODES", 0)
        assert ask("imports p --exact")["optimal"] and not ask("imports p")["optimal"]
    monkeypatch.setattr("fasref.solver._solve.default_steps", lambda _: 1e5)
    cuts = [tuple(ask(f"imports p --seed {s}", package_of(HARD))["arc_ids"]) for s in (1, 1, 2, 3)]
    assert cuts[0] == cuts[1] and len(set(cuts)) > 1


@pytest.mark.parametrize(
    ("flags", "text", "order"),
    [
        ("--format ranks", "a,b,c\n2,1,3\n2,1,3\n", "bac"),
        ("--format ratings", "a,b,c\n2,1,3\n2,1,3\n", "cab"),
        ("--columns loser,winner --winner first", "winner,loser\na,b\n", "ba"),
        ("--scores x,y", "home,away,home_score,away_score,x,y\na,b,1,0,0,1\n", "ba"),
        ("--lower-wins", "home,away,home_score,away_score\na,b,1,0\n", "ba"),
        ("--winner second", "home,away\na,b\n", "ba"),
        ("--winner who --first-won up", "home,away,who\na,b,down\nb,a,up\n", "ba"),
        ("--weight times", "winner,loser,count,times\na,b,5,1\nb,a,1,2\n", "ba"),
        ("--unweighted", "winner,loser,count\na,b,5\nb,a,1\nb,a,1\n", "ba"),
        ("--encoding cp1251", "winner,loser\nя,b\n".encode("cp1251"), "яb"),
        ("--header --winner first", "p,q\nb,a\n", "ba"),
        ("--no-header --winner first", "winner,loser\nloser,a\n", ["winner", "loser", "a"]),
        ("--delimiter ! --no-header --winner first", "b,1!a,1\n", ["b,1", "a,1"]),
    ],
)
def test_how_rank_reads(ask, flags, text, order):
    assert ask(f"rank file {flags}", {"file": text})["order"] == list(order)


def test_rank_upsets_bootstrap_and_seed(run, ask):
    assert run("rank games --upsets --to csv", GAMES).out.splitlines()[1].startswith("b,a,5,")
    first = ask("rank games --bootstrap 30")["ranking"][0]
    assert (first["best"], first["worst"]) == (1, 2)
    found = [run(f"rank games --bootstrap 1 --seed {seed}").out for seed in (0, *range(9))]
    assert found[0] == found[1] and len(set(found)) > 1


def test_rank_time_limit(ask):
    files = {"games": "winner,loser\n" + "".join(f"t{u},t{v}\n" for u, v in TANGLE.edges)}
    assert ask("rank games", files)["optimal"] and not ask("rank games --time-limit 0")["optimal"]


@pytest.mark.parametrize(
    "command", ["fas", "rank", "centrality", "cluster", "curveball", "compare"]
)
def test_sheet(run, command):
    book = openpyxl.Workbook()
    for sheet, name in (book.active, "ann"), (book.create_sheet("other"), "zed"):
        sheet.append(["winner", "loser"])
        sheet.append([name, "bob"])
    book["other"].append(["zed", "cat"])
    book.save("book.xlsx")
    out, err = run(f"{command} book.xlsx --sheet other --json")
    assert "3 nodes" in err if command == "compare" else "zed" in out and "ann" not in out


def test_fas_ignore_loops(ask):
    files = {"loop": "a a\na b\n"}
    assert (ask("fas loop", files)["cost"], ask("fas loop --ignore-loops")["cost"]) == (1, 0)


@pytest.mark.parametrize(
    ("flags", "text", "reciprocity"),
    [
        ("", "a b\nb a\nb c\nc d\n", 0.5),
        ("--directed", "graph { a -- b -- c }", 0),
        ("--weight w", "source,target,w\na,b,1\nb,a,0\n", 0),
        ("--unweighted", "source,target,weight\na,b,1\nb,a,0\n", 1),
    ],
)
def test_curveball_model_directed_weight_and_unweighted(ask, flags, text, reciprocity):
    line = f"curveball file --model graph --test reciprocity --samples 2 {flags}"
    assert ask(line, {"file": text})["observed"] == reciprocity


def test_curveball_model_and_undirected(run):
    line = "curveball file --model graph --to dot"
    assert "->" in run(line, {"file": "a b\nb c\n"}).out
    assert "--" in run(f"{line} --undirected").out


def test_curveball_axis_adjust_and_alternative(ask):
    files = {
        "sites": as_csv(SITES),
        "twins": as_csv(np.vstack([SITES[:2], SITES[0], 1 - SITES[1]])),
    }
    found = ask("curveball sites --test c_score --samples 2 --axis columns", files)
    assert found["observed"] == pytest.approx(c_score(SITES.T))
    firsts = (
        ask(f"curveball twins --adjust fdr --alternative {tail} --seed 1")["pairs"][0]
        for tail in ("greater", "less")
    )
    assert [pair["observed"] for pair in firsts] == [SITES[0].sum(), 0]


@pytest.mark.parametrize("plain", RING)
def test_imports_cut_weights_prefer_the_statement_that_names_one_module(ask, plain):
    files = {name: text + ", p.leaf" * (name != plain) for name, text in RING.items()}
    found = ask("imports p", files | {"p/leaf.py": ""})
    assert [row["file"] for row in found["imports"]] == [plain]
