"""Draw the README's picture, and the textbook's steps for the tutorial. `make docs` runs this."""

from collections.abc import Collection, Mapping, Sequence
from itertools import islice
from pathlib import Path
from typing import Any

import matplotlib as mpl
import networkx as nx
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fasref import Graph, feedback_arc_set, import_graph
from fasref.textbook import Stream, geladaris, hagemann, karch_kersting, koenig, lecture

GRAPH = Graph([tuple(arc) for arc in ["ab", "bc", "ca", "cd", "de", "eb", "ec"]])
PLACES = {"a": (0, 0), "b": (1, 1), "c": (1.4, -0.4), "d": (2.9, -0.4), "e": (2.6, 1)}
FRIENDS = Graph(
    [tuple(edge) for edge in ["ab", "bc", "ca", "cd", "de", "ef", "fd"]], directed=False
)
SEATS = {"a": (0, 1), "b": (0, -1), "c": (1, 0), "d": (2, 0), "e": (3, 1), "f": (3, -1)}
VISITS = {"bee": [1, 2, 3], "fly": [3, 4, 5, 6]}
PLAIN, MARKED, GREY = "#dce7f5", "#f6b08e", "#666666"

Places = Mapping[Any, tuple[float, float]]


def draw(
    ax: Axes,
    graph: Graph,
    places: Places,
    title: str,
    marked: Collection[Any] = (),
    labels: Mapping[Any, Any] | None = None,
    names: Mapping[Any, str] | None = None,
    bend: float = 0.0,
) -> None:
    """`marked` holds nodes or arc ids, `labels` has a text for arcs and `names` one for nodes."""
    peer, size = graph.to_networkx(), 700 if names else 330
    colours = [MARKED if node in marked else PLAIN for node in graph.nodes]
    nx.draw_networkx_nodes(peer, places, node_color=colours, node_size=size, ax=ax)
    nx.draw_networkx_labels(peer, places, names, font_size=9, ax=ax)
    inks = ["#d1410c" if arc in marked else GREY for arc in graph.arc_ids]
    style = {"connectionstyle": f"arc3,rad={bend}", "node_size": size} if graph.directed else {}
    nx.draw_networkx_edges(peer, places, list(graph.arcs), edge_color=inks, ax=ax, **style)
    texts = {(graph.tail(arc), graph.head(arc)): text for arc, text in (labels or {}).items()}
    nx.draw_networkx_edge_labels(peer, places, texts, font_size=8, rotate=False, ax=ax)
    ax.set_title(title, size=10)
    ax.set_axis_off()
    ax.margins(0.15)


def panels(count: int, width: float = 2.1, height: float = 1.9) -> tuple[Figure, Sequence[Axes]]:
    figure = Figure((width * count, height), layout="constrained")
    return figure, figure.subplots(1, count, squeeze=False)[0].tolist()


def rounded(scores: Mapping[Any, Any]) -> dict[Any, str]:
    return {key: f"{float(score):.2f}" for key, score in scores.items()}


def greedy() -> Figure:
    figure, axes = panels(GRAPH.node_count)
    rest = GRAPH.to_networkx()
    for ax, step in zip(axes, geladaris.greedy_fas(GRAPH), strict=True):
        draw(ax, Graph(rest), PLACES, f"{step.node}: {step.role}, δ = {step.delta}", [step.node])
        ax.set(xlim=(-0.4, 3.3), ylim=(-0.8, 1.4))
        rest.remove_node(step.node)
    return figure


def sort() -> Figure:
    figure, axes = panels(GRAPH.node_count, height=1.6)
    for ax, step in zip(axes, geladaris.sort_fas(GRAPH), strict=True):
        backward = geladaris.backward_arcs(GRAPH, step.arrangement)
        places = {node: (place, 0.0) for place, node in enumerate(step.arrangement)}
        title = f"after {step.node}: {len(backward)} backward"
        draw(ax, GRAPH, places, title, [step.node, *backward], bend=-0.6)
        ax.set_ylim(-1, 1)
    return figure


def pagerank_fas() -> Figure:
    steps, rest = list(geladaris.pagerank_fas(GRAPH)), GRAPH
    figure, axes = panels(len(steps) + 1, 3, 2.2)
    for number, (ax, step) in enumerate(zip(axes, steps, strict=False), 1):
        draw(ax, rest, PLACES, f"round {number}", step.arcs, rounded(step.scores))
        rest = rest.without(step.arcs)
    draw(axes[-1], rest, PLACES, "no cycle is left")
    return figure


def theorem() -> Figure:
    figure, (left, right) = panels(2, 4, 2.8)
    *_, sides = koenig.theorem_4_1(GRAPH, 2)
    draw(left, GRAPH, PLACES, "Edge PageRank, two iterations", (), sides.on_arcs)
    places, names = {}, {}
    for arc, (tail, head) in enumerate(GRAPH.arcs):
        (x0, y0), (x1, y1) = PLACES[tail], PLACES[head]
        places[arc], names[arc] = (x0 + x1, y0 + y1), f"{tail}{head}\n{sides.on_line_graph[arc]}"
    draw(right, geladaris.line_digraph(GRAPH), places, "PageRank on the line graph", names=names)
    return figure


def pagerank() -> Figure:
    figure, (ax,) = panels(1, 6, 2.8)
    steps = list(islice(lecture.general_pagerank(GRAPH, 0.85, 0), 15))
    for node in GRAPH.nodes:
        ax.plot([1 / GRAPH.node_count, *(scores[node] for scores in steps)], ".-", label=node)
    ax.set(xlabel="iteration", ylabel="score")
    figure.legend(loc="outside right center", frameon=False)
    return figure


def clustering() -> Figure:
    steps, rest = list(karch_kersting.cluster_by_recomputing(FRIENDS)), FRIENDS
    figure, axes = panels(len(steps), 4, 2.2)
    for ax, step in zip(axes, steps, strict=True):
        scores = {e: f"{c:g}" for e, c in karch_kersting.edge_betweenness(rest).items()}
        title = f"leaves {len(step.clusters)} clusters, modularity {float(step.value):.2f}"
        draw(ax, rest, SEATS, title, step.removed, scores)
        rest = rest.without(step.removed)
    return figure


def trade() -> Figure:
    figure, axes = panels(2, 4, 2)
    (step,) = hagemann.global_trade(VISITS, Stream(3))
    common = hagemann.naive(*step.before).common
    places = {"bee": (2.0, 1.0), "fly": (5.0, 1.0)} | {str(n): (n, 0.0) for n in range(1, 7)}
    for ax, title, vectors in zip(axes, ("before", "after"), step[1:], strict=True):
        edges = [(u, str(v)) for u, row in zip(step.nodes, vectors, strict=True) for v in row]
        draw(ax, Graph(edges, directed=False), places, title, [*map(str, common)])
    return figure


def shop() -> Figure:
    graph = import_graph(Path(__file__).parents[1] / "examples/shop")
    ax = feedback_arc_set(graph).plot()
    ax.set_title("")
    return ax.figure  # type: ignore[return-value]


PICTURES = [shop, greedy, sort, pagerank_fas, theorem, pagerank, clustering, trade]

if __name__ == "__main__":
    folder = Path(__file__).with_name("pictures")
    folder.mkdir(exist_ok=True)
    # Without a fixed salt and with a date, every run would write different files.
    mpl.rcParams.update({"svg.hashsalt": "fasref", "svg.fonttype": "none"})
    for picture in PICTURES:
        metadata = {"Date": None, "Creator": None}
        picture().savefig(folder / f"{picture.__name__}.svg", metadata=metadata)
