import importlib.util
import itertools
import json
import random
from pathlib import Path

import networkx as nx
import pytest

from fasref import import_graph
from fasref_fast.cli import main


@pytest.fixture
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def project(files):
        for name, text in files.items():
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_bytes(text if isinstance(text, bytes) else text.encode())

    return project


@pytest.fixture
def run(capsys):
    def run(*options):
        status = main(["imports", *options, "--json"])
        out, err = capsys.readouterr()
        return status, json.loads(out or "{}"), err

    return run


def places(records):
    return {f"{record['file']}:{record['line']}" for record in records}


def test_each_form_of_import(project):
    project(
        {
            "shop/__init__.py": "from . import cart, VERSION\nraise SystemExit",
            "shop/cart.py": "import json, shop.db.rows as r\nfrom shop import VERSION",
            "shop/json.py": "from .db import *\nfrom shop.db import rows, connect",
            "shop/db/__init__.py": b"# coding: latin-1\n'\xe9'\nfrom ..json import x",
            "shop/db/rows.py": b"\xef\xbb\xbfclass A:\r\n  if 1: from .. import cart\r\n",
            "shop/plugins/pay.py": "from ..db.rows import A\nfrom .... import nothing",
        }
    )
    graph = import_graph("shop").to_networkx()
    assert sorted((u, v, d["line"]) for u, v, d in graph.edges(data=True)) == [
        ("shop", "shop.cart", 1),
        ("shop.cart", "shop", 2),
        ("shop.cart", "shop.db.rows", 1),
        ("shop.db", "shop.json", 3),
        ("shop.db.rows", "shop.cart", 2),
        ("shop.json", "shop.db", 1),
        ("shop.json", "shop.db", 2),
        ("shop.json", "shop.db.rows", 2),
        ("shop.plugins.pay", "shop.db.rows", 1),
    ]
    assert graph["shop.db"]["shop.json"][0]["file"] == "shop/db/__init__.py"
    assert import_graph("shop/db").nodes == ("shop.db", "shop.db.rows")


@pytest.mark.parametrize("root", ["", "src/", "lib/", "packages/my-shop/src/"])
@pytest.mark.parametrize("package", ["shop", "corp.shop"])
@pytest.mark.parametrize("has_init", [True, False])
@pytest.mark.parametrize("is_inside", [True, False])
def test_layouts(project, root, package, has_init, is_inside):
    folder = root + package.replace(".", "/")
    project({f"{folder}/a.py": f"import {package}.b", f"{folder}/b.py": "from .a import x"})
    project(
        {"pyproject.toml": "", "build/lib/copy.py": "(", ".venv/x.py": "(", "env/pyvenv.cfg": ""}
    )
    project({"env/x.py": "("} | {f"{folder}/__init__.py": "" for _ in range(has_init)})
    arcs = import_graph(folder if is_inside else ".").arcs
    assert sorted(arcs) == [(f"{package}.a", f"{package}.b"), (f"{package}.b", f"{package}.a")]


def package(folder, name, a="", b=""):
    texts = {"__init__": "", "a": a.format(name), "b": b.format(name)}
    return {f"{folder}/{module}.py": text for module, text in texts.items()}


CYCLE = "import {}.b", "from {} import a"


@pytest.mark.parametrize(
    ("files", "cost"),
    [
        (package("x/app", "app", CYCLE[0]) | package("y/app", "app", *CYCLE), 1),
        (package("x/app", "app", CYCLE[0]) | package("y/app", "app", "", CYCLE[1]), 0),
        (package("p", "p", *CYCLE) | {"__init__.py": ""}, 1),
        (package("shop/shop", "shop", *CYCLE) | {"shop/__init__.py": ""}, 1),
        ({"app/__init__.py": "", "app/a.py": "import b", "app/b.py": "import a"}, 1),
        ({"p/__init__.py": "from .a import x", "p/a.py": "from . import c", "p/c.abi3.so": ""}, 0),
        ({"p/__init__.py": "from .a import x", "p/a.py": "from . import c", "p/c/d.py": ""}, 0),
        ({"p/__init__.py": "from .a import x", "p/a.py": "from . import c"}, 1),
        ({"app.py": "import redis", "examples/redis/__init__.py": "import app"}, 0),
        ({"app.py": "import sys", "sys.py": "import app"}, 0),
        (package("build", "build", *CYCLE) | {"pyproject.toml": ""}, 1),
    ],
)
def test_names_that_mislead(project, run, files, cost):
    project(files)
    assert run()[1]["cost"] == cost


