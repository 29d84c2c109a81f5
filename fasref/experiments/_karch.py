"""Karch and Kersting: both clustering algorithms on graphs with planted clusters."""

from __future__ import annotations

import time

from fasref.api import Api
from fasref.generators import gaussian_clusters

from ._design import Case, Experiment, Outcome, grid


def _measure(api: Api, case: Case, seed: int) -> Outcome:
    graph, planted = gaussian_clusters(case["nodes"], case["p_in"], case["p_out"], seed=seed)
    outcome = {"planted": {"modularity": api.modularity(graph, planted)}}
    for name, recompute in (("Algorithm 1", True), ("Algorithm 2", False)):
        api.betweenness_clustering([(0, 1)], recompute=recompute)  # loads the kernels
        start = time.perf_counter()
        found = api.betweenness_clustering(graph, recompute=recompute, threads=1)
        outcome[name] = {"modularity": found.modularity, "seconds": time.perf_counter() - start}
    return outcome


_P_OUT = (0, 0.05, 0.1, 0.15, 0.2, 0.25)

EXPERIMENTS = {
    "karch-clusters": Experiment(
        "Betweenness clustering by the chance of an edge inside and between clusters",
        grid(nodes=[60], p_in=(0.75, 1), p_out=_P_OUT),
        grid(nodes=[100], p_in=(0.75, 0.8, 0.85, 0.9, 0.95, 1), p_out=_P_OUT),
        _measure,
        "p_out",
        "p_in",
    )
}
