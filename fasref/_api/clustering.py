"""Communities by edge betweenness, and the modularity that scores them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from .._digraph import MAX_SIZE, Digraph, FloatArray, distinct_pairs, id_array
from .._kernels import Kernels
from .._options import Progress, Seed, choice, real, running, seed_word, whole
from ..clustering._levels import score_levels
from ..clustering._once import sorted_rounds
from ..clustering._settings import Plan
from ..clustering.results import Clustering
from ..graph import Attribute, Graph, GraphLike


def betweenness_clustering(
    kernels: Kernels,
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
    """Remove the edges of most betweenness for their strength; keep the level of most modularity.

    This is Karch and Kersting's Algorithm 1, in O(nm²), or with `recompute=False` their
    Algorithm 2, in O(nm). A round removes `batch` edges, and with `ties="all"` those that tie
    with them. `samples` estimates betweenness from that many sources. Directions are ignored,
    and parallel edges become one, with their strengths added and the shortest length.

    >>> betweenness_clustering([(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 5), (5, 3)]).clusters
    [{0, 1, 2}, {3, 4, 5}]
    """
    plan = Plan(
        choice("ties", ties, ("all", "first")) == "all",
        whole("batch", batch, 1),
        MAX_SIZE if samples is None else whole("samples", samples, 1),
        seed_word(seed),
        MAX_SIZE if max_clusters is None else whole("max_clusters", max_clusters, 1),
        MAX_SIZE if max_removals is None else whole("max_removals", max_removals),
    )
    graph = Graph(graph)
    weighted = graph._digraph(graph._weights(weight))
    edges, strengths = _merged(weighted, graph._lengths(length))
    with running(threads, progress, "clustering") as run:
        if recompute:
            round_of = id_array(kernels.removal_rounds(edges, strengths, plan, run))
        else:
            round_of = sorted_rounds(kernels, edges, strengths, plan, run)
    edges = replace(edges, weights=strengths)
    return score_levels(kernels, graph._parts.labels, weighted, edges, round_of, plan.max_clusters)


def _merged(graph: Digraph, lengths: FloatArray | None) -> tuple[Digraph, FloatArray]:
    """The simple undirected graph, with lengths as its weights, and its edges' strengths."""
    proper = ~graph.loops()
    tails, heads = graph.tails[proper], graph.heads[proper]
    firsts, edge_of = distinct_pairs(np.minimum(tails, heads), np.maximum(tails, heads))
    strengths = np.bincount(edge_of, graph.weights_or_ones()[proper]).astype(np.float64)
    shortest = None
    if lengths is not None:
        shortest = np.full(len(firsts), np.inf)
        np.minimum.at(shortest, edge_of, lengths[proper])
    return Digraph(graph.node_count, tails[firsts], heads[firsts], shortest, False), strengths


def modularity(
    kernels: Kernels,
    graph: GraphLike,
    clusters: Iterable[Iterable[Any]],
    *,
    weight: Attribute = "weight",
    resolution: float = 1.0,
    directed: bool = False,
) -> float:
    """The share of the weight inside the clusters, less what chance would put there. O(n + m).

    Directions are ignored, as in `betweenness_clustering`, unless `directed` asks for Leicht
    and Newman's form. A graph without weight has modularity 0.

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
    cluster_of = np.empty(len(labels), dtype=np.intp)
    cluster_of[nodes] = np.repeat(np.arange(len(members)), id_array([len(m) for m in members]))

    arcs = graph._digraph(graph._weights(weight))
    shares = arcs.weights_or_ones() / (arcs.weights_or_ones().sum() or 1)
    tails, heads = cluster_of[arcs.tails], cluster_of[arcs.heads]
    out, into = (np.bincount(ends, shares, len(members)) for ends in (tails, heads))
    expected = out * into if directed and graph.directed else ((out + into) / 2) ** 2
    return float(shares[tails == heads].sum() - resolution * expected.sum())
