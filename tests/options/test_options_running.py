"""Options that change no result, by their effect."""

import io
from inspect import isclass, signature
from pathlib import Path

import numpy as np
import pytest
from oracles import SITES, WEB

import fasref

LEAGUE = "winner,loser\nann,bo\n"
ARGUMENTS = {
    "make_minimal": (WEB, range(len(WEB.edges))),
    "power_iteration": (np.eye(2),),
    "global_curveball": (SITES,),
    "curveball": (SITES,),
    "curveball_samples": (SITES, 2),
    "null_model_test": (SITES, "c_score"),
    "mixing_trace": (SITES,),
    "read_graph": (LEAGUE,),
    "read_bipartite": (LEAGUE,),
    "read_results": (LEAGUE,),
    "untangle": (Path(__file__).parents[2] / "examples/shop",),
    "kemeny": ([list("abc"), list("bca"), list("cab")],),
}
BRIEF = {"steps": 10, "rounds": 2, "samples": 3}


def taking(option):
    members = {name: getattr(fasref, name) for name in fasref.__all__}
    functions = {name: f for name, f in members.items() if callable(f) and not isclass(f)}
    return [name for name, f in functions.items() if option in signature(f).parameters]


def call(fas, name, **options):
    function = getattr(fas, name)
    options |= {key: value for key, value in BRIEF.items() if key in signature(function).parameters}
    arguments = [io.StringIO(a) if a is LEAGUE else a for a in ARGUMENTS.get(name, (WEB,))]
    result = function(*arguments, **options)
    return list(result) if name == "curveball_samples" else result


@pytest.mark.parametrize("name", taking("threads"))
def test_threads_are_checked(fas, name):
    call(fas, name, threads=1)
    with pytest.raises(ValueError, match="threads"):
        call(fas, name, threads=0)


@pytest.mark.parametrize("name", taking("progress"))
def test_progress_is_reported_to_the_end(fas, name):
    reports = []
    call(fas, name, progress=lambda done, total: reports.append((done, total)))
    assert reports and reports[-1][0] == reports[-1][1]


def test_the_seed_of_random_surfer_repeats_its_walk(fas):
    first, again, other = (dict(fas.random_surfer(WEB, steps=200, seed=s)) for s in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize(
    ("name", "method"),
    [
        ("greedy_fas", "plot"),
        ("betweenness_clustering", "plot"),
        ("betweenness_clustering", "plot_modularity"),
        ("null_model_test", "plot"),
        ("mixing_trace", "plot"),
        ("rank", "plot"),
    ],
)
def test_a_picture_goes_on_the_given_ax(fas, name, method):
    ax = pytest.importorskip("matplotlib.figure").Figure().add_subplot()
    assert getattr(call(fas, name), method)(ax=ax) is ax
    assert ax.has_data()
