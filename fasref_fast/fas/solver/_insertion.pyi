from fasref._digraph import Digraph, IdArray
from fasref.fas.solver._budget import Budget

def insertion_order(graph: Digraph, order: IdArray, seed: int, budget: Budget) -> IdArray: ...
