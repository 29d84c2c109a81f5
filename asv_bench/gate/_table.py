"""Print rows as asv's own table."""

from __future__ import annotations

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from asv.benchmarks import Benchmarks
from asv.commands.compare import Compare
from asv.config import Config

from ._rows import FIGURE, KINDS, MEMORY, SHARE, TIME, TWO_THREADS, Row, Sample

_UNITS = {FIGURE: "", MEMORY: "bytes", TIME: "seconds", TWO_THREADS: "seconds", SHARE: ""}


def print_table(values: dict[Row, Sample], names: tuple[str, str], scratch: Path) -> None:
    """asv marks a row with + if it got worse, - if it got better and ! if its job fails."""
    if not values:
        return
    config = Config()
    config.results_dir = str(scratch)
    listed = [{"name": k.benchmark, "unit": _UNITS[k], "params": []} for k in KINDS]
    Benchmarks(config, listed).save()

    def results(side: int) -> Iterator[tuple[Any, ...]]:
        for row, value in values.items():
            # To asv, None is a failure and NaN a benchmark that the commit does not have.
            number = math.nan if side == 0 and value.before is None else value[side]
            if number and row.kind is SHARE:
                number = round(number, 3)
            yield row.kind.benchmark, [[repr(row.parameter)]], [number], None, None, 1, "", ""

    print()
    Compare.print_table(
        config, *names, 1.0, split=False, resultset_1=results(0), resultset_2=results(1)
    )
