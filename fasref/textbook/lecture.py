"""The lecture on graphs and PageRank in *Datenstrukturen, Algorithmen und Programmierung 2*.

A vector is a list in node order. A matrix is a list of rows, each a list or, to leave its zeros
out, a dict by column.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np

from fasref.core._graph import Graph
from fasref.core._random import Stream

from ._common import Node, Number, Scores, Weight
from ._inputs import any_graph, undirected
from .cited import distances, strong_components, strong_subgraphs

__all__ = [
    "EXAMPLE", "Verdict", "adjacency_lists", "adjacency_matrix", "flow_solution",
    "general_pagerank", "google_matrix", "is_acyclic", "is_aperiodic", "is_circle", "is_connected",
    "is_cycle", "is_forest", "is_path", "is_reachable", "is_simple_path", "is_stationary",
    "is_tree", "l1_distance", "periods", "power_iteration", "random_surfer", "satz_42", "satz_43",
    "times", "transition_matrix",
]

_Vector: TypeAlias = Sequence[Number]
_Matrix: TypeAlias = Sequence[_Vector | Mapping[int, Number]]

#: The graph of the slides on the flow formulation.
EXAMPLE = Graph([("a", "a"), ("a", "b"), ("b", "a"), ("b", "c"), ("c", "b")])


@any_graph
def is_path(graph: Graph, nodes: Sequence[Node]) -> bool:
    """Pfad: each node has an arc to the next."""
    return len(nodes) > 0 and all(graph.has_arc(u, v) for u, v in pairwise(nodes))


@any_graph
def is_simple_path(graph: Graph, nodes: Sequence[Node]) -> bool:
    """Einfacher Pfad: no node comes twice."""
    return is_path(graph, nodes) and len(set(nodes)) == len(nodes)


@any_graph
def is_reachable(graph: Graph, u: Node, v: Node) -> bool:
    """Erreichbar: a path leads from u to v. The slide has the two the other way round."""
    return v in distances(graph, u)


@any_graph
def is_cycle(graph: Graph, nodes: Sequence[Node]) -> bool:
    """Zyklus: a path of at least one arc that ends where it began."""
    return len(nodes) > 1 and nodes[0] == nodes[-1] and is_path(graph, nodes)


@any_graph
def is_acyclic(graph: Graph) -> bool:
    """Azyklisch: a directed graph without a cycle."""
    return not strong_subgraphs(graph)


@undirected
def is_circle(graph: Graph, nodes: Sequence[Node]) -> bool:
    """Kreis, in an undirected graph. We ask for three edges, or each edge would be one."""
    return len(nodes) > 3 and is_cycle(graph, nodes) and is_simple_path(graph, nodes[:-1])


@any_graph
def is_connected(graph: Graph) -> bool:
    """Zusammenhängend or, for a directed graph, stark zusammenhängend."""
    return len(strong_components(graph)) == 1


@undirected
def is_forest(graph: Graph) -> bool:
    """Wald: an undirected graph without a circle, so each edge joins two components."""
    return graph.arc_count == graph.node_count - len(strong_components(graph))


@undirected
def is_tree(graph: Graph) -> bool:
    """Baum: a connected forest."""
    return is_connected(graph) and is_forest(graph)


@any_graph
def adjacency_matrix(graph: Graph) -> list[list[int]]:
    """Adjazenzmatrix: row i has a 1 in column j if (i, j) is an arc."""
    return [[int(graph.has_arc(i, j)) for j in graph.nodes] for i in graph.nodes]


@any_graph
def adjacency_lists(graph: Graph) -> dict[Node, list[Node]]:
    """Adjazenzlisten: Adj[v] lists all u with an arc (v, u)."""
    return {v: graph.successors(v) for v in graph.nodes}


@any_graph
def periods(graph: Graph) -> dict[Node, int]:
    """For each node v on a cycle, the gcd of N(v), the lengths of the paths from v to v.

    N(v) is infinite. But a closed path's length is the sum of d(u) + 1 − d(w) over its arcs
    (u, w), for distances d from any one node, and those numbers have the same gcd.
    """
    period: dict[Node, int] = {}
    for part in strong_subgraphs(graph):
        d = distances(part, part.nodes[0])
        gcd = math.gcd(*(d[u] + 1 - d[w] for u in part.nodes for w in part.successors(u)))
        period.update(dict.fromkeys(part.nodes, gcd))
    return period


@any_graph
def is_aperiodic(graph: Graph) -> bool:
    """Aperiodisch: the gcd of N(v) is 1 for every node. A node on no cycle has the gcd 0.

    The library's `period` takes one gcd over all cycles. In a strongly connected graph, where all
    nodes have the same gcd, it is 1 just if the graph is aperiodic. In other graphs the two answer
    different questions: separate cycles of 2 and 3 arcs have the period 1, and are both periodic.

    >>> is_aperiodic([(0, 1), (1, 0), (2, 3), (3, 4), (4, 2)])
    False
    """
    period = periods(graph)
    return all(period.get(v) == 1 for v in graph.nodes)


@any_graph
def transition_matrix(graph: Graph, one: Number = 1.0) -> list[list[Number]]:
    """M: column u shares 1 among the successors of u. A dead end's column is all 0."""
    return [
        [one * graph.successors(u).count(v) / max(graph.out_degree(u), 1) for u in graph.nodes]
        for v in graph.nodes
    ]


