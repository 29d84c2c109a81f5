"""Settings that the two packages' feedback arc set kernels share."""

from dataclasses import dataclass, field

from ..centrality._settings import Iteration


@dataclass(frozen=True)
class Removal:
    """How the centrality heuristics pick arcs. `batch` is the share removed per round."""

    scc: bool = True
    iteration: Iteration = field(default_factory=Iteration)
    two_way: bool = False
    batch: float = 0.0

    def batch_size(self, arc_count: int) -> int:
        return max(1, int(self.batch * arc_count))
