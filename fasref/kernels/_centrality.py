"""The PageRanks, closeness and betweenness, with weights, samples and limits."""

import sys
from bisect import bisect_left
from collections.abc import Callable, Collection, Generator
from itertools import accumulate, islice
from typing import Any

from fasref.core._digraph import Digraph, FloatArray, IdArray
from fasref.core._graph import Graph
from fasref.core._options import Run
from fasref.core._random import Stream
from fasref.core._settings import Convergence, Iteration, Sides, Surfer, check_line_graph_fits
from fasref.textbook import cited, geladaris, koenig, lecture
from fasref.textbook._common import Scores, Weight

from ._bridge import as_graph, reported

# About what an arc of a line graph takes in Python's tuples and dicts.
_BYTES_PER_ARC = 400


def check_fits(graph: Digraph) -> None:
    check_line_graph_fits(graph, _BYTES_PER_ARC)


def line_digraph(graph: Digraph) -> Digraph:
    check_fits(graph)
    return Digraph.of(graph.arc_count, sorted(geladaris.line_digraph(as_graph(graph)).arcs))


def iterated(
    pagerank: Callable[..., Generator[Scores, None, Scores]],
    iteration: Iteration,
    graph: Graph,
    run: Run = Run(),  # noqa: B008
) -> Scores:
    damp = koenig.damping(iteration.damping)
    if iteration.threshold is None:
        return reported(pagerank(graph, iteration.count, damp=damp), run, iteration.count)
    return koenig.dynamic(pagerank(graph, sys.maxsize, damp=damp), iteration.threshold)


def node_scores(graph: Digraph, iteration: Iteration, run: Run) -> list[float]:
    return [*iterated(koenig.simplified_pagerank, iteration, as_graph(graph), run).values()]


def arc_scores(graph: Digraph, iteration: Iteration, run: Run) -> list[float]:
    return [*iterated(koenig.edge_pagerank, iteration, as_graph(graph), run).values()]


def theorem_sides(graph: Digraph, iterations: int) -> Sides:
    check_fits(graph)
    for on_arcs, on_line_graph in islice(koenig.theorem_4_1(as_graph(graph), iterations), 1, None):
        yield [*on_arcs.values()], [*on_line_graph.values()]


def scaled_closeness(
    graph: Graph, targets: Collection[Any], length: Weight | None
) -> Generator[Any, None, Scores]:
    """1 / Σ distance would favour nodes that reach little, so we scale as Wasserman and Faust do.

    On a strongly connected graph the two differ by the constant n − 1.
    """
    is_target = set(targets)
    return koenig.closeness(
        graph, targets, length, lambda v, reached: reached**2 / (len(targets) - (v in is_target))
    )


def closeness_scores(graph: Digraph, targets: IdArray, run: Run) -> list[float]:
    steps = scaled_closeness(as_graph(graph), targets.tolist(), length_of(graph))
    return [*reported(steps, run, len(targets)).values()]


def brandes(graph: Digraph, sources: IdArray, run: Run) -> tuple[list[float], list[float]]:
    steps = cited.brandes(as_graph(graph), sources.tolist(), length_of(graph))
    # An undirected pair was met from both of its ends.
    times = 1 if graph.directed else 2
    of_nodes, of_arcs = reported(steps, run, len(sources))
    return [c / times for c in of_nodes.values()], [c / times for c in of_arcs.values()]


def length_of(graph: Digraph) -> Weight | None:
    return None if graph.weights is None else graph.weight.__getitem__


def stationary_scores(
    graph: Digraph, surfer: Surfer, start: FloatArray, limits: Convergence, run: Run
) -> list[float]:
    graph = graph.as_walked()
    jump, first = (dict(enumerate(values.tolist())) for values in (surfer.teleport, start))
    epsilon, share = limits.largest_change(surfer.damping), _shares(graph).__getitem__
    steps = lecture.general_pagerank(as_graph(graph), surfer.damping, epsilon, share, jump, first)
    return [*reported(steps, run, limits.max_iterations, limits.failure()).values()]


def power_scores(graph: Digraph, start: FloatArray, limits: Convergence, run: Run) -> list[float]:
    """The graph comes from a matrix, so it has no parallel arcs."""
    share = _shares(graph)
    matrix = [{graph.tail[e]: share[e] for e in graph.arcs_into(v)} for v in graph.nodes]
    if not matrix:
        return []
    steps = lecture.power_iteration(matrix, limits.tolerance, start.tolist())
    return reported(steps, run, limits.max_iterations, limits.failure())


def _shares(graph: Digraph) -> list[float]:
    out = [sum(graph.weight[arc] for arc in graph.arcs_out_of(v)) for v in graph.nodes]
    return [weight and weight / out[v] for v, weight in zip(graph.tail, graph.weight, strict=True)]


def visit_shares(graph: Digraph, surfer: Surfer, steps: int, seed: int, run: Run) -> list[float]:
    graph, random = graph.with_arcs(graph.weights_or_ones() > 0), Stream(seed)
    jumps = list(accumulate(surfer.teleport.tolist()))
    links = [list(accumulate(graph.weight[e] for e in graph.arcs_out_of(v))) for v in graph.nodes]

    def pick(running_total: list[float]) -> int:
        return bisect_left(running_total, (1 - random.uniform()) * running_total[-1])

    def follow(node: int) -> int:
        return graph.head[graph.arcs_out_of(node)[pick(links[node])]]

    walk = lecture.random_surfer(
        as_graph(graph), random, surfer.damping, follow, lambda: pick(jumps)
    )
    visits = [0] * graph.node_count
    for done, node in enumerate(islice(walk, steps)):
        visits[node] += 1
        run.report(done, steps)
    return [count / steps for count in visits]
