"""Score the components after each round of removals (Karch and Kersting, lines 11 and 12).

The report prints `<` there and means `>`. It also never scores the graph's own components.
"""

from typing import NamedTuple

import numpy as np

from fasref.core._digraph import Digraph, FloatArray, IdArray, distinct_pairs, id_array
from fasref.core._kernels import Kernels

# Modularities lie between -1 and 1, so rounding is absolute.
_TIE = 1e-12


class Levels(NamedTuple):
    """The levels at which the number of clusters changes, and the forest that holds their clusters.

    A node is in its `parent`'s cluster until the round `parted_in`.
    """

    # For each level: its number of clusters, its modularity, the edges removed, and its round.
    figures: list[tuple[int, float, int, int]]
    best: int
    parent: IdArray
    parted_in: IdArray


def score_levels(
    kernels: Kernels, with_loops: Digraph, edges: Digraph, round_of: IdArray, max_clusters: int
) -> Levels:
    """`edges` is the simple graph, with the strengths as weights."""
    never = int(round_of.max(initial=0)) + 1
    round_of = np.where(round_of > 0, round_of, never)
    total = float(with_loops.weights_or_ones().sum())
    shares = with_loops.weights_or_ones() / (total or 1)
    degree = sum(
        np.bincount(ends, shares / 2, edges.node_count)
        for ends in (with_loops.tails, with_loops.heads)
    )
    longest_first = id_array(np.argsort(-round_of, kind="stable"))
    forest = kernels.merge_forest(edges, longest_first, np.asarray(degree, dtype=np.float64))
    parted_in = np.append(round_of, 0)[id_array(forest.joined_by)]

    def still_there(rounds: IdArray, amounts: FloatArray | None) -> FloatArray:
        """Item r adds up what outlasts round r."""
        return np.cumsum(np.bincount(rounds, amounts, never + 1)[::-1], dtype=np.float64)[::-1][1:]

    inside = still_there(
        round_of[id_array(forest.united_by)], edges.weights_or_ones() / (total or 1)
    )
    expected = np.square(degree).sum() + 2 * still_there(parted_in, np.asarray(forest.product))
    modularity = inside + shares[with_loops.loops()].sum() - expected
    counts = edges.node_count - still_there(parted_in, None)
    removals = edges.arc_count - still_there(round_of, None)

    figures = [
        (int(counts[number]), float(modularity[number]), int(removals[number]), number)
        for number in np.flatnonzero(np.diff(counts, prepend=-1)).tolist()
        if number == 0 or counts[number] <= max_clusters
    ]
    values = np.array([level[1] for level in figures])
    best = int(np.argmax(values >= values.max() - _TIE))
    return Levels(figures, best, id_array(forest.parent), parted_in)


def simple_graph(graph: Digraph, lengths: FloatArray | None) -> tuple[Digraph, FloatArray]:
    """The simple undirected graph, with lengths as its weights, and its edges' strengths."""
    proper = ~graph.loops()
    tails, heads = graph.tails[proper], graph.heads[proper]
    firsts, edge_of = distinct_pairs(np.minimum(tails, heads), np.maximum(tails, heads))
    strengths = np.bincount(edge_of, graph.weights_or_ones()[proper]).astype(np.float64)
    shortest = None
    if lengths is not None:
        shortest = np.full(len(firsts), np.inf)
        np.minimum.at(shortest, edge_of, lengths[proper])
    return Digraph(graph.node_count, tails[firsts], heads[firsts], shortest, False), strengths
