"""A random graph, written in each shape by code of its own, and read back whole or damaged."""

import csv
import io
import json
import random
import zipfile

import pytest
from shapes import NUMBERED, SHAPES, random_successors, workbook

from fasref import FormatError, read_bipartite, read_graph

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def content(shape, successors):
    made = SHAPES[shape](successors)
    return made.encode() if isinstance(made, str) else made


@pytest.mark.parametrize("shape", SHAPES)
def test_a_shape_reads_back(shape):
    for seed in range(40):
        successors = random_successors(random.Random(seed), shape)
        graph = read_graph(io.BytesIO(content(shape, successors)))
        arcs = [(tail, head) for tail, heads in successors.items() for head in heads]
        name = (lambda node: node + NUMBERED[shape]) if shape in NUMBERED else (lambda node: node)
        assert sorted(graph.arcs) == sorted((name(a), name(b)) for a, b in arcs), seed


@pytest.mark.parametrize("shape", SHAPES)
def test_a_damaged_shape_gives_a_graph_or_a_format_error(shape, request):
    rng, refused = random.Random(shape), 0
    pieces = [b"", b"\n", b'"', b"-->", b"{", b"]", b",", b" 0", b"\xff", b"null", b"|", b"#"]
    for _ in range(request.config.getoption("fuzz") // (4 if shape == "xlsx" else 1)):
        data = content(shape, random_successors(rng, shape))
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(data))
            data = (
                data[:at]
                + rng.choice(pieces)
                + data[at + rng.choice([0, 1, 3, 20]) :]
                + b" "[: not at]
            )
        for reader in read_graph, read_bipartite:
            try:
                found = reader(io.BytesIO(data))
            except FormatError as error:
                assert str(error).startswith("the file: ") and len(str(error)) < 1000
                refused += 1
            else:
                is_graph = reader is read_graph
                names = {*found.nodes} if is_graph else {*found.rows, *found.columns}
                assert {
                    end for arc in (found.arcs if is_graph else found.edges) for end in arc
                } <= names
    assert refused


def test_a_workbook_needs_a_choice_among_sheets(fas):
    data = workbook(old=[["from", "to"], ["a", "b"]], new=[["from", "to"], ["c", "d"]])
    for reader, links in (fas.read_graph, "arcs"), (fas.read_bipartite, "edges"):
        with pytest.raises(FormatError, match="'old', 'new' with sheet="):
            reader(io.BytesIO(data))
        for sheet in "New", 2:
            assert list(getattr(reader(io.BytesIO(data), sheet=sheet), links)) == [("c", "d")]


def test_a_formula_without_a_value_is_no_blank():
    with pytest.raises(FormatError, match="C2"):
        read_graph(io.BytesIO(workbook(one=[["from", "to", "weight"], ["a", "b", "=1+1"]])))


@pytest.mark.parametrize(
    ("piece", "times", "message"),
    [
        (b" " * 2**20, 257, "unpack"),
        (b"<a>", 300, "nested"),
        (b'<!DOCTYPE a [<!ENTITY e "x">]>', 1, "entity"),
    ],
    ids=["size", "depth", "entity"],
)
def test_the_limits_hold_in_a_workbook(piece, times, message):
    data = io.BytesIO(workbook(one=[["a", "b"]]))
    with (
        zipfile.ZipFile(data, "a", zipfile.ZIP_DEFLATED) as archive,
        archive.open("xl/more.xml", "w") as member,
    ):
        for _ in range(times):
            member.write(piece)
    with pytest.raises(FormatError, match=message):
        read_graph(io.BytesIO(data.getvalue()))


def test_the_limit_on_nesting_holds_for_records():
    text = '{"name": "a", "dependencies": [' * 150 + "]}" * 150
    with pytest.raises(FormatError, match="200"):
        read_graph(io.StringIO(text))


def test_what_is_left_out_is_named(tmp_path, capsys):
    from fasref_fast.cli import main

    (tmp_path / "a").write_text(json.dumps({"a": {"imports": ["b"], "bacon": 1}}))
    with open(tmp_path / "b", "w", newline="") as file:
        csv.writer(file).writerows([["from", "to", "remark"], ["a", "b", "x"]])
    assert [main(["fas", str(tmp_path / name)]) for name in "ab"] == [0, 0]
    err = capsys.readouterr().err
    assert "'bacon'" in err and "'remark'" in err
