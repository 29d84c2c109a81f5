from fasref.core._budget import Budget
from fasref.core._digraph import Digraph, IdArray

def insertion_order(graph: Digraph, order: IdArray, seed: int, budget: Budget) -> IdArray: ...
