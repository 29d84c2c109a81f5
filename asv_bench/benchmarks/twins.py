"""Every algorithm in both packages, by size and thread count."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from importlib import import_module
from inspect import signature
from typing import Any, NamedTuple

import numpy as np
from asv_runner.benchmarks.mark import skip_for_params

from ._inputs import IS_QUICK, random_graph, random_matrix

IMPLEMENTATIONS = {
    "fasref": ("fasref", 1),
    "fast, 1 thread": ("fasref_fast", 1),
    "fast, 2 threads": ("fasref_fast", 2),
}
SIZES = ["small"] if IS_QUICK else ["small", "large"]


def _digraph(nodes: int) -> tuple[Any, ...]:
    return (random_graph(nodes, 4 * nodes),)


def _sparse_digraph(nodes: int) -> tuple[Any, ...]:
    return (random_graph(nodes, 2 * nodes),)


def _with_cut(nodes: int) -> tuple[Any, ...]:
    (graph,) = _digraph(nodes)
    return graph, import_module("fasref_fast").greedy_fas(graph).arc_ids


def _undirected(nodes: int) -> tuple[Any, ...]:
    return (random_graph(nodes, 4 * nodes, directed=False),)


def _with_clusters(nodes: int) -> tuple[Any, ...]:
    (graph,) = _undirected(nodes)
    return graph, [graph.nodes[first::5] for first in range(5)]


def _chain(nodes: int) -> tuple[Any, ...]:
    steps = np.random.default_rng(1).random((20, 20) if IS_QUICK else (nodes, nodes))
    return (steps / steps.sum(axis=0),)


def _matrix(rows: int) -> tuple[Any, ...]:
    return (random_matrix(rows, rows, 20 * rows),)


class Job(NamedTuple):
    """The reference runs only at the small size."""

    function: str
    inputs: Callable[[int], tuple[Any, ...]]
    small: int
    large: int
    options: dict[str, Any] | None = None


CUTS = {
    "feedback_arc_set": Job("feedback_arc_set", _digraph, 40, 2000),
    "exact_fas": Job("exact_fas", _sparse_digraph, 60, 200),
    "greedy_fas": Job("greedy_fas", _digraph, 2000, 200_000),
    "sort_fas": Job("sort_fas", _digraph, 500, 200_000),
    "pagerank_fas": Job("pagerank_fas", _digraph, 100, 4000),
    "pagerank_fas on the line graph": Job("pagerank_fas", _digraph, 100, 500, {"line_graph": True}),
    "closeness_fas": Job("closeness_fas", _sparse_digraph, 60, 600),
    "betweenness_fas": Job("betweenness_fas", _sparse_digraph, 60, 400),
    "simple_fas": Job("simple_fas", _digraph, 2000, 200_000),
    "berger_shor_fas": Job("berger_shor_fas", _digraph, 2000, 200_000),
    "dfs_fas": Job("dfs_fas", _digraph, 2000, 200_000),
    "kwiksort_fas": Job("kwiksort_fas", _digraph, 1000, 200_000),
    "make_minimal": Job("make_minimal", _with_cut, 500, 20_000),
}
CLUSTERINGS = {
    "Algorithm 1": Job("betweenness_clustering", _undirected, 40, 300),
    "Algorithm 2": Job("betweenness_clustering", _undirected, 200, 4000, {"recompute": False}),
}
_AS_GRAPH = {"model": "graph", "rounds": 20}
OTHERS = {
    "line_graph": Job("line_graph", _digraph, 2000, 100_000),
    "simplified_pagerank": Job("simplified_pagerank", _digraph, 2000, 200_000),
    "edge_pagerank": Job("edge_pagerank", _digraph, 2000, 200_000),
    "check_theorem_4_1": Job("check_theorem_4_1", _digraph, 200, 50_000),
    "pagerank": Job("pagerank", _digraph, 2000, 200_000),
    "power_iteration": Job("power_iteration", _chain, 100, 1500),
    "random_surfer": Job("random_surfer", _digraph, 2000, 200_000, {"steps": 100_000}),
    "closeness": Job("closeness", _digraph, 200, 10_000),
    "betweenness": Job("betweenness", _digraph, 200, 4000),
    "edge_betweenness": Job("edge_betweenness", _undirected, 200, 4000),
    "strongly_connected_components": Job("strongly_connected_components", _digraph, 2000, 200_000),
    "period": Job("period", _digraph, 2000, 200_000),
    "modularity": Job("modularity", _with_clusters, 2000, 200_000),
    "global_curveball": Job("global_curveball", _matrix, 200, 50_000, {"rounds": 20}),
    "global_curveball, directed": Job("global_curveball", _digraph, 500, 100_000, _AS_GRAPH),
    "global_curveball, undirected": Job("global_curveball", _undirected, 500, 100_000, _AS_GRAPH),
    "rank": Job("rank", _digraph, 40, 2000),
    "curveball": Job("curveball", _matrix, 200, 50_000),
    "null_model_test": Job(
        "null_model_test", _matrix, 50, 500, {"statistic": "c_score", "samples": 10}
    ),
}
JOBS = CUTS | CLUSTERINGS | OTHERS


def _is_threaded(name: str) -> bool:
    return "threads" in signature(getattr(import_module("fasref"), JOBS[name].function)).parameters


_pointless = skip_for_params(
    [(name, "large", "fasref") for name in JOBS]
    + [
        (name, scale, "fast, 2 threads")
        for name in JOBS
        for scale in SIZES
        if not _is_threaded(name)
    ]
)


class _Twins:
    param_names = ("algorithm", "size", "implementation")
    # The warm-up outlasts the threads that spin after NumPy is imported.
    number, repeat, rounds, warmup_time = 1, (3, 500, 1.0), 1, 0.2

    def setup(self, name: str, scale: str, implementation: str) -> None:
        job, (package, threads) = JOBS[name], IMPLEMENTATIONS[implementation]
        function = getattr(import_module(package), job.function)
        taken = signature(function).parameters
        options = {k: v for k, v in {"threads": threads, "seed": 1}.items() if k in taken}
        function = partial(function, **options, **(job.options or {}))
        if not hasattr(self, "call"):
            function(*job.inputs(30))  # loads the kernels
            self.call = partial(function, *job.inputs(30 if IS_QUICK else getattr(job, scale)))


class Speed(_Twins):
    params = (list(JOBS), SIZES, list(IMPLEMENTATIONS))

    @_pointless
    def time_call(self, *_: str) -> None:
        self.call()

    @_pointless
    def peakmem_call(self, *_: str) -> None:
        self.call()


class Cuts(_Twins):
    params = (list(CUTS), SIZES, list(IMPLEMENTATIONS)[:2])
    unit = "arcs"

    @_pointless
    def track_cut(self, *_: str) -> float:
        return self.call().cost


class Clusterings(_Twins):
    params = (list(CLUSTERINGS), SIZES, list(IMPLEMENTATIONS)[:2])
    unit = "1 - modularity"

    @_pointless
    def track_modularity_shortfall(self, *_: str) -> float:
        """asv takes a rise for a regression."""
        return 1 - self.call().modularity
