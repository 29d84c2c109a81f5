from fasref._digraph import Digraph, FloatArray
from fasref._options import Run
from fasref.centrality._settings import Surfer

def visit_shares(graph: Digraph, surfer: Surfer, steps: int, seed: int, run: Run) -> FloatArray: ...
