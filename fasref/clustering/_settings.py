"""What the two packages' clustering kernels take and return."""

from dataclasses import dataclass
from typing import NamedTuple

from .._digraph import Floats, Ids


@dataclass(frozen=True)
class Plan:
    """Which edges go in a round, and when to stop (Karch and Kersting, section 3.5)."""

    all_ties: bool
    batch: int
    samples: int
    seed: int
    max_clusters: int
    max_removals: int


class Forest(NamedTuple):
    """The removals undone, last first, in a union-find forest without path compression.

    Edges are ranked by how long they lasted. A node hangs under `parent` from the edge
    `joined_by` on (-1 for a root), which joined clusters whose degrees multiply to `product`.
    An edge's ends came together through the edge `united_by`.
    """

    parent: Ids
    joined_by: Ids
    product: Floats
    united_by: Ids
