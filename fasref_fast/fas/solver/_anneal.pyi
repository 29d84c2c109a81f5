from fasref._digraph import Digraph, IdArray
from fasref.fas.solver._budget import Budget, Cooling

def annealed_order(
    graph: Digraph, order: IdArray, cooling: Cooling, seed: int, budget: Budget
) -> IdArray: ...
