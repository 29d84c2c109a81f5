"""PageRank, closeness, betweenness, and the structure of a graph's cycles."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._digraph import Digraph, FloatArray, groups_of, id_array, mask_of
from .._frames import as_frame, cells_in, index_of
from .._kernels import Kernels
from .._labels import Labels
from .._matrices import is_matrix
from .._options import Progress, Seed, choice, generator, real, running, seed_word, whole
from ..centrality._settings import Convergence, Surfer
from ..graph import Attribute, Graph, GraphLike
from ..results import Scores

_ITERATIONS_WITHOUT_TELEPORTS = 10_000
_MOST_ITERATIONS = 1_000_000


def pagerank(
    kernels: Kernels,
    graph: GraphLike,
    *,
    weight: Attribute = "weight",
    damping: float = 0.85,
    tolerance: float = 1e-10,
    max_iterations: int | None = None,
    personalization: Mapping[Any, float] | ArrayLike | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Scores:
    """The share of time that a random surfer spends at each node. O(n + m) an iteration.

    Teleports, and every step from a dead end, go to a node chosen by `personalization`. The L1
    error is at most `tolerance`; at `damping=1` that bounds only the last step's change. By
    default `max_iterations` is as many as the damping needs; past it comes `ConvergenceError`.

    >>> pagerank([(1, 2)], personalization={2: 1}).array.tolist()
    [0.0, 1.0]
    """
    graph = Graph(graph)
    surfer = surfer_for(graph, damping, personalization)
    convergence = _convergence(tolerance, max_iterations, surfer.damping)
    with running(threads, progress, "PageRank") as run:
        arcs = walkable(graph, weight)
        return Scores(
            graph, kernels.stationary_scores(arcs, surfer, surfer.teleport, convergence, run)
        )


def power_iteration(
    kernels: Kernels,
    matrix: Any,
    *,
    tolerance: float = 1e-10,
    max_iterations: int | None = None,
    start: Mapping[Any, float] | ArrayLike | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> Scores:
    """Repeat r = M·r, from `start` or equal scores, until the L1 change is within `tolerance`.

    As in the lecture, M[i, j] is the chance of a step from j to i, so each column adds up to 1.

    >>> power_iteration([[0.5, 0.5, 0], [0.5, 0, 1], [0, 0.5, 0]]).array.round(6).tolist()
    [0.4, 0.4, 0.2]
    """
    if (frame := as_frame(matrix)) is not None:
        cells = cells_in(frame)
        graph = Graph(cells if index_of(frame) is None else matrix)
    else:
        cells = matrix if is_matrix(matrix) else np.asarray(matrix)
        graph = Graph(cells)
    steps = graph._digraph(graph._weights("weight")).reversed()
    sums = np.bincount(steps.tails, steps.weights_or_ones(), graph.node_count)
    slack = 1e-6 if cells.dtype.itemsize < 8 else 1e-9
    if len(wrong := np.flatnonzero(np.abs(sums - 1) > slack)):
        raise ValueError(
            f"column {graph.nodes[wrong[0]]!r} adds up to {sums[wrong[0]]:.10g}, not 1. "
            "Transpose a matrix whose rows add up to 1, and use pagerank for a graph with dead ends"
        )
    first = _distribution(graph._parts.labels, start, "start")
    convergence = _convergence(tolerance, max_iterations, 1.0)
    with running(threads, progress, "power iteration") as run:
        return Scores(
            graph, kernels.stationary_scores(steps, Surfer(1.0, first), first, convergence, run)
        )


def random_surfer(
    kernels: Kernels,
    graph: GraphLike,
    *,
    steps: int = 1_000_000,
    damping: float = 0.85,
    weight: Attribute = "weight",
    personalization: Mapping[Any, float] | ArrayLike | None = None,
    seed: Seed = None,
    progress: Progress = None,
) -> Scores:
    """Estimate PageRank by one walk from the first node. O(m + steps · log n).

    >>> random_surfer([(0, 1), (1, 0)], steps=10, damping=1).array.tolist()
    [0.5, 0.5]
    """
    graph, steps = Graph(graph), whole("steps", steps, 1, 2**53)
    surfer, arcs = surfer_for(graph, damping, personalization), walkable(graph, weight)
    if not graph.node_count:
        return Scores(graph, [])
    with running(1, progress, "surfing") as run:
        return Scores(graph, kernels.visit_shares(arcs, surfer, steps, seed_word(seed), run))


def closeness(
    kernels: Kernels,
    graph: GraphLike,
    *,
    direction: str = "out",
    length: Attribute = None,
    samples: int | None = None,
    seed: Seed = 0,
    threads: int | None = None,
    progress: Progress = None,
) -> Scores:
    """One over the mean distance to the nodes that a node reaches, times their share. O(nm).

    `direction="in"` takes the distances from them instead, as networkx does. With `samples`, only
    that many random nodes count as the others (Eppstein and Wang).

    >>> dict(closeness([("a", "b"), ("b", "c")]))
    {'a': 0.6666666666666666, 'b': 0.5, 'c': 0.0}
    """
    graph = Graph(graph)
    arcs = graph._digraph(graph._lengths(length))
    if choice("direction", direction, ("out", "in")) == "in":
        arcs = arcs.reversed()
    targets = _sources(graph.node_count, samples, seed)
    with running(threads, progress, "closeness") as run:
        return Scores(graph, kernels.closeness_scores(arcs, targets, run))


def betweenness(
    kernels: Kernels,
    graph: GraphLike,
    *,
    normalized: bool = False,
    length: Attribute = None,
    samples: int | None = None,
    seed: Seed = 0,
    threads: int | None = None,
    progress: Progress = None,
) -> Scores:
    """The shares of shortest paths that pass through each node (Brandes). O(nm).

    Undirected pairs count once, and `normalized` divides by the number of pairs. With `samples`,
    that many random sources give an estimate, which is unbiased from two sources on.

    >>> dict(betweenness([("a", "b"), ("b", "c")]))
    {'a': 0.0, 'b': 1.0, 'c': 0.0}
    """
    return _brandes(kernels, graph, False, normalized, length, samples, seed, threads, progress)


def edge_betweenness(
    kernels: Kernels,
    graph: GraphLike,
    *,
    normalized: bool = False,
    length: Attribute = None,
    samples: int | None = None,
    seed: Seed = 0,
    threads: int | None = None,
    progress: Progress = None,
) -> Scores:
    """As `betweenness`, for each arc or edge. Parallel ones share the paths, and loops get 0.

    >>> dict(edge_betweenness([("a", "b"), ("b", "c")]))
    {('a', 'b'): 2.0, ('b', 'c'): 2.0}
    """
    return _brandes(kernels, graph, True, normalized, length, samples, seed, threads, progress)


def strongly_connected_components(kernels: Kernels, graph: GraphLike) -> list[set[Any]]:
    """The strong components, such that no arc leads to an earlier one (Tarjan). O(n + m).

    >>> strongly_connected_components([(2, 0), (0, 1), (1, 0)])
    [{2}, {0, 1}]
    """
    graph = Graph(graph)
    component = id_array(kernels.component_numbers(graph._digraph().both_ways()))
    groups = groups_of(component, np.arange(graph.node_count, dtype=np.int32))
    return [set(graph._parts.labels.take(group)) for group in groups]


def period(kernels: Kernels, graph: GraphLike) -> int:
    """The greatest common divisor of the lengths of all cycles, or 0 without any. O(n + m).

    >>> period([(0, 1), (1, 2), (2, 0)])
    3
    """
    arcs = Graph(graph)._digraph().both_ways()
    component = id_array(kernels.component_numbers(arcs))
    inner = arcs.with_arcs(component[arcs.tails] == component[arcs.heads])
    depth = id_array(kernels.search_depths(inner))
    return int(np.gcd.reduce(depth[inner.tails] + 1 - depth[inner.heads]))


def _sources(node_count: int, samples: int | None, seed: Seed) -> Any:
    if samples is None or whole("samples", samples, 1) >= node_count:
        return np.arange(node_count, dtype=np.int32)
    return id_array(np.sort(generator(seed).choice(node_count, samples, replace=False)))


def _brandes(
    kernels: Kernels,
    data: GraphLike,
    of_arcs: bool,
    normalized: bool,
    length: Attribute,
    samples: int | None,
    seed: Seed,
    threads: int | None,
    progress: Progress,
) -> Scores:
    graph = Graph(data)
    sources = _sources(graph.node_count, samples, seed)
    with running(threads, progress, "betweenness") as run:
        scores = kernels.brandes(graph._digraph(graph._lengths(length)), sources, run)[of_arcs]
    ends = graph.node_count if of_arcs else graph.node_count - 1
    # No path through a node starts there, so each node goes by the sources other than itself.
    tried = len(sources) - (0 if of_arcs else mask_of(sources, graph.node_count))
    values = np.asarray(scores) * (ends / np.maximum(tried, 1))
    if normalized and ends > 1:
        # Rounding may pass 1 by a hair.
        values = np.minimum(values / (ends * (ends - 1) / (1 if graph.directed else 2)), 1)
    return Scores(graph, values, of_arcs=of_arcs)


def walkable(graph: Graph, weight: Attribute) -> Digraph:
    """An undirected edge leads both ways, and an undirected loop one way, as in networkx."""
    arcs = graph._digraph(graph._weights(weight)).both_ways()
    if graph.directed:
        return arcs
    return arcs.with_arcs(~arcs.loops() | (np.arange(arcs.arc_count) % 2 == 0))


def surfer_for(graph: Graph, damping: float, personalization: Any) -> Surfer:
    teleport = _distribution(graph._parts.labels, personalization, "personalization")
    return Surfer(real("damping", damping, most=1), teleport)


def _distribution(nodes: Labels, amounts: Any, name: str) -> FloatArray:
    if amounts is None:
        return np.ones(len(nodes)) / len(nodes)
    if hasattr(amounts, "items"):
        amounts, values = dict(amounts.items()), np.zeros(len(nodes))
        values[nodes.ids_of(amounts, name)] = list(amounts.values())
    else:
        values = np.ma.array(amounts, dtype=np.float64, copy=True).filled(np.nan)
    if values.shape != (len(nodes),):
        raise ValueError(f"{name} needs a value for each of {len(nodes)} nodes, not {values.shape}")
    if len(wrong := np.flatnonzero(~(np.isfinite(values) & (values >= 0)))):
        raise ValueError(
            f"{name} gives {values[wrong[0]]} to {nodes[int(wrong[0])]!r}; "
            "values must be finite and not negative"
        )
    if not values.any():
        raise ValueError(f"{name} must give more than 0 to some node")
    values /= values.max()
    return values / values.sum()


def _convergence(tolerance: float, max_iterations: int | None, damping: float) -> Convergence:
    tolerance = real("tolerance", tolerance, positive=True)
    if max_iterations is not None:
        return Convergence(tolerance, whole("max_iterations", max_iterations, 1))
    if damping == 1:
        return Convergence(tolerance, _ITERATIONS_WITHOUT_TELEPORTS)
    # Twice as many leave room for rounding.
    needed = Convergence(tolerance, 0).steps_needed(damping)
    return Convergence(tolerance, int(min(2 * needed, _MOST_ITERATIONS)))
