"""What workbooks, Parquet files and frames know about their cells is not lost on the way."""

import io
import re
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pytest

from fasref import FormatError


def workbook(rows, merge=None, c2=None):
    book, saved, patched = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    if merge:
        book.active.merge_cells(merge)
    book.save(saved)
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(patched, "w") as new:
        for name in old.namelist():
            part = old.read(name)
            new.writestr(name, re.sub(rb'<c r="C2".*?</c>', c2, part) if c2 else part)
    return io.BytesIO(patched.getvalue())


def parquet(frame):
    return io.BytesIO(frame.to_parquet())


WITH_FORMULA = [["source", "target", "weight"], ["a", "b", "=5*2"], ["b", "a", 3]]


@pytest.mark.parametrize(
    "cell", [None, b'<c r="C2"><f>5*2</f><v>0</v></c>', b'<c r="C2" t="str"><f>5*2</f></c>']
)
def test_a_formula_that_was_never_computed_is_refused(fas, cell):
    with pytest.raises(FormatError, match="formula in C2 has no value"):
        fas.read_graph(workbook(WITH_FORMULA, c2=cell))


def test_a_computed_formula_gives_its_value(fas):
    graph = fas.read_graph(workbook(WITH_FORMULA, c2=b'<c r="C2"><f>5*2</f><v>10</v></c>'))
    assert graph.weights.tolist() == [10, 3]


def test_a_merged_cell_holds_in_all_its_rows(fas):
    tasks = [["task", "depends on"], ["a", "b"], ["c", None], ["b", "c"]]
    assert fas.read_graph(workbook(tasks, "B2:B3")).arcs == (("a", "b"), ("c", "b"), ("b", "c"))
    race = [["race", "driver", "position"], ["r", "a", 1], ["r", "b", 2], ["r", "c", None]]
    results = fas.read_results(workbook(race, "C3:C4"))
    assert (results.items, results.draws) == (("a", "b", "c"), 1)


def test_a_merged_title_stays_a_title(fas):
    rows = [["Our plan"], ["source", "target"], ["a", "b"]]
    assert fas.read_graph(workbook(rows, "A1:B1")).arcs == (("a", "b"),)


def test_an_error_cell_is_no_node(fas):
    with pytest.raises(FormatError, match="line 2: '#N/A' looks like a failed formula"):
        fas.read_graph(workbook([["source", "target"], ["a", "#N/A"], ["#N/A", "a"]]))


def test_a_named_range_index_is_a_column(fas):
    frame = pd.DataFrame({"id": [1, 2, 3], "parent": [2, 3, 1], "size": [5, 6, 7]}).set_index("id")
    with pytest.raises(FormatError, match="could have 'id' and 'parent' as the ends"):
        fas.read_graph(parquet(frame))
    graph = fas.read_graph(parquet(frame), columns=("id", "parent"))
    assert graph.arcs == ((1, 2), (2, 3), (3, 1))


def test_an_adjacency_frame_stays_a_matrix(fas):
    frame = pd.DataFrame(np.roll(np.eye(4, dtype=int), 1, 1))
    assert fas.read_graph(parquet(frame)).arcs == ((0, 1), (1, 2), (2, 3), (3, 0))


def test_stored_row_numbers_are_no_counts(fas):
    frame = pd.DataFrame({"plant": list("abcd"), "bee": list("xyxz")})
    matrix = fas.read_bipartite(parquet(frame[frame.plant != "c"]), binarize=True)
    assert matrix.edges == [("a", "x"), ("b", "y"), ("d", "z")]


@pytest.mark.parametrize(
    ("columns", "arcs"),
    [
        ({"source": [10**10, 5], "target": [5.0, 1e10]}, ((10**10, 5), (5, 10**10))),
        ({"source": [2**60 + 1], "target": [2**60 + 2]}, ((2**60 + 1, 2**60 + 2),)),
        ({"source": ["a"], "target": ["b"], "shape": [b"\xff\x01"]}, (("a", "b"),)),
        ({"source": pd.Categorical(["a", "é"]), "target": ["é", "a"]}, (("a", "é"), ("é", "a"))),
        ({"source": [{"id": 1}], "target": [{"id": 2}]}, (("{'id': 1}", "{'id': 2}"),)),
    ],
)
def test_names_from_parquet(fas, columns, arcs):
    assert fas.read_graph(parquet(pd.DataFrame(columns))).arcs == arcs


def test_a_gap_in_parquet_names_its_row(fas):
    with pytest.raises(FormatError, match="row 2: an edge needs two nodes"):
        fas.read_graph(parquet(pd.DataFrame({"source": ["a", None], "target": ["b", "a"]})))


def test_long_ids_beside_a_gap_keep_their_digits(fas):
    frame = pl.DataFrame({"1st choice": [2**60 + 1, 2**60 + 2], "2nd choice": [2**60 + 2, None]})
    assert fas.rank(frame).order == [2**60 + 1, 2**60 + 2]


def test_a_polars_adjacency_matrix_is_a_graph(fas):
    frame = pl.DataFrame(np.roll(np.eye(6, dtype=int), 1, 1), schema=list("abcdef"))
    sample = fas.global_curveball(frame, model="graph", directed=True, seed=1)
    cells = sample.to_numpy()
    assert sample.schema == frame.schema and not cells.trace()
    assert cells.sum(axis=0).tolist() == cells.sum(axis=1).tolist() == [1] * 6
