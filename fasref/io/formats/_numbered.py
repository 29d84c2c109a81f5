"""What the formats with nodes 1 to n share: Pajek, Matrix Market and DIMACS."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fasref.core._digraph import id_array
from fasref.core._errors import FormatError
from fasref.core._labels import Labels
from fasref.core.inputs._parts import Columns, Parts
from fasref.io._reading import Reading, at_lines, settle_weight
from fasref.tables._errors import shown
from fasref.tables._numbers import typed_value
from fasref.tables._options import Options
from fasref.tables._vocabulary import weight_name


def node_number(word: str, count: int, line: int) -> int:
    """From the file's 1 to n, to our 0 to n - 1."""
    if not (word.isascii() and word.isdigit() and len(word) < 19 and 1 <= int(word) <= count):
        raise FormatError(f"line {line}: {shown(word)} is not a node from 1 to {count:,}")
    return int(word) - 1


def check_count(promised: str, found: int, what: str) -> None:
    if promised.lstrip("0") != str(found).lstrip("0"):
        raise FormatError(
            f"the header promises {shown(promised)} {what}, but {found:,} follow; "
            "is the file cut short?"
        )


@dataclass
class NumberedEdges:
    tails: list[int] = field(default_factory=list)
    heads: list[int] = field(default_factory=list)
    weights: list[Any] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)

    def add(self, tail: int, head: int, weight: str | None, line: int) -> None:
        self.tails.append(tail)
        self.heads.append(head)
        self.weights.append(None if weight is None else typed_value(weight))
        self.lines.append(line)

    def reading(self, kind: str, labels: Labels, directed: bool, options: Options) -> Reading:
        columns: Columns = {}
        if all(isinstance(weight, int | float) for weight in self.weights) and self.weights:
            columns["weight"] = np.array(self.weights, dtype=np.float64)
        elif any(weight is not None for weight in self.weights):
            columns["weight"] = self.weights
        parts = Parts(labels, id_array(self.tails), id_array(self.heads), directed, columns)
        reading = Reading(parts, [kind], at_lines(self.lines))
        settle_weight(reading, weight_name(list(columns), options.weight), options)
        return reading
