from fasref.core._digraph import Digraph, FloatArray, IdArray
from fasref.core._options import Run
from fasref.core._settings import Plan

def removal_rounds(graph: Digraph, strengths: FloatArray, plan: Plan, run: Run) -> IdArray: ...
