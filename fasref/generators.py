"""The random and structured graphs on which the papers test. Nodes are 0..n-1."""

from __future__ import annotations

import math
import random
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fasref.core._graph import Graph
from fasref.core._options import Seed, generator, integer, real, seed_word

__all__ = [
    "de_bruijn",
    "erdos_renyi",
    "gaussian_clusters",
    "imase_itoh",
    "planted_dag",
    "random_digraph",
    "tournament",
]


def random_digraph(nodes: int, arcs: int, *, seed: Seed = None) -> Graph:
    """A uniform choice among the digraphs of this size without loops or parallel arcs.

    Parameters
    ----------
    nodes : int
        The number of nodes.
    arcs : int
        The number of arcs.
    seed : int, numpy.random.Generator or None
        Fixes the random choices, at any thread count. None draws anew.

    Returns
    -------
    Graph
        On the nodes 0..n-1.

    Raises
    ------
    ValueError
        An argument is out of range.

    References
    ----------
    König, *Heuristische Berechnung von Feedback-Arc-Sets mittels Zentralitätsmaßen*, section 3.2.

    Examples
    --------
    >>> random_digraph(10, 30, seed=1)
    <Graph: 10 nodes, 30 arcs>
    """
    nodes = integer("nodes", nodes)
    pairs = nodes * (nodes - 1)
    chosen = generator(seed).choice(pairs, _arc_count(arcs, pairs), replace=False)
    tails, heads = np.divmod(chosen, max(nodes - 1, 1))
    return _graph(nodes, np.column_stack([tails, heads + (heads >= tails)]))


def planted_dag(nodes: int, arcs: int, back_arcs: int, *, seed: Seed = None) -> Graph:
    """A random DAG with some of its arcs turned around.

    Neither the node numbers nor the order of the arcs give the hidden order away.

    Parameters
    ----------
    nodes : int
        The number of nodes.
    arcs : int
        The number of arcs.
    back_arcs : int
        How many are turned around, and so the most that a minimum cut has.
    seed : int, numpy.random.Generator or None
        Fixes the random choices, at any thread count. None draws anew.

    Returns
    -------
    Graph
        On the nodes 0..n-1.

    Raises
    ------
    ValueError
        An argument is out of range.

    References
    ----------
    Geladaris, Lionakis and Tollis, *Effective Computation of a Feedback Arc Set Using PageRank*,
    section 4.

    Examples
    --------
    >>> planted_dag(10, 30, 3, seed=1)
    <Graph: 10 nodes, 30 arcs>
    """
    nodes, rng = integer("nodes", nodes), generator(seed)
    pairs = nodes * (nodes - 1) // 2
    chosen = rng.choice(pairs, _arc_count(arcs, pairs), replace=False)
    edges = _ascending_pairs(nodes, chosen)
    turned = rng.choice(arcs, integer("back_arcs", back_arcs, 0, arcs), replace=False)
    edges[turned] = edges[turned, ::-1]
    return _graph(nodes, rng.permutation(nodes)[edges])


def erdos_renyi(nodes: int, degree: float, *, seed: Seed = None) -> Graph:
    """Each arc with probability degree / nodes. An integer seed gives the paper's graph.

    Parameters
    ----------
    nodes : int
        The number of nodes.
    degree : float
        About the mean out-degree.
    seed : int, numpy.random.Generator or None
        Fixes the random choices, at any thread count. None draws anew.

    Returns
    -------
    Graph
        On the nodes 0..n-1.

    Raises
    ------
    ValueError
        An argument is out of range.

    References
    ----------
    Baharev, Schichl, Neumaier and Achterberg, *An Exact Method for the Minimum Feedback Arc Set
    Problem*.

    Examples
    --------
    >>> erdos_renyi(100, 7, seed=94).node_count
    100
    """
    nodes = integer("nodes", nodes, 1)
    probability = real("degree", degree, most=nodes) / nodes
    draw = _python_random(seed).random
    arcs = []
    tail, head = (0 if probability else nodes), -1
    while tail < nodes:
        skipped = math.log(1 - draw()) / math.log1p(-probability) if probability < 1 else 0
        head += 1 + int(min(skipped, nodes**2))
        head += head == tail
        while head >= nodes > tail:
            head, tail = head - nodes, tail + 1
            head += head == tail
        if tail < nodes:
            arcs.append((tail, head))
    return _graph(nodes, arcs)


def tournament(nodes: int, *, seed: Seed = None) -> Graph:
    """One arc of random direction for each pair. An integer seed gives the paper's graph.

    Parameters
    ----------
    nodes : int
        The number of nodes.
    seed : int, numpy.random.Generator or None
        Fixes the random choices, at any thread count. None draws anew.

    Returns
    -------
    Graph
        On the nodes 0..n-1.

    Raises
    ------
    ValueError
        An argument is out of range.

    References
    ----------
    Baharev, Schichl, Neumaier and Achterberg, *An Exact Method for the Minimum Feedback Arc Set
    Problem*.

    Examples
    --------
    >>> tournament(4, seed=1).arc_count
    6
    """
    draw = _python_random(seed).random
    lower, higher = np.triu_indices(integer("nodes", nodes), 1)
    is_forward = np.fromiter(iter(draw, None), np.float64, len(lower)) < 0.5
    tails, heads = np.where(is_forward, lower, higher), np.where(is_forward, higher, lower)
    return _graph(nodes, np.column_stack([tails, heads]))


