"""The rules by which `make regressions` tells a regression from noise."""

import runpy
from pathlib import Path
from types import SimpleNamespace

import pytest

gate = SimpleNamespace(**runpy.run_path(Path(__file__).parents[2] / "asv_bench/gate/_rows.py"))
CUT = gate.Row(gate.FIGURE, "SortFAS*", "cost")
BOUND = gate.Row(gate.FIGURE, "solver", "lower bound, negated")
MEMORY, TIME = gate.Row(gate.MEMORY, "job"), gate.Row(gate.TIME, "job")


def fails(row, before, after, *trailers):
    return row in gate.regressions({row: gate.Sample(before, after)}, list(trailers))


@pytest.mark.parametrize(
    ("row", "before", "passing", "failing"),
    [
        (CUT, 10**9, 10**9, 10**9 + 1),
        (CUT, 0, 0, 1),
        (BOUND, -500, -501, -499),
        (BOUND, -1, -1, 0),
        (MEMORY, 10**7, 1.1e7, 2e7),
        (MEMORY, 10**4, 10**5, 10**6),
        (TIME, 1.0, 1.15, 1.3),
        (TIME, 1.0, 0.1, None),
        (TIME, None, 5.0, None),
    ],
)
def test_what_counts_as_worse(row, before, passing, failing):
    assert not fails(row, before, passing)
    assert fails(row, before, failing)


def test_a_drifting_machine_neither_fakes_nor_hides_a_regression():
    speeds = [1.0, 1.6, 1.1, 2.0, 1.3]
    for slowdown in 1.0, 1.3:
        samples = [gate.Sample(speed, speed * slowdown) for speed in speeds]
        samples += [gate.Sample(1.0, 9.0), gate.Sample(9.0, 1.0)]
        assert fails(TIME, *gate.summary(samples)) == (slowdown > 1)


def test_a_lost_thread_fails_and_a_faster_first_thread_does_not():
    share, parallel = gate.Row(gate.SHARE, "job"), gate.Row(gate.TWO_THREADS, "job")
    values = {share: gate.Sample(0.55, 1.0), parallel: gate.Sample(0.55, 1.0)}
    assert set(gate.regressions(values, [])) == {share, parallel}
    assert not gate.regressions(values | {parallel: gate.Sample(0.55, 0.5)}, [])


def test_a_trailer_accepts_its_row_up_to_its_factor():
    assert not fails(CUT, 100, 102, f"1.02 {CUT}")
    assert fails(CUT, 100, 103, f"1.02 {CUT}")
    assert fails(gate.Row(gate.FIGURE, "SortFAS, weighted", "cost"), 100, 102, f"1.02 {CUT}")
    assert not fails(TIME, 1.0, 3.0, "1.5 gated.Time*", "2 *job*")
    assert fails(TIME, 1.0, None, "inf *")
    assert fails(CUT, 100, 102, f"1,02 {CUT}")
    assert not fails(CUT, 100, 102, f"1,02 {CUT}", f"1.02 {CUT}")
