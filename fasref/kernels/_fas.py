"""The heuristics for feedback arc sets, with weights, batches and progress."""

import math
from collections import Counter
from collections.abc import Callable
from functools import partial

from fasref.core._digraph import Digraph, IdArray, positions_in
from fasref.core._graph import Graph
from fasref.core._options import Run
from fasref.core._settings import Iteration, Removal
from fasref.textbook import cited, geladaris, koenig, result_of
from fasref.textbook._common import Scores, highest

from ._bridge import as_graph, reported
from ._centrality import check_fits, iterated, scaled_closeness


def greedy_order(graph: Digraph) -> list[int]:
    return result_of(geladaris.greedy_fas(as_graph(graph), graph.weight.__getitem__))


def sort_order(graph: Digraph, start: IdArray, passes: int, run: Run) -> list[int]:
    total = _weight_between(graph)
    # An arc counts by what it outweighs its opposite. If they weigh the same, the paper's "else"
    # counts the first in full.
    net = {
        (v, w): there if there == total[w, v] else max(there - total[w, v], 0)
        for (v, w), there in total.items()
    }
    order = start.tolist()
    steps = koenig.sort_fas_star(as_graph(graph), passes, order, lambda v, w: net.get((v, w), 0))
    for done, after in enumerate(steps):
        if after == order:
            break
        order = after
        run.report(done, passes)
    return order


def simple_order(graph: Digraph, order: IdArray) -> list[int]:
    return geladaris.simple_fas(as_graph(graph), order.tolist(), graph.weight.__getitem__)


def berger_shor_order(graph: Digraph, visits: IdArray) -> list[int]:
    return geladaris.berger_shor_fas(as_graph(graph), visits.tolist(), graph.weight.__getitem__)


def dfs_order(graph: Digraph) -> list[int]:
    return geladaris.dfs_fas(as_graph(graph))


def kwiksort_order(graph: Digraph, pivots: IdArray) -> list[int]:
    total, turn = _weight_between(graph), positions_in(pivots).tolist()
    first = partial(min, key=turn.__getitem__)
    return geladaris.kwiksort_fas(as_graph(graph), first, lambda v, w: total.get((v, w), 0))


def pagerank_cut(graph: Digraph, removal: Removal, run: Run) -> list[int]:
    score = _two_way(partial(iterated, koenig.edge_pagerank, removal.iteration), removal)
    return _centrality_cut(graph, score, removal, run)


def line_graph_cut(graph: Digraph, measure: str, removal: Removal, run: Run) -> list[int]:
    measures: dict[str, Callable[[Graph], Scores]] = {
        "pagerank": partial(_line_graph_pagerank, removal.iteration),
        "closeness": lambda lines: result_of(scaled_closeness(lines, lines.nodes, None)),
        # One more keeps the ranking, and lets weights decide among arcs that lie on no path.
        "betweenness": lambda lines: {e: 1 + c for e, c in koenig.betweenness(lines).items()},
    }
    score = _two_way(measures[measure], removal)
    for part in cited.strong_subgraphs(as_graph(graph)) if removal.scc else [as_graph(graph)]:
        check_fits(part._digraph())
    if measure == "pagerank" and removal.scc:
        steps = geladaris.pagerank_fas(as_graph(graph), score, partial(_choose, graph, removal))
        return reported(steps, run, graph.arc_count)
    return _centrality_cut(graph, koenig.on_line_graph(score), removal, run)


def _line_graph_pagerank(iteration: Iteration, lines: Graph) -> Scores:
    """Geladaris et al.'s Algorithm 4, unless König's damping or threshold is asked for."""
    if iteration.damping == 1 and iteration.threshold is None:
        return result_of(geladaris.pagerank(lines, iteration.count))
    return iterated(koenig.simplified_pagerank, iteration, lines)


def _centrality_cut(
    graph: Digraph, score: Callable[[Graph], Scores], removal: Removal, run: Run
) -> list[int]:
    reduce = cited.strong_subgraphs if removal.scc else koenig.whole_graph
    steps = koenig.centrality_fas(as_graph(graph), score, reduce, partial(_choose, graph, removal))
    return reported(steps, run, graph.arc_count)


def _two_way(score: Callable[[Graph], Scores], removal: Removal) -> Callable[[Graph], Scores]:
    def product(graph: Graph) -> Scores:
        backward = score(graph.reversed())
        return {arc: forward * backward[arc] for arc, forward in score(graph).items()}

    return product if removal.two_way else score


def _choose(graph: Digraph, removal: Removal, scores: Scores) -> list[int]:
    """The arcs with the most centrality for their weight."""
    weight = graph.weight
    worth = {e: score / weight[e] if weight[e] else math.inf for e, score in scores.items()}
    return highest(worth, removal.batch_size(len(scores)))


def _weight_between(graph: Digraph) -> Counter[tuple[int, int]]:
    total: Counter[tuple[int, int]] = Counter()
    for ends, weight in zip(graph.arcs, graph.weight, strict=True):
        total[ends] += weight  # type: ignore[assignment]
    return total
