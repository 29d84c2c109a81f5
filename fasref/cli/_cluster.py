"""Find communities by removing the edges of most betweenness."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from typing import Any

from fasref import Clustering, Graph

from ._common import add_run_options, positive, run_keywords
from ._input import add_input_options, attribute_named, load_graph
from ._output import (
    ALL_FORMATS,
    Report,
    add_output_options,
    annotated,
    emit,
    save_picture,
    settle_output,
)

_LEVEL_FIELDS = ("cluster_count", "modularity", "removals")


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--once", action="store_true", help="compute betweenness once: faster and rougher")
    add("--ties", choices=("all", "first"), default="all", help="which of the tied edges go")
    add("--length", metavar="NAME", help="the column or attribute of the distances")
    add("--samples", type=positive, metavar="N", help="estimate betweenness from N nodes")
    add("--batch", type=positive, default=1, metavar="N", help="remove N edges a round")
    add("--max-clusters", type=positive, metavar="N", help="stop at N clusters")
    add("--max-removals", type=positive, metavar="N", help="stop after N edges")
    add_input_options(parser)
    add = add_output_options(parser, ALL_FORMATS, "the clusters and their modularity").add_argument
    add("--levels", action="store_true", help="list the levels, not the nodes")
    add_run_options(parser)


def run(args: Namespace) -> int:
    settle_output(args)
    graph, reading = load_graph(args)
    same_name = ("ties", "samples", "batch", "max_clusters", "max_removals", "seed")
    length = attribute_named(reading, args.length)
    # A distance is no strength, unless the user asks for both.
    is_length = length == reading.weight and args.weight == "auto"
    result = args.api.betweenness_clustering(
        graph,
        weight=None if is_length else reading.weight,
        length=length,
        recompute=not args.once,
        **{name: getattr(args, name) for name in same_name},
        **run_keywords(args),
    )
    if args.plot:
        import matplotlib.pyplot as plt

        figure, (left, right) = plt.subplots(
            1, 2, figsize=(12, 6.5), width_ratios=(3, 2), layout="constrained"
        )
        result.plot(left)
        result.plot_modularity(right)
        save_picture(figure, args.plot)
    emit(args, _report(args, graph, result))
    return 0


def _report(args: Namespace, graph: Graph, result: Clustering) -> Report:
    membership = result.best.membership.tolist()
    levels = [[getattr(level, name) for name in _LEVEL_FIELDS] for level in result.levels]
    members = sorted(zip(graph.nodes, membership, strict=True), key=lambda pair: pair[1])
    clusters: list[list[Any]] = [[] for _ in range(result.best.cluster_count)]
    for node, number in members:
        clusters[number].append(node)
    return Report(
        _LEVEL_FIELDS if args.levels else ("node", "cluster"),
        lambda: levels if args.levels else members,
        lambda: {
            "modularity": result.modularity,
            "clusters": clusters,
            "levels": [dict(zip(_LEVEL_FIELDS, level, strict=True)) for level in levels],
        },
        f"{len(clusters):,} clusters, modularity {result.modularity:.4f}",
        lambda: annotated(graph, nodes={"cluster": membership}),
    )
