"""The solver on public graphs with known optima or records, at its default settings."""

from __future__ import annotations

import csv
import math
import multiprocessing
import os
import re
import time
import timeit
from collections.abc import Callable
from fnmatch import fnmatch
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from statistics import fmean, median
from typing import Any

import fasref_fast as fas
from fasref.experiments._paper_tables import paper_rows

from ._inputs import IS_QUICK, data_path, needs, random_graph, size
from ._peer_calls import as_igraph
from ._public import football_wins, pace_graphs

SETS = {
    "chemical": ["chemical/*"],
    "circuits": ["circuits/[!i]*"],
    "circuits_weighted": ["circuits_weighted/*"],
    "sparse, planar and random": ["sparse/triangulation*", "sparse/random*"],
    "sparse, Delaunay": ["sparse/delaunay*"],
    "ranking": ["ranking/*"],
    "ranking_large, 10 s": ["ranking_large/*"],
    "economies": ["economies/*"],
    "larva": ["connectome/*"],
    "larva, 60 s": ["connectome/*"],
    "Gnutella31, 30 s": ["web/*Gnutella31*"],
    **{name: [f"circuits_large/{name}.*"] for name in ("ibm04", "ibm09")},
    **{name: [f"circuits/{name}.*"] for name in ("ibm01", "ibm02", "ibm05")},
    **{
        name: [f"web/*{name}*"]
        for name in ("wordassociation", "enron", "Wiki-Vote", "Gnutella31", "cnr-2000")
    },
}
MEASURES = (
    "cost",
    "excess_percent",
    "misses",
    "unproven",
    "gap_percent",
    "mean_seconds",
    "most_seconds",
)
_IGRAPH_SECONDS = 20
_PUBLIC_GRAPHS = Path(__file__).parents[1] / "public_graphs.tsv"

Figures = dict[str, dict[str, float]]


def _figures(graphs: list[tuple[fas.Graph, float]], solve: Callable[..., Any]) -> dict[str, float]:
    """Each graph comes with the best published cost."""
    runs = []
    solve(random_graph(30, 120))  # loads the kernels and HiGHS
    for graph, best in graphs:
        start = time.perf_counter()
        runs.append((solve(graph), best, time.perf_counter() - start))
    excesses = [result.cost / best - 1 for result, best, _ in runs if best]
    return {
        "cost": sum(result.cost for result, *_ in runs),
        "excess_percent": 100 * fmean(excesses) if excesses else math.nan,
        "misses": sum(excess > 0 for excess in excesses),
        "unproven": sum(not result.optimal for result, *_ in runs),
        "gap_percent": max(100 * (1 - r.lower_bound / r.cost) if r.cost else 0 for r, *_ in runs),
        "mean_seconds": fmean(seconds for *_, seconds in runs),
        "most_seconds": max(seconds for *_, seconds in runs),
    }


def _public(patterns: list[str]) -> list[tuple[fas.Graph, float]]:
    """A graph without a published cost comes with 0."""
    with _PUBLIC_GRAPHS.open(encoding="utf-8") as table:
        known = {row["file"]: row["best"] for row in csv.DictReader(table, delimiter="\t")}
    return [
        (fas.read_graph(data_path(f"fas/{file}")), float(best or 0))
        for file, best in known.items()
        if any(fnmatch(file, pattern) for pattern in patterns)
    ]


