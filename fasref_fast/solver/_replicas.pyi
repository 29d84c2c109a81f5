from fasref.core._budget import Budget, Cooling
from fasref.core._digraph import Digraph, IdArray

def fits_lanes(graph: Digraph, budget: Budget) -> bool: ...
def order_in_lanes(
    graph: Digraph, order: IdArray, cooling: Cooling, seed: int, budget: Budget
) -> IdArray: ...
