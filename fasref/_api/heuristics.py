"""The feedback arc set heuristics of the papers."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from types import MappingProxyType
from typing import Any

from .._digraph import IdArray, id_array
from .._kernels import Kernels
from .._options import Progress, Seed, generator, real, running, whole
from ..centrality._settings import Iteration
from ..errors import CycleError
from ..fas._settings import Removal
from ..graph import Attribute, GraphLike
from ..results import FeedbackArcSet
from ._problem import Problem, find_cycle, minimal_subset


def greedy_fas(
    kernels: Kernels, graph: GraphLike, *, weight: Attribute = "weight", scc: bool = False
) -> FeedbackArcSet:
    """GreedyFAS of Eades, Lin and Smyth, in O(m log n). `scc` runs it per strong component.

    >>> greedy_fas([("a", "b"), ("b", "c"), ("c", "a")]).arcs
    [('c', 'a')]
    """
    return Problem(kernels, graph, weight).ordered_by(kernels.greedy_order, scc)


def sort_fas(
    kernels: Kernels,
    graph: GraphLike,
    *,
    weight: Attribute = "weight",
    passes: int = 1,
    scc: bool = False,
    initial_order: Iterable[Any] | None = None,
    progress: Progress = None,
) -> FeedbackArcSet:
    """SortFAS of Brandenburg and Hanauer; `passes=5` is König's SortFAS*.

    A pass takes O(m log n) in fasref_fast and O(n²) in the reference.

    >>> sort_fas([(2, 1), (1, 0)]).order
    [2, 1, 0]
    """
    passes = whole("passes", passes, 1)
    problem = Problem(kernels, graph, weight)
    start = problem.node_order(initial_order)
    with running(1, progress, "SortFAS") as run:
        return problem.ordered_by(lambda part: kernels.sort_order(part, start, passes, run), scc)


def pagerank_fas(
    kernels: Kernels,
    graph: GraphLike,
    *,
    weight: Attribute = "weight",
    iterations: int = 5,
    threshold: float | None = None,
    damping: float | None = None,
    line_graph: bool = False,
    scc: bool = True,
    two_way: bool = False,
    batch: float | None = None,
    threads: int | None = None,
    progress: Progress = None,
) -> FeedbackArcSet:
    """PageRankFAS of Geladaris, Lionakis and Tollis: remove the arc of highest PageRank, repeat.

    Each round costs O(iterations · m), or Σ in·out for m on the line graph.
    `threshold` iterates for as long as the highest
    score grows by more than this share, in place of `iterations`. `damping` is the share of a
    score that follows the arcs. `line_graph` builds the line graph, to the same result.
    `two_way` multiplies each score by the arc's score in the reversed graph. `batch` is the
    share of a component's arcs removed per round; follow it with `make_minimal`.

    >>> pagerank_fas([(0, 1), (1, 2), (2, 0), (2, 1)]).arcs
    [(1, 2)]
    """
    iteration = Iteration(
        whole("iterations", iterations, 1),
        None if threshold is None else real("threshold", threshold),
        1.0 if damping is None else real("damping", damping, most=1),
    )
    share = 0.0 if batch is None else real("batch", batch, most=1, positive=True)
    removal = Removal(bool(scc), iteration, bool(two_way), share)
    problem = Problem(kernels, graph, weight)
    with running(threads, progress, "PageRankFAS") as run:
        if line_graph:
            cut = kernels.line_graph_cut(problem.loop_free, "pagerank", removal, run)
        else:
            cut = kernels.pagerank_cut(problem.loop_free, removal, run)
    return problem.from_loop_free_cut(cut)


def closeness_fas(
    kernels: Kernels,
    graph: GraphLike,
    *,
    weight: Attribute = "weight",
    scc: bool = True,
    threads: int | None = None,
    progress: Progress = None,
) -> FeedbackArcSet:
    """Remove the arc of highest closeness in the line graph, repeat (König, chapter 3).

    Each round costs O(m · Σ in·out), so this is for small graphs.

    >>> closeness_fas([(0, 1), (1, 2), (2, 0), (2, 1)]).cost
    1.0
    """
    return _on_line_graph(Problem(kernels, graph, weight), "closeness", scc, threads, progress)


def betweenness_fas(
    kernels: Kernels,
    graph: GraphLike,
    *,
    weight: Attribute = "weight",
    scc: bool = True,
    threads: int | None = None,
    progress: Progress = None,
) -> FeedbackArcSet:
    """Remove the arc of highest betweenness in the line graph, repeat (König, chapter 3).

    Each round costs O(m · Σ in·out), so this is for small graphs.

    >>> betweenness_fas([(0, 1), (1, 2), (2, 0), (2, 1)]).arcs
    [(1, 2)]
    """
    return _on_line_graph(Problem(kernels, graph, weight), "betweenness", scc, threads, progress)


def _on_line_graph(
    problem: Problem, measure: str, scc: bool, threads: int | None, progress: Progress
) -> FeedbackArcSet:
    with running(threads, progress, f"{measure} FAS") as run:
        cut = problem.kernels.line_graph_cut(problem.loop_free, measure, Removal(bool(scc)), run)
    return problem.from_loop_free_cut(cut)


def _shuffled_nodes(problem: Problem, seed: Seed) -> IdArray:
    return id_array(generator(seed).permutation(problem.graph.node_count))


def simple_fas(
    kernels: Kernels, graph: GraphLike, *, weight: Attribute = "weight", seed: Seed = 0
) -> FeedbackArcSet:
    """The cheaper of a random order and its reverse, which keeps half the weight, loops aside.

    >>> simple_fas([(0, 1), (1, 2), (2, 0)]).cost
    1.0
    """
    problem = Problem(kernels, graph, weight)
    order = _shuffled_nodes(problem, seed)
    return min(map(problem.from_order, [order, order[::-1]]), key=lambda result: result.cost)


def berger_shor_fas(
    kernels: Kernels, graph: GraphLike, *, weight: Attribute = "weight", seed: Seed = 0
) -> FeedbackArcSet:
    """Keep the heavier side of each node, in random order (Berger and Shor). O(n + m).

    >>> berger_shor_fas([(0, 1), (1, 2), (2, 0)]).cost
    1.0
    """
    problem = Problem(kernels, graph, weight)
    visits = _shuffled_nodes(problem, seed)
    return problem.ordered_by(lambda part: kernels.berger_shor_order(part, visits))


def dfs_fas(kernels: Kernels, graph: GraphLike, *, weight: Attribute = "weight") -> FeedbackArcSet:
    """The back arcs of a depth-first search. Weights count only in the cost. O(n + m).

    >>> dfs_fas([(0, 1), (1, 2), (2, 0)]).arcs
    [(2, 0)]
    """
    return Problem(kernels, graph, weight).ordered_by(kernels.dfs_order)


def kwiksort_fas(
    kernels: Kernels, graph: GraphLike, *, weight: Attribute = "weight", seed: Seed = 0
) -> FeedbackArcSet:
    """Quicksort with random pivots and arcs as comparisons (Ailon et al.). O(n + m).

    >>> kwiksort_fas([(2, 1), (2, 0), (1, 0)]).order
    [2, 1, 0]
    """
    problem = Problem(kernels, graph, weight)
    pivots = _shuffled_nodes(problem, seed)
    return problem.ordered_by(lambda part: kernels.kwiksort_order(part, pivots))


def make_minimal(
    kernels: Kernels,
    graph: GraphLike,
    arc_ids: Iterable[int],
    *,
    weight: Attribute = "weight",
    threads: int | None = None,
    progress: Progress = None,
) -> FeedbackArcSet:
    """Put back each arc of a feedback arc set that closes no cycle, heaviest first.

    Takes O(m) an arc at worst, and usually far less. Raises `CycleError` if the arcs are no
    feedback arc set.

    >>> make_minimal([(0, 1), (1, 2), (2, 0)], [0, 1, 2]).arc_ids
    [2]
    """
    problem = Problem(kernels, graph, weight)
    is_cut = problem.arc_mask(arc_ids, "arc_ids")
    if len(cycle := find_cycle(kernels, problem.whole.with_arcs(~is_cut))):
        labels = problem.graph._parts.labels.take(cycle)
        raise CycleError("arc_ids is not a feedback arc set, as it leaves the cycle", labels)
    with running(threads, progress, "putting arcs back") as run:
        return problem.result(minimal_subset(kernels, problem.whole, is_cut, run))


def is_feedback_arc_set(kernels: Kernels, graph: GraphLike, arc_ids: Iterable[int]) -> bool:
    """Whether the graph has no cycle without these arcs. O(n + m).

    >>> is_feedback_arc_set([(0, 1), (1, 0), (1, 1)], [0])
    False
    """
    problem = Problem(kernels, graph, None)
    rest = problem.whole.with_arcs(~problem.arc_mask(arc_ids, "arc_ids"))
    return not len(find_cycle(kernels, rest))


_VARIANTS: dict[str, tuple[str, dict[str, Any]]] = {
    "GreedyFAS": ("greedy_fas", {}),
    "SCCGreedyFAS": ("greedy_fas", {"scc": True}),
    "SortFAS": ("sort_fas", {}),
    "SCCSortFAS": ("sort_fas", {"scc": True}),
    "SortFAS*": ("sort_fas", {"passes": 5}),
    "SCCSortFAS*": ("sort_fas", {"passes": 5, "scc": True}),
    "PageRankFAS": ("pagerank_fas", {}),
    "SCCEdgePRItFAS": ("pagerank_fas", {}),
    "SCCEdgePRDyFAS": ("pagerank_fas", {"threshold": 0.01}),
    "SCCLGPRItFAS": ("pagerank_fas", {"line_graph": True}),
    "SCCLGPRDampItFAS": ("pagerank_fas", {"line_graph": True, "damping": 0.85}),
    "LGPRItFAS": ("pagerank_fas", {"line_graph": True, "scc": False}),
    "SCCLGClosenessFAS": ("closeness_fas", {}),
    "LGClosenessFAS": ("closeness_fas", {"scc": False}),
    "SCCLGBetweennessFAS": ("betweenness_fas", {}),
    "LGBetweennessFAS": ("betweenness_fas", {"scc": False}),
    "SimpleFAS": ("simple_fas", {}),
    "BergerShorFAS": ("berger_shor_fas", {}),
    "dfsFAS": ("dfs_fas", {}),
    "KwikSortFAS": ("kwiksort_fas", {}),
}


def by_thesis_name(package: Mapping[str, Any]) -> Mapping[str, Callable[..., FeedbackArcSet]]:
    """The table `HEURISTICS`, from a package's public functions."""
    return MappingProxyType(
        {name: partial(package[function], **fixed) for name, (function, fixed) in _VARIANTS.items()}
    )
