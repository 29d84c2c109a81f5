"""König: uniform random digraphs, in one series by degree and one by size."""

from __future__ import annotations

from functools import partial

from fasref import Graph
from fasref.api import Api
from fasref.generators import random_digraph

from ._design import Case, Experiment, Methods, Outcome, cuts, grid, named

_ON_THE_WHOLE_GRAPH = "LGPRItFAS", "LGClosenessFAS", "LGBetweennessFAS"
_METHODS: dict[str, Methods] = {
    "components": named(
        "GreedyFAS", "SCCGreedyFAS", "SortFAS*", "SCCSortFAS*", "LGPRItFAS", "SCCLGPRItFAS"
    ),
    "centralities": named(
        "SCCLGPRItFAS", "SCCLGClosenessFAS", "SCCLGBetweennessFAS", *_ON_THE_WHOLE_GRAPH
    ),
    "edges": named("SCCLGPRItFAS", "SCCEdgePRItFAS"),
    "iterations": {
        f"{n} iterations": ("PageRankFAS", {"iterations": n}) for n in (3, 5, 7, 10, 25)
    },
    "threshold": {
        "5 iterations": ("PageRankFAS", {}),
        **{f"threshold {x:g}": ("PageRankFAS", {"threshold": x}) for x in (1e-2, 1e-4, 1e-6)},
    },
    "damping": named("SCCLGPRItFAS", "SCCLGPRDampItFAS"),
    "all": {
        **named("SCCGreedyFAS", "SCCSortFAS*", "SCCEdgePRItFAS", "SCCEdgePRDyFAS"),
        **named("SCCLGClosenessFAS", "SCCLGBetweennessFAS", "solver"),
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


def _measure(part: str, api: Api, case: Case, seed: int) -> Outcome:
    return cuts(api, _graph(case, seed), _methods(part, case))


def _largest_component(api: Api, case: Case, seed: int) -> Outcome:
    largest = max(map(len, api.strongly_connected_components(_graph(case, seed))))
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
