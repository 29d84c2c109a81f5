"""The options of rankings, graph models, pair tests and files, against values known beforehand."""

import io

import networkx as nx
import numpy as np
import openpyxl
import pytest
from oracles import HARD, SITES, TANGLE, c_score, optimum
from scipy import stats
from statsmodels.stats.multitest import multipletests

RING = [("a", "b"), ("b", "c"), ("c", "a")]
CLOSE = [("a", "b")] * 6 + [("b", "a")] * 5
FUNCTIONS = ["rank", "kemeny"]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_bootstrap_and_seed(fas, name):
    """A pair is a result, and also a ballot of two."""
    function = getattr(fas, name)
    assert function(CLOSE).intervals is None
    assert function(CLOSE, bootstrap=30).intervals == {"a": (1, 2), "b": (1, 2)}
    found = [function(CLOSE, bootstrap=1, seed=seed).intervals["a"] for seed in (0, *range(9))]
    assert found[0] == found[1] and len(set(found)) > 1


def test_the_bootstrap_gives_items_that_nothing_parts_the_same_interval(fas):
    intervals = fas.kemeny([[{"a", "b"}, "z"]] * 3, bootstrap=30).intervals
    assert intervals == {"a": (1, 2), "b": (1, 2), "z": (3, 3)}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_time_limit(fas, name):
    results = list(TANGLE.edges)
    hurried, usual = getattr(fas, name)(results, time_limit=0), getattr(fas, name)(results)
    assert not hurried.optimal and hurried.lower_bound < usual.cost == optimum(TANGLE)


def test_kemeny_counts(fas):
    assert fas.kemeny([["a", "b"], ["b", "a"]], counts=[2, 3]).cost == 2


def test_an_unproven_result_keeps_its_bound(fas):
    result = fas.feedback_arc_set(HARD, effort=0)
    two_cycles = sum(HARD.has_edge(v, u) for u, v in HARD.edges) // 2
    assert 0 < two_cycles <= result.lower_bound < result.cost


@pytest.mark.parametrize("name", ["feedback_arc_set", "exact_fas"])
def test_ignore_loops(fas, name):
    function, arcs = getattr(fas, name), [*RING, ("a", "a")]
    assert (function(arcs).cost, function(arcs, ignore_loops=True).cost) == (2, 1)


def test_to_html_writes_to_the_path(fas, tmp_path):
    page = fas.feedback_arc_set(RING).to_html(path := tmp_path / "cut.html")
    assert path.read_text(encoding="utf-8") == page


def graph_sample(fas, name, matrix, **options):
    options |= {"model": "graph", "seed": 1}
    if name == "curveball_samples":
        return next(fas.curveball_samples(matrix, 1, **options))
    if name == "null_model_test":
        return fas.null_model_test(matrix, np.array, samples=1, **options).mean
    return fas.global_curveball(matrix, **options)


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("name", ["global_curveball", "curveball_samples", "null_model_test"])
def test_model_and_directed(fas, name, directed):
    matrix = nx.to_numpy_array(nx.circulant_graph(12, [1, 2]), dtype=int)
    sample = graph_sample(fas, name, matrix, directed=directed)
    assert not sample.diagonal().any() and (sample.sum(axis=0) == 4).all()
    assert (sample == sample.T).all() != directed


def test_mixing_trace_takes_model_and_directed(fas):
    """A triangle can turn around, unless its edges have no direction."""
    traces = (
        fas.mixing_trace(RING, rounds=20, model="graph", directed=directed, seed=1)
        for directed in (True, False)
    )
    assert [set(trace.overall) for trace in traces] == [{0, 1}, {1}]


def test_axis(fas):
    for axis, matrix in ("rows", SITES), ("columns", SITES.T):
        test = fas.null_model_test(SITES, "c_score", samples=1, axis=axis)
        assert test.observed == pytest.approx(c_score(matrix))


def test_p_adjusted_takes_method_and_alternative(fas):
    matrix = np.vstack([SITES[:3], SITES[0], 1 - SITES[1]])
    test, pairs = (
        fas.null_model_test(matrix, "cooccurrence", samples=200, seed=1),
        np.triu_indices(5, 1),
    )
    assert test.p_adjusted(alternative="less")[pairs] == pytest.approx(
        stats.false_discovery_control(test.p_less[pairs])
    )
    assert test.p_adjusted(method="holm")[pairs] == pytest.approx(
        multipletests(test.p_greater[pairs], method="holm")[1]
    )


@pytest.mark.parametrize(("name", "links"), [("read_graph", "arcs"), ("read_bipartite", "edges")])
def test_sheet(fas, tmp_path, name, links):
    book = openpyxl.Workbook()
    for sheet, row in (book.active, ["a", "b"]), (book.create_sheet("other"), ["c", "d"]):
        sheet.append(["source", "target"])
        sheet.append(row)
    book.save(path := tmp_path / "book.xlsx")
    assert list(getattr(getattr(fas, name)(path, sheet="other"), links)) == [("c", "d")]


def test_read_bipartite_takes_weight(fas):
    text = io.StringIO("source,target,may,june\na,x,1,0\nb,y,0,1\n")
    assert list(fas.read_bipartite(text, weight="june").edges) == [("b", "y")]


def test_write_graph_sets_the_guard_against_formulas(fas, tmp_path):
    fas.write_graph([("=a", "b")], path := tmp_path / "graph.csv")
    assert "'=a" in path.read_text(encoding="utf-8")
