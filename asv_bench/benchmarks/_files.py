"""Files with names in them, written without fasref so that every commit reads the same bytes."""

from __future__ import annotations

import gzip
import json
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np

from ._algorithm_jobs import random_arcs
from ._inputs import needs

Arc = tuple[str, str, int]


def named_arcs(count: int) -> list[Arc]:
    ends = random_arcs(max(count // 5, 10), count).tolist()
    weights = np.random.default_rng(2).integers(1, 100, len(ends)).tolist()
    return [(f"unit_{t}", f"unit_{h}", w) for (t, h), w in zip(ends, weights, strict=True)]


def arc_frame(count: int) -> Any:
    return needs("pandas").DataFrame(named_arcs(count), columns=["source", "target", "weight"])


def saved(name: str, lines: Iterable[str], encoding: str = "utf-8") -> str:
    """In the current folder, which asv and the gate make for each benchmark, and remove."""
    content = "".join(f"{line}\n" for line in lines).encode(encoding)
    Path(name).write_bytes(gzip.compress(content, 1) if name.endswith(".gz") else content)
    return name


def _each(template: str, arcs: list[Arc]) -> list[str]:
    return [template.format(*arc) for arc in arcs]


def _successors(arcs: list[Arc]) -> dict[str, list[str]]:
    successors: dict[str, list[str]] = {name: [] for arc in arcs for name in arc[:2]}
    for tail, head, _ in arcs:
        successors[tail].append(head)
    return successors


def _numbered(arcs: list[Arc], node: str, arc: str) -> tuple[list[str], list[str]]:
    """The lines of the nodes and of the arcs, for formats whose arcs name nodes by number."""
    number = {name: place for place, name in enumerate(_successors(arcs), 1)}
    return (
        [node.format(place, name) for name, place in number.items()],
        [arc.format(number[tail], number[head], weight) for tail, head, weight in arcs],
    )


def _graphml(arcs: list[Arc]) -> list[str]:
    return [
        '<graphml><key id="w" for="edge" attr.name="weight" attr.type="double"/>',
        '<graph edgedefault="directed">',
        *(f'<node id="{name}"/>' for name in _successors(arcs)),
        *_each('<edge source="{}" target="{}"><data key="w">{}</data></edge>', arcs),
        "</graph></graphml>",
    ]


def _gexf(arcs: list[Arc]) -> list[str]:
    nodes, edges = _numbered(
        arcs, '<node id="{}" label="{}"/>', '<edge source="{}" target="{}" weight="{}"/>'
    )
    start = '<gexf><graph defaultedgetype="directed"><nodes>'
    return [start, *nodes, "</nodes><edges>", *edges, "</edges></graph></gexf>"]


def _gml(arcs: list[Arc]) -> list[str]:
    nodes, edges = _numbered(
        arcs, 'node [ id {} label "{}" ]', "edge [ source {} target {} weight {} ]"
    )
    return ["graph [ directed 1", *nodes, *edges, "]"]


def _pajek(arcs: list[Arc]) -> list[str]:
    nodes, edges = _numbered(arcs, '{} "{}"', "{} {} {}")
    return [f"*Vertices {len(nodes)}", *nodes, "*Arcs", *edges]


def _tgf(arcs: list[Arc]) -> list[str]:
    nodes, edges = _numbered(arcs, "{} {}", "{} {}")
    return [*nodes, "#", *edges]


def _matrix_market(arcs: list[Arc]) -> list[str]:
    nodes, edges = _numbered(arcs, "", "{} {} {}")
    size = f"{len(nodes)} {len(nodes)} {len(edges)}"
    return ["%%MatrixMarket matrix coordinate integer general", size, *edges]


def _dimacs(arcs: list[Arc]) -> list[str]:
    nodes, edges = _numbered(arcs, "", "a {} {} {}")
    return [f"p sp {len(nodes)} {len(edges)}", *edges]


def _node_link(arcs: list[Arc]) -> list[str]:
    nodes = [{"id": name} for name in _successors(arcs)]
    links = [{"source": tail, "target": head, "weight": weight} for tail, head, weight in arcs]
    return [json.dumps({"directed": True, "nodes": nodes, "links": links})]


def _records(arcs: list[Arc]) -> list[str]:
    records = [{"name": name, "dependencies": heads} for name, heads in _successors(arcs).items()]
    return [json.dumps(records)]


# The lines of each kind of graph file, by its name.
GRAPH_TEXTS: dict[str, Callable[[list[Arc]], list[str]]] = {
    "arcs.csv": lambda arcs: ["source,target,weight", *_each("{},{},{}", arcs)],
    "arcs.tsv.gz": lambda arcs: ["source\ttarget\tweight", *_each("{}\t{}\t{}", arcs)],
    "quoted.csv": lambda arcs: ['"from";"to";"cost"', *_each('"{} é";"{} é";{},5', arcs)],
    "names.txt": lambda arcs: _each("{} {}", arcs),
    "numbers.txt": lambda arcs: _numbered(arcs, "", "{} {} {}")[1],
    "arrows.txt": lambda arcs: _each("{} -> {}", arcs),
    "successors.txt": lambda arcs: [f"{k}: {' '.join(v)}" for k, v in _successors(arcs).items()],
    "graph.dot": lambda arcs: ["digraph {", *_each("{} -> {} [weight={}];", arcs), "}"],
    "graph.mmd": lambda arcs: ["flowchart TD", *_each("{} --> {}", arcs)],
    "graph.graphml": _graphml,
    "graph.gexf": _gexf,
    "graph.gml": _gml,
    "graph.net": _pajek,
    "graph.tgf": _tgf,
    "graph.mtx": _matrix_market,
    "graph.dimacs": _dimacs,
    "node-link.json": _node_link,
    "records.json": _records,
}


def graph_file(name: str, arcs: int) -> str:
    if name.endswith(".parquet"):
        arc_frame(arcs).to_parquet(name)
    elif name.endswith(".xlsx"):
        arc_frame(arcs).to_excel(name, index=False)
    else:
        encoding = "cp1252" if name.startswith("quoted") else "utf-8"
        saved(name, GRAPH_TEXTS[name](named_arcs(arcs)), encoding)
    return name


def matrix_file(
    rows: int, row_name: str = "species", column_name: str = "site", width: int = 0
) -> str:
    width = width or rows
    cells = (np.random.default_rng(1).random((rows, width)) < 0.2).astype(int).astype(str)
    header = "".join(f",{column_name}_{column}" for column in range(width))
    lines = [f"{row_name}_{row},{','.join(cells[row])}" for row in range(rows)]
    return saved("matrix.csv", [header, *lines])


def presence_file(rows: int) -> str:
    pairs = random_arcs(max(rows // 20, 10), rows).tolist()
    return saved("long.csv", ["species,site", *(f"bird_{a},island_{b}" for a, b in pairs)])


def match_file(matches: int) -> str:
    rng = np.random.default_rng(1)
    home = rng.integers(40, size=matches)
    away = (home + rng.integers(1, 40, matches)) % 40
    rows = np.column_stack([home, away, rng.poisson(1 + home / 20), rng.poisson(1 + away / 20)])
    lines = ("team_{},team_{},{},{}".format(*row) for row in rows.tolist())
    return saved("matches.csv", ["home_team,away_team,home_score,away_score", *lines])


def ballot_file(name: str, ballots: int) -> str:
    orders = np.argsort(np.random.default_rng(1).random((ballots, 8))).tolist()
    names = [[f"option_{item}" for item in order] for order in orders]
    if name.endswith(".txt"):
        return saved(name, map(" > ".join, names))
    header = ",".join(f"choice {place}" for place in range(1, 9))
    return saved(name, [header, *map(",".join, names)])


def package_folder(modules: int) -> str:
    """Most imports lead down to earlier modules, and one in forty leads up."""
    rng = np.random.default_rng(1)
    Path("shop").mkdir(exist_ok=True)
    saved("shop/__init__.py", [])
    body = [f"def step_{n}(value):\n    return [value + {n} for _ in range(3)]" for n in range(20)]
    for module in range(modules):
        below = [modules if rng.random() < 0.025 else module for _ in range(4)]
        imports = [f"from shop import part_{rng.integers(end)}" for end in below if end]
        saved(f"shop/part_{module}.py", [*imports, *body])
    return "shop"
