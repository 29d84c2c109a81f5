"""Measure a job on both builds, in turns."""

from __future__ import annotations

import json
import os
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from time import monotonic
from typing import Any

from ._rows import FIGURE, MEMORY, SHARE, TIME, TWO_THREADS, Kind, Row, Sample

_FEWEST_TURNS, _MOST_TURNS = 3, 30


class _Worker:
    def __init__(self, build: Path, benchmarks: Path) -> None:
        # Equal hash seeds give both builds the same dicts. Idle BLAS threads would take a core.
        settings = {"PYTHONPATH": str(build), "PYTHONHASHSEED": "0", "OPENBLAS_NUM_THREADS": "1"}
        self.process = subprocess.Popen(
            [sys.executable, "-m", "gate._worker"],
            cwd=benchmarks,
            env=os.environ | settings,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        self.has_failed = False
        greeting = self._next_line()
        if not Path(greeting["package"]).is_relative_to(build):
            sys.exit(f"Imported {greeting['package']} in place of the build in {build}")
        self.jobs: dict[str, Any] = greeting["jobs"]

    def ask(self, request: object) -> None:
        assert self.process.stdin
        if not self.has_failed:
            print(json.dumps(request), file=self.process.stdin, flush=True)

    def answer(self) -> Any:
        """None once the job has failed."""
        if self.has_failed:
            return None
        reply = self._next_line()
        self.has_failed = "error" in reply
        return reply.get("value")

    def _next_line(self) -> Any:
        assert self.process.stdout
        return json.loads(self.process.stdout.readline() or sys.exit("A benchmark process died"))


class Pair:
    """A process for the base and one for the change, both with the change's benchmarks."""

    def __init__(self, base: Path, change: Path) -> None:
        self.workers = [_Worker(build, change / "asv_bench") for build in (base, change)]
        self.jobs = self.workers[0].jobs | self.workers[1].jobs

    def close(self) -> None:
        for worker in self.workers:
            worker.process.communicate()

    def measure(self, job: str, kinds: set[Kind], seconds: float) -> dict[Row, list[Sample]]:
        """The job's rows of these kinds. Timing goes on for about this many seconds."""
        samples: dict[Row, list[Sample]] = defaultdict(list)
        for worker in self.workers:
            worker.has_failed = job not in worker.jobs
        before, after = (figures or {} for figures in self._ask_both(job))
        for figure in self.jobs[job]["figures"] if FIGURE in kinds else ():
            samples[Row(FIGURE, job, figure)].append(Sample(before.get(figure), after.get(figure)))
        if MEMORY in kinds:
            samples[Row(MEMORY, job)].append(Sample(*self._ask_both({"measure": "bytes"})))
        if kinds & {TIME, TWO_THREADS, SHARE}:
            end = monotonic() + seconds
            for turn in range(_MOST_TURNS):
                if turn >= _FEWEST_TURNS and monotonic() > end:
                    break
                for kind, sample in self._timed_turn(job, turn).items():
                    samples[Row(kind, job)].append(sample)
        self._ask_both(None)
        return samples

    def _ask_both(self, request: object) -> list[Any]:
        for worker in self.workers:
            worker.ask(request)
        return [worker.answer() for worker in self.workers]

    def _timed_turn(self, job: str, turn: int) -> dict[Kind, Sample]:
        one = self._timed(1, turn)
        if not self.jobs[job]["is_threaded"]:
            return {TIME: one}
        two = self._timed(2, turn)
        shares = (b / a if a and b else None for a, b in zip(one, two, strict=True))
        return {TIME: one, TWO_THREADS: two, SHARE: Sample(*shares)}

    def _timed(self, threads: int, turn: int) -> Sample:
        """The builds take turns at going first, as the second finds the machine warm."""
        seconds = [None, None]
        for side in (0, 1) if turn % 2 else (1, 0):
            self.workers[side].ask({"measure": "seconds", "threads": threads, "turn": turn // 2})
            seconds[side] = self.workers[side].answer()
        return Sample(*seconds)
