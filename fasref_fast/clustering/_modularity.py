"""Modularity in NumPy. Agrees with `fasref.textbook.karch_kersting.modularity`."""

import numpy as np

from fasref.core._digraph import Digraph, IdArray


def modularity(graph: Digraph, cluster_of: IdArray, resolution: float) -> float:
    shares = graph.weights_or_ones() / (graph.weights_or_ones().sum() or 1)
    tails, heads = cluster_of[graph.tails], cluster_of[graph.heads]
    count = cluster_of.max(initial=0) + 1
    out, into = (np.bincount(ends, shares, count) for ends in (tails, heads))
    expected = out * into if graph.directed else ((out + into) / 2) ** 2
    return float(shares[tails == heads].sum() - resolution * expected.sum())