class Solver:
    """One pass over all sets gives every figure. Lower is better for each."""

    params = (
        ["paper", "random, 10M arcs", "PACE", "PACE, exact", "football", *SETS][
            : 2 if IS_QUICK else None
        ],
        MEASURES,
    )
    param_names = ("graphs", "measure")
    timeout = 3600

    def setup_cache(self) -> Figures:
        paper = [(row.graph, float(row.optimum)) for row in paper_rows()][: 1 if IS_QUICK else None]
        figures = {"paper": _figures(paper, fas.feedback_arc_set)}
        large = random_graph(10**6, 10**7)
        figures["random, 10M arcs"] = _figures(
            [(large, fas.greedy_fas(large).cost)], fas.feedback_arc_set
        )
        for name, patterns in (
            SETS.items() if os.environ.get("FASREF_DATA") and not IS_QUICK else ()
        ):
            seconds = re.search(r", (\d+) s$", name)
            solve = partial(fas.feedback_arc_set, time_limit=seconds and int(seconds[1]))
            figures[name] = _figures(_public(patterns), solve)
        if os.environ.get("FASREF_DATA") and not IS_QUICK:
            figures["football"] = _figures([(football_wins(), 9727)], fas.feedback_arc_set)
            figures["PACE"] = _figures(pace := pace_graphs(), fas.feedback_arc_set)
            figures["PACE, exact"] = _figures(pace, partial(fas.exact_fas, time_limit=60))
        return figures

    def setup(self, figures: Figures, graphs: str, measure: str) -> None:
        if graphs not in figures:
            raise NotImplementedError("FASREF_DATA does not name the folder of public graphs")

    def track_figure(self, figures: Figures, graphs: str, measure: str) -> float:
        return figures[graphs][measure]


def _igraph_seconds(graph: fas.Graph) -> float:
    converted, start = as_igraph(graph), time.perf_counter()
    converted.feedback_arc_set(method="ip")
    return time.perf_counter() - start


class Exact:
    params = (["de Bruijn and Imase-Itoh unproven in a minute", "worst share of igraph's time"],)
    param_names = ("measure",)
    timeout = 3600

    def setup(self, measure: str) -> None:
        if "igraph" in measure and not find_spec("igraph"):
            raise NotImplementedError("igraph is not installed")

    def track_figure(self, measure: str) -> float:
        if "igraph" not in measure:
            graphs = [row.graph for row in paper_rows()][40 : 41 if IS_QUICK else None]
            return sum(
                not fas.exact_fas(graph, time_limit=1 if IS_QUICK else 60).optimal
                for graph in graphs
            )
        sizes = [(40, 200), (50, 250), (60, 240), (100, 300), (150, 400), (300, 600), (500, 900)]
        graphs = [random_graph(*counts) for counts in sizes] + [
            fas.generators.tournament(n, seed=1) for n in (20, 24)
        ]
        fas.exact_fas(random_graph(30, 120))  # loads the kernels and HiGHS
        shares = [0.0]
        for graph in graphs[: 1 if IS_QUICK else None]:
            # igraph has no time limit. Where it is cut off, the share is an upper bound.
            with multiprocessing.get_context("fork").Pool(1) as pool:
                try:
                    theirs = pool.apply_async(_igraph_seconds, [graph]).get(_IGRAPH_SECONDS)
                except multiprocessing.TimeoutError:
                    theirs = _IGRAPH_SECONDS
            start = time.perf_counter()
            fas.exact_fas(graph)
            shares += [(time.perf_counter() - start) / theirs] * (theirs > 1)
        return max(shares)


class RandomGraphs:
    """How far proofs reach: the share of five random graphs that the default call proves."""

    params = ([30, 50, 100, 300, 1000], [2, 3, 5, 8, 15])
    param_names = ("nodes", "arcs a node")

    def track_proven(self, nodes: int, degree: int) -> float:
        graphs = (
            fas.generators.erdos_renyi(size(nodes, 16), degree, seed=seed)
            for seed in range(size(5, 1))
        )
        return fmean(fas.feedback_arc_set(graph).optimal for graph in graphs)


class SmallGraphs:
    """A whole call from a list of pairs, as a share of the time of igraph's exact method."""

    params = ([5, 30, 100], [1.5, 2])
    param_names = ("nodes", "arcs a node")

    def setup(self, nodes: int, degree: float) -> None:
        self.igraph = needs("igraph")

    def track_median_share(self, nodes: int, degree: float) -> float:
        def theirs(pairs: list[Any]) -> None:
            self.igraph.Graph(pairs, directed=True).feedback_arc_set(method="ip")

        shares = []
        for seed in range(size(25, 1)):
            pairs = list(fas.generators.random_digraph(nodes, int(degree * nodes), seed=seed).arcs)
            ours, peer = (
                min(timeit.repeat(partial(solve, pairs), number=3, repeat=5))
                for solve in (fas.feedback_arc_set, theirs)
            )
            shares.append(ours / peer)
        return median(shares)
