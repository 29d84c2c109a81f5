"""What an experiment consists of, and the measurement that most of them share."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from inspect import signature
from itertools import product
from typing import Any

from fasref import Graph
from fasref.api import Api

Case = dict[str, Any]
# For each method, its measures by name.
Outcome = dict[str, dict[str, float]]
# For each name in the table: a key of `HEURISTICS` or "solver", and further options.
Methods = Mapping[str, tuple[str, dict[str, Any]]]


@dataclass(frozen=True)
class Experiment:
    """The table has the means over each case's repetitions.

    `measure` gets a package's functions, a case and a seed, and runs on one thread. The plot has
    the case's field `x` across, a column of panels for each value of its field `panel`, and a row
    for each measure. A stored run that lacks one of the `methods` of its case is made again.
    """

    title: str
    quick: list[Case]
    full: list[Case]
    measure: Callable[[Api, Case, int], Outcome]
    x: str
    panel: str | None = None
    repetitions: tuple[int, int] = (3, 10)
    methods: Callable[[Case], Iterable[str]] = lambda case: ()


def grid(**values: Iterable[Any]) -> list[Case]:
    return [dict(zip(values, chosen, strict=True)) for chosen in product(*values.values())]


def named(*names: str) -> Methods:
    return {name: (name, {}) for name in names}


def cuts(api: Api, graph: Graph, methods: Methods) -> Outcome:
    outcome = {}
    for name, (key, settings) in methods.items():
        method = partial(
            api.feedback_arc_set if key == "solver" else api._heuristics[key], **settings
        )
        is_threaded = "threads" in signature(method).parameters
        options = {"threads": 1} if is_threaded else {}
        method([(0, 1), (1, 2), (2, 0)], **options)  # loads the kernels
        start = time.perf_counter()
        cut = len(method(graph, **options))
        seconds = time.perf_counter() - start
        outcome[name] = {"cut_percent": 100 * cut / graph.arc_count, "seconds": seconds}
    return outcome
