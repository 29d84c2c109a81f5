from fasref.core._digraph import Digraph, FloatArray
from fasref.core._options import Run
from fasref.core._settings import Iteration

def node_scores(
    graph: Digraph, iteration: Iteration, run: Run, start: FloatArray | None = None
) -> FloatArray: ...
def arc_scores(graph: Digraph, iteration: Iteration, run: Run) -> FloatArray: ...
