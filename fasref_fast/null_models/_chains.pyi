from collections.abc import Sequence

from fasref.core._digraph import FloatArray, IdArray
from fasref.core._options import Run
from fasref.core._walk import PairSums, Task, Walk

def graph_trades(walk: Walk, seed: int, run: Run) -> IdArray: ...
def sampled_totals(
    walk: Walk, statistic: str, by_columns: bool, tasks: Sequence[Task], run: Run
) -> FloatArray: ...
def sampled_pairs(walk: Walk, by_columns: bool, tasks: Sequence[Task], run: Run) -> PairSums: ...