@any_graph
def google_matrix(graph: Graph, beta: Number) -> list[list[Number]]:
    """A = βM + (1 − β)(1/n). A dead end jumps to any node, itself too, as in the pseudocode."""
    one, n = type(beta)(1), graph.node_count
    return [
        [beta * (m if graph.out_degree(u) else one / n) + (1 - beta) / n
         for u, m in zip(graph.nodes, row, strict=True)]
        for row in transition_matrix(graph, one)
    ]


def times(m: _Matrix, r: _Vector) -> list[Number]:
    """M · r."""
    rows = (row.items() if isinstance(row, Mapping) else enumerate(row) for row in m)
    return [sum(entry * r[j] for j, entry in row) for row in rows]


def _dense(m: _Matrix) -> list[_Vector]:
    return [[r.get(j, 0) for j in range(len(m))] if isinstance(r, Mapping) else r for r in m]


def _exact(entry: Number) -> Fraction:
    return Fraction(entry).limit_denominator() if isinstance(entry, float) else Fraction(entry)


def l1_distance(r: _Vector, t: _Vector) -> Number:
    """‖r − t‖₁."""
    return sum(abs(a - b) for a, b in zip(r, t, strict=True))


def is_stationary(m: _Matrix, p: _Vector) -> bool:
    """Stationäre Verteilung: M · p = p. The test is exact, so it is meant for fractions."""
    return times(m, p) == list(p)


def flow_solution(m: _Matrix) -> list[Fraction] | None:
    """Solve r = M · r and Σ r = 1 by Gaussian elimination. None unless there is one solution.

    That is an exact question, so a float stands for the simple fraction that it is nearest to.
    """
    n = len(m)
    rows = [
        [_exact(entry) - (i == j) for j, entry in enumerate(row)] + [Fraction(0)]
        for i, row in enumerate(_dense(m))
    ]
    rows.append([Fraction(1)] * (n + 1))
    for j in range(n):
        rows[j:] = sorted(rows[j:], key=lambda row: row[j] == 0)
        if rows[j][j] == 0:
            return None
        pivot = [entry / rows[j][j] for entry in rows[j]]
        rows = [[a - row[j] * b for a, b in zip(row, pivot, strict=True)] for row in rows]
        rows[j] = pivot
    return None if rows[n][n] else [row[n] for row in rows[:n]]


def power_iteration(
    m: _Matrix, epsilon: Number, start: _Vector | None = None
) -> Generator[list[Number], None, list[Number]]:
    """PowerIteration(M, ε). Each step is the next r. It may never end: see Satz 42."""
    r = start or [Fraction(1, len(m))] * len(m)                           # 1
    while True:                                                           # 2
        r_next = times(m, r)                                              # 3
        yield r_next
        if l1_distance(r_next, r) < epsilon:                              # 4
            return r_next                                                 # 5
        r = r_next


