"""What betweenness clustering returns."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from fasref.core._digraph import Digraph, IdArray, distinct_pairs
from fasref.core._display import HTML_ROWS, html_table, preview
from fasref.core._hints import Axes
from fasref.core._labels import Labels
from fasref.core._stored import Stored

from . import _upward


@dataclass(frozen=True, eq=False)
class _Dendrogram:
    """A node is with its parent until the round `parted_in`."""

    labels: Labels
    parent: IdArray
    parted_in: IdArray

    def membership(self, after_round: int) -> IdArray:
        root = np.where(self.parted_in > after_round, self.parent, np.arange(len(self.parent)))
        while ((higher := root[root]) != root).any():
            root = higher
        return distinct_pairs(root, root)[1]


@dataclass(frozen=True, eq=False, repr=False)
class Level(Stored):
    """The components that are left after some edges went. They are listed only on demand.

    Attributes
    ----------
    cluster_count : int
        The number of clusters.
    modularity : float
        Their modularity in the whole graph.
    removals : int
        The number of edges that went.
    """

    cluster_count: int
    modularity: float
    removals: int
    _round: int
    _dendrogram: _Dendrogram

    @property
    def membership(self) -> IdArray:
        """The number of each node's cluster, in node order."""
        return self._dendrogram.membership(self._round)

    @property
    def clusters(self) -> list[set[Any]]:
        """The clusters, in the order of their first nodes."""
        clusters: list[set[Any]] = [set() for _ in range(self.cluster_count)]
        for node, number in zip(self._dendrogram.labels.all, self.membership.tolist(), strict=True):
            clusters[number].add(node)
        return clusters

    def _state(self) -> dict[str, Any]:
        tree = self._dendrogram
        return super()._state() | {"_dendrogram": (tree.labels.plain, tree.parent, tree.parted_in)}

    @classmethod
    def _attributes(cls, state: dict[str, Any]) -> dict[str, Any]:
        labels, *arrays = state["_dendrogram"]
        return state | {"_dendrogram": _Dendrogram(Labels(labels), *arrays)}

    def __repr__(self) -> str:
        return f"<Level: {self.cluster_count:,} clusters, modularity {self.modularity:.4f}>"


@dataclass(frozen=True, eq=False, repr=False)
class Clustering(Stored):
    """The levels that betweenness clustering went through.

    Attributes
    ----------
    best : Level
        The first of highest modularity.
    levels : sequence of Level
        All of them, starting with the graph's own components.
    """

    best: Level
    levels: Sequence[Level]
    _edges: Digraph

    @cached_property
    def clusters(self) -> list[set[Any]]:
        """The clusters of the best level."""
        return self.best.clusters

    @property
    def modularity(self) -> float:
        """The share of the weight inside the clusters, less what chance would give. O(n + m).

        Returns
        -------
        float
            The modularity, or 0 for a graph without weight.

        Raises
        ------
        ValueError
            A node is in no cluster or in two, or an option is out of range.

        References
        ----------
        Brandes et al., *On Finding Graph Clusterings with Maximum Modularity*.
        """
        return self.best.modularity

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the graph by cluster, or a large one's matrix in the order of the clusters.

        Parameters
        ----------
        ax : matplotlib.axes.Axes or None
            Where to draw. By default in a new figure.

        Returns
        -------
        matplotlib.axes.Axes
            Those drawn on.
        """
        return _upward.plots.draw_clusters(self, ax)

    def plot_modularity(self, ax: Axes | None = None) -> Axes:
        """Draw the modularity of every level.

        Parameters
        ----------
        ax : matplotlib.axes.Axes or None
            Where to draw. By default in a new figure.

        Returns
        -------
        matplotlib.axes.Axes
            Those drawn on.
        """
        return _upward.plots.draw_modularity(self, ax)

    def _state(self) -> dict[str, Any]:
        edges = self._edges
        arrays = edges.node_count, edges.tails, edges.heads, edges.weights
        return super()._state() | {"_edges": arrays}

    @classmethod
    def _attributes(cls, state: dict[str, Any]) -> dict[str, Any]:
        return state | {"_edges": replace(Digraph(*state["_edges"]), directed=False)}

    def _repr_html_(self) -> str:
        largest = sorted(self.clusters, key=len, reverse=True)[:HTML_ROWS]
        rows = [(len(nodes), preview(sorted(map(str, nodes))[:8], len(nodes))) for nodes in largest]
        caption = f"{len(self.clusters):,} clusters, modularity {self.modularity:.4f}"
        return html_table(caption, ("size", "nodes"), rows, len(self.clusters))

    def __repr__(self) -> str:
        sizes = sorted(np.bincount(self.best.membership).tolist(), reverse=True)
        shown = preview([str(size) for size in sizes[:8]], len(sizes))
        return (
            f"<Clustering: {len(sizes):,} clusters of [{shown}] nodes, "
            f"modularity {self.modularity:.4f}, best of {len(self.levels):,} levels>"
        )
