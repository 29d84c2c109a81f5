"""Each job on all the shapes of `_shapes`. A contest is named "job: input"."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

import numpy as np

import fasref_fast as fas

from ._contest import Contest
from ._inputs import ends_of, needs, random_graph, real_graph, size
from ._peer_calls import (
    THREADS,
    Call,
    as_igraph,
    graph_tool_call,
    hagemann_curveball,
    igraph_call,
    networkit_call,
    networkit_graph_curveball,
)
from ._shapes import AWKWARD_GRAPHS, GRAPHS, MATRICES, REAL_MATRICES, one_huge_row, shaped_graph

_PATH_NODES, _PAGERANK_NODES, _OTHER_NODES = 3600, 250_000, 30_000
_PLAIN, _WEIGHTED = ["unweighted"], ["real", "whole"]
_Rivals = Mapping[str, Callable[[Any], Call]]


def _on_shapes(
    job: str,
    build: Callable[[str, str], Any],
    kinds: Iterable[str],
    ours: Callable[[Any], object],
    rivals: _Rivals,
    target: float,
    shapes: Iterable[str] = GRAPHS,
) -> dict[str, Contest]:
    return {
        f"{job}: {shape}, {kind}": Contest(partial(build, shape, kind), ours, rivals, target)
        for shape in shapes
        for kind in kinds
    }


def _of_size(nodes: int) -> Callable[[str, str], fas.Graph]:
    return partial(shaped_graph, nodes=nodes)


def _by_length(function: Callable[..., Any], **options: Any) -> Callable[[fas.Graph], object]:
    return partial(function, length="weight", threads=THREADS, **options)


def _shortest_paths() -> dict[str, Contest]:
    graph_tool = {"graph-tool": graph_tool_call("betweenness")}
    rivals: dict[str, _Rivals] = {
        "betweenness": graph_tool
        | {"igraph": igraph_call("betweenness"), "NetworKit": networkit_call("Betweenness")},
        # One call of graph-tool scores both the nodes and the edges, as one of ours does.
        "edge_betweenness": graph_tool,
        "closeness": {
            "graph-tool": graph_tool_call("closeness"),
            "NetworKit": networkit_call("Closeness", True, 1),
            "igraph": igraph_call("closeness", mode="out"),
        },
    }
    contests: dict[str, Contest] = {}
    build = _of_size(_PATH_NODES)
    for name, peers in rivals.items():
        function = getattr(fas, name)
        plain = partial(function, threads=THREADS)
        contests |= _on_shapes(name, build, _PLAIN, plain, peers, 3.3)
        contests |= _on_shapes(
            f"{name} by length", build, _WEIGHTED, _by_length(function), peers, 3
        )
    for name in "betweenness", "closeness":
        ours, peer = _by_length(getattr(fas, name)), {"graph-tool": graph_tool_call(name)}
        every_shape = GRAPHS | AWKWARD_GRAPHS
        contests |= _on_shapes(f"{name}, awkward", build, ["wide"], ours, peer, 1, every_shape)
    sampled = _by_length(fas.betweenness, samples=64)
    peer = {"graph-tool": graph_tool_call("sampled betweenness")}
    job = "betweenness by length, 64 sources"
    return contests | _on_shapes(job, _of_size(_OTHER_NODES), ["real"], sampled, peer, 2)


def _pagerank() -> dict[str, Contest]:
    ours = partial(fas.pagerank, tolerance=1e-9, threads=THREADS)
    rivals = {"igraph": igraph_call("pagerank"), "graph-tool": graph_tool_call("pagerank")}
    kinds = _PLAIN + _WEIGHTED
    contests = _on_shapes("pagerank", _of_size(_PAGERANK_NODES), kinds, ours, rivals, 2.5)
    for file in "cnr-2000.txt.gz", "enron.txt.gz", "Wiki-Vote.txt", "p2p-Gnutella31.txt.gz":
        build = partial(real_graph, f"fas/web/{file}")
        contests[f"pagerank, real graphs: {file.split('.')[0]}"] = Contest(build, ours, rivals, 2.5)
    return contests


def _curveball() -> dict[str, Contest]:
    contests: dict[str, Contest] = {}
    for job, matrices, rounds, target in (
        ("global_curveball", MATRICES, 20, 4),
        ("global_curveball, real matrices", REAL_MATRICES, 200, 3),
        ("global_curveball, awkward", {"one huge row": partial(one_huge_row, 200_000)}, 20, 1),
    ):
        ours = partial(fas.global_curveball, rounds=rounds, seed=1, threads=THREADS)
        rivals = {"Hagemann": partial(hagemann_curveball, rounds=rounds)}
        for name, build in matrices.items():
            contests[f"{job}: {name}"] = Contest(build, ours, rivals, target)
    return contests


def _oriented(shape: str, kind: str, nodes: int = _OTHER_NODES) -> fas.Graph:
    """Each edge points one way, by the toss of a coin."""
    graph = shaped_graph(shape, kind, nodes)
    ends = ends_of(graph)
    is_turned = np.random.default_rng(3).random((len(ends), 1)) < 0.5
    ends = np.where(is_turned, ends[:, ::-1], ends)
    return fas.Graph.from_edges(ends, graph.weights, range(graph.node_count))


def _igraph_components(graph: fas.Graph) -> Call:
    converted = as_igraph(graph)
    # igraph remembers that a graph is connected. With a node apart, each call has to search.
    converted.add_vertex()
    return lambda: [set(members) for members in converted.connected_components()]


def _with_clusters(shape: str, kind: str) -> tuple[fas.Graph, list[list[int]]]:
    graph = shaped_graph(shape, kind, _OTHER_NODES)
    return graph, [list(range(first, graph.node_count, 5)) for first in range(5)]


def _igraph_modularity(both: tuple[fas.Graph, list[list[int]]]) -> Call:
    """igraph is handed each node's cluster, which spares it the conversion that we make."""
    membership = [node % 5 for node in range(both[0].node_count)]
    return igraph_call("modularity", membership=membership, directed=False)(both[0])


