"""Print the newest asv results as Markdown tables of ratios. `make ratios` runs this."""

from __future__ import annotations

import json
from ast import literal_eval
from collections.abc import Iterable, Sequence
from itertools import product
from pathlib import Path

from benchmarks.peers import CONTESTS, FLOOR, OURS
from benchmarks.solver import MEASURES
from benchmarks.twins import PACKAGES, TWINNED

Values = dict[tuple[str, ...], float]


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


def peer_row(job: str, times: Values) -> list[object]:
    rivals = {library: seconds for (name, library), seconds in times.items() if name == job}
    # Neither is the peer that a target speaks of.
    floor, polars = rivals.pop(FLOOR, None), rivals.pop("polars", None)
    if OURS not in rivals or len(rivals) < 2:
        return [job]
    ours, target = rivals.pop(OURS), CONTESTS[job].target
    fastest = min(rivals, key=rivals.__getitem__)
    factor = rivals[fastest] / ours
    return [
        job,
        ours,
        fastest,
        rivals[fastest],
        factor,
        f"{target:g}" + " (missed)" * (factor < target),
        ratio(ours, floor),
        ratio(polars, ours),
    ]


def main() -> None:
    results = newest_results()
    peers = results.get("peers.Peers.track_seconds", {})
    header = ["algorithm", "fasref / fast, small", "seconds, large", "gain of a second thread"]
    show("The two packages", header, [twin_row(name, results) for name in TWINNED])
    header = ["job", "seconds", "fastest peer", "its seconds", "times as fast", "target"]
    header += ["times the floor", "times as fast as polars"]
    show("Peers", header, [peer_row(job, peers) for job in CONTESTS])
    figures = results.get("solver.Solver.track_figure", {})
    sets = dict.fromkeys(graphs for graphs, _ in figures)
    show(
        "The solver",
        ["graphs", *MEASURES],
        [[s, *(figures.get((s, m)) for m in MEASURES)] for s in sets],
    )
    for name in (
        "solver.Exact.track_figure",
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
