from fasref._digraph import Digraph, FloatArray
from fasref._options import Run
from fasref.centrality._settings import Convergence, Surfer

def stationary_scores(
    graph: Digraph, surfer: Surfer, start: FloatArray, convergence: Convergence, run: Run
) -> FloatArray: ...
