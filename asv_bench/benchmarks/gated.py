"""What `make regressions` guards: the results, memory and time of every job, on `fasref_fast`."""

from __future__ import annotations

from statistics import median

from . import _algorithm_jobs, _file_jobs
from ._job import Trial

JOBS = _algorithm_jobs.JOBS | _file_jobs.JOBS
_THREADED = [name for name, job in JOBS.items() if job.is_threaded]


class Quality:
    """Cuts, bounds and modularities, which repeat exactly."""

    params = ([f"{name}: {figure}" for name, job in JOBS.items() for figure in job.figures],)
    param_names = ("figure",)
    unit = "lower is better"

    def track_figure(self, figure: str) -> float:
        name, figure = figure.split(": ")
        return Trial(JOBS[name]).figures()[figure]


class Memory:
    """The call's own, without its input and the rest of the process."""

    params = (list(JOBS),)
    param_names = ("job",)
    unit = "bytes"

    def track_own(self, job: str) -> int:
        return Trial(JOBS[job]).own_bytes()


class _Timed:
    param_names = ("job",)
    number, repeat, rounds, warmup_time = 1, (3, 20, 0.5), 1, 0

    def setup(self, job: str) -> None:
        if not hasattr(self, "trial"):
            self.trial = Trial(JOBS[job])
            self.alone, self.in_parallel = self.trial.call_on(1), self.trial.call_on(2)
            self.in_parallel()  # loads the kernels


class Time(_Timed):
    """On one thread, where the job has a choice."""

    params = (list(JOBS),)

    def time_call(self, job: str) -> None:
        self.alone()


class TwoThreads(_Timed):
    params = (_THREADED,)

    def time_call(self, job: str) -> None:
        self.in_parallel()

    def track_share(self, job: str) -> float:
        """Of the time on one thread: 0.5 is the ideal, and 1 is no gain."""
        return median(self.trial.seconds(2) / self.trial.seconds(1) for _ in range(3))

    track_share.unit = "share of one thread's time"  # type: ignore[attr-defined]
