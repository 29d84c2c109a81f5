"""Compiled code beside forks and threads, on odd arrays, and short of memory."""

import os
import subprocess
import sys
import textwrap
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import sparse

import fasref_fast
from fasref.core._options import thread_count
from fasref_fast.generators import random_digraph

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux")


def python(program):
    command = [sys.executable, "-c", textwrap.dedent(program)]
    return subprocess.run(
        command, stdout=subprocess.PIPE, text=True, timeout=300, check=True
    ).stdout


@linux_only
def test_a_forked_pool_finishes_after_a_parallel_call():
    assert python("""
        import multiprocessing, numpy as np, fasref_fast as fas
        graph = fas.generators.random_digraph(1500, 9000, seed=1)
        matrix = np.random.default_rng(1).random((2000, 2000)) < 0.03

        def work(_):
            return (
                fas.betweenness(graph, threads=2).array.sum(),
                fas.global_curveball(matrix, rounds=5, seed=1, threads=2).trace(),
                fas.exact_fas(fas.generators.tournament(20, seed=1), threads=2).cost,
            )

        first = work(0)
        with multiprocessing.get_context("fork").Pool(2) as pool:
            print(pool.map_async(work, range(2)).get(200) == [first] * 2 == [work(0)] * 2)
    """).split() == ["True"]


def test_python_threads_get_the_same_results():
    graph, small = random_digraph(600, 3000, seed=1), random_digraph(40, 200, seed=1)
    matrix = np.random.default_rng(1).random((400, 400)) < 0.1
    jobs = [
        lambda: fasref_fast.betweenness(graph).array.tolist(),
        lambda: fasref_fast.pagerank_fas(graph).arc_ids,
        lambda: fasref_fast.feedback_arc_set(graph, effort=0.05).arc_ids,
        lambda: fasref_fast.exact_fas(small).arc_ids,
        lambda: fasref_fast.betweenness_clustering(small).clusters,
        lambda: fasref_fast.global_curveball(matrix, seed=1).tolist(),
    ]
    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(lambda job: job(), jobs * 3)) == [job() for job in jobs] * 3


@pytest.mark.parametrize("kernel", ["brandes", "closeness_scores", "greedy_order", "sort_order"])
def test_kernels_release_the_gil(kernel):
    """With switching turned off, this thread runs on only if the other one lets go."""
    from fasref.core._options import Run
    from fasref_fast import kernels

    graph = random_digraph(
        3000 if kernel.startswith(("b", "c")) else 200_000, 400_000, seed=1
    )._digraph()
    nodes = np.arange(graph.node_count, dtype=np.int32)
    rest = {"greedy_order": (), "sort_order": (nodes, 3, Run())}.get(kernel, (nodes[:500], Run()))
    worker = threading.Thread(target=getattr(kernels, kernel), args=(graph, *rest))
    interval = sys.getswitchinterval()
    sys.setswitchinterval(100)
    try:
        worker.start()
        assert worker.is_alive()
    finally:
        sys.setswitchinterval(interval)
        worker.join()


@linux_only
def test_the_default_thread_count(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 1, 2, 3})
    for variable, expected in (("", 4), ("1", 1), ("3,2", 3), ("64", 4), ("many", 4)):
        monkeypatch.setenv("OMP_NUM_THREADS", variable)
        assert thread_count(None) == expected
    assert thread_count(2) == 2


def odd_views(array):
    frozen = array.copy()
    frozen.flags.writeable = False
    unaligned = np.frombuffer(b"\0" + array.tobytes(), array.dtype, offset=1).reshape(array.shape)
    yield from (frozen, unaligned, np.asfortranarray(array), np.repeat(array, 2, axis=0)[::2])
    yield from (array.astype(kind) for kind in (">i4", "u1", "u8", "f2", ">f8", "g", object))


def test_odd_arrays_give_the_same_results(fas):
    rng = np.random.default_rng(1)
    ends, weights = rng.integers(12, size=(50, 2)), rng.integers(1, 9, 50).astype(float)
    square = rng.integers(2, size=(9, 9))

    def results(ends, weights, square):
        graph = fas.Graph.from_edges(ends, weights)
        return (
            fas.feedback_arc_set(graph).cost,
            fas.betweenness(graph, length="weight").array.tolist(),
            fas.pagerank(square, personalization=weights[:9]).array.tolist(),
            fas.global_curveball(square, rounds=3, seed=1).astype(int).tolist(),
        )

    expected = results(ends, weights, square)
    for views in zip(odd_views(ends), odd_views(weights), odd_views(square), strict=True):
        assert results(*views) == expected


