"""The settings and limits that the two packages' kernels share."""

import math
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ._digraph import MAX_SIZE, Digraph, FloatArray, Floats, Ids
from ._errors import ConvergenceError, LineGraphTooLargeError

# The two sides of Theorem 4.1 after each iteration: by Edge PageRank, and on the line graph.
Sides: TypeAlias = Iterator[tuple[Any, Any]]

# Path lengths within this relative distance are equal, so that 0.1 + 0.2 ties with 0.3.
LENGTH_TOLERANCE = 1e-12


@dataclass(frozen=True)
class Iteration:
    """How simplified PageRank runs. A `threshold` takes the place of `count`."""

    count: int = 5
    threshold: float | None = None
    damping: float = 1.0


@dataclass(frozen=True)
class Surfer:
    """Follows an arc with the probability `damping`, or else jumps to a node by `teleport`."""

    damping: float
    teleport: FloatArray


@dataclass(frozen=True)
class Convergence:
    tolerance: float
    max_iterations: int

    def largest_change(self, damping: float) -> float:
        """After a step that changes less, the L1 error is within the tolerance.

        Without teleports there is no such bound, and the tolerance applies to the change.
        """
        return self.tolerance * min(1.0, (1 - damping) / max(damping, 0.5) or 1.0)

    def steps_needed(self, damping: float) -> float:
        """Power iteration is sure to take no more: each step shrinks the change by the damping."""
        if damping == 1:
            return math.inf
        shrinkage = math.log(min(self.tolerance, 1)) + math.log((1 - damping) / 4)
        return math.ceil(shrinkage / math.log(max(damping, 0.1))) + 1

    def failure(self) -> ConvergenceError:
        return ConvergenceError(
            f"no convergence to {self.tolerance:g} in {self.max_iterations:,} iterations. "
            "Raise max_iterations or tolerance, or lower the damping: at 1, or so near it that "
            "rounding tells, a periodic part of the graph never settles"
        )


def check_line_graph_fits(graph: Digraph, bytes_per_arc: int) -> int:
    """Return the line graph's arc count, Σ in·out, or refuse to build it."""
    in_degree = np.bincount(graph.heads, minlength=graph.node_count)
    size = int(in_degree[graph.tails].sum())
    if size > min(MAX_SIZE, _memory_size() // bytes_per_arc):
        raise LineGraphTooLargeError(
            f"the line graph would have {size:,} arcs and need about "
            f"{size * bytes_per_arc / 2**30:,.0f} GiB of memory. Edge PageRank gives the same "
            "PageRank scores without it: use edge_pagerank, or pagerank_fas with "
            "line_graph=False (SCCEdgePRItFAS)"
        )
    return size


def _memory_size() -> int:
    """The tightest of the machine's, the container's and the process's limits, in bytes."""
    limits = [2**62]
    with suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    with suppress(ValueError, OSError):
        limits.append(int(Path("/sys/fs/cgroup/memory.max").read_text()))
    with suppress(ImportError):
        import resource

        limits.append(resource.getrlimit(resource.RLIMIT_AS)[0])
    if sys.platform == "win32":
        import ctypes

        # MEMORYSTATUSEX starts with its own size, and has the physical memory in its second word.
        status = (ctypes.c_uint64 * 8)(64)
        ctypes.windll.kernel32.GlobalMemoryStatusEx(status)
        limits.append(status[1])
    return min(limit for limit in limits if limit > 0)


@dataclass(frozen=True)
class Removal:
    """How the centrality heuristics pick arcs. `batch` is the share removed per round."""

    scc: bool = True
    iteration: Iteration = field(default_factory=Iteration)
    two_way: bool = False
    batch: float = 0.0

    def batch_size(self, arc_count: int) -> int:
        return max(1, int(self.batch * arc_count))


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
