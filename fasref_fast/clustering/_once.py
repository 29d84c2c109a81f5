"""Algorithm 2 of Karch and Kersting: one betweenness, then remove the edges in its order.

Must agree with `fasref.textbook.karch_kersting.cluster_by_sorting`.
"""

import numpy as np

from fasref.core._digraph import Digraph, FloatArray, IdArray, id_array
from fasref.core._options import Run, generator
from fasref.core._settings import Plan
from fasref.core._ties import TOLERANCE
from fasref_fast.centrality._betweenness import brandes


def sorted_rounds(graph: Digraph, strengths: FloatArray, plan: Plan, run: Run) -> IdArray:
    """The round, from 1, in which each edge goes, or 0 if it stays. O(nm + m log m)."""
    sources = np.sort(generator(plan.seed).permutation(graph.node_count)[: plan.samples])
    betweenness = brandes(graph, id_array(sources), run)[1]
    with np.errstate(all="ignore"):
        scores = np.where(strengths > 0, betweenness / strengths, np.inf)
    descending = np.argsort(-scores, kind="stable")
    is_lower = np.ones(len(scores), dtype=np.bool_)
    is_lower[1:] = scores[descending[1:]] < scores[descending[:-1]] * (1 - TOLERANCE)
    order = descending[np.lexsort([descending, np.cumsum(is_lower)])]

    starts_round = is_lower if plan.all_ties else np.ones_like(is_lower)
    if plan.batch > 1:
        earliest = 0
        for place in np.flatnonzero(starts_round).tolist():
            starts_round[place] = place >= earliest
            earliest = place + plan.batch if place >= earliest else earliest
    round_of = np.zeros(len(scores), dtype=np.int32)
    round_of[order[: plan.max_removals]] = np.cumsum(starts_round)[: plan.max_removals]
    return round_of
