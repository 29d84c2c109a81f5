from fasref._digraph import Digraph, FloatArray
from fasref._options import Run
from fasref.centrality._settings import Convergence, Surfer

def solve_by_components(
    graph: Digraph, surfer: Surfer, convergence: Convergence, run: Run
) -> FloatArray: ...
