"""Writers of the shapes that other tools print. Each takes a mapping of nodes to successors."""

import csv
import io
import json

import pytest

PLAIN = ["@scope/a", "my-lib", "a.b", "NA", "007", "é", "x_1", "null", "src/a.ts", "C++", "end2"]
SPACED = [*PLAIN, "two words", "it's", "a (old)", "=x"]
ANY = [*SPACED, 'say "x"', "a,b", "a -> b", "#tag", "<b>", "nodes", "a;b", "{}"]
# The number of the first node.
NUMBERED = {"lolib": 0, "metis": 1}


def random_successors(rng, shape):
    """A ring, so that every node has arcs, and chords."""
    names = {"jdeps": ["a.b", "x_1", "é.c", "java.lang", "p.Q$1"], "tsort": PLAIN, "R": SPACED[:-1]}
    names |= dict.fromkeys(["arrows", "tasks"], SPACED) | dict.fromkeys(NUMBERED, range(9))
    pool, count = list(names.get(shape, ANY)), rng.randint(4, 5)
    nodes = pool[:count] if shape in NUMBERED else rng.sample(pool, count)
    return {
        node: [
            b
            for j, b in enumerate(nodes)
            if j == (i + 1) % count or (i != j and rng.random() < 0.3)
        ]
        for i, node in enumerate(nodes)
    }


def pairs(graph):
    return [(tail, head) for tail, heads in graph.items() for head in heads]


def table(rows, **options):
    csv.writer(text := io.StringIO(), **options).writerows(rows)
    return text.getvalue()


def workbook(**sheets):
    book = pytest.importorskip("openpyxl").Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    for cell in (cell for sheet in book for row in sheet for cell in row if cell.value == "=x"):
        cell.data_type = "s"
    book.save(data := io.BytesIO())
    return data.getvalue()


def parquet(graph):
    arrow, writer = pytest.importorskip("pyarrow"), pytest.importorskip("pyarrow.parquet")
    rows = [{"from": tail, "to": head} for tail, head in pairs(graph)]
    writer.write_table(arrow.Table.from_pylist(rows), data := io.BytesIO())
    return data.getvalue()


def mermaid(graph):
    number = {node: f"n{i}" for i, node in enumerate(graph)}
    escaped = {ord(mark): f"#{ord(mark)};" for mark in '"#<>'}
    lines = [f'  {number[node]}["{node.translate(escaped)}"]' for node in graph]
    lines += [
        f"  {number[a]} --> {' & '.join(map(number.get, heads))}" for a, heads in graph.items()
    ]
    return "flowchart LR\n" + "\n".join(lines)


def matrix(graph, diagonal):
    return [[diagonal if a == b else int(b in graph[a]) for b in graph] for a in graph]


def cruiser(graph):
    modules = [
        {"source": tail, "dependencies": [{"resolved": head, "module": "./x"} for head in heads]}
        for tail, heads in graph.items()
    ]
    return json.dumps({"modules": modules, "summary": {"error": 0}})


SHAPES = {
    "arrows": lambda g: "".join(f"{a} ---> {', '.join(heads)};\n" for a, heads in g.items()),
    "jdeps": lambda g: (
        "a.jar -> java.base\n" + "".join(f"   {a}    -> {b}     a.jar\n" for a, b in pairs(g))
    ),
    "tsort": lambda g: "".join(f"{a} {b}\n" for a, b in pairs(g)),
    "tasks": lambda g: table([["task", "depends on"], *([a, ", ".join(h)] for a, h in g.items())]),
    "mermaid": mermaid,
    "madge": json.dumps,
    "pydeps": lambda g: json.dumps(
        {a: {"name": a, "bacon": 1, "imports": h} for a, h in g.items()}
    ),
    "cruiser": cruiser,
    "lines": lambda g: "".join(json.dumps({"from": a, "to": b}) + "\n" for a, b in pairs(g)),
    "lolib": lambda g: f"{len(g)}\n" + table(matrix(g, 0), delimiter=" "),
    "metis": lambda g: (
        f"{len(g)} {len(pairs(g))} 0\n"
        + table(([b + 1 for b in h] for h in g.values()), delimiter=" ")
    ),
    "R": lambda g: table([g, *matrix(g, 0)], quoting=csv.QUOTE_NONNUMERIC),
    "crossed": lambda g: table(
        [["", *g], *([a, *row] for a, row in zip(g, matrix(g, "X"), strict=True))],
        quoting=csv.QUOTE_NONNUMERIC,
    ),
    "xlsx": lambda g: workbook(arcs=[("from", "to"), *pairs(g)]),
    "parquet": parquet,
}
