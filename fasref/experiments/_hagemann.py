"""Hagemann: the time of a trade between two rows, for each of the 28 variants."""

from __future__ import annotations

import time

import numpy as np

from fasref import CURVEBALL_VARIANTS, Bipartite
from fasref.api import Api

from ._design import Case, Experiment, Outcome, grid

# Enough entries for a few milliseconds, beside which the cost of a call vanishes.
_ENTRIES_TRADED = 400_000


def _measure(api: Api, case: Case, seed: int) -> Outcome:
    """Rows of `large` and `small` entries. `fraction` of the small one is common, and stays so."""
    large, small = case["large"], case["small"]
    shared = round(small * case["fraction"])
    columns = np.random.default_rng(seed).permutation(large + small - shared).tolist()
    rows = Bipartite([(0, c) for c in columns[:large]] + [(1, c) for c in columns[-small:]])
    trades, outcome = max(_ENTRIES_TRADED // (large + small), 3), {}
    for variant in (*CURVEBALL_VARIANTS, None):
        api.curveball(rows, trades=0, variant=variant)  # loads the kernels
        start = time.perf_counter()
        api.curveball(rows, trades=trades, variant=variant, seed=seed)
        each = (time.perf_counter() - start) / trades / (large + small)
        outcome[str(variant or "default")] = {"nanoseconds_per_entry": 1e9 * each}
    return outcome


def _pairs(sizes: tuple[int, ...], fractions: tuple[float, ...]) -> list[Case]:
    cases = grid(large=sizes, small=sizes, fraction=fractions)
    return [case for case in cases if case["small"] <= case["large"]]


EXPERIMENTS = {
    "hagemann-variants": Experiment(
        "The 28 variants of a trade, and the default",
        _pairs((128, 8192), (0.1, 0.9)),
        _pairs((32, 128, 1024, 8192, 65536), (0.1, 0.25, 0.5, 0.75, 0.9)),
        _measure,
        "fraction",
        repetitions=(1, 5),
    )
}
