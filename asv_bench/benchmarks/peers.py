"""fasref_fast beside other libraries, on two threads."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np

import fasref_fast as fas

from ._contest import FLOOR, OURS, Contest
from ._inputs import data_path, random_graph, random_matrix, real_graph, size
from ._peer_calls import (
    SECONDS,
    THREADS,
    Call,
    OwnTime,
    graph_tool_call,
    igraph_call,
    networkit_call,
    networkit_curveball,
    numpy_pagerank_fas,
    rustworkx_call,
    streaming,
    vegan_c_score_test,
)
from ._shape_contests import SHAPE_CONTESTS
from ._table_peers import TABLE_CONTESTS

os.environ["RAYON_NUM_THREADS"] = str(THREADS)


def _edge_file() -> Path:
    """In the folder that asv makes for this process, and removes."""
    ends = np.random.default_rng(1).integers(10**6, size=(size(10**7, 1000), 2))
    with tempfile.NamedTemporaryFile("w", dir=".", delete=False) as file:
        file.writelines(f"{tail} {head}\n" for tail, head in zip(*ends.T.tolist(), strict=True))
    return Path(file.name)


def _curveball(matrix: Any, threads: int = THREADS) -> Any:
    return fas.global_curveball(matrix, rounds=20, seed=1, threads=threads)


def _presences() -> Any:
    """Species and sites that differ in richness, as real ones do. About one cell in ten is set."""
    rng = np.random.default_rng(1)
    odds = np.outer(*(rng.lognormal(sigma=1, size=count) for count in (size(247, 9), 452))) / 18
    return (rng.random(odds.shape) < odds / (1 + odds)).astype(int)


def _finches() -> Any:
    return fas.read_bipartite(data_path("bipartite/darwin_finches.csv")).to_numpy()


def _c_score_contest(build: Callable[[], Any], samples: int, target: float) -> Contest:
    def vegan(matrix: Any) -> Call:
        """With as many trades for each sample as ours, on the same side."""
        trace = fas.mixing_trace(matrix, rounds=0)
        traded = matrix if trace.side == "rows" else matrix.T
        trades = trace.sample_rounds * (np.count_nonzero(traded.any(axis=1)) // 2)
        return vegan_c_score_test(traded, samples, int(trades))

    def floor(matrix: Any) -> Call:
        trace = fas.mixing_trace(matrix, rounds=0)
        rows, columns = matrix.shape if trace.side == "rows" else matrix.T.shape
        return streaming(8 * rows * ((columns + 63) // 64), trace.sample_rounds * samples)

    ours = partial(
        fas.null_model_test, statistic="c_score", samples=samples, seed=1, threads=THREADS
    )
    return Contest(build, ours, {"vegan": vegan, FLOOR: floor}, target)


_SPARSE = partial(random_matrix, 100_000, 100_000, 2_000_000)
_DENSE = partial(random_matrix, 2000, 20_000, 4_000_000)
_ONE_THREAD: dict[str, Callable[[Any], Call]] = {"one thread": lambda m: partial(_curveball, m, 1)}


def _jazz() -> fas.Graph:
    """The file lists each edge twice."""
    return fas.Graph(
        sorted({tuple(sorted(arc)) for arc in real_graph("communities/jazz.net").arcs}),
        directed=False,
    )


CONTESTS = {
    "greedy_fas, 1M arcs": Contest(
        partial(random_graph, 100_000, 1_000_000),
        fas.greedy_fas,
        {"igraph": igraph_call("feedback_arc_set", method="eades")},
        200,
    ),
    "pagerank_fas, wordassociation": Contest(
        partial(real_graph, "fas/web/wordassociation-2011.txt"),
        partial(fas.pagerank_fas, threads=THREADS),
        {"NumPy": numpy_pagerank_fas},
        15,
    ),
    "Curveball, sparse": Contest(
        _SPARSE,
        _curveball,
        {"NetworKit": networkit_curveball, FLOOR: lambda m: streaming(4 * m.nnz, 20)},
        30,
    ),
    "C-score test, 247 x 452": _c_score_contest(_presences, size(999, 9), 80),
    "C-score test, finches": _c_score_contest(_finches, size(10_000, 9), 15),
    "Curveball threads, sparse": Contest(_SPARSE, _curveball, _ONE_THREAD, 1.8),
    "Curveball threads, dense": Contest(_DENSE, _curveball, _ONE_THREAD, 1.7),
    "Curveball threads, small": Contest(
        partial(random_matrix, 100, 100, 1000), _curveball, _ONE_THREAD, 1
    ),
    "edge betweenness, power": Contest(
        partial(real_graph, "communities/power.gml"),
        partial(fas.edge_betweenness, threads=THREADS),
        {
            "graph-tool": graph_tool_call("betweenness"),
            "igraph": igraph_call("edge_betweenness"),
            "NetworKit": networkit_call("Betweenness", computeEdgeCentrality=True),
            "rustworkx": rustworkx_call("edge_betweenness_centrality"),
        },
        3.3,
    ),
    "Algorithm 1, jazz": Contest(
        _jazz,
        partial(fas.betweenness_clustering, threads=THREADS),
        {"igraph": igraph_call("community_edge_betweenness")},
        15,
    ),
    "read_graph, 10M arcs": Contest(
        _edge_file,
        fas.read_graph,
        {"NumPy": lambda path: partial(np.loadtxt, path, dtype=np.int64)},
        0.5,
    ),
    **{name: Contest(*fields) for name, fields in TABLE_CONTESTS.items()},
    **SHAPE_CONTESTS,
}


class Peers:
    params = (
        [(job, name) for job, contest in CONTESTS.items() for name in (OURS, *contest.rivals)],
    )
    param_names = ("job and library",)
    unit = "seconds"

    def setup(self, entry: tuple[str, str]) -> None:
        if not hasattr(self, "call"):
            contest, library = CONTESTS[entry[0]], entry[1]
            data = contest.build()
            self.call = (
                partial(contest.ours, data) if library == OURS else contest.rivals[library](data)
            )

    def track_seconds(self, entry: tuple[str, str]) -> float:
        """The best of the calls that fit in `SECONDS`, since some peers take half a minute."""
        seconds: list[float] = []
        deadline = perf_counter() + SECONDS
        while not seconds or perf_counter() < deadline:
            start = perf_counter()
            own_time = self.call()
            seconds.append(own_time if isinstance(own_time, OwnTime) else perf_counter() - start)
        return min(seconds)
