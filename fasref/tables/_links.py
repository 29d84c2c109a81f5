"""What a list of edges or a matrix comes to: numbered nodes, arcs, and how they were read."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._pool import Codes


@dataclass
class Links:
    names: list[Any] | NDArray[np.integer]
    tails: Codes
    heads: Codes
    notes: list[str]
    place_of: Callable[[int], str]
    attributes: dict[Any, Any] = field(default_factory=dict)
    # The attribute that weighs the arcs.
    weight: str | None = None
    directed: bool = True
    # In a presence matrix, this many nodes come first and are the rows.
    row_count: int | None = None
    # The headings of an edge list's two ends.
    end_names: tuple[str, str] | None = None
