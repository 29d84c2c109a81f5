"""Graphs and checkers that owe nothing to the code under test."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import strategies as st

from fasref import Graph

KOENIG = [tuple(arc) for arc in ["ab", "ac", "bc", "bd", "ce", "ed", "dc"]]


def random_multigraph(seed, nodes=30, arcs=90, directed=True):
    """By turns without weights, with small integers and zeros, and with reals."""
    rng = np.random.default_rng(seed)
    n, m = int(rng.integers(1, nodes + 1)), int(rng.integers(arcs + 1))
    weights = [None, rng.integers(4, size=m), rng.random(m)][seed % 3]
    return Graph.from_edges(rng.integers(n, size=(m, 2)), weights, range(n), directed)


def multigraphs(nodes=8, arcs=20):
    node = st.integers(0, nodes - 1)
    return st.lists(st.tuples(node, node), max_size=arcs)


def ring(size):
    nodes = np.arange(size)
    return Graph.from_edges(np.column_stack([nodes, np.roll(nodes, -1)]))


def weights_of(graph):
    return np.ones(graph.arc_count) if graph.weights is None else graph.weights


def assert_valid(graph, result):
    graph = Graph(graph)
    position = {node: place for place, node in enumerate(result.order)}
    assert len(result.order) == graph.node_count
    assert set(position) == set(graph.nodes)
    cut = set(result.arc_ids)
    assert result.arc_ids == sorted(cut)
    for arc_id, (tail, head, *_) in enumerate(graph.arcs):
        assert arc_id in cut or position[tail] < position[head]
    assert result.arcs == [graph.arcs[arc] for arc in result.arc_ids]
    assert result.cost == pytest.approx(weights_of(graph)[result.arc_ids].sum(), rel=1e-12, abs=0)
    assert 0 <= result.lower_bound <= result.cost


def assert_minimal(graph, result):
    graph, cut = Graph(graph), set(result.arc_ids)
    kept = nx.DiGraph([arc[:2] for arc_id, arc in enumerate(graph.arcs) if arc_id not in cut])
    kept.add_nodes_from(graph.nodes)
    for tail, head, *_ in result.arcs:
        assert nx.has_path(kept, head, tail)


def brute_force_cost(graph, keep=()):
    """The cheapest order, by dynamic programming over the sets of nodes that come first."""
    weights = weights_of(graph).copy()
    weights[list(keep)] = np.inf
    place = {node: number for number, node in enumerate(graph.nodes)}
    out = [[] for _ in graph.nodes]
    for (tail, head, *_), weight in zip(graph.arcs, weights.tolist(), strict=True):
        out[place[tail]].append((place[head], weight))
    best = [0.0]
    for first in range(1, 2**graph.node_count):
        best.append(
            min(
                best[first ^ 1 << last] + sum(w for head, w in out[last] if first >> head & 1)
                for last in range(graph.node_count)
                if first >> last & 1
            )
        )
    return best[-1]