def test_scripts_import_their_neighbours(project):
    project(
        {"one/a.py": "import b", "one/b.py": "import a", "two/a.py": "import b", "two/b.py": ""}
    )
    graph = import_graph(".")
    assert (graph.node_count, graph.arc_count) == (4, 3)
    assert len(list(nx.simple_cycles(graph.to_networkx()))) == 1


@pytest.mark.parametrize(
    ("source", "needs"),
    [
        ("if TYPE_CHECKING:\n import b", {"type_checking"}),
        ("if t.TYPE_CHECKING and x:\n import b", {"type_checking"}),
        ("from typing import TYPE_CHECKING as T\nif T:\n import b", {"type_checking"}),
        ("if not TYPE_CHECKING: pass\nelse: import b", {"type_checking"}),
        ("if TYPE_CHECKING: pass\nelse: import b", set()),
        ("if TYPE_CHECKING or x:\n import b", set()),
        ("class A:\n async def f():\n  with x: import b", {"functions"}),
        ("if __name__ == '__main__':\n import b", {"functions"}),
        ("if __name__ != '__main__':\n import b", set()),
        ("match x:\n case 1: import b", set()),
        ("try: pass\nexcept* E: import b", set()),
        ("def f():\n if TYPE_CHECKING: import b", {"type_checking", "functions"}),
    ],
)
def test_what_runs_at_import_time(project, source, needs):
    project({"a.py": source, "b.py": ""})
    for flags in set(), {"type_checking"}, {"functions"}, {"type_checking", "functions"}:
        assert import_graph(".", **dict.fromkeys(flags, True)).arc_count == (flags >= needs)


def test_the_fewest_statements_against_brute_force(project, run):
    for seed in range(25):
        rng = random.Random(seed)
        lines = [
            (u, rng.sample(sorted({*"abcde"} - {u}), rng.choice([1, 1, 3]))) for u in "aabbcdde"
        ]
        project(
            {
                f"{m}.py": "".join(f"import {', '.join(vs)}\n" for u, vs in lines if u == m)
                for m in "abcde"
            }
        )

        def is_acyclic(kept):
            return nx.is_directed_acyclic_graph(nx.DiGraph([(u, v) for u, vs in kept for v in vs]))

        most = max(k for k in range(9) if any(map(is_acyclic, itertools.combinations(lines, k))))
        found = run()[1]
        assert found["cost"] == len(places(found["imports"])) == 8 - most and found["optimal"]
        for record in found["imports"]:
            assert record["cycle"][:2] == [record["module"], record["imported"]]


def test_a_file_that_does_not_parse_is_named_and_fails_a_check(project, run):
    project({"a.py": "import b", "b.py": "\n\nprint 'x'", "c.py": b"\xff\0"})
    status, found, err = run("--check")
    assert (status, [*found["broken"]]) == (
        1,
        ["b.py", "c.py"],
    ) and "b.py does not parse: line 3" in err
    assert run("--check", "--exclude", "[bc]")[0] == run()[0] == 0
    with pytest.warns(UserWarning, match="does not parse"):
        import_graph(".")


LAYERED = {
    "app/__init__.py": "",
    "app/web/views.py": "from app.core import a\nfrom app.core import b",
    "app/core/a.py": "from . import b",
    "app/core/b.py": "from app.web import urls",
    "app/web/urls.py": "",
    "app/tests/test_a.py": "import app.core.a",
}


def test_depth_exclude_and_keep(project, run):
    project(LAYERED)
    assert run("app")[1]["cost"] == 0
    found = run("app", "--depth", "2", "--exclude", "tests")[1]
    assert places(found["imports"]) == {"app/core/b.py:1"}
    assert found["layers"] == [["app.web"], ["app", "app.core"]]
    assert run("app", "--depth", "2", "--keep", "app.core.* -> *.urls")[1]["cost"] == 2
    assert run("app", "--depth", "1", "--keep", "app.core")[1]["cost"] == 2
    project({"setup.py": "import app"})
    assert run("--depth", "1")[1]["cost"] == 1 and run("app", "--exclude", "app")[0] == 2
    assert run("app", "--depth", "2", "--exclude", "app/core/b.py")[1]["cost"] == 0
    assert "form the cycle" in run("app", "--depth", "2", "--keep", "app")[2]
    err = run("app", "--keep", "nope", "--exclude", "neither")[2]
    assert "keeps nothing" in err and "excludes nothing" in err


