"""Large inputs: their time, their memory, and how both grow on awkward shapes."""

from __future__ import annotations

import resource
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path
from timeit import timeit
from typing import Any

import numpy as np

import fasref_fast as fas
from fasref.core._labels import Labels
from fasref.core.inputs._parts import Parts

from ._inputs import needs, real_graph, size


def _lean_graph() -> fas.Graph:
    """Built without temporaries, which would count towards the process's peak."""
    nodes, rng = size(10**6, 100), np.random.default_rng(1)
    tails, heads = (rng.integers(nodes, size=10 * nodes, dtype=np.int32) for _ in range(2))
    return fas.Graph(Parts(Labels(range(nodes)), tails, heads))


def _lean_matrix() -> Any:
    rows, stride = size(10**6, 100), 10_000
    cells = np.random.default_rng(1).integers(stride, size=(rows, 100), dtype=np.int32)
    cells += np.arange(100, dtype=np.int32) * stride
    starts = np.arange(rows + 1, dtype=np.int32) * 100
    arrays = np.ones(cells.size, np.int8), cells.ravel(), starts
    return needs("scipy.sparse").csr_array(arrays, (rows, 100 * stride))


def _lean_file(arcs: int) -> str:
    rng = np.random.default_rng(1)
    with open("arcs.csv", "w") as file:
        file.write("source,target,weight\n")
        for _ in range(arcs // 1000):
            rows = rng.integers(1, (arcs // 10, arcs // 10, 100), (1000, 3)).tolist()
            file.writelines(f"unit_{tail},unit_{head},{weight}\n" for tail, head, weight in rows)
    return file.name


class Memory:
    """The process's peak, less what it held before the call."""

    params = (
        [
            "greedy_fas, 10M arcs",
            "feedback_arc_set, 10M arcs",
            "Curveball, 100M edges",
            "read_graph, 10M named arcs",
        ],
    )
    param_names = ("job",)
    unit = "bytes an arc"

    def setup(self, job: str) -> None:
        if not Path("/proc/self/statm").exists():
            raise NotImplementedError("needs Linux")
        if job.startswith("Curveball"):
            matrix = _lean_matrix()
            self.arcs, self.call = matrix.nnz, partial(fas.global_curveball, matrix, rounds=2)
        elif job.startswith("read_graph"):
            self.arcs = size(10**7, 1000)
            self.call = partial(fas.read_graph, _lean_file(self.arcs))
        else:
            graph = _lean_graph()
            self.arcs, self.call = graph.arc_count, partial(getattr(fas, job.split(",")[0]), graph)

    def track_bytes(self, job: str) -> float:
        before = int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize()
        self.call()
        return (1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before) / self.arcs


class WebGraphs:
    params = (["sort_fas, enron", "pagerank_fas in batches, cnr-2000"],)
    param_names = ("job",)
    number, repeat, rounds, warmup_time = 1, (1, 5, 10.0), 1, 0

    def setup(self, job: str) -> None:
        graph = real_graph(f"fas/web/{job.split()[-1]}.txt.gz")
        is_sort = job.startswith("sort")
        self.call = (
            partial(fas.sort_fas, graph)
            if is_sort
            else partial(fas.pagerank_fas, graph, batch=0.002)
        )

    def time_job(self, job: str) -> None:
        self.call()


def _shape(name: str, arcs: int) -> fas.Graph:
    count = np.arange(arcs)
    side = int(arcs**0.5)
    shapes: dict[str, Any] = {
        "star": ((count // 2 + 1) * (count % 2), (count // 2 + 1) * (1 - count % 2)),
        "path": (count, count + 1),
        "ring": (count, (count + 1) % arcs),
        "triangles": (count, count - count % 3 + (count + 1) % 3),
        "dense block": np.random.default_rng(1).integers(side, size=(2, arcs)),
    }
    return fas.Graph.from_edges(np.column_stack(tuple(shapes[name])))


def _as_matrix(graph: fas.Graph) -> Any:
    return fas.global_curveball(fas.Bipartite(graph.arcs, binarize=True), rounds=5, seed=1)


def _all_cycles(graph: fas.Graph) -> object:
    cut = fas.greedy_fas(graph)
    return [cut.cycle(arc) for arc in cut.arc_ids]


_NEAR_LINEAR: dict[str, Callable[[fas.Graph], object]] = {
    "feedback_arc_set": fas.feedback_arc_set,
    "the cycles of a cut": _all_cycles,
    "greedy_fas": fas.greedy_fas,
    "sort_fas": fas.sort_fas,
    "kwiksort_fas": fas.kwiksort_fas,
    "dfs_fas": fas.dfs_fas,
    "berger_shor_fas": fas.berger_shor_fas,
    "make_minimal": lambda graph: fas.make_minimal(graph, fas.simple_fas(graph).arc_ids),
    "pagerank_fas in batches": partial(fas.pagerank_fas, batch=0.01),
    "pagerank": fas.pagerank,
    "edge_pagerank": fas.edge_pagerank,
    "period": fas.period,
    "sampled closeness": partial(fas.closeness, samples=16),
    "sampled betweenness": partial(fas.betweenness, samples=16),
    "sampled Algorithm 2": partial(fas.betweenness_clustering, recompute=False, samples=16),
    "global_curveball": _as_matrix,
}


_SHAPES = ["star", "path", "ring", "triangles", "dense block"]


def _seconds_and_bytes(call: Callable[[], object]) -> tuple[float, int]:
    seconds = timeit(call, number=1)
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak


class Growth:
    """The factor from 30,000 arcs to ten times as many: near 10 if linear, 100 if quadratic."""

    params = (list(_NEAR_LINEAR), ["time", "memory"])
    param_names = ("algorithm", "measure")
    unit = "times, on its worst shape"

    def setup_cache(self) -> dict[str, list[float]]:
        graphs = [[_shape(name, n * size(30_000, 30)) for n in (1, 10)] for name in _SHAPES]
        worst = {}
        for name, function in _NEAR_LINEAR.items():
            function(_shape("dense block", 200))  # loads the kernels
            costs = np.array(
                [[_seconds_and_bytes(partial(function, g)) for g in pair] for pair in graphs]
            )
            worst[name] = (costs[:, 1] / costs[:, 0]).max(axis=0).tolist()
        return worst

    def track_factor(self, worst: dict[str, list[float]], algorithm: str, measure: str) -> float:
        return worst[algorithm][measure == "memory"]
