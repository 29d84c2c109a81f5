"""Communities by edge betweenness, and the modularity that scores them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from fasref.clustering._levels import score_levels, simple_graph
from fasref.core._digraph import MAX_SIZE, id_array
from fasref.core._graph import Attribute, Graph, GraphLike
from fasref.core._options import Progress, Seed, choice, integer, real, running, seed_word
from fasref.core._settings import Plan
from fasref.results._clustering import Clustering, Level, _Dendrogram

from ._topic import Topic


class Communities(Topic):
    def betweenness_clustering(
        self,
        graph: GraphLike,
        *,
        weight: Attribute = "weight",
        length: Attribute = None,
        recompute: bool = True,
        ties: str = "all",
        samples: int | None = None,
        batch: int = 1,
        max_clusters: int | None = None,
        max_removals: int | None = None,
        seed: Seed = 0,
        threads: int | None = None,
        progress: Progress = None,
    ) -> Clustering:
        """Remove the edges of most betweenness, and keep the level of most modularity.

        Betweenness is divided by an edge's strength. Directions are ignored, and parallel edges
        become one, with their strengths added and the shortest length.

        Parameters
        ----------
        graph : graph-like
            Anything that `Graph` takes.
        weight : hashable or None
            The arc attribute that is a strength: finite, not negative, and 1 where missing. None
            ignores it.
        length : hashable or None
            The arc attribute that is a distance: finite and positive. None counts arcs.
        recompute : bool
            True is Algorithm 1, in O(nm²). False is Algorithm 2, with one betweenness.
        ties : {"all", "first"}
            Whether the edges that tie with a removed one go too.
        samples : int or None
            Estimate betweenness from this many random sources.
        batch : int
            The edges to remove in a round.
        max_clusters : int or None
            Stop at this many clusters.
        max_removals : int or None
            Stop after this many edges.
        seed : int, numpy.random.Generator or None
            Fixes the random choices, at any thread count. None draws anew.
        threads : int or None
            By default the usable CPUs, or `OMP_NUM_THREADS` if fewer. It changes no result.
        progress : bool, callable or None
            True for a bar, or a function that gets `(done, total)`.

        Returns
        -------
        Clustering
            The best level, and all the others.

        Raises
        ------
        ValueError
            An attribute or an option is out of range.

        See Also
        --------
        fasref.textbook.karch_kersting.cluster_by_recomputing
        fasref.textbook.karch_kersting.cluster_by_sorting

        References
        ----------
        Karch and Kersting, *Praktikum zur Clusterung von Graphen*, project report, 2007.

        Examples
        --------
        >>> edges = [(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 5), (5, 3)]
        >>> betweenness_clustering(edges).clusters
        [{0, 1, 2}, {3, 4, 5}]
        """
        plan = Plan(
            choice("ties", ties, ("all", "first")) == "all",
            integer("batch", batch, 1),
            MAX_SIZE if samples is None else integer("samples", samples, 1),
            seed_word(seed),
            MAX_SIZE if max_clusters is None else integer("max_clusters", max_clusters, 1),
            MAX_SIZE if max_removals is None else integer("max_removals", max_removals),
        )
        graph = Graph(graph)
        weighted = graph._digraph(graph._weights(weight))
        edges, strengths = simple_graph(weighted, graph._lengths(length))
        with running(threads, progress, "clustering") as run:
            rounds = self._kernels.removal_rounds if recompute else self._kernels.sorted_rounds
            round_of = id_array(rounds(edges, strengths, plan, run))
        edges = replace(edges, weights=strengths)
        found = score_levels(self._kernels, weighted, edges, round_of, plan.max_clusters)
        dendrogram = _Dendrogram(graph._parts.labels, found.parent, found.parted_in)
        levels = [Level(*figures, dendrogram) for figures in found.figures]
        return Clustering(levels[found.best], levels, edges)

    def modularity(
        self,
        graph: GraphLike,
        clusters: Iterable[Iterable[Any]],
        *,
        weight: Attribute = "weight",
        resolution: float = 1.0,
        directed: bool = False,
    ) -> float:
        """The share of the weight inside the clusters, less what chance would give. O(n + m).

        Parameters
        ----------
        graph : graph-like
            Anything that `Graph` takes.
        clusters : iterable of sets
            A partition of the nodes.
        weight : hashable or None
            The arc attribute that is a strength: finite, not negative, and 1 where missing. None
            ignores it.
        resolution : float
            A factor on the share by chance.
        directed : bool
            Use Leicht and Newman's form on a directed graph. By default directions are ignored.

        Returns
        -------
        float
            The modularity, or 0 for a graph without weight.

        Raises
        ------
        ValueError
            A node is in no cluster or in two, or an option is out of range.

        See Also
        --------
        fasref.textbook.karch_kersting.modularity

        References
        ----------
        Brandes et al., *On Finding Graph Clusterings with Maximum Modularity*.

        Examples
        --------
        >>> modularity([(0, 1), (2, 3)], [{0, 1}, {2, 3}])
        0.5
        """
        graph, resolution = Graph(graph), real("resolution", resolution)
        labels = graph._parts.labels
        clusters = clusters if isinstance(clusters, Mapping) else list(clusters)
        if isinstance(clusters, Mapping) or any(isinstance(c, str) for c in clusters):
            raise TypeError("clusters must be a list of sets of nodes, not a cluster for each node")
        members = [labels.ids_of(cluster, "clusters") for cluster in clusters]
        nodes = np.concatenate([id_array([]), *members])
        mentions = np.bincount(nodes, minlength=len(labels))
        if len(wrong := np.flatnonzero(mentions != 1)):
            fault = "more than one cluster" if mentions[wrong[0]] else "no cluster"
            raise ValueError(f"the node {labels[int(wrong[0])]!r} is in {fault}")
        cluster_of = np.empty(len(labels), dtype=np.int32)
        cluster_of[nodes] = np.repeat(np.arange(len(members)), id_array([len(m) for m in members]))
        arcs = replace(graph._digraph(graph._weights(weight)), directed=directed and graph.directed)
        return self._kernels.modularity(arcs, cluster_of, resolution)
