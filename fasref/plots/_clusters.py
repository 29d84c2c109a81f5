"""A clustering, and the modularity of its levels."""

from __future__ import annotations

import networkx as nx
import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.ticker import MaxNLocator

from fasref.core._digraph import id_array, positions_in
from fasref.core._display import short_name
from fasref.results import Clustering

from ._style import CALM, FAINT, MARKED, axes, draw_matrix

# From 500 nodes on, networkx needs SciPy for a layout, and the picture says little.
_MOST_NODES, _MOST_NAMES = 400, 70


def draw_clusters(result: Clustering, ax: Axes | None) -> Axes:
    ax, edges, cluster = axes(ax, 7, 7), result._edges, result.best.membership
    # The largest clusters come first, and get the clearest colours.
    rank = positions_in(id_array(np.argsort(-np.bincount(cluster), kind="stable")))[cluster]
    between = cluster[edges.tails] != cluster[edges.heads]
    ax.set_title(f"{result.best.cluster_count:,} clusters, modularity {result.modularity:.4f}")
    if edges.node_count > _MOST_NODES:
        place = positions_in(id_array(np.argsort(rank, kind="stable")))
        tails, heads = place[edges.tails], place[edges.heads]
        both = np.concatenate([tails, heads]), np.concatenate([heads, tails])
        draw_matrix(
            ax, len(place), *both, np.tile(between, 2), ("inside a cluster", "between clusters")
        )
        ax.set(xlabel="nodes, by cluster")
        return ax
    springs = nx.empty_graph(edges.node_count)
    pulls = np.where(between, 0.25, 1.0).tolist()
    springs.add_weighted_edges_from(
        zip(edges.tails.tolist(), edges.heads.tolist(), pulls, strict=True)
    )
    # A weak pull to one hub keeps the components on the page.
    springs.add_weighted_edges_from((-1, node, 0.05) for node in range(edges.node_count))
    layout = nx.spring_layout(springs, k=2 / np.sqrt(len(springs) or 1), iterations=200, seed=0)
    points = np.array([layout[node] for node in range(edges.node_count)]).reshape(-1, 2)
    shades = colormaps["tab20"](np.r_[0:20:2, 1:20:2])[rank % 20]
    segments = np.stack([points[edges.tails], points[edges.heads]], axis=1)
    ax.add_collection(
        LineCollection(list(segments[between]), color=FAINT, linewidth=0.5, alpha=0.6)
    )
    inner = shades[edges.tails[~between]]
    ax.add_collection(
        LineCollection(list(segments[~between]), color=inner, linewidth=0.8, alpha=0.6)
    )
    has_names = edges.node_count <= _MOST_NAMES
    ax.scatter(
        points[:, 0],
        points[:, 1],
        s=70 if has_names else 25,
        c=shades,
        edgecolors="white",
        zorder=2,
    )
    for label, point in zip(result.best._dendrogram.labels.all * has_names, points, strict=False):
        offset = {"xytext": (0, 5), "textcoords": "offset points", "ha": "center"}
        ax.annotate(short_name(label), tuple(point), size=7, parse_math=False, **offset)  # type: ignore[arg-type]
    ax.set_axis_off()
    return ax


def draw_modularity(result: Clustering, ax: Axes | None) -> Axes:
    ax, best = axes(ax), result.best
    counts = [level.cluster_count for level in result.levels]
    ax.plot(counts, [level.modularity for level in result.levels], ".-", color=CALM)
    ax.plot(
        best.cluster_count,
        best.modularity,
        "o",
        color=MARKED,
        label=f"best: {best.cluster_count:,} clusters",
    )
    ax.set(xlabel="clusters", ylabel="modularity", title="Modularity of each level")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    ax.legend(frameon=False)
    return ax
