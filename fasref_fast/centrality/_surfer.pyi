from fasref.core._digraph import Digraph, FloatArray
from fasref.core._options import Run
from fasref.core._settings import Surfer

def visit_shares(graph: Digraph, surfer: Surfer, steps: int, seed: int, run: Run) -> FloatArray: ...
