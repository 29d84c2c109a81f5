from fasref.core._digraph import Digraph, IdArray
from fasref.core._options import Run

def best_orders(graph: Digraph, starts: IdArray, run: Run) -> IdArray: ...
