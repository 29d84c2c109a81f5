from fasref.core._budget import Budget
from fasref.core._cycles import Cycles
from fasref.core._digraph import Digraph, FloatArray, IdArray

def routed_cycles(
    graph: Digraph, through: IdArray, budget: Budget
) -> tuple[Cycles, FloatArray]: ...
