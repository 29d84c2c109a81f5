"""König: uniform random digraphs, in one series by degree and one by size."""

from __future__ import annotations

from functools import partial

from fasref import Graph
from fasref.generators import random_digraph

from .. import HEURISTICS, feedback_arc_set, pagerank_fas, strongly_connected_components
from ._design import Case, Experiment, Methods, Outcome, cuts, grid


def _named(*names: str) -> Methods:
    return {name: HEURISTICS[name] for name in names}


_ON_THE_WHOLE_GRAPH = "LGPRItFAS", "LGClosenessFAS", "LGBetweennessFAS"
_METHODS: dict[str, Methods] = {
    "components": _named(
        "GreedyFAS", "SCCGreedyFAS", "SortFAS*", "SCCSortFAS*", "LGPRItFAS", "SCCLGPRItFAS"
    ),
    "centralities": _named(
        "SCCLGPRItFAS", "SCCLGClosenessFAS", "SCCLGBetweennessFAS", *_ON_THE_WHOLE_GRAPH
    ),
    "edges": _named("SCCLGPRItFAS", "SCCEdgePRItFAS"),
    "iterations": {
        f"{n} iterations": partial(pagerank_fas, iterations=n) for n in (3, 5, 7, 10, 25)
    },
    "threshold": {
        "5 iterations": pagerank_fas,
        **{f"threshold {x:g}": partial(pagerank_fas, threshold=x) for x in (1e-2, 1e-4, 1e-6)},
    },
    "damping": _named("SCCLGPRItFAS", "SCCLGPRDampItFAS"),
    "all": {
        **_named("SCCGreedyFAS", "SCCSortFAS*", "SCCEdgePRItFAS", "SCCEdgePRDyFAS"),
        **_named("SCCLGClosenessFAS", "SCCLGBetweennessFAS"),
        "solver": feedback_arc_set,
    },
}
_TITLES = {
    "components": "With and without reduction to strong components",
    "centralities": "PageRank, closeness and betweenness in the line graph",
    "edges": "Edge PageRank against PageRank in the line graph",
    "iterations": "The number of PageRank iterations",
    "threshold": "A dynamic threshold against five iterations",
    "damping": "PageRank with and without damping",
    "all": "All heuristics, and the solver",
}

_QUICK = grid(nodes=[50], degree=(1.5, 3, 5, 10)) + grid(nodes=[100], degree=(1.5, 3, 5))
_BY_DEGREE = grid(nodes=(50, 100, 150), degree=(1.5, 2, 3, 5, 6, 8, 10, 12))
_BY_SIZE = grid(nodes=(1000, 3000), degree=(1.5, 2, 2.7))


def _graph(case: Case, seed: int) -> Graph:
    return random_digraph(case["nodes"], round(case["nodes"] * case["degree"]), seed=seed)


def _methods(part: str, case: Case) -> Methods:
    """The thesis scores the whole graph's line graph only in the series by degree."""
    left_out = _ON_THE_WHOLE_GRAPH if case in _BY_SIZE else ()
    return {name: method for name, method in _METHODS[part].items() if name not in left_out}


def _measure(part: str, case: Case, seed: int) -> Outcome:
    return cuts(_graph(case, seed), _methods(part, case))


def _largest_component(case: Case, seed: int) -> Outcome:
    largest = max(map(len, strongly_connected_components(_graph(case, seed))))
    return {"largest strong component": {"node_percent": 100 * largest / case["nodes"]}}


EXPERIMENTS = {
    f"koenig-{part}": Experiment(
        title,
        _QUICK,
        _BY_DEGREE + _BY_SIZE,
        partial(_measure, part),
        "degree",
        "nodes",
        methods=partial(_methods, part),
    )
    for part, title in _TITLES.items()
}
EXPERIMENTS["koenig-largest-component"] = Experiment(
    "The share of the nodes in the largest strong component (Figure 3.2)",
    _BY_DEGREE,
    _BY_DEGREE,
    _largest_component,
    "degree",
    "nodes",
)