def de_bruijn(nodes: int, degree: int) -> Graph:
    """u → (degree·u + k) mod nodes for k = 0..degree-1, without loops.

    Parameters
    ----------
    nodes : int
        The number of nodes.
    degree : int
        The out-degree, before loops are dropped.

    Returns
    -------
    Graph
        On the nodes 0..n-1.

    Raises
    ------
    ValueError
        An argument is out of range.

    References
    ----------
    Baharev, Schichl, Neumaier and Achterberg, *An Exact Method for the Minimum Feedback Arc Set
    Problem*.

    Examples
    --------
    >>> de_bruijn(4, 2).arcs
    ((0, 1), (1, 2), (1, 3), (2, 0), (2, 1), (3, 2))
    """
    tails, steps = _fan_out(nodes, degree)
    return _without_loops(nodes, tails, (degree * tails + steps) % nodes)


def imase_itoh(nodes: int, degree: int) -> Graph:
    """u → (-degree·u - k) mod nodes for k = 1..degree, without loops.

    Parameters
    ----------
    nodes : int
        The number of nodes.
    degree : int
        The out-degree, before loops are dropped.

    Returns
    -------
    Graph
        On the nodes 0..n-1.

    Raises
    ------
    ValueError
        An argument is out of range.

    References
    ----------
    Baharev, Schichl, Neumaier and Achterberg, *An Exact Method for the Minimum Feedback Arc Set
    Problem*.

    Examples
    --------
    >>> imase_itoh(3, 1).arcs
    ((0, 2), (2, 0))
    """
    tails, steps = _fan_out(nodes, degree)
    return _without_loops(nodes, tails, (-degree * tails - steps - 1) % nodes)


def gaussian_clusters(
    nodes: int, p_in: float, p_out: float, *, clusters: int | None = None, seed: Seed = None
) -> tuple[Graph, list[set[int]]]:
    """An undirected graph with planted clusters.

    Their sizes are normal around the mean, with a quarter of it as the deviation.

    Parameters
    ----------
    nodes : int
        The number of nodes.
    p_in : float
        The probability of an edge inside a cluster.
    p_out : float
        The probability of an edge between two.
    clusters : int or None
        Their number. By default between log n and √n.
    seed : int, numpy.random.Generator or None
        Fixes the random choices, at any thread count. None draws anew.

    Returns
    -------
    tuple of Graph and list of set
        The graph, and the planted clusters.

    Raises
    ------
    ValueError
        An argument is out of range.

    References
    ----------
    Karch and Kersting, *Praktikum zur Clusterung von Graphen*, section 3.2.1.

    Examples
    --------
    >>> graph, planted = gaussian_clusters(30, 0.9, 0.05, clusters=3, seed=1)
    >>> graph.directed, len(planted)
    (False, 3)
    """
    nodes, rng = integer("nodes", nodes, 1), generator(seed)
    p_in, p_out = real("p_in", p_in, most=1), real("p_out", p_out, most=1)
    if clusters is None:
        fewest = max(1, math.ceil(math.log(nodes)))
        clusters = int(rng.integers(fewest, max(fewest, math.isqrt(nodes)) + 1))
    shares = np.cumsum(rng.normal(1, 0.25, integer("clusters", clusters, 1, nodes)).clip(min=0.1))
    ends = np.rint(shares / shares[-1] * (nodes - clusters)).astype(int) + np.arange(clusters) + 1
    spans = list(pairwise([0, *ends.tolist()]))

    def random_pairs(size: int, probability: float) -> NDArray[np.int64]:
        pairs = size * (size - 1) // 2
        count = integer("the number of edges", rng.binomial(pairs, probability))
        return _ascending_pairs(size, np.sort(rng.choice(pairs, count, replace=False)))

    across = random_pairs(nodes, p_out)
    cluster = np.searchsorted(ends, across, side="right")
    inside = [first + random_pairs(end - first, p_in) for first, end in spans]
    edges = np.concatenate([*inside, across[cluster[:, 0] != cluster[:, 1]]])
    return Graph(_graph(nodes, edges), directed=False), [set(range(*span)) for span in spans]


def _ascending_pairs(nodes: int, numbers: NDArray[np.int64]) -> NDArray[np.int64]:
    """The pairs (u, v) with u < v that have these numbers."""
    pairs_before = np.cumsum(np.arange(nodes)) - np.arange(nodes)
    heads = np.searchsorted(pairs_before, numbers, side="right") - 1
    return np.column_stack([numbers - pairs_before[heads], heads])


def _arc_count(arcs: int, pairs: int) -> int:
    if integer("arcs", arcs) > pairs:
        raise ValueError(f"{arcs:,} arcs do not fit: these nodes have room for {pairs:,}")
    return arcs


def _python_random(seed: Seed) -> random.Random:
    if isinstance(seed, np.random.Generator):
        return random.Random(seed_word(seed))
    return random.Random(None if seed is None else integer("seed", seed, 0, 2**64))


def _fan_out(nodes: int, degree: int) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    arcs = integer("nodes · degree", integer("nodes", nodes, 1) * integer("degree", degree, 1))
    return np.divmod(np.arange(arcs), degree)


def _without_loops(nodes: int, tails: NDArray[np.int64], heads: NDArray[np.int64]) -> Graph:
    return _graph(nodes, np.column_stack([tails, heads])[tails != heads])


def _graph(nodes: int, arcs: Any) -> Graph:
    return Graph.from_edges(np.asarray(arcs, dtype=np.int64), nodes=range(nodes))
