from fasref.core._digraph import Digraph, IdArray
from fasref.core._options import Run

def sort_order(graph: Digraph, initial_order: IdArray, passes: int, run: Run) -> IdArray: ...