@any_graph
def general_pagerank(
    graph: Graph, beta: Number, epsilon: Number, share: Weight | None = None,
    jump: Scores | None = None, start: Scores | None = None,
) -> Generator[Scores, None, Scores]:
    """AllgemeinerPagerank(G, β, ε). Each step is the next `new`. O(n + m) an iteration.

    `share(e)` stands for 1/d(u), `jump` for the 1/n of line 10, and `start` for that of line 2.
    """
    uniform = {v: Fraction(1, graph.node_count) for v in graph.nodes}
    jump = jump or uniform

    def passed(e: int, v: Node) -> Number:
        u = graph.other_end(e, v)
        return old[u] * share(e) if share else old[u] / graph.out_degree(u)

    new: Scores = start or uniform                                        # 1, 2
    while True:                                                           # 3
        old, followed = new, {}                                           # 5
        for v in graph.nodes:                                             # 4
            # Without arcs into v the sum is 0, so line 7 has nothing left to do.
            followed[v] = sum(beta * passed(e, v) for e in graph.arcs_into(v))  # 6
        s = min(sum(followed.values()), 1)  # rounding may pass 1         # 8
        new = {v: followed[v] + (1 - s) * jump[v] for v in graph.nodes}   # 9, 10
        yield new
        if sum(abs(old[v] - new[v]) for v in graph.nodes) < epsilon:      # 11
            return new                                                    # 12


@any_graph
def random_surfer(
    graph: Graph, random: Stream, beta: Number = 1, follow: Callable[[Node], Node] | None = None,
    jump: Callable[[], Node] | None = None,
) -> Iterator[Node]:
    """The nodes that the surfer visits after the first, for ever.

    With the probability 1 − β, and at a dead end, the surfer jumps. Both choices are uniform
    unless `follow` or `jump` makes them.
    """
    follow = follow or (lambda v: graph.successors(v)[random.below(graph.out_degree(v))])
    jump = jump or (lambda: graph.nodes[random.below(graph.node_count)])
    v = graph.nodes[0]
    while True:
        v = follow(v) if graph.out_degree(v) and random.uniform() < beta else jump()
        yield v


class Verdict(NamedTuple):
    """Whether a theorem's `premise` holds for some input, and whether its `conclusion` does."""

    premise: bool
    conclusion: bool


def _far_power(m: _Matrix) -> np.ndarray:
    """M^(2^32), by squaring, up to a factor that keeps its entries in range."""
    power = np.array(_dense(m), dtype=np.float64).reshape(len(m), len(m))
    for _ in range(32):
        power = power @ power
        power /= np.abs(power).max(initial=0) or 1
    return power


def satz_42(m: _Matrix, epsilon: float = 1e-6) -> Verdict:
    """If `1 = λ₁ > |λ₂|` and c₁ ≠ 0, then r / ‖r‖ in PowerIteration tends to the eigenvector v₁.

    The slide also wants `|λ₂| > … > |λₙ|`, which its proof does not use, and forgets that v₁ has
    two signs. NumPy finds the eigenvectors, and the limit is what 2³² steps reach.
    """
    matrix = np.array(_dense(m), dtype=np.float64)
    values, vectors = np.linalg.eig(matrix)
    first, *others = sorted(range(len(m)), key=lambda i: abs(values[i] - 1))
    # The left eigenvector of λ₁ measures c₁.
    left_values, left_vectors = np.linalg.eig(matrix.T)
    c1 = left_vectors[:, np.abs(left_values - 1).argmin()].mean()
    has_gap = abs(values[first] - 1) < epsilon and all(abs(values[i]) < 1 - epsilon for i in others)
    r = _far_power(m).mean(axis=1)
    direction, v1 = r / (np.linalg.norm(r) or 1), vectors[:, first]
    distance = min(np.linalg.norm(direction - v1), np.linalg.norm(direction + v1))
    return Verdict(bool(has_gap and abs(c1) > epsilon), bool(distance < epsilon))


@any_graph
def satz_43(graph: Graph, epsilon: float = 1e-6) -> Verdict:
    """A strongly connected, aperiodic graph has one stationary distribution, and walks tend to it.

    Every start is a mix of starts at single nodes, so those are followed for 2³² steps.
    """
    stationary = flow_solution(transition_matrix(graph, Fraction(1)))
    limits = (p / (p.sum() or 1) for p in _far_power(transition_matrix(graph)).T)
    converges = stationary is not None and all(
        l1_distance(p.tolist(), stationary) < epsilon for p in limits
    )
    return Verdict(is_connected(graph) and is_aperiodic(graph), converges)
