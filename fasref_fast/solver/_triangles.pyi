from fasref.core._budget import Budget
from fasref.core._cycles import Cycles
from fasref.core._digraph import FloatArray, IdArray
from fasref.core._pairs import Pairs

def violated_triangles(pairs: Pairs, seed: int, budget: Budget) -> IdArray: ...
def odd_ladders(pairs: Pairs, seed: int, budget: Budget) -> tuple[IdArray, IdArray]: ...
def proximal_steps(
    pairs: Pairs,
    costs: FloatArray,
    slopes: FloatArray,
    rows: Cycles,
    demands: FloatArray,
    duals: FloatArray,
    steps: int,
    budget: Budget,
) -> None: ...
