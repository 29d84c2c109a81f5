"""Score the components after each round of removals (Karch and Kersting, lines 11 and 12).

The report prints `<` there and means `>`. It also never scores the graph's own components.
"""

import numpy as np

from fasref.core._digraph import Digraph, FloatArray, IdArray, id_array
from fasref.core._kernels import Kernels
from fasref.core._labels import Labels
from fasref.results._clustering import Clustering, Level, _Dendrogram

# Modularities lie between -1 and 1, so rounding is absolute.
_TIE = 1e-12


def score_levels(
    kernels: Kernels,
    labels: Labels,
    with_loops: Digraph,
    edges: Digraph,
    round_of: IdArray,
    max_clusters: int,
) -> Clustering:
    """`edges` is the simple graph, with the strengths as weights."""
    never = int(round_of.max(initial=0)) + 1
    round_of = np.where(round_of > 0, round_of, never)
    total = float(with_loops.weights_or_ones().sum())
    shares = with_loops.weights_or_ones() / (total or 1)
    degree = sum(
        np.bincount(ends, shares / 2, len(labels)) for ends in (with_loops.tails, with_loops.heads)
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
    counts = len(labels) - still_there(parted_in, None)
    removals = edges.arc_count - still_there(round_of, None)

    dendrogram = _Dendrogram(labels, id_array(forest.parent), parted_in)
    levels = [
        Level(
            int(counts[number]),
            float(modularity[number]),
            int(removals[number]),
            number,
            dendrogram,
        )
        for number in np.flatnonzero(np.diff(counts, prepend=-1)).tolist()
        if number == 0 or counts[number] <= max_clusters
    ]
    highest = max(level.modularity for level in levels)
    best = next(level for level in levels if level.modularity >= highest - _TIE)
    return Clustering(best, levels, edges)
