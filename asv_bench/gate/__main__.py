"""Build both sides, measure every job, measure the suspects again, and give the verdict."""

from __future__ import annotations

import argparse
import math
import re
import sys
import tempfile
from contextlib import closing
from pathlib import Path
from time import monotonic

from tqdm import tqdm

from ._builds import build_commit, build_work_tree, git
from ._pair import Pair
from ._rows import (
    FIGURE,
    KINDS,
    TRAILER,
    Kind,
    Row,
    Sample,
    accepted_factor,
    is_well_formed,
    regressions,
    summary,
    worsening,
)
from ._table import print_table

# For how many seconds a job is timed at first, and each time that it is measured again.
_FIRST_SECONDS, _LATER_SECONDS = 0.5, 2.0
_MOST_REPEATS = 3


def main() -> int:
    parser = argparse.ArgumentParser(prog="gate", description=__doc__)
    parser.add_argument("base", help="the commit to compare the work tree with")
    parser.add_argument(
        "--bench", default="", type=_regex, help="only the jobs whose names match this regex"
    )
    parser.add_argument("--exact", action="store_true", help="only cuts, bounds and modularities")
    args = parser.parse_args()
    start = monotonic()
    commit = git("rev-parse", "--verify", f"{args.base}^{{commit}}")
    log = git("log", f"--format=%(trailers:key={TRAILER},valueonly,unfold)", f"{commit}..HEAD")
    trailers = [line.strip() for line in log.splitlines() if line.strip()]
    for trailer in trailers:
        if not is_well_formed(trailer):
            # History can't be mended, so a later commit must be able to give the trailer anew.
            print(f"Left out, as it lacks a factor before the benchmark: {TRAILER}: {trailer}")
    names = commit, "worktree" if git("status", "--porcelain") else git("rev-parse", "HEAD")

    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder).resolve()
        # Names of equal length give both sides the same layout in memory.
        builds = build_commit(commit, scratch / "old"), build_work_tree(scratch / "new")
        values = _measure_all(builds, {FIGURE} if args.exact else set(KINDS), args.bench)
        _measure_suspects(builds, values, trailers)
        worse = regressions(values, trailers)
        changed = {row: v for row, v in values.items() if row in worse or _has_changed(row, v)}
        print_table(changed, names, scratch)

    _explain(worse, values)
    minutes = (monotonic() - start) / 60
    print(f"\n{len(worse)} of {len(values)} benchmarks got worse, in {minutes:.1f} minutes")
    return int(bool(worse))


def _regex(pattern: str) -> str:
    try:
        return re.compile(pattern).pattern
    except re.error as error:
        raise argparse.ArgumentTypeError(f"{pattern!r} is no regex: {error}") from error


def _measure_all(builds: tuple[Path, Path], kinds: set[Kind], pattern: str) -> dict[Row, Sample]:
    values = {}
    with closing(Pair(*builds)) as pair:
        is_exact = kinds == {FIGURE}
        known = [name for name, job in pair.jobs.items() if job["figures"] or not is_exact]
        jobs = [name for name in known if re.search(pattern, name)]
        if not jobs:
            which = "job with an exact figure" if is_exact else "job"
            sys.exit(f"No {which} matches {pattern!r}. There are: {'; '.join(known)}")
        for job in tqdm(jobs, "Measuring", unit="job", disable=None):
            for row, samples in pair.measure(job, kinds, _FIRST_SECONDS).items():
                values[row] = summary(samples)
    return values


def _measure_suspects(
    builds: tuple[Path, Path], values: dict[Row, Sample], trailers: list[str]
) -> None:
    """Replace each suspect's value by that of new processes, until it is cleared or confirmed.

    The first measurement is left out, since a row is a suspect for having been unlucky in it.
    """
    pooled: dict[Row, list[Sample]] = {}
    for _ in range(_MOST_REPEATS):
        suspects = [
            row
            for row, value in values.items()
            if value.after is not None
            and worsening(row, value) > row.kind.suspect * accepted_factor(row, trailers)
        ]
        if not suspects:
            return
        jobs = dict.fromkeys(row.job for row in suspects)
        print(f"Measuring again: {'; '.join(jobs)}", flush=True)
        with closing(Pair(*builds)) as pair:
            for job in jobs:
                kinds = {row.kind for row in suspects if row.job == job}
                for row, samples in pair.measure(job, kinds, _LATER_SECONDS).items():
                    pooled.setdefault(row, []).extend(samples)
                    values[row] = summary(pooled[row])


def _has_changed(row: Row, value: Sample) -> bool:
    """Improvements and accepted regressions are shown too."""
    reverse = Sample(value.after, value.before)
    return max(worsening(row, value), worsening(row, reverse)) > row.kind.limit


def _explain(worse: dict[Row, float], values: dict[Row, Sample]) -> None:
    for row in worse:
        before, after = values[row]
        if after is None:
            print(f"Fails: {row}")
        elif row.kind is FIGURE:
            print(f"Was {before:.12g}, is {after:.12g}: {row}")
    if meant := {row: factor for row, factor in worse.items() if values[row].after is not None}:
        print("\nIf a change is meant, say why in a commit message, and end it with its line:\n")
    for row, factor in meant.items():
        scale = 10**6 if row.kind is FIGURE else 100
        rounded_up = math.ceil(factor * scale) / scale if math.isfinite(factor) else factor
        print(f"{TRAILER}: {rounded_up} {row}")


if __name__ == "__main__":
    sys.exit(main())
