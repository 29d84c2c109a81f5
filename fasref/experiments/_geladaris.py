"""Geladaris, Lionakis and Tollis: DAGs with planted back edges, and Tables 1-4."""

from __future__ import annotations

from functools import cache

from fasref.api import Api
from fasref.generators import planted_dag
from fasref.textbook import geladaris

from ._design import Case, Experiment, Outcome, cuts, grid, named
from ._paper_tables import PaperRow, paper_rows

_METHODS = named("GreedyFAS", "SortFAS", "PageRankFAS", "solver")
_TABLE_SIZES = (20, 20, 12, 12)


def _on_planted_dag(api: Api, case: Case, seed: int) -> Outcome:
    arcs = round(case["nodes"] * case["degree"])
    graph = planted_dag(case["nodes"], arcs, round(arcs * case["back_percent"] / 100), seed=seed)
    return cuts(api, graph, _METHODS)


@cache
def _rows() -> list[PaperRow]:
    return list(paper_rows())


def _on_table_row(api: Api, case: Case, seed: int) -> Outcome:
    row = _rows()[sum(_TABLE_SIZES[: case["table"] - 1]) + case["row"] - 1]
    sizes = {
        name: round(got["cut_percent"] * row.graph.arc_count / 100)
        for name, got in cuts(api, row.graph, _METHODS).items()
    }
    sizes["ArrayFAS"] = len(geladaris.backward_arcs(row.graph, geladaris.array_fas(row.graph)))
    sizes["GreedyFAS as printed"] = row.greedy_fas
    sizes |= {"PageRankFAS as printed": row.pagerank_fas, "optimum": row.optimum}
    return {
        name: {"cut": size, "excess_percent": 100 * (size / row.optimum - 1)}
        for name, size in sizes.items()
    }


_ALL_ROWS = [
    {"table": table, "row": row + 1}
    for table, size in enumerate(_TABLE_SIZES, 1)
    for row in range(size)
]

EXPERIMENTS = {
    "geladaris-nodes": Experiment(
        "Planted DAGs by their number of nodes",
        grid(degree=(1.5, 3, 5), nodes=(100, 200, 400), back_percent=[20]),
        grid(degree=(1.5, 3, 5), nodes=(100, 200, 400, 1000, 2000, 4000), back_percent=[20]),
        _on_planted_dag,
        "nodes",
        "degree",
    ),
    "geladaris-back-edges": Experiment(
        "Planted DAGs by their share of back edges",
        grid(degree=[3], nodes=[200], back_percent=(5, 15, 25)),
        grid(degree=(1.5, 3, 5), nodes=[1000], back_percent=(5, 10, 15, 20, 25)),
        _on_planted_dag,
        "back_percent",
        "degree",
    ),
    "geladaris-density": Experiment(
        "Planted DAGs by their average out-degree",
        grid(nodes=[50], degree=(1.5, 3, 5, 10, 15), back_percent=[20]),
        grid(nodes=(50, 100, 150), degree=(1.5, 3, 5, 8, 10, 15), back_percent=[20]),
        _on_planted_dag,
        "degree",
        "nodes",
    ),
    "geladaris-tables": Experiment(
        "The graphs of Tables 1-4, whose optima are known",
        [case for case in _ALL_ROWS if case["row"] <= 3],
        _ALL_ROWS,
        _on_table_row,
        "row",
        "table",
        (1, 1),
        methods=lambda case: ["ArrayFAS"],
    ),
}
