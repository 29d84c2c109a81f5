"""The shapes of graphs and matrices that every speed is measured on.

A kernel that leads on one shape can trail on another, so a published ratio is a range over these.
"""

from __future__ import annotations

import warnings
from collections.abc import Callable
from math import isqrt
from typing import Any

import numpy as np

import fasref_fast as fas

from ._inputs import data_path, needs, random_matrix, size


def random_arcs(nodes: int, arcs: int, *, directed: bool = True) -> Any:
    """Distinct pairs without loops, in random order. Repeated draws make them a few less."""
    rng = np.random.default_rng(1)
    ends = rng.integers(nodes, size=(arcs, 2))
    if not directed:
        ends.sort(axis=1)
    tails, heads = np.divmod(np.unique(ends[:, 0] * nodes + ends[:, 1]), nodes)
    return rng.permutation(np.column_stack([tails, heads])[tails != heads])


def _scale_free(nodes: int) -> Any:
    """Barabási and Albert's: each new node joins three others, with odds by their degrees."""
    rng = np.random.default_rng(1)
    ends = [3, 0, 3, 1, 3, 2]
    for node in range(4, nodes):
        chosen: set[int] = set()
        while len(chosen) < 3:
            chosen.add(ends[int(rng.random() * len(ends))])
        for other in sorted(chosen):
            ends += node, other
    return np.reshape(ends, (-1, 2))


def _grid(nodes: int) -> Any:
    side = isqrt(nodes)
    at = np.arange(side * side).reshape(side, side)
    tails = np.concatenate([at[:, :-1], at[:-1]], axis=None)
    heads = np.concatenate([at[:, 1:], at[1:]], axis=None)
    return np.column_stack([tails, heads])[np.argsort(tails, kind="stable")]


def _geometric(nodes: int) -> Any:
    """Points in a square, joined where they are close. Only the largest component is kept."""
    points = np.random.default_rng(1).random((nodes, 2))
    tree = needs("scipy.spatial").KDTree(points)
    pairs = np.unique(tree.query_pairs((3 / nodes) ** 0.5, output_type="ndarray"), axis=0)
    links = needs("scipy.sparse").coo_array((np.ones(len(pairs)), pairs.T), (nodes, nodes))
    component = needs("scipy.sparse.csgraph").connected_components(links, directed=False)[1]
    is_kept = component == np.bincount(component).argmax()
    return (np.cumsum(is_kept) - 1)[pairs[is_kept[pairs[:, 0]]]]


def _dense(nodes: int) -> Any:
    count = nodes // 6
    pairs = random_arcs(count, 40 * nodes, directed=False)
    return pairs[: 25 * nodes]


GRAPHS: dict[str, Callable[[int], Any]] = {
    "random": lambda nodes: random_arcs(nodes, 10 * nodes),
    "scale-free": _scale_free,
    "grid": _grid,
    "geometric": _geometric,
    "dense": _dense,
}
# Shapes on which a search that suits the others could fall off a cliff.
AWKWARD_GRAPHS: dict[str, Callable[[int], Any]] = {
    "path": lambda nodes: np.column_stack([np.arange(nodes - 1), np.arange(1, nodes)]),
    "star": lambda nodes: np.column_stack([np.zeros(nodes - 1, int), np.arange(1, nodes)]),
}
WEIGHTS: dict[str, Callable[[np.random.Generator, int], Any]] = {
    "unweighted": lambda rng, count: None,
    "real": lambda rng, count: rng.uniform(1, 10, count),
    "whole": lambda rng, count: rng.integers(1, 6, count).astype(float),
    "wide": lambda rng, count: 10 ** rng.uniform(-9, 9, count),
}


def shaped_graph(shape: str, weights: str, nodes: int) -> fas.Graph:
    """Only the random graph is directed."""
    pairs = (GRAPHS | AWKWARD_GRAPHS)[shape](size(nodes, 60))
    values = WEIGHTS[weights](np.random.default_rng(2), len(pairs))
    return fas.Graph.from_edges(pairs, values, range(pairs.max() + 1), shape == "random")


def _matrix_of(rows: Any, columns: Any, shape: tuple[int, int]) -> Any:
    cells = np.unique(rows.astype(np.int64) * shape[1] + columns)
    ends = tuple(part.astype(np.int32) for part in np.divmod(cells, shape[1]))
    return needs("scipy.sparse").csr_array((np.ones(len(cells), np.int8), ends), shape)


def skewed_matrix(rows: int) -> Any:
    """The k-th row and the k-th column are drawn with odds k^-0.8."""
    rng, shape = np.random.default_rng(1), (size(rows, 40), size(rows, 40) // 2)
    odds = [np.arange(1, count + 1) ** -0.8 for count in shape]
    ends = [rng.choice(len(side), 30 * shape[0], p=side / side.sum()) for side in odds]
    return _matrix_of(ends[0], ends[1], shape)


def one_huge_row(rows: int) -> Any:
    """The first row holds half of the columns, and each other row about three."""
    rng, count = np.random.default_rng(1), size(rows, 40)
    owners = np.concatenate([np.zeros(count, int), np.repeat(np.arange(1, count), 3)])
    columns = np.concatenate([np.arange(count), rng.integers(2 * count, size=3 * count - 3)])
    return _matrix_of(owners, columns, (count, 2 * count))


def _real_matrix(name: str) -> Any:
    # The reader doubts some of the comics' names.
    with warnings.catch_warnings(action="ignore"):
        table = fas.read_bipartite(data_path(f"bipartite/{name}"))
    return needs("scipy.sparse").csr_array(np.asarray(table, np.int8))


MATRICES: dict[str, Callable[[], Any]] = {
    "rows of 20": lambda: random_matrix(100_000, 100_000, 2_000_000),
    "rows of 60": lambda: random_matrix(50_000, 200_000, 3_000_000),
    "rows of 300": lambda: random_matrix(10_000, 1_000_000, 3_000_000),
    "skewed": lambda: skewed_matrix(100_000),
    "dense": lambda: random_matrix(2000, 20_000, 4_000_000),
}
REAL_MATRICES: dict[str, Callable[[], Any]] = {
    "Marvel": lambda: _real_matrix("marvel_hero_comic_edges.csv"),
    "TCGA": lambda: _real_matrix("tcga_brca_birewire_edges.csv"),
}
