"""What betweenness clustering returns."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .._digraph import IdArray, distinct_pairs
from .._labels import Labels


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

    @cached_property
    def clusters(self) -> list[set[Any]]:
        return self.best.clusters

    @property
    def modularity(self) -> float:
        return self.best.modularity

    def __repr__(self) -> str:
        sizes = sorted(np.bincount(self.best.membership).tolist(), reverse=True)
        shown = ", ".join([*map(str, sizes[:8]), *["..."] * (len(sizes) > 8)])
        return (
            f"<Clustering: {len(sizes):,} clusters of [{shown}] nodes, "
            f"modularity {self.modularity:.4f}, best of {len(self.levels):,} levels>"
        )
