"""Run the cases that are still missing from a journal, and average them."""

from __future__ import annotations

import json
import zlib
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from statistics import fmean
from typing import TYPE_CHECKING, Any

from fasref.api import Api
from fasref.core._options import Report

from ._design import Case, Experiment, Outcome

if TYPE_CHECKING:
    from concurrent.futures import Executor

# Part of each run's key. It changes only if stored runs no longer measure the same.
_RUNS_VERSION = "0.1.0"

# A case, a method, and the mean of each measure.
Mean = tuple[Case, str, dict[str, float]]


def run_experiment(
    api: Api,
    experiment: Experiment,
    full: bool,
    seed: int,
    journal: Path,
    executor: Executor | None,
    report: Report,
) -> list[Mean]:
    """The journal gets a line of JSON for each finished run, so a later call resumes."""
    cases = experiment.full if full else experiment.quick
    # The reference's times and solver differ from the kernels', so its runs are kept apart.
    mark = ["reference"] if api.__module__ == "fasref" else []
    runs = {
        json.dumps([_RUNS_VERSION, case, seed, repetition, *mark]): (
            case,
            _seed_of(case, seed, repetition),
        )
        for case in cases
        for repetition in range(experiment.repetitions[full])
    }
    done = _finished(journal)
    missing = [
        key
        for key, (case, _) in runs.items()
        if key not in done or not done[key].keys() >= {*experiment.methods(case)}
    ]
    outcomes: Iterable[tuple[str, Outcome]]
    if executor is None:
        outcomes = ((key, experiment.measure(api, *runs[key])) for key in missing)
    else:
        from concurrent.futures import as_completed

        futures = {executor.submit(experiment.measure, api, *runs[key]): key for key in missing}
        outcomes = ((futures[future], future.result()) for future in as_completed(futures))
    is_torn = journal.exists() and journal.read_bytes()[-1:] not in (b"", b"\n")
    with journal.open("a", encoding="utf-8") as lines:
        lines.write("\n" * is_torn)
        for count, (key, outcome) in enumerate(outcomes, len(runs) - len(missing) + 1):
            done[key] = outcome
            print(json.dumps({"run": json.loads(key), "outcome": outcome}), file=lines, flush=True)
            report(count, len(runs))
    return [
        mean
        for case in cases
        for mean in _means(case, [done[key] for key in runs if runs[key][0] is case])
    ]


def _seed_of(case: Case, seed: int, repetition: int) -> int:
    """The same for the same case, so that experiments share their graphs."""
    return zlib.crc32(json.dumps([case, seed, repetition], sort_keys=True).encode())


def _finished(journal: Path) -> dict[str, Any]:
    done = {}
    for line in journal.read_text(encoding="utf-8").splitlines() if journal.exists() else []:
        # A line that an interruption cut short is simply run again.
        with suppress(ValueError, KeyError, TypeError):
            entry = json.loads(line)
            done[json.dumps(entry["run"])] = entry["outcome"]
    return done


def _means(case: Case, outcomes: list[Outcome]) -> list[Mean]:
    values: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    for outcome in outcomes:
        for method, measures in outcome.items():
            for name, value in measures.items():
                values[method][name].append(value)
    return [
        (case, method, {name: fmean(seen) for name, seen in measures.items()})
        for method, measures in values.items()
    ]
