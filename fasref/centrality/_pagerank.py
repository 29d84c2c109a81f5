"""Power iteration and general PageRank, from the lecture."""

from .._digraph import Digraph, FloatArray
from .._options import Run
from ._settings import Convergence, Surfer


def stationary_scores(
    graph: Digraph, surfer: Surfer, start: FloatArray, convergence: Convergence, run: Run
) -> list[float]:
    """Step the surfer's distribution until it stops changing. O(n + m) a step."""
    out_weight = [sum(graph.weight[arc] for arc in graph.arcs_out_of(v)) for v in graph.nodes]
    rank: list[float] = start.tolist()
    for done in range(convergence.max_iterations):
        followed = [0.0] * graph.node_count
        for (tail, head), weight in zip(graph.arcs, graph.weight, strict=True):
            if weight:
                followed[head] += surfer.damping * rank[tail] * (weight / out_weight[tail])
        # What teleports and dead ends took out comes back in.
        at_dead_ends = sum(rank[v] for v in graph.nodes if not out_weight[v])
        lost = 1 - surfer.damping + surfer.damping * at_dead_ends
        new_rank = [r + lost * t for r, t in zip(followed, surfer.teleport.tolist(), strict=True)]
        change = sum(abs(new - old) for new, old in zip(new_rank, rank, strict=True))
        rank = new_rank
        if change <= convergence.largest_change(surfer.damping):
            return rank
        run.report(done, convergence.max_iterations)
    raise convergence.failure()
