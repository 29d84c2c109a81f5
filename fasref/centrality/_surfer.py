"""The lecture's random surfer."""

from bisect import bisect_left
from itertools import accumulate

from .._digraph import Digraph
from .._options import Run
from .._random import Stream
from ._settings import Surfer


def visit_shares(graph: Digraph, surfer: Surfer, steps: int, seed: int, run: Run) -> list[float]:
    """Walk from the first node, and count where each step ends. O(log n) a step."""
    random = Stream(seed)
    jumps = list(accumulate(surfer.teleport.tolist()))
    links = [list(accumulate(graph.weight[a] for a in graph.arcs_out_of(v))) for v in graph.nodes]

    def pick(running_total: list[float]) -> int:
        return bisect_left(running_total, (1 - random.uniform()) * running_total[-1])

    visits, node = [0] * graph.node_count, 0
    for done in range(steps):
        is_dead_end = not links[node] or not links[node][-1]
        if is_dead_end or random.uniform() >= surfer.damping:
            node = pick(jumps)
        else:
            node = graph.head[graph.arcs_out_of(node)[pick(links[node])]]
        visits[node] += 1
        run.report(done, steps)
    return [count / steps for count in visits]