def _with_cut(shape: str, kind: str) -> tuple[fas.Graph, Any]:
    graph = _oriented(shape, kind)
    return graph, fas.greedy_fas(graph).arc_ids


def _igraph_is_cut(both: tuple[fas.Graph, Any]) -> Call:
    converted = as_igraph(both[0])

    def is_cut() -> bool:
        rest = converted.copy()
        rest.delete_edges(both[1])
        return bool(rest.is_dag())

    return is_cut


def _scipy_simplified_pagerank(graph: fas.Graph) -> Call:
    (tails, heads), nodes = ends_of(graph).T, graph.node_count
    shares = 1 / np.bincount(tails)[tails]

    def iterate() -> Any:
        steps = needs("scipy.sparse").coo_array((shares, (heads, tails)), (nodes, nodes))
        scores = np.full(nodes, 1 / nodes)
        for _ in range(5):
            scores = steps @ scores
        return scores

    return iterate


def _to_cluster(shape: str, kind: str) -> fas.Graph:
    """Of some hundred edges, since the algorithm is cubic."""
    if shape == "random":
        edges = random_graph(100, size(500, 50), directed=False)
        weights = np.random.default_rng(2).uniform(1, 10, edges.arc_count)
        return fas.Graph.from_edges(
            ends_of(edges), None if kind in _PLAIN else weights, None, False
        )
    return shaped_graph(shape, kind, 200)


def _other_functions() -> dict[str, Contest]:
    """Here the target is only not to be behind."""
    plain, both_kinds = _of_size(_OTHER_NODES), ["unweighted", "real"]
    clustering = {"igraph": igraph_call("community_edge_betweenness")}
    jobs: dict[str, tuple[Any, ...]] = {
        "greedy_fas": (
            partial(_oriented, nodes=6000),
            both_kinds,
            fas.greedy_fas,
            {"igraph": igraph_call("feedback_arc_set", method="eades")},
        ),
        "is_feedback_arc_set": (
            _with_cut,
            _PLAIN,
            lambda both: fas.is_feedback_arc_set(*both),
            {"igraph": _igraph_is_cut},
        ),
        "strongly_connected_components": (
            _oriented,
            _PLAIN,
            fas.strongly_connected_components,
            {"igraph": _igraph_components},
        ),
        "modularity": (
            _with_clusters,
            both_kinds,
            lambda both: fas.modularity(*both),
            {"igraph": _igraph_modularity},
        ),
        "line_graph": (
            partial(_oriented, nodes=1500),
            _PLAIN,
            fas.line_graph,
            {"igraph": igraph_call("linegraph")},
        ),
        "simplified_pagerank": (
            _oriented,
            _PLAIN,
            partial(fas.simplified_pagerank, threads=THREADS),
            {"SciPy": _scipy_simplified_pagerank},
        ),
        "betweenness_clustering": (
            _to_cluster,
            _PLAIN,
            partial(fas.betweenness_clustering, threads=THREADS),
            clustering,
        ),
        "betweenness_clustering by length": (
            _to_cluster,
            ["real"],
            _by_length(fas.betweenness_clustering, weight=None),
            clustering,
        ),
        "global_curveball on graphs": (
            plain,
            _PLAIN,
            partial(fas.global_curveball, model="graph", rounds=20, seed=1, threads=THREADS),
            {"NetworKit": networkit_graph_curveball},
        ),
    }
    contests: dict[str, Contest] = {}
    for job, (build, kinds, ours, rivals) in jobs.items():
        contests |= _on_shapes(job, build, kinds, ours, rivals, 1)
    return contests


SHAPE_CONTESTS = _shortest_paths() | _pagerank() | _curveball() | _other_functions()
