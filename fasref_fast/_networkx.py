"""The networkx backend "fasref": networkx's names, defaults and scaling on our kernels.

networkx imports this module only when a call asks for the backend. NotImplementedError declines.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from numbers import Real
from typing import Any

import networkx as nx
import numpy as np

import fasref_fast as fas
from fasref.api._centrality import surfer_for
from fasref.core._digraph import Digraph, FloatArray, distinct_pairs, id_array
from fasref.core._labels import Labels
from fasref.core._options import Run, thread_count
from fasref.core._settings import Convergence
from fasref.core.inputs._parts import Parts
from fasref_fast import kernels

_VERSION = tuple(int(part) for part in re.findall(r"\d+", nx.__version__)[:2])
# With fewer edges than this, networkx has finished before we have converted the graph.
_FEWEST_EDGES = 30


@dataclass
class Wrapped:
    """Each call takes the one attribute that it needs. Graphs pickled earlier name this class."""

    original: nx.Graph
    __networkx_backend__ = "fasref"

    def is_directed(self) -> bool:
        return self.original.is_directed()

    def is_multigraph(self) -> bool:
        return self.original.is_multigraph()

    def graph(self, attribute: Any, *, is_length: bool = False) -> fas.Graph:
        if callable(attribute):
            raise NotImplementedError("fasref takes no function as a weight")
        labels = Labels(list(self.original))
        data = False if attribute is None else attribute
        edges = list(self.original.edges(data=data, default=1))
        columns: dict[str, Any] = {}
        if attribute is not None:
            if not all(
                type(edge[2]) in (int, float) or isinstance(edge[2], Real) for edge in edges
            ):
                raise NotImplementedError("fasref takes only real numbers as weights")
            columns["weight"] = values = np.array([edge[2] for edge in edges], dtype=np.float64)
            if not (np.isfinite(values) & (values > 0 if is_length else values >= 0)).all():
                raise NotImplementedError("fasref takes no negative weight and no length of 0")
        tails, heads = (labels.ids_of([edge[end] for edge in edges], "an edge") for end in (0, 1))
        return fas.Graph(Parts(labels, tails, heads, self.is_directed(), columns))


def convert_from_nx(graph: nx.Graph, *_: Any, **__: Any) -> Wrapped:
    # networkx is about to cache our result on the user's graph, which would then unpickle only
    # where fasref is installed. Without its place in the cache, the entry goes nowhere.
    cache = getattr(graph, "__networkx_cache__", None) or {}
    cache.get("backends", {}).pop("fasref", None)
    if cache.get("backends") == {}:
        del cache["backends"]
    return Wrapped(graph)


def should_run(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
    """networkx asks this when it picks a backend by itself."""
    graph = args[0] if args else kwargs["G"]
    if name == "modularity":
        return "converting the graph takes longer than networkx's one pass over it"
    if (
        isinstance(graph, nx.Graph)
        and len(list(islice(graph.edges, _FEWEST_EDGES))) < _FEWEST_EDGES
    ):
        return "the graph is too small to pay for its conversion"
    return True


def convert_to_nx(result: Any, **_: Any) -> Any:
    return result.original if isinstance(result, Wrapped) else result


def pagerank(
    G: Wrapped,
    alpha: float = 0.85,
    personalization: Mapping[Any, float] | None = None,
    max_iter: int = 100,
    tol: float = 1e-6,
    nstart: Mapping[Any, float] | None = None,
    weight: Any = "weight",
    dangling: Mapping[Any, float] | None = None,
) -> dict[Any, float]:
    if dangling is not None or not 0 <= alpha <= 1:
        raise NotImplementedError("fasref has no `dangling`, and alpha must be from 0 to 1")
    graph = G.graph(weight)
    if not graph.node_count:
        return {}

    def shares(amounts: Mapping[Any, float] | None) -> FloatArray:
        values = np.array([1 if amounts is None else amounts.get(n, 0) for n in graph.nodes], float)
        if (values < 0).any():
            raise NotImplementedError("fasref takes no negative personalization or start")
        if not values.any():
            raise ZeroDivisionError("the values for the graph's nodes add up to 0")
        return values / values.sum()

    surfer = surfer_for(graph, alpha, shares(personalization))
    arcs = graph._digraph(graph._weights("weight"))
    # We aim for an L1 error of `tol`. networkx's own rule is looser, and decides about failure.
    loose = graph.node_count * tol * (max(alpha / (1 - alpha), 1) if alpha < 1 else 1)
    for tolerance in (tol, loose) if max_iter > 0 and tol > 0 else ():
        try:
            limits, run = Convergence(tolerance, int(max_iter)), Run(thread_count(None))
            scores = kernels.stationary_scores(arcs, surfer, shares(nstart), limits, run)
        except fas.ConvergenceError:
            continue
        return _by_label(graph.nodes, scores)
    raise nx.PowerIterationFailedConvergence(max_iter)


def betweenness_centrality(
    G: Wrapped,
    k: int | None = None,
    normalized: bool = True,
    weight: Any = None,
    endpoints: bool = False,
    seed: Any = None,
) -> dict[Any, float]:
    graph = G.graph(weight, is_length=True)
    size, arcs = graph.node_count, _without_parallels(graph)[0]
    sources = _sources(size, None if k == size else k, seed)
    scores, flows = _ordered_pair_sums(arcs, sources)
    counted = np.full(size, float(len(sources)))
    if endpoints:
        # A path through a node uses two of its edges, and a path that ends there uses one.
        scores = sum(np.bincount(ends, flows, size) for ends in (arcs.tails, arcs.heads)) - scores
    elif _VERSION >= (3, 5):
        counted[sources] -= 1
    else:
        # Before 3.5, networkx did not set a node apart from the other sources.
        counted *= (size - 1) / max(size, 1)
    if _VERSION < (3, 5) and graph.directed and not normalized:
        return _by_label(graph.nodes, scores)  # nor did it scale this kind of sample up
    return _by_label(
        graph.nodes, _scaled(scores, size - (not endpoints), counted, normalized, graph)
    )


def edge_betweenness_centrality(
    G: Wrapped, k: int | None = None, normalized: bool = True, weight: Any = None, seed: Any = None
) -> dict[Any, float]:
    graph = G.graph(weight, is_length=True)
    arcs, pair_of, share = _without_parallels(graph)
    sources = _sources(graph.node_count, k, seed)
    flows = _ordered_pair_sums(arcs, sources)[1][pair_of] * share
    if _VERSION < (3, 6):
        # Before 3.6, networkx did not scale a sample of edge betweenness up.
        sources = range(graph.node_count)
    return _by_label(
        G.original.edges, _scaled(flows, graph.node_count, len(sources), normalized, graph)
    )


def closeness_centrality(
    G: Wrapped, u: Any = None, distance: Any = None, wf_improved: bool = True
) -> dict[Any, float]:
    if u is not None or not wf_improved:
        raise NotImplementedError("fasref scores all nodes at once, as Wasserman and Faust do")
    graph = G.graph(distance, is_length=True)
    length = None if distance is None else "weight"
    return _by_label(graph.nodes, fas.closeness(graph, direction="in", length=length).array)


def girvan_newman(G: Wrapped, most_valuable_edge: Any = None) -> Iterator[tuple[set[Any], ...]]:
    if most_valuable_edge is not None or G.is_multigraph():
        raise NotImplementedError("fasref removes the edge of most betweenness in a simple graph")
    return _splits(Wrapped(G.original.to_undirected()).graph(None))


def modularity(
    G: Wrapped, communities: Iterable[Any], weight: Any = "weight", resolution: float = 1
) -> float:
    graph = G.graph(weight)
    if resolution < 0 or not graph._digraph(graph._weights("weight")).weights_or_ones().any():
        raise NotImplementedError("fasref needs some weight, and a resolution of at least 0")
    # Only now: a call that is declined goes on to networkx, which needs a generator unused.
    communities = list(communities)
    if not nx.community.is_partition(G.original, communities):
        raise nx.community.quality.NotAPartition(G.original, communities)
    known = [[node for node in community if node in G.original] for community in communities]
    return fas.modularity(graph, known, resolution=resolution, directed=True)


def _splits(graph: fas.Graph) -> Iterator[tuple[set[Any], ...]]:
    """Most callers stop early, so each run goes only four times as deep as the one before."""
    start = fas.strongly_connected_components(graph)
    if not graph.arc_count:
        yield tuple({node} for node in graph.nodes)
    done, depth = 0, 1
    while len(start) + done < graph.node_count:
        found = fas.betweenness_clustering(graph, ties="first", max_clusters=len(start) + depth)
        yield from (tuple(level.clusters) for level in found.levels[done + 1 :])
        done, depth = depth, 4 * depth


def _without_parallels(graph: fas.Graph) -> tuple[Digraph, Any, FloatArray]:
    """networkx counts parallel edges as one, whose shortest members share its score."""
    arcs = graph._digraph(graph._lengths("weight") if graph._parts.arc_columns else None)
    ends = np.array([arcs.tails, arcs.heads])
    firsts, pair_of = distinct_pairs(*(ends if graph.directed else np.sort(ends, axis=0)))
    shortest = np.full(len(firsts), math.inf)
    np.minimum.at(shortest, pair_of, arcs.weights_or_ones())
    is_shortest = arcs.weights_or_ones() == shortest[pair_of]
    lengths = None if arcs.weights is None else shortest
    simple = Digraph(
        arcs.node_count, arcs.tails[firsts], arcs.heads[firsts], lengths, arcs.directed
    )
    return simple, pair_of, is_shortest / np.bincount(pair_of, is_shortest)[pair_of]


def _sources(size: int, count: int | None, seed: Any) -> Any:
    if count is None:
        return np.arange(size, dtype=np.int32)
    if count == 0:
        raise NotImplementedError("fasref needs a k of at least 1")
    return id_array(sorted(nx.utils.create_py_random_state(seed).sample(range(size), count)))


def _ordered_pair_sums(arcs: Digraph, sources: Any) -> tuple[FloatArray, FloatArray]:
    nodes, edges = kernels.brandes(arcs, sources, Run(thread_count(None)))
    both_ways = 1 if arcs.directed else 2
    return both_ways * np.asarray(nodes), both_ways * np.asarray(edges)


def _scaled(sums: FloatArray, ends: int, sources: Any, normalized: bool, graph: fas.Graph) -> Any:
    """`ends` nodes can end a path, and `sources` of them were tried as its start."""
    if ends < 2:
        return sums
    with np.errstate(divide="ignore", invalid="ignore"):
        per_source = sums / sources
    return per_source / (ends - 1) if normalized else per_source * ends / (2 - graph.directed)


def _by_label(labels: Iterable[Any], scores: Any) -> dict[Any, float]:
    return dict(zip(labels, np.asarray(scores).tolist(), strict=True))
