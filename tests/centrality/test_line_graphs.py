import pytest
from helpers import KOENIG, multigraphs
from hypothesis import given


def test_koenig_table_3_1(fas):
    for iterations, expected in (1, [0, 0.1, 0.4, 0.3, 0.2]), (2, [0, 0, 0.35, 0.25, 0.4]):
        scores = fas.simplified_pagerank(KOENIG, iterations=iterations)
        assert [scores[node] for node in "abcde"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("arcs", "best", "expected"),
    [
        ("cd dc", "cd", [0.5, 0.5]),
        ("cd dc bc db", "cd", [0.375, 0.218, 0.218, 0.187]),
        ("cd dc bc db ab da", "cd", [0.351, 0.240, 0.111, 0.098, 0.098, 0.098]),
        ("ab bc cd dc db da cb", "bc", [0.349, 0.190, 0.190, 0.068, 0.068, 0.068, 0.063]),
    ],
)
def test_geladaris_figure_2(fas, arcs, best, expected):
    graph = [tuple(arc) for arc in arcs.split()]
    for scores in fas.edge_pagerank(graph), fas.simplified_pagerank(fas.line_graph(graph)):
        assert sorted(scores.values(), reverse=True) == pytest.approx(expected, abs=1e-3)
        assert scores.top(1)[0][0] == tuple(best)


@given(arcs=multigraphs())
def test_line_graph_joins_consecutive_arcs(fas, arcs):
    lines = fas.line_graph(arcs)
    place = {node: number for number, node in enumerate(lines.nodes)}
    assert [(place[first], place[second]) for first, second in lines.arcs] == [
        (i, j) for i, first in enumerate(arcs) for j, then in enumerate(arcs) if first[1] == then[0]
    ]


@given(arcs=multigraphs())
def test_theorem_4_1(fas, arcs):
    report = fas.check_theorem_4_1(arcs, iterations=6)
    assert report.holds
    assert report.max_difference <= (0 if fas.__name__ == "fasref" else 1e-15)


def test_theorem_4_1_reports_a_broken_edge_pagerank(fas, monkeypatch):
    if fas.__name__ == "fasref":
        from fasref.textbook import koenig as home

        name, sound = "edge_pagerank", home.edge_pagerank

        def broken(*arguments):
            return (scores | {4: scores[4] / 2} for scores in sound(*arguments))
    else:
        from fasref_fast.centrality import _theorem as home

        name, sound = "scores_after_each_iteration", home.scores_after_each_iteration

        def broken(*arguments):
            return (scores / [1, 1, 1, 1, 2, 1, 1] for scores in sound(*arguments))

    monkeypatch.setattr(home, name, broken)
    report = fas.check_theorem_4_1(KOENIG)
    assert (report.holds, report.arc, report.iteration) == (False, ("c", "e"), 1)
    assert report.max_difference > 0.1


def test_the_fast_check_takes_each_iteration_once(monkeypatch):
    from fasref_fast import check_theorem_4_1
    from fasref_fast.centrality import _theorem

    counts, sound = [], _theorem.node_scores

    def counted(graph, iteration, *rest):
        counts.append(iteration.count)
        return sound(graph, iteration, *rest)

    monkeypatch.setattr(_theorem, "node_scores", counted)
    assert check_theorem_4_1(KOENIG, iterations=200).holds
    assert sum(counts) == 200
