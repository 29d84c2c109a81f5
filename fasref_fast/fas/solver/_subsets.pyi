from fasref._digraph import Digraph, IdArray
from fasref._options import Run

def best_orders(graph: Digraph, starts: IdArray, run: Run) -> IdArray: ...
