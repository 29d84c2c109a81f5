import io

import matplotlib
import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest
from matplotlib.colors import to_hex

import fasref_fast as fas
from fasref.plots._style import MARKED

matplotlib.use("agg")


def rendered(ax):
    ax.figure.savefig(io.BytesIO(), format="png", dpi=30)
    plt.close(ax.figure)
    return ax


def test_layers_show_every_name_and_mark_the_cut():
    arcs = [("$a_$", "b"), ("b", "c"), ("c", "$a_$"), ("c", "c"), ("$a_$", "c"), ("c", "d")]
    result = fas.feedback_arc_set(arcs)
    ax = rendered(result.plot())
    height = {text.get_text(): text.get_position()[1] for text in ax.texts}
    assert all(height[u] > height[v] for u, v in arcs if (u, v) not in result.arcs)
    marked = [patch for patch in ax.patches if to_hex(patch.get_edgecolor()) == MARKED]
    assert len(marked) == 2 * len(result)  # a line and a tip


def test_each_tangle_is_drawn_by_itself_with_its_names():
    rings = [(f"{ring}{n}", f"{ring}{(n + 1) % 4}") for ring in "ab" for n in range(4)]
    ax = rendered(fas.feedback_arc_set([*rings, *((n, "a0") for n in range(300))]).plot())
    names = {text.get_text() for text in ax.texts}
    assert names == {tail for tail, _ in rings} | {"4 nodes, 1 arc cut"}


def test_a_large_graph_has_its_cut_below_the_diagonal():
    result = fas.greedy_fas(fas.generators.random_digraph(200, 1900, seed=1))
    image = rendered(result.plot()).images[0].get_array()
    rows, columns = np.nonzero(image[..., 0] > image[..., 2])
    assert len(rows) == len(result)
    assert (rows > columns).all()


@pytest.mark.parametrize(
    "graph", [nx.karate_club_graph(), nx.path_graph(450), nx.empty_graph(2), nx.Graph()]
)
def test_clusters_and_their_curve(graph):
    result = fas.betweenness_clustering(graph, recompute=False)
    assert f"{result.modularity:.4f}" in rendered(result.plot()).get_title()
    assert max(rendered(result.plot_modularity()).lines[0].get_ydata()) == pytest.approx(
        result.modularity
    )


@pytest.mark.parametrize(
    "matrix", [np.tri(6, dtype=int), np.tri(6, dtype=int) ^ np.eye(6, dtype=int)[::-1]]
)
def test_null_models_and_mixing(matrix):
    result = fas.null_model_test(matrix, "c_score", samples=50, seed=1)
    ax = rendered(result.plot())
    assert sum(bar.get_height() for bar in ax.patches) == 50
    assert ax.lines[0].get_xdata()[0] == result.observed
    assert rendered(fas.null_model_test(matrix, "cooccurrence", samples=9).plot()).images
    assert rendered(fas.mixing_trace(matrix).plot()).lines[0].get_ydata()[0] == 1


def test_an_undefined_statistic_is_said_to_be_and_draws():
    with pytest.warns(UserWarning, match="undefined"):
        result = fas.null_model_test(nx.cycle_graph(5), "assortativity", model="graph", samples=9)
    assert "nan" in rendered(result.plot()).get_title()


@pytest.mark.parametrize("arcs", [[], [(1, 1)]])
def test_the_smallest_graphs_draw(arcs):
    assert f"Cut {len(arcs)} of" in rendered(fas.feedback_arc_set(arcs).plot()).get_title()


def test_notebooks_get_short_escaped_tables():
    arcs = [(f"<{n}>", f"<{n}>") for n in range(500)]
    for result in (
        fas.feedback_arc_set(arcs),
        fas.pagerank(arcs),
        fas.betweenness_clustering(arcs),
    ):
        html = result._repr_html_()
        assert "&lt;0&gt;" in html
        assert "490 more" in html
        assert len(repr(result)) < 300
