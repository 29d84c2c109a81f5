from fasref._digraph import Digraph, IdArray
from fasref._options import Run

def minimal_cut(graph: Digraph, cut: IdArray, order: IdArray, run: Run) -> IdArray: ...
