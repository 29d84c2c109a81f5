from fasref.core._digraph import Digraph, FloatArray, IdArray
from fasref.core._options import Run

def closeness_scores(graph: Digraph, targets: IdArray, run: Run) -> FloatArray: ...
