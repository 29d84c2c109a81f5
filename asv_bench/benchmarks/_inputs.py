"""Graphs and matrices for the benchmarks. With FASREF_BENCH_QUICK set, they are all tiny."""

from __future__ import annotations

import os
from importlib import import_module
from pathlib import Path
from typing import Any

import numpy as np

import fasref_fast as fas

IS_QUICK = bool(os.environ.get("FASREF_BENCH_QUICK"))


def size(usual: int, quick: int) -> int:
    return quick if IS_QUICK else usual


def needs(module: str) -> Any:
    """asv skips a benchmark whose set-up raises NotImplementedError."""
    try:
        return import_module(module)
    except ImportError:
        raise NotImplementedError(f"{module} is not installed") from None


def data_path(name: str) -> Path:
    if not os.environ.get("FASREF_DATA"):
        raise NotImplementedError("FASREF_DATA does not name the folder of public graphs")
    return Path(os.environ["FASREF_DATA"], name)


def real_graph(name: str) -> fas.Graph:
    return random_graph(100, 300) if IS_QUICK else fas.read_graph(data_path(name), weight=None)


def random_graph(nodes: int, arcs: int, *, directed: bool = True) -> fas.Graph:
    nodes, arcs = (min(nodes, 60), min(arcs, 3 * min(nodes, 60))) if IS_QUICK else (nodes, arcs)
    if directed:
        return fas.generators.random_digraph(nodes, arcs, seed=1)
    return fas.Graph(fas.generators.planted_dag(nodes, arcs, 0, seed=1), directed=False)


def ends_of(graph: fas.Graph) -> Any:
    """The arcs as pairs of node numbers, for the peers."""
    return np.column_stack([graph._parts.tails, graph._parts.heads])


def random_matrix(rows: int, columns: int, edges: int) -> Any:
    rows, columns, edges = (40, 50, 300) if IS_QUICK else (rows, columns, edges)
    cells = np.random.default_rng(1).choice(rows * columns, edges, replace=False)
    ends = tuple(part.astype(np.int32) for part in np.divmod(cells, columns))
    return needs("scipy.sparse").csr_array((np.ones(edges, np.int8), ends), (rows, columns))
