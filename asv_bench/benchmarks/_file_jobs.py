"""The way in and out as jobs: each reader, each writer, and each command from start to end."""

from __future__ import annotations

import io
import shutil
import subprocess
import sys
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout
from functools import partial
from typing import Any

import fasref_fast as fas

from . import _files
from ._inputs import needs
from ._job import Job


def _reading(function: str, build: Callable[[int], Any], size: int) -> Job:
    return Job(function, lambda size: (build(size),), size)


def _networkx_graph(arcs: int) -> Any:
    graph = needs("networkx").DiGraph()
    graph.add_weighted_edges_from(_files.named_arcs(arcs))
    return graph


def _graph_to_write(name: str, arcs: int) -> tuple[Any, ...]:
    return fas.Graph(_files.named_arcs(arcs)), name


def _run_command(*words: str) -> None:
    # An experiment would find its earlier runs there, and not repeat them.
    shutil.rmtree("out", ignore_errors=True)
    subprocess.run([sys.executable, "-m", "fasref_fast", *words], check=True, capture_output=True)


def _call_command(*words: str) -> None:
    from fasref_fast.cli import main

    shutil.rmtree("out", ignore_errors=True)
    with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
        try:
            main(words)
        except SystemExit as end:
            if end.code:
                raise


def _command(line: str, build: Callable[[int], str] = str, size: int = 1) -> Job:
    """`{}` in the line stands for the input that `build` writes."""
    return Job(
        _run_command,
        lambda size: tuple(line.format(build(size)).split()),
        size,
        in_process=_call_command,
    )


_csv_file = partial(_files.graph_file, "arcs.csv")

_READERS = {
    **{
        f"read_graph, {name}": _reading("read_graph", partial(_files.graph_file, name), 5000)
        for name in (*_files.GRAPH_TEXTS, "arcs.xlsx", "arcs.parquet")
    },
    "read_graph, long CSV": _reading("read_graph", _csv_file, 50_000),
    "read_graph, long list of numbers": _reading(
        "read_graph", partial(_files.graph_file, "numbers.txt"), 200_000
    ),
    "read_graph, labelled matrix": _reading(
        "read_graph", partial(_files.matrix_file, row_name="unit", column_name="unit"), 300
    ),
    "read_bipartite, labelled matrix": _reading("read_bipartite", _files.matrix_file, 400),
    "read_bipartite, long table": _reading("read_bipartite", _files.presence_file, 20_000),
    "read_results, matches": _reading("read_results", _files.match_file, 20_000),
    "read_results, ballots as lines": _reading(
        "read_results", partial(_files.ballot_file, "ballots.txt"), 3000
    ),
    "read_results, ballots in a table": _reading(
        "read_results", partial(_files.ballot_file, "ballots.csv"), 3000
    ),
    "import_graph": _reading("import_graph", _files.package_folder, 100),
    "Graph, from tuples": _reading("Graph", _files.named_arcs, 50_000),
    "Graph, from pandas": _reading("Graph", _files.arc_frame, 50_000),
    "Graph, from networkx": _reading("Graph", _networkx_graph, 20_000),
}

_WRITERS = {
    f"write_graph, {suffix}": Job("write_graph", partial(_graph_to_write, f"out.{suffix}"), 10_000)
    for suffix in ("csv", "tsv", "txt", "csv.gz", "json", "dot", "mmd", "graphml")
}

_COMMANDS = {
    "fasref --help": _command("--help"),
    "fasref fas": _command("fas {}", _csv_file, 60),
    "fasref fas --method GreedyFAS": _command("fas {} --method GreedyFAS", _csv_file, 20_000),
    "fasref fas --report": _command("fas {} --method dfsFAS --report out.html", _csv_file, 300),
    "fasref imports": _command("imports {} --no-config", _files.package_folder, 300),
    "fasref rank": _command("rank {}", _files.match_file, 20_000),
    "fasref compare": _command("compare {}", _csv_file, 60),
    "fasref centrality": _command("centrality {}", _csv_file, 20_000),
    "fasref cluster": _command("cluster {}", _csv_file, 800),
    "fasref curveball": _command("curveball {} --seed 1", _files.matrix_file, 300),
    "fasref curveball --test": _command(
        "curveball {} --test c_score --seed 1", _files.matrix_file, 100
    ),
    "fasref experiment": _command("experiment koenig-damping -o out"),
}

JOBS = _READERS | _WRITERS | _COMMANDS
