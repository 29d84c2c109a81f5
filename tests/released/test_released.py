"""What users stored with a release opens whole, and every name of that release still works.

Each folder here was written by the release that it is named after, and never changes.
Its `contents.json` holds what that release itself read back.
"""

import json
import pickle
import shutil
from pathlib import Path

import numpy as np
import pytest
from surface import flags, surface

import fasref
from fasref_fast.cli import main

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/contents.json"))
MEMBERS = {
    "Graph": "nodes arcs weights directed",
    "Bipartite": "rows columns edges shape",
    "FeedbackArcSet": "arcs arc_ids order cost lower_bound optimal",
    "Clustering": "clusters modularity levels",
    "Level": "clusters membership cluster_count modularity removals",
    "NullModelResult": "observed mean std z_score p_greater p_less samples rounds null",
    "MixingTrace": "rounds overall largest_row largest_column side sample_rounds",
    "TheoremReport": "holds max_difference",
    "Ranking": "order cost lower_bound optimal upsets intervals groups few_results",
}


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    return request.param


def expected_in(release):
    return json.loads((release / "contents.json").read_text(encoding="utf-8"))


def contents(value):
    """The value as plain lists and text, read through public names alone."""
    for kind, members in MEMBERS.items():
        if isinstance(value, getattr(fasref, kind)):
            found = {name: contents(getattr(value, name)) for name in members.split()}
            if kind == "FeedbackArcSet":
                found["cycle lengths"] = [len(value.cycle(arc)) for arc in value.arc_ids]
                found["arcs left"] = contents(value.to_dag().number_of_edges())
            return found
    if isinstance(value, fasref.Untangling):
        cures = [[statement.module, statement.cure] for statement in value.statements]
        crashing = [crash.module for crash in value.crashes]
        return contents([cures, crashing, value.cost, value.optimal, value.diff()])
    if isinstance(value, np.ndarray | np.generic):
        return contents(value.tolist())
    if isinstance(value, set | frozenset):
        return sorted(map(contents, value))
    if hasattr(value, "items"):
        return [contents(item) for item in value.items()]
    if isinstance(value, str | bool | None):
        return value
    return f"{value:.12g}" if isinstance(value, int | float) else [contents(v) for v in value]


def test_pickles_open_whole_and_can_be_stored_again(release, fas):
    stored = pickle.loads((release / f"{fas.__name__}.pickle").read_bytes())
    prefix = f"{fas.__name__} "
    expected = {
        name.removeprefix(prefix): value
        for name, value in expected_in(release).items()
        if name.startswith(prefix)
    }
    assert len(expected) >= 13
    for objects in stored, pickle.loads(pickle.dumps(stored)):
        assert {name: contents(value) for name, value in objects.items()} == expected


def test_stored_inputs_still_go_into_functions(release, fas):
    stored = pickle.loads((release / f"{fas.__name__}.pickle").read_bytes())
    assert fas.exact_fas(stored["graph"]).cost == 3
    sample = fas.global_curveball(stored["bipartite"], seed=1)
    assert (sample.rows, sample.to_numpy().sum(axis=1).tolist()) == (tuple("ABCD"), [2, 2, 1, 2])


@pytest.mark.parametrize("suffix", ["csv", "tsv", "dot", "graphml", "json"])
def test_written_graphs_read_the_same(release, fas, suffix):
    name = f"graph.{suffix}"
    assert contents(fas.read_graph(release / name)) == expected_in(release)[name]


def test_a_stored_cut_is_an_initial_order(release, capsys):
    graph, cut = str(release / "graph.csv"), str(release / "cut.json")
    assert main(["fas", graph, "--initial-order", cut, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["cost"] == expected_in(release)["cut.json"]


def test_an_experiment_keeps_its_runs_and_repeats_none(release, tmp_path):
    (journal,) = release.glob("*.runs.jsonl")
    shutil.copyfile(journal, tmp_path / journal.name)
    assert main(["experiment", journal.name.split(".")[0], "-o", str(tmp_path)]) == 0
    assert (tmp_path / journal.name).read_text() == journal.read_text()


def test_runs_that_lack_a_method_are_kept_and_made_again(release, tmp_path):
    stored = (release / "koenig-damping.runs.jsonl").read_text()
    (tmp_path / "koenig-edges.runs.jsonl").write_text(stored)
    assert main(["experiment", "koenig-edges", "-o", str(tmp_path)]) == 0
    assert (tmp_path / "koenig-edges.runs.jsonl").read_text().startswith(stored)
    assert "SCCEdgePRItFAS" in (tmp_path / "koenig-edges.csv").read_text()


@pytest.mark.parametrize(
    "baseline", sorted(Path(__file__).parent.glob("*/imports.json")), ids=lambda p: p.parent.name
)
def test_a_baseline_accepts_its_cycle_and_no_new_one(baseline, command_line):
    files = {"baseline.json": baseline.read_text(), "shop/__init__.py": "", "shop/c.py": ""}
    files |= {"shop/a.py": "from . import b\n", "shop/b.py": "from . import a, c\n"}
    check = "imports shop --baseline baseline.json --check"
    command_line(check, files, status=0)
    command_line(check, {"shop/c.py": "from . import d", "shop/d.py": "from . import c"}, status=1)


def test_every_released_name_is_still_there(release, fas):
    released = set((release / "public_api.txt").read_text().splitlines())
    assert not released - {*surface(fas), *flags()}
