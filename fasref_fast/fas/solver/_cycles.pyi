from fasref._digraph import Digraph, FloatArray, IdArray
from fasref.fas.solver._budget import Budget
from fasref.fas.solver._pool import Cycles

def short_cycles(
    graph: Digraph, prices: FloatArray, through: IdArray, hop: float, budget: Budget
) -> Cycles: ...
def balance(
    graph: Digraph,
    cycles: Cycles,
    amounts: FloatArray,
    prices: FloatArray,
    stiffness: float,
    sweeps: int,
    budget: Budget,
) -> None: ...
