"""Print the newest asv results as Markdown tables of ratios. `make ratios` runs this."""

from __future__ import annotations

import json
from ast import literal_eval
from collections.abc import Iterable, Sequence
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks._contest import FLOOR, OURS
from benchmarks.peers import CONTESTS
from benchmarks.solver import MEASURES
from benchmarks.twins import PACKAGES, TWINNED

Values = dict[tuple[Any, ...], float]


def newest_results() -> dict[str, Values]:
    files = [
        path
        for path in Path(__file__).parent.glob(".asv/results/*/*.json")
        if path.name != "machine.json"
    ]
    stored = json.loads(max(files, key=lambda path: path.stat().st_mtime).read_text())
    results = {}
    for name, row in stored["results"].items():
        fields = dict(zip(stored["result_columns"], row, strict=False))
        cases = (tuple(map(literal_eval, case)) for case in product(*fields["params"]))
        pairs = zip(cases, fields["result"] or [], strict=False)
        results[name] = {
            case: value for case, value in pairs if value is not None and value == value
        }
    return results


def show(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    def text(cell: object) -> str:
        if not isinstance(cell, int | float):
            return str(cell or "")
        return f"{cell:,.0f}" if abs(cell) >= 100 else f"{cell:.3g}"

    if filled := [row for row in rows if any(cell is not None for cell in row[1:])]:
        print(f"\n{title}\n")
        for row in (header, ["---"] * len(header), *filled):
            print("|", " | ".join(map(text, row)), "|")


def ratio(first: float | None, second: float | None) -> float | None:
    return first / second if first and second else None


def twin_row(name: str, results: dict[str, Values]) -> list[object]:
    small = (results.get("twins.Speed.time_call", {}).get((name, p)) for p in PACKAGES)
    seconds = results.get("gated.Time.time_call", {}).get((name,))
    share = results.get("gated.TwoThreads.track_share", {}).get((name,))
    return [name, ratio(*small), seconds, ratio(1, share)]


class Outcome(NamedTuple):
    """One contest: our seconds, the fastest peer and its seconds, and all the others'."""

    ours: float
    peer: str
    theirs: float
    others: dict[str, float]

    @property
    def factor(self) -> float:
        return self.theirs / self.ours


def outcomes(times: Values) -> dict[str, Outcome]:
    found = {}
    for job in CONTESTS:
        seconds = {library: value for ((name, library),), value in times.items() if name == job}
        # Neither is the peer that a target speaks of.
        peers = [library for library in seconds if library not in (OURS, FLOOR, "polars")]
        if OURS in seconds and peers:
            fastest = min(peers, key=seconds.__getitem__)
            found[job] = Outcome(seconds[OURS], fastest, seconds[fastest], seconds)
    return found


def verdict(job: str, factor: float) -> str:
    target = CONTESTS[job].target
    return f"{target:g}" if factor >= target else f"{target:g} (missed)"


def peer_row(job: str, outcome: Outcome) -> list[object]:
    absent = [library for library in CONTESTS[job].rivals if library not in outcome.others]
    return [
        job,
        outcome.ours,
        outcome.peer,
        outcome.theirs,
        outcome.factor,
        verdict(job, outcome.factor),
        ratio(outcome.ours, outcome.others.get(FLOOR)),
        ratio(outcome.others.get("polars"), outcome.ours),
        ", ".join(absent),
    ]


def range_rows(found: dict[str, Outcome]) -> list[list[object]]:
    """For each job on the shapes: its worst and its best input. The target holds for the worst."""
    rows: list[list[object]] = []
    for job in dict.fromkeys(name.split(": ")[0] for name in found if ": " in name):
        factors = {name: found[name].factor for name in found if name.startswith(f"{job}: ")}
        worst = min(factors, key=factors.__getitem__)
        peers = ", ".join(sorted({found[name].peer for name in factors}))
        span = [factors[worst], max(factors.values())]
        rows.append([job, peers, *span, worst.split(": ")[1], verdict(worst, factors[worst])])
    return rows


def main() -> None:
    results = newest_results()
    header = ["algorithm", "fasref / fast, small", "seconds, large", "gain of a second thread"]
    show("The two packages", header, [twin_row(name, results) for name in TWINNED])
    found = outcomes(results.get("peers.Peers.track_seconds", {}))
    header = ["job", "seconds", "fastest peer", "its seconds", "times as fast", "target"]
    header += ["times the floor", "times as fast as polars", "not run"]
    show("Peers", header, [peer_row(job, outcome) for job, outcome in found.items()])
    header = ["job", "fastest peers", "times as fast, at least", "at most", "worst input", "target"]
    show("Over the shapes", header, range_rows(found))
    figures = results.get("solver.Solver.track_figure", {})
    sets = dict.fromkeys(graphs for graphs, _ in figures)
    show(
        "The solver",
        ["graphs", *MEASURES],
        [[s, *(figures.get((s, m)) for m in MEASURES)] for s in sets],
    )
    for name in (
        "solver.Exact.track_figure",
        "solver.RandomGraphs.track_proven",
        "solver.SmallGraphs.track_median_share",
        "commands.Commands.time_command",
        "scale.Memory.track_bytes",
        "scale.WebGraphs.time_job",
    ):
        show(
            name,
            ["case", "value"],
            [[", ".join(map(str, case)), value] for case, value in results.get(name, {}).items()],
        )
    growth = results.get("scale.Growth.track_factor", {})
    rows = [
        [name, growth[name, "time"], growth[name, "memory"]]
        for name, kind in growth
        if kind == "time"
    ]
    show("Growth at ten times the size", ["algorithm", "time", "memory"], rows)


if __name__ == "__main__":
    main()
