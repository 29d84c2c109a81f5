"""A Markov chain of global trades, as the kernels get it."""

from __future__ import annotations

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._digraph import IdArray
from ._rows import Rows
from ._variants import Variant

Kind = Literal["bipartite", "directed", "undirected"]


class Walk(NamedTuple):
    """For a graph, `start` is its adjacency matrix, and an undirected one's is symmetric."""

    start: Rows
    variant: Variant
    rounds: int
    kind: Kind
    # The nodes that may form a directed triangle which no trade turns around, three by three.
    triples: IdArray


# The seed of a chain, and how many samples it draws.
Task = tuple[int, int]


class PairSums(NamedTuple):
    """What two rows share, for each pair in the order of `numpy.triu_indices`, over all samples."""

    total: NDArray[np.integer]
    squares: NDArray[np.integer]
    # How many samples share at least as much as the start does, and how many more than that.
    at_least: NDArray[np.integer]
    more: NDArray[np.integer]
