from fasref.core._budget import Budget
from fasref.core._cycles import Cycles
from fasref.core._digraph import Digraph, FloatArray, IdArray

def short_cycles(
    graph: Digraph,
    prices: FloatArray,
    through: IdArray,
    surcharge: float,
    reach: float,
    budget: Budget,
) -> Cycles: ...
def augmented_lagrangian(
    graph: Digraph,
    cycles: Cycles,
    amounts: FloatArray,
    prices: FloatArray,
    penalty: float,
    sweeps: int,
    budget: Budget,
) -> None: ...
