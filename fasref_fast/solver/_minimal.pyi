from fasref.core._digraph import Digraph, IdArray
from fasref.core._options import Run

def minimal_cut(graph: Digraph, cut: IdArray, order: IdArray, run: Run) -> IdArray: ...
