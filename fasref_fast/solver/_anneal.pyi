from fasref.core._budget import Budget, Cooling
from fasref.core._digraph import Digraph, IdArray

def annealed_order(
    graph: Digraph, order: IdArray, cooling: Cooling, seed: int, budget: Budget
) -> IdArray: ...
