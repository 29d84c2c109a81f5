"""What betweenness clustering returns."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from .._digraph import Digraph, IdArray, distinct_pairs
from .._display import HTML_ROWS, html_table, preview
from .._labels import Labels

if TYPE_CHECKING:
    from matplotlib.axes import Axes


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
class Level:
    """The components that are left after `removals` edges went. They are listed only on demand."""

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

    def __repr__(self) -> str:
        return f"<Level: {self.cluster_count:,} clusters, modularity {self.modularity:.4f}>"


@dataclass(frozen=True, eq=False, repr=False)
class Clustering:
    """The `best` of all `levels`, which start with the graph's own components."""

    best: Level
    levels: Sequence[Level]
    _edges: Digraph

    @cached_property
    def clusters(self) -> list[set[Any]]:
        return self.best.clusters

    @property
    def modularity(self) -> float:
        return self.best.modularity

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the graph by cluster, or a large one's matrix in the order of the clusters."""
        from ..plots import _clusters

        return _clusters.draw(self, ax)

    def plot_modularity(self, ax: Axes | None = None) -> Axes:
        """Draw the modularity of every level."""
        from ..plots import _clusters

        return _clusters.draw_modularity(self, ax)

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
