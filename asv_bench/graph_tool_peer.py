"""Times one call of graph-tool, in the environment of its own that it needs.

Usage: python graph_tool_peer.py GRAPH.npz JOB THREADS SECONDS
It prints the best of the calls that fit in so many seconds. Building the graph is not timed.
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from time import perf_counter
from typing import Any

import graph_tool
import numpy as np
from graph_tool import centrality, topology


def _sampled_betweenness(graph: Any, weight: Any) -> Callable[[], object]:
    pivots = np.random.default_rng(1).choice(graph.num_vertices(), 64)
    return lambda: centrality.betweenness(graph, pivots=pivots, weight=weight)


# Each prepares a call from a graph and its weights.
JOBS: dict[str, Callable[[Any, Any], Callable[[], object]]] = {
    "betweenness": lambda graph, weight: lambda: centrality.betweenness(graph, weight=weight),
    "sampled betweenness": _sampled_betweenness,
    "closeness": lambda graph, weight: lambda: centrality.closeness(graph, weight=weight),
    # Its epsilon bounds the last change and not the error, so it may stop sooner than we do.
    "pagerank": lambda graph, weight: (
        lambda: centrality.pagerank(graph, weight=weight, epsilon=1e-9)
    ),
    "components": lambda graph, weight: lambda: topology.label_components(graph),
}


def main(path: str, job: str, threads: str, seconds: str) -> None:
    graph_tool.openmp_set_num_threads(int(threads))
    stored = np.load(path)
    graph = graph_tool.Graph(int(stored["nodes"]), directed=bool(stored["directed"]))
    graph.add_edge_list(stored["ends"])
    weight = None
    if "weights" in stored:
        weight = graph.new_edge_property("double")
        weight.a = stored["weights"]
    call = JOBS[job](graph, weight)
    times: list[float] = []
    while not times or sum(times) < float(seconds):
        start = perf_counter()
        call()
        times.append(perf_counter() - start)
    print(min(times))


if __name__ == "__main__":
    main(*sys.argv[1:])
