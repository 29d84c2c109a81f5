from fasref.core._digraph import Digraph, FloatArray, IdArray
from fasref.core._options import Run

def brandes(graph: Digraph, sources: IdArray, run: Run) -> tuple[FloatArray, FloatArray]: ...
