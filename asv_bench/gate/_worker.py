"""Run jobs on one build. Requests and answers are lines of JSON on the standard streams.

Each job runs in a fork, so that it inherits no memory and no threads from the job before it.
"""

from __future__ import annotations

import json
import os
import sys
import tempfile
import time
import traceback
import warnings
from contextlib import chdir, suppress
from typing import Any, TextIO

from benchmarks._job import Trial
from benchmarks.gated import JOBS

import fasref_fast

# OpenMP's idle threads spin for a while, which would slow the other build's sample down.
_SPIN_SECONDS = 0.01


def serve() -> None:
    # Whatever a job prints must not be taken for an answer.
    answers = os.fdopen(os.dup(1), "w", buffering=1)
    os.dup2(2, 1)
    warnings.simplefilter("ignore")
    jobs = {
        name: {"figures": job.figures, "is_threaded": job.is_threaded} for name, job in JOBS.items()
    }
    print(json.dumps({"jobs": jobs, "package": fasref_fast.__file__}), file=answers)
    while name := _request():
        with tempfile.TemporaryDirectory() as folder, chdir(folder):
            if not (child := os.fork()):
                _serve_job(name, answers)
            status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        if status:
            print(json.dumps({"error": f"the job ended with the status {status}"}), file=answers)
        else:
            print(json.dumps({"value": None}), file=answers)


def _serve_job(name: str, answers: TextIO) -> None:
    """Answer until the request is None. Never returns."""
    try:
        trial = Trial(JOBS[name])
        print(json.dumps({"value": trial.figures()}), file=answers)
        while request := _request():
            if request["measure"] == "bytes":
                value: float = trial.own_bytes()
            else:
                _move_to(request["turn"])
                value = trial.seconds(request["threads"])
                time.sleep(_SPIN_SECONDS if request["threads"] > 1 else 0)
            print(json.dumps({"value": value}), file=answers)
    except BaseException:
        traceback.print_exc()
        os._exit(1)
    os._exit(0)


def _request() -> Any:
    return json.loads(sys.stdin.readline() or "null")


def _move_to(turn: int) -> None:
    """Start both commits' samples on the same core, as virtual cores differ in speed.

    OpenMP's threads are kept off that core, where they would otherwise wake up now and then.
    """
    if not hasattr(os, "sched_setaffinity") or len(cores := sorted(os.sched_getaffinity(0))) < 2:
        return
    own = cores[turn % len(cores)]
    for thread in {*map(int, os.listdir("/proc/self/task"))} - {os.getpid()}:
        with suppress(ProcessLookupError):
            os.sched_setaffinity(thread, {*cores} - {own})
    os.sched_setaffinity(0, [own])
    os.sched_setaffinity(0, cores)


if __name__ == "__main__":
    serve()
