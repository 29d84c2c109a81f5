"""Ctrl-C, and exceptions from callbacks, in the middle of compiled code."""

import functools
import gc
import os
import signal
import threading
import time
import tracemalloc

import numpy as np
import pytest

import fasref_fast as fas
from fasref_fast.generators import planted_dag, random_digraph

DELAY = 0.3
ALLOWED = 20 if os.environ.get("FASREF_CHECKED") or os.environ.get("FASREF_EMULATED") else 1


@functools.cache
def graph(nodes, degree=5):
    return random_digraph(nodes, degree * nodes, seed=1)


def undirected(nodes):
    return fas.Graph(planted_dag(nodes, 5 * nodes, 0, seed=1), directed=False)


def matrix(side=600, density=0.1):
    return np.random.default_rng(1).random((side, side)) < density


def ring(nodes):
    return fas.Graph.from_edges(np.column_stack([np.arange(nodes), np.roll(np.arange(nodes), -1)]))


def with_lengths(nodes):
    arcs = np.array(graph(nodes).arcs)
    return fas.Graph.from_edges(arcs, np.random.default_rng(1).random(len(arcs)) + 0.1)


# Each would take many seconds at least.
LONG_CALLS = {
    "solver": lambda: (fas.feedback_arc_set, graph(20_000), {"effort": 1000}),
    "solver on a ranking": lambda: (fas.feedback_arc_set, graph(300, 150), {"effort": 1000}),
    "solver in two lanes": lambda: (
        fas.feedback_arc_set,
        graph(300),
        {"effort": 0, "time_limit": 99},
    ),
    "undirected Curveball": lambda: (
        fas.global_curveball,
        undirected(3000),
        {"model": "graph", "rounds": 10**9},
    ),
    "a test in the kernel": lambda: (
        functools.partial(fas.null_model_test, statistic="cooccurrence"),
        matrix(),
        {"samples": 10**6},
    ),
    "exact": lambda: (fas.exact_fas, graph(150), {}),
    "PageRankFAS": lambda: (fas.pagerank_fas, graph(100_000), {}),
    "line graph FAS": lambda: (fas.pagerank_fas, graph(10_000), {"line_graph": True}),
    "closeness FAS": lambda: (fas.closeness_fas, graph(1500), {}),
    "betweenness FAS": lambda: (fas.betweenness_fas, graph(500), {}),
    "SortFAS": lambda: (fas.sort_fas, graph(100_000), {"passes": 10**6}),
    "Edge PageRank": lambda: (fas.edge_pagerank, graph(20_000), {"iterations": 10**9}),
    "PageRank": lambda: (
        fas.pagerank,
        ring(5000),
        {"damping": 1 - 1e-9, "personalization": {0: 1}, "max_iterations": 10**9},
    ),
    "surfer": lambda: (fas.random_surfer, graph(5000), {"steps": 10**12}),
    "closeness": lambda: (fas.closeness, ring(200_000), {}),
    "closeness by length": lambda: (fas.closeness, with_lengths(20_000), {"length": "weight"}),
    "betweenness": lambda: (fas.betweenness, graph(30_000), {}),
    "betweenness by length": lambda: (fas.betweenness, with_lengths(20_000), {"length": "weight"}),
    "Algorithm 1": lambda: (fas.betweenness_clustering, undirected(3000), {}),
    "Algorithm 2": lambda: (fas.betweenness_clustering, undirected(30_000), {"recompute": False}),
    "global Curveball": lambda: (fas.global_curveball, matrix(), {"rounds": 10**9}),
    "Curveball": lambda: (fas.curveball, matrix(density=0.01), {"trades": 10**12}),
    "null model": lambda: (
        fas.null_model_test,
        matrix(200),
        {"statistic": "nodf", "samples": 10**9},
    ),
}


def press_ctrl_c(delay):
    (timer := threading.Timer(delay, signal.raise_signal, [signal.SIGINT])).start()
    return timer


def seconds_to_interrupt(call, delay=DELAY):
    """This thread's own time after the signal, which a busy machine does not lengthen."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    start = time.thread_time()
    try:
        with pytest.raises(KeyboardInterrupt):
            timer = press_ctrl_c(delay)
            call()
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, previous)
    return time.thread_time() - start - delay


@pytest.fixture(autouse=True)
def everything_works_before_and_afterwards():
    before = fas.exact_fas(graph(30, 4)).arc_ids, fas.betweenness(graph(300)).array.tolist()
    yield
    assert before == (
        fas.exact_fas(graph(30, 4)).arc_ids,
        fas.betweenness(graph(300)).array.tolist(),
    )


@pytest.mark.parametrize("name", LONG_CALLS)
def test_ctrl_c_ends_the_call(name):
    function, data, options = LONG_CALLS[name]()
    assert seconds_to_interrupt(lambda: function(data, **options)) < ALLOWED


def test_ctrl_c_ends_the_lp_solver(monkeypatch):
    import highspy

    run, armed_at = highspy.Highs.run, []

    def run_until_the_signal(highs):
        if not armed_at and highs.getNumRow() > 1000:
            armed_at.append(time.process_time())
            press_ctrl_c(0.01)
        return run(highs)

    monkeypatch.setattr(highspy.Highs, "run", run_until_the_signal)
    seconds_to_interrupt(lambda: fas.exact_fas(graph(1000, 6)), delay=600)
    assert time.process_time() - armed_at[0] < ALLOWED


class Mine(Exception):
    pass


def raise_on_call(number):
    calls = iter(range(1, 10**9))

    def callback(*_):
        if next(calls) >= number:
            raise Mine("from the callback")
        return 0.0

    return callback


@pytest.mark.parametrize("name", LONG_CALLS)
def test_an_exception_from_progress_comes_through_and_leaks_nothing(name):
    function, data, options = LONG_CALLS[name]()
    options |= {"samples": 640} if name == "null model" else {}
    held = []
    tracemalloc.start()
    for _ in range(4):
        with pytest.raises(Mine, match="from the callback"):
            function(data, **options, progress=raise_on_call(2))
        gc.collect()
        held.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    # A leak grows each time, and a cache of the interpreter only once.
    assert min(held[2] - held[1], held[3] - held[2]) < 30_000


def test_an_exception_from_a_statistic_comes_through():
    with pytest.raises(Mine, match="from the callback"):
        fas.null_model_test(matrix(20), raise_on_call(5))