@pytest.mark.parametrize("layout", ["csr", "csc"])
@pytest.mark.parametrize(
    ("field", "values"),
    [
        ("indices", [0, 1, 7]),
        ("indices", [0, -1, 2]),
        ("indptr", [0, 3, 1, 3]),
        ("indptr", [0, 1, 2, 9]),
    ],
)
def test_a_malformed_sparse_matrix_is_refused(fas, layout, field, values):
    matrix = sparse.csr_array(np.eye(3)).asformat(layout)
    assert matrix.has_canonical_format
    setattr(matrix, field, np.array(values, dtype=np.int32))
    for function in (fas.greedy_fas, fas.global_curveball, fas.power_iteration):
        with pytest.raises(ValueError, match="malformed sparse matrix"):
            function(matrix)


@pytest.mark.parametrize("ids", [[2], [-1], [2**32], np.array([2**32]), [0.5], np.array([True])])
def test_ids_out_of_range_are_refused(fas, ids):
    with pytest.raises(ValueError, match="not an arc"):
        fas.make_minimal([(0, 1), (1, 0)], ids)
    with pytest.raises(ValueError, match="not an arc"):
        fas.feedback_arc_set([(0, 1), (1, 0)], keep=ids)


def test_a_graph_past_the_index_width_is_refused(fas):
    for build in (
        lambda: fas.Graph(sparse.coo_array((2**31, 2**31))),
        lambda: fas.Graph.from_edges(np.broadcast_to([0, 1], (2**31, 2))),
        lambda: fas.Graph.from_edges([(0, 1)], nodes=range(2**31)),
        lambda: fas.global_curveball(sparse.coo_array((1, 2**31))),
    ):
        with pytest.raises(ValueError, match="too many: the limit is"):
            build()


@linux_only
@pytest.mark.skipif("FASREF_CHECKED" in os.environ, reason="the sanitizer needs address space")
def test_a_failed_allocation_is_a_memory_error():
    assert (
        python("""
        import resource, numpy as np, fasref_fast as fas
        small = fas.generators.random_digraph(2000, 9000, seed=1)
        huge = fas.Graph.from_edges(np.array([(0, 1), (1, 0)]), nodes=range(10**8))
        calls = fas.greedy_fas, fas.sort_fas, fas.pagerank_fas, fas.betweenness, fas.closeness
        before = [repr(call(small)) for call in calls]
        size = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (size + 600 * 2**20,) * 2)
        for call, expected in zip(calls, before):
            try:
                call(huge)
            except MemoryError:
                print(repr(call(small)) == expected)
    """).split()
        == ["True"] * 5
    )


def shape(name, arcs):
    count = np.arange(arcs)
    ends = {
        "star": ((count // 2 + 1) * (count % 2), (count // 2 + 1) * (1 - count % 2)),
        "path": (count, count + 1),
        "triangles": (count, count - count % 3 + (count + 1) % 3),
        "dense": np.random.default_rng(1).integers(int(arcs**0.5), size=(2, arcs)),
    }[name]
    return fasref_fast.Graph.from_edges(np.column_stack(tuple(ends)))


@pytest.mark.parametrize("name", ["star", "path", "triangles", "dense"])
@pytest.mark.parametrize(
    ("function", "options"),
    [
        ("feedback_arc_set", {"effort": 0.01}),
        ("greedy_fas", {}),
        ("sort_fas", {}),
        ("pagerank_fas", {"batch": 0.05}),
        ("pagerank", {}),
        ("closeness", {"samples": 8}),
        ("betweenness_clustering", {"recompute": False, "samples": 8}),
    ],
)
def test_memory_grows_with_the_graph(name, function, options):
    """The asv suite tracks the growth of time on the same shapes."""
    peaks = []
    for arcs in (300, 9000, 90_000):
        graph = shape(name, arcs)
        tracemalloc.start()
        getattr(fasref_fast, function)(graph, **options)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 20 * peaks[1]