def test_settings_come_from_pyproject(project, run):
    project(LAYERED | {"pyproject.toml": '[tool.fasref]\nfolder = "app"\ndepth = 2', "x.py": "("})
    assert run("--check")[0] == 1 and run("--check", "--depth", "3")[0] == 0
    assert run("app", "--check", "--no-config")[0] == 0
    for wrong in "dept = 2", "depth = true", "exclude = 'a'", "depth =":
        project({"pyproject.toml": f"[tool.fasref]\n{wrong}"})
        status, _, err = run()
        assert status == 2 and "pyproject.toml" in err


RING = {
    "a.py": "import b\n",
    "b.py": "import c\n",
    "c.py": "import a\n",
    "d.py": "import e\n",
    "e.py": "",
}


@pytest.mark.parametrize(
    ("change", "worse"),
    [
        ({"a.py": "\n\n\nimport b", "c.py": "# moved\nimport a"}, set()),
        ({"a.py": "import c\nimport b"}, set()),
        ({"f.py": "import a, d"}, set()),
        ({"c.py": ""}, set()),
        ({"e.py": "\nimport d"}, {"e.py:2"}),
        ({"e.py": "import d", "c.py": ""}, {"e.py:1"}),
        ({"e.py": "import d\nfrom d import x"}, {"e.py:1", "e.py:2"}),
        ({"b.py": "import c\nimport a", "c.py": "import a\nimport b"}, {"c.py:2"}),
    ],
)
def test_a_baseline_fails_only_on_what_is_worse(project, run, change, worse):
    project(RING)
    assert run("--baseline", "accepted.json", "--write-baseline")[0] == 0
    project(change)
    status, found, _ = run("--check", "--baseline", "accepted.json")
    assert status == bool(worse) and len(places(found["worse"])) == len(worse)
    assert places(found["worse"]) <= worse | {"b.py:2"}


def test_an_import_may_move_within_its_group(project, run):
    project(LAYERED)
    options = "app", "--depth", "2", "--baseline", "accepted.json"
    run(*options, "--write-baseline")
    project({"app/core/b.py": "", "app/core/c.py": "from app.web import views"})
    assert run(*options, "--check")[0] == 0


def test_the_baselines_format(project, run):
    stored = {"format": "fasref imports baseline", "version": 1, "depth": None}
    stored |= {"type_checking": False, "functions": False}
    stored["imports"] = {"a": ["b"], "b": ["c"], "c": ["a"], "d": ["e"]}
    project(
        RING | {"one.json": json.dumps(stored), "two.json": json.dumps(stored | {"version": 3})}
    )
    assert run("--check", "--baseline", "one.json")[0] == 0
    assert "later fasref" in run("--check", "--baseline", "two.json")[2]
    assert "functions = False" in run("--check", "--baseline", "one.json", "--functions")[2]
    assert "no baseline" in run("--check", "--baseline", "a.py")[2]


def test_many_files_give_the_same_on_two_processes(project, run):
    project({f"m{n}.py": f"import m{(n + 1) % 330}" for n in range(330)})
    assert run("--threads", "2")[1] == run("--threads", "1")[1]


@pytest.mark.peers
@pytest.mark.parametrize("package", ["django", "sympy", "pandas"])
def test_the_graph_is_grimps(package):
    import grimp

    theirs = grimp.build_graph(package, cache_dir=None)
    folder = importlib.util.find_spec(package).submodule_search_locations[0]
    ours = import_graph(folder, type_checking=True, functions=True)
    # grimp passes over folders that no import can name, and keeps a module's imports of itself.
    assert {arc for arc in ours.arcs if arc[0] in theirs.modules} == {
        (module, imported)
        for module in theirs.modules
        for imported in theirs.find_modules_directly_imported_by(module) - {module}
    }
