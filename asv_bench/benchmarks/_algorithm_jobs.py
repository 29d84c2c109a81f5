"""Every algorithm as a job, on input that NumPy generates from a fixed seed."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

import fasref_fast as fas

from ._inputs import random_matrix
from ._job import Job
from ._shapes import AWKWARD_GRAPHS, GRAPHS, one_huge_row, random_arcs, shaped_graph, skewed_matrix


def _digraph(nodes: int, degree: int = 4, *, weighted: bool = False) -> tuple[Any, ...]:
    arcs = random_arcs(nodes, degree * nodes)
    weights = np.random.default_rng(2).integers(1, 100, len(arcs)) if weighted else None
    return (fas.Graph.from_edges(arcs, weights, range(nodes)),)


def _undirected(nodes: int, *, weighted: bool = False) -> tuple[Any, ...]:
    edges = random_arcs(nodes, 4 * nodes, directed=False)
    weights = np.random.default_rng(2).integers(1, 100, len(edges)) if weighted else None
    return (fas.Graph.from_edges(edges, weights, range(nodes), directed=False),)


_sparse = partial(_digraph, degree=2)
_weighted = partial(_digraph, weighted=True)


def _tournament(nodes: int, *, noise: float) -> tuple[Any, ...]:
    """Weighted by margins. The less noise there is, the nearer the nodes come to an order."""
    rng = np.random.default_rng(1)
    pairs = np.column_stack(np.triu_indices(nodes, 1))
    strength = rng.normal(size=nodes)
    margins = strength[pairs[:, 0]] - strength[pairs[:, 1]] + noise * rng.normal(size=len(pairs))
    pairs[margins < 0] = pairs[margins < 0, ::-1]
    return (fas.Graph.from_edges(pairs, np.ceil(10 * np.abs(margins))),)


def _ballots(items: int, *, share_listed: float = 1.0) -> tuple[Any, ...]:
    rng = np.random.default_rng(1)
    opinions = rng.normal(size=items) + 2 * rng.normal(size=(15, items))
    return (np.argsort(opinions)[:, : int(share_listed * items)].tolist(),)


def _with_cut(nodes: int) -> tuple[Any, ...]:
    (graph,) = _digraph(nodes)
    return graph, [arc for arc, (tail, head) in enumerate(graph.arcs) if tail > head]


def _with_clusters(nodes: int) -> tuple[Any, ...]:
    (graph,) = _undirected(nodes)
    return graph, [graph.nodes[first::5] for first in range(5)]


def _chain(nodes: int) -> tuple[Any, ...]:
    steps = np.random.default_rng(1).random((nodes, nodes))
    return (steps / steps.sum(axis=0),)


def _matrix(rows: int, ones_a_row: int = 20) -> tuple[Any, ...]:
    return (random_matrix(rows, rows, ones_a_row * rows),)


def _dense_matrix(rows: int) -> tuple[Any, ...]:
    return _matrix(rows, rows // 10)


def _heuristic(name: str) -> Job:
    """The size follows from what the heuristic does for each arc that it cuts."""
    call = fas.HEURISTICS[name]
    assert isinstance(call, partial)
    on_whole_graph = call.keywords.get("scc") is False
    if call.func.__name__ in ("closeness_fas", "betweenness_fas"):
        job = Job(name, _sparse, 120 if on_whole_graph else 400, 30)
    elif call.keywords.get("line_graph"):
        job = Job(name, _digraph, 250 if on_whole_graph else 500, 50)
    elif call.func.__name__ == "pagerank_fas":
        job = Job(name, _digraph, 2000, 60)
    else:
        job = Job(name, _digraph, 50_000, 500)
    return replace(job, figures=("cost",))


_BOUNDED: dict[str, Any] = {"figures": ("cost", "lower bound, negated")}
_SCORED: dict[str, Any] = {"figures": ("modularity, negated",)}
_TWENTY_ROUNDS = {"rounds": 20}
_AS_GRAPH = {"model": "graph", "rounds": 20}

_HEURISTICS = {name: _heuristic(name) for name in fas.HEURISTICS}
_HEURISTICS |= {
    f"{name}, weighted": replace(_HEURISTICS[name], inputs=_weighted)
    for name in ("GreedyFAS", "SortFAS", "PageRankFAS", "BergerShorFAS", "KwikSortFAS")
}
_HEURISTICS |= {
    "PageRankFAS in batches": Job(
        "pagerank_fas", _digraph, 20_000, 100, {"batch": 0.01, "two_way": True}, ("cost",)
    ),
    "make_minimal": Job("make_minimal", _with_cut, 5000, 300, figures=("cost",)),
}

_SOLVER = {
    "solver, small": Job("feedback_arc_set", _sparse, 30, 30, **_BOUNDED),
    "solver, sparse and proven": Job("feedback_arc_set", _sparse, 300, 100, **_BOUNDED),
    "solver, sparse": Job("feedback_arc_set", _digraph, 500, **_BOUNDED),
    "solver, sparse and weighted": Job("feedback_arc_set", _weighted, 500, **_BOUNDED),
    "solver, sparse and large": Job("feedback_arc_set", _sparse, 20_000, **_BOUNDED),
    "solver, dense and proven": Job(
        "feedback_arc_set", partial(_tournament, noise=1), 60, **_BOUNDED
    ),
    "solver, dense": Job("feedback_arc_set", partial(_tournament, noise=9), 100, **_BOUNDED),
    "exact_fas": Job("exact_fas", _digraph, 50, 20, **_BOUNDED),
    "rank": Job("rank", _weighted, 200, 20, **_BOUNDED),
    "kemeny": Job("kemeny", _ballots, 60, 12, **_BOUNDED),
    "kemeny, partial ballots": Job("kemeny", partial(_ballots, share_listed=0.2), 200, **_BOUNDED),
}

_CENTRALITY = {
    "line_graph": Job("line_graph", _digraph, 20_000, 2000),
    "simplified_pagerank": Job("simplified_pagerank", _digraph, 200_000, 2000),
    "edge_pagerank": Job("edge_pagerank", _digraph, 200_000, 2000),
    "check_theorem_4_1": Job("check_theorem_4_1", _digraph, 20_000, 200),
    "pagerank": Job("pagerank", _digraph, 100_000, 1000),
    "pagerank, weighted": Job("pagerank", _weighted, 100_000, 1000),
    "power_iteration": Job("power_iteration", _chain, 1000, 100),
    "random_surfer": Job("random_surfer", _digraph, 100_000, 2000, {"steps": 100_000}),
    "closeness": Job("closeness", _digraph, 10_000, 200),
    "closeness, weighted": Job("closeness", _weighted, 1000, 100, {"length": "weight"}),
    "betweenness": Job("betweenness", _digraph, 2000, 100),
    "betweenness, weighted": Job("betweenness", _weighted, 800, 100, {"length": "weight"}),
    "edge_betweenness": Job("edge_betweenness", _undirected, 2000, 100),
    "strongly_connected_components": Job("strongly_connected_components", _digraph, 200_000, 2000),
    "period": Job("period", _digraph, 200_000, 2000),
}

_CLUSTERING = {
    "clustering, Algorithm 1": Job("betweenness_clustering", _undirected, 200, 30, **_SCORED),
    "clustering, Algorithm 1, weighted": Job(
        "betweenness_clustering", partial(_undirected, weighted=True), 200, 30, **_SCORED
    ),
    "clustering, Algorithm 2": Job(
        "betweenness_clustering", _undirected, 2000, 100, {"recompute": False}, **_SCORED
    ),
    "modularity": Job("modularity", _with_clusters, 100_000, 2000, figures=("value, negated",)),
}

_NULL_MODELS = {
    "global_curveball": Job("global_curveball", _matrix, 30_000, 200, _TWENTY_ROUNDS),
    "global_curveball, dense": Job("global_curveball", _dense_matrix, 4000, 200, _TWENTY_ROUNDS),
    "global_curveball, directed": Job("global_curveball", _digraph, 50_000, 500, _AS_GRAPH),
    "global_curveball, undirected": Job("global_curveball", _undirected, 20_000, 500, _AS_GRAPH),
    "curveball": Job("curveball", _matrix, 10_000, 200),
    **{
        f"null_model_test, {statistic}": Job(
            "null_model_test", _matrix, 300, 30, {"statistic": statistic, "samples": 64}
        )
        for statistic in ("c_score", "nodf", "cooccurrence")
    },
    **{
        f"Curveball {variant}": Job(
            "global_curveball", _matrix, 5000, options={"rounds": 6, "variant": variant}
        )
        for variant in fas.CURVEBALL_VARIANTS
    },
}


def _shaped(shape: str, kind: str, nodes: int) -> tuple[Any, ...]:
    return (shaped_graph(shape, kind, nodes),)


def _wide_matrix(ones_a_row: int, rows: int) -> tuple[Any, ...]:
    return (random_matrix(rows, 200_000, ones_a_row * rows),)


def _on_shapes() -> dict[str, Job]:
    """A change that helps one shape can harm another."""
    jobs, by_length = {}, {"length": "weight"}
    for shape in GRAPHS | AWKWARD_GRAPHS:
        real, wide = partial(_shaped, shape, "real"), partial(_shaped, shape, "wide")
        jobs[f"pagerank, {shape}"] = Job("pagerank", real, 20_000)
        jobs[f"betweenness, {shape}, wide lengths"] = Job("betweenness", wide, 600, None, by_length)
        if shape in GRAPHS:
            plain = partial(_shaped, shape, "unweighted")
            jobs[f"betweenness, {shape}"] = Job("betweenness", plain, 900)
            jobs[f"closeness, {shape}, lengths"] = Job("closeness", real, 900, None, by_length)
    matrices: dict[str, tuple[Any, int]] = {
        "rows of 60": (partial(_wide_matrix, 60), 5000),
        "rows of 300": (partial(_wide_matrix, 300), 1000),
        "skewed": (lambda rows: (skewed_matrix(rows),), 10_000),
        "one huge row": (lambda rows: (one_huge_row(rows),), 30_000),
    }
    for name, (inputs, rows) in matrices.items():
        job = Job("global_curveball", inputs, rows, None, _TWENTY_ROUNDS)
        jobs[f"global_curveball, {name}"] = job
    return jobs


JOBS = _HEURISTICS | _SOLVER | _CENTRALITY | _CLUSTERING | _NULL_MODELS | _on_shapes()
