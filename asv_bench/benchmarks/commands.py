"""The two jobs as a user runs them: a new process, from its start to its last line."""

from __future__ import annotations

import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np

from ._inputs import data_path, needs, size


def _million_comparisons(spread: float) -> str:
    """Among 200 items whose strengths differ this much. asv removes the file's folder."""
    rng, count = np.random.default_rng(1), size(10**6, 500)
    first = rng.integers(200, size=count)
    second, strength = (first + rng.integers(1, 200, count)) % 200, spread * rng.normal(size=200)
    first_won = rng.logistic(size=count) < strength[first] - strength[second]
    rows = zip(first.tolist(), second.tolist(), first_won.tolist(), strict=True)
    lines = "".join(f"model {a},model {b},model_{'ba'[won]}\n" for a, b, won in rows)
    Path("arena.csv").write_text(f"model_a,model_b,winner\n{lines}")
    return "arena.csv"


def _imports_of(package: str) -> list[object]:
    return ["imports", needs(package).__path__[0], "--no-config"]


JOBS: dict[str, Callable[[], list[object]]] = {
    "rank, 1M comparisons": lambda: ["rank", _million_comparisons(1)],
    "rank, 1M coin tosses": lambda: ["rank", _million_comparisons(0)],
    "rank, football": lambda: ["rank", data_path("results/international_football.csv.gz")],
    "rank, web search 23": lambda: ["rank", data_path("results/web_search_23.soi.gz")],
    "rank, web search 61": lambda: ["rank", data_path("results/web_search_61.soi.gz")],
    "imports, Django": lambda: [*_imports_of("django"), "--no-cache"],
    "imports, Django, cached": lambda: _imports_of("django"),
}


class Commands:
    params = (list(JOBS),)
    param_names = ("job",)
    number, repeat, rounds, warmup_time = 1, 3, 1, 0

    def setup(self, job: str) -> None:
        self.command = [sys.executable, "-m", "fasref_fast", *map(str, JOBS[job]())]
        if job.endswith("cached"):
            self.time_command(job)

    def time_command(self, job: str) -> None:
        subprocess.run(self.command, check=True, capture_output=True)
