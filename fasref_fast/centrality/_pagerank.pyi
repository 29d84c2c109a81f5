from fasref.core._digraph import Digraph, FloatArray
from fasref.core._options import Run
from fasref.core._settings import Convergence, Surfer

def stationary_scores(
    graph: Digraph, surfer: Surfer, start: FloatArray, convergence: Convergence, run: Run
) -> FloatArray: ...
def power_scores(
    graph: Digraph, start: FloatArray, convergence: Convergence, run: Run
) -> FloatArray: ...
