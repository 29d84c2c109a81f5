from fasref.core._digraph import Digraph, FloatArray
from fasref.core._options import Run
from fasref.core._settings import Convergence, Surfer

def solve_by_components(
    graph: Digraph, surfer: Surfer, start: FloatArray, convergence: Convergence, run: Run
) -> FloatArray | None: ...
