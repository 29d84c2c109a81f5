"""Each peer's way to do a job. Converting the input is not timed, for them or for us."""

from __future__ import annotations

import os
import shutil
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

import fasref_fast as fas

from ._inputs import ends_of, needs, size

THREADS = 2
# A time is the best of the calls that fit in so many seconds.
SECONDS = size(1, 0)
Call = Callable[[], object]


def as_igraph(graph: fas.Graph) -> Any:
    return needs("igraph").Graph(graph.node_count, ends_of(graph).tolist(), graph.directed)


def networkit() -> Any:
    library = needs("networkit")
    library.setNumberOfThreads(THREADS)
    return library


def as_networkit(nodes: int, ends: Any, directed: bool, weights: Any = None) -> Any:
    graph = networkit().Graph(nodes, weighted=weights is not None, directed=directed)
    pairs = tuple(np.ascontiguousarray(ends.T, dtype=np.uint64))
    graph.addEdges(pairs if weights is None else (weights, pairs))
    return graph


def as_rustworkx(graph: fas.Graph) -> Any:
    library = needs("rustworkx")
    result = library.PyDiGraph() if graph.directed else library.PyGraph()
    result.add_nodes_from(range(graph.node_count))
    result.add_edges_from_no_data(list(map(tuple, ends_of(graph).tolist())))
    return result


def igraph_call(name: str, **options: Any) -> Callable[[fas.Graph], Call]:
    def prepare(graph: fas.Graph) -> Call:
        bound = getattr(as_igraph(graph), name)
        weights = {} if graph.weights is None else {"weights": graph.weights.tolist()}
        return lambda: bound(**options, **weights)

    return prepare


def rustworkx_call(function: str, **options: Any) -> Callable[[fas.Graph], Call]:
    def prepare(graph: fas.Graph) -> Call:
        converted = as_rustworkx(graph)
        return lambda: getattr(needs("rustworkx"), function)(converted, **options)

    return prepare


def networkit_call(algorithm: str, *arguments: Any, **options: Any) -> Callable[[fas.Graph], Call]:
    def prepare(graph: fas.Graph) -> Call:
        converted = as_networkit(graph.node_count, ends_of(graph), graph.directed, graph.weights)
        converted.indexEdges()
        build = getattr(networkit().centrality, algorithm)
        return lambda: build(converted, *arguments, **options).run()

    return prepare


def networkit_curveball(matrix: Any) -> Call:
    """Arcs from rows to columns keep the two sides apart."""
    rows, columns = matrix.nonzero()
    graph = as_networkit(
        sum(matrix.shape), np.column_stack([rows, columns + matrix.shape[0]]), True
    )
    return lambda: networkit().randomization.GlobalCurveball(graph, 20).run().getGraph()


def networkit_graph_curveball(graph: fas.Graph) -> Call:
    converted = as_networkit(graph.node_count, ends_of(graph), graph.directed)
    return lambda: networkit().randomization.GlobalCurveball(converted, 20).run().getGraph()


class OwnTime(float):
    """The seconds that a peer in another process has measured itself, without its start."""


def _program(variable: str, what: str) -> str:
    if not (found := shutil.which(os.environ.get(variable, ""))):
        raise NotImplementedError(f"{variable} does not name {what}")
    return found


def graph_tool_call(job: str) -> Callable[[fas.Graph], Call]:
    def prepare(graph: fas.Graph) -> Call:
        python = _program("FASREF_GRAPH_TOOL", "a Python that has graph-tool")
        weights: dict[str, Any] = {} if graph.weights is None else {"weights": graph.weights}
        # In the folder that asv makes for this process, and removes.
        np.savez(
            "graph.npz",
            nodes=graph.node_count,
            directed=graph.directed,
            ends=ends_of(graph),
            **weights,
        )
        script = Path(__file__).parents[1] / "graph_tool_peer.py"
        command = [
            python,
            "-W",
            "ignore",
            str(script),
            "graph.npz",
            job,
            str(THREADS),
            str(SECONDS),
        ]
        return lambda: OwnTime(subprocess.check_output(command))

    return prepare


def hagemann_curveball(matrix: Any, rounds: int) -> Call:
    """Its time leaves out reading the matrix and building the sample, which ours includes."""
    program = _program("FASREF_HAGEMANN", "the program of Hagemann's thesis")
    np.column_stack(matrix.nonzero()).astype(np.int32).tofile("edges.bin")
    command = [program, "edges.bin", *map(str, (*matrix.shape, rounds))]
    environment = os.environ | {"OMP_NUM_THREADS": str(THREADS)}
    return lambda: OwnTime(subprocess.check_output(command, env=environment)) or OwnTime(1e-6)


def vegan_c_score_test(matrix: Any, samples: int, trades: int) -> Call:
    """vegan's own `nestedchecker` is far slower than this statistic, which would flatter us."""
    if not shutil.which("Rscript"):
        raise NotImplementedError("R is not installed")
    program = f"""
        suppressMessages(library(vegan))
        m <- as.matrix(read.table(file("stdin")))
        c_score <- function(x) {{
            shared <- tcrossprod(x)
            own <- diag(shared) - shared
            sum(own * t(own)) / (nrow(x) * (nrow(x) - 1))
        }}
        cat(system.time(oecosimu(m, c_score, "curveball", nsimul={samples}, thin={trades},
            burnin={trades}))[["elapsed"]])"""
    text = "".join(" ".join(map(str, row)) + "\n" for row in matrix.tolist())
    command = ["Rscript", "-e", program]
    if subprocess.run(["Rscript", "-e", "library(vegan)"], capture_output=True).returncode:
        raise NotImplementedError("vegan is not installed")
    return lambda: OwnTime(subprocess.check_output(command, input=text, text=True)) or OwnTime(1e-3)


def streaming(byte_count: int, passes: int) -> Call:
    """The floor of a job: one thread reads and writes so many bytes in order, so many times.

    Small data is laid side by side, so that calling NumPy does not count.
    """
    copies = max(1, 2**18 // byte_count)
    data = np.ones(byte_count * copies // 8 + 1, np.uint64)
    return lambda: [np.invert(data, out=data) for _ in range(passes // copies + 1)]


def numpy_pagerank_fas(graph: fas.Graph) -> Call:
    """The paper's loop with Edge PageRank in NumPy, and SciPy's strong components."""
    sparse, csgraph = needs("scipy.sparse"), needs("scipy.sparse.csgraph")
    nodes, every_arc = graph.node_count, ends_of(graph).T

    def count_cuts() -> int:
        (tails, heads), cuts = every_arc, 0
        while len(tails):
            matrix = sparse.csr_array((np.ones(len(tails)), (tails, heads)), (nodes, nodes))
            component = csgraph.connected_components(matrix, connection="strong")[1]
            inner = component[tails] == component[heads]
            tails, heads = tails[inner], heads[inner]
            degree, score = np.bincount(tails, minlength=nodes)[tails], np.ones(len(tails))
            for _ in range(5):
                score = np.bincount(heads, score, nodes)[tails] / degree
            highest = np.zeros(nodes)
            np.maximum.at(highest, component[tails], score)
            tied = np.flatnonzero(score >= highest[component[tails]] * (1 - 1e-9))
            removed = tied[np.unique(component[tails[tied]], return_index=True)[1]]
            tails, heads, cuts = (
                np.delete(tails, removed),
                np.delete(heads, removed),
                cuts + len(removed),
            )
        return cuts

    return count_cuts
