"""The compiled splitter against the reference, and against Python's own `csv` and `float`."""

import csv
import io
import random

import numpy as np
import pytest

import fasref_fast
from fasref import FormatError, kernels
from fasref.tables._splitter import Splitter
from fasref_fast import kernels as fast_kernels

PIECES = [
    *["a", "node_12345678", "0", "7", "007", "123456", "99999999", "-3", "-0", "2.5", "1e5", "é"],
    *["0.123456789", '"', '""', '"x y"', "'=1", "#", "# c", "//", "%", "---", "{", "}", "😀"],
    *[" ", "\t", "\xa0", "\u2003", "\u3000", "\x0c", "\u2013", "\n", "\n", "\r\n", "\r", ",", ";"],
]


def split(twin, text, delimiter):
    splitter = Splitter(text, delimiter, ("#", "%", "//"))
    try:
        table = twin.split_table(splitter, lambda done, total: None)
    except FormatError as error:
        return str(error)
    pool, codes = table.pool, table.codes.ravel()
    rows = [table.row(row) for row in range(len(table))]
    facts = (
        np.nan_to_num(pool.numbers[codes], nan=-1),
        pool.is_integer[codes],
        pool.is_quoted[codes],
    )
    return rows, splitter.comments, [fact.tolist() for fact in facts]


@pytest.mark.parametrize("delimiter", [",", "\t", " ", ";"])
def test_the_twins_split_alike(delimiter, request):
    rng = random.Random(delimiter)
    for _ in range(100 * request.config.getoption("fuzz")):
        pieces = [*rng.sample(PIECES, 6), delimiter, delimiter, "\n"]
        text = "".join(rng.choices(pieces, k=rng.randrange(40)))
        assert split(fast_kernels, text, delimiter) == split(kernels, text, delimiter), repr(text)


def test_what_the_csv_module_writes_reads_back():
    rng, text = random.Random(0), io.StringIO(newline="")
    rows = [["x" + "".join(rng.choices(PIECES, k=3)) + "x" for _ in "abc"] for _ in range(3000)]
    csv.writer(text).writerows(rows)
    assert [row.cells for row in split(fast_kernels, text.getvalue(), ",")[0]] == rows


def test_numbers_are_rounded_as_python_rounds_them():
    rng = random.Random(0)
    cells = [repr(rng.random() * 10 ** rng.randint(-12, 20)) for _ in range(20_000)]
    cells += [f"{rng.randrange(10**19)}" for _ in range(5000)]
    # Halfway between two floats, and just beside that.
    cells += [f"{2**53 + 1 + 2 * n}.{digits}" for n in range(50) for digits in ("0", "01", "99")]
    assert split(fast_kernels, "\n".join(cells), ",")[2][0] == [*map(float, cells)]


@pytest.mark.parametrize("odd", ['"a ""b""",c,1', "# note\nx,y,2", "'=1,c,1", "a\xa0b,c,1", "x,y,"])
def test_an_odd_row_is_read_alike_at_either_end(odd):
    rows = [f"node{n},node{n + 1},{n}" for n in range(3000)]
    first, last = (
        fasref_fast.read_graph(io.StringIO("\n".join(["source,target,weight", *lines])))
        for lines in ([odd, *rows], [*rows, odd])
    )
    assert (first.arcs[0], first.weights[0]) == (last.arcs[-1], last.weights[-1])


@pytest.mark.parametrize("odd", ["x,y,much", "x", "x,y,1,2", '"x,y,1', "x,#REF!,1"])
def test_an_error_at_the_end_names_its_line(odd):
    rows = ["source,target,weight", '"two\nlines",é,1', *(f"a{n},b{n},1" for n in range(3000)), odd]
    with pytest.raises(FormatError, match="line 3004"):
        fasref_fast.read_graph(io.StringIO("\r\n".join(rows), newline=""))


def test_reading_reports_its_progress(fas):
    reports = []
    text = "".join(f"node{n},node{n + 1}\n" for n in range(9000))
    fas.read_graph(io.StringIO(text), progress=lambda *report: reports.append(report))
    assert reports[0][0] < len(text) and reports[-1] == (len(text), len(text))
