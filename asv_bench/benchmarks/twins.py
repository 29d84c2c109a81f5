"""The reference beside the kernels, on the same small input."""

from __future__ import annotations

from ._algorithm_jobs import JOBS
from ._job import Trial

PACKAGES = ["fasref", "fasref_fast"]
TWINNED = [name for name, job in JOBS.items() if job.reference_size]


class Speed:
    """On one thread."""

    params = (TWINNED, PACKAGES)
    param_names = ("algorithm", "package")
    number, repeat, rounds, warmup_time = 1, (3, 100, 0.3), 1, 0

    def setup(self, name: str, package: str) -> None:
        if not hasattr(self, "call"):
            self.call = Trial(JOBS[name], package, JOBS[name].reference_size).call_on(1)
            self.call()  # loads the kernels

    def time_call(self, name: str, package: str) -> None:
        self.call()


class Cuts:
    """The heuristics cut the same in both. The reference's solver searches less."""

    params = ([name for name in TWINNED if "cost" in JOBS[name].figures], PACKAGES)
    param_names = ("algorithm", "package")
    unit = "cost"

    def track_cost(self, name: str, package: str) -> float:
        return Trial(JOBS[name], package, JOBS[name].reference_size).figures()["cost"]
