from fasref._digraph import Digraph, FloatArray, IdArray
from fasref._options import Run
from fasref.clustering._settings import Plan

def removal_rounds(graph: Digraph, strengths: FloatArray, plan: Plan, run: Run) -> IdArray: ...
